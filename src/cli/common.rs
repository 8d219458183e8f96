//! What the commands share: exit statuses, failures, output and estates.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::path::PathBuf;

use iamtable::{Compiler, Estate};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    Finding = 1,
    BadInput = 2,
}

/// Why a command could not do its job.
#[derive(Debug)]
pub struct Failure(String);

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self(message.to_string())
    }

    pub fn writing(error: io::Error) -> Self {
        Self(format!("standard output: cannot be written: {error}"))
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::new(error)
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.0))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

pub fn pair(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(key, value)| (key.into(), value.into()))
        .ok_or("expected a key, \"=\" and a value, as in aws:SourceVpc=vpc-1")
}

/// Escapes the characters by which text from a file could drive a terminal.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character.is_control() && character != '\n' {
            true => safe.extend(character.escape_default()),
            false => safe.push(character),
        }
    }
    safe
}

/// Prints a line. Unlike `println!`, it does not panic on a closed pipe.
pub fn print(text: impl Display) -> Result<(), Failure> {
    writeln!(io::stdout(), "{}", printable(&text.to_string())).map_err(Failure::writing)
}

pub fn warn(text: impl Display) {
    // If standard error is closed, there is nobody to tell.
    let _ = writeln!(io::stderr(), "warning: {}", printable(&text.to_string()));
}

/// Prints JSON, which has its own way of escaping.
pub fn print_json(json: serde_json::Result<String>) -> Result<(), Failure> {
    writeln!(io::stdout(), "{}", json?).map_err(Failure::writing)
}

/// Loads estates, each laid over those before it.
pub fn load_estates(compiler: &Compiler, paths: &[PathBuf]) -> Result<Estate, Failure> {
    let mut estate = Estate::new();
    for path in paths {
        estate.merge(compiler.load(path)?);
    }
    estate.warnings().for_each(warn);
    Ok(estate)
}
