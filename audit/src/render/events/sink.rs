//! Where events go.

use std::io::{self, Write};

use super::{Column, Event};

/// Takes the events of an audit. Its threads each turn a few hundred into a chunk, and hand the chunks over in order.
///
/// ```
/// # use iamtable_audit::{Column, Event, Sink};
/// struct Ids(Vec<String>);
///
/// impl Sink for Ids {
///     type Chunk = Vec<String>;
///
///     fn add(chunk: &mut Vec<String>, event: &Event<'_>) {
///         chunk.extend(event.get(Column::Id).map(String::from));
///     }
///
///     fn take(&mut self, chunk: Vec<String>) -> std::io::Result<()> {
///         self.0.extend(chunk);
///         Ok(())
///     }
/// }
/// ```
pub trait Sink: Send {
    /// What is kept of consecutive events.
    type Chunk: Default;

    /// Adds an event to a chunk. This runs on many threads at once.
    fn add(chunk: &mut Self::Chunk, event: &Event<'_>);

    /// Takes the next chunk, which may be empty.
    ///
    /// # Errors
    ///
    /// An error ends the audit.
    fn take(&mut self, chunk: Self::Chunk) -> io::Result<()>;

    /// Called after the last chunk of an audit that ran to its end.
    ///
    /// # Errors
    ///
    /// An error fails the audit.
    fn finish(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes a line of JSON for each event.
#[derive(Debug)]
pub struct JsonLines<W>(W);

impl<W> JsonLines<W> {
    /// The writer needs no buffer.
    pub fn new(writer: W) -> Self {
        Self(writer)
    }
}

impl<W: Write + Send> Sink for JsonLines<W> {
    type Chunk = Vec<u8>;

    fn add(chunk: &mut Vec<u8>, event: &Event<'_>) {
        event.write_json(chunk);
        chunk.push(b'\n');
    }

    fn take(&mut self, chunk: Vec<u8>) -> io::Result<()> {
        self.0.write_all(&chunk)
    }

    fn finish(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes a header, and a row of CSV with every [`Column`] for each event.
///
/// A value that a spreadsheet would run as a formula gets a `'` in front, and control characters are escaped.
#[derive(Debug)]
pub struct Csv<W> {
    writer: W,
    has_header: bool,
}

impl<W> Csv<W> {
    /// The writer needs no buffer.
    pub fn new(writer: W) -> Self {
        Self { writer, has_header: false }
    }
}

impl<W: Write + Send> Sink for Csv<W> {
    type Chunk = String;

    fn add(chunk: &mut String, event: &Event<'_>) {
        for (position, column) in Column::ALL.iter().enumerate() {
            chunk.extend((position > 0).then_some(','));
            write_cell(&event.get(*column).unwrap_or_default(), chunk);
        }
        chunk.push_str("\r\n");
    }

    fn take(&mut self, chunk: String) -> io::Result<()> {
        if !std::mem::replace(&mut self.has_header, true) {
            let names: Vec<_> = Column::ALL.iter().map(|column| column.as_str()).collect();
            self.writer.write_all((names.join(",") + "\r\n").as_bytes())?;
        }
        self.writer.write_all(chunk.as_bytes())
    }

    fn finish(&mut self) -> io::Result<()> {
        self.take(String::new())?;
        self.writer.flush()
    }
}

fn write_cell(text: &str, row: &mut String) {
    const STARTS_FORMULA: [char; 4] = ['=', '+', '-', '@'];
    if text.trim_start().starts_with(STARTS_FORMULA) {
        return write_cell(&format!("'{text}"), row);
    }
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b',' | b';')) {
        return row.push_str(text);
    }
    row.push('"');
    for (at, character) in text.char_indices() {
        match character {
            '"' => row.push_str("\"\""),
            // Where the list separator is a semicolon, a spreadsheet starts a new cell here in spite of the quotes.
            ';' if text[at + 1..].trim_start_matches([' ', '"']).starts_with(STARTS_FORMULA) => row.push_str(";'"),
            _ if character.is_control() => row.extend(character.escape_default()),
            _ => row.push(character),
        }
    }
    row.push('"');
}
