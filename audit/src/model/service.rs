//! One service's part of the model.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use hashbrown::HashMap;
use iamtable_engine::arn::Arn;
use iamtable_engine::named;
use iamtable_engine::tables::glob;

use super::operation::{Action, KeySet, Operation, Taken};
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
        Account = "account",
        Rooted = "rooted",
        Scoped = "scoped",
        Topic = "topic",
    }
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
    /// The same, cut at each variable.
    pub pieces: Vec<&'static str>,
    /// The same, to match with.
    pub glob: Vec<u8>,
    pub form: Option<Form>,
    /// How its ids begin.
    pub prefix: Option<&'static str>,
    /// An id may name one that another account shares.
    pub is_shared: bool,
    /// It belongs to the account that names it, although its ARN has none.
    pub is_own: bool,
}

impl ResourceType {
    pub fn describes(&self, arn: &Arn<'_>) -> bool {
        match (self.service, arn.service) {
            // Only Backup's recovery points may be of any service. Its vaults, and the roles and keys it uses, are none.
            ("*", "backup") => arn.resource.starts_with("recovery-point:"),
            ("*", other) => !matches!(other, "iam" | "kms"),
            (own, other) => own == other && glob::matches(&self.glob, arn.resource.as_bytes()),
        }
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
    pub rows: HashMap<&'static str, Row>,
}

impl Service {
    fn entry(&self, name: &str) -> Option<&Entry> {
        let (name, row) = self.rows.get_key_value(name)?;
        Some(row.entry.get_or_init(|| parse::entry(self.prefix, name, row.line)))
    }

    /// `name` has no prefix.
    pub fn action(&self, name: &str) -> Option<&Action> {
        self.entry(name)?.action.as_ref()
    }

    /// Several of a service's APIs may have an operation of one name.
    pub fn operations(&self, name: &str) -> &[Operation] {
        self.entry(name).map_or(&[], |entry| &entry.operations)
    }

    /// The types that an action takes.
    pub fn types_of<'s>(&'s self, action: &'s Action) -> impl Iterator<Item = &'s ResourceType> + Clone {
        action.types.iter().map(|taken| &self.types[taken.kind])
    }

    /// The keys that an action can carry on a resource of that type, or else of any.
    pub fn keys<'s>(&'s self, action: &'s Action, kind: Option<&ResourceType>) -> &'s KeySet {
        let union = |types: &[Taken]| {
            let sets = || types.iter().map(|taken| taken.keys).chain([action.keys, 0]).map(|at| &self.key_sets[at]);
            let keys: BTreeSet<_> = sets().flat_map(|set| &set.keys).copied().collect();
            let has_request_tags = sets().any(|set| set.has_request_tags);
            KeySet {
                keys: Vec::from_iter(keys),
                has_request_tags,
                has_resource_tags: sets().any(|it| it.has_resource_tags),
            }
        };
        match kind.and_then(|kind| action.types.iter().find(|taken| std::ptr::eq(&self.types[taken.kind], kind))) {
            Some(taken) => taken.all_keys.get_or_init(|| union(std::slice::from_ref(taken))),
            None => action.all_keys.get_or_init(|| union(&action.types)),
        }
    }

    /// CloudTrail wraps and renames this service's parameters, so a selector is a name at any depth.
    pub fn has_loose_parameters(&self) -> bool {
        self.prefix == "ec2"
    }
}
