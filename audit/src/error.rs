//! What ends an audit.

use std::io;
use std::path::PathBuf;

/// Why an audit did not run to its end. A damaged record or file is no such error: the [`Report`](crate::Report) names
/// it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AuditError {
    /// A path that was given cannot be found or examined.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Path {
        /// The path, as given.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// There is no file at or under the paths.
    #[error("there are no log files at the paths given")]
    NoFiles,
    /// A filter's time cannot be read.
    #[error("{0:?} is not a time such as 2026-03-01 or 2026-03-01T12:00:00Z")]
    Time(String),
    /// A filter's period ends before it starts.
    #[error("the period is empty: \"until\" must be later than \"since\"")]
    EmptyPeriod,
    /// An organisation or a context key cannot be assumed.
    #[error("{0}")]
    Assumption(String),
    /// The sink failed.
    #[error("cannot write the events: {0}")]
    Events(io::Error),
    /// A thread cannot be started.
    #[error("cannot start a thread: {0}")]
    Thread(io::Error),
    /// The progress callback asked to stop.
    #[error("the audit was stopped")]
    Stopped,
}
