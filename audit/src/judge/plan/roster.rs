//! The users, roles and groups that a plan names, as the estate has them, in a form that can be edited.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;
use iamtable_compiler::plan::model::{Fact, Holder, HolderKind, Name, without_path};
use iamtable_engine::arn::Arn;
use iamtable_engine::estate::fit::principal_key;
use iamtable_engine::views::{Entry, Survey};
use iamtable_engine::{Estate, Policy, PolicyRef, PolicyType, Principal};

use super::work::{Step, Work, renamed};
use crate::judge::statements::address;

/// No user's name has a space.
const PROBE: &str = "arn:aws:iam::000000000000:user/a member of ";

/// What the plan calls a policy.
#[derive(Clone, Debug, PartialEq)]
pub enum Key {
    Inline(Name),
    Managed(Name),
}

#[derive(Clone)]
pub struct Held {
    /// `None` for one that only the estate has.
    pub key: Option<Key>,
    pub policy: Policy,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Known {
    ByEstate,
    /// The plan has all its policies.
    ByPlan,
    #[default]
    InPart,
}

#[derive(Clone, Default)]
pub struct Identity {
    pub arn: String,
    pub known: Known,
    /// Without policies.
    pub entry: Principal,
    /// As the plan has them.
    pub tags: Option<Vec<(String, String)>>,
    pub policies: Vec<Held>,
    pub boundary: Option<Held>,
    pub trust: Option<Policy>,
    pub groups: BTreeSet<String>,
}

/// By ARN without the path.
pub type Identities = BTreeMap<String, Identity>;

pub struct Roster {
    /// `None` for a name whose account cannot be told.
    keys: HashMap<String, Option<String>>,
    pub identities: Identities,
}

pub fn is_identity(holder: &Holder) -> bool {
    matches!(holder.kind, HolderKind::Role | HolderKind::User | HolderKind::Group)
}

pub fn is_group(key: &str) -> bool {
    key.contains(":group/")
}

impl Roster {
    pub fn key(&self, holder: &Holder) -> Option<String> {
        self.keys.get(&without_path(holder.name.known()?))?.clone()
    }

    pub fn new(work: &mut Work<'_>, steps: &[Step<'_>]) -> Self {
        let facts = || steps.iter().flat_map(|step| step.change.before.iter().chain(&step.change.after));
        let named = facts().flat_map(Fact::holders).filter(|it| is_identity(it)).filter_map(|it| it.name.known());
        let named: BTreeSet<_> = named.map(without_path).collect();
        let of_estate = work.held.keys().filter(|arn| principal_key(arn).is_ok());
        let mut arns: HashMap<_, _> = of_estate.map(|arn| (without_path(arn), arn.to_string())).collect();
        let accounts = arns.keys().chain(&named).filter_map(|arn| Some(Arn::parse(arn)?.account.to_string()));
        let accounts: BTreeSet<_> = accounts.filter(|account| account != "*").collect();
        for fact in facts() {
            if let Fact::Exists { holder: Holder { name: Name::Known(arn), .. }, .. } = fact {
                arns.entry(without_path(arn)).or_insert_with(|| arn.clone());
            }
        }
        let has_group = |arn: &str| is_group(arn) && work.given.with(probes([arn])).is_ok();
        let resolve = |name: &String| {
            if !name.contains('*') {
                return Some(name.clone());
            }
            let candidates = accounts.iter().map(|account| name.replacen("::*:", &format!("::{account}:"), 1));
            let mut found = candidates.filter(|it| arns.contains_key(it) || has_group(it));
            found.next().filter(|_| found.next().is_none())
        };
        let keys: HashMap<_, _> = named.iter().map(|name| (name.clone(), resolve(name))).collect();
        let groups: BTreeSet<_> = keys.values().flatten().filter(|key| has_group(key)).cloned().collect();
        let mut identities = Identities::new();
        for key in keys.values().flatten() {
            let arn = arns.get(key).unwrap_or(key);
            let held = work.held.get(Survey(work.given).principal_arn(arn).unwrap_or_default());
            let listed = listed(work, arn, held.filter(|_| !is_group(key)).into_iter().flatten().copied());
            identities.insert(key.clone(), listed.unwrap_or(Identity { arn: arn.clone(), ..Identity::default() }));
        }
        let mut roster = Self { keys, identities };
        if !groups.is_empty() {
            roster.add_groups(work, &groups);
        }
        roster
    }

    /// An engine shows only who holds what. So a new member shows a group's policies, and a mark in their place its members.
    fn add_groups(&mut self, work: &mut Work<'_>, groups: &BTreeSet<String>) -> Option<()> {
        let (mark, mut marked) = (work.unknown(PROBE, PolicyType::Identity)?, Estate::new());
        for group in groups {
            marked.put_group(group, [renamed(group, &mark).into()]);
            self.identities.get_mut(group)?.known = Known::ByEstate;
        }
        let probed = work.given.with(probes(groups.iter().map(String::as_str))).ok()?;
        for holding in Survey(&probed).holdings() {
            if let Some(group) = holding.holder.strip_prefix(PROBE).and_then(|it| self.identities.get_mut(it)) {
                group.policies.push(Held { key: None, policy: holding.policy.clone() });
            }
        }
        let (marked, mut by_holder) = (work.given.with(marked).ok()?, HashMap::<_, Vec<_>>::new());
        Survey(&marked)
            .holdings()
            .iter()
            .for_each(|it| by_holder.entry(it.holder).or_default().push((it.policy_type, it.policy)));
        for (arn, held) in by_holder {
            let (marks, own): (Vec<_>, Vec<_>) = held.into_iter().partition(|it| address(it.1) == address(&mark));
            if !marks.is_empty() {
                let groups = marks.iter().map(|it| it.1.name().into()).collect();
                self.identities.insert(without_path(arn), Identity { groups, ..listed(work, arn, own.into_iter())? });
            }
        }
        Some(())
    }
}

fn probes<'a>(groups: impl IntoIterator<Item = &'a str>) -> Estate {
    let mut estate = Estate::new();
    groups
        .into_iter()
        .for_each(|it| _ = estate.put_principal(&format!("{PROBE}{it}"), Principal::new().with_group(it)));
    estate
}

fn listed<'p>(work: &Work<'_>, arn: &str, held: impl Iterator<Item = (PolicyType, &'p Policy)>) -> Option<Identity> {
    let (arn, entry) = Survey(work.given).principal_entry(arn)?;
    let trust = Survey(work.given).resource_policy(&arn).cloned();
    let entry = Entry(entry).without_policies();
    let mut identity = Identity { arn, known: Known::ByEstate, entry, trust, ..Identity::default() };
    for (policy_type, policy) in held {
        let held = Held { key: None, policy: policy.clone() };
        match policy_type {
            PolicyType::Identity => identity.policies.push(held),
            PolicyType::Boundary => identity.boundary = Some(held),
            _ => {}
        }
    }
    Some(identity)
}

impl Identity {
    /// Its own policies and those of its groups.
    pub fn all_policies<'a>(&'a self, all: &'a Identities) -> impl Iterator<Item = &'a Policy> {
        let of_groups = self.groups.iter().filter_map(|group| all.get(group)).flat_map(|group| &group.policies);
        self.policies.iter().chain(of_groups).map(|held| &held.policy)
    }

    pub fn principal(&self, all: &Identities, work: &Work<'_>) -> Principal {
        // By name, so that it follows an edit to the estate's policy.
        let refer = |policy: &Policy| match work.given.policy(policy.name()) {
            Some(managed) if address(managed) == address(policy) => PolicyRef::named(policy.name()),
            _ if work.redefined.contains(&(policy.name().into(), address(policy))) => PolicyRef::named(policy.name()),
            _ => renamed(policy.name(), policy).into(),
        };
        let principal = self.all_policies(all).map(refer).fold(self.entry.clone(), Principal::with_policy);
        self.boundary.iter().map(|held| refer(&held.policy)).fold(principal, Principal::with_boundary)
    }
}
