//! Why no policy can be suggested.

use iamtable_audit::AuditError;

/// Why a [`Suggest`](crate::Suggest) gives no policy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SuggestError {
    /// The logs were not read to their end.
    #[error(transparent)]
    Audit(#[from] AuditError),
    /// The principal is no user or role, or the logs have none or several of that name.
    #[error("{0}")]
    Principal(String),
    /// The principal's present policies cannot be narrowed.
    #[error("{0}")]
    Estate(String),
}
