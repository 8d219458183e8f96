//! Where bytes come from.

mod input;
mod logs;

pub use input::Input;
pub use logs::Logs;
