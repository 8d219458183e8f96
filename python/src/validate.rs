//! Whether AWS would accept a policy.

use std::path::PathBuf;

use iamtable_compiler::PolicyKind;
use iamtable_compiler::output::finding_json;
use iamtable_compiler::validate::policy_text;
use pyo3::prelude::*;
use pyo3::types::{PyMapping, PyString};
use serde_json::Value;

use crate::error::unusable;
use crate::limits::{Settings, compiler};
use crate::source::read_policy;
use crate::{json, place};

pub fn kind_named(name: &str) -> PyResult<PolicyKind> {
    PolicyKind::from_name(name).ok_or_else(|| {
        let kinds: Vec<_> = PolicyKind::ALL.iter().map(|kind| kind.as_str()).collect();
        unusable(format!("type: {name:?} is not one of {}", kinds.join(", ")))
    })
}

/// The findings as JSON. A string is the policy's text, and only a path object names a file.
#[pyfunction]
pub fn validate(policy: &Bound<'_, PyAny>, kind: &str, bucket: Option<&str>, limits: Settings) -> PyResult<String> {
    let kind = kind_named(kind)?;
    if bucket.is_some() && kind != PolicyKind::Bucket {
        return Err(unusable("bucket goes only with the type \"bucket\""));
    }
    let whole = match (policy.cast::<PyString>(), policy.extract::<PathBuf>()) {
        (Ok(text), _) => json::unicode(text).map(String::from).or_else(|it| Err(unusable(it.message("policy")?)))?,
        (_, Ok(path)) => read_policy(&path, &limits)?,
        _ => json::argument(policy, "policy")?,
    };
    let is_dict = policy.cast::<PyMapping>().is_ok();
    let compiler = compiler(&limits)?;
    let text = policy_text(&whole, compiler.limits());
    let findings = match bucket {
        Some(bucket) => compiler.validate_bucket_policy(bucket, &text),
        None => compiler.validate(kind, &text),
    };
    let places = place::places(&text, findings.iter().map(|finding| finding.span().start), compiler.limits());
    let entries = findings.iter().zip(places).map(|(finding, place)| {
        let mut entry = finding_json(finding);
        entry["place"] = format!("policy{place}").into();
        if is_dict {
            (entry["line"], entry["column"]) = (Value::Null, Value::Null);
        }
        entry
    });
    Ok(entries.collect::<Value>().to_string())
}
