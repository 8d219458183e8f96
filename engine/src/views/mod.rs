//! What the other inner crates see of the public types, which thus carry none of it.
//!
//! | View | Of | For |
//! |---|---|---|
//! | [`Survey`] | An engine | Who and what its estate has, and who holds which policy |
//! | [`Trace`] | An engine | The statements behind a decision |
//! | [`PolicyTable`] | A policy | Its compiled statements |
//! | [`RequestFields`] | A request | The fields that have no accessor |
//! | [`Loading`], [`Entry`] | An estate, a principal | What only a loader or a trial may set |

mod entries;
mod holdings;
mod request;
mod survey;
mod trace;

pub use entries::{Entry, Loading};
pub use holdings::Holding;
pub use request::RequestFields;
pub use survey::Survey;
pub use trace::Trace;

pub use crate::evaluate::{Applicable, Reliance};
pub use crate::tables::PolicyTable;
