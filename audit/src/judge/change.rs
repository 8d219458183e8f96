//! What a proposal changes for one check.

use iamtable_engine::{Decision, Outcome, PolicyType, inspect};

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
            debug_assert_eq!(may_differ, footings_differ(before, after));
            return may_differ;
        }
        footings_differ(before, after)
    }
}

fn footings_differ(before: &Ruling<'_>, after: &Ruling<'_>) -> bool {
    let (before, after) = (Footing::of(before), Footing::of(after));
    after.allows != before.allows
        || after.doubts.iter().any(|doubt| !before.doubts.contains(doubt))
        || after.has_unsure_limit && after.sure_limits < before.sure_limits
}

/// The statements on which an indeterminate decision stands.
#[derive(Default)]
struct Footing {
    /// The Denies that may apply, and the Allows of guardrails that only may, by policy type and compiled policy.
    doubts: Vec<(PolicyType, usize, usize)>,
    /// How many Allows of guardrails surely apply, and whether another only may.
    sure_limits: usize,
    has_unsure_limit: bool,
    /// For identity and for resource policies, whether an Allow applies: `None`, perhaps, or surely.
    allows: [Option<bool>; 2],
}

impl Footing {
    fn of(ruling: &Ruling<'_>) -> Self {
        let mut footing = Self::default();
        inspect::each_applicable(ruling.engine, &ruling.request, |found| match found.policy_type {
            policy_type if found.is_deny => {
                footing.doubts.push((policy_type, address(found.policy), found.statement));
            }
            PolicyType::Identity => footing.allows[0] = footing.allows[0].max(Some(found.is_sure)),
            PolicyType::Resource => footing.allows[1] = footing.allows[1].max(Some(found.is_sure)),
            _ if found.is_sure => footing.sure_limits += 1,
            policy_type => {
                footing.doubts.push((policy_type, address(found.policy), found.statement));
                footing.has_unsure_limit = true;
            }
        });
        footing
    }
}
