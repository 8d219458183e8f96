//! Why a question about access has no answer.

/// Why a [`WhoCan`](crate::WhoCan) or a [`WhatCan`](crate::WhatCan) cannot be answered. It prints the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct AccessError(pub(super) String);
