//! Plain values, which every step uses.

mod count;
pub mod text;
mod time;

pub use count::Count;
pub use time::{Period, Time};
