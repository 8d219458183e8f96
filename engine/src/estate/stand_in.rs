//! Entries that count only if nothing defines their key. A dump may name what another file holds.

use hashbrown::HashSet;

use super::Change;
use super::Engine;
use super::fit::group_key;

#[derive(Clone, Debug)]
pub(crate) struct StandIn {
    pub change: Change,
    pub warning: String,
}

#[derive(PartialEq, Eq, Hash)]
enum Name {
    Policy(Box<str>),
    Group(Box<str>),
    Organization(Box<str>),
}

fn defined_by(change: &Change) -> Option<Name> {
    match change {
        Change::Policy(name, Some(_)) => Some(Name::Policy(name.clone())),
        Change::Group(arn, Some(_)) => Some(Name::Group(group_key(arn))),
        Change::Organization(id, Some(_)) => Some(Name::Organization(id.clone())),
        _ => None,
    }
}

/// The first stand-in for each key that none of the changes defines.
pub(super) fn needed<'a>(stand_ins: &'a [StandIn], changes: &[Change]) -> impl Iterator<Item = &'a StandIn> + use<'a> {
    let changes = if stand_ins.is_empty() { &[] } else { changes };
    let mut defined: HashSet<_> = changes.iter().filter_map(defined_by).collect();
    stand_ins.iter().filter(move |stand_in| defined_by(&stand_in.change).is_some_and(|name| defined.insert(name)))
}

impl StandIn {
    pub fn is_defined_in(&self, engine: &Engine) -> bool {
        defined_by(&self.change).is_some_and(|name| match name {
            Name::Policy(name) => engine.policies.get(name.as_bytes()).is_some(),
            Name::Group(key) => engine.groups.get(key.as_bytes()).is_some(),
            Name::Organization(id) => engine.accounts.structure.organizations.contains_key(&id),
        })
    }
}
