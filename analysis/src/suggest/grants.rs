//! Which actions are granted on what, before they are put into statements.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;
use iamtable_audit::internal::Certainty;
use iamtable_engine::{Engine, Request, Rule};

use super::calls::Calls;
use super::narrow::{self, Part, Resources};
use super::wanted::{Wanted, is_accepted};
use crate::access::overlap::{covers, reduce};

/// What the actions of one statement must have in common, but for a `Resource`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Terms {
    /// No call is known to have needed it.
    pub is_perhaps: bool,
    /// As in [`Part`].
    pub condition: Option<(String, bool)>,
    pub not_resource: Option<Vec<String>>,
}

#[derive(Default)]
pub struct Grants {
    /// The resources of each action. Under a `NotResource` there are none.
    pub allows: BTreeMap<Terms, BTreeMap<String, BTreeSet<String>>>,
    /// The actions that a call may have needed, and that are not granted.
    pub left_out: BTreeSet<String>,
    /// The actions of calls that no present identity policy allows.
    pub ungranted: BTreeSet<String>,
    /// The actions whose resource some record does not show.
    pub unplaced: BTreeSet<String>,
}

/// Whether no policy controls the request's action.
pub fn needs_no_policy(request: &Request<'_>, engine: &Engine) -> bool {
    engine.decide(request).rule() == Some(Rule::FixedAction)
}

/// Without present policies to bound it, a guess could grant what the principal never had.
pub fn is_kept(certainty: Certainty, narrows: bool) -> bool {
    certainty <= Certainty::Own || certainty == Certainty::Possible && narrows
}

impl Grants {
    /// `present` is the estate, if it has the principal.
    pub fn of(calls: &Calls, present: Option<&Engine>) -> Self {
        let mut wanted: HashMap<&str, Wanted<'_>> = HashMap::new();
        for (shape, resources) in &calls.requests {
            let wanted = wanted.entry(&shape.action).or_default();
            resources.iter().for_each(|resource| wanted.add(resource));
        }
        let (mut grants, mut accepted, empty) = (Self::default(), HashMap::new(), Engine::default());
        for (shape, resources) in &calls.requests {
            let (action, is_own) = (&shape.action, shape.certainty <= Certainty::Own);
            let mut is_accepted = |action: &str, pattern: &str| {
                *accepted
                    .entry((action.to_string(), pattern.to_string()))
                    .or_insert_with(|| is_accepted(action, pattern))
            };
            if action.contains(['*', '?']) || !is_accepted(action, "*") {
                grants.left_out.insert(action.clone());
                continue;
            }
            shape.each(resources, |request, resource| {
                if needs_no_policy(request, &empty) {
                    return;
                }
                let pattern = Some(wanted[&**action].pattern(resource)).filter(|pattern| is_accepted("s3:*", pattern));
                let pattern = pattern.unwrap_or_else(|| "*".into());
                let parts = match present {
                    Some(engine) => narrow::parts(engine, request, resource, &pattern),
                    None => vec![Part { condition: None, resources: Resources::Listed(vec![pattern.clone()]) }],
                };
                if parts.is_empty() {
                    grants.ungranted.extend(is_own.then(|| action.clone()));
                } else if is_kept(shape.certainty, present.is_some()) {
                    grants.unplaced.extend((pattern == "*" && request.resource() != Some("*")).then(|| action.clone()));
                    parts.into_iter().for_each(|part| grants.add(action, !is_own, part));
                } else {
                    grants.left_out.insert(action.clone());
                }
            });
        }
        grants.drop_repeats();
        grants
    }

    fn add(&mut self, action: &str, is_perhaps: bool, Part { condition, resources }: Part) {
        let (listed, not_resource) = match resources {
            Resources::Listed(listed) => (listed, None),
            Resources::AllBut(excluded) => (Vec::new(), Some(excluded)),
        };
        let terms = Terms { is_perhaps, condition, not_resource };
        self.allows.entry(terms).or_default().entry(action.into()).or_default().extend(listed);
    }

    /// Drops the resources that a wider one takes in, on the same terms or on none.
    fn drop_repeats(&mut self) {
        // To a pattern, a variable or an escape would be plain text.
        let is_plain = |resource: &String| !resource.contains("${");
        for resources in self.allows.values_mut().flat_map(BTreeMap::values_mut) {
            let (plain, others): (Vec<_>, Vec<_>) = std::mem::take(resources).into_iter().partition(is_plain);
            resources.extend(reduce(plain).into_iter().chain(others));
        }
        let free = self.allows.get(&Terms::default()).cloned().unwrap_or_default();
        for (terms, actions) in self.allows.iter_mut().filter(|(terms, _)| **terms != Terms::default()) {
            actions.retain(|action, resources| {
                let Some(free) = free.get(action) else { return true };
                let takes_in =
                    |wide: &String, it: &String| wide == it || wide == "*" || is_plain(it) && covers(wide, it);
                resources.retain(|resource| !free.iter().any(|wide| takes_in(wide, resource)));
                !resources.is_empty() || terms.not_resource.is_some() && !free.contains("*")
            });
        }
        self.allows.retain(|_, actions| !actions.is_empty());
    }
}
