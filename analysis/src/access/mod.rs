//! Who can reach what. Every answer is the engine's: these modules choose which requests to put to it.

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
