//! Applies a plan to users, roles, groups and managed policies.

use std::collections::BTreeSet;

use iamtable_compiler::PolicyKind;
use iamtable_compiler::plan::model::{Action, Fact, HolderKind, Holding, Name, Slot};
use iamtable_engine::PolicyType;

use super::editor::{Editor, entry, key_of};
use super::roster::{Held, Identities, Key, Known, Roster, is_group};
use super::work::{Step, Work, name_of, names_of, renamed};
use crate::judge::statements::address;

const DELETED: &str = r#"{"Statement": {"Sid": "Deleted", "Effect": "Deny", "Action": "*", "Resource": "*"}}"#;
const DELETED_TRUST: &str = r#"{"Statement": {"Sid": "Deleted", "Effect": "Deny", "Action": "*", "Principal": "*"}}"#;

pub fn apply(work: &mut Work<'_>, steps: &[Step<'_>]) {
    let roster = Roster::new(work, steps);
    let mut editor = Editor { work, roster, rewritten: BTreeSet::new(), completed: BTreeSet::new() };
    steps.iter().for_each(|step| step.change.before.iter().for_each(|fact| _ = editor.recall(step, fact)));
    editor.add_the_unknown_rest(steps);
    let before = editor.roster.identities.clone();

    let added = || steps.iter().flat_map(|step| step.change.added().map(move |fact| (step, fact)));
    for step in steps.iter().filter(|step| !step.may_stay()) {
        step.change.removed().for_each(|fact| _ = editor.remove(step, fact));
    }
    for step in steps.iter().filter(|step| step.change.action != Action::Keep) {
        step.change.after.iter().for_each(|fact| _ = editor.renew(step, fact));
    }
    added().for_each(|(step, fact)| _ = editor.prune(step, fact));
    added().for_each(|(step, fact)| _ = editor.redefine(step, fact, &before));
    added().for_each(|(step, fact)| _ = editor.add(step, fact));
    editor.write(&before);
}

impl Editor<'_, '_> {
    fn remove(&mut self, step: &Step<'_>, fact: &Fact) -> Option<()> {
        let key = self.find(fact.holders().next()?, None)?;
        let group = fact.holders().nth(1).and_then(|group| self.roster.key(group));
        let identity = self.roster.identities.get_mut(&key)?;
        let mut gone = Vec::new();
        match fact {
            Fact::Holds(Holding { slot: Slot::Own, .. }) => {
                let refusal = self.work.compile(&step.address, DELETED_TRUST, PolicyType::Resource).ok();
                gone.extend(std::mem::replace(&mut identity.trust, refusal));
            }
            Fact::Holds(Holding { slot: Slot::Boundary(_), .. }) => {
                gone.extend(identity.boundary.take().map(|it| it.policy))
            }
            Fact::Holds(holding) => {
                let name = key_of(&holding.slot);
                gone.extend(identity.policies.extract_if(.., |held| held.key == name).map(|held| held.policy));
            }
            Fact::Member { .. } => {
                identity.groups.remove(group.as_ref()?);
                gone.extend(self.roster.identities.get(&group?)?.policies.iter().map(|held| held.policy.clone()));
            }
            Fact::Exists { .. } if step.change.action != Action::Update => {
                gone.extend(identity.policies.drain(..).map(|held| held.policy));
                identity.groups.clear();
                // A resource policy could still seem to admit it.
                if !is_group(&key) {
                    let policy = self.work.compile(&step.address, DELETED, PolicyType::Identity).ok()?;
                    identity.policies.push(Held { key: None, policy });
                }
            }
            _ => {}
        }
        gone.iter().for_each(|policy| self.work.credit(&step.address, true, policy));
        Some(())
    }

    /// A user or a role gets the id and the tags that the plan gives it.
    fn renew(&mut self, step: &Step<'_>, fact: &Fact) -> Option<()> {
        let Fact::Exists { holder, id, tags } = fact else { return None };
        let key = self.find(holder, Some(step))?;
        let identity = self.roster.identities.get_mut(&key)?;
        if step.change.action != Action::Update {
            identity.arn = holder.name.known().filter(|arn| !arn.contains('*')).unwrap_or(&identity.arn).into();
            (identity.policies, identity.boundary) = (Vec::new(), None);
        }
        (identity.entry, identity.tags) = (entry(id.as_deref(), tags.as_ref()), tags.clone());
        self.work.notes.untagged.extend(tags.is_none().then(|| identity.arn.as_str().into()));
        self.rewritten.insert(key);
        Some(())
    }

    fn prune(&mut self, step: &Step<'_>, fact: &Fact) -> Option<()> {
        let Fact::Only { holder, is_inline, names } = fact else { return None };
        let key = self.find(holder, Some(step)).filter(|_| !names.contains(&Name::Unknown))?;
        let identity = self.roster.identities.get_mut(&key)?;
        if identity.known == Known::InPart || holder.kind == HolderKind::User {
            self.work.note(&step.address, &format!("it may take away policies of {key} that the plan does not show"));
        }
        let is_dropped = |held: &mut Held| {
            let name = held.policy.name();
            let guessed = match name.strip_prefix(&identity.arn).and_then(|rest| rest.strip_prefix('#')) {
                Some(name) => Some(Key::Inline(Name::Known(name.into()))),
                // A user's may be those of a group.
                None if holder.kind == HolderKind::User => None,
                None => self.work.given.policy(name).map(|_| Key::Managed(Name::Known(name.into()))),
            };
            match held.key.as_ref().or(guessed.as_ref()) {
                Some(Key::Inline(name)) => *is_inline && !names.contains(name),
                Some(Key::Managed(name)) => !*is_inline && !names.contains(name),
                None => false,
            }
        };
        let gone: Vec<_> = identity.policies.extract_if(.., is_dropped).collect();
        gone.iter().for_each(|held| self.work.credit(&step.address, true, &held.policy));
        Some(())
    }

    /// Gives a managed policy its new text, for all that hold it.
    fn redefine(&mut self, step: &Step<'_>, fact: &Fact, before: &Identities) -> Option<()> {
        let Fact::Defines { id, kind: PolicyKind::Identity, document, .. } = fact else { return None };
        let (at, key) = (&step.address, Some(Key::Managed(id.key.clone())));
        let new = self.work.policy(&name_of(id, at), document, PolicyType::Identity, Some(at))?;
        self.work.credit(at, false, &new);
        let (old, attachments) = step.change.before.iter().find_map(|it| match it {
            Fact::Defines { id: old, document, attachments, .. } if old.key == id.key => Some((document, *attachments)),
            _ => None,
        })?;
        let (old, given) = (self.work.policy(at, old, PolicyType::Identity, None)?, self.work.given);
        let holders =
            || before.values().flat_map(|it| it.policies.iter().chain(&it.boundary)).filter(|it| it.key == key);
        let named = names_of(id).filter_map(|name| given.policy(name));
        let named = named.filter(|it| Some(it.name()) == id.key.known() || self.work.are_alike(it, &old));
        let listed: Vec<_> = named.chain(holders().filter_map(|held| given.policy(held.policy.name()))).collect();
        for policy in &listed {
            self.work.after.put_policy(policy.name(), new.clone());
            self.work.redefined.insert((policy.name().into(), address(&new)));
            self.work.credit(at, true, policy);
            self.work.credit(at, false, &renamed(policy.name(), &new));
        }
        let attached = before.values().flat_map(|it| &it.policies).filter(|it| it.key == key).count();
        if listed.is_empty() && attachments.is_none_or(|count| count > attached || holders().count() == 0) {
            self.work.note(at, "only an estate that has this policy shows all who hold it");
        }
        let identities = self.roster.identities.values_mut();
        for held in identities.flat_map(|it| it.policies.iter_mut().chain(&mut it.boundary)).filter(|it| it.key == key)
        {
            self.work.credit(at, true, &held.policy);
            held.policy = renamed(held.policy.name(), &new);
            self.work.credit(at, false, &held.policy);
        }
        Some(())
    }

    fn add(&mut self, step: &Step<'_>, fact: &Fact) -> Option<()> {
        let key = self.find(fact.holders().next()?, Some(step))?;
        if let Fact::Member { group, .. } = fact {
            let Some(group) = self.find(group, Some(step)) else {
                let policy = self.work.unknown(&step.address, PolicyType::Identity)?;
                self.work.note(&step.address, "the policies of its group are not known");
                self.roster.identities.get_mut(&key)?.policies.push(Held { key: None, policy });
                return None;
            };
            let policies = &self.roster.identities.get(&group)?.policies;
            policies.iter().for_each(|held| self.work.credit(&step.address, false, &held.policy));
            self.roster.identities.get_mut(&key)?.groups.insert(group);
        }
        let Fact::Holds(holding) = fact else { return None };
        let (identity, name) = (self.roster.identities.get_mut(&key)?, key_of(&holding.slot));
        let is_named = !matches!(name, Some(Key::Inline(Name::Unknown) | Key::Managed(Name::Unknown)));
        if matches!(holding.slot, Slot::Attached(_)) && is_named && identity.policies.iter().any(|it| it.key == name) {
            return None;
        }
        let policy = self.work.held_policy(step, holding, true)?;
        self.work.credit(&step.address, false, &policy);
        match holding.slot {
            Slot::Own => identity.trust = Some(policy),
            Slot::Boundary(_) => identity.boundary = Some(Held { key: name, policy }),
            _ => {
                // AWS writes over an inline policy of the same name.
                let overwritten =
                    if let Slot::Inline(it) = &holding.slot { Some(format!("{}#{it}", identity.arn)) } else { None };
                identity
                    .policies
                    .retain(|it| !(is_named && it.key == name) && Some(it.policy.name()) != overwritten.as_deref());
                identity.policies.push(Held { key: name, policy });
            }
        }
        Some(())
    }
}
