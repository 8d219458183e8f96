//! Who holds which policy in an engine.

use hashbrown::HashSet;

use super::Survey;
use crate::decision::PolicyType;
use crate::evaluate::Reliance;
use crate::tables::{Effect, Policy, Statement};

/// A policy in force, and the principal, resource, endpoint or account that it is in force for.
#[derive(Clone, Copy, Debug)]
pub struct Holding<'a> {
    /// Empty for the accounts that the estate does not name.
    pub holder: &'a str,
    pub policy_type: PolicyType,
    pub policy: &'a Policy,
}

impl<'a> Survey<'a> {
    /// In no order. An SCP that only allows everything is left out, as it has no effect.
    pub fn holdings(self) -> Vec<Holding<'a>> {
        fn held<'a>(
            holder: &'a str,
            policy_type: PolicyType,
            policies: &'a [Policy],
        ) -> impl Iterator<Item = Holding<'a>> {
            policies.iter().map(move |policy| Holding { holder, policy_type, policy })
        }
        let mut all = Vec::new();
        for record in self.0.principals.iter() {
            all.extend(held(&record.arn, PolicyType::Identity, &record.policies));
            all.extend(held(&record.arn, PolicyType::Boundary, record.boundary.as_slice()));
        }
        all.extend(self.0.resources.iter().flat_map(|it| held(it.name(), PolicyType::Resource, it.policy.as_slice())));
        all.extend(self.0.endpoints.iter().flat_map(|it| held(&it.name, PolicyType::Endpoint, &it.policies)));
        for (account, guardrails) in self.0.accounts.guardrails() {
            all.extend(held(account, PolicyType::Scp, &guardrails.denying_scps.policies));
            all.extend(guardrails.levels.iter().flat_map(|level| held(account, PolicyType::Scp, &level.policies)));
            all.extend(held(account, PolicyType::Rcp, &guardrails.denying_rcps.policies));
        }
        all
    }

    /// The managed policies that no principal, resource, endpoint, account or unit has, by name.
    pub fn unattached(self) -> Vec<&'a Policy> {
        let held = self.holdings().into_iter().map(|holding| holding.policy).filter(|policy| policy.label.managed);
        let mut attached: HashSet<_> = held.map(Policy::name).collect();
        // Holdings leave out the SCPs that have no effect.
        let structure = &self.0.accounts.structure;
        let mut waiting: Vec<_> =
            structure.organizations.values().map(|it| &it.root).chain(&structure.assumed_root).collect();
        while let Some(node) = waiting.pop() {
            attached.extend(node.scps.iter().chain(&node.rcps).map(|policy| policy.name()));
            waiting.extend(&node.children);
        }
        self.0.policies.sorted().into_iter().filter(|policy| !attached.contains(policy.name())).collect()
    }

    /// Visits each context key that a condition or a variable of a policy in force reads, perhaps more than once.
    pub fn each_key(self, mut visit: impl FnMut(&str)) {
        for table in self.holdings().into_iter().map(|holding| &holding.policy.table) {
            let conditions = || table.statements.iter().filter_map(|statement| statement.condition.as_deref());
            conditions().flat_map(|condition| &condition.code).for_each(|(key, _)| visit(&key.name));
            let pools = conditions().map(|condition| &condition.patterns).chain([&table.patterns]);
            let templates = pools.filter_map(|patterns| patterns.rare.as_deref()).flat_map(|rare| &rare.templates);
            templates.flat_map(|template| &template.variables).for_each(|variable| visit(&variable.key.name));
        }
    }

    /// Visits each known Allow of the identity and resource policies, and each grant of a bucket's ACL that counts, with the ARN
    /// of the principal or resource that holds it.
    pub fn each_grant(self, mut visit: impl FnMut(&'a str, Reliance<'a>)) {
        let allows = |policy_type, policy: &'a Policy| {
            let is_grant = |it: &Statement| it.effect == Effect::Allow && !it.stands_for_unknown();
            let allowing = policy.table.statements.iter().enumerate().filter(move |(_, it)| is_grant(it));
            allowing.map(move |(statement, _)| Reliance::Statement { policy_type, policy, statement })
        };
        for record in self.0.principals.sorted() {
            let statements = record.policies.iter().flat_map(|policy| allows(PolicyType::Identity, policy));
            statements.for_each(|reliance| visit(&record.arn, reliance));
        }
        for record in self.0.resources.sorted() {
            let statements = record.policy.iter().flat_map(|policy| allows(PolicyType::Resource, policy));
            statements.for_each(|reliance| visit(record.name(), reliance));
            let grants = record.acl.iter().filter(|_| record.has_acls()).flat_map(|acl| acl.get().grants(""));
            grants
                .enumerate()
                .for_each(|(position, _)| visit(record.name(), Reliance::Grant { bucket: record.name(), position }));
        }
    }
}
