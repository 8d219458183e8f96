//! Questions about an estate as a whole, which an audit asks before it trusts a silence.

use hashbrown::HashSet;

use crate::engine::Engine;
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
