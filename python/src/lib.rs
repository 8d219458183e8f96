//! `iamtable._native`, on which the Python package is built. It is not a public interface.

#![cfg(feature = "extension")]

mod access;
mod audit;
mod columns;
mod compare;
mod decisions;
mod engine;
mod error;
mod events;
mod json;
mod limits;
mod place;
mod plan;
mod report;
mod signals;
mod source;
mod table;
mod validate;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        access::{what_can, who_can},
        audit::{Audit, Logs},
        columns::decide_table,
        compare::{compare, compare_plan},
        engine::Engine,
        error::Error,
        plan::TerraformPlan,
        report::{merge_reports, report_html, report_text},
        source::{Estate, Policy},
        table::{Stream, Table},
        validate::validate,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
