//! The estate formats, told apart by their content.

pub mod acl;
pub(crate) mod collect;
mod details;
mod gaps;
mod native;

use std::path::Path;

use iamtable_engine::Estate;

pub(crate) use native::account_id;

use crate::error::{Error, Source};
use crate::json::mistakes::{self, Kind};
use crate::json::{self, Node};
use crate::reader::{Problem, Reader};

/// `folder` is what paths in the estate are relative to. Without one, they are refused.
pub(crate) fn read<'a>(reader: &mut Reader<'a>, source: &Source<'a>, folder: Option<&Path>) -> Result<Estate, Error> {
    let values = source.locate(json::parse_all(reader.arena, source.text, &reader.limits))?;
    let mut estate = Estate::new();
    for value in &*reader.arena.alloc_slice_copy(&values) {
        estate.merge(source.locate(read_value(reader, source, value, folder))?);
    }
    if let Some(last) = values.last().and_then(|value| value.one_or_many().last()) {
        details::warn_if_cut_short(&mut estate, source, last);
    }
    Ok(estate)
}

pub(crate) fn read_value<'a>(
    reader: &mut Reader<'a>,
    source: &Source<'a>,
    root: &'a Node<'a>,
    folder: Option<&Path>,
) -> Result<Estate, Problem> {
    mistakes::expect(Kind::Estate, root)?;
    let pages = root.one_or_many();
    let first = pages.first().unwrap_or(root);
    if first.get("version").is_none() && mistakes::LISTS.iter().any(|key| first.get(key).is_some()) {
        return details::read(reader, source, pages);
    }
    mistakes::refuse_placeholders(source.text, root.at)?;
    native::read(reader, source, root, folder)
}
