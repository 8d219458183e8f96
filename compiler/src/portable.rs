//! Loads an estate along with the text of every file in it, so that a process without those files can compile it too.

use std::path::Path;

use bumpalo::Bump;
use iamtable_engine::Estate;

use crate::error::{Error, Source};
use crate::estate::collect::{self, Files};
use crate::limits::{Limit, Limits};
use crate::reader::Reader;
pub use crate::reader::Texts;
use crate::{estate, input};

/// Compiles the file, folder or archive at `path`, and gives the texts that it read.
pub fn load(path: &Path, limits: &Limits) -> Result<(Estate, Texts), Error> {
    if path.is_dir() {
        return compile(path, Files::of_folder(path, limits)?.0, limits);
    }
    let bytes = input::read_bytes(path, input::open(path, limits)?, limits, Limit::FileBytes)?;
    #[cfg(feature = "archives")]
    if let Some(files) = Files::of_archive(path, &bytes, limits) {
        return compile(path, files?.0, limits);
    }
    compile(path, [(path.into(), input::into_text(path, bytes)?)].into(), limits)
}

/// Given what [`load`] read at `path`, this reads no file.
pub fn compile(path: &Path, mut texts: Texts, limits: &Limits) -> Result<(Estate, Texts), Error> {
    let Some(text) = texts.remove(path) else {
        let mut files = Files::default();
        files.0 = texts;
        return Ok((collect::read(&files, path, limits)?, files.0));
    };
    let (arena, name) = (Bump::new(), input::name_of(path));
    let mut reader = Reader::new(&arena, limits);
    reader.opened = texts;
    let estate = estate::read(&mut reader, &Source::new(&name, &text), path.parent())?;
    texts = std::mem::take(&mut reader.opened);
    drop(reader);
    texts.insert(path.into(), text);
    Ok((estate, texts))
}
