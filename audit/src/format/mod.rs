//! From bytes to records: `split` and `csv` cut a text into pieces, and `export` finds the record in a piece.

pub mod access_log;
pub mod cloudtrail;
pub mod csv;
mod envelope;
pub mod export;
mod feed;
mod field;
pub mod json;
mod piece;
mod split;
mod stream;
mod unreadable;

pub use feed::Feed;
pub use field::{Field, Fields};
pub use piece::{Frame, Piece};
pub use stream::Batch;
pub use unreadable::Unreadable;
