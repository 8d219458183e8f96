//! Edits a roster, and writes what differs as changes to the estate.

use std::collections::BTreeSet;

use iamtable_compiler::plan::model::{Holder, Slot};
use iamtable_engine::{Estate, Principal, Resource};

use super::roster::{Identities, Identity, Key, Known, Roster, is_group, is_identity};
use super::work::{Step, Work, renamed};
use crate::judge::statements::address;

pub struct Editor<'w, 'a> {
    pub work: &'w mut Work<'a>,
    pub roster: Roster,
    /// Those whose entry the plan rewrites, and those of the estate that it completes.
    pub rewritten: BTreeSet<String>,
    pub completed: BTreeSet<String>,
}

pub fn key_of(slot: &Slot) -> Option<Key> {
    match slot {
        Slot::Inline(name) => Some(Key::Inline(name.clone())),
        slot => slot.policy().map(|id| Key::Managed(id.key.clone())),
    }
}

pub fn entry(id: Option<&str>, tags: Option<&Vec<(String, String)>>) -> Principal {
    let principal = id.into_iter().fold(Principal::new(), Principal::with_id);
    tags.into_iter().flatten().fold(principal, |principal, (key, value)| principal.with_tag(key, value))
}

impl Editor<'_, '_> {
    /// The holder's key. If it cannot be found, and `changed_by` changes it, that is noted.
    pub fn find(&mut self, holder: &Holder, changed_by: Option<&Step<'_>>) -> Option<String> {
        let name = holder.name.known().filter(|_| is_identity(holder))?;
        let key = self.roster.key(holder);
        if let (None, Some(step)) = (&key, changed_by) {
            self.work.note(&step.address, &format!("neither the plan nor the estate shows the account of {name}"));
        }
        key
    }

    pub fn write(self, before: &Identities) {
        let Self { work, roster: Roster { identities: after, .. }, rewritten, completed } = self;
        let tables = |it: &Identity, all| {
            let single = [it.boundary.as_ref().map(|held| &held.policy), it.trust.as_ref()].map(|it| it.map(address));
            (it.all_policies(all).map(address).collect::<Vec<_>>(), single)
        };
        for ((key, old), new) in before.iter().zip(after.values()).filter(|((key, _), _)| !is_group(key)) {
            let is_changed = rewritten.contains(key) || tables(old, before) != tables(new, &after);
            let is_filled_in = match old.known {
                Known::ByEstate => completed.contains(key) || old.groups.iter().any(|it| completed.contains(it)),
                Known::ByPlan => true,
                Known::InPart => is_changed && !old.policies.is_empty(),
            };
            if is_filled_in {
                work.notes
                    .untagged
                    .extend((old.known == Known::InPart && old.tags.is_none()).then(|| old.arn.as_str().into()));
                let changes = entries(work, old, before);
                work.before.merge(changes);
            }
            if is_changed {
                let changes = entries(work, new, &after);
                work.after.merge(changes);
            }
        }
    }
}

fn entries(work: &Work<'_>, identity: &Identity, all: &Identities) -> Estate {
    let mut estate = Estate::new();
    estate.put_principal(&identity.arn, identity.principal(all, work));
    if let Some(tags) = &identity.tags {
        estate
            .put_resource(&identity.arn, tags.iter().fold(Resource::new(), |it, (key, value)| it.with_tag(key, value)));
    }
    estate.set_resource_policy(&identity.arn, identity.trust.as_ref().map(|it| renamed(it.name(), it).into()));
    estate
}
