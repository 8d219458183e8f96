//! Finds a request for which a Boolean formula over the tests of policies holds, or proves that there is none.
//!
//! [`Encoder`] turns statements into formulas. A SAT solver picks which tests hold, and each field of the request is then
//! searched for a value that agrees: text by automata, and numbers, dates and addresses by their bounds. If there is
//! none, the solver learns why and picks again.

mod atom;
mod automata;
mod budget;
mod caller;
mod encode;
mod formula;
mod keys;
mod language;
mod solve;
mod text;
mod theory;
mod typed;

pub use atom::{Field, Flag, Kind, View};
pub use budget::{Budget, Spent};
pub use encode::Encoder;
pub use formula::Formula;
pub use language::{ACCOUNTS, Language, escape};
pub use solve::{Answer, Example, Solver};
