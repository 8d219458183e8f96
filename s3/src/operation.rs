//! Finding an operation in the table, and what it needs whatever the call.

use std::fmt;
use std::sync::LazyLock;

use hashbrown::HashMap;

use crate::parameter::Parameter;
use crate::row::Row;
pub use crate::row::Scope;
use crate::table::{self, TABLE};

pub(crate) const VERSION_ID: &str = "s3:versionid";
pub(crate) const EXISTING_TAGS: &str = "s3:ExistingObjectTag/*";
pub(crate) const CREATES_OBJECT: &str = "s3:ObjectCreationOperation";

/// An operation of the S3 API on general purpose buckets, such as `HeadObject`.
///
/// A look-up gives `None` for an operation that the table lacks. A server must deny such a call.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Operation {
    index: usize,
}

impl Operation {
    pub(crate) const GET_OBJECT: Self = Self { index: table::GET_OBJECT };
    pub(crate) const LIST_OBJECTS: Self = Self { index: table::LIST_OBJECTS };

    /// Every operation in the table.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..TABLE.len()).map(|index| Self { index })
    }

    /// Finds an operation by its exact name in the API, such as `ListObjectsV2`. A form upload is `PostObject`.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::from_event_name(name).filter(|operation| operation.name() == name)
    }

    /// Finds an operation by CloudTrail's `eventName`, such as `GetBucketPublicAccessBlock`. Events of the S3 Control
    /// API are not in the table, except those for the account's Block Public Access.
    pub fn from_event_name(name: &str) -> Option<Self> {
        INDEX.by_name.get(name).copied()
    }

    /// Finds an operation by its name in a server access log, such as `REST.GET.OBJECT`. `has_key` says whether the
    /// record has a key, which tells an object's ACL from a bucket's.
    ///
    /// The record of a copy's source (`REST.COPY.OBJECT_GET`) is a GetObject, and that of one key of a DeleteObjects
    /// (`BATCH.DELETE.OBJECT`) is a DeleteObject. What S3 does by itself (`S3.EXPIRE.OBJECT`) and CORS preflights are
    /// not authorized by IAM, and give `None`.
    pub fn from_log_name(name: &str, has_key: bool) -> Option<Self> {
        INDEX.by_log_name.get(name).map(|found| if has_key { found.with_key } else { found.without_key })
    }

    /// The name in the API.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// The name in server access logs, where it is known.
    pub fn log_name(self) -> Option<&'static str> {
        self.row().log_names.first().copied()
    }

    /// The kind of resource that the operation is checked on.
    pub fn scope(self) -> Scope {
        self.row().scope
    }

    /// The action that every call needs, unless it names a version.
    pub fn action(self) -> &'static str {
        self.row().action
    }

    /// The action that replaces [`action`](Self::action) when a call names a version, if there is one.
    pub fn version_action(self) -> Option<&'static str> {
        self.row().version_action
    }

    /// The context keys that the operation's own parameters, tags and version can give. A family ends in `/*`.
    ///
    /// Keys that any operation can carry, such as `s3:authType` or `s3:DataAccessPointArn`, are neither here nor in
    /// [`absent_keys`](Self::absent_keys).
    pub fn context_keys(self) -> &'static [&'static str] {
        &INDEX.keys[self.index].0
    }

    /// The keys that only other operations can carry, fit for [`Request::with_absent`].
    ///
    /// [`Request::with_absent`]: iamtable_engine::Request::with_absent
    pub fn absent_keys(self) -> &'static [&'static str] {
        &INDEX.keys[self.index].1
    }

    pub(crate) fn row(self) -> &'static Row {
        &TABLE[self.index]
    }
}

impl fmt::Debug for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

struct LoggedAs {
    with_key: Operation,
    without_key: Operation,
}

struct Index {
    /// By the API's names and CloudTrail's.
    by_name: HashMap<&'static str, Operation>,
    by_log_name: HashMap<&'static str, LoggedAs>,
    /// For each row, the keys that it can carry and those that it cannot.
    keys: Vec<(Vec<&'static str>, Vec<&'static str>)>,
}

static INDEX: LazyLock<Index> = LazyLock::new(|| {
    let mut every_key: Vec<_> = TABLE.iter().flat_map(keys_of).collect();
    every_key.sort_unstable();
    every_key.dedup();

    let mut index = Index { by_name: HashMap::new(), by_log_name: HashMap::new(), keys: Vec::new() };
    for operation in Operation::all() {
        let row = operation.row();
        index.by_name.extend(row.event_name.into_iter().chain([row.name]).map(|name| (name, operation)));
        for name in row.log_names {
            let first = LoggedAs { with_key: operation, without_key: operation };
            let logged = index.by_log_name.entry(*name).or_insert(first);
            match (row.scope, logged.with_key.scope(), logged.without_key.scope()) {
                (Scope::Object, Scope::Bucket, _) => logged.with_key = operation,
                (Scope::Bucket, _, Scope::Object) => logged.without_key = operation,
                _ => {}
            }
        }
        index.keys.push(every_key.iter().partition(|key| keys_of(row).any(|own| own == **key)));
    }
    index
});

fn keys_of(row: &'static Row) -> impl Iterator<Item = &'static str> {
    let parameters = Parameter::ALL.iter().filter(|parameter| row.parameters.contains(**parameter));
    parameters
        .filter_map(|parameter| parameter.context_key())
        .chain(row.request_tags.into_iter().flat_map(|keys| [keys.values, keys.names]))
        .chain(row.version_action.map(|_| VERSION_ID))
        .chain(row.sees_existing_tags.then_some(EXISTING_TAGS))
        .chain(row.creates_object.map(|_| CREATES_OBJECT))
}
