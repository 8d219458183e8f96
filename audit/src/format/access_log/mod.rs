//! The lines of an S3 server access log.

mod line;
mod words;

pub use line::{Line, recognises};
pub use words::Words;
