//! What an audit says of each record.

mod columns;
mod json;
mod sink;

use std::borrow::Cow;
use std::fmt;

pub use columns::Column;
pub use sink::{Csv, JsonLines, Sink};

use crate::judge::{Judgement, Needs};
use crate::replay::SkipReason;
use crate::values::{Count, Time};

/// The result for one record. It has a line of JSON, and a value for each [`Column`].
#[derive(Clone, Copy)]
pub struct Event<'a>(&'a dyn Fields);

impl<'a> Event<'a> {
    /// The one of the six totals after [`Count::Records`] that the record is in.
    pub fn outcome(&self) -> Count {
        self.0.outcome()
    }

    /// The record's time, in seconds since 1970.
    pub fn time(&self) -> Option<i64> {
        self.0.time().map(|time| time.0)
    }

    /// The value in a column, if there is one.
    pub fn get(&self, column: Column) -> Option<Cow<'a, str>> {
        self.0.get(column)
    }

    /// Appends the JSON that `iamtable audit --events` writes, without a line end.
    pub fn write_json(&self, out: &mut Vec<u8>) {
        self.0.write_json(out);
    }

    pub(crate) fn with_needs(&self, visit: &mut dyn FnMut(Needs<'_>)) {
        self.0.with_needs(visit);
    }
}

pub enum Kind<'a, 'j> {
    Unreadable { file: &'a str, byte: u64, cause: &'a str },
    Skipped { id: &'a str, time: Option<Time>, reason: SkipReason },
    Replayed(&'a Judgement<'j>),
}

impl Kind<'_, '_> {
    pub fn event(&self) -> Event<'_> {
        Event(self)
    }
}

/// Keeps the lifetime of a decision, which cannot be shortened, out of the public type.
trait Fields {
    fn outcome(&self) -> Count;
    fn time(&self) -> Option<Time>;
    fn get(&self, column: Column) -> Option<Cow<'_, str>>;
    fn write_json(&self, out: &mut Vec<u8>);
    fn with_needs(&self, visit: &mut dyn FnMut(Needs<'_>));
}

impl Fields for Kind<'_, '_> {
    fn outcome(&self) -> Count {
        match self {
            Self::Unreadable { .. } => Count::Unreadable,
            Self::Skipped { .. } => Count::Skipped,
            Self::Replayed(judgement) => judgement.outcome(),
        }
    }

    fn time(&self) -> Option<Time> {
        match self {
            Self::Unreadable { .. } => None,
            Self::Skipped { time, .. } => *time,
            Self::Replayed(judgement) => Some(judgement.call.time),
        }
    }

    fn get(&self, column: Column) -> Option<Cow<'_, str>> {
        columns::value(self, column)
    }

    fn write_json(&self, out: &mut Vec<u8>) {
        // Neither memory nor an event, whose keys are all strings, can refuse.
        let _ = serde_json::to_writer(out, self);
    }

    fn with_needs(&self, visit: &mut dyn FnMut(Needs<'_>)) {
        if let Self::Replayed(judgement) = self {
            judgement.needs().into_iter().for_each(visit);
        }
    }
}

impl fmt::Debug for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(Column::ALL.iter().filter_map(|column| Some((column, self.get(*column)?)))).finish()
    }
}
