//! From a record to its requests and its logged verdict.

pub mod access_log;
mod call;
mod caller;
pub mod cloudtrail;
mod filter;
mod gaps;
mod keys;
mod request;
mod s3;
mod supplied;

pub use call::{Call, Check, Entry, SkipReason, Verdict};
pub use caller::{Caller, CallerKind};
pub use filter::Filter;
pub use request::{Replay, Ruling};
pub use supplied::{Membership, Supplied, takes_in};
