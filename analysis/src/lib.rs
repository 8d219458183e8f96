//! Answers that follow from the policies alone: what a change opens up, and who can reach what.

#![warn(missing_docs)]

mod access;
mod compare;
mod solver;
mod suggest;

pub use access::{Access, AccessError, WhatCan, WhatCanReport, WhoCan, WhoCanReport};
pub use compare::{Compare, CompareError, Comparison, PlanChange, PlanComparison, Verdict, Witness};
pub use suggest::{Suggest, SuggestError, Suggestion};

/// What the command line needs. It is no public interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::compare::alone;
}
