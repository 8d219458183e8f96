//! Replays CloudTrail and S3 server access logs against an estate, and against a proposed change to it.
//!
//! Set an [`Audit`] up, and run it on [`Logs`]. The [`Report`] prints for a terminal, serialises, and merges with reports
//! on other logs. A [`Sink`] takes an [`Event`] for each record.
//!
//! ```
//! # use iamtable_audit::{Audit, Count, Logs, Proposal};
//! # use {iamtable_compiler::Compiler, iamtable_engine::Engine};
//! let draft = r#"{"Statement": {"Effect": "Deny", "Action": "ec2:*", "Resource": "*"}}"#;
//! let proposal = Proposal::new().with_scp(None, Compiler::new().policy("draft", draft)?);
//! let audit = Audit::new(&Engine::default()).with_proposal(proposal)?;
//!
//! let record = r#"{"eventTime": "2026-03-01T00:00:00Z", "eventSource": "ec2.amazonaws.com", "eventName": "DescribeVpcs",
//!     "userIdentity": {"type": "IAMUser", "arn": "arn:aws:iam::111122223333:user/ops"}}"#;
//! let report = audit.run(Logs::new().with_reader("trail", record.as_bytes()))?;
//! assert_eq!(report.count(Count::NewlyDenied), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

// A record passes through `source`, `format`, `model`, `replay`, `judge`, `findings` and `render`, each of which imports
// only those before it. `run` drives them, with a `worker` for each thread.
mod audit;
mod error;
mod findings;
mod format;
mod judge;
#[allow(missing_docs, reason = "only the other inner crates see it")]
mod model;
mod needs;
mod render;
mod replay;
mod run;
#[allow(missing_docs, reason = "only the other inner crates see it")]
mod setup;
mod source;
mod values;
mod worker;

pub use audit::Audit;
pub use error::AuditError;
pub use findings::Report;
pub use judge::Proposal;
pub use render::{Column, Csv, Event, JsonLines, Sink};
pub use replay::Filter;
pub use source::Logs;
pub use values::Count;

/// What the other inner crates need. It is no public interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::judge::{Certainty, Needs};
    pub use crate::model::{Model, ResourceType};
    pub use crate::needs::{estate, first_problem, for_principal, needs};
    pub use crate::render::words::{Escaped, Number, Period, Plural, some_of};
    pub use crate::setup::{Changes, Draft, Setup};
    pub use crate::values::{Time, shell_word};
}
