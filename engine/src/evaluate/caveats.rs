//! What the reader of an "allowed" should know: the Denies that came close, and the inputs that had no effect.

use super::Evaluation;
use super::naming::Naming;
use crate::decision::PolicyType;
use crate::tables::{Effect, Policy};

/// How many Deny statements are named.
const SHOWN: usize = 3;

impl<'a> Evaluation<'a, '_> {
    pub(crate) fn caveats(&self) -> Vec<String> {
        let near = self.policies().flat_map(|(policy_type, policy)| self.near_denies(policy_type, policy));
        let mut caveats = Vec::new();
        near.take(SHOWN).for_each(|caveat| caveats.extend((!caveats.contains(&caveat)).then_some(caveat)));
        let caller = self.caller;
        if self.engine.has_organization() && !caller.account.is_empty() && !caller.home.is_member {
            caveats
                .push(format!("Account {} is in no organisation of the estate, so no SCP binds it.", caller.account));
        }
        if self.action.id.is_none() {
            caveats.push(format!("{} is not a known action.", self.action.name));
        }
        if self.request.object.is_some() && self.bucket_with_acls().is_none() {
            caveats.push(
                "The object's owner and ACL are ignored: the estate does not turn ACLs on for its bucket.".into(),
            );
        }
        caveats
    }

    /// The Deny statements that only their condition keeps from applying.
    fn near_denies(&self, policy_type: PolicyType, policy: &'a Policy) -> impl Iterator<Item = String> {
        let table = &*policy.table;
        table.statements.iter().enumerate().filter_map(move |(position, statement)| {
            let condition = statement.condition.as_ref().filter(|_| statement.effect == Effect::Deny)?;
            let is_about_request = self.covers_action(table, position)
                && self.resource_test(table, statement).possibly()
                && self.principal_test(table, statement, &Naming::ANY).possibly();
            let mut tests = condition.code.iter().zip(condition.source.lines()).filter(|_| is_about_request);
            let ((key, _), source) = tests.find(|((key, test), _)| !self.run(condition, key, test).possibly())?;
            let (sid, name, value) = (table.sid(position), policy.name(), self.load(key));
            Some(format!("Deny {sid} of {policy_type} policy {name} is kept off by {source} ({value})."))
        })
    }
}
