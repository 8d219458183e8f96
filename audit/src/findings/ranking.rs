//! Counts by name, listed from the largest down.

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<Rank>", into = "Vec<Rank>")]
pub struct Ranking(HashMap<Box<str>, u64>);

#[derive(Debug, Serialize, Deserialize)]
pub struct Rank {
    pub name: Box<str>,
    pub count: u64,
}

impl Ranking {
    pub fn add(&mut self, name: &str, count: u64) {
        match self.0.get_mut(name) {
            Some(total) => *total += count,
            None => drop(self.0.insert(name.into(), count)),
        }
    }

    pub fn merge(&mut self, other: &Self) {
        other.0.iter().for_each(|(name, count)| self.add(name, *count));
    }

    pub fn ranked(&self) -> Vec<Rank> {
        self.clone().into()
    }
}

impl From<Ranking> for Vec<Rank> {
    fn from(ranking: Ranking) -> Self {
        let mut ranks: Self = ranking.0.into_iter().map(|(name, count)| Rank { name, count }).collect();
        ranks.sort_unstable_by(|one, other| (other.count, &one.name).cmp(&(one.count, &other.name)));
        ranks
    }
}

impl From<Vec<Rank>> for Ranking {
    fn from(ranks: Vec<Rank>) -> Self {
        Self(ranks.into_iter().map(|rank| (rank.name, rank.count)).collect())
    }
}
