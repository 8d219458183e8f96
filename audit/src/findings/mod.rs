//! From outcomes to counts, groups and usage. All of them merge, and none depends on the order of the records.

mod group;
mod notes;
mod problems;
mod ranking;
mod recorder;
mod report;
mod section;
mod timeline;
mod unused;
mod usage;

pub use group::{Cause, Tally};
pub use notes::{Presumption, Remark};
pub use problems::Problem;
pub use recorder::Recorder;
pub use report::Report;
pub use section::{DEFAULT_LIMIT, Detail, Group, Section};
pub use unused::{Unused, UnusedHolder};
pub use usage::{Grants, Usage};
