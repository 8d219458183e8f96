//! Requests in and decisions out for long runs, without building values.
//!
//! Each part gives just what its general counterpart does, and leaves anything unusual to it.
//!
//! The reader declines a line with an escape, a null, a rarer field or a fault. So rules and messages exist once, and a
//! property test holds the two paths equal.

mod cited;
mod cursor;
mod reader;
mod writer;

pub use cited::Cited;
pub use reader::{RequestLines, is_resource_account};
pub use writer::DecisionLines;
