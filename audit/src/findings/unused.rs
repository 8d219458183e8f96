//! The grants that no call relied on. Of two reports, only what both list stays listed.

use serde::{Deserialize, Serialize};

/// In the order of [`UnusedHolder::key`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<UnusedHolder>")]
pub struct Unused(Vec<UnusedHolder>);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct UnusedHolder {
    pub holder: Box<str>,
    /// `principal` or `resource`.
    pub kind: Box<str>,
    /// Those that it made, or that were made on it.
    pub calls: u64,
    /// How many it has in all.
    pub grants: u64,
    /// In the order of their numbers.
    pub unused: Vec<UnusedGrant>,
}

/// An Allow statement, or a grant of a bucket's ACL.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct UnusedGrant {
    /// Its place among the holder's grants. Names may repeat.
    pub number: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub policy: Option<Box<str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub statement: Option<Box<str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub acl_grant: Option<Box<str>>,
}

impl UnusedHolder {
    fn key(&self) -> (&str, &str) {
        (&self.holder, &self.kind)
    }
}

impl From<Vec<UnusedHolder>> for Unused {
    fn from(holders: Vec<UnusedHolder>) -> Self {
        Self::new(holders)
    }
}

impl Unused {
    pub fn new(mut holders: Vec<UnusedHolder>) -> Self {
        holders.retain(|holder| !holder.unused.is_empty());
        holders.sort_by(|one, other| one.key().cmp(&other.key()));
        Self(holders)
    }

    pub fn holders(&self) -> &[UnusedHolder] {
        &self.0
    }

    pub fn count(&self) -> u64 {
        self.0.iter().map(|holder| holder.unused.len() as u64).sum()
    }

    pub fn merge(&mut self, other: &Self) {
        self.0.retain_mut(|holder| {
            let Ok(at) = other.0.binary_search_by(|same| same.key().cmp(&holder.key())) else { return false };
            let same = &other.0[at];
            holder.calls += same.calls;
            holder.unused.retain(|grant| {
                same.unused
                    .binary_search_by_key(&grant.number, |it| it.number)
                    .is_ok_and(|at| same.unused[at] == *grant)
            });
            !holder.unused.is_empty()
        });
    }
}
