//! Finds the record in whatever a log store has made of it.
//!
//! `wrapper` takes a record out of the object around it. If the record itself was rewritten, a `dialect` says what its
//! fields are now called, and `fill` reads them.

mod dialect;
mod fill;
mod parameters;
mod python_text;
mod resources;
mod struct_text;
mod wrapper;

use bumpalo::Bump;
use bumpalo::collections::Vec;

use self::dialect::Dialect;
use self::wrapper::Inner;
use super::Unreadable;
use super::cloudtrail::{Parameters, Record};
use super::json::{Cursor, Extent, SyntaxError, Value, container_extent};

const MOST_WRAPPERS: usize = 6;

pub enum Content<'a> {
    Record(&'a mut Record<'a>),
    /// Of an access log.
    Line(&'a str),
    Marker,
}

type Found<'a> = Result<Content<'a>, Unreadable>;

#[inline]
pub fn of_json<'a>(json: &'a str, arena: &'a Bump) -> Found<'a> {
    of_wrapped(json, 0, arena)
}

#[inline]
fn of_wrapped<'a>(json: &'a str, depth: usize, arena: &'a Bump) -> Found<'a> {
    let record = arena.alloc_with(Record::default);
    record.read(json, arena)?;
    if record.name.is_empty() || record.is_rewritten || record.has_other_members {
        return of_members(members(json, arena)?, Some(record), depth, arena);
    }
    Ok(Content::Record(record))
}

/// A table's row. A column that it lacks was dropped.
pub fn of_row<'a>(row: Parameters<'a>, arena: &'a Bump) -> Found<'a> {
    of_members(row, None, 0, arena)
}

/// `as_written` is what the members give under CloudTrail's own names, unless they are a table's.
#[inline(never)]
fn of_members<'a>(
    members: Parameters<'a>,
    as_written: Option<&'a mut Record<'a>>,
    depth: usize,
    arena: &'a Bump,
) -> Found<'a> {
    let dialect = Dialect::of(members, arena);
    match wrapper::inner(members, dialect.is_some(), arena) {
        Some(Inner::Marker) => return Ok(Content::Marker),
        Some(Inner::Line(line)) => return Ok(Content::Line(line)),
        Some(Inner::Json(json)) if depth < MOST_WRAPPERS && is_one_object(json) => {
            return of_wrapped(json, depth + 1, arena);
        }
        Some(_) => {
            return Err(Unreadable::Damaged("the message is not one whole CloudTrail record or access log line"));
        }
        None => {}
    }
    match (as_written, dialect) {
        (Some(record), None) => Ok(Content::Record(record)),
        (Some(record), Some(it)) if !record.name.is_empty() && !record.is_rewritten && !it.renames_any(members) => {
            Ok(Content::Record(record))
        }
        (as_written, Some(dialect)) => fill::record(members, dialect, as_written.is_none(), arena).map(Content::Record),
        (None, None) => Err(Unreadable::Missing("eventName")),
    }
}

fn is_one_object(json: &str) -> bool {
    json.starts_with('{') && container_extent(json.as_bytes(), 0, false) == Extent::Closed(json.len())
}

/// The members of an object, or of a row that is a list of `{"field": NAME, "value": …}` or of `{NAME: …}`.
pub fn members<'a>(json: &'a str, arena: &'a Bump) -> Result<Parameters<'a>, Unreadable> {
    let mut cursor = Cursor::new(json, arena);
    if cursor.at_object() {
        return Ok(Parameters::read(&mut cursor, arena)?);
    }
    let (mut cells, mut are_cells) = (Vec::new_in(arena), true);
    cursor.items(|cursor| {
        match Parameters::read(cursor, arena)? {
            cell if let Some(name) = cell.text("field") => cells.push((name, cell.get("value").unwrap_or(Value::Null))),
            Parameters([only]) => cells.push(*only),
            _ => are_cells = false,
        }
        Ok(())
    })?;
    are_cells.then(|| Parameters(cells.into_bump_slice())).ok_or(Unreadable::Damaged("expected a JSON object"))
}

/// The cells of Athena's `{"Data": [{"VarCharValue": …}, …]}`.
pub fn datums<'a>(json: &'a str, arena: &'a Bump) -> Result<&'a [&'a str], SyntaxError> {
    let mut cells = Vec::new_in(arena);
    Cursor::new(Parameters::of(json, arena).nested("Data").unwrap_or("[]"), arena).items(|cursor| {
        Parameters::read(cursor, arena).map(|cell| cells.push(cell.text("VarCharValue").unwrap_or_default()))
    })?;
    Ok(cells.into_bump_slice())
}

/// Whether a table with these columns holds records.
pub fn is_header(names: &[String]) -> bool {
    let (arena, row): (_, std::vec::Vec<_>) = (Bump::new(), names.iter().map(|name| (&**name, Value::Null)).collect());
    names.iter().any(|name| wrapper::holds_text(name))
        || names.len() > 2 && Dialect::of(Parameters(&row), &arena).is_some()
}

/// A structure as JSON, whether it is JSON already, or JSON, a struct or a Python value in a string.
fn structure<'a>(value: Value<'a>, arena: &'a Bump) -> Option<Value<'a>> {
    let Value::Text(text) = value else { return Some(value) };
    let text = text.trim();
    if matches!(text, "" | "null" | "NULL" | "None") {
        return Some(Value::Null);
    }
    let json = match text.trim_start_matches(['{', '[', ' ', '\n', '\r', '\t']).bytes().next() {
        _ if !text.starts_with(['{', '[']) => None,
        Some(b'"') => (container_extent(text.as_bytes(), 0, false) == Extent::Closed(text.len())).then_some(text),
        Some(b'\'') => python_text::to_json(text, arena),
        _ if serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok() => Some(text),
        _ => struct_text::to_json(text, arena),
    };
    json.map(Value::Nested)
}
