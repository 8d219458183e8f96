//! Requests in, decisions out.

use std::num::NonZeroUsize;

use iamtable_compiler::output::{DecisionJson, ExplanationJson};
use iamtable_compiler::{Compiler, RequestBuf};
use iamtable_engine::Decision;
use pyo3::prelude::*;
use pyo3::types::PyString;
use rayon::prelude::*;

use crate::decisions::Decisions;
use crate::error::unusable;
use crate::limits::{Settings, compiler};
use crate::source::{self, Estate};
use crate::table::Table;
use crate::{json, place};

/// The requests that one thread takes at a time, and so the rows of a record batch.
pub const SHARE: usize = 4096;
/// How many requests, or bytes of them, are taken from Python before the GIL is released to decide them.
const ROUND: usize = 16 * SHARE;
const ROUND_BYTES: usize = 64 << 20;

#[pyclass(frozen, module = "iamtable._native")]
pub struct Engine {
    pub engine: iamtable_engine::Engine,
    pub compiler: Compiler,
    #[pyo3(get)]
    warnings: Vec<String>,
}

/// A request as JSON.
pub struct Given {
    pub text: String,
    pub is_dict: bool,
}

impl Given {
    /// The inner error is the message for a request that cannot be used.
    fn new(request: &Bound<'_, PyAny>, name: impl Fn() -> String) -> PyResult<Result<Self, String>> {
        let given = match request.cast::<PyString>() {
            Ok(line) => json::unicode(line).map(|line| Self { text: line.trim_end().into(), is_dict: false }),
            Err(_) => json::text_of(request).map(|text| Self { text, is_dict: true }),
        };
        given.map(Ok).or_else(|fault| fault.message(&name()).map(Err))
    }
}

#[pymethods]
impl Engine {
    #[new]
    fn new(py: Python<'_>, estates: Vec<Py<Estate>>, limits: Settings) -> PyResult<Self> {
        let compiler = compiler(&limits)?;
        py.detach(|| {
            let estate = source::merged(&estates);
            let warnings = source::warnings(&estate);
            Ok(Self { engine: iamtable_engine::Engine::new(estate).map_err(unusable)?, compiler, warnings })
        })
    }

    fn decide(&self, request: &Bound<'_, PyAny>) -> PyResult<String> {
        self.read_one(request)?.with(|request| {
            let decision = self.engine.decide(request);
            check(&decision, name_of_one).map_err(unusable)?;
            serde_json::to_string(&DecisionJson(&decision)).map_err(unusable)
        })
    }

    fn explain(&self, request: &Bound<'_, PyAny>) -> PyResult<String> {
        self.read_one(request)?.with(|request| {
            let explanation = self.engine.explain(request);
            check(explanation.decision(), name_of_one).map_err(unusable)?;
            serde_json::to_string(&ExplanationJson(&explanation)).map_err(unusable)
        })
    }

    fn decide_many(&self, requests: &Bound<'_, PyAny>, threads: Option<NonZeroUsize>) -> PyResult<Table> {
        let (py, mut requests) = (requests.py(), requests.try_iter()?.fuse());
        let (mut table, mut pool) = (Table::new(Decisions::default().finish()?.schema()), None);
        loop {
            let (first, mut round, mut bytes) = (table.rows(), Vec::new(), 0);
            while round.len() < ROUND
                && bytes < ROUND_BYTES
                && let Some(request) = requests.next()
            {
                let given = Given::new(&request?, || name_in_batch(first + round.len()))?;
                bytes += given.as_ref().map_or(0, |given| given.text.len());
                round.push(given);
            }
            if round.is_empty() {
                return Ok(table);
            }
            if pool.is_none() && round.len() > SHARE {
                pool = Some(thread_pool(threads, ROUND / SHARE)?);
            }
            let decide = |(at, share): (usize, &[_])| self.decide_share(first + at * SHARE, share).finish();
            let batches: PyResult<Vec<_>> = py.detach(|| match &pool {
                Some(pool) => pool.install(|| round.par_chunks(SHARE).enumerate().map(decide).collect()),
                None => round.chunks(SHARE).enumerate().map(decide).collect(),
            });
            batches?.into_iter().for_each(|batch| table.push(batch));
            py.check_signals()?;
        }
    }
}

impl Engine {
    fn read_one(&self, request: &Bound<'_, PyAny>) -> PyResult<RequestBuf> {
        Given::new(request, name_of_one)?.and_then(|given| self.read(&given, name_of_one)).map_err(unusable)
    }

    fn read(&self, given: &Given, name: impl Fn() -> String) -> Result<RequestBuf, String> {
        self.compiler.request(&given.text, &self.engine).map_err(|error| match error.line().zip(error.column()) {
            Some((line, column)) if !given.is_dict => format!("{}:{line}:{column}: {}", name(), error.message()),
            _ => place::in_dict(&error, &name(), "request", &given.text, self.compiler.limits()),
        })
    }

    fn decide_share(&self, first: usize, share: &[Result<Given, String>]) -> Decisions {
        let mut rows = Decisions::with_capacity(share.len());
        for (index, given) in (first..).zip(share) {
            self.decide_given(given.as_ref(), || name_in_batch(index), &mut rows);
        }
        rows
    }

    /// Adds one row.
    pub fn decide_given(&self, given: Result<&Given, &String>, name: impl Fn() -> String, rows: &mut Decisions) {
        let decided = given.map_err(String::clone).and_then(|given| {
            self.read(given, &name)?.with(|request| {
                let decision = self.engine.decide(request);
                check(&decision, &name).map(|()| rows.push(Ok(&decision)))
            })
        });
        decided.unwrap_or_else(|message| rows.push(Err(&message)));
    }
}

/// Rayon's global pool would hang in a process forked after its first use, as by `multiprocessing`.
pub fn thread_pool(threads: Option<NonZeroUsize>, most: usize) -> PyResult<rayon::ThreadPool> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, |it| it.get().min(most)));
    builder.build().map_err(|error| unusable(format!("cannot start a thread: {error}")))
}

fn name_of_one() -> String {
    "request".into()
}

fn name_in_batch(index: usize) -> String {
    format!("requests[{index}]")
}

fn check(decision: &Decision<'_>, name: impl Fn() -> String) -> Result<(), String> {
    decision.error().map_or(Ok(()), |error| Err(format!("{}: {error}", name())))
}
