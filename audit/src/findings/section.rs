//! The groups of one kind of finding, in bounded memory.
//!
//! A section that outgrows its limit stops grouping by resource, then by action, then by principal. Counts stay exact,
//! and the level that it ends at depends only on the set of calls, so sections merge in any order.

use std::cmp::Reverse;

use hashbrown::HashMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::group::{Cause, Subject, Tally};
use crate::values::Time;

pub const DEFAULT_LIMIT: usize = 5000;

/// The finest part that a section groups by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Detail {
    Cause,
    Principal,
    Action,
    Resource,
}

impl Detail {
    fn keep<S>(self, subject: Subject<S>) -> Subject<S> {
        Subject {
            principal: subject.principal.filter(|_| self >= Self::Principal),
            action: subject.action.filter(|_| self >= Self::Action),
            resource: subject.resource.filter(|_| self >= Self::Resource),
        }
    }

    fn coarser(self) -> Self {
        match self {
            Self::Resource => Self::Action,
            Self::Action => Self::Principal,
            Self::Principal | Self::Cause => Self::Cause,
        }
    }
}

/// One call, as a section takes it.
#[derive(Clone, Copy, Debug)]
pub struct Finding<'a> {
    pub cause: Cause<&'a str>,
    pub subject: Subject<&'a str>,
    /// The resource itself, where the subject has only its bucket.
    pub resource: Option<&'a str>,
    pub time: Time,
    pub event: &'a str,
}

pub type Subjects = HashMap<Subject<Box<str>>, Tally>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Section {
    pub detail: Detail,
    limit: usize,
    /// The limit once it groups by principal alone.
    principal_limit: usize,
    len: usize,
    causes: HashMap<Cause<Box<str>>, Subjects>,
}

impl Section {
    pub fn new(limit: usize) -> Self {
        Self { detail: Detail::Resource, limit, principal_limit: limit, len: 0, causes: HashMap::new() }
    }

    /// For a finding that is of little use without its principals.
    pub fn keeping_principals(limit: usize) -> Self {
        Self { principal_limit: limit.saturating_mul(20), ..Self::new(limit) }
    }

    pub fn add(&mut self, finding: &Finding<'_>) {
        let Finding { cause, subject, resource, time, event } = *finding;
        let subjects = match self.causes.get_mut(&cause) {
            Some(subjects) => subjects,
            None => self.causes.entry(cause.map(|text| (*text).into())).or_default(),
        };
        let kept = self.detail.keep(subject);
        let tally = match subjects.get_mut(&kept) {
            Some(tally) => {
                tally.add(1, time, time, event);
                tally
            }
            None => {
                self.len += 1;
                subjects.entry(kept.map(|text| (*text).into())).or_insert(Tally::new(time, event))
            }
        };
        resource.into_iter().for_each(|resource| tally.sample_resources.add(resource));
        subject
            .action
            .filter(|_| kept.action.is_none())
            .into_iter()
            .for_each(|action| tally.sample_actions.add(action));
        self.fit();
    }

    pub fn merge(&mut self, other: Self) {
        self.limit = self.limit.min(other.limit);
        self.principal_limit = self.principal_limit.min(other.principal_limit);
        self.reduce_to(other.detail);
        other.causes.into_iter().for_each(|(cause, subjects)| self.absorb(cause, subjects));
        self.fit();
    }

    fn fit(&mut self) {
        while self.len > self.limit && self.detail > Detail::Principal
            || self.len > self.principal_limit && self.detail == Detail::Principal
        {
            self.reduce_to(self.detail.coarser());
        }
    }

    pub fn reduce_to(&mut self, detail: Detail) {
        if detail < self.detail {
            (self.detail, self.len) = (detail, 0);
            std::mem::take(&mut self.causes).into_iter().for_each(|(cause, subjects)| self.absorb(cause, subjects));
        }
    }

    fn absorb(&mut self, cause: Cause<Box<str>>, groups: impl IntoIterator<Item = (Subject<Box<str>>, Tally)>) {
        let subjects = self.causes.entry(cause).or_default();
        for (subject, mut tally) in groups {
            if let Some(action) = subject.action.as_ref().filter(|_| self.detail < Detail::Action) {
                tally.sample_actions.add(action);
            }
            subjects.entry(self.detail.keep(subject)).and_modify(|kept| kept.merge(&tally)).or_insert_with(|| {
                self.len += 1;
                tally
            });
        }
    }

    /// Every group, the largest first.
    pub fn groups(&self) -> Vec<Group<&str, &Tally>> {
        let mut groups = Vec::with_capacity(self.len);
        for (cause, subjects) in &self.causes {
            let cause = cause.map(|text| &**text);
            groups.extend(subjects.iter().map(|(subject, tally)| Group {
                subject: subject.map(|text| &**text),
                cause,
                tally,
            }));
        }
        groups.sort_unstable_by_key(|group| (Reverse(group.tally.count), group.subject, group.cause));
        groups
    }
}

#[derive(Serialize, Deserialize)]
pub struct Group<S, T> {
    #[serde(flatten)]
    pub subject: Subject<S>,
    #[serde(flatten)]
    pub cause: Cause<S>,
    #[serde(flatten)]
    pub tally: T,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Listing<S, T> {
    detail: Detail,
    max_groups: usize,
    max_principal_groups: usize,
    groups: Vec<Group<S, T>>,
}

impl Serialize for Section {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Listing {
            detail: self.detail,
            max_groups: self.limit,
            max_principal_groups: self.principal_limit,
            groups: self.groups(),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Section {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let listing = Listing::<Box<str>, Tally>::deserialize(deserializer)?;
        let mut section = Self {
            detail: listing.detail,
            principal_limit: listing.max_principal_groups,
            ..Self::new(listing.max_groups)
        };
        listing.groups.into_iter().for_each(|group| section.absorb(group.cause, [(group.subject, group.tally)]));
        Ok(section)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    type Row = ([String; 5], i64);

    fn section_of<'a>(rows: impl Iterator<Item = &'a Row>, limit: usize) -> Section {
        let mut section = Section::new(limit);
        for ([decision, principal, action, resource, event], time) in rows {
            let subject = Subject { principal: Some(&**principal), action: Some(action), resource: Some(resource) };
            let cause = Cause { decision: &**decision, ..Cause::default() };
            section.add(&Finding { cause, subject, resource: subject.resource, time: Time(*time), event });
        }
        section
    }

    proptest! {
        #[test]
        fn order_and_partition_do_not_matter_and_no_call_is_lost(
            rows in prop::collection::vec((["[ab]", "[a-c]", "[a-e]", "[a-f]", "[a-z]"], 0..5i64), 0..80),
            limit in 0..60usize,
            cut in 0..80usize,
        ) {
            let whole = section_of(rows.iter(), limit);
            let (head, tail) = rows.split_at(cut.min(rows.len()));
            let saved = serde_json::to_string(&section_of(tail.iter().rev(), limit)).unwrap();
            let mut merged: Section = serde_json::from_str(&saved).unwrap();
            merged.merge(section_of(head.iter(), limit));
            prop_assert_eq!(&merged, &whole);
            prop_assert_eq!(whole.groups().iter().map(|group| group.tally.count).sum::<u64>(), rows.len() as u64);
            prop_assert!(whole.len <= limit || whole.detail == Detail::Cause);
        }
    }
}
