//! Applies a plan to the policies of resources and endpoints.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use iamtable_compiler::plan::model::{Document, Fact, Holder, HolderKind, Holding, Slot};
use iamtable_engine::estate::fit::check_resource;
use iamtable_engine::views::{PolicyTable, Survey};
use iamtable_engine::{Estate, Policy, PolicyType, Resource};
use serde_json::{Value, json};

use super::work::{Step, Work};
use crate::values::text::is_like;

type Stated<'s> = (&'s Step<'s>, &'s Holding);

/// What a plan says of one holder's policy.
#[derive(Default)]
struct Mentions<'s> {
    before: Vec<Stated<'s>>,
    removed: Vec<Stated<'s>>,
    added: Vec<Stated<'s>>,
}

pub fn apply(work: &mut Work<'_>, steps: &[Step<'_>], new_buckets: &HashSet<&str>) {
    let mut by_holder = BTreeMap::<_, Mentions<'_>>::new();
    for step in steps {
        let before = step.change.before.iter().map(|fact| (fact, false, step.removes(fact) && !step.may_stay()));
        for (fact, is_added, is_removed) in before.chain(step.change.added().map(|fact| (fact, true, false))) {
            let Fact::Holds(holding) = fact else { continue };
            let Some(name) = find(work, &holding.holder, (is_added || is_removed).then_some(step)) else { continue };
            let mentions = by_holder.entry(name).or_default();
            if is_added { &mut mentions.added } else { &mut mentions.before }.push((step, holding));
            mentions.removed.extend(is_removed.then_some((step, holding)));
        }
    }
    by_holder.iter().for_each(|(name, mentions)| _ = change_policy(work, name, mentions));
    change_flags(work, steps, &by_holder, new_buckets);
}

/// Block Public Access matters only for a bucket whose policy is known.
fn change_flags(
    work: &mut Work<'_>,
    steps: &[Step<'_>],
    policies: &BTreeMap<String, Mentions<'_>>,
    new: &HashSet<&str>,
) {
    let before = steps.iter().flat_map(|step| step.change.before.iter().map(move |fact| (step, fact, false)));
    let added = steps.iter().flat_map(|step| step.change.added().map(move |fact| (step, fact, true)));
    for (step, fact, is_added) in before.chain(added) {
        let Fact::Block { bucket, flags } = fact else { continue };
        let is_removed = step.removes(fact);
        let Some(arn) = find(work, bucket, (is_added || is_removed).then_some(step)) else { continue };
        let (is_listed, mentions) = (Survey(work.given).resource_entry(&arn).is_some(), policies.get(&arn));
        if !is_listed && !is_added && mentions.is_some_and(|it| !it.before.is_empty()) {
            work.before.set_public_access_block(&arn, *flags);
        }
        if is_listed && (is_added || is_removed) || !is_listed && mentions.is_some() {
            work.after.set_public_access_block(&arn, if is_removed { Default::default() } else { *flags });
        } else if (is_added || is_removed) && !new.contains(&*arn) {
            work.note(&step.address, &format!("only an estate that has {arn} shows what its flags block"));
        }
    }
}

/// The ARN or the id. Where the plan does not show the account or the Region, the estate may.
fn find(work: &mut Work<'_>, holder: &Holder, changed_by: Option<&Step<'_>>) -> Option<String> {
    let name = holder.name.known().filter(|_| matches!(holder.kind, HolderKind::Resource | HolderKind::Endpoint))?;
    let mut alike = work.held.keys().filter(|arn| !name.ends_with('*') && is_like(name, arn));
    let found = if name.contains('*') { alike.next().filter(|_| alike.next().is_none()).copied() } else { Some(name) };
    let found = found.filter(|it| holder.kind == HolderKind::Endpoint || check_resource(it, &Resource::new()).is_ok());
    if let (None, Some(step)) = (found, changed_by) {
        work.note(&step.address, &format!("neither the plan nor the estate shows the whole ARN of {name}"));
    }
    found.map(Into::into)
}

fn change_policy(work: &mut Work<'_>, name: &str, mentions: &Mentions<'_>) -> Option<()> {
    let Mentions { before, removed, added } = mentions;
    let sample = before.first().or(added.first())?.1;
    let (is_changed, kind) = (!removed.is_empty() || !added.is_empty(), sample.policy_type());
    let set = |estate: &mut Estate, policy: Option<Policy>| match (kind, policy) {
        (PolicyType::Endpoint, Some(policy)) => _ = estate.put_endpoint(name, policy),
        (PolicyType::Endpoint, None) => _ = estate.remove_endpoint(name),
        (_, policy) => _ = estate.set_resource_policy(name, policy.map(Into::into)),
    };
    let listed = work.held.get(name).and_then(|held| held.first()).map(|held| held.1.clone());
    let has_entry = listed.is_some() || Survey(work.given).resource_entry(name).is_some();
    let is_shared = sample.slot == Slot::Statement;
    let old = match &listed {
        None if is_shared && is_changed => joined(work, name, before),
        None if is_changed || !has_entry && !is_shared => {
            removed.first().or(before.first()).and_then(|(step, holding)| work.held_policy(step, holding, false))
        }
        _ => None,
    };
    if old.is_some() {
        work.notes.untagged.extend((!has_entry).then(|| name.into()));
        set(&mut work.before, old.clone());
    }
    let &(step, last) = added.last().or(removed.last())?;
    let new = if is_shared {
        let is_kept = |it: &&Stated<'_>| !removed.iter().any(|gone| std::ptr::eq(gone.1, it.1));
        let kept: Vec<_> = before.iter().filter(is_kept).chain(added).copied().collect();
        if listed.as_ref().is_some_and(|it| PolicyTable::of(it).statements.len() > before.len()) {
            work.note(&step.address, &format!("{name} has permissions that the plan does not show"));
            work.unknown(&step.address, kind)
        } else {
            joined(work, name, &kept)
        }
    } else {
        if added.iter().any(|(_, other)| other.document != last.document) {
            work.note(&step.address, &format!("another resource also sets the policy of {name}, and either may win"));
        }
        added.last().and_then(|_| work.held_policy(step, last, true))
    };
    for (step, _) in added.iter().chain(removed) {
        listed.iter().chain(&old).for_each(|policy| work.credit(&step.address, true, policy));
        new.iter().for_each(|policy| work.credit(&step.address, false, policy));
    }
    set(&mut work.after, new);
    Some(())
}

/// The policy that a function's permissions make up.
fn joined(work: &mut Work<'_>, name: &str, parts: &[Stated<'_>]) -> Option<Policy> {
    let documents = parts.iter().filter_map(|(_, it)| serde_json::from_str::<Value>(it.document.text()?).ok());
    let statements: Vec<_> = documents.map(|mut document| document["Statement"][0].take()).collect();
    let text = json!({ "Version": "2012-10-17", "Statement": statements }).to_string();
    work.policy(name, &Document::Partial(text.into()), PolicyType::Resource, Some(&parts.last()?.0.address))
}
