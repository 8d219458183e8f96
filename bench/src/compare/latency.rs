//! The time of single decisions, each between two readings of the clock.
//!
//! The figures include the clock's own cost, which the report gives beside them. The readings also keep the processor
//! from overlapping decisions, so they are not comparable with the time of a decision in a pass.

use std::hint::black_box;
use std::time::Instant;

use iamtable::{Engine, Request};

/// A short file is gone through several times, so that a hundred readings lie beyond the 99.9th percentile.
const FEWEST_READINGS: usize = 100_000;

/// In nanoseconds.
pub struct Latency {
    pub p50: u64,
    pub p99: u64,
    pub p999: u64,
    /// The median reading with nothing to time. The percentiles include it.
    pub clock: u64,
}

impl Latency {
    /// `requests` must not be empty.
    pub fn measure(engine: &Engine, requests: &[Request]) -> Self {
        let decisions = sorted_readings(requests, |request| engine.decide(request));
        Self {
            p50: per_mille(&decisions, 500),
            p99: per_mille(&decisions, 990),
            p999: per_mille(&decisions, 999),
            clock: per_mille(&sorted_readings(requests, |_| ()), 500),
        }
    }
}

fn sorted_readings<'a, Item, T>(items: &'a [Item], handle: impl Fn(&'a Item) -> T) -> Vec<u64> {
    let read = |item| {
        let start = Instant::now();
        black_box(&handle(black_box(item)));
        start.elapsed().as_nanos() as u64
    };
    let mut readings: Vec<_> = items.iter().cycle().take(items.len().max(FEWEST_READINGS)).map(read).collect();
    readings.sort_unstable();
    readings
}

/// By nearest rank.
fn per_mille(sorted: &[u64], rank: usize) -> u64 {
    sorted[(sorted.len() * rank).div_ceil(1000) - 1]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_take_the_nearest_rank() {
        let readings: Vec<_> = (1..=2000).collect();
        assert_eq!([500, 990, 999].map(|rank| per_mille(&readings, rank)), [1000, 1980, 1998]);
        assert_eq!(per_mille(&[7], 999), 7);
    }
}
