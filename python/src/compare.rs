//! Comparisons of policies and plans.

use iamtable_analysis::{Compare, Comparison, PlanComparison};
use iamtable_compiler::PolicyKind;
use pyo3::prelude::*;

use crate::engine::Engine;
use crate::error::unusable;
use crate::plan::TerraformPlan;
use crate::source::Policy;
use crate::validate::kind_named;

/// The JSON, the text and the Markdown, and whether it passes.
type Printed = (String, String, String, bool);

fn of_pair(comparison: &Comparison) -> PyResult<Printed> {
    let json = serde_json::to_string(comparison).map_err(unusable)?;
    Ok((json, comparison.to_string(), comparison.to_markdown(), comparison.passes()))
}

/// Without `old`, it asks whether `new` is public.
#[pyfunction]
pub fn compare(py: Python<'_>, old: Option<Py<Policy>>, new: Py<Policy>, kind: Option<&str>) -> PyResult<Printed> {
    let kind: Option<PolicyKind> = kind.map(kind_named).transpose()?;
    let (old, new) = (old.as_ref().map(|old| &old.get().policy), &new.get().policy);
    let compare = kind.map_or_else(|| Compare::of(&[old.unwrap_or(new), new]), Compare::new);
    of_pair(&py.detach(|| old.map_or_else(|| compare.public(new), |old| compare.run(old, new))).map_err(unusable)?)
}

/// Without `estate`, it asks what is public.
#[pyfunction]
pub fn compare_plan(py: Python<'_>, plan: Py<TerraformPlan>, estate: Option<Py<Engine>>) -> PyResult<Printed> {
    let (plan, estate) = (&plan.get().plan, estate.as_ref().map(|estate| &estate.get().engine));
    let found = py.detach(|| estate.map_or_else(|| PlanComparison::public(plan), |it| PlanComparison::of(plan, it)));
    Ok((serde_json::to_string(&found).map_err(unusable)?, found.to_string(), found.to_markdown(), found.passes()))
}
