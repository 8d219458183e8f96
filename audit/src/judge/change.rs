//! What a proposal changes for one check.

use iamtable_engine::views::Trace;
use iamtable_engine::{Decision, Outcome, PolicyType};

use super::judgement::Judgement;
use super::proposed::Proposed;
use super::statements::address;
use crate::replay::{Ruling, Verdict};
use crate::values::Count;

impl<'a> Judgement<'a> {
    pub(super) fn change_between(&self, before: &Ruling<'a>, after: &Ruling<'a>, proposal: &Proposed) -> Option<Count> {
        let verdict = self.call.verdict;
        match (before.decision.outcome(), after.decision.outcome()) {
            (Outcome::Allowed, Outcome::Allowed) => None,
            (_, Outcome::Allowed) => (verdict != Verdict::Allowed).then_some(Count::NewlyAllowed),
            // A call by a principal that the estate lacks is open either way, yet the proposal may still break it.
            (Outcome::Indeterminate, Outcome::Indeterminate) => (verdict != Verdict::Denied
                && self.may_differ(before, after, proposal))
            .then_some(Count::NewlyIndeterminate),
            (_, Outcome::Indeterminate) => Some(Count::NewlyIndeterminate),
            (before, _) => (!before.is_denied() && verdict != Verdict::Denied).then_some(Count::NewlyDenied),
        }
    }

    fn may_differ(&self, before: &Ruling<'a>, after: &Ruling<'a>, proposal: &Proposed) -> bool {
        let depends_within = |one: &Decision<'_>, other: &Decision<'_>| {
            one.depends_on().all(|input| other.depends_on().any(|same| same == input))
        };
        if !depends_within(&before.decision, &after.decision) || !depends_within(&after.decision, &before.decision) {
            return true;
        }
        // All other statements are the same on both sides, which saves evaluating each side again.
        if proposal.only_adds_guardrails && std::ptr::eq(before.check, after.check) {
            let may_differ = self.may_meet_new_deny(proposal, after.check);
            debug_assert_eq!(may_differ, Footing::of(after).has_deny_beyond(&Footing::of(before)));
            return may_differ;
        }
        Footing::of(after).differs_from(&Footing::of(before))
    }
}

/// A statement, by policy type, the address of the compiled policy, and its position.
type Cited = (PolicyType, usize, usize);

/// The statements on which an indeterminate decision stands.
#[derive(Default)]
struct Footing {
    /// Those that may apply.
    denies: Vec<Cited>,
    /// For identity and for resource policies, whether an Allow applies: `None`, perhaps, or surely.
    allows: [Option<bool>; 2],
    /// Of the Allows in SCPs, boundaries and other limits: how many surely apply, and those that only may.
    sure_limits: usize,
    unsure_limits: Vec<Cited>,
}

impl Footing {
    fn of(ruling: &Ruling<'_>) -> Self {
        let mut footing = Self::default();
        Trace(ruling.engine).each_applicable(&ruling.request, |found| {
            let cited = (found.policy_type, address(found.policy), found.statement);
            match found.policy_type {
                _ if found.is_deny => footing.denies.push(cited),
                PolicyType::Identity => footing.allows[0] = footing.allows[0].max(Some(found.is_sure)),
                PolicyType::Resource => footing.allows[1] = footing.allows[1].max(Some(found.is_sure)),
                _ if found.is_sure => footing.sure_limits += 1,
                _ => footing.unsure_limits.push(cited),
            }
        });
        footing
    }

    fn has_deny_beyond(&self, before: &Self) -> bool {
        self.denies.iter().any(|deny| !before.denies.contains(deny))
    }

    fn differs_from(&self, before: &Self) -> bool {
        let has_other_limits = self.sure_limits < before.sure_limits || self.unsure_limits != before.unsure_limits;
        self.allows != before.allows
            || self.has_deny_beyond(before)
            || has_other_limits && !self.unsure_limits.is_empty()
    }
}
