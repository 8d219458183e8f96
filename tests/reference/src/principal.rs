//! The `Principal` and `NotPrincipal` elements (IAM: the pages of those names).

use serde_json::Value;

use crate::arn::{Arn, pathless_role};
use crate::caller::{Caller, Kind};
use crate::json::{self, Parsed};

/// How a policy names a caller, from the weakest grant to the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Naming {
    /// By its account, which delegates to the account's identity policies.
    Account,
    /// By its role, or by the user who federated.
    Issuer,
    /// By its own name, or as everyone.
    Direct,
}

pub enum Principal {
    Everyone,
    Account(String),
    CanonicalUser(String),
    /// A user, role, session or federated user. A unique id is kept here too, and equals no ARN.
    Identity(String),
    Service(String),
    Federated(String),
}

impl Principal {
    pub fn parse_all(element: &Value) -> Parsed<Vec<Self>> {
        if element == "*" {
            return Ok(vec![Self::Everyone]);
        }
        let by_type: Vec<(String, Vec<String>)> = json::entries(element, |names| json::list(names, json::text))?;
        by_type.iter().flat_map(|(kind, names)| names.iter().map(|name| Self::parse(kind, name))).collect()
    }

    fn parse(kind: &str, name: &str) -> Parsed<Self> {
        let is_account_id = name.len() == 12 && name.bytes().all(|byte| byte.is_ascii_digit());
        Ok(match (kind, Arn::parse(name)) {
            ("AWS" | "*", _) if name == "*" => Self::Everyone,
            ("AWS", _) if is_account_id => Self::Account(name.to_owned()),
            ("AWS", Some(arn)) if arn.resource == "root" => Self::Account(arn.account.to_owned()),
            ("AWS", _) => Self::Identity(name.to_owned()),
            ("CanonicalUser", _) => Self::CanonicalUser(name.to_owned()),
            ("Service", _) => Self::Service(name.to_owned()),
            ("Federated", _) => Self::Federated(name.to_owned()),
            _ => return Err(format!("{kind} is not a type of principal")),
        })
    }

    pub fn names(&self, caller: &Caller) -> Option<Naming> {
        let by_account = if caller.kind == Kind::Root { Naming::Direct } else { Naming::Account };
        match self {
            Self::Everyone => Some(Naming::Direct),
            Self::Account(account) => (caller.account == Some(account)).then_some(by_account),
            Self::CanonicalUser(id) => (caller.canonical_id == Some(id)).then_some(by_account),
            Self::Identity(arn) if is_issuer(arn, caller) => Some(Naming::Issuer),
            Self::Identity(arn) => {
                (caller.account.is_some() && arn == caller.name && !caller.is_named_by_role()).then_some(Naming::Direct)
            }
            Self::Service(name) => (caller.kind == Kind::Service && name == caller.name).then_some(Naming::Direct),
            Self::Federated(name) => (caller.kind == Kind::Provider && name == caller.name).then_some(Naming::Direct),
        }
    }
}

fn is_issuer(arn: &str, caller: &Caller) -> bool {
    match caller.issuer.as_deref() {
        Some(role) if caller.role_path_is_unknown => pathless_role(arn).as_deref() == Some(role),
        issuer => issuer == Some(arn),
    }
}
