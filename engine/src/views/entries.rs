//! What a loader or a trial sets in an estate, and its author cannot.

use crate::estate::{Attached, Estate, Node, PolicyRef, Principal, Reference, StandIn};

#[derive(Debug)]
pub struct Loading<'a>(pub &'a mut Estate);

impl Loading<'_> {
    pub fn warn(self, warning: String) {
        self.0.warnings.push(warning);
    }

    /// Adds a managed policy, a group or an organisation that counts, and is warned of, only if nothing else defines it.
    pub fn stand_in(self, warning: String, put: impl FnOnce(&mut Estate) -> &mut Estate) {
        let change = put(&mut Estate::new()).changes.pop();
        self.0.stand_ins.extend(change.map(|change| StandIn { change, warning }));
    }

    /// [`Estate::assume_one_organization`], with the root given.
    pub fn assume_root(self, root: Node) {
        self.0.assume_root(root);
    }

    /// Whether the estate would leave any engine as it is.
    pub fn changes_nothing(estate: &Estate) -> bool {
        estate.changes.is_empty() && estate.stand_ins.is_empty()
    }

    /// A reference to a managed policy, with the place that an error about it points at.
    pub fn named_at(name: &str, place: String) -> PolicyRef {
        PolicyRef(Attached::Managed(placed(name, place)))
    }
}

#[derive(Debug)]
pub struct Entry(pub Principal);

impl Entry {
    pub fn has_boundary(&self) -> bool {
        self.0.boundary.is_some()
    }

    pub fn without_boundary(self) -> Principal {
        Principal { boundary: None, ..self.0 }
    }

    /// Without its own policies and its groups.
    pub fn without_policies(self) -> Principal {
        Principal { policies: Vec::new(), groups: Vec::new(), ..self.0 }
    }

    /// With the place that an error about the group points at.
    pub fn with_group_at(mut self, arn: &str, place: String) -> Principal {
        self.0.groups.push(placed(arn, place));
        self.0
    }
}

fn placed(name: &str, place: String) -> Reference {
    Reference { name: name.into(), place: Some(place.into()) }
}
