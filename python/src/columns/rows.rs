//! Turns rows into requests, a group at a time, and decides them.

use std::ops::Range;

use arrow_array::RecordBatch;
use bumpalo::Bump;
use iamtable_compiler::Limit;
use iamtable_compiler::quick::{Cited, is_resource_account};
use iamtable_engine::batch::decide_each;
use iamtable_engine::{Request, ResolvedAction, ResolvedPrincipal};
use serde_json::{Map, Value};

use super::cells::{Cells, is_list};
use super::handles::Handles;
use super::layout::{Layout, is_key};
use crate::decisions::Decisions;
use crate::engine::{Engine, Given};

/// How many requests the engine is given at a time.
const GROUP: usize = 1024;

/// One record batch, and what it takes to decide it.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    pub engine: &'a Engine,
    pub layout: &'a Layout,
    pub batch: &'a RecordBatch,
    /// The number of its first row in the table.
    pub first: usize,
    pub principals: &'a Handles<ResolvedPrincipal<'a>>,
    pub actions: &'a Handles<ResolvedAction<'a>>,
}

/// Some rows, read column by column.
struct Group<'a> {
    batch: &'a RecordBatch,
    rows: Range<usize>,
    arena: &'a Bump,
    /// The rows that the reader of JSON must check, so that its rules and messages exist once.
    unusual: [bool; GROUP],
}

impl<'a> Group<'a> {
    fn cells(&mut self, column: usize) -> Cells<'a> {
        let cells = Cells::new(self.batch.column(column), self.rows.clone());
        cells.empty_lists.iter().chain(&cells.flawed).for_each(|row| self.unusual[*row] = true);
        cells
    }

    fn strings(&self, cells: Option<&Cells<'a>>) -> [Option<&'a str>; GROUP] {
        let mut strings = [None; GROUP];
        if let Some(cells) = cells {
            cells.each(self.arena, |row, text| strings[row] = Some(text));
        }
        strings
    }

    /// The pairs of all rows, and where each row's start. The last bound is the end.
    fn contexts(&mut self, keys: &'a [(usize, String)]) -> (Vec<(&'a str, &'a str)>, [usize; GROUP + 1]) {
        let columns: Vec<_> = keys.iter().map(|(column, key)| (key.as_str(), self.cells(*column))).collect();
        let mut bounds = [0; GROUP + 1];
        columns.iter().for_each(|(_, cells)| cells.places.iter().for_each(|(row, _)| bounds[row + 1] += 1));
        (0..GROUP).for_each(|row| bounds[row + 1] += bounds[row]);
        let (mut pairs, mut next) = (vec![("", ""); bounds[GROUP]], bounds);
        for (key, cells) in &columns {
            cells.each(self.arena, |row, value| {
                pairs[next[row]] = (*key, value);
                next[row] += 1;
            });
        }
        (pairs, bounds)
    }
}

fn handles<'h, T>(cells: &Cells, handles: &'h Handles<T>) -> [Option<&'h T>; GROUP] {
    let mut by_row = [None; GROUP];
    if !handles.is_empty() {
        cells.places.iter().for_each(|&(row, entry)| by_row[row] = handles.get(entry).and_then(Option::as_deref));
    }
    by_row
}

impl Rows<'_> {
    pub fn decide(&self, rows: Range<usize>, cited: &mut Cited) -> Decisions {
        let (mut out, mut arena) = (Decisions::with_capacity(rows.len()), Bump::new());
        for start in rows.clone().step_by(GROUP) {
            self.decide_group(start..rows.end.min(start + GROUP), &arena, cited, &mut out);
            arena.reset();
        }
        out
    }

    fn decide_group(&self, rows: Range<usize>, arena: &Bump, cited: &mut Cited, out: &mut Decisions) {
        let layout = self.layout;
        let mut group = Group { batch: self.batch, rows: rows.clone(), arena, unusual: [false; GROUP] };
        for column in &layout.rare {
            group.cells(*column).places.iter().for_each(|(row, _)| group.unusual[*row] = true);
        }
        let (principals, actions) = (group.cells(layout.principal), group.cells(layout.action));
        let resolved = (handles(&principals, self.principals), handles(&actions, self.actions));
        let (principals, actions) = (group.strings(Some(&principals)), group.strings(Some(&actions)));
        let mut optional = |column: Option<usize>| {
            let cells = column.map(|column| group.cells(column));
            group.strings(cells.as_ref())
        };
        let (resources, patterns) = (optional(layout.resource), optional(layout.resource_like));
        let accounts = optional(layout.resource_account);
        let (pairs, bounds) = group.contexts(&layout.keys);
        let most_values = self.engine.compiler.limits().get(Limit::ContextValues);

        let request = |row: usize| {
            let (principal, action, context) = (principals[row]?, actions[row]?, &pairs[bounds[row]..bounds[row + 1]]);
            let request = match (resolved.0[row], resolved.1[row]) {
                _ if group.unusual[row] || context.len() as u64 > most_values => return None,
                (Some(principal), Some(action)) => Request::resolved(principal, action),
                (Some(principal), None) => Request::resolved(principal, arena.alloc(ResolvedAction::new(action))),
                (None, _) => Request::new(principal, action),
            };
            let request = match (resources[row], patterns[row]) {
                (Some(_), Some(_)) => return None,
                (Some(resource), None) => request.with_resource(resource),
                (None, Some(pattern)) => request.with_resource_like(pattern),
                (None, None) => request,
            };
            let request = match accounts[row] {
                Some(account) if !is_resource_account(account) => return None,
                Some(account) => request.with_resource_account(account),
                None => request,
            };
            Some(request.with_context(context))
        };
        let (mut requests, mut at) = (Vec::with_capacity(rows.len()), rows.start);
        while at < rows.end {
            requests.clear();
            requests.extend((at - rows.start..rows.len()).map_while(request));
            let mut decisions = Vec::with_capacity(requests.len());
            decide_each(&self.engine.engine, &requests, |decision| decisions.push(decision));
            for (decision, names) in decisions.iter().zip(cited.names(&decisions)) {
                match decision.error() {
                    Some(error) => out.push(Err(&format!("{}: {error}", self.name(at)))),
                    None => out.push_named(decision, names),
                }
                at += 1;
            }
            if at < rows.end {
                self.engine.decide_given(Ok(&self.json(at, arena)), || self.name(at), out);
                at += 1;
            }
        }
    }

    fn name(&self, row: usize) -> String {
        format!("table[{}]", self.first + row)
    }

    /// The row as the dict that `decide` would take.
    fn json(&self, row: usize, arena: &Bump) -> Given {
        let (mut request, mut context) = (Map::new(), Map::new());
        for (field, column) in self.batch.schema_ref().fields().iter().zip(self.batch.columns()) {
            let (cells, mut values) = (Cells::new(column, row..row + 1), Vec::new());
            cells.each(arena, |_, text| values.push(Value::from(text)));
            values.extend(cells.flawed.iter().map(|_| Value::Null));
            let is_list = !cells.flawed.is_empty() || is_list(field.data_type());
            let value = match is_list {
                true => (!values.is_empty() || !cells.empty_lists.is_empty()).then(|| values.into()),
                false => values.pop(),
            };
            let object = if is_key(field.name()) { &mut context } else { &mut request };
            object.extend(value.map(|value| (field.name().clone(), value)));
        }
        request.insert("context".into(), context.into());
        Given { text: Value::from(request).to_string(), is_dict: true }
    }
}
