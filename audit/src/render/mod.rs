//! From findings to text, HTML and events.

mod advice;
mod causes;
mod events;
mod html;
mod statements;
mod summary;
mod text;
pub mod words;

pub use events::{Column, Csv, Event, JsonLines, Kind, Sink};
