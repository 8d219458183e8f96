//! A compiled policy: its statements, and the indexes that select among them.

use std::borrow::Cow;
use std::sync::Arc;

use super::actions::{ActionElement, ActionTable, BLOCK};
use super::condition::Condition;
use super::filter::{Filter, Sought};
use super::index::StatementIndex;
use super::pattern::{Pattern, Patterns, Span};
use crate::action::{Action, DIRECT};
use crate::bytes;
use crate::prefetch::Address;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Allow,
    Deny,
}

/// The kinds of entry in a `Principal`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NamedKind {
    Account,
    CanonicalUser,
    User,
    /// Stored as the role's [key](crate::arn::role_key), followed by its path.
    Role,
    /// A role session or a federated user.
    Session,
    Service,
    Provider,
    /// The unique id that AWS shows in place of a deleted principal.
    Deleted,
}

/// One entry of a `Principal` or `NotPrincipal`.
#[derive(Clone, Copy, Debug)]
pub struct Named {
    pub kind: NamedKind,
    pub path_length: u16,
    pub name: Span,
}

impl Named {
    pub fn path(self) -> Span {
        Span { start: self.name.start + self.name.length, length: self.path_length.into() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrincipalTest {
    /// The statement has no such element, and applies to whomever the policy is attached to.
    Holder,
    Everyone,
    Listed,
    NotListed,
    NotEveryone,
}

#[derive(Debug)]
pub struct Statement {
    pub effect: Effect,
    pub principal: PrincipalTest,
    pub has_resource: bool,
    pub not_resource: bool,
    pub resource: Pattern,
    /// A span of [`PolicyTable::named`], sorted by name.
    pub named: Span,
    pub condition: Option<Arc<Condition>>,
}

impl Statement {
    /// Whether it takes the place of [content that is not known](super::UNKNOWN_CONTENT).
    pub fn stands_for_unknown(&self) -> bool {
        self.condition.iter().flat_map(|condition| &condition.code).any(|(key, _)| key.slot == super::Slot::Unknown)
    }

    pub fn is_of_kind(&self, sought: Sought) -> bool {
        let is_spared =
            sought == Sought::DenyOverTls && self.condition.as_deref().is_some_and(Condition::fails_over_tls);
        self.effect == sought.effect() && !is_spared
    }
}

/// What a policy with many statements for one action has besides.
#[derive(Debug)]
pub struct Large {
    /// The action tables after the first.
    pub blocks: Box<[Arc<ActionTable>]>,
    /// The statements that no index selects, as a mask for each block that has any.
    pub unindexed: Box<[(u32, u64)]>,
    pub indexes: Box<[StatementIndex]>,
}

/// What follows from a policy as a whole. Each statement named is the first of its kind.
#[derive(Clone, Copy, Debug, Default)]
pub struct Facts {
    pub with_principal: Option<u32>,
    pub without_principal: Option<u32>,
    pub without_resource: Option<u32>,
    pub public_on_bucket: Option<u32>,
    pub public_on_access_point: Option<u32>,
    /// Its version makes `${…}` a variable.
    pub has_variables: bool,
    /// It allows every action on every resource to everyone, without a condition.
    pub allows_all: bool,
    /// One bit for each of the [`DIRECT`] actions of which the same holds.
    pub allows_direct: u16,
    pub filter: Filter,
}

#[derive(Debug)]
#[repr(C)] // What every request reads comes first.
pub struct PolicyTable {
    /// A copy of the action table's direct masks, if the policy has no more statements than these have bits.
    pub direct: [u16; DIRECT.len()],
    /// For each of the first statements that is about one bucket alone, its [tag](bytes::bucket_tag).
    pub buckets: [u8; 16],
    /// Which of the first [`BLOCK`] statements are of each [`Sought`] kind.
    pub kinds: [u64; Sought::ALL.len()],
    pub statements: Box<[Statement]>,
    pub large: Option<Box<Large>>,
    /// The action table of the first [`BLOCK`] statements.
    pub actions: Arc<ActionTable>,
    pub patterns: Patterns,
    pub named: Box<[Named]>,
    /// Each statement's `Sid`, as far as the last that has one.
    pub sids: Box<[Span]>,
    pub facts: Facts,
    /// Each Deny without a `Principal` as the policy wrote it, for a narrower policy to copy.
    pub denies: Box<[Span]>,
}

/// How far from its holder's record a table, its statements and their text are.
#[derive(Clone, Copy, Default)]
pub(crate) struct TableAddresses([i32; 3]);

impl TableAddresses {
    /// Fetches about as much as an inline policy of six statements takes.
    #[inline(always)]
    pub fn prefetch(self, record: Address) {
        let [table, statements, text] = self.0.map(|lines| record.lines_on(lines));
        table.prefetch(3);
        statements.prefetch(3);
        text.prefetch(4);
    }
}

impl PolicyTable {
    pub fn of(policy: &Policy) -> &Arc<Self> {
        &policy.table
    }

    pub fn to_policy(name: &str, table: Arc<Self>) -> Policy {
        Policy::new(name, table, false)
    }

    pub(crate) fn addresses(&self, record: Address) -> TableAddresses {
        let text = if self.patterns.text.is_empty() { Address::of(self) } else { Address::of(&*self.patterns.text) };
        TableAddresses([Address::of(self), Address::of(&*self.statements), text].map(|it| record.lines_to(it)))
    }

    /// Clears the bits of the statements that are only about other buckets than the one with this
    /// [tag](bytes::bucket_tag). Zero is no bucket's.
    #[inline(always)]
    pub(crate) fn about_bucket(&self, tag: u8) -> u64 {
        let others = !(bytes::lanes_with(self.buckets, tag) | bytes::lanes_with(self.buckets, 0)) & 0xffff;
        !u64::from(std::hint::select_unpredictable(tag == 0, 0, others))
    }

    /// One bit for each of the first [`BLOCK`] statements that covers the action.
    #[inline(always)]
    pub fn covering(&self, action: &Action) -> u64 {
        match self.direct.get(usize::from(action.traits.class)) {
            Some(mask) if self.statements.len() <= u16::BITS as usize => u64::from(*mask),
            _ => self.actions.statements(action),
        }
    }

    pub fn block(&self, block: usize) -> &ActionTable {
        match (block.checked_sub(1), &self.large) {
            (Some(later), Some(large)) => &large.blocks[later],
            _ => &self.actions,
        }
    }

    pub fn action_element(&self, statement: usize) -> &ActionElement {
        &self.block(statement / BLOCK).elements[statement % BLOCK]
    }

    pub fn text(&self, span: Span) -> Cow<'_, str> {
        String::from_utf8_lossy(span.of(&self.patterns.text))
    }

    /// A generated `Sid` counts from 1, and steps aside for one that the policy wrote.
    pub fn sid(&self, statement: usize) -> Cow<'_, str> {
        let written = self.sids.get(statement).copied().unwrap_or_default();
        if written.length > 0 {
            return self.text(written);
        }
        let mut sid = format!("Stmt{}", statement + 1);
        while self.sids.iter().any(|other| other.of(&self.patterns.text) == sid.as_bytes()) {
            sid.push('_');
        }
        sid.into()
    }
}

/// A compiled policy with a name. Cloning it is cheap, and it can serve in any number of estates and requests.
///
/// Its `Debug` form prints the compiled tables.
///
/// ```
/// let text = r#"{"Statement": {"Sid": "Open", "Effect": "Allow", "Principal": "*", "Action": "s3:*", "Resource": "*"}}"#;
/// let policy = iamtable::Compiler::new().policy("site", text)?;
/// assert_eq!(policy.public_statement().as_deref(), Some("Open"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Policy {
    pub(crate) table: Arc<PolicyTable>,
    /// A copy of the table's, so that a policy about other actions is passed over without a cache miss.
    pub(crate) filter: Filter,
    pub(crate) label: Arc<Label>,
}

#[derive(Debug)]
pub(crate) struct Label {
    pub name: Box<str>,
    /// It was attached by name, and so follows the estate's policy of that name.
    pub managed: bool,
}

impl Policy {
    pub(crate) fn new(name: &str, table: Arc<PolicyTable>, managed: bool) -> Self {
        Self { filter: table.facts.filter, table, label: Arc::new(Label { name: name.into(), managed }) }
    }

    /// The name by which decisions cite the policy.
    pub fn name(&self) -> &str {
        &self.label.name
    }

    /// Whether Block Public Access would count it as public if it were a bucket's policy.
    pub fn is_public(&self) -> bool {
        self.table.facts.public_on_bucket.is_some()
    }

    /// The `Sid` of the first statement that makes it [public](Self::is_public).
    pub fn public_statement(&self) -> Option<Cow<'_, str>> {
        self.table.facts.public_on_bucket.map(|statement| self.table.sid(statement as usize))
    }
}
