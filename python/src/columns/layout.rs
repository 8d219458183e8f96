//! Which column holds which part of a request.

use arrow_schema::{DataType, Schema};
use iamtable_compiler::unknown_name;

use super::cells::{has_text, is_list, is_string, leaf_type};

const STRINGS: [&str; 6] = ["principal", "action", "resource", "resourceLike", "resourceAccount", "federatedBy"];
const LISTS: [&str; 3] = ["sessionPolicies", "unknown", "absent"];

/// Positions of columns.
pub struct Layout {
    pub principal: usize,
    pub action: usize,
    pub resource: Option<usize>,
    pub resource_like: Option<usize>,
    pub resource_account: Option<usize>,
    /// The fields that only the reader of JSON checks.
    pub rare: Vec<usize>,
    pub keys: Vec<(usize, String)>,
}

pub fn is_key(name: &str) -> bool {
    name.contains(':')
}

impl Layout {
    pub fn new(schema: &Schema) -> Result<Self, String> {
        let position = |name: &str| schema.fields().iter().position(|field| field.name() == name);
        for (at, field) in schema.fields().iter().enumerate() {
            check(field.name(), field.data_type())?;
            if position(field.name()) != Some(at) {
                return Err(format!("duplicate column {:?}: one of the two would be lost", field.name()));
            }
        }
        let required = |name| position(name).ok_or_else(|| format!("the column {name:?} is missing"));
        let names = schema.fields().iter().map(|field| field.name().clone()).enumerate();
        Ok(Self {
            principal: required("principal")?,
            action: required("action")?,
            resource: position("resource"),
            resource_like: position("resourceLike"),
            resource_account: position("resourceAccount"),
            rare: LISTS.into_iter().chain(["federatedBy"]).filter_map(position).collect(),
            keys: names.filter(|(_, name)| is_key(name)).collect(),
        })
    }
}

/// A misspelt column must not pass for a context key, nor be passed over.
fn check(name: &str, found: &DataType) -> Result<(), String> {
    let leaf = leaf_type(found);
    let (fits, expected) = match name {
        _ if is_key(name) => (has_text(leaf), "strings, numbers, Booleans, times or lists of them"),
        _ if STRINGS.contains(&name) => (is_string(leaf) && !is_list(found), "strings"),
        _ if LISTS.contains(&name) => (is_string(leaf) && (is_list(found) || leaf.is_null()), "lists of strings"),
        _ => {
            let cause = unknown_name("column", name, &[&STRINGS[..], &LISTS].concat());
            return Err(format!("{cause} (each context key has a column of its own, such as \"aws:SourceIp\")"));
        }
    };
    if fits { Ok(()) } else { Err(format!("the column {name:?} must hold {expected}, not {found}")) }
}
