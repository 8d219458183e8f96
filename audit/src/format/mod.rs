//! From bytes to records.

pub mod access_log;
pub mod cloudtrail;
mod feed;
pub mod json;
mod piece;
mod split;
mod stream;
mod unreadable;

pub use feed::Feed;
pub use piece::{Frame, Piece};
pub use stream::Batch;
pub use unreadable::Unreadable;
