//! Who can reach what. Every answer is the engine's: these modules choose which requests to put to it.
//!
//! A search first asks about an unidentified caller in each account that the resource could admit, and tries an
//! account's principals only for the actions that are not denied to that caller.
//!
//! The engine decides a bucket's objects as one pattern. If that depends on the name, the statements that take in only
//! a part of it give cuts. The engine decides the rest, with those parts taken not to match, and each part is explored
//! in turn.

pub(crate) mod actions;
mod area;
mod audience;
mod caller;
mod chains;
mod context;
mod entry;
mod error;
mod explore;
pub(crate) mod overlap;
mod scope;
mod search;
mod text;
mod threads;
mod unlisted;
mod what;
mod what_report;
mod who;
mod who_report;

pub use entry::Access;
pub use error::AccessError;
pub use what::WhatCan;
pub use what_report::WhatCanReport;
pub use who::WhoCan;
pub use who_report::WhoCanReport;
