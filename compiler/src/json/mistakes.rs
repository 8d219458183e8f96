//! Sound JSON that is not what was meant: another kind of file, or a template that was never rendered.

use iamtable_engine::named;

use super::{Node, Place, Value};
use crate::fault::{Code, Fault, quoted};

/// Those of `aws iam get-account-authorization-details`.
pub const LISTS: [&str; 4] = ["Policies", "GroupDetailList", "UserDetailList", "RoleDetailList"];

named! {
    Kind {
        Estate = "an estate",
        Policy = "a policy",
        Cases = "a file of cases",
        Request = "a request",
        Log = "a CloudTrail log",
        Template = "a CloudFormation template",
        Terraform = "a Terraform plan or state",
    }
}

fn kind_of(root: &Node) -> Option<Kind> {
    let first = root.one_or_many().first()?;
    let has = |keys: &[&str]| keys.iter().any(|key| first.get(key).is_some());
    let first_in = |key| first.get(key).filter(|_| first.get("version").is_none())?.list(key).ok()?.first();
    Some(match () {
        _ if has(&["Statement"]) => Kind::Policy,
        _ if has(&["Records", "eventVersion", "detail-type", "Events", "digestStartTime"]) => Kind::Log,
        _ if has(&["terraform_version"]) => Kind::Terraform,
        _ if has(&["AWSTemplateFormatVersion", "Resources"]) => Kind::Template,
        // The answers of `aws ram get-resource-policies` and `aws ssm get-resource-policies`.
        _ if first_in("policies").is_some_and(|it| it.as_str().is_some()) => Kind::Policy,
        _ if first_in("Policies").is_some_and(|it| it.get("Policy").is_some()) => Kind::Policy,
        _ if has(&["principals", "organizations", "policies", "resources"]) || has(&LISTS) => Kind::Estate,
        _ if has(&["cases"]) => Kind::Cases,
        _ if has(&["Policy"]) => Kind::Policy,
        _ if has(&["principal"]) && has(&["action"]) => Kind::Request,
        _ => return None,
    })
}

/// Refuses a text that is plainly of another kind.
pub fn expect(kind: Kind, root: &Node) -> Result<(), Fault> {
    match kind_of(root).filter(|found| *found != kind) {
        Some(Kind::Terraform) => {
            let cause = format!("this is {}, not {kind}. A plan goes with --propose-plan or --plan", Kind::Terraform);
            Err(Fault::new(Code::WrongType, root.opening(), cause))
        }
        Some(found) => Err(Fault::new(Code::WrongType, root.opening(), format!("this is {found}, not {kind}"))),
        None => Ok(()),
    }
}

/// The function's name, if this is one of CloudFormation's, such as `{"Ref": "Bucket"}`.
pub fn intrinsic<'a>(node: &Node<'a>) -> Option<&'a str> {
    let Value::Object([only]) = node.value else { return None };
    (only.key == "Ref" || only.key.starts_with("Fn::")).then_some(only.key)
}

/// Each `${…}` within `at` that cannot be a policy variable, because it names no `service:key`.
///
/// It would match nothing, and so a Deny that held one would deny nothing.
pub fn placeholders(text: &str, at: Place) -> impl Iterator<Item = Fault> {
    let text = at.of(text);
    memchr::memmem::find_iter(text.as_bytes(), b"${").filter_map(move |start| {
        let rest = &text[start + 2..];
        let name = &rest[..rest.find(['}', ',', '"', '{']).filter(|end| !rest[*end..].starts_with(['"', '{']))?];
        let is_name = name.trim_start().starts_with(|first: char| first.is_ascii_alphabetic() || first == '_');
        let is_placeholder = is_name && (!name.contains(':') || name.contains("::"));
        let start = at.start + start as u32;
        let message = || {
            let name = quoted(&format!("${{{name}}}"));
            format!(
                "{name} is a Terraform or CloudFormation placeholder, not a policy variable. Give the rendered text"
            )
        };
        is_placeholder
            .then(|| Fault::new(Code::Placeholder, Place { start, end: start + name.len() as u32 + 3 }, message()))
    })
}

pub fn refuse_placeholders(text: &str, at: Place) -> Result<(), Fault> {
    placeholders(text, at).next().map_or(Ok(()), Err)
}
