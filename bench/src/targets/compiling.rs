//! The time and the memory that compiling an estate takes.
//!
//! Freeing the `Engine` and the `Value` is not timed. Cedar turns on the `preserve_order` feature of `serde_json`,
//! which changes what parsing costs, and the row says when it is on. For the default `Value`, run `targets --only
//! compile` without `--features peers`.
//!
//! A counting allocator gives the bytes that compiling leaves allocated. That leaves out the allocator's own overhead,
//! and the catalogue of actions, which a process builds once. The row shows `Engine::memory_usage` beside it.

use serde_json::json;

use super::row::{Bound, Row};
use crate::error::Result;
use crate::heap::retained_by;
use crate::input::{Source, compile};
use crate::timing::{Contender, medians};

/// Parsing is linear, so the same bound at every size holds compiling to that too.
pub fn time(size: &str, estate: &Source, rounds: u16) -> Result<Row> {
    let contenders = [Contender::fallible(1, || compile(estate)), Contender::fallible(1, || estate.json())];
    let [compiling, parsing] = medians(contenders, rounds)?;
    let per_byte = compiling / estate.text.len() as f64;
    let maps = if value_keeps_key_order() { " (with preserve_order)" } else { "" };
    let detail = format!("{:.1} ms / {:.1} ms{maps}; {per_byte:.1} ns a byte", compiling / 1e6, parsing / 1e6);
    Ok(Row::measured(format!("Compiling / parsing to Value, {size}"), Bound::AtMost(3.0), compiling / parsing, detail))
}

pub fn memory(size: &str, estate: &Source) -> Result<Row> {
    let (engine, bytes) = retained_by(|| compile(estate));
    let [counted, reported, text] = [bytes, engine?.memory_usage(), estate.text.len()].map(|bytes| bytes as f64 / 1e6);
    let detail =
        format!("{counted:.2} MB by a counting allocator / {text:.2} MB; memory_usage() says {reported:.2} MB");
    Ok(Row::measured(format!("Memory / JSON text, {size}"), Bound::AtMost(2.0), counted / text, detail))
}

/// Cedar turns this feature of serde_json on for the whole build, and it changes what parsing costs.
fn value_keeps_key_order() -> bool {
    json!({ "b": 0, "a": 0 }).as_object().and_then(|members| members.keys().next()).is_some_and(|first| first == "b")
}
