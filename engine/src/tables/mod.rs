//! The compiled form of a policy. The compiler fills these tables, and nothing changes them afterwards.
//!
//! A policy's tables refer to nothing outside themselves but parts that they share through `Arc`. So replacing a policy
//! frees exactly what only it used, and a session policy works in any engine.

mod actions;
mod condition;
mod display;
mod filter;
pub mod glob;
mod index;
mod infixes;
mod key;
mod like;
mod memory;
mod open;
mod pattern;
mod policy;
pub(crate) mod rest;
mod tag_keys;
mod trie;

pub use actions::{ActionElement, ActionTable, BLOCK};
pub use condition::{Comparison, Condition, Constants, Instruction, Quantifier, Test};
pub use filter::{Filter, Sought};
pub use index::{LiteralIndex, StatementIndex, Subject};
pub(crate) use key::FlowKeys;
pub use key::{AWS_MANAGED_KEY, CONSOLE_SESSION, Key, ROLE_PATH, SESSION_NAME, SESSION_TAGS, Slot, UNKNOWN_CONTENT};
pub(crate) use like::is_of_type;
pub use like::{Like, Overlap};
pub(crate) use memory::Meter;
pub use open::OpenPatterns;
pub use pattern::{IndexedList, Pattern, Patterns, Rare, Span, Template, Variable};
pub(crate) use policy::TableAddresses;
pub use policy::{Effect, Facts, Large, Named, NamedKind, Policy, PolicyTable, PrincipalTest, Statement};
pub(crate) use rest::Rest;
pub(crate) use tag_keys::{Bearer, TagFamily};
