//! Lowers a policy to the engine's tables, sharing each part that has been lowered before.
//!
//! Each policy, condition and action list is looked up by its source text first, so a thousand roles with one inline
//! policy cost one table. These look-ups die with the compilation, so a long-running server accumulates nothing.

pub mod actions;
mod condition;
mod large;
mod patterns;
pub mod public;

use std::sync::Arc;

use hashbrown::HashMap;
use iamtable_engine::bytes;
use iamtable_engine::tables::{
    ActionElement, ActionTable, BLOCK, Condition, Effect, Facts, Key, Named, Pattern, Patterns, PolicyTable,
    PrincipalTest, Sought, Span, Statement, glob,
};
use smallvec::SmallVec;

use crate::fault::{Code, Fault, Faults, quoted};
use crate::json::Node;
use crate::policy::crossing::needs_crossing;
use crate::policy::operator::clauses;
use crate::policy::principal::Principals;
use crate::policy::{self, Document, Element};
use patterns::{Pool, can_match_an_arn};

/// What one compilation has lowered so far, by source text. It dies with the compilation, so nothing piles up.
#[derive(Default)]
pub struct Lowerer<'a> {
    policies: HashMap<&'a str, Arc<PolicyTable>>,
    /// By text, and whether variables count in it.
    conditions: HashMap<(&'a str, bool), Arc<Condition>>,
    /// By text, and whether it is negated.
    elements: HashMap<(&'a str, bool), Arc<ActionElement>>,
    action_tables: HashMap<SmallVec<[*const ActionElement; 8]>, Arc<ActionTable>>,
    keys: HashMap<&'a str, Key>,
    expansions: actions::Expansions,
    pool: Pool,
    /// Within one policy. A run of grants on one resource then shares its text, which stays in the cache.
    last_resource: Option<((&'a str, bool), Pattern)>,
}

/// Looks a part up, or lowers it. A faulty part is not kept, so that each of its copies is reported.
fn shared<K: Eq + std::hash::Hash, T>(
    known: &mut HashMap<K, Arc<T>>,
    key: K,
    faults: &mut Faults,
    lower: impl FnOnce(&mut Faults) -> T,
) -> Arc<T> {
    match known.entry(key) {
        hashbrown::hash_map::Entry::Occupied(entry) => entry.get().clone(),
        hashbrown::hash_map::Entry::Vacant(entry) => {
            let before = faults.0.len();
            let part = Arc::new(lower(faults));
            if faults.0.len() == before { entry.insert(part).clone() } else { part }
        }
    }
}

impl<'a> Lowerer<'a> {
    /// Compiles the policy at `node` of `text`.
    pub fn policy(&mut self, text: &'a str, node: &'a Node<'a>) -> Result<Arc<PolicyTable>, Fault> {
        if let Some(table) = self.policies.get(node.at.of(text)) {
            return Ok(table.clone());
        }
        let mut faults = Faults::default();
        let document = Document::read(node, &mut faults);
        let table = Arc::new(self.table(text, &document, &mut faults));
        faults.into_result()?;
        self.policies.insert(node.at.of(text), table.clone());
        Ok(table)
    }

    /// The table stands for the document only if there were no faults.
    pub fn table(&mut self, text: &'a str, document: &Document<'a>, faults: &mut Faults) -> PolicyTable {
        self.last_resource = None;
        let mut facts = Facts { has_variables: document.has_variables(), ..Facts::default() };
        let mut named = Vec::new();
        let mut statements = Vec::with_capacity(document.statements.len());
        let mut elements = Vec::with_capacity(document.statements.len());
        for source in &document.statements {
            let statement = self.statement(text, source, document.has_variables(), &mut named, faults);
            let Some(action) = source.action else { continue };
            let key = (action.member.node.at.of(text), action.negated);
            let element =
                shared(&mut self.elements, key, faults, |faults| actions::lower(action, &mut self.expansions, faults));
            note_facts(&mut facts, statements.len() as u32, source, &statement, &element);
            statements.push(statement);
            elements.push(element);
        }

        let actions = self.action_table(&elements[..elements.len().min(BLOCK)]);
        let blocks: Box<[_]> = elements.chunks(BLOCK).skip(1).map(|block| self.action_table(block)).collect();
        let sids = document.statements.iter().map(|source| source.sid.and_then(Node::as_str).unwrap_or_default());
        let sids =
            sids.take(document.statements.iter().rposition(|source| source.sid.is_some()).map_or(0, |last| last + 1));
        let sids = sids.map(|sid| Span::push(&mut self.pool.text, sid.bytes())).collect();
        let denies = document.statements.iter().filter(|it| it.effect == Effect::Deny && it.principal.is_none());
        let denies = denies.map(|it| Span::push(&mut self.pool.text, it.node.at.of(text).bytes())).collect();
        let of_kind = |sought| {
            statements
                .iter()
                .take(BLOCK)
                .rev()
                .fold(0, |mask, statement| mask << 1 | u64::from(statement.is_of_kind(sought)))
        };
        let patterns = self.pool.freeze();
        let mut table = PolicyTable {
            buckets: std::array::from_fn(|at| {
                statements.get(at).and_then(|it| only_bucket(it, &patterns)).unwrap_or(0)
            }),
            direct: actions.direct.map(|mask| mask as u16),
            actions,
            kinds: Sought::ALL.map(of_kind),
            statements: statements.into(),
            large: None,
            patterns,
            named: named.into(),
            sids,
            facts,
            denies,
        };
        if !blocks.is_empty() || elements.len() > large::FEW && table.actions.most_statements() > large::FEW {
            table.large = Some(large::index(&table, blocks).into());
        }
        table
    }

    fn action_table(&mut self, elements: &[Arc<ActionElement>]) -> Arc<ActionTable> {
        // The table keeps its elements alive, so their addresses stay theirs.
        let table = self.action_tables.entry(elements.iter().map(Arc::as_ptr).collect());
        table.or_insert_with(|| ActionTable::new(elements.into()).into()).clone()
    }

    fn statement(
        &mut self,
        text: &'a str,
        source: &policy::Statement<'a>,
        has_variables: bool,
        named: &mut Vec<Named>,
        faults: &mut Faults,
    ) -> Statement {
        let resource = source.resource.map_or(Pattern::Any, |element| {
            let restricts = (source.effect == Effect::Deny) != element.negated;
            let key = (element.member.node.at.of(text), restricts);
            match self.last_resource {
                Some((last, pattern)) if last == key && faults.0.is_empty() => pattern,
                _ => {
                    let pattern = self.resources(element, restricts, has_variables, faults);
                    self.last_resource.insert((key, pattern)).1
                }
            }
        });
        let (principal, named) = match source.principal {
            Some(element) => self.principals(element, named, faults),
            None => (PrincipalTest::Holder, Span::default()),
        };
        let condition = source.condition.map(|member| {
            let json = member.node.at.of(text);
            let lower = |faults: &mut Faults| {
                condition::lower(json, &clauses(&member.node, faults), has_variables, &mut self.keys, faults)
            };
            shared(&mut self.conditions, (json, has_variables), faults, lower)
        });
        Statement {
            effect: source.effect,
            principal,
            has_resource: source.resource.is_some(),
            not_resource: source.resource.is_some_and(|element| element.negated),
            resource,
            named,
            condition: condition.filter(|condition| !condition.code.is_empty()),
        }
    }

    /// `restricts` tells that a match takes access away, so that a pattern with two readings gets the wider.
    fn resources(&mut self, element: Element, restricts: bool, has_variables: bool, faults: &mut Faults) -> Pattern {
        let mut members = SmallVec::<[Pattern; 8]>::new();
        for (resource, at) in element.strings(faults).collect::<SmallVec<[_; 8]>>() {
            if !can_match_an_arn(resource, has_variables) {
                faults.add(Code::InvalidResource, at, format!("resource {} must be \"*\" or an ARN", quoted(resource)));
            }
            if restricts && needs_crossing(resource, has_variables) {
                members.extend(faults.keep(self.pool.crossing_arn(resource, at, has_variables)).unwrap_or_default());
            } else {
                members.extend(faults.keep(self.pool.arn(resource, at, has_variables)));
            }
        }
        self.pool.list(&members)
    }

    fn principals(&mut self, element: Element, named: &mut Vec<Named>, faults: &mut Faults) -> (PrincipalTest, Span) {
        let Principals { everyone, mut entries } = Principals::read(element, faults);
        let test = match (everyone, element.negated) {
            (true, false) => return (PrincipalTest::Everyone, Span::default()),
            (true, true) => return (PrincipalTest::NotEveryone, Span::default()),
            (false, false) => PrincipalTest::Listed,
            (false, true) => PrincipalTest::NotListed,
        };
        entries.sort_by(|left, right| left.name.cmp(&right.name));
        let entries = entries.iter().map(|entry| {
            let name = Span::push(&mut self.pool.text, entry.name.bytes());
            self.pool.text.extend(entry.path.bytes());
            Named { kind: entry.kind, path_length: entry.path.len() as u16, name }
        });
        (test, Span::push(named, entries))
    }
}

/// The tag of the bucket that each of the statement's resources names in full.
fn only_bucket(statement: &Statement, patterns: &Patterns) -> Option<u8> {
    let tag = |member: &Pattern| {
        let glob = Some(patterns.glob(*member)).filter(|glob| glob.starts_with(b"arn:aws:s3:::"))?;
        let bucket = &glob[..bytes::find(glob, b'/').unwrap_or(glob.len())];
        (glob::literal_length(bucket) == bucket.len()).then(|| bytes::bucket_tag(bucket))
    };
    let (first, others) = patterns.members(&statement.resource).split_first().filter(|_| !statement.not_resource)?;
    tag(first).filter(|first| others.iter().all(|other| tag(other) == Some(*first)))
}

fn note_facts(
    facts: &mut Facts,
    position: u32,
    source: &policy::Statement,
    statement: &Statement,
    actions: &ActionElement,
) {
    let note = |first: &mut Option<u32>, holds: bool| *first = first.or(holds.then_some(position));
    note(&mut facts.with_principal, source.principal.is_some());
    note(&mut facts.without_principal, source.principal.is_none());
    note(&mut facts.without_resource, source.resource.is_none() && !source.is_for_minio());
    let kinds = Sought::ALL.into_iter().filter(|sought| statement.is_of_kind(*sought));
    kinds.for_each(|sought| facts.filter.add(sought, actions.classes));
    if statement.effect == Effect::Deny {
        return;
    }
    if (statement.resource == Pattern::Any && !statement.not_resource)
        && (statement.condition.is_none() && statement.principal == PrincipalTest::Holder)
    {
        facts.allows_all |= !actions.negated && &*actions.summary == "*";
        facts.allows_direct |= actions.classes as u16;
    }
    if matches!(statement.principal, PrincipalTest::Everyone | PrincipalTest::NotListed | PrincipalTest::NotEveryone) {
        let clauses = source.condition.map(|member| clauses(&member.node, &mut Faults::default())).unwrap_or_default();
        note(&mut facts.public_on_bucket, !clauses.iter().any(|clause| public::ties(clause, true)));
        note(&mut facts.public_on_access_point, !clauses.iter().any(|clause| public::ties(clause, false)));
    }
}
