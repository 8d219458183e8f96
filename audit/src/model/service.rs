//! One service's part of the model.

use std::sync::OnceLock;

use iamtable_engine::arn::Arn;
use iamtable_engine::named;
use iamtable_engine::tables::glob;

use super::operation::{Action, Operation};
use super::parse;

named! {
    /// How an ARN is made, where it is not just its format with the parameters in it.
    Form {
        Path = "path",
        Key = "key",
        Function = "function",
        OpenEnded = "open-ended",
        LowerCase = "lower-case",
        Secret = "secret",
        Queue = "queue",
        Document = "document",
        Parameter = "parameter",
        CustomBus = "custom-bus",
    }
}

/// Context keys that a request can carry.
#[derive(Debug, Default)]
pub struct KeySet {
    /// The service's own.
    pub keys: Vec<&'static str>,
    pub has_request_tags: bool,
    pub has_resource_tags: bool,
}

/// One format of the ARNs of a type of resource.
#[derive(Debug, Default)]
pub struct ResourceType {
    pub name: &'static str,
    pub service: &'static str,
    /// `R` stands for the call's.
    pub region: &'static str,
    /// `A` stands for the owner's.
    pub account: &'static str,
    /// With `{}` for each variable.
    pub resource: &'static str,
    /// The same, to match with.
    pub glob: Vec<u8>,
    pub form: Option<Form>,
    /// How its ids begin.
    pub prefix: Option<&'static str>,
    /// An id may name one that another account shares.
    pub is_shared: bool,
    /// It belongs to the account that names it, although its ARN has none.
    pub is_own: bool,
    /// The keys that it has whatever the action.
    pub keys: usize,
}

impl ResourceType {
    pub fn describes(&self, arn: &Arn<'_>) -> bool {
        (self.service == arn.service || self.service == "*") && glob::matches(&self.glob, arn.resource.as_bytes())
    }
}

/// What goes by one name: an action, operations, or both.
#[derive(Debug, Default)]
pub struct Entry {
    pub action: Option<Action>,
    pub operations: Vec<Operation>,
}

#[derive(Debug)]
pub struct Row {
    pub name: &'static str,
    pub line: &'static str,
    pub entry: OnceLock<Entry>,
}

#[derive(Debug, Default)]
pub struct Service {
    pub prefix: &'static str,
    /// The parameters that name the account of its resources.
    pub owner_parameters: Vec<&'static str>,
    /// Any of its actions may carry the first.
    pub key_sets: Vec<KeySet>,
    pub types: Vec<ResourceType>,
    /// In the order of their names.
    pub rows: Vec<Row>,
}

impl Service {
    fn entry(&self, name: &str) -> Option<&Entry> {
        let row = &self.rows[self.rows.binary_search_by(|row| row.name.cmp(name)).ok()?];
        Some(row.entry.get_or_init(|| parse::entry(self.prefix, row.name, row.line)))
    }

    /// `name` has no prefix.
    pub fn action(&self, name: &str) -> Option<&Action> {
        self.entry(name)?.action.as_ref()
    }

    /// Several of a service's APIs may have an operation of one name.
    pub fn operations(&self, name: &str) -> &[Operation] {
        self.entry(name).map_or(&[], |entry| &entry.operations)
    }

    /// CloudTrail wraps and renames this service's parameters, so a selector is a name at any depth.
    pub fn has_loose_parameters(&self) -> bool {
        self.prefix == "ec2"
    }
}
