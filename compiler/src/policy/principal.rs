//! The entries of a `Principal` or `NotPrincipal`.

use std::borrow::Cow;

use iamtable_engine::arn::{Arn, Identity, is_account_id, role_key};
use iamtable_engine::tables::NamedKind;

use super::Element;
use crate::fault::{Code, Faults, quoted, unknown};
use crate::json::mistakes::intrinsic;
use crate::json::{Member, Place, Value};

pub struct Entry<'a> {
    pub kind: NamedKind,
    /// In the form that the engine compares.
    pub name: Cow<'a, str>,
    /// A role's path.
    pub path: &'a str,
    pub at: Place,
}

#[derive(Default)]
pub struct Principals<'a> {
    pub everyone: bool,
    pub entries: Vec<Entry<'a>>,
}

const TYPES: [&str; 4] = ["AWS", "Service", "Federated", "CanonicalUser"];

impl<'a> Principals<'a> {
    pub fn read(element: Element<'a>, faults: &mut Faults) -> Self {
        let (node, mut principals) = (&element.member.node, Self::default());
        let members = match node.value {
            Value::String("*") => return Self { everyone: true, ..principals },
            Value::Object(_) if intrinsic(node).is_some() => {
                faults.0.push(node.wrong_type(element.member.key, "an object"));
                return principals;
            }
            Value::Object(members) => members,
            // AWS's grammar lacks this form, but S3 is known to hold a policy with it.
            Value::String(text) if let Ok(entry) = entry("AWS", text, node.at) => {
                return Self { entries: vec![entry], ..principals };
            }
            _ => {
                let message = format!("{} must be \"*\" or an object such as {{\"AWS\": \"ARN\"}}", element.member.key);
                faults.add(Code::InvalidPrincipal, node.at, message);
                return principals;
            }
        };
        for member in members {
            if is_star_star(member) {
                principals.everyone = true;
                continue;
            }
            if !TYPES.contains(&member.key) {
                faults.add(Code::InvalidPrincipal, member.key_at, unknown("principal type", member.key, &TYPES));
                continue;
            }
            for item in member.node.one_or_many() {
                match faults.keep(item.string("a principal")).map(|text| (text, entry(member.key, text, item.at))) {
                    Some(("*", _)) if member.key == "AWS" => principals.everyone = true,
                    Some((_, Ok(entry))) => principals.entries.push(entry),
                    Some((text, Err(cause))) => {
                        faults.add(Code::InvalidPrincipal, item.at, format!("{} {cause}", quoted(text)))
                    }
                    None => {}
                }
            }
        }
        principals
    }
}

/// `"*": "*"`, which older versions of Terraform write and S3 takes for everyone.
pub fn is_star_star(member: &Member) -> bool {
    member.key == "*" && matches!(member.node.one_or_many(), [only] if only.as_str() == Some("*"))
}

fn is_unique_id(text: &str) -> bool {
    text.len() >= 16
        && text.starts_with('A')
        && text.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())
}

fn entry<'a>(of_type: &str, text: &'a str, at: Place) -> Result<Entry<'a>, &'static str> {
    let plain = |kind, name: &'a str| Ok(Entry { kind, name: name.into(), path: "", at });
    match of_type {
        _ if text.is_empty() => Err("names nobody"),
        _ if text.contains('*') => Err("has a wildcard: a principal is named in full, or as {\"AWS\": \"*\"}"),
        "Service" => plain(NamedKind::Service, text),
        "Federated" => plain(NamedKind::Provider, text),
        "CanonicalUser" => plain(NamedKind::CanonicalUser, text),
        _ if is_account_id(text) => plain(NamedKind::Account, text),
        _ if is_unique_id(text) => plain(NamedKind::Deleted, text),
        _ => match Arn::parse(text).and_then(|arn| Some((arn, Identity::of(&arn)?))) {
            Some((arn, Identity::Root)) => plain(NamedKind::Account, arn.account),
            Some((_, Identity::User)) => plain(NamedKind::User, text),
            Some((_, Identity::Session { .. } | Identity::FederatedUser)) => plain(NamedKind::Session, text),
            Some((arn, Identity::Role { path, name })) if u16::try_from(path.len()).is_ok() => {
                Ok(Entry { kind: NamedKind::Role, name: role_key(&arn, name).concat().into(), path, at })
            }
            _ => Err("is neither an account id nor the ARN of a root, user, role, session or federated user"),
        },
    }
}
