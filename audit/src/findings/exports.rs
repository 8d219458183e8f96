//! How far exports fall short of a trail's own files.

use serde::{Deserialize, Serialize};

use super::ranking::Ranking;
use crate::format::Field::*;
use crate::format::Fields;

/// The fields without which many calls are left open.
const NAMED: Fields = Fields::of(&[Region, SourceIp, ErrorCode, Endpoint, Parameters, Arn, InvokedBy, Issuer]);

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Exports {
    /// The lists that are only part of a query's result.
    pub pages: u64,
    /// The lines and files that tools add of their own.
    pub markers: u64,
    /// The calls that lack each field.
    pub dropped_fields: Ranking,
}

impl Exports {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn add_dropped(&mut self, dropped: Fields) {
        dropped.iter().filter(|field| NAMED.has(*field)).for_each(|field| self.dropped_fields.add(field.as_str(), 1));
    }

    pub fn merge(&mut self, other: &Self) {
        self.pages += other.pages;
        self.markers += other.markers;
        self.dropped_fields.merge(&other.dropped_fields);
    }
}
