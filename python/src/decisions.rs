//! Decisions as Arrow columns, named as the fields of `iamtable eval`.

use std::sync::Arc;

use arrow_array::builder::{ArrayBuilder, ListBuilder, StringBuilder};
use arrow_array::{ArrayRef, RecordBatch};
use iamtable_engine::{Decision, Outcome};
use pyo3::PyResult;

use crate::error::unusable;

/// The bytes to reserve for a row in each of the columns that most rows fill.
const USUAL_BYTES: [usize; 6] = [13, 8, 48, 16, 6, 12];

pub struct Decisions {
    rows: usize,
    /// The bytes of the names so far. A request may bring an account of any length, and offsets have 31 bits.
    name_bytes: usize,
    usual: [StringBuilder; USUAL_BYTES.len()],
    // The rest are mostly null, and get their nulls in runs.
    rule: StringBuilder,
    depends_on: ListBuilder<StringBuilder>,
    assumptions: ListBuilder<StringBuilder>,
    error: StringBuilder,
}

impl Default for Decisions {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl Decisions {
    pub fn with_capacity(rows: usize) -> Self {
        let texts = |bytes| StringBuilder::with_capacity(rows, rows * bytes);
        let lists = || ListBuilder::with_capacity(StringBuilder::with_capacity(0, 0), rows);
        let usual = USUAL_BYTES.map(texts);
        Self {
            rows: 0,
            name_bytes: 0,
            usual,
            rule: texts(0),
            depends_on: lists(),
            assumptions: lists(),
            error: texts(0),
        }
    }

    /// Adds a decision, or why there is none.
    pub fn push(&mut self, row: Result<&Decision<'_>, &str>) {
        match row {
            Ok(decision) => self.push_named(decision, decision.policy().zip(decision.statement().as_deref())),
            Err(message) => {
                self.usual.iter_mut().for_each(StringBuilder::append_null);
                texts_at(&mut self.error, self.rows).append_value(message);
                self.rows += 1;
            }
        }
    }

    /// Adds a decision, given the names of its policy and statement.
    #[inline]
    pub fn push_named(&mut self, decision: &Decision<'_>, names: Option<(&str, &str)>) {
        let cited = names.map_or(0, |(policy, statement)| policy.len() + statement.len());
        match self.name_bytes + cited + decision.account().map_or(0, str::len) {
            bytes if i32::try_from(bytes).is_ok() => self.name_bytes = bytes,
            _ => return self.push(Err("the names in this decision are too long for Arrow")),
        }
        let [outcome, policy_type, policy, statement, s3_context, account] = &mut self.usual;
        outcome.append_value(decision.outcome().as_str());
        policy_type.append_option(decision.policy_type().map(|it| it.as_str()));
        policy.append_option(names.map(|it| it.0));
        statement.append_option(names.map(|it| it.1));
        s3_context.append_option(decision.s3_context().map(|it| it.as_str()));
        account.append_option(decision.account());
        if let Some(rule) = decision.rule() {
            texts_at(&mut self.rule, self.rows).append_value(rule.as_str());
        }
        if decision.outcome() == Outcome::Indeterminate {
            lists_at(&mut self.depends_on, self.rows).append_value(decision.depends_on().map(Some));
        }
        if decision.assumptions().next().is_some() {
            lists_at(&mut self.assumptions, self.rows).append_value(decision.assumptions().map(|it| Some(it.as_str())));
        }
        self.rows += 1;
    }

    pub fn finish(mut self) -> PyResult<RecordBatch> {
        let texts = |column: &mut StringBuilder| Arc::new(texts_at(column, self.rows).finish()) as ArrayRef;
        let lists = |column: &mut ListBuilder<_>| Arc::new(lists_at(column, self.rows).finish()) as ArrayRef;
        let [outcome, policy_type, policy, statement, s3_context, account] = self.usual.each_mut().map(texts);
        let columns = [
            ("decision", outcome),
            ("policyType", policy_type),
            ("policy", policy),
            ("statement", statement),
            ("rule", texts(&mut self.rule)),
            ("s3Context", s3_context),
            ("account", account),
            ("dependsOn", lists(&mut self.depends_on)),
            ("assumptions", lists(&mut self.assumptions)),
            ("error", texts(&mut self.error)),
        ];
        RecordBatch::try_from_iter_with_nullable(columns.map(|(name, values)| (name, values, true))).map_err(unusable)
    }
}

/// Fills the column with nulls up to a row.
fn texts_at(column: &mut StringBuilder, row: usize) -> &mut StringBuilder {
    if column.len() < row {
        column.append_nulls(row - column.len());
    }
    column
}

fn lists_at(column: &mut ListBuilder<StringBuilder>, row: usize) -> &mut ListBuilder<StringBuilder> {
    if column.len() < row {
        column.append_nulls(row - column.len());
    }
    column
}
