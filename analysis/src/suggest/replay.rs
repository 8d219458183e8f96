//! Decides the calls again, with the suggestion in place of the principal's identity policies.

use std::collections::BTreeSet;

use iamtable_audit::internal::Certainty;
use iamtable_engine::views::{Entry, Survey};
use iamtable_engine::{Engine, Estate, Policy, PolicyType, Principal, Request, trial};

use super::calls::Calls;
use super::grants::{is_kept, needs_no_policy};

#[derive(Default)]
pub struct Replayed {
    pub requests: u64,
    /// The actions of the requests that fare worse than they do now.
    pub broken: BTreeSet<String>,
    /// The actions that AWS allowed, and that are denied for want of an Allow which the estate lacks too.
    pub unexplained: BTreeSet<String>,
}

/// `None` if no identity policy allows the request, and otherwise whether one surely does. With it, whether it is denied.
fn decide(engine: &Engine, request: &Request<'_>) -> (Option<bool>, bool) {
    let mut allows = None;
    let decision = trial::each_applicable(
        engine,
        request,
        |_| true,
        |found, _| {
            allows = allows.max((found.policy_type == PolicyType::Identity && !found.is_deny).then_some(found.is_sure));
        },
    );
    (allows, decision.outcome().is_denied())
}

pub fn replay(engine: &Engine, principal: &str, policies: &[Policy], calls: &Calls) -> Replayed {
    let listed = Survey(engine).principal_entry(principal).map(|(_, entry)| Entry(entry).without_policies());
    let narrows = listed.is_some();
    let mut changes = Estate::new();
    changes.put_principal(principal, policies.iter().cloned().fold(listed.unwrap_or_default(), Principal::with_policy));
    let (suggested, mut replayed) = (engine.with(changes).ok(), Replayed::default());
    for (shape, resources) in calls.requests.iter().filter(|(shape, _)| is_kept(shape.certainty, narrows)) {
        shape.each(resources, |request, _| {
            replayed.requests += 1;
            let Some((allows, is_denied)) = suggested.as_ref().map(|engine| decide(engine, request)) else {
                return replayed.broken.extend([shape.action.clone()]);
            };
            // An unknown resource policy may allow, so the decision alone would not show that a grant is missing.
            let is_worse = match narrows.then(|| decide(engine, request)) {
                Some((allowed, was_denied)) => allows < allowed || is_denied && !was_denied,
                None => allows != Some(true) && !needs_no_policy(request, engine),
            };
            if !is_worse && is_denied && allows.is_none() && shape.certainty == Certainty::Allowed {
                replayed.unexplained.insert(shape.action.clone());
            }
            replayed.broken.extend(is_worse.then(|| shape.action.clone()));
        });
    }
    replayed
}
