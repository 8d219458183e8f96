//! A proposal laid over an estate, and how the two differ.

use std::ops::Range;

use hashbrown::HashSet;
use iamtable_engine::catalogue::Catalogue;
use iamtable_engine::governor;
use iamtable_engine::views::{Holding, PolicyTable, Survey, Trace};
use iamtable_engine::{Engine, EstateError, Policy, PolicyType};

use super::plan::{Notes, Overlay};
use super::proposal::Proposal;
use super::statements::{Statements, address};
use crate::replay::{Check, Membership};
use crate::values::text::is_like;

#[derive(Clone, Debug)]
pub struct Proposed {
    /// The estate that the user gave.
    pub given: Engine,
    /// That, with what the proposal's plans know of the present and it does not.
    pub current: Engine,
    pub engine: Engine,
    pub notes: Notes,
    pub proposal: Proposal,
    /// The policies that are in force for some holder only after the change, each once.
    pub added: Vec<(PolicyType, Policy)>,
    /// Those that are in force only before it.
    pub removed: Vec<(PolicyType, Policy)>,
    pub statements: Statements,
    /// The resources whose policy changes.
    resources: Vec<Box<str>>,
    /// The ids of the actions at which the set of changed statements that cover an action changes. Sorted.
    boundaries: Vec<u16>,
    /// Whether any covers the actions before the first boundary, and those from each on.
    is_covered: Vec<bool>,
    /// It only adds SCPs and RCPs, and nothing in them is in force already.
    pub only_adds_guardrails: bool,
}

impl Proposed {
    pub fn new(given: &Engine, proposal: Proposal, organization: Option<&Membership>) -> Result<Self, EstateError> {
        let members = organization.filter(|_| !Survey(given).has_organization()).map_or(&[][..], |it| &it.members);
        let Overlay { before, after, notes } = Overlay::new(given, &proposal.plans, members);
        let current = given.with(before)?;
        let engine = current.with(after)?.with(proposal.changes(members))?;
        let [before, after] = [&current, &engine].map(|it| Survey(it).holdings());
        let (added, removed) = (only_in(&after, &before), only_in(&before, &after));
        let tables = added.iter().chain(&removed).map(|(_, policy)| PolicyTable::of(policy));
        let elements = tables.flat_map(|table| (0..table.statements.len()).map(|at| table.action_element(at)));
        let mut boundaries: Vec<_> =
            elements.flat_map(|element| &element.ranges).flat_map(|range| [range.start, range.end]).collect();
        boundaries.sort_unstable();
        boundaries.dedup();
        let mut resources: Vec<Box<str>> = [differing(&after, &before), differing(&before, &after)]
            .into_iter()
            .flatten()
            .filter(|it| it.policy_type == PolicyType::Resource)
            .map(|it| it.holder.into())
            .collect();
        resources.sort_unstable();
        resources.dedup();
        let statements = Statements::between(&before, &after);
        let is_new = |(policy_type, policy): &(PolicyType, Policy)| {
            let changed = statements.of(false, *policy_type, policy);
            let unspared = changed.filter(|(_, row)| statements.all[*row].spared.is_empty());
            matches!(policy_type, PolicyType::Scp | PolicyType::Rcp)
                && before.iter().all(|holding| address(holding.policy) != address(policy))
                && unspared.count() == PolicyTable::of(policy).statements.len()
        };
        let only_adds_guardrails = !proposal.has_estate() && removed.is_empty() && added.iter().all(is_new);
        let is_covered = Vec::new();
        let mut proposed = Self {
            given: given.clone(),
            current,
            engine,
            notes,
            proposal,
            added,
            removed,
            statements,
            resources,
            boundaries,
            is_covered,
            only_adds_guardrails,
        };
        let firsts =
            [&0].into_iter().chain(&proposed.boundaries).map(|id| Catalogue::get().entries().get(usize::from(*id)));
        proposed.is_covered = firsts.map(|first| first.is_some_and(|it| proposed.covers(it.name, |_| true))).collect();
        Ok(proposed)
    }

    /// Whether a changed statement, in a policy of a type that `is_wanted`, covers the action.
    pub fn covers(&self, action: &str, is_wanted: impl Fn(PolicyType) -> bool) -> bool {
        let mut changed = self.added.iter().chain(&self.removed).filter(|(policy_type, _)| is_wanted(*policy_type));
        changed.any(|(_, policy)| {
            let mut positions = 0..PolicyTable::of(policy).statements.len();
            positions.any(|position| Trace(&self.engine).covers_action(policy, position, action))
        })
    }

    /// For a check whose resource is known at most in part: whether that may be one whose policy changes for the action.
    pub fn may_change_policy_of(&self, check: &Check<'_>) -> bool {
        if self.resources.is_empty() {
            return false;
        }
        let service = check.action.split(':').next().map(|service| if service == "sts" { "iam" } else { service });
        let may_be = |arn: &str| check.like.map_or(arn.split(':').nth(2) == service, |like| is_like(like, arn));
        check.holder().is_none()
            && self.resources.iter().any(|arn| may_be(arn) || service.is_some_and(|it| governor::may_govern(arn, it)))
            && self.covers(check.action, |policy_type| policy_type == PolicyType::Resource)
    }

    /// A draft changes only what its statements cover. An estate may also bring a boundary, tags or a new owner.
    pub fn may_bear_on(&self, action: &str) -> bool {
        self.proposal.has_estate()
            || match Catalogue::get().find(action) {
                Some(entry) => self.is_covered[self.boundaries.partition_point(|id| *id <= entry.id)],
                None => self.covers(action, |_| true),
            }
    }

    /// Among a range of the catalogue's actions, one for each way in which the changed statements can cover an action.
    pub fn representatives(&self, ids: Range<usize>) -> impl Iterator<Item = &'static str> {
        let first = Some(ids.start).filter(|_| !ids.is_empty());
        let later =
            self.boundaries.iter().map(|id| usize::from(*id)).filter(move |id| ids.start < *id && *id < ids.end);
        first.into_iter().chain(later).map(|id| Catalogue::get().entries()[id].name)
    }
}

fn differing<'h, 'a>(these: &'h [Holding<'a>], those: &[Holding<'a>]) -> Vec<&'h Holding<'a>> {
    let key = |holding: &Holding<'a>| (holding.holder, holding.policy_type as u8, address(holding.policy));
    let those: HashSet<_> = those.iter().map(key).collect();
    these.iter().filter(|holding| !those.contains(&key(holding))).collect()
}

fn only_in<'a>(these: &[Holding<'a>], those: &[Holding<'a>]) -> Vec<(PolicyType, Policy)> {
    let (mut only, mut seen) = (differing(these, those), HashSet::new());
    only.sort_by_key(|it| (it.policy_type as u8, it.policy.name(), it.holder));
    only.retain(|it| seen.insert((it.policy_type as u8, it.policy.name(), address(it.policy))));
    only.into_iter().map(|holding| (holding.policy_type, holding.policy.clone())).collect()
}
