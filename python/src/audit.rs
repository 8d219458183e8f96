//! Sets an audit up, and runs it without the GIL.

use std::io::{self, Cursor};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError, mpsc};
use std::{iter, mem, thread};

use arrow_schema::ArrowError;
use iamtable_analysis::Suggest;
use iamtable_audit::AuditError;
use iamtable_audit::internal::{self, Draft, Setup};
use iamtable_compiler::PolicyKind;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::engine::Engine;
use crate::error::unusable;
use crate::events::Columns;
use crate::plan::TerraformPlan;
use crate::signals::{interruptible, watched};
use crate::source::{Estate, Policy};
use crate::table::{Stream, Table};

/// Logs that one run uses up.
#[pyclass(frozen, module = "iamtable._native")]
pub struct Logs {
    logs: Mutex<iamtable_audit::Logs>,
    #[pyo3(get)]
    warnings: Vec<String>,
}

#[pymethods]
impl Logs {
    #[staticmethod]
    fn find(py: Python<'_>, paths: Vec<PathBuf>) -> PyResult<Self> {
        py.detach(|| iamtable_audit::Logs::find(paths)).map(Self::new).map_err(unusable)
    }

    /// A file without bytes is found by its name.
    #[staticmethod]
    fn of_bytes(py: Python<'_>, files: Vec<(String, Option<PyBackedBytes>)>) -> PyResult<Self> {
        let paths: Vec<_> = files.iter().filter(|(_, bytes)| bytes.is_none()).map(|(name, _)| name.into()).collect();
        let found = if paths.is_empty() { iamtable_audit::Logs::new() } else { Self::find(py, paths)?.take() };
        let held = files.into_iter().filter_map(|(name, bytes)| Some((name, Cursor::new(bytes?))));
        Ok(Self::new(held.fold(found, |logs, (name, bytes)| logs.with_reader(&name, bytes))))
    }
}

impl Logs {
    fn new(logs: iamtable_audit::Logs) -> Self {
        Self { warnings: logs.warnings().map(String::from).collect(), logs: Mutex::new(logs) }
    }

    fn take(&self) -> iamtable_audit::Logs {
        mem::take(&mut self.logs.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

#[derive(FromPyObject)]
struct Changes {
    proposed: Vec<Py<Estate>>,
    scps: Vec<(Option<String>, Py<Policy>)>,
    rcps: Vec<(Option<String>, Py<Policy>)>,
    bucket_policies: Vec<(String, Py<Policy>)>,
    plans: Vec<Py<TerraformPlan>>,
}

impl Changes {
    fn compiled(&self) -> internal::Changes {
        let draft = |kind, target: Option<&String>, policy: &Py<Policy>| {
            let Policy { policy, text } = policy.get();
            Draft { kind, target: target.cloned(), policy: policy.clone(), text: text.clone() }
        };
        let scps = self.scps.iter().map(|(target, policy)| draft(PolicyKind::Scp, target.as_ref(), policy));
        let rcps = self.rcps.iter().map(|(target, policy)| draft(PolicyKind::Rcp, target.as_ref(), policy));
        let buckets =
            self.bucket_policies.iter().map(|(bucket, policy)| draft(PolicyKind::Bucket, Some(bucket), policy));
        internal::Changes {
            estates: self.proposed.iter().map(|it| it.get().estate.clone()).collect(),
            plans: self.plans.iter().map(|it| it.get().plan.clone()).collect(),
            drafts: scps.chain(rcps).chain(buckets).collect(),
        }
    }
}

#[derive(FromPyObject)]
struct Settings {
    unused: bool,
    since: Option<String>,
    until: Option<String>,
    principals: Vec<String>,
    actions: Vec<String>,
    max_groups: Option<usize>,
    threads: Option<NonZeroUsize>,
    organization: Option<(String, Vec<String>)>,
    assumptions: Vec<(String, Option<String>)>,
}

#[pyclass(frozen, module = "iamtable._native")]
pub struct Audit {
    audit: iamtable_audit::Audit,
    /// About the proposal.
    #[pyo3(get)]
    warnings: Vec<String>,
}

#[pymethods]
impl Audit {
    #[new]
    fn new(py: Python<'_>, engine: &Engine, changes: Changes, settings: Settings) -> PyResult<Self> {
        py.detach(|| {
            let Settings { unused, since, until, principals, actions, max_groups, threads, organization, assumptions } =
                settings;
            let (changes, mut warnings) = (changes.compiled(), Vec::new());
            let setup = Setup {
                since,
                until,
                principals,
                actions,
                organization,
                assumptions,
                changes,
                unused,
                threads,
                max_groups,
            };
            let audit = setup.audit(&engine.engine, &engine.compiler, &mut |it| warnings.push(it)).map_err(unusable)?;
            Ok(Self { audit, warnings })
        })
    }

    /// The report, as JSON.
    fn run(&self, py: Python<'_>, logs: &Logs) -> PyResult<String> {
        interruptible(py, &self.audit, |audit| audit.run(logs.take()))
    }

    /// The report, and the events in the named columns or else in all.
    fn run_with_events(&self, py: Python<'_>, logs: &Logs, columns: Option<Vec<String>>) -> PyResult<(String, Table)> {
        let columns = Columns::new(columns)?;
        let mut table = Table::new(columns.schema());
        let keep = |batch| {
            table.push(batch);
            Ok(())
        };
        Ok((interruptible(py, &self.audit, |audit| columns.collect(audit, logs.take(), keep))?, table))
    }

    /// A policy for the principal's calls, as JSON and as text.
    fn suggest(&self, py: Python<'_>, logs: &Logs, principal: &str) -> PyResult<(String, String)> {
        watched(py, &self.audit, |audit| {
            let suggestion = Suggest::new(audit, principal).run(logs.take()).map_err(unusable)?;
            Ok((serde_json::to_string(&suggestion).map_err(unusable)?, suggestion.to_string()))
        })
    }

    /// The events alone, a batch ahead of their reader. The audit ends when the stream is dropped.
    fn stream(&self, logs: &Logs, columns: Option<Vec<String>>) -> PyResult<Stream> {
        let (audit, logs, columns) = (self.audit.clone(), logs.take(), Columns::new(columns)?);
        let (schema, (sender, receiver)) = (columns.schema(), mpsc::sync_channel(0));
        let send = move |batch| sender.send(batch).map_err(|_| io::ErrorKind::BrokenPipe.into());
        let worker = thread::Builder::new().spawn(move || columns.collect(&audit, logs, send));
        let worker = worker.map_err(|error| unusable(AuditError::Thread(error)))?;
        // A stream that was cut short must not pass for a whole one.
        let failure = iter::once_with(|| match worker.join() {
            Ok(result) => result.err().map(|error| error.to_string()),
            Err(_) => Some("the audit's thread failed".into()),
        });
        let failure = failure.flatten().map(|cause| Err(ArrowError::ExternalError(cause.into())));
        Ok(Stream::new(schema, Box::new(receiver.into_iter().map(Ok).chain(failure))))
    }
}
