//! Deciding a request whose unknown inputs were filled in.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::arn::{Arn, pathless_role, split_holder};
use crate::caller::{Caller, Kind};
use crate::estate::{Identity, Resource};
use crate::s3::access_point::AccessPoint;
use crate::target::Target;
use crate::{Estate, Request, Verdict};

/// Decides `vague` with a [`filling`](super::Generator::filling). `None` if the filling breaks an assumption that the
/// rules state, or does not parse.
pub fn decide_filled(estate: &Estate, vague: &Value, filling: &Value) -> Option<Verdict> {
    let request = Request::from_json(&filled_request(vague, filling)).ok()?;
    let caller = Caller::identify(estate, &request).ok()?;
    if vague.get("resource").is_none() && !has_assumed_owner(estate, vague, &request, &caller) {
        return None;
    }

    // A role's ARN as the caller stands for a session whose name no policy mentions.
    if caller.is_named_by_role() && filling["context"].get("aws:userid").is_some() {
        return None;
    }

    let mut filled = estate.clone();
    if let Some(identity) = filling.get("identity").filter(|_| !caller.is_federated_by_root()) {
        let arn = caller.issuer.as_deref().or((caller.kind == Kind::User).then_some(caller.name))?;
        let mut identity = Identity::parse(identity, &estate.policies, &HashMap::new()).ok()?;
        identity.id = caller.identity.and_then(|known| known.id.clone());
        filled.identities.insert(arn.to_owned(), identity);
        filled.roles.extend(pathless_role(arn).map(|pathless| (pathless, arn.to_owned())));
    }
    if let Some(policy) = filling.get("resourcePolicy") {
        let entry = Resource::parse(&json!({ "policy": policy }), &estate.policies).ok()?;
        let holder = filled.resources.entry(split_holder(&request.resource).0.to_owned());
        holder.and_modify(|known| known.policy = entry.policy.clone()).or_insert(entry);
    }
    Some(filled.decide(&request))
}

fn filled_request(vague: &Value, filling: &Value) -> Value {
    let mut request = vague.clone();
    request["unknown"] = Value::Null;
    for field in ["resource", "resourceAccount", "sessionPolicies", "object"] {
        if let Some(value) = filling.get(field) {
            request[field] = value.clone();
        }
    }
    for (key, values) in filling["context"].as_object().into_iter().flatten() {
        request["context"][key] = values.clone();
    }
    request
}

/// A resource that is left out is assumed to belong to `resourceAccount`, else to the caller's account. So is one
/// of which a pattern is known, unless that gives its holder or its account, or has a wildcard for the account.
fn has_assumed_owner(estate: &Estate, vague: &Value, request: &Request, caller: &Caller) -> bool {
    let pattern = vague["resourceLike"].as_str().unwrap_or("*");
    let account = Arn::parse(pattern).map_or("", |arn| arn.account);
    let is_wild = |text: &str| text.contains(['*', '?']);
    let is_left_to_request = account.is_empty() || (is_wild(account) && vague.get("resourceAccount").is_some());
    if !is_wild(split_holder(pattern).0) || !is_left_to_request {
        return true;
    }
    let assumed = request.resource_account.as_deref().or(caller.account);
    let is_owned = |resource: &str| {
        let target = Target::locate(resource, estate, request, caller);
        target.owner == assumed && !target.is_managed_by_aws
    };
    is_owned(&request.resource)
        && AccessPoint::used_by(request, estate).is_none_or(|access_point| access_point.resources().all(is_owned))
}
