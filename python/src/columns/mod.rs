//! Decides requests that come as Arrow columns.

mod cells;
mod handles;
mod layout;
mod rows;

use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError};

use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_pyarrow::FromPyArrow;
use iamtable_compiler::quick::Cited;
use iamtable_engine::{ResolvedAction, ResolvedPrincipal};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::decisions::Decisions;
use crate::engine::{Engine, SHARE, thread_pool};
use crate::error::unusable;
use crate::table::Table;
use layout::Layout;
use rows::Rows;

/// How many rows are held at a time, and decided between two looks for Ctrl-C.
const ROUND: usize = 256 * SHARE;
/// Resolving a principal costs a few decisions, and saves part of one at each use.
const PRINCIPAL_USES: u8 = 16;
const ACTION_USES: u8 = 2;

#[pyfunction]
pub fn decide_table(engine: &Engine, table: &Bound<'_, PyAny>, threads: Option<NonZeroUsize>) -> PyResult<Table> {
    let (py, stream) = (table.py(), RecordBatchStreamReader::from_pyarrow_bound(table)?);
    let layout = Layout::new(&stream.schema()).map_err(|cause| unusable(format!("table: {cause}")))?;
    let (mut rounds, mut pool) = (Rounds { stream: stream.fuse(), rest: None }, None);
    let mut table = Table::new(Decisions::default().finish()?.schema());
    loop {
        let batches = py.detach(|| {
            let round = rounds.next()?;
            let pool = match (&mut pool, round.iter().map(RecordBatch::num_rows).sum()) {
                (_, 0) => return Ok(Vec::new()),
                (Some(pool), _) => pool,
                (none, ..=SHARE) => none.insert(thread_pool(Some(NonZeroUsize::MIN), 1)?),
                (none, _) => none.insert(thread_pool(threads, ROUND / SHARE)?),
            };
            pool.install(|| decide_round(engine, &layout, &round, table.rows()))
        })?;
        if batches.is_empty() {
            return Ok(table);
        }
        batches.into_iter().for_each(|batch| table.push(batch));
        py.check_signals()?;
    }
}

struct Rounds {
    stream: std::iter::Fuse<RecordBatchStreamReader>,
    /// What the last round had no room for.
    rest: Option<RecordBatch>,
}

impl Rounds {
    fn next(&mut self) -> PyResult<Vec<RecordBatch>> {
        let (mut round, mut room) = (Vec::new(), ROUND);
        while room > 0
            && let Some(batch) = self.rest.take().map(Ok).or_else(|| self.stream.next())
        {
            let batch = batch.map_err(|error| unusable(format!("table: cannot be read: {error}")))?;
            let taken = batch.num_rows().min(room);
            self.rest = (taken < batch.num_rows()).then(|| batch.slice(taken, batch.num_rows() - taken));
            round.push(batch.slice(0, taken));
            room -= taken;
        }
        Ok(round)
    }
}

/// `first` is the number of the round's first row in the table.
fn decide_round(
    engine: &Engine,
    layout: &Layout,
    round: &[RecordBatch],
    mut first: usize,
) -> PyResult<Vec<RecordBatch>> {
    let (principals, actions) = rayon::join(
        || handles::of(round, layout.principal, PRINCIPAL_USES, |name| ResolvedPrincipal::new(&engine.engine, name)),
        || handles::of(round, layout.action, ACTION_USES, ResolvedAction::new),
    );
    let mut shares = Vec::new();
    for ((batch, principals), actions) in round.iter().zip(&principals).zip(&actions) {
        let (rows, count) = (Rows { engine, layout, batch, first, principals, actions }, batch.num_rows());
        shares.extend((0..count).step_by(SHARE).map(|start| (rows, start..count.min(start + SHARE))));
        first += count;
    }
    let as_it_is = || Mutex::new(Cited::new(|name, text| text.push_str(name)));
    let cited: Vec<_> = std::iter::repeat_with(as_it_is).take(rayon::current_num_threads()).collect();
    let decided = shares.into_par_iter().with_max_len(1).map(|(rows, share)| {
        let own = &cited[rayon::current_thread_index().unwrap_or(0)];
        rows.decide(share, &mut own.lock().unwrap_or_else(PoisonError::into_inner)).finish()
    });
    decided.collect()
}
