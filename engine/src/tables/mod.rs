//! The compiled form of a policy. The compiler fills these tables, and nothing changes them afterwards.
//!
//! A policy's tables refer to nothing outside themselves but parts that they share through `Arc`. So replacing a policy
//! frees exactly what only it used, and a session policy works in any engine.
//!
//! | Part | Form | Why |
//! |---|---|---|
//! | Action | An id in a catalogue sorted by name | `s3:Get*` is a range. An unlisted action is searched for among the sorted patterns, with the same result |
//! | Action table | A two-level bitmap from id to a mask of 64 statements, and a plain array for S3's sixteen actions on data | Constant time, in a few hundred bytes |
//! | Filter | On each attachment, 64 bits of action classes for its Allows, its Denies, and the Denies that can apply over TLS | Most policies are passed over without being read. So is the usual Deny of `aws:SecureTransport` false, once the request's value is known to be `true` |
//! | Bucket tag | A byte for each of a policy's first 16 statements that is about one bucket | One comparison of all 16 drops those about other buckets |
//! | Pattern | Exact, prefix, two ends, glob, by ARN part, or with variables | The common shapes take one comparison |
//! | Long lists, large policies | A hash of whole texts, a trie of prefixes, and `aho-corasick` behind a Bloom filter for infixes | They select candidates, which are then verified. One automaton of all wildcards would grow without bound |
//! | Statement index | Each statement is filed under its resource, principal, string key or address range, whichever the fewest others share | Cost follows the statements that could apply |
//! | Condition | `Copy` instructions, with numbers, instants and merged address ranges parsed ahead | A request's value is parsed only when a test reads it |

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
