//! Looks the entries of a dictionary column up once, for all the rows that use them.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{Array, RecordBatch, downcast_dictionary_array};
use rayon::prelude::*;

use super::cells::string_at;

/// By entry. It is empty for a column that has no dictionary.
pub type Handles<T> = Vec<Option<Box<T>>>;

/// For each batch, the handles of those entries of a column that are used at least `uses` times.
pub fn of<'a, T: Send + Sync>(
    batches: &'a [RecordBatch],
    column: usize,
    uses: u8,
    resolve: impl Fn(&'a str) -> T + Sync,
) -> Vec<Arc<Handles<T>>> {
    let entries = |batch: &'a RecordBatch| batch.column(column).as_any_dictionary_opt().map(|it| it.values());
    // Chunks often share one dictionary.
    let runs = batches.chunk_by(|one, next| {
        let [one, next] = [one, next].map(|batch| batch.column(column).as_any_dictionary_opt());
        one.zip(next).is_some_and(|(one, next)| one.values().to_data().ptr_eq(&next.values().to_data()))
    });
    let resolve_run = |run: &'a [RecordBatch]| {
        let rows: usize = run.iter().map(RecordBatch::num_rows).sum();
        // A few rows cut from a large table must not pay for all of its dictionary.
        let entries = run.first().and_then(entries).filter(|entries| entries.len() <= rows);
        let handles = entries.map_or_else(Vec::new, |entries| {
            let mut counts = vec![0_u8; entries.len()];
            run.iter().for_each(|batch| count(batch.column(column), &mut counts));
            let names = counts.par_iter().enumerate().map(|(at, count)| (*count >= uses).then_some(at));
            names.map(|at| Some(Box::new(resolve(string_at(entries, at?)?)))).collect()
        });
        std::iter::repeat_n(Arc::new(handles), run.len())
    };
    runs.collect::<Vec<_>>().into_par_iter().flat_map_iter(resolve_run).collect()
}

fn count(column: &dyn Array, counts: &mut [u8]) {
    downcast_dictionary_array!(
        column => {
            for entry in column.keys_iter().flatten() {
                if let Some(count) = counts.get_mut(entry) {
                    *count = count.saturating_add(1);
                }
            }
        },
        _ => {}
    );
}
