//! The elements that each kind of policy needs, and those that it does not take.

use hashbrown::HashSet;
use iamtable_engine::arn::is_account_id;
use iamtable_engine::tables::{Effect, NamedKind};

use super::PolicyKind::{self, Bucket, Endpoint, Identity, Rcp, Resource, Scp, Session, Trust};
use crate::fault::{Code, Faults, quoted};
use crate::json::{Node, Value};
use crate::lower::public::{ties, ties_in_other_service};
use crate::policy::operator::clauses;
use crate::policy::principal::{Principals, is_star_star};
use crate::policy::{CURRENT_VERSION, Document, Element, Statement};

pub fn check(kind: PolicyKind, root: &Node, document: &Document, faults: &mut Faults) {
    if matches!(kind, Identity | Scp | Rcp) && !document.has_variables() && root.object("").is_ok() {
        let at = document.version.map_or(root.opening(), |version| version.at);
        faults.add(
            Code::InvalidVersion,
            at,
            format!("a new policy of this type needs \"Version\": \"{CURRENT_VERSION}\""),
        );
    }
    if let Some(statements) = root.get("Statement").filter(|statements| statements.one_or_many().is_empty()) {
        faults.add(Code::MissingElement, statements.at, "a policy needs at least one statement");
    }
    check_sids(kind, document, faults);
    for statement in &document.statements {
        check_action_and_resource(kind, statement, faults);
        match (kind, statement.principal) {
            (Identity | Session | Scp, None) => {}
            (Identity | Session | Scp, Some(element)) => forbid(kind, element, faults),
            (_, None) => faults.0.push(statement.node.missing("a statement in this type of policy", "a Principal")),
            (_, Some(element)) => check_principal(kind, statement, element, faults),
        }
        if let Some(effect) = statement.node.get("Effect").filter(|_| kind == Rcp && statement.effect == Effect::Allow)
        {
            faults.add(Code::InvalidEffect, effect.at, "an RCP can only deny");
        }
    }
}

fn forbid(kind: PolicyKind, element: Element, faults: &mut Faults) {
    faults.add(
        Code::ForbiddenElement,
        element.member.key_at,
        format!("a policy of type {kind} takes no {}", element.member.key),
    );
}

fn check_sids(kind: PolicyKind, document: &Document, faults: &mut Faults) {
    let mut seen = HashSet::new();
    for node in document.statements.iter().filter_map(|statement| statement.sid) {
        let sid = node.as_str().unwrap_or_default();
        if kind.is_checked_by_iam() && !sid.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            faults.add(Code::InvalidSid, node.at, "IAM takes only letters and digits in a Sid");
        }
        if !sid.is_empty() && !seen.insert(sid) {
            // S3 is known to hold a policy with one Sid twice.
            let code =
                if matches!(kind, Bucket | Resource | Endpoint) { Code::RepeatedSid } else { Code::DuplicateSid };
            faults.add(code, node.at, format!("an earlier statement has the Sid {} too", quoted(sid)));
        }
    }
}

fn check_action_and_resource(kind: PolicyKind, statement: &Statement, faults: &mut Faults) {
    for element in [statement.action, statement.resource].into_iter().flatten() {
        if element.member.node.one_or_many().is_empty() {
            faults.add(
                Code::MissingElement,
                element.member.node.at,
                format!("{} needs at least one value", element.member.key),
            );
        }
    }
    statement.action.filter(|action| kind == Rcp && action.negated).inspect(|action| forbid(kind, *action, faults));
    match (kind, statement.resource) {
        (Trust, Some(element)) => forbid(kind, element, faults),
        (Trust | Resource, None) | (_, Some(_)) => {}
        (_, None) if statement.is_for_minio() => {
            let lacking = "a Resource or NotResource; only MinIO takes its own admin: and kms: actions without one";
            faults.0.push(statement.node.missing("in AWS, a statement in this type of policy", lacking))
        }
        (_, None) => {
            faults.0.push(statement.node.missing("a statement in this type of policy", "a Resource or NotResource"))
        }
    }
}

fn check_principal(kind: PolicyKind, statement: &Statement, element: Element, faults: &mut Faults) {
    let (node, mut already_reported) = (&element.member.node, Faults::default());
    let principals = Principals::read(element, &mut already_reported);
    let allows = statement.effect == Effect::Allow;
    match (kind, node.value) {
        (Trust | Rcp, _) if element.negated => forbid(kind, element, faults),
        _ if element.negated && allows => {
            faults.add(Code::ForbiddenElement, element.member.key_at, "NotPrincipal goes only with Deny");
        }
        (Rcp, Value::String("*")) => {}
        (Rcp, _) => {
            faults.add(Code::InvalidPrincipal, node.at, "an RCP's Principal must be \"*\"; narrow it by a condition")
        }
        (Trust, Value::String(_)) => {
            faults.add(Code::InvalidPrincipal, node.at, "a trust policy needs an object, such as {\"AWS\": …}")
        }
        (_, Value::Object(members)) if let Some(member) = members.iter().find(|member| is_star_star(member)) => {
            let (code, instead) = match kind {
                Trust => (Code::InvalidPrincipal, "{\"AWS\": \"*\"}"),
                _ => (Code::BarePrincipal, "\"*\""),
            };
            faults.add(
                code,
                member.key_at,
                format!("AWS documents no principal type \"*\"; write \"Principal\": {instead}"),
            );
        }
        _ if !principals.everyone && principals.entries.is_empty() && already_reported.0.is_empty() => {
            faults.add(Code::InvalidPrincipal, node.at, format!("{} names nobody", element.member.key));
        }
        (_, Value::String(name)) if name != "*" => {
            faults.add(Code::BarePrincipal, node.at, "AWS documents only \"*\" or an object here; write {\"AWS\": …}");
        }
        _ => {}
    }
    for entry in &principals.entries {
        match entry.kind {
            NamedKind::Deleted => {
                faults.add(Code::InvalidPrincipal, entry.at, "this is the unique id of a deleted principal")
            }
            NamedKind::Account if !is_account_id(&entry.name) => {
                faults.add(Code::InvalidPrincipal, entry.at, "an account id has twelve digits");
            }
            NamedKind::CanonicalUser if kind == Trust => {
                faults.add(Code::InvalidPrincipal, entry.at, "only S3 knows canonical users");
            }
            _ => {}
        }
    }
    if allows && principals.everyone && !element.negated && matches!(kind, Bucket | Resource | Trust) {
        let clauses = statement.condition.map(|it| clauses(&it.node, &mut already_reported)).unwrap_or_default();
        if !clauses.iter().any(|clause| ties(clause, true) || kind != Bucket && ties_in_other_service(clause)) {
            faults.add(
                Code::PublicGrant,
                node.at,
                "this grants to everyone: no condition ties it to fixed accounts or networks",
            );
        }
    }
}
