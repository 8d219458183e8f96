//! Where bytes come from.

mod archive;
mod input;
mod logs;
mod members;
#[cfg(feature = "parquet")]
mod parquet;
mod pipe;
mod random;
#[cfg(feature = "s3-logs")]
mod s3;

pub use input::Inputs;
pub use logs::Logs;
pub use members::{Member, Members};
