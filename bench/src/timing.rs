//! Medians of interleaved rounds, so that a busy spell on the machine falls on every contender alike.
//!
//! Each contender gets one pass to warm up. A turn is one pass over the input, repeated until it has taken 20 ms.

use std::hint::black_box;
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, Result};

/// A pass shorter than this is repeated, to stay well above the clock's resolution.
const SHORTEST_TURN: Duration = Duration::from_millis(20);

/// Something to time.
pub struct Contender<'a> {
    items: usize,
    timed_pass: Box<dyn Fn() -> Result<Duration> + 'a>,
}

impl<'a> Contender<'a> {
    /// Each call of `pass` handles `items` items. The clock stops before its result is dropped.
    pub fn fallible<T>(items: usize, pass: impl Fn() -> Result<T> + 'a) -> Self {
        let timed_pass = Box::new(move || {
            let start = Instant::now();
            let _result = black_box(pass()?);
            Ok(start.elapsed())
        });
        Self { items, timed_pass }
    }

    pub fn new(items: usize, pass: impl Fn() + 'a) -> Self {
        Self::fallible(items, move || {
            pass();
            Ok(())
        })
    }

    /// Calls `handle` on each item in turn, and keeps the optimiser from dropping any part of its result.
    pub fn each<Item, T>(items: &'a [Item], handle: impl Fn(&'a Item) -> T + 'a) -> Self {
        Self::new(items.len(), move || {
            for item in black_box(items) {
                black_box(&handle(item));
            }
        })
    }

    fn nanoseconds_per_item(&self) -> Result<f64> {
        let (mut elapsed, mut items) = (Duration::ZERO, 0);
        while elapsed < SHORTEST_TURN {
            elapsed += (self.timed_pass)()?;
            items += self.items;
        }
        Ok(elapsed.as_nanos() as f64 / items as f64)
    }
}

/// Nanoseconds an item, over the rounds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Timing {
    pub median: f64,
    pub fastest: f64,
    pub slowest: f64,
}

impl Timing {
    /// `samples` must not be empty.
    pub fn of(mut samples: Vec<f64>) -> Self {
        samples.sort_by(f64::total_cmp);
        let last = samples.len() - 1;
        let median = f64::midpoint(samples[last / 2], samples[last.div_ceil(2)]);
        Self { median, fastest: samples[0], slowest: samples[last] }
    }
}

/// Warms each contender up with one pass, then gives each a turn in every round. Timings come in the same order.
pub fn interleave(contenders: &[Contender], rounds: u16) -> Result<Vec<Timing>> {
    for contender in contenders {
        (contender.timed_pass)()?;
    }
    let mut samples = vec![Vec::new(); contenders.len()];
    for _ in 0..rounds.max(1) {
        for (contender, samples) in contenders.iter().zip(&mut samples) {
            samples.push(contender.nanoseconds_per_item()?);
        }
    }
    Ok(samples.into_iter().map(Timing::of).collect())
}

/// Median nanoseconds an item for each contender.
pub fn medians<const N: usize>(contenders: [Contender; N], rounds: u16) -> Result<[f64; N]> {
    let timings = interleave(&contenders, rounds)?;
    Ok(std::array::from_fn(|index| timings[index].median))
}

/// One, two, and further powers of two as far as the machine has cores.
pub fn thread_counts() -> impl Iterator<Item = usize> {
    (0..=cores().max(2).ilog2()).map(|power| 1 << power)
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

pub fn thread_pool(threads: usize) -> Result<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::Failed(format!("cannot start {threads} threads: {error}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_ignores_an_outlier() {
        assert_eq!(Timing::of(vec![900.0, 2.0, 1.0]), Timing { median: 2.0, fastest: 1.0, slowest: 900.0 });
        assert_eq!(Timing::of(vec![4.0, 900.0, 2.0, 1.0]).median, 3.0);
        assert_eq!(Timing::of(vec![7.0]).median, 7.0);
    }
}
