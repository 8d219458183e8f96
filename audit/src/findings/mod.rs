//! From outcomes to counts, groups and usage. All of them merge, and none depends on the order of the records.

mod advice;
mod exports;
mod gaps;
mod group;
mod notes;
mod principals;
mod problems;
mod ranking;
mod recorder;
mod report;
mod results;
mod scorer;
mod section;
mod timeline;
mod unused;
mod usage;

pub use advice::Advice;
pub use gaps::GapKind;
pub use group::{Cause, Tally};
pub use notes::{Presumption, Remark};
pub use principals::{Principal, Principals};
pub use problems::Problem;
pub use recorder::Recorder;
pub use report::Report;
pub use results::{Effects, StatementName};
pub use scorer::Scorer;
pub use section::{DEFAULT_LIMIT, Detail, Group, Section};
pub use unused::{Unused, UnusedHolder};
pub use usage::{Grants, Usage};
