//! Shares work out among the cores. A pool that outlived the call would hang in a process that forks, as Python's do.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{panic, thread};

/// Gives the results in the order of the items. Each thread has a state of its own.
pub fn share_out<T: Sync, S: Default, R: Send>(items: &[T], work: impl Fn(&T, &mut S) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let take_turns = || {
        let (mut state, mut results) = (S::default(), Vec::new());
        loop {
            let position = next.fetch_add(1, Relaxed);
            let Some(item) = items.get(position) else { return results };
            results.push((position, work(item, &mut state)));
        }
    };
    let threads = thread::available_parallelism().map_or(1, NonZeroUsize::get).min(items.len());
    let mut results = thread::scope(|scope| {
        // If a thread cannot be started, the others do its share.
        let others: Vec<_> =
            (1..threads).flat_map(|_| thread::Builder::new().spawn_scoped(scope, take_turns)).collect();
        let mut results = take_turns();
        for other in others {
            results.extend(other.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        }
        results
    });
    results.sort_unstable_by_key(|(position, _)| *position);
    results.into_iter().map(|(_, result)| result).collect()
}
