//! Runs an audit on several threads.

use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError};
use std::{io, panic, thread};

use bumpalo::Bump;

use crate::audit::Audit;
use crate::error::AuditError;
use crate::findings::{Grants, Report};
use crate::format::{Batch, Feed};
use crate::render::{Event, JsonLines, Sink};
use crate::source::Logs;
use crate::worker::Worker;

/// More threads than this only take memory.
const MAX_THREADS: usize = 256;

impl Audit {
    /// Audits the logs.
    ///
    /// # Errors
    ///
    /// If a thread cannot be started, or the progress callback stops it.
    pub fn run(&self, logs: Logs) -> Result<Report, AuditError> {
        self.share_out::<JsonLines<io::Sink>>(logs, None)
    }

    /// Also gives `sink` an [`Event`] for each record, in the order of the logs and of the records in them.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run), or if the sink fails.
    pub fn run_with<S: Sink>(&self, logs: Logs, sink: &mut S) -> Result<Report, AuditError> {
        let report = self.share_out(logs, Some(&Mutex::new(&mut *sink)))?;
        sink.finish().map_err(AuditError::Events)?;
        Ok(report)
    }

    fn share_out<S: Sink>(&self, logs: Logs, sink: Option<&Mutex<&mut S>>) -> Result<Report, AuditError> {
        let feed = Feed::new(logs.into_inputs(self.filter.period), self.limits, sink.is_some());
        let threads = self.threads.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let grants = self.finds_unused.then(|| Grants::of(&self.current));
        let work = || self.work(&feed, grants.as_ref(), sink);
        let worker = thread::scope(|scope| {
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, work);
            let others: io::Result<Vec<_>> = (1..threads.min(MAX_THREADS)).map(spawn).collect();
            let others = others.inspect_err(|_| feed.stop()).map_err(AuditError::Thread)?;
            let mut worker = work()?;
            for other in others {
                worker.merge(other.join().unwrap_or_else(|cause| panic::resume_unwind(cause))?);
            }
            Ok(worker)
        })?;
        Ok(worker.finish())
    }

    fn work<'a, S: Sink>(
        &'a self,
        feed: &Feed,
        grants: Option<&'a Grants<'a>>,
        sink: Option<&Mutex<&mut S>>,
    ) -> Result<Worker<'a>, AuditError> {
        let mut guard = StopUnlessDone(Some(feed));
        let (mut worker, mut batch, mut arena) = (Worker::new(self, grants), Batch::default(), Bump::new());
        while let Some(ticket) = feed.next(&mut batch) {
            if let Some(sink) = sink {
                let mut chunk = S::Chunk::default();
                worker.audit_batch(&batch, &mut arena, &mut |event: &Event<'_>| S::add(&mut chunk, event));
                let take = || sink.lock().unwrap_or_else(PoisonError::into_inner).take(chunk);
                feed.in_turn(ticket, take).unwrap_or(Ok(())).map_err(AuditError::Events)?;
            } else {
                worker.audit_batch(&batch, &mut arena, &mut |_| {});
            }
            if self.progress.as_ref().is_some_and(|progress| progress(feed.bytes_read()).is_break()) {
                return Err(AuditError::Stopped);
            }
        }
        guard.0 = None;
        Ok(worker)
    }
}

/// After an error, or a panic in the caller's code, the other threads must not wait for their turn for ever.
struct StopUnlessDone<'a>(Option<&'a Feed>);

impl Drop for StopUnlessDone<'_> {
    fn drop(&mut self) {
        self.0.into_iter().for_each(Feed::stop);
    }
}
