//! Applies a plan to SCPs and RCPs.

use std::collections::BTreeSet;

use iamtable_compiler::PolicyKind;
use iamtable_compiler::plan::model::{Action, Document, Fact, HolderKind, Holding, PolicyId, Tree, policy_type};
use iamtable_engine::arn::is_account_id;
use iamtable_engine::estate::DEEPEST_TREE;
use iamtable_engine::tables::Sought;
use iamtable_engine::views::{PolicyTable, Survey};
use iamtable_engine::{Estate, Policy, PolicyType};

use super::work::{Step, Work, name_of, names_of, renamed};
use crate::judge::statements::address;

/// An attachment that comes or goes, and the step that is its cause. An edited policy's attachments do both.
type Move<'s> = (&'s Step<'s>, &'s Holding);

fn attachment(fact: &Fact) -> Option<&Holding> {
    if let Fact::Holds(holding) = fact { Some(holding).filter(|it| it.holder.kind == HolderKind::Target) } else { None }
}

fn attach(estate: &mut Estate, kind: PolicyType, target: Option<&str>, policy: &Policy) {
    let policy = renamed(policy.name(), policy);
    if kind == PolicyType::Scp {
        estate.attach_scp(target, policy)
    } else {
        estate.attach_rcp(target, policy)
    };
}

fn detachment(kind: PolicyType, target: &str, name: &str) -> Estate {
    let mut estate = Estate::new();
    if kind == PolicyType::Scp {
        estate.detach_scp(target, name)
    } else {
        estate.detach_rcp(target, name)
    };
    estate
}

pub fn apply(work: &mut Work<'_>, steps: &[Step<'_>], trees: &[&Tree], members: &[Box<str>]) {
    let (mut gone, mut come) = (Vec::new(), Vec::new());
    for step in steps {
        gone.extend(step.change.removed().filter_map(attachment).filter(|_| !step.may_stay()).map(|it| (step, it)));
        come.extend(step.change.added().filter_map(attachment).map(|it| (step, it)));
        let Some(Fact::Defines { id, kind: kind @ (PolicyKind::Scp | PolicyKind::Rcp), document, .. }) =
            step.change.added().next().filter(|_| step.change.action == Action::Update)
        else {
            continue;
        };
        if redefine(work, step, id, policy_type(*kind), document).is_some() {
            continue;
        }
        let is_of_it = |it: &&Holding| it.slot.policy().is_some_and(|attached| attached.key == id.key);
        for kept in steps.iter().filter(|it| it.change.action == Action::Keep) {
            gone.extend(kept.change.before.iter().filter_map(attachment).filter(is_of_it).map(|it| (step, it)));
            come.extend(kept.change.after.iter().filter_map(attachment).filter(is_of_it).map(|it| (step, it)));
        }
        let all = steps.iter().flat_map(|it| &it.change.before).filter_map(attachment).filter(is_of_it);
        let targets: Vec<_> = all.filter_map(|it| it.holder.name.known()).collect();
        let holders =
            work.held.iter().filter(|(_, held)| held.iter().any(|it| names_of(id).any(|name| name == it.1.name())));
        let mut accounts = holders.map(|it| *it.0).filter(|it| is_account_id(it));
        if targets.is_empty()
            || accounts.any(|it| !targets.iter().any(|target| Survey(work.given).is_under(it, target)))
        {
            work.note(&step.address, "the plan does not show all that this policy is attached to");
        }
    }
    if Survey(work.given).has_organization() {
        let mut detached = BTreeSet::new();
        gone.iter().for_each(|it| _ = detach_in_estate(work, *it, &mut detached));
        come.iter().for_each(|it| _ = attach_in_estate(work, *it));
    } else if !gone.is_empty() || !come.is_empty() {
        Sketch::new(trees, members).apply(work, &gone, &come);
    }
}

/// If the estate has the policy by name, its attachments follow.
fn redefine(work: &mut Work<'_>, step: &Step<'_>, id: &PolicyId, kind: PolicyType, document: &Document) -> Option<()> {
    let given = work.given;
    let is_guardrail = |name: &str| work.held.values().flatten().all(|it| it.1.name() != name || it.0 == kind);
    let old = names_of(id).filter(|name| is_guardrail(name)).find_map(|name| given.policy(name));
    let old = old.filter(|_| Survey(given).has_organization())?;
    let new = work.policy(old.name(), document, kind, Some(&step.address))?;
    work.credit(&step.address, true, old);
    work.credit(&step.address, false, &new);
    work.after.put_policy(old.name(), new);
    Some(())
}

fn detach_in_estate(
    work: &mut Work<'_>,
    (step, holding): Move<'_>,
    done: &mut BTreeSet<(String, String)>,
) -> Option<()> {
    let (target, id, kind) = (holding.holder.name.known()?, holding.slot.policy()?, holding.policy_type());
    let old = work.held_policy(step, holding, false)?;
    let mut held: Vec<_> = work.held.values().flatten().filter(|it| it.0 == kind).map(|it| it.1).collect();
    held.sort_by_key(|it| (it.name(), address(it)));
    held.dedup_by_key(|it| (it.name(), address(it)));
    let alike: Vec<_> = held.iter().filter(|it| work.are_alike(it, &old)).map(|it| it.name()).collect();
    let Some(name) = names_of(id).chain(alike).find(|it| work.given.with(detachment(kind, target, it)).is_ok()) else {
        work.note(&step.address, &format!("the estate does not show {} on {target}", name_of(id, &step.address)));
        return None;
    };
    held.iter().filter(|it| it.name() == name).for_each(|it| work.credit(&step.address, true, it));
    if done.insert((target.into(), name.into())) {
        work.after.merge(detachment(kind, target, name));
    }
    Some(())
}

fn attach_in_estate(work: &mut Work<'_>, (step, holding): Move<'_>) -> Option<()> {
    let (policy, mut changes) = (work.held_policy(step, holding, true)?, Estate::new());
    let target = holding.holder.name.to_string();
    attach(&mut changes, holding.policy_type(), Some(&target), &policy);
    if work.given.with(changes.clone()).is_ok() {
        work.credit(&step.address, false, &policy);
        work.after.merge(changes);
    } else {
        work.note(&step.address, &format!("the estate's organisation does not have its target, {target}"));
    }
    Some(())
}

/// The organisation as far as the plans and the user show it, for an estate that has none.
struct Sketch<'a> {
    trees: &'a [&'a Tree],
    manager: Option<&'a str>,
    /// The accounts that guardrails bind. `None` stands for a root above every account.
    bound: Vec<Option<&'a str>>,
}

impl<'a> Sketch<'a> {
    fn new(trees: &'a [&'a Tree], members: &'a [Box<str>]) -> Self {
        let manager = trees.iter().find_map(|tree| tree.management_account.as_deref());
        let mut bound: Vec<_> = match trees.iter().find_map(|tree| tree.accounts.as_ref()) {
            _ if !members.is_empty() => members.iter().map(|it| Some(&**it)).collect(),
            Some(accounts) => accounts.iter().map(|it| Some(&**it)).collect(),
            None => vec![None],
        };
        bound.retain(|account| account.is_none() || *account != manager);
        Self { trees, manager, bound }
    }

    fn parent(&self, id: &str) -> Option<&'a str> {
        self.trees.iter().find_map(|tree| tree.parents.get(id)).map(String::as_str)
    }

    /// Those that are surely at or under the target, and those that may be.
    fn under<'t>(&self, target: &'t str) -> (Vec<Option<&'t str>>, Vec<Option<&'t str>>)
    where
        'a: 't,
    {
        if is_account_id(target) {
            return (Some(target).filter(|it| Some(*it) != self.manager).into_iter().map(Some).collect(), Vec::new());
        } else if target.starts_with("r-") {
            return (self.bound.clone(), Vec::new());
        }
        let above = |id| std::iter::successors(self.parent(id), |id| self.parent(id)).take(DEEPEST_TREE);
        let placed = self.trees.iter().flat_map(|tree| tree.parents.keys()).map(String::as_str);
        let placed = placed.filter(|id| is_account_id(id) && Some(*id) != self.manager);
        let sure: Vec<_> = placed.filter(|id| above(id).any(|it| it == target)).map(Some).collect();
        let is_open =
            |id: &&Option<&'a str>| !sure.contains(id) && id.is_none_or(|id| !above(id).any(|it| it.starts_with("r-")));
        let open = self.bound.iter().filter(is_open).copied().collect();
        (sure, open)
    }

    fn apply(&self, work: &mut Work<'_>, gone: &[Move<'_>], come: &[Move<'_>]) {
        work.before.assume_one_organization();
        work.notes.exempt = self.manager.filter(|_| self.bound == [None]).map(Into::into);
        let (mut detached, mut everywhere) = (BTreeSet::new(), Vec::new());
        for (&(step, holding), is_new) in gone.iter().map(|it| (it, false)).chain(come.iter().map(|it| (it, true))) {
            let Some(policy) = work.held_policy(step, holding, is_new) else { continue };
            let (at, kind, target) = (&step.address, holding.policy_type(), holding.holder.name.to_string());
            let (sure, open) = self.under(&target);
            work.credit(at, !is_new, &policy);
            if !open.is_empty() {
                work.note(at, &format!("only an estate with the organisation shows which accounts are under {target}"));
            } else if sure.is_empty() {
                work.note(at, &format!("the plan shows no account under {target} that guardrails bind"));
            }
            if !is_new && kind == PolicyType::Scp && PolicyTable::of(&policy).facts.filter.has(Sought::Allow) {
                work.note(at, &format!("only an estate with the organisation shows what else {target} allows"));
            }
            if !is_new {
                for place in
                    sure.into_iter().filter(|it| detached.insert((it.map(String::from), policy.name().to_string())))
                {
                    attach(&mut work.before, kind, place, &policy);
                    work.after.merge(detachment(kind, place.unwrap_or("root"), policy.name()));
                }
                continue;
            }
            sure.iter().chain(&open).for_each(|place| attach(&mut work.after, kind, *place, &policy));
            everywhere.extend(sure.contains(&None).then(|| address(&policy)));
            work.notes
                .unplaced
                .entry(address(&policy))
                .or_default()
                .extend(sure.into_iter().flatten().map(String::from));
        }
        everywhere.iter().for_each(|table| _ = work.notes.unplaced.remove(table));
    }
}
