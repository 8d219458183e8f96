//! Plain values, which every step uses.

mod count;
mod shell;
pub mod text;
mod time;

pub use count::Count;
pub use shell::shell_word;
pub use time::{Period, Time};
