//! Settles, when an estate is linked, the conditions of guardrails that depend on the caller's account alone.

use std::sync::Arc;

use super::Evaluation;
use crate::decision::Decision;
use crate::estate::Engine;
use crate::estate::accounts::Denying;
use crate::request::Request;
use crate::tables::{Condition, Filter, Slot, Sought};

const OF_CALLERS_ACCOUNT: &[Slot] =
    &[Slot::PrincipalAccount, Slot::PrincipalOrgId, Slot::PrincipalOrgPaths, Slot::PrincipalIsAwsService];
const OF_OWNER: &[Slot] = &[Slot::ResourceAccount, Slot::ResourceOrgId, Slot::ResourceOrgPaths];

/// Narrows each account's filters to the Denies that can apply to its own callers. It asks the same machine as a
/// decision does, for a caller of whom nothing else is known.
pub(crate) fn accounts(engine: &mut Engine) {
    let fold = |account: &str| {
        let mut folded = None;
        let mut observe = |evaluation: &Evaluation<'_, '_>, _: &Decision<'_>| folded = Some(evaluation.fold());
        drop(super::decide(engine, &Request::new(account, "a:b").with_unknown(&["*"]), Some(&mut observe)));
        folded
    };
    let folded: Vec<_> = engine.accounts.guardrails().map(|(account, _)| fold(account)).collect();
    let records = Arc::get_mut(&mut engine.accounts).into_iter().flat_map(|accounts| accounts.records_mut());
    for (record, filters) in records.zip(folded) {
        [record.scp_denies, record.own_rcp_denies] = filters.unwrap_or([record.scp_denies, record.own_rcp_denies]);
    }
}

impl<'a> Evaluation<'a, '_> {
    /// The filters of the SCPs, and of the RCPs on the account's own resources.
    fn fold(&self) -> [Filter; 2] {
        let guardrails = &self.caller.home.guardrails;
        [self.filter_of(&guardrails.denying_scps, &[]), self.filter_of(&guardrails.denying_rcps, OF_OWNER)]
    }

    fn filter_of(&self, denying: &'a Denying, also_known: &[Slot]) -> Filter {
        let fails = |condition: &'a Condition| {
            // A variable may read any key.
            let is_plain = condition.patterns.rare.as_ref().is_none_or(|rare| rare.templates.is_empty());
            let mut known = condition
                .code
                .iter()
                .filter(|(key, _)| OF_CALLERS_ACCOUNT.contains(&key.slot) || also_known.contains(&key.slot));
            is_plain && known.any(|(key, instruction)| !self.run(condition, key, instruction).possibly())
        };
        let mut filter = Filter::default();
        for table in denying.policies.iter().map(|policy| &*policy.table) {
            for (position, statement) in table.statements.iter().enumerate() {
                if !statement.condition.as_deref().is_some_and(fails) {
                    let kinds = Sought::ALL.into_iter().filter(|sought| statement.is_of_kind(*sought));
                    kinds.for_each(|sought| filter.add(sought, table.action_element(position).classes));
                }
            }
        }
        filter
    }
}
