//! Calls that share a cause, a principal, an action and a resource.
//!
//! The keys are generic over their text: a record is looked up with `&str`, and only a new group copies it.

use std::hash::{Hash, Hasher};

use hashbrown::Equivalent;
use iamtable_engine::bytes;
use serde::{Deserialize, Serialize};

use crate::values::Time;

const SAMPLE_SIZE: usize = 3;

/// Text that is compared without a call to `memcmp`.
struct Quick<'a>(&'a str);

impl PartialEq for Quick<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        bytes::same(self.0.as_bytes(), other.0.as_bytes())
    }
}

/// What the log and the engine said of a call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Cause<S> {
    pub logged: S,
    /// The kind of denial and the policy type that AWS's error message gave.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub logged_decision: Option<S>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub logged_policy_type: Option<S>,
    /// The ARN of the policy that it named.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub logged_policy: Option<S>,
    pub decision: S,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub policy_type: Option<S>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub policy: Option<S>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub statement: Option<S>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<S>,
    /// What an indeterminate decision depends on, with commas between.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub missing: Option<S>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub remark: Option<S>,
}

impl<S> Cause<S> {
    pub fn map<'s, T>(&'s self, convert: impl Fn(&'s S) -> T + Copy) -> Cause<T> {
        Cause {
            logged: convert(&self.logged),
            logged_decision: self.logged_decision.as_ref().map(convert),
            logged_policy_type: self.logged_policy_type.as_ref().map(convert),
            logged_policy: self.logged_policy.as_ref().map(convert),
            decision: convert(&self.decision),
            policy_type: self.policy_type.as_ref().map(convert),
            policy: self.policy.as_ref().map(convert),
            statement: self.statement.as_ref().map(convert),
            rule: self.rule.as_ref().map(convert),
            missing: self.missing.as_ref().map(convert),
            remark: self.remark.as_ref().map(convert),
        }
    }
}

/// The fields left out take few values, and are dear to hash for every call.
impl<S: Hash> Hash for Cause<S> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        [&self.policy_type, &self.policy, &self.statement, &self.missing]
            .into_iter()
            .flatten()
            .for_each(|it| it.hash(state));
    }
}

impl Equivalent<Cause<Box<str>>> for Cause<&str> {
    fn equivalent(&self, key: &Cause<Box<str>>) -> bool {
        self.map(|text| Quick(text)) == key.map(|text| Quick(text))
    }
}

/// Who did what to which resource. A part is missing if it is unknown, or if the section no longer groups by it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Subject<S> {
    pub principal: Option<S>,
    pub action: Option<S>,
    pub resource: Option<S>,
}

impl<S> Subject<S> {
    pub fn map<'s, T>(&'s self, convert: impl Fn(&'s S) -> T + Copy) -> Subject<T> {
        Subject {
            principal: self.principal.as_ref().map(convert),
            action: self.action.as_ref().map(convert),
            resource: self.resource.as_ref().map(convert),
        }
    }
}

impl Equivalent<Subject<Box<str>>> for Subject<&str> {
    fn equivalent(&self, key: &Subject<Box<str>>) -> bool {
        self.map(|text| Quick(text)) == key.map(|text| Quick(text))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Tally {
    pub count: u64,
    pub first: Time,
    pub last: Time,
    /// The earliest event, and of several in that second the one whose id sorts first.
    pub sample_event: Box<str>,
    /// Only kept once the section no longer groups by action.
    #[serde(default, skip_serializing_if = "Sample::is_empty")]
    pub sample_actions: Sample,
    pub sample_resources: Sample,
}

impl Tally {
    pub fn new(time: Time, event: &str) -> Self {
        let (sample_actions, sample_resources) = Default::default();
        Self { count: 1, first: time, last: time, sample_event: event.into(), sample_actions, sample_resources }
    }

    pub fn add(&mut self, count: u64, first: Time, last: Time, event: &str) {
        self.count += count;
        self.last = self.last.max(last);
        if (first, event) < (self.first, &self.sample_event) {
            (self.first, self.sample_event) = (first, event.into());
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.add(other.count, other.first, other.last, &other.sample_event);
        other.sample_actions.iter().for_each(|action| self.sample_actions.add(action));
        other.sample_resources.iter().for_each(|resource| self.sample_resources.add(resource));
    }
}

/// The few distinct names that sort first. Unlike the first few seen, they do not depend on order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sample(Vec<Box<str>>);

impl Sample {
    pub fn add(&mut self, name: &str) {
        let at = self.0.iter().rposition(|kept| **kept < *name).map_or(0, |before| before + 1);
        if at < SAMPLE_SIZE && self.0.get(at).is_none_or(|kept| **kept != *name) {
            self.0.truncate(SAMPLE_SIZE - 1);
            self.0.reserve_exact(1);
            self.0.insert(at, name.into());
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|name| &**name)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
