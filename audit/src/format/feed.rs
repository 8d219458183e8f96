//! Shares the files out among threads.
//!
//! A thread holds a file only while it reads one batch, then puts it back and works on the batch. So many files are
//! decompressed side by side, and one large file passes from thread to thread, with one batch in memory for each.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use iamtable_compiler::Limits;

use super::stream::{Batch, Stream};
use crate::source::{Inputs, Members};

pub struct Feed {
    state: Mutex<State>,
    changed: Condvar,
    /// Whether to read one file at a time, so that tickets follow the order of the records.
    in_order: bool,
    limits: Limits,
    bytes_read: Arc<AtomicU64>,
}

struct State {
    /// `None` once they have run out.
    unopened: Option<Inputs>,
    idle: Vec<Stream>,
    being_read: usize,
    issued: u64,
    served: u64,
    stopped: bool,
}

/// A batch's place in line.
#[derive(Clone, Copy)]
pub struct Ticket(u64);

impl Feed {
    pub fn new(inputs: Inputs, limits: Limits, in_order: bool) -> Self {
        let unopened = Some(inputs);
        let state = State { unopened, idle: Vec::new(), being_read: 0, issued: 0, served: 0, stopped: false };
        Self { state: Mutex::new(state), changed: Condvar::new(), in_order, limits, bytes_read: Arc::default() }
    }

    /// Before decompression.
    pub fn bytes_read(&self) -> u64 {
        self.bytes_read.load(Ordering::Relaxed)
    }

    /// Fills `batch`, unless nothing is left.
    pub fn next(&self, batch: &mut Batch) -> Option<Ticket> {
        let (mut state, mut stream) = loop {
            let mut state = self.wait_until(|state| {
                !state.idle.is_empty() || state.being_read == 0 || !self.in_order && state.unopened.is_some()
            })?;
            if let Some(stream) = state.idle.pop() {
                break (state, stream);
            }
            match state.unopened.as_mut()?.next() {
                Some(input) => {
                    break (
                        state,
                        Stream::new(Members::new(input, &self.limits, self.bytes_read.clone()), self.limits),
                    );
                }
                None => state.unopened = None,
            }
        };
        let ticket = Ticket(state.issued);
        state.issued += 1;
        state.being_read += 1;
        drop(state);

        let unfinished = stream.read(batch).then_some(stream);
        self.change(|state| {
            state.being_read -= 1;
            state.idle.extend(unfinished);
        });
        Some(ticket)
    }

    /// Runs `work` once it has run for every earlier ticket, unless the feed is stopped.
    pub fn in_turn<T>(&self, ticket: Ticket, work: impl FnOnce() -> T) -> Option<T> {
        drop(self.wait_until(|state| state.served == ticket.0)?);
        let result = work();
        self.change(|state| state.served += 1);
        Some(result)
    }

    /// Ends the feed for every thread, so that none waits for one that has failed.
    pub fn stop(&self) {
        self.change(|state| state.stopped = true);
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        change(&mut self.lock());
        self.changed.notify_all();
    }

    fn wait_until(&self, ready: impl Fn(&State) -> bool) -> Option<MutexGuard<'_, State>> {
        let woken = self.changed.wait_while(self.lock(), |state| !state.stopped && !ready(state));
        Some(woken.unwrap_or_else(PoisonError::into_inner)).filter(|state| !state.stopped)
    }
}
