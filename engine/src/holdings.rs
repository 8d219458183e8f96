//! Who holds which policy in an engine, for the inner crates that compare two engines.

use crate::decision::PolicyType;
use crate::estate::Engine;
use crate::estate::Estate;
use crate::tables::Policy;

/// A policy in force, and the principal, resource, endpoint or account that it is in force for.
#[derive(Clone, Copy, Debug)]
pub struct Holding<'a> {
    /// Empty for the accounts that the estate does not name.
    pub holder: &'a str,
    pub policy_type: PolicyType,
    pub policy: &'a Policy,
}

/// In no order. An SCP that only allows everything is left out, as it has no effect.
pub fn all(engine: &Engine) -> Vec<Holding<'_>> {
    fn held<'a>(holder: &'a str, policy_type: PolicyType, policies: &'a [Policy]) -> impl Iterator<Item = Holding<'a>> {
        policies.iter().map(move |policy| Holding { holder, policy_type, policy })
    }
    let mut all = Vec::new();
    for record in engine.principals.iter() {
        all.extend(held(&record.arn, PolicyType::Identity, &record.policies));
        all.extend(held(&record.arn, PolicyType::Boundary, record.boundary.as_slice()));
    }
    all.extend(engine.resources.iter().flat_map(|it| held(it.name(), PolicyType::Resource, it.policy.as_slice())));
    all.extend(engine.endpoints.iter().flat_map(|it| held(&it.name, PolicyType::Endpoint, &it.policies)));
    for (account, guardrails) in engine.accounts.guardrails() {
        all.extend(held(account, PolicyType::Scp, &guardrails.denying_scps.policies));
        all.extend(guardrails.levels.iter().flat_map(|level| held(account, PolicyType::Scp, &level.policies)));
        all.extend(held(account, PolicyType::Rcp, &guardrails.denying_rcps.policies));
    }
    all
}

/// Visits each context key that a condition or a variable of a policy in force reads, perhaps more than once.
pub fn each_key(engine: &Engine, mut visit: impl FnMut(&str)) {
    for table in all(engine).into_iter().map(|holding| &holding.policy.table) {
        let conditions = || table.statements.iter().filter_map(|statement| statement.condition.as_deref());
        conditions().flat_map(|condition| &condition.code).for_each(|(key, _)| visit(&key.name));
        let pools = conditions().map(|condition| &condition.patterns).chain([&table.patterns]);
        let templates = pools.filter_map(|patterns| patterns.rare.as_deref()).flat_map(|rare| &rare.templates);
        templates.flat_map(|template| &template.variables).for_each(|variable| visit(&variable.key.name));
    }
}

/// Whether an estate would leave any engine as it is.
pub fn changes_nothing(estate: &Estate) -> bool {
    estate.changes.is_empty() && estate.stand_ins.is_empty()
}

/// The ids of the estate's organisations.
pub fn organizations(engine: &Engine) -> impl Iterator<Item = &str> {
    engine.accounts.structure.organizations.keys().map(|id| &**id)
}
