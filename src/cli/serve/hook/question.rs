//! The two servers' bodies, in one form.

use serde_json::{Map, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Minio,
    Rustfs,
}

pub struct Question {
    pub dialect: Dialect,
    /// The access key.
    pub key: String,
    pub is_owner: bool,
    pub groups: Vec<String>,
    pub claims: Map<String, Value>,
    pub action: String,
    pub bucket: String,
    pub object: String,
    /// The server's own facts, mixed with the client's headers and query.
    pub conditions: Vec<(String, Vec<String>)>,
    /// The server allows the call unless a Deny applies.
    pub deny_only: bool,
}

/// Where each dialect has the key, whether it is the owner's, its groups and claims, the bucket, the object, the
/// conditions, and whether only a Deny counts.
const PLACES: [[&str; 8]; 2] = [
    ["account", "owner", "groups", "claims", "bucket", "object", "conditions", "denyOnly"],
    [
        "identity/account",
        "identity/is_owner",
        "identity/groups",
        "identity/claims",
        "resource/bucket",
        "resource/object",
        "context/conditions",
        "context/deny_only",
    ],
];

impl Question {
    pub fn read(dialect: Dialect, body: &[u8]) -> Result<Self, String> {
        let mut root: Value =
            serde_json::from_slice(body).map_err(|error| format!("the body is not valid JSON: {error}"))?;
        // Go writes an empty list or map as null.
        macro_rules! take {
            ($place:expr) => {{
                let value = root.pointer_mut(&format!("/input/{}", $place)).map_or(Value::Null, Value::take);
                let read: Result<Option<_>, _> = serde_json::from_value(value);
                read.map_err(|error| format!("input.{}: {error}", $place.replace('/', ".")))?.unwrap_or_default()
            }};
        }
        let [key, is_owner, groups, claims, bucket, object, conditions, deny_only] = PLACES[dialect as usize];
        let conditions: std::collections::BTreeMap<String, Option<Vec<String>>> = take!(conditions);
        let question = Self {
            dialect,
            key: take!(key),
            is_owner: take!(is_owner),
            groups: take!(groups),
            claims: take!(claims),
            action: take!("action"),
            bucket: take!(bucket),
            object: take!(object),
            conditions: conditions.into_iter().map(|(name, values)| (name, values.unwrap_or_default())).collect(),
            deny_only: take!(deny_only),
        };
        match (question.action.is_empty(), root.pointer(&format!("/input/{key}"))) {
            (true, _) => Err("the body has no input.action".into()),
            (_, None) => Err(format!("the body has no input.{}: is this the right route?", key.replace('/', "."))),
            _ => Ok(question),
        }
    }

    pub fn resource(&self) -> Result<String, String> {
        match (&*self.bucket, &*self.object) {
            (bucket, _) if bucket.contains(['/', ':', '*']) => Err(format!("{bucket:?} is not the name of a bucket")),
            ("", _) => Ok("*".into()),
            (bucket, "") => Ok(format!("arn:aws:s3:::{bucket}")),
            (bucket, object) => Ok(format!("arn:aws:s3:::{bucket}/{object}")),
        }
    }

    pub fn claim(&self, name: &str) -> Option<&str> {
        self.claims.get(name)?.as_str().filter(|text| !text.is_empty())
    }

    /// The values under exactly this name.
    pub fn values(&self, name: &str) -> &[String] {
        self.conditions.iter().find(|(own, _)| own == name).map_or(&[], |(_, values)| values)
    }

    /// The names that have a value, in lower case.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.conditions.iter().filter(|(_, values)| !values.is_empty()).map(|(name, _)| name.to_ascii_lowercase())
    }
}
