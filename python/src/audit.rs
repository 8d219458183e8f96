//! Sets an audit up, and runs it without the GIL.

use std::io::{self, Cursor};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError, mpsc};
use std::{iter, mem, thread};

use arrow_schema::ArrowError;
use iamtable_analysis::Suggest;
use iamtable_audit::{AuditError, Filter, Proposal};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::engine::Engine;
use crate::error::unusable;
use crate::events::Columns;
use crate::plan::TerraformPlan;
use crate::signals::{interruptible, watched};
use crate::source::{self, Estate, Policy};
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
    /// `None` if nothing is proposed.
    fn proposal(&self, estate: iamtable_engine::Estate) -> Option<Proposal> {
        let mut proposal = Proposal::new().with_estate(estate);
        for (target, scp) in &self.scps {
            proposal = proposal.with_scp(target.as_deref(), scp.get().policy.clone());
        }
        for (target, rcp) in &self.rcps {
            proposal = proposal.with_rcp(target.as_deref(), rcp.get().policy.clone());
        }
        for (bucket, policy) in &self.bucket_policies {
            proposal = proposal.with_bucket_policy(bucket, policy.get().policy.clone());
        }
        proposal = self.plans.iter().map(|it| it.get().plan.clone()).fold(proposal, Proposal::with_plan);
        let drafts = self.scps.len() + self.rcps.len() + self.bucket_policies.len();
        (self.proposed.len() + self.plans.len() + drafts > 0).then_some(proposal)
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

impl Settings {
    fn filter(&self) -> Result<Filter, AuditError> {
        let mut filter = self.since.as_deref().into_iter().try_fold(Filter::new(), Filter::with_since)?;
        filter = self.until.as_deref().into_iter().try_fold(filter, Filter::with_until)?;
        filter = self.principals.iter().map(String::as_str).fold(filter, Filter::with_principal);
        Ok(self.actions.iter().map(String::as_str).fold(filter, Filter::with_action))
    }
}

#[pyclass(frozen, module = "iamtable._native")]
pub struct Audit {
    audit: iamtable_audit::Audit,
    /// About the proposed estates and plans.
    #[pyo3(get)]
    warnings: Vec<String>,
}

#[pymethods]
impl Audit {
    #[new]
    fn new(py: Python<'_>, engine: &Engine, changes: Changes, settings: Settings) -> PyResult<Self> {
        py.detach(|| {
            let mut audit = iamtable_audit::Audit::new(&engine.engine)
                .with_filter(settings.filter().map_err(unusable)?)
                .with_limits(*engine.compiler.limits());
            if let Some((id, members)) = &settings.organization {
                let members: Vec<_> = members.iter().map(String::as_str).collect();
                audit = audit.with_organization(id, &members).map_err(unusable)?;
            }
            for (key, value) in &settings.assumptions {
                audit = audit.with_assumption(key, value.as_deref()).map_err(unusable)?;
            }
            let proposed = source::merged(&changes.proposed);
            let mut warnings = source::warnings(&proposed);
            warnings.extend(changes.plans.iter().flat_map(|it| iamtable_compiler::plan::warnings(&it.get().plan)));
            if let Some(proposal) = changes.proposal(proposed) {
                audit = audit.with_proposal(proposal).map_err(unusable)?;
            }
            if settings.unused {
                audit = audit.with_unused_grants();
            }
            audit = settings.threads.into_iter().fold(audit, iamtable_audit::Audit::with_threads);
            audit = settings.max_groups.into_iter().fold(audit, iamtable_audit::Audit::with_max_groups);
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
