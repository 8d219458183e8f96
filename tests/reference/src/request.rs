//! The request format.

use serde_json::Value;

use crate::context::Keyed;
use crate::estate::{NamedPolicies, named_policy};
use crate::json::{self, Parsed};
use crate::policy::Policy;
use crate::s3::acl::Object;
use crate::value::{boolean, is_possible};

/// A parsed request in which nothing is unknown.
pub struct Request {
    pub(crate) principal: String,
    /// In lower case.
    pub(crate) action: String,
    pub(crate) resource: String,
    pub(crate) resource_account: Option<String>,
    pub(crate) context: Keyed<Vec<String>>,
    session_policies: Vec<SessionPolicy>,
    pub(crate) session_tags: Keyed<String>,
    pub(crate) federated_by: Option<String>,
    pub(crate) object: Option<Object>,
}

enum SessionPolicy {
    Inline(Policy),
    Managed(String),
}

impl Request {
    /// Refuses a request with unknown inputs, since this evaluator has no third value.
    pub fn from_json(request: &Value) -> Result<Self, String> {
        if request["resource"].is_null() || !json::list(&request["unknown"], json::text)?.is_empty() {
            return Err("the request has unknown inputs".to_owned());
        }
        let context: Vec<(String, Vec<String>)> =
            json::entries(&request["context"], |it| json::list(it, json::scalar))?;
        if let Some((key, _)) = context.iter().find(|(key, values)| !values.iter().all(|it| is_possible(key, it))) {
            return Err(format!("AWS would not give {key} this value, so the key is unknown"));
        }
        let session_policy = |policy: &Value| match policy.as_str() {
            Some(name) => Ok(SessionPolicy::Managed(name.to_owned())),
            None => Policy::parse(policy).map(SessionPolicy::Inline),
        };
        let request = Self {
            principal: json::text(&request["principal"])?,
            action: json::text(&request["action"])?.to_ascii_lowercase(),
            resource: json::text(&request["resource"])?,
            resource_account: json::optional(&request["resourceAccount"], json::text)?,
            context: context.into_iter().collect(),
            session_policies: json::list(&request["sessionPolicies"], session_policy)?,
            session_tags: json::entries(&request["sessionTags"], json::text)?,
            federated_by: json::optional(&request["federatedBy"], json::text)?,
            object: json::optional(&request["object"], Object::parse)?,
        };
        match request.context.get("iamtable:RolePath").map(Vec::as_slice) {
            None | Some([]) => Ok(request),
            Some([path]) if path.starts_with('/') && path.ends_with('/') && !path.contains('*') => Ok(request),
            Some(_) => Err("the role's path is unknown".to_owned()),
        }
    }

    pub(crate) fn service(&self) -> &str {
        self.action.split_once(':').map_or("", |(service, _)| service)
    }

    /// The value that the request itself gives a key, if it gives exactly one.
    pub(crate) fn single_value(&self, key: &str) -> Option<&str> {
        match &self.context.get(key)?[..] {
            [value] => Some(value),
            _ => None,
        }
    }

    /// Whether a key of the `iamtable:` namespace is true.
    pub(crate) fn states(&self, key: &str) -> bool {
        self.single_value(key).and_then(boolean) == Some(true)
    }

    pub(crate) fn session_policies<'a>(&'a self, managed: &'a NamedPolicies) -> Parsed<Vec<&'a Policy>> {
        let resolve = |policy: &'a SessionPolicy| match policy {
            SessionPolicy::Inline(policy) => Ok(policy),
            SessionPolicy::Managed(name) => named_policy(managed, name).map(|policy| &**policy),
        };
        self.session_policies.iter().map(resolve).collect()
    }
}
