//! Why a call has no checks.

use crate::parameter::Parameter;

/// Why a call has no checks. Such a call must be refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CallError {
    /// The bucket is neither a name nor the ARN of an access point.
    #[error("the bucket must be a name without \"/\" or \":\", or the ARN of an access point")]
    InvalidBucket,
    /// The operation is on an object, and the key is empty.
    #[error("the operation needs a key")]
    MissingKey,
    /// The version id is the empty string.
    #[error("a version id cannot be empty")]
    EmptyVersionId,
    /// A copy has no source.
    #[error("a copy needs a source")]
    MissingCopySource,
    /// The parameter's value cannot be read.
    #[error("the value of {} is malformed", .0.name())]
    Malformed(Parameter),
    /// The parameter is given twice. Two values would make a plain condition false, and so slip past a Deny.
    #[error("{} is given more than once", .0.name())]
    Repeated(Parameter),
    /// Two tags in the request have the same key, ignoring case. A condition would see only one of them.
    #[error("two tags have the same key, ignoring case")]
    RepeatedTag,
}
