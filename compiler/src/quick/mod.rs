//! Requests in and decisions out for long runs, without building values.
//!
//! Each part gives just what its general counterpart does, and leaves anything unusual to it.

mod cited;
mod cursor;
mod reader;
mod writer;

pub use cited::Cited;
pub use reader::{RequestLines, is_resource_account};
pub use writer::DecisionLines;
