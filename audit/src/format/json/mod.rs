//! A JSON scanner that borrows what it is asked for and skips the rest. An audit spends most of its time here.
//!
//! Skipped objects and arrays are only checked for balance.

mod cursor;
mod extent;
mod usual;

pub use cursor::{Cursor, SyntaxError, Value};
pub use extent::{Extent, container_extent, skip_space, string_end};
pub(super) use usual::usual_members;
