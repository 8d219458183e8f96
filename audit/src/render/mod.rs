//! From findings to text, HTML and events.

mod advice;
mod events;
mod html;
mod text;
mod words;

pub use events::{Column, Csv, Event, JsonLines, Kind, Sink};
