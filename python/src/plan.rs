//! Terraform plans, each with its text, so that another process can read it again.

use std::path::PathBuf;

use iamtable_compiler::{input, plan};
use pyo3::prelude::*;
use serde_json::Value;

use crate::error::unusable;
use crate::limits::{Settings, compiler};
use crate::{json, place};

#[pyclass(frozen, module = "iamtable._native")]
pub struct TerraformPlan {
    pub plan: iamtable_compiler::Plan,
    text: String,
}

#[pymethods]
impl TerraformPlan {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, limits: Settings) -> PyResult<Self> {
        let compiler = compiler(&limits)?;
        let text = py.detach(|| plan::read_text(&path, compiler.limits())).map_err(unusable)?;
        Self::unpack(py, (input::name_of(&path), text), limits)
    }

    #[staticmethod]
    fn of_dict(value: &Bound<'_, PyAny>, name: &str, limits: Settings) -> PyResult<Self> {
        let (compiler, text) = (compiler(&limits)?, json::argument(value, name)?);
        match value.py().detach(|| compiler.plan(name, &text)) {
            Ok(plan) => Ok(Self { plan, text }),
            Err(error) => Err(unusable(place::in_dict(&error, name, name, &text, compiler.limits()))),
        }
    }

    #[staticmethod]
    fn unpack(py: Python<'_>, packed: (String, String), limits: Settings) -> PyResult<Self> {
        let (compiler, (name, text)) = (compiler(&limits)?, packed);
        Ok(Self { plan: py.detach(|| compiler.plan(&name, &text)).map_err(unusable)?, text })
    }

    fn pack(&self) -> (&str, &str) {
        (self.plan.name(), &self.text)
    }

    /// The findings as JSON.
    fn validate(&self, py: Python<'_>) -> String {
        let compiler = plan::compiler_of(&self.plan);
        let entries = py.detach(|| self.plan.validate()).into_iter().map(|found| {
            let (mut entry, offset) = (plan::finding_json(&found), found.finding().span().start);
            let subscripts = found.document().map(|text| place::places(text, [offset].into_iter(), compiler.limits()));
            entry["place"] = format!("policy{}", subscripts.unwrap_or_default().concat()).into();
            entry
        });
        entries.collect::<Value>().to_string()
    }
}
