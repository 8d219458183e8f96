//! Estates and policies, each with the text that it came from, so that another process can compile it again.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use iamtable_compiler::portable::{self, Texts};
use iamtable_compiler::{Limit, input};
use pyo3::prelude::*;

use crate::error::unusable;
use crate::limits::{Settings, compiler};
use crate::{json, place};

/// Paths are strings here because `pathlib` would rewrite them.
type Packed = (OsString, Vec<(OsString, String)>);

#[pyclass(frozen, module = "iamtable._native")]
pub struct Estate {
    pub estate: iamtable_engine::Estate,
    path: PathBuf,
    texts: Texts,
}

#[pymethods]
impl Estate {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, limits: Settings) -> PyResult<Self> {
        let compiler = compiler(&limits)?;
        let (estate, texts) = py.detach(|| portable::load(&path, compiler.limits())).map_err(unusable)?;
        Ok(Self { estate, path, texts })
    }

    #[staticmethod]
    fn of_dict(value: &Bound<'_, PyAny>, name: &str, limits: Settings) -> PyResult<Self> {
        let (compiler, text) = (compiler(&limits)?, json::argument(value, name)?);
        let estate = value.py().detach(|| compiler.estate(name, &text));
        let estate = estate.map_err(|error| unusable(place::in_dict(&error, name, name, &text, compiler.limits())))?;
        Ok(Self { estate, path: name.into(), texts: [(name.into(), text)].into() })
    }

    #[staticmethod]
    fn unpack(py: Python<'_>, packed: Packed, limits: Settings) -> PyResult<Self> {
        let (compiler, path) = (compiler(&limits)?, PathBuf::from(packed.0));
        let texts = packed.1.into_iter().map(|(path, text)| (path.into(), text)).collect();
        let (estate, texts) = py.detach(|| portable::compile(&path, texts, compiler.limits())).map_err(unusable)?;
        Ok(Self { estate, path, texts })
    }

    fn pack(&self) -> (&OsStr, Vec<(&OsStr, &str)>) {
        (self.path.as_os_str(), self.texts.iter().map(|(path, text)| (path.as_os_str(), &**text)).collect())
    }
}

/// Lays each estate over those before it.
pub fn merged(estates: &[Py<Estate>]) -> iamtable_engine::Estate {
    let mut merged = iamtable_engine::Estate::new();
    for estate in estates {
        merged.merge(estate.get().estate.clone());
    }
    merged
}

pub fn warnings(estate: &iamtable_engine::Estate) -> Vec<String> {
    estate.warnings().map(String::from).collect()
}

#[pyclass(frozen, module = "iamtable._native")]
pub struct Policy {
    pub policy: iamtable_engine::Policy,
    pub text: String,
}

#[pymethods]
impl Policy {
    #[staticmethod]
    fn load(path: PathBuf, limits: Settings) -> PyResult<Self> {
        let text = read_policy(&path, &limits)?;
        Self::unpack((input::name_of(&path), text), limits)
    }

    #[staticmethod]
    fn of_dict(value: &Bound<'_, PyAny>, name: &str, limits: Settings) -> PyResult<Self> {
        let (compiler, text) = (compiler(&limits)?, json::argument(value, name)?);
        match compiler.policy(name, &text) {
            Ok(policy) => Ok(Self { policy, text }),
            Err(error) => Err(unusable(place::in_dict(&error, name, name, &text, compiler.limits()))),
        }
    }

    #[staticmethod]
    fn unpack(packed: (String, String), limits: Settings) -> PyResult<Self> {
        let (name, text) = packed;
        Ok(Self { policy: compiler(&limits)?.policy(&name, &text).map_err(unusable)?, text })
    }

    fn pack(&self) -> (&str, &str) {
        (self.policy.name(), &self.text)
    }
}

pub fn read_policy(path: &Path, limits: &Settings) -> PyResult<String> {
    input::read(path, compiler(limits)?.limits(), Limit::PolicyBytes).map_err(unusable)
}
