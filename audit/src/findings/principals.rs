//! Who made some calls, in bounded memory.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::group::Sample;

const MOST: usize = 5000;

/// The principals that sort first, each with its exact count. How busy one is has no bearing on which are kept.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<Principal>", into = "Vec<Principal>")]
pub struct Principals(BTreeMap<Box<str>, (u64, Sample)>);

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Principal {
    pub principal: Box<str>,
    pub count: u64,
    pub sample_actions: Sample,
}

impl Principals {
    pub fn add<'a>(&mut self, name: &str, count: u64, actions: impl IntoIterator<Item = &'a str>) {
        let (total, sample) = match self.0.get_mut(name) {
            Some(kept) => kept,
            None => self.0.entry(name.into()).or_default(),
        };
        *total += count;
        actions.into_iter().for_each(|action| sample.add(action));
        if self.0.len() > MOST {
            self.0.pop_last();
        }
    }

    pub fn merge(&mut self, other: &Self) {
        other.0.iter().for_each(|(name, (count, actions))| self.add(name, *count, actions.iter()));
    }

    /// The busiest first.
    pub fn ranked(&self) -> Vec<Principal> {
        self.clone().into()
    }
}

impl From<Principals> for Vec<Principal> {
    fn from(principals: Principals) -> Self {
        let listed = |(principal, (count, sample_actions))| Principal { principal, count, sample_actions };
        let mut ranked: Self = principals.0.into_iter().map(listed).collect();
        ranked.sort_by_key(|it| Reverse(it.count));
        ranked
    }
}

impl From<Vec<Principal>> for Principals {
    fn from(listed: Vec<Principal>) -> Self {
        Self(listed.into_iter().map(|it| (it.principal, (it.count, it.sample_actions))).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn beyond_the_limit_the_same_principals_are_kept_in_any_order() {
        let of = |numbers: &mut dyn Iterator<Item = usize>| {
            let mut principals = Principals::default();
            numbers.for_each(|number| principals.add(&(number % (MOST + 50)).to_string(), 1, ["s3:GetObject"]));
            principals
        };
        let all = 2 * (MOST + 50);
        let (whole, mut merged) = (of(&mut (0..all)), of(&mut (7000..all).rev()));
        merged.merge(&of(&mut (0..7000)));
        assert!(merged == whole && whole.0.len() == MOST && whole.0.values().all(|(count, _)| *count == 2));
    }
}
