//! What AWS authorizes for each operation. `scripts/operations` writes the data from AWS's own sources.
//!
//! A service's lines are read when a record first names it, and an operation's likewise.

mod index;
mod operation;
mod parse;
mod service;

pub use index::{Model, Source};
pub use operation::{Action, Further, Mode, OF_ISSUING_SERVICES, Operation, Selector, Slot, TagForm, Trigger};
pub use service::{Form, ResourceType, Service};
