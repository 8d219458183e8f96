//! Questions about an estate as a whole, which an audit asks before it trusts a silence, and an analysis to know whom to try.

use hashbrown::HashSet;

use crate::estate::Engine;
use crate::estate::fit::principal_key;
use crate::estate::records::PrincipalRecord;
use crate::holdings;
use crate::tables::Policy;

/// Whether the estate has no principal, resource, endpoint or organisation.
pub fn is_empty(engine: &Engine) -> bool {
    engine.principals.is_empty()
        && engine.resources.is_empty()
        && engine.endpoints.is_empty()
        && engine.accounts.structure.organizations.is_empty()
}

/// Whether `target` is the account itself, or a root or unit above it.
pub fn is_under(engine: &Engine, account: &str, target: &str) -> bool {
    let record = engine.accounts.get(account);
    match &record.path {
        _ if account == target => true,
        Some(path) => path.split('/').any(|id| id == target),
        None => record.is_member && engine.accounts.structure.assumed_root.iter().any(|root| &*root.id == target),
    }
}

pub fn managed_policy<'a>(engine: &'a Engine, name: &str) -> Option<&'a Policy> {
    engine.policies.get(name.as_bytes())
}

/// The managed policies that no principal, resource, endpoint, account or unit has, by name.
pub fn unattached(engine: &Engine) -> Vec<&Policy> {
    let held = holdings::all(engine).into_iter().map(|holding| holding.policy).filter(|policy| policy.label.managed);
    let mut attached: HashSet<_> = held.map(Policy::name).collect();
    // Holdings leave out the SCPs that have no effect.
    let structure = &engine.accounts.structure;
    let mut waiting: Vec<_> =
        structure.organizations.values().map(|it| &it.root).chain(&structure.assumed_root).collect();
    while let Some(node) = waiting.pop() {
        attached.extend(node.scps.iter().chain(&node.rcps).map(|policy| policy.name()));
        waiting.extend(&node.children);
    }
    engine.policies.sorted().into_iter().filter(|policy| !attached.contains(policy.name())).collect()
}

/// The ARN of each user and role, in no order.
pub fn principals(engine: &Engine) -> impl Iterator<Item = &str> {
    engine.principals.iter().map(|record| &*record.arn)
}

/// The ARN of each resource that has an entry, in no order.
pub fn resources(engine: &Engine) -> impl Iterator<Item = &str> {
    engine.resources.iter().map(|record| record.name())
}

/// The accounts that are in an organisation or have settings, in no order.
pub fn accounts(engine: &Engine) -> impl Iterator<Item = &str> {
    engine.accounts.guardrails().map(|(id, _)| id).filter(|id| !id.is_empty())
}

/// The policies of a user or a role, its groups' included. `None` if the estate lacks it.
pub fn identity_policies<'a>(engine: &'a Engine, arn: &str) -> Option<&'a [Policy]> {
    Some(&record(engine, arn)?.policies)
}

/// The same, and its boundary.
pub fn own_policies<'a>(engine: &'a Engine, arn: &str) -> impl Iterator<Item = &'a Policy> + use<'a> {
    record(engine, arn).into_iter().flat_map(|record| record.policies.iter().chain(&record.boundary))
}

pub fn is_in_groups(engine: &Engine, arn: &str) -> bool {
    record(engine, arn).is_some_and(|record| !record.groups.is_empty())
}

fn record<'a>(engine: &'a Engine, arn: &str) -> Option<&'a PrincipalRecord> {
    engine.principals.get(principal_key(arn).ok()?.as_bytes())
}

/// The RCPs with a Deny that bind an account's resources.
pub fn rcps<'a>(engine: &'a Engine, account: &str) -> &'a [Policy] {
    &engine.accounts.get(account).guardrails.denying_rcps.policies
}

pub fn has_access_points(engine: &Engine) -> bool {
    engine.census.access_points > 0
}

/// The ARN of an access point's bucket.
pub fn bucket_of<'a>(engine: &'a Engine, access_point: &str) -> Option<&'a str> {
    engine.resource(access_point)?.bucket.as_deref()
}

/// The same estate, in which no resource has an entry.
pub fn without_resources(engine: &Engine) -> Engine {
    Engine { resources: Default::default(), census: Default::default(), ..engine.clone() }
}
