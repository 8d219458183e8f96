//! Lets Ctrl-C stop an audit that runs without the GIL.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

use iamtable_audit::{Audit, AuditError, Report};
use pyo3::prelude::*;

use crate::error::unusable;

const INTERVAL: Duration = Duration::from_millis(100);

/// Gives the report as JSON.
pub fn interruptible(
    py: Python<'_>,
    audit: &Audit,
    run: impl FnOnce(&Audit) -> Result<Report, AuditError> + Send,
) -> PyResult<String> {
    watched(py, audit, |audit| serde_json::to_string(&run(audit).map_err(unusable)?).map_err(unusable))
}

/// Python runs signal handlers only on its main thread, so the caller's thread just watches.
pub fn watched<T: Send>(py: Python<'_>, audit: &Audit, run: impl FnOnce(&Audit) -> PyResult<T> + Send) -> PyResult<T> {
    let stopped = Arc::new(AtomicBool::new(false));
    let seen = stopped.clone();
    let progress = move |_| if seen.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let audit = audit.clone().with_progress(progress);
    py.detach(|| {
        thread::scope(|scope| {
            let (running, ended) = mpsc::channel::<()>();
            let worker = thread::Builder::new().spawn_scoped(scope, move || {
                let _running = running;
                run(&audit)
            });
            let worker = worker.map_err(|error| unusable(AuditError::Thread(error)))?;
            while ended.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                // There is nothing to attach to once the interpreter is shutting down.
                Python::try_attach(|py| py.check_signals())
                    .transpose()
                    .inspect_err(|_| stopped.store(true, Relaxed))?;
            }
            worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
        })
    })
}
