//! What a plan says about access: for each address, the facts that hold before and after.
//!
//! Two addresses can state one fact, as a role repeats the policies that other resources attach to it, and such a copy
//! is stale in `after`. So the state after apply is the state before, less all that is [removed](Change::removed), plus
//! all that is [added](Change::added).

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use iamtable_engine::arn::last_segment;
use iamtable_engine::{PolicyType, PublicAccessBlock, named};

use crate::validate::PolicyKind;

/// Stands in a [partial](Document::Partial) document for each value that is not yet known.
pub const UNKNOWN_VALUE: &str = "(known after apply)";

#[derive(Debug, Default)]
pub struct Model {
    /// In the plan's order, with the resources that stay as they are.
    pub changes: Vec<Change>,
    /// The changes that bear on access and are not understood, each with its address and the reason.
    pub not_understood: Vec<(String, String)>,
    /// The addresses of the resources whose tags change, other than users and roles.
    pub retagged: Vec<String>,
    /// The ARNs of the buckets that it creates.
    pub new_buckets: Vec<String>,
    pub tree: Tree,
}

/// As much of the organisation as the plan shows, before apply.
#[derive(Debug, Default)]
pub struct Tree {
    pub management_account: Option<String>,
    /// Every account, if the plan lists them.
    pub accounts: Option<Vec<String>>,
    /// The root or unit above an account or a unit.
    pub parents: BTreeMap<String, String>,
}

named! {
    Action {
        Keep = "no-op",
        Create = "create",
        Update = "update",
        Replace = "replace",
        Delete = "delete",
    }
}

#[derive(Clone, Debug)]
pub struct Change {
    pub address: String,
    pub action: Action,
    pub before: Vec<Fact>,
    pub after: Vec<Fact>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Fact {
    /// A managed policy, an SCP or an RCP. AWS may count a managed policy's attachments, those outside the plan too.
    Defines {
        id: PolicyId,
        kind: PolicyKind,
        document: Document,
        attachments: Option<usize>,
    },
    Holds(Holding),
    /// A user, role or group exists. A role's facts then include all its policies, and a user's or a group's do not.
    /// `tags` is `None` if they are unknown.
    Exists {
        holder: Holder,
        id: Option<String>,
        tags: Option<Vec<(String, String)>>,
    },
    Member {
        user: Holder,
        group: Holder,
    },
    /// The holder loses its inline policies, or else its attached ones, but for these names or ARNs.
    Only {
        holder: Holder,
        is_inline: bool,
        names: Vec<Name>,
    },
    Block {
        bucket: Holder,
        flags: PublicAccessBlock,
    },
}

/// A policy that is in force for a holder.
#[derive(Clone, Debug, PartialEq)]
pub struct Holding {
    pub holder: Holder,
    pub slot: Slot,
    pub kind: PolicyKind,
    /// For an attachment, that of its policy on the same side of the plan.
    pub document: Document,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Slot {
    /// The holder's one trust, resource or endpoint policy.
    Own,
    /// One statement of that, as a Lambda permission is.
    Statement,
    Inline(Name),
    Attached(PolicyId),
    Boundary(PolicyId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PolicyId {
    /// A managed policy's ARN, or the id of an SCP or RCP.
    pub key: Name,
    /// What else an estate may call it.
    pub aliases: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Holder {
    pub kind: HolderKind,
    /// An ARN, or the id of an endpoint or a target. That of a user, role or group has its path only in [`Fact::Exists`].
    pub name: Name,
}

named! {
    HolderKind {
        Role = "role",
        User = "user",
        Group = "group",
        Resource = "resource",
        Endpoint = "endpoint",
        /// A root, a unit or an account.
        Target = "target",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Name {
    /// In an ARN, `*` stands for an account or a Region that the plan does not show.
    Known(String),
    /// That which the resource at this address gets when it is created.
    New(String),
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Document {
    /// JSON text, which need not be a valid policy.
    Known(Arc<str>),
    /// JSON text with [`UNKNOWN_VALUE`] for some actions, resources, principals, operators, keys or values.
    Partial(Arc<str>),
    /// With the reason.
    Unknown(&'static str),
    /// It exists outside the plan, as AWS's managed policies do.
    Elsewhere,
}

impl Change {
    /// The facts that no longer hold. A replacement removes all, and adds them again.
    pub fn removed(&self) -> impl Iterator<Item = &Fact> {
        self.differing(&self.before, &self.after)
    }

    pub fn added(&self) -> impl Iterator<Item = &Fact> {
        self.differing(&self.after, &self.before)
    }

    fn differing<'a>(&self, these: &'a [Fact], those: &'a [Fact]) -> impl Iterator<Item = &'a Fact> + use<'a> {
        let action = self.action;
        these.iter().filter(move |fact| match action {
            Action::Keep => false,
            Action::Update => !those.iter().any(|other| fact.is_same(other)),
            _ => true,
        })
    }

    /// What the change brings that is known only after apply, each in a clause.
    pub fn unknowns(&self) -> Vec<String> {
        let mut reasons: Vec<_> = self.added().flat_map(Fact::unknowns).collect();
        reasons.sort();
        reasons.dedup();
        reasons
    }
}

impl Fact {
    /// An edit to a policy is a change at the policy's address, and none at those of its attachments.
    fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Holds(one), Self::Holds(other)) if one.slot.policy().is_some() => {
                one.holder == other.holder
                    && std::mem::discriminant(&one.slot) == std::mem::discriminant(&other.slot)
                    && one.slot.policy().map(|id| &id.key) == other.slot.policy().map(|id| &id.key)
            }
            (Self::Defines { id, document, .. }, Self::Defines { id: other_id, document: other, .. }) => {
                id.key == other_id.key && document == other
            }
            _ => self == other,
        }
    }

    /// The document that is written at this address, and not one that is only attached there.
    pub fn written(&self) -> Option<(PolicyKind, &Document)> {
        match self {
            Self::Defines { kind, document, .. } => Some((*kind, document)),
            Self::Holds(it) if it.slot.policy().is_none() => Some((it.kind, &it.document)),
            _ => None,
        }
    }

    pub fn holders(&self) -> impl Iterator<Item = &Holder> {
        let (first, second) = match self {
            Self::Defines { .. } => (None, None),
            Self::Holds(Holding { holder, .. })
            | Self::Exists { holder, .. }
            | Self::Only { holder, .. }
            | Self::Block { bucket: holder, .. } => (Some(holder), None),
            Self::Member { user, group } => (Some(user), Some(group)),
        };
        first.into_iter().chain(second)
    }

    fn unknowns(&self) -> Vec<String> {
        let unnamed = self.holders().filter(|holder| holder.name == Name::Unknown);
        let mut reasons: Vec<_> = unnamed.map(|it| format!("its {} is known only after apply", it.kind)).collect();
        let reason = match (self, self.written()) {
            (_, Some((_, Document::Unknown(reason)))) => Some(*reason),
            (_, Some((_, Document::Partial(_)))) => Some("part of its policy is known only after apply"),
            (Self::Holds(it), _) if it.slot.policy().is_some_and(|id| id.key == Name::Unknown) => {
                Some("which policy it attaches is known only after apply")
            }
            (Self::Exists { tags: None, .. }, _) => Some("its tags are known only after apply"),
            (Self::Only { names, .. }, _) if names.contains(&Name::Unknown) => {
                Some("which policies it keeps is known only after apply")
            }
            _ => None,
        };
        reasons.extend(reason.map(Into::into));
        reasons
    }
}

impl Holding {
    pub fn policy_type(&self) -> PolicyType {
        if matches!(self.slot, Slot::Boundary(_)) { PolicyType::Boundary } else { policy_type(self.kind) }
    }
}

pub fn policy_type(kind: PolicyKind) -> PolicyType {
    match kind {
        PolicyKind::Identity => PolicyType::Identity,
        PolicyKind::Session => PolicyType::Session,
        PolicyKind::Bucket | PolicyKind::Resource | PolicyKind::Trust => PolicyType::Resource,
        PolicyKind::Scp => PolicyType::Scp,
        PolicyKind::Rcp => PolicyType::Rcp,
        PolicyKind::Endpoint => PolicyType::Endpoint,
    }
}

impl Document {
    /// Its JSON, if it is known at least in part.
    pub fn text(&self) -> Option<&str> {
        if let Self::Known(text) | Self::Partial(text) = self { Some(text) } else { None }
    }
}

impl Slot {
    pub fn policy(&self) -> Option<&PolicyId> {
        if let Self::Attached(id) | Self::Boundary(id) = self { Some(id) } else { None }
    }
}

impl Name {
    pub fn known(&self) -> Option<&str> {
        if let Self::Known(name) = self { Some(name) } else { None }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Known(name) | Self::New(name) => name,
            Self::Unknown => UNKNOWN_VALUE,
        })
    }
}

/// The ARN of a user, role or group without its path, which is the same at every address.
pub fn without_path(arn: &str) -> String {
    arn.split_once('/').map_or(arn.into(), |(start, rest)| format!("{start}/{}", last_segment(rest)))
}
