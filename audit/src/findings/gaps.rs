//! The reasons for which a proposal's audit may be silent about what it would break.

use std::collections::BTreeSet;

use iamtable_engine::{PolicyType, named};
use serde::{Deserialize, Serialize};

use super::report::Report;

named! {
    GapKind {
        /// The logs are empty, unreadable or filtered to nothing.
        NoCalls = "noCalls",
        /// An address in a plan.
        UnknownChange = "unknownChange",
        Placeholder = "placeholder",
        /// A root, unit or account that is in no record.
        Target = "target",
        Bucket = "bucket",
        UnattachedPolicy = "unattachedPolicy",
        IdleDraft = "idleDraft",
        /// A statement that met no call.
        Statement = "statement",
        /// Some records or files.
        Unreadable = "unreadable",
        /// No file is a whole result, or the last page of one.
        PartialExport = "partialExport",
        /// A merged report has no results by statement.
        OlderReport = "olderReport",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Gap {
    pub kind: Box<str>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<Box<str>>,
}

impl Report {
    /// The address of each change in a plan that could not be judged in full, with the reason. While there is one, a
    /// count of zero is no all-clear.
    pub fn unknown_changes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.results.unknown_changes.iter().map(|it| (&*it.address, &*it.reason))
    }

    /// The records that are calls which IAM authorized.
    pub(crate) fn calls(&self) -> u64 {
        self.records.saturating_sub(self.unreadable).saturating_sub(self.skipped)
    }

    pub(crate) fn find_gaps(&self) -> Vec<Gap> {
        let (results, has_calls, mut gaps) = (&self.results, self.calls() > 0, Vec::new());
        let mut add = |kind: GapKind, name: Option<&str>| {
            gaps.push(Gap { kind: kind.as_str().into(), name: name.map(Into::into) });
        };
        if !self.has_proposal {
            return gaps;
        }
        if !has_calls {
            add(GapKind::NoCalls, None);
        }
        let addresses: BTreeSet<_> = self.unknown_changes().map(|(address, _)| address).collect();
        addresses.into_iter().for_each(|address| add(GapKind::UnknownChange, Some(address)));
        let placeholders: BTreeSet<_> = results.statements.iter().flat_map(|row| &row.name.placeholders).collect();
        placeholders.into_iter().for_each(|name| add(GapKind::Placeholder, Some(name)));
        for target in results.targets.iter().filter(|target| has_calls && !target.seen) {
            let is_bucket = &*target.policy_type == PolicyType::Resource.as_str();
            add(if is_bucket { GapKind::Bucket } else { GapKind::Target }, Some(&target.name));
        }
        results.unattached_policies.iter().for_each(|name| add(GapKind::UnattachedPolicy, Some(name)));
        results.idle_drafts.iter().for_each(|name| add(GapKind::IdleDraft, Some(name)));
        let untested = results.statements.iter().filter(|row| has_calls && row.effects.tested == 0);
        untested.for_each(|row| match row.name.addresses.first() {
            Some(address) => add(GapKind::Statement, Some(&format!("{} at {address}", row.name.statement))),
            None => add(GapKind::Statement, Some(&row.name.statement)),
        });
        if has_calls && (self.unreadable > 0 || self.unreadable_files > 0) {
            add(GapKind::Unreadable, None);
        }
        if has_calls && self.exports.pages >= self.files {
            add(GapKind::PartialExport, None);
        }
        if results.calls_tried < self.calls() {
            add(GapKind::OlderReport, None);
        }
        gaps
    }
}
