//! Matches what a plan says of the present users, roles and groups with the estate.

use std::collections::BTreeSet;

use iamtable_compiler::plan::model::{Action, Fact, HolderKind, Holding, Slot};
use iamtable_engine::{Policy, PolicyType};

use super::editor::{Editor, entry, key_of};
use super::roster::{Held, Known};
use super::work::{Step, Work, names_of};

impl Editor<'_, '_> {
    /// Matches a fact of the present with the estate, and fills in what that lacks.
    pub fn recall(&mut self, step: &Step<'_>, fact: &Fact) -> Option<()> {
        let is_removed = step.removes(fact);
        let key = self.find(fact.holders().next()?, is_removed.then_some(step))?;
        let group = fact.holders().nth(1).and_then(|group| self.find(group, is_removed.then_some(step)));
        let identity = self.roster.identities.get_mut(&key)?;
        let is_listed = identity.known == Known::ByEstate;
        match fact {
            Fact::Exists { holder, id, tags } if !is_listed => {
                (identity.entry, identity.tags) = (entry(id.as_deref(), tags.as_ref()), tags.clone());
                identity.known = if holder.kind == HolderKind::Role { Known::ByPlan } else { Known::InPart };
            }
            Fact::Member { .. } if !is_listed || is_removed => _ = identity.groups.insert(group?),
            Fact::Holds(holding @ Holding { slot: Slot::Own, .. }) if identity.trust.is_none() => {
                identity.trust = self.work.held_policy(step, holding, false);
                self.completed.insert(key);
            }
            Fact::Holds(holding) => {
                let (name, policy) = (key_of(&holding.slot)?, self.work.held_policy(step, holding, false)?);
                let is_boundary = matches!(holding.slot, Slot::Boundary(_));
                let held = if is_boundary { identity.boundary.as_mut_slice() } else { &mut identity.policies };
                if claim(self.work, held, &holding.slot, &policy).is_some() || is_listed && !is_removed {
                    return None;
                }
                if is_listed {
                    let reason =
                        format!("the estate's {} lacks a policy that this replaces or takes away", identity.arn);
                    self.work.note(&step.address, &reason);
                    self.completed.insert(key);
                }
                let held = Held { key: Some(name), policy };
                if is_boundary { identity.boundary = Some(held) } else { identity.policies.push(held) }
            }
            _ => {}
        }
        Some(())
    }

    pub fn add_the_unknown_rest(&mut self, steps: &[Step<'_>]) {
        let created = steps.iter().filter(|step| step.change.action == Action::Create).flat_map(|it| &it.change.after);
        let created = created.filter(|fact| matches!(fact, Fact::Exists { .. })).flat_map(Fact::holders);
        let created: BTreeSet<_> = created.filter_map(|holder| self.roster.key(holder)).collect();
        for (key, identity) in self.roster.identities.iter_mut().filter(|(_, it)| it.known == Known::InPart) {
            if !created.contains(key) {
                let rest = self.work.unknown(&identity.arn, PolicyType::Identity);
                identity.policies.extend(rest.map(|policy| Held { key: None, policy }));
            }
        }
        for step in steps {
            for holder in step.change.added().chain(step.change.removed()).flat_map(Fact::holders) {
                let Some(key) = self.roster.key(holder).filter(|key| !created.contains(key)) else { continue };
                let Some(identity) = self.roster.identities.get(&key).filter(|it| it.known == Known::InPart) else {
                    continue;
                };
                let lacking = match holder.kind {
                    HolderKind::Group => "members and other policies",
                    HolderKind::User if identity.tags.is_none() => "path",
                    _ => continue,
                };
                self.work.note(&step.address, &format!("only an estate that has {key} shows its {lacking}"));
            }
        }
    }
}

/// Finds the policy that the plan means among a holder's: by its name, or else by what it says.
fn claim(work: &mut Work<'_>, held: &mut [Held], slot: &Slot, policy: &Policy) -> Option<()> {
    let key = key_of(slot);
    let has_name = |name: &str| match slot {
        Slot::Inline(inline) => name.rsplit_once('#').is_some_and(|(_, name)| Some(name) == inline.known()),
        Slot::Attached(id) => names_of(id).any(|it| it == name),
        _ => true,
    };
    let free = |test: &mut dyn FnMut(&Policy) -> bool| held.iter().position(|it| it.key.is_none() && test(&it.policy));
    let found = held.iter().position(|it| it.key == key).or_else(|| free(&mut |it| has_name(it.name())));
    held[found.or_else(|| free(&mut |it| work.are_alike(it, policy)))?].key = key;
    Some(())
}
