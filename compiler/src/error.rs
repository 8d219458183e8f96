//! Errors that point into the text that caused them.

use std::cell::Cell;
use std::fmt;

use iamtable_engine::EstateError;

use crate::fault::Fault;

/// Input that cannot be used. It displays as `file:line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: Option<String>,
    position: Option<(usize, usize)>,
    message: String,
}

impl Error {
    pub(crate) fn in_file(file: &str, message: impl fmt::Display) -> Self {
        Self { file: Some(file.into()), position: None, message: message.to_string() }
    }

    /// The name of the file or text.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.position.map(|(line, _)| line)
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.position.map(|(_, column)| column)
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.position) {
            (Some(file), Some((line, column))) => write!(f, "{file}:{line}:{column}: {}", self.message),
            (Some(file), None) => write!(f, "{file}: {}", self.message),
            (None, _) => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Error {}

impl From<EstateError> for Error {
    fn from(error: EstateError) -> Self {
        Self { file: None, position: None, message: error.to_string() }
    }
}

/// A named text.
pub struct Source<'a> {
    pub name: &'a str,
    pub text: &'a str,
    /// The last offset looked up and its position, so that many look-ups in order take one pass.
    last: Cell<(usize, (usize, usize))>,
}

impl<'a> Source<'a> {
    pub fn new(name: &'a str, text: &'a str) -> Self {
        Self { name, text, last: Cell::new((0, (1, 1))) }
    }

    pub fn position(&self, offset: u32) -> (usize, usize) {
        let offset = (offset as usize).min(self.text.len());
        let (from, (mut line, mut column)) =
            Some(self.last.get()).filter(|(from, _)| *from <= offset).unwrap_or((0, (1, 1)));
        for &byte in &self.text.as_bytes()[from..offset] {
            match byte {
                b'\n' => (line, column) = (line + 1, 1),
                _ => column += usize::from(byte & 0xc0 != 0x80),
            }
        }
        self.last.set((offset, (line, column)));
        (line, column)
    }

    pub fn place(&self, offset: u32) -> String {
        let (line, column) = self.position(offset);
        format!("{}:{line}:{column}", self.name)
    }

    pub fn error(&self, fault: Fault) -> Error {
        Error { file: Some(self.name.into()), position: Some(self.position(fault.at.start)), message: fault.message }
    }
}
