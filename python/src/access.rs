//! `who-can` and `what-can`. Each gives its report as JSON and as text.

use iamtable_analysis::{WhatCan, WhoCan};
use pyo3::prelude::*;

use crate::engine::Engine;
use crate::error::unusable;

/// A key without a value is absent.
type Context = Vec<(String, Option<String>)>;

#[pyfunction]
pub fn who_can(
    py: Python<'_>,
    engine: &Engine,
    actions: Vec<String>,
    resources: Vec<String>,
    resource_account: Option<String>,
    context: Context,
    through_roles: bool,
) -> PyResult<(String, String)> {
    py.detach(|| {
        let mut question = actions.iter().map(String::as_str).fold(WhoCan::new(&engine.engine), WhoCan::with_action);
        question = resources.iter().map(String::as_str).fold(question, WhoCan::with_resource);
        question = resource_account.as_deref().into_iter().fold(question, WhoCan::with_resource_account);
        question = context.iter().fold(question, |question, (key, value)| match value {
            Some(value) => question.with_context(key, value),
            None => question.with_absent(key),
        });
        let report = if through_roles { question.through_roles() } else { question }.run().map_err(unusable)?;
        Ok((serde_json::to_string(&report).map_err(unusable)?, report.to_string()))
    })
}

#[pyfunction]
pub fn what_can(
    py: Python<'_>,
    engine: &Engine,
    principal: &str,
    actions: Vec<String>,
    context: Context,
) -> PyResult<(String, String)> {
    py.detach(|| {
        let question = WhatCan::new(&engine.engine, principal);
        let question = actions.iter().map(String::as_str).fold(question, WhatCan::with_action);
        let question = context.iter().fold(question, |question, (key, value)| match value {
            Some(value) => question.with_context(key, value),
            None => question.with_absent(key),
        });
        let report = question.run().map_err(unusable)?;
        Ok((serde_json::to_string(&report).map_err(unusable)?, report.to_string()))
    })
}
