//! From requests to an outcome, and to a change under a proposal.

mod blame;
mod change;
mod judgement;
#[allow(missing_docs, reason = "only the other inner crates see it")]
mod needs;
pub mod placeholder;
mod plan;
mod proposal;
mod proposed;
mod reach;
mod statements;
mod tried;
pub mod wording;

pub use blame::{Part, Share};
pub use judgement::Judgement;
pub use needs::{Certainty, Needs};
pub use proposal::Proposal;
pub use proposed::Proposed;
pub use reach::Target;
pub use statements::{Changed, address};
