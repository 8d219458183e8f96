//! What each statement of a proposal did.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::principals::Principals;
use super::ranking::Ranking;
use crate::judge::wording::DraftValue;

/// A longer list of accounts makes no flag that anyone would read.
pub const MOST_ACCOUNTS: usize = 10;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub struct Results {
    /// Sorted.
    pub statements: Vec<Row>,
    /// The changes that no statement explains.
    pub other_changes: Effects,
    /// Sorted.
    pub targets: Vec<TargetSeen>,
    pub unattached_policies: BTreeSet<Box<str>>,
    pub idle_drafts: BTreeSet<Box<str>>,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub unknown_changes: BTreeSet<UnknownChange>,
    /// What the newly indeterminate calls are open on.
    pub open_on: Ranking,
    /// The calls that these results cover. A report saved by an earlier version adds none.
    pub calls_tried: u64,
    pub hints: Hints,
}

/// A change in a plan that cannot be judged in full.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct UnknownChange {
    pub address: Box<str>,
    pub reason: Box<str>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Row {
    #[serde(flatten)]
    pub name: StatementName,
    #[serde(flatten)]
    pub effects: Effects,
}

/// All that is known of a statement before any call.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StatementName {
    pub removed: bool,
    pub policy_type: Box<str>,
    pub policy: Box<str>,
    /// The first of those that hold the policy, as inline policies share names. Empty for every account.
    pub holder: Box<str>,
    /// From 1.
    pub number: usize,
    pub statement: Box<str>,
    pub effect: Box<str>,
    pub covers_data_events: bool,
    pub placeholders: BTreeSet<Box<str>>,
    /// The resources of a plan that bring the statement, or take it away.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub addresses: BTreeSet<Box<str>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Effects {
    pub tested: u64,
    pub denied: u64,
    pub open: u64,
    pub allowed: u64,
    pub denied_principals: Principals,
    pub open_principals: Principals,
    pub allowed_principals: Principals,
    pub open_on: Ranking,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TargetSeen {
    pub policy_type: Box<str>,
    pub name: Box<str>,
    pub seen: bool,
}

/// What advice is made from, kept so that a merged report can make it afresh.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub struct Hints {
    /// By key, in lower case.
    pub draft_values: BTreeMap<Box<str>, DraftValue>,
    /// The id that the user or the estate gave.
    pub organization: Option<Box<str>>,
    pub has_members: bool,
    /// The keys and families that the user has assumed already.
    pub assumed: BTreeSet<Box<str>>,
    /// The accounts that recorded the calls: one more than [`MOST_ACCOUNTS`] at most.
    pub recorded_by: BTreeSet<Box<str>>,
}

impl Results {
    pub fn merge(&mut self, other: Self) {
        for row in other.statements {
            match self.statements.binary_search_by(|kept| kept.name.cmp(&row.name)) {
                Ok(at) => self.statements[at].effects.merge(&row.effects),
                Err(at) => self.statements.insert(at, row),
            }
        }
        for target in other.targets {
            let key = (&target.policy_type, &target.name);
            match self.targets.binary_search_by(|kept| (&kept.policy_type, &kept.name).cmp(&key)) {
                Ok(at) => self.targets[at].seen |= target.seen,
                Err(at) => self.targets.insert(at, target),
            }
        }
        self.other_changes.merge(&other.other_changes);
        self.unattached_policies.extend(other.unattached_policies);
        self.idle_drafts.extend(other.idle_drafts);
        self.unknown_changes.extend(other.unknown_changes);
        self.open_on.merge(&other.open_on);
        self.calls_tried += other.calls_tried;
        self.hints.merge(other.hints);
    }
}

impl Effects {
    pub fn merge(&mut self, other: &Self) {
        self.tested += other.tested;
        self.denied += other.denied;
        self.open += other.open;
        self.allowed += other.allowed;
        self.denied_principals.merge(&other.denied_principals);
        self.open_principals.merge(&other.open_principals);
        self.allowed_principals.merge(&other.allowed_principals);
        self.open_on.merge(&other.open_on);
    }

    pub fn changes_any(&self) -> bool {
        self.denied > 0 || self.open > 0 || self.allowed > 0
    }
}

impl Hints {
    fn merge(&mut self, other: Self) {
        for (key, value) in other.draft_values {
            let kept = self.draft_values.entry(key).or_insert_with(|| value.clone());
            *kept = value.max(kept.clone());
        }
        self.organization = self.organization.take().max(other.organization);
        self.has_members |= other.has_members;
        self.assumed.extend(other.assumed);
        other.recorded_by.iter().for_each(|account| self.add_recorder(account));
    }

    pub fn add_recorder(&mut self, account: &str) {
        let is_full = self.recorded_by.len() > MOST_ACCOUNTS;
        let has_room = !is_full || self.recorded_by.last().is_some_and(|last| account < &**last);
        if has_room && !self.recorded_by.contains(account) && iamtable_engine::arn::is_account_id(account) {
            self.recorded_by.insert(account.into());
            if is_full {
                self.recorded_by.pop_last();
            }
        }
    }
}
