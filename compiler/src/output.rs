//! Decisions, requests and findings as JSON.

use iamtable_engine::views::RequestFields;
use iamtable_engine::{Acl, Decision, Explanation, Grant, Grantee, Outcome, Request};
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};

use crate::Finding;

pub struct DecisionJson<'d, 'a>(pub &'d Decision<'a>);

fn entry_if<M: SerializeMap>(map: &mut M, key: &str, value: Option<impl Serialize>) -> Result<(), M::Error> {
    value.map_or(Ok(()), |value| map.serialize_entry(key, &value))
}

fn unless_empty<T>(list: &[T]) -> Option<&[T]> {
    Some(list).filter(|list| !list.is_empty())
}

impl DecisionJson<'_, '_> {
    /// Writes the decision's fields into an object that has others too.
    pub fn write_fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        let decision = self.0;
        map.serialize_entry("decision", decision.outcome().as_str())?;
        entry_if(map, "policyType", decision.policy_type().map(|it| it.as_str()))?;
        entry_if(map, "policy", decision.policy())?;
        entry_if(map, "statement", decision.statement())?;
        entry_if(map, "rule", decision.rule().map(|it| it.as_str()))?;
        entry_if(map, "s3Context", decision.s3_context().map(|it| it.as_str()))?;
        entry_if(map, "account", decision.account())?;
        if decision.outcome() == Outcome::Indeterminate {
            map.serialize_entry("dependsOn", &decision.depends_on().collect::<Vec<_>>())?;
        }
        entry_if(map, "assumptions", unless_empty(&decision.assumptions().map(|it| it.as_str()).collect::<Vec<_>>()))
    }
}

impl Serialize for DecisionJson<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.write_fields(&mut map)?;
        map.end()
    }
}

/// The decision's fields, the explanation in words, and its statements.
pub struct ExplanationJson<'e, 'a>(pub &'e Explanation<'a>);

impl Serialize for ExplanationJson<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let statements = self.0.statements().iter().map(|review| {
            let elements = review.elements().map(|(text, matches)| json!({ "element": text, "matches": matches }));
            json!({
                "policyType": review.policy_type().as_str(),
                "policy": review.policy(),
                "statement": review.statement(),
                "effect": if review.is_deny() { "Deny" } else { "Allow" },
                "elements": elements.collect::<Vec<_>>(),
            })
        });
        let mut map = serializer.serialize_map(None)?;
        DecisionJson(self.0.decision()).write_fields(&mut map)?;
        map.serialize_entry("explanation", &self.0.to_string())?;
        map.serialize_entry("statements", &statements.collect::<Vec<_>>())?;
        map.end()
    }
}

/// A request in the form that [`Compiler::request`](crate::Compiler::request) reads. Session policies go by name.
pub struct RequestJson<'r, 'a>(pub &'r Request<'a>);

/// An object in which the values of a repeated key form a list.
struct Entries<'a>(&'a [(&'a str, &'a str)]);

impl Serialize for Entries<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (position, (key, value)) in self.0.iter().enumerate() {
            let same_key = |entry: &&(&str, &str)| entry.0 == *key;
            if self.0[..position].iter().any(|entry| same_key(&entry)) {
                continue;
            }
            match self.0[position + 1..].iter().find(same_key) {
                None => map.serialize_entry(key, value)?,
                Some(_) => {
                    map.serialize_entry(key, &self.0.iter().filter(same_key).map(|it| it.1).collect::<Vec<_>>())?
                }
            }
        }
        map.end()
    }
}

/// An ACL in the form that estates and requests take.
pub fn acl_json(acl: Acl) -> Value {
    let grant = |grant: &Grant| {
        let grantee = match &grant.grantee {
            Grantee::Account(id) => json!({ "Type": "CanonicalUser", "ID": id }),
            group => json!({ "Type": "Group", "URI": group.uri() }),
        };
        json!({ "Grantee": grantee, "Permission": grant.permission.as_str() })
    };
    match acl {
        Acl::Canned(canned) => canned.as_str().into(),
        listed => json!({ "Grants": listed.grants("").map(|it| grant(&it)).collect::<Vec<_>>() }),
    }
}

impl Serialize for RequestJson<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (request, fields) = (self.0, RequestFields::of(self.0));
        let session_policies: Vec<_> = fields.session_policies.iter().map(|policy| policy.name()).collect();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("principal", request.principal())?;
        map.serialize_entry("action", request.action())?;
        entry_if(&mut map, "resource", request.resource())?;
        entry_if(&mut map, "resourceLike", fields.resource_like)?;
        entry_if(&mut map, "resourceAccount", fields.resource_account)?;
        entry_if(&mut map, "context", unless_empty(request.context()).map(Entries))?;
        entry_if(&mut map, "sessionPolicies", unless_empty(&session_policies))?;
        entry_if(&mut map, "sessionTags", unless_empty(fields.session_tags).map(Entries))?;
        entry_if(&mut map, "federatedBy", fields.federated_by)?;
        entry_if(
            &mut map,
            "object",
            fields.object.map(|(owner, acl)| json!({ "owner": owner, "acl": acl_json(acl) })),
        )?;
        entry_if(&mut map, "unknown", unless_empty(fields.unknown))?;
        entry_if(&mut map, "absent", unless_empty(fields.absent))?;
        entry_if(&mut map, "endpointPassed", fields.passed_endpoint.then_some(true))?;
        map.end()
    }
}

pub fn finding_json(finding: &Finding) -> Value {
    json!({
        "severity": finding.severity(),
        "code": finding.code(),
        "message": finding.message(),
        "line": finding.line(),
        "column": finding.column(),
    })
}
