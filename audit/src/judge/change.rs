//! What a proposal changes for one call.

use iamtable_engine::{Decision, Engine, Outcome, Policy, PolicyType, inspect};

use crate::judge::judgement::Judgement;
use crate::replay::cloudtrail::further_checks;
use crate::replay::{Caller, CallerKind, Check, Replay, Ruling, Verdict};
use crate::values::Count;

pub fn between(before: &Ruling<'_>, after: &Ruling<'_>, verdict: Verdict) -> Option<Count> {
    match (before.decision.outcome(), after.decision.outcome()) {
        (Outcome::Allowed, Outcome::Allowed) => None,
        (_, Outcome::Allowed) => (verdict != Verdict::Allowed).then_some(Count::NewlyAllowed),
        // A call by a principal that the estate lacks is open either way, yet the proposal may still break it.
        (Outcome::Indeterminate, Outcome::Indeterminate) => {
            (verdict != Verdict::Denied && may_differ(before, after)).then_some(Count::NewlyIndeterminate)
        }
        (_, Outcome::Indeterminate) => Some(Count::NewlyIndeterminate),
        (before, _) => (!before.is_denied() && verdict != Verdict::Denied).then_some(Count::NewlyDenied),
    }
}

/// Stands in for a caller that the record does not name.
static STRANGER: Caller<'_> = Caller::new(CallerKind::Unidentified, "000000000000", "000000000000");

/// For a call whose caller or action is not known: whether the proposal bears on anything that it may have been.
pub fn of_incomplete<'a>(judgement: &Judgement<'a>, proposal: &'a Engine) -> Option<Count> {
    let Judgement { call, estate: current, arena, .. } = *judgement;
    let replay = judgement.replay().unwrap_or(Replay { call, caller: &STRANGER, current, arena });
    let candidates = call.further_actions.iter().map(|action| Check { action, ..Check::default() });
    let checks = if call.checks.is_empty() { arena.alloc_slice_fill_iter(candidates) } else { &call.checks[..] };
    let is_affected = |check: &'a Check<'a>| {
        let policy_in = |engine| inspect::resource_policy(engine, check.holder()?).map(address);
        let [before, after] = [current, proposal].map(|engine| replay.rule(check, engine));
        policy_in(current) != policy_in(proposal) || between(&before, &after, call.verdict).is_some()
    };
    (call.verdict != Verdict::Denied && checks.iter().any(is_affected)).then_some(Count::NewlyIndeterminate)
}

/// The proposal's ruling against an action that the call may have needed besides its own, such as `iam:PassRole`.
pub fn on_further_action<'a>(judgement: &Judgement<'a>, proposal: &'a Engine) -> Option<Ruling<'a>> {
    let (call, replay) = (judgement.call, judgement.replay().filter(|_| judgement.call.verdict != Verdict::Denied)?);
    further_checks(call.operation, call.parameters, judgement.arena).iter().find_map(|check| {
        let [before, after] = [judgement.estate, proposal].map(|engine| replay.rule(check, engine));
        let is_worse = !before.decision.outcome().is_denied() && !after.decision.is_allowed();
        (is_worse && between(&before, &after, call.verdict).is_some()).then_some(after)
    })
}

/// Tells compiled policies apart, as the engines outlive the audit.
pub fn address(policy: &Policy) -> usize {
    std::sync::Arc::as_ptr(inspect::table(policy)).addr()
}

fn may_differ(before: &Ruling<'_>, after: &Ruling<'_>) -> bool {
    let depends_within = |one: &Decision<'_>, other: &Decision<'_>| {
        one.depends_on().all(|input| other.depends_on().any(|same| same == input))
    };
    if !depends_within(&before.decision, &after.decision) || !depends_within(&after.decision, &before.decision) {
        return true;
    }
    let (before, after) = (Footing::of(before), Footing::of(after));
    after.allows != before.allows || after.denies.iter().any(|deny| !before.denies.contains(deny))
}

/// The statements on which an indeterminate decision stands.
#[derive(Default)]
struct Footing {
    /// Those that may apply, by policy type and the address of the compiled policy.
    denies: Vec<(PolicyType, usize, usize)>,
    /// For identity and for resource policies, whether an Allow applies: `None`, perhaps, or surely.
    allows: [Option<bool>; 2],
}

impl Footing {
    fn of(ruling: &Ruling<'_>) -> Self {
        let mut footing = Self::default();
        inspect::each_applicable(ruling.engine, &ruling.request, |found| match found.policy_type {
            policy_type if found.is_deny => {
                footing.denies.push((policy_type, address(found.policy), found.statement));
            }
            PolicyType::Identity => footing.allows[0] = footing.allows[0].max(Some(found.is_sure)),
            PolicyType::Resource => footing.allows[1] = footing.allows[1].max(Some(found.is_sure)),
            _ => {}
        });
        footing
    }
}
