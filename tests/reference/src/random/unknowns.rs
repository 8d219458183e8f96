//! Hiding inputs of a request, and filling them in again (`docs/rules.md`: "Unknown inputs").

use std::iter::repeat_with;

use serde_json::{Value, json};

use super::Generator;
use super::keys::{FACTS, KEYS, MALFORMED};
use super::partial::ROLE_PATH;
use super::policy::PolicyType;
use super::resources::ResourceKind;
use crate::arn::split_holder;
use crate::caller::{Caller, Kind};
use crate::json;
use crate::s3::access_point::AccessPoint;
use crate::target::Target;
use crate::value::is_possible;
use crate::{Estate, Request};

const FAMILIES: [&str; 5] =
    ["aws:PrincipalTag/*", "aws:ResourceTag/*", "aws:RequestTag/*", "s3:ExistingObjectTag/*", "*"];

impl Generator {
    /// A request with unknown inputs.
    pub fn request_with_unknowns(&self, estate: &Estate) -> Value {
        let mut request = self.request();
        let parsed = Request::from_json(&request).expect("generated requests parse");
        let caller = Caller::identify(estate, &parsed).expect("generated callers resolve");
        let mut unknown =
            self.several(0, 4, || if self.percent(25) { self.pick(&FAMILIES) } else { self.pick(&KEYS).name });

        if !matches!(caller.kind, Kind::Root) && caller.account.is_some() && self.percent(20) {
            unknown.push("identity");
        }
        if matches!(caller.kind, Kind::RoleSession | Kind::FederatedUser) && self.percent(20) {
            unknown.push("sessionPolicies");
            remove(&mut request, |field| field == "sessionPolicies");
        }
        if request.get("object").is_some() && self.percent(50) {
            unknown.push("object");
            remove(&mut request, |field| field == "object");
        }
        let entry = Target::locate(&parsed.resource, estate, &parsed, &caller).entry;
        let has_one_holder = parsed.resource != "*" && AccessPoint::used_by(&parsed, estate).is_none();
        if has_one_holder && entry.is_none_or(|entry| entry.policy.is_none()) && self.percent(40) {
            unknown.push("resourcePolicy");
        } else if self.percent(45) {
            remove(&mut request, |field| field == "resource");
            if parsed.resource != "*" && self.percent(70) {
                request["resourceLike"] = self.resource_like(&parsed.resource).into();
            }
        }
        if self.percent(10) {
            unknown.push("resourceAccount");
        }
        unknown.extend(FACTS.into_iter().filter(|_| self.percent(15)));
        remove(&mut request["context"], |key| unknown.iter().any(|name| covers(name, key)) && self.percent(80));
        // A key that follows from an unknown input is taken on trust if the request gives it, so a filling could not
        // contradict it.
        let lacks_resource = request.get("resource").is_none();
        let lacks_access_point = lacks_resource || unknown.iter().any(|name| covers(name, "s3:DataAccessPointArn"));
        remove(&mut request["context"], |key| {
            (unknown.contains(&"identity") && covers("aws:PrincipalTag/*", key))
                || ((lacks_resource || unknown.contains(&"identity")) && is_resource_tag(key))
                || ((lacks_resource || unknown.contains(&"resourceAccount")) && is_about_owner(key))
                || (lacks_access_point && key.to_ascii_lowercase().contains("accesspoint"))
        });
        if caller.kind == Kind::RoleSession {
            // Until a role's path is known, rules of their own apply to it, and no filling may change that.
            remove(&mut request["context"], |key| covers("aws:PrincipalArn", key));
            request["context"]["aws:PrincipalArn"] = caller.issuer.into();
        }
        for key in KEYS.iter().filter(|key| !is_possible(key.name, "junk") && self.percent(4)) {
            remove(&mut request["context"], |name| covers(key.name, name));
            let mut values = self.several(0, usize::from(self.percent(20)), || self.value(key.values));
            values.push(self.pick(&MALFORMED).to_owned());
            request["context"][key.name] = self.one_or_list(values);
        }
        request["unknown"] = unknown.into();
        request
    }

    /// One way that the unknown inputs of a request might really be: an object with any of `context`, `resource`,
    /// `resourceAccount`, `sessionPolicies`, `object`, `identity` and `resourcePolicy`.
    pub fn filling(&self, vague: &Value) -> Value {
        let unknown: Vec<_> = vague["unknown"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
        let given: Vec<_> = vague["context"].as_object().into_iter().flatten().map(|(key, _)| key).collect();
        let kind = self.kind_taking(vague["action"].as_str().expect("a request has an action"));
        let chance_for = |input: &str| if unknown.contains(&input) { 85 } else { 0 };

        let mut filling = json!({ "context": {} });
        for key in KEYS {
            // A resource's tag is one fact, under whichever key it is given.
            let is_same =
                |name: &&String| covers(name, key.name) || (is_resource_tag(name) && is_resource_tag(key.name));
            let values = json::list(&vague["context"][key.name], json::scalar).unwrap_or_default();
            if !values.iter().all(|value| is_possible(key.name, value)) {
                filling["context"][key.name] = self.context_value(key);
            } else if unknown.iter().any(|name| covers(name, key.name)) && !given.iter().any(is_same) {
                self.maybe_set(key.given.max(30), &mut filling["context"], key.name, || self.context_value(key));
            }
        }
        for fact in FACTS.into_iter().filter(|fact| vague["context"].get(fact).is_none()) {
            self.maybe_set(chance_for(fact), &mut filling["context"], fact, || self.percent(60).into());
        }
        if let Some(path) = vague["context"][ROLE_PATH].as_str() {
            filling["context"][ROLE_PATH] = self.path_like(path).into();
        }
        if vague.get("resourceAccount").is_none() {
            self.maybe_set(chance_for("resourceAccount"), &mut filling, "resourceAccount", || self.account().into());
        }
        self.maybe_set(chance_for("sessionPolicies"), &mut filling, "sessionPolicies", || self.session_policies());
        self.maybe_set(chance_for("object"), &mut filling, "object", || self.object());
        self.maybe_set(chance_for("identity"), &mut filling, "identity", || self.identity());
        match (vague["resource"].as_str(), vague["resourceLike"].as_str()) {
            (None, None) => filling["resource"] = self.resource(kind).into(),
            (None, Some(pattern)) => filling["resource"] = self.instance(pattern, kind).into(),
            (Some(resource), _) => self.maybe_set(chance_for("resourcePolicy"), &mut filling, "resourcePolicy", || {
                self.policy_that_never_denies(kind, split_holder(resource).0)
            }),
        }
        filling
    }

    fn kind_taking(&self, action: &str) -> ResourceKind {
        repeat_with(|| self.resource_kind())
            .find(|kind| kind.actions().any(|taken| taken.eq_ignore_ascii_case(action)))
            .expect("the draws do not end")
    }

    /// A grant to everyone is left out of a bucket policy, where `RestrictPublicBuckets` may turn it into a denial.
    fn policy_that_never_denies(&self, kind: ResourceKind, holder: &str) -> Value {
        let is_on_bucket = holder.starts_with("arn:aws:s3:::");
        let is_for_everyone = |principal: &Value| principal.is_null() || principal == "*" || principal["AWS"] == "*";
        let statements = repeat_with(|| self.statement(PolicyType::Resource(kind, holder))).filter(|statement| {
            statement["Effect"] == "Allow" && !(is_on_bucket && is_for_everyone(&statement["Principal"]))
        });
        json!({ "Version": "2012-10-17", "Statement": statements.take(self.between(1, 6)).collect::<Vec<_>>() })
    }
}

/// Whether an entry of `unknown` covers a key.
fn covers(name: &str, key: &str) -> bool {
    let (name, key) = (name.to_ascii_lowercase(), key.to_ascii_lowercase());
    name.strip_suffix('*').map_or(name == key, |family| key.starts_with(family))
}

fn is_resource_tag(key: &str) -> bool {
    ["aws:ResourceTag/*", "iam:ResourceTag/*", "s3:BucketTag/*", "s3:AccessPointTag/*"].iter().any(|it| covers(it, key))
}

fn is_about_owner(key: &str) -> bool {
    ["aws:ResourceAccount", "s3:ResourceAccount", "aws:ResourceOrg*"].iter().any(|name| covers(name, key))
}

fn remove(object: &mut Value, is_removed: impl Fn(&str) -> bool) {
    if let Some(fields) = object.as_object_mut() {
        fields.retain(|name, _| !is_removed(name));
    }
}
