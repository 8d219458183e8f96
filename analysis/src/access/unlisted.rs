//! A caller's access to the resources that the estate lacks, which only patterns can name.

use std::collections::BTreeSet;

use hashbrown::HashSet;
use iamtable_engine::arn::Arn;
use iamtable_engine::tables::Slot;
use iamtable_engine::views::Survey;
use iamtable_engine::{Engine, governor};

use super::actions;
use super::area::add_new;
use super::audience::{each_value, example_account};
use super::caller::{Asking, STRANGER};
use super::context::{Gaps, Settled};
use super::explore::{Found, Intersections, Question};
use super::overlap::{glob_of, intersect, reduce};
use super::scope::{Scope, holder, names_for, pattern_of, types};

pub struct Unlisted<'a> {
    engine: &'a Engine,
    /// With no resources, since the engine otherwise takes a pattern to be possibly any of them.
    bare: Engine,
    /// The services in which the estate has a policy that also governs resources without an entry.
    governed: HashSet<&'a str>,
    context: &'a Settled<'a>,
    wants_denials: bool,
}

/// A caller, and the other accounts that its policies can tell apart as owners.
pub struct Seeker<'a> {
    asking: &'a Asking,
    arn: Arn<'a>,
    others: BTreeSet<String>,
}

impl<'a> Seeker<'a> {
    /// `None` for a caller without an account, which only a resource's policy can let in.
    pub fn new(engine: &Engine, asking: &'a Asking) -> Option<Self> {
        let (arn, mut others) = (Arn::parse(&asking.principal)?, BTreeSet::new());
        let listed = Survey(engine).principal_arn(&asking.principal);
        for policy in listed.into_iter().flat_map(|arn| Survey(engine).own_policies(arn)) {
            each_value(policy, |slot, value| match slot {
                Slot::ResourceAccount | Slot::S3ResourceAccount | Slot::ResourceOrgId | Slot::ResourceOrgPaths => {
                    others.extend(example_account(value).into_iter().chain([STRANGER.into()]));
                }
                _ => {}
            });
        }
        others.remove(arn.account);
        Some(Self { asking, arn, others })
    }
}

impl<'a> Unlisted<'a> {
    pub fn new(engine: &'a Engine, context: &'a Settled<'a>, wants_denials: bool) -> Self {
        let with_policy = Survey(engine).resources().filter(|arn| Survey(engine).resource_policy(arn).is_some());
        let services = with_policy.filter_map(|text| Some((text, Arn::parse(text)?.service)));
        let governed = services.filter(|(text, service)| governor::may_govern(text, service)).map(|it| it.1).collect();
        Self { engine, bare: Survey(engine).without_resources(), governed, context, wants_denials }
    }

    /// Patterns for the resources that the action takes, as far as they match `within`.
    pub fn patterns(action: &str, within: &str, partition: &str) -> Vec<String> {
        if Arn::parse(within).is_some_and(|arn| arn.is_in_bucket()) {
            return names_for(action, within);
        }
        let mut all: Vec<_> = types(action).map(|kind| pattern_of(kind, partition)).collect();
        all.extend(all.is_empty().then(|| format!("arn:{partition}:*:*:*:*")));
        let within = glob_of(within);
        let pieces = all.into_iter().flat_map(|pattern| intersect(&pattern, &within).unwrap_or_else(|| vec![pattern]));
        // A pattern for buckets matches objects too, and yet does not stand for them.
        let (objects, others) =
            pieces.partition(|it| Arn::parse(it).is_some_and(|arn| arn.is_in_bucket()) && it.contains('/'));
        [reduce(others), reduce(objects)].concat()
    }

    /// `within` is a pattern of ARNs, or `*`.
    pub fn find(&self, seeker: &Seeker<'_>, action: &str, within: &str, intersections: &mut Intersections) -> Found {
        let mut found = self.owned_by(seeker.arn.account, seeker, action, within, intersections);
        for account in &seeker.others {
            add_new(&mut found.access, self.owned_by(account, seeker, action, within, intersections).access);
        }
        for areas in [&mut found.access, &mut found.denials] {
            areas.retain(|area| Survey(self.engine).resource_entry(holder(&area.resource)).is_none());
        }
        found
    }

    fn owned_by(
        &self,
        owner: &str,
        seeker: &Seeker<'_>,
        action: &str,
        within: &str,
        known: &mut Intersections,
    ) -> Found {
        let is_governed = self.governed.contains(governor::service_of_resources(actions::service(action)));
        let engine = if is_governed { self.engine } else { &self.bare };
        let unknown = if owner == seeker.arn.account { Vec::new() } else { vec!["resourcePolicy"] };
        let gaps = Gaps { unknown, absent: Vec::new() };
        let any = Scope { pattern: "*".into(), owner: Some(owner.into()), is_unlisted: true, gaps };
        let (context, wants_denials) = (self.context, self.wants_denials);
        let question = Question { engine, context, asking: seeker.asking, action, scope: &any, wants_denials };
        if let Some(found) = (within == "*").then(|| question.on_any_resource()).flatten() {
            return found;
        }
        let mut all = Found::default();
        for pattern in Self::patterns(action, within, seeker.arn.partition) {
            let scope = Scope { pattern, ..any.clone() };
            let found = Question { scope: &scope, ..question }.explore(known);
            all.access.extend(found.access);
            all.denials.extend(found.denials);
        }
        all
    }
}
