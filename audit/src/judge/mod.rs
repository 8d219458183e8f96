//! From requests to an outcome, and to a change under a proposal.

mod change;
mod judgement;
mod proposal;

pub use change::address;
pub use judgement::Judgement;
pub use proposal::Proposal;
