//! Counts of calls over time, in bounded memory. The width of a step depends only on the first and the last call.

use std::collections::{BTreeMap, VecDeque};

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::values::{Count, Time};

const MAX_STEPS: i64 = 200;

/// In seconds. Each divides the next, and the last spans every time that a record can have.
const WIDTHS: [i64; 12] = {
    const WEEK: i64 = 7 * 86_400;
    [1, 10, 60, 600, 3600, 21_600, 86_400, WEEK, 4 * WEEK, 16 * WEEK, 64 * WEEK, 256 * WEEK]
};

type Counts = [u64; Count::ALL.len()];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Timeline {
    level: usize,
    /// The number of the first step, counted from 1970.
    first: i64,
    steps: VecDeque<Counts>,
}

impl Timeline {
    #[inline]
    pub fn add(&mut self, time: Time, count: Count) {
        self.at(time)[count as usize] += 1;
    }

    pub fn merge(&mut self, other: &Self) {
        while self.level < other.level {
            self.widen();
        }
        other.iter().for_each(|(time, counts)| self.add_all(time, counts));
    }

    fn add_all(&mut self, time: Time, counts: &Counts) {
        self.at(time).iter_mut().zip(counts).for_each(|(total, more)| *total += more);
    }

    fn iter(&self) -> impl Iterator<Item = (Time, &Counts)> {
        (self.first..).map(|step| Time(step * WIDTHS[self.level])).zip(&self.steps)
    }

    #[inline]
    fn at(&mut self, time: Time) -> &mut Counts {
        loop {
            let step = time.0.div_euclid(WIDTHS[self.level]);
            match usize::try_from(step - self.first) {
                Ok(index) if index < self.steps.len() => return &mut self.steps[index],
                _ => self.reach(step),
            }
        }
    }

    /// Makes room for a step, or else widens the steps.
    #[cold]
    fn reach(&mut self, step: i64) {
        if self.steps.is_empty() {
            self.first = step;
        }
        let (first, end) = (self.first.min(step), (self.first + self.steps.len() as i64).max(step + 1));
        if end - first > MAX_STEPS && self.level + 1 < WIDTHS.len() {
            return self.widen();
        }
        (first..self.first).for_each(|_| self.steps.push_front([0; _]));
        self.steps.resize((end - first) as usize, [0; _]);
        self.first = first;
    }

    fn widen(&mut self) {
        let finer = std::mem::replace(self, Self { level: self.level + 1, ..Self::default() });
        self.merge(&finer);
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Listing {
    step_seconds: i64,
    steps: Vec<Step>,
}

/// Counts of zero are left out, and so are steps that have no other.
#[derive(Serialize, Deserialize)]
struct Step {
    start: Time,
    #[serde(flatten)]
    counts: BTreeMap<String, u64>,
}

impl Serialize for Timeline {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let steps = self.iter().map(|(start, counts)| {
            let counts = Count::ALL.iter().zip(counts).filter(|(_, total)| **total > 0);
            Step { start, counts: counts.map(|(count, total)| (count.to_string(), *total)).collect() }
        });
        let steps = steps.filter(|step| !step.counts.is_empty()).collect();
        Listing { step_seconds: WIDTHS[self.level], steps }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Timeline {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let listing = Listing::deserialize(deserializer)?;
        let level = WIDTHS.iter().position(|width| *width == listing.step_seconds);
        let mut timeline = Self { level: level.ok_or(D::Error::custom("unknown stepSeconds"))?, ..Self::default() };
        for Step { start, counts } in listing.steps {
            timeline.add_all(start, &std::array::from_fn(|at| counts.get(Count::ALL[at].as_str()).map_or(0, |it| *it)));
        }
        Ok(timeline)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn timeline_of<'a>(times: impl Iterator<Item = &'a i64>) -> Timeline {
        let mut timeline = Timeline::default();
        times.for_each(|time| timeline.add(Time(*time), Count::Agree));
        timeline
    }

    proptest! {
        #[test]
        fn order_and_partition_do_not_matter(
            times in (2..33u32).prop_flat_map(|bits| prop::collection::vec(0..1i64 << bits, 0..30)),
            cut in 0..30usize,
        ) {
            let (whole, (head, tail)) = (timeline_of(times.iter()), times.split_at(cut.min(times.len())));
            let saved = serde_json::to_string(&timeline_of(tail.iter().rev())).unwrap();
            let mut merged: Timeline = serde_json::from_str(&saved).unwrap();
            merged.merge(&timeline_of(head.iter()));
            prop_assert_eq!(&merged, &whole);
            prop_assert_eq!(whole.steps.iter().flatten().sum::<u64>(), times.len() as u64);
            prop_assert!(whole.steps.len() as i64 <= MAX_STEPS);
        }
    }
}
