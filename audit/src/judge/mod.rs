//! From requests to an outcome, and to a change under a proposal.

mod change;
mod judgement;
mod proposal;
mod proposed;

pub use judgement::Judgement;
pub use proposal::Proposal;
pub use proposed::{Proposed, address};
