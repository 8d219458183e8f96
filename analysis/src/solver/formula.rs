//! Boolean formulas. Equal ones are stored once, so that equal statements cancel out before any search.

use std::ops::Not;
use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use super::atom::{Atom, Field, Flag, Subject, Test};

/// A node's position, and in the lowest bit whether it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula(u32);

impl Formula {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn plain(self) -> Self {
        Self(self.0 & !1)
    }

    pub fn negated_if(self, negated: bool) -> Self {
        Self(self.0 ^ u32::from(negated))
    }
}

impl Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

impl From<bool> for Formula {
    fn from(value: bool) -> Self {
        Self::FALSE.negated_if(value)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Atom(Atom),
    /// Sorted.
    And(Rc<[Formula]>),
}

pub struct Formulas {
    nodes: Vec<Node>,
    known: HashMap<Node, Formula>,
    parts: usize,
}

impl Formulas {
    pub fn new() -> Self {
        Self { nodes: vec![Node::And([].into())], known: HashMap::new(), parts: 0 }
    }

    /// What the formula is, but for its negation.
    pub fn node(&self, formula: Formula) -> &Node {
        &self.nodes[formula.0 as usize / 2]
    }

    /// A measure of the memory in use.
    pub fn parts(&self) -> usize {
        self.parts
    }

    fn intern(&mut self, node: Node) -> Formula {
        *self.known.entry(node).or_insert_with_key(|node| {
            self.parts += 1 + if let Node::And(children) = node { children.len() / 16 } else { 0 };
            self.nodes.push(node.clone());
            Formula(2 * (self.nodes.len() as u32 - 1))
        })
    }

    pub fn flag(&mut self, flag: Flag) -> Formula {
        self.intern(Node::Atom(Atom::Flag(flag)))
    }

    pub fn has_flag(&self, flag: Flag) -> bool {
        self.known.contains_key(&Node::Atom(Atom::Flag(flag)))
    }

    pub fn test(&mut self, subject: Subject, test: Test) -> Formula {
        self.intern(Node::Atom(Atom::Test(subject, test)))
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut parts: Vec<_> = parts.into_iter().filter(|part| *part != Formula::TRUE).collect();
        parts.sort_unstable();
        parts.dedup();
        let rules_out_another = |part: &Formula| match self.node(*part) {
            Node::And(inner) if !part.is_negated() => parts.iter().any(|other| inner.binary_search(&!*other).is_ok()),
            _ => false,
        };
        match parts[..] {
            [] => Formula::TRUE,
            [only] => only,
            [Formula::FALSE, ..] => Formula::FALSE,
            _ if parts.windows(2).any(|pair| pair[0] == !pair[1]) => Formula::FALSE,
            _ if parts.len() <= 8 && parts.iter().any(rules_out_another) => Formula::FALSE,
            _ => self.intern(Node::And(parts.into())),
        }
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(parts.into_iter().map(Not::not))
    }

    /// The same formula about another field.
    pub fn moved(&mut self, formula: Formula, from: Field, to: Field) -> Formula {
        let moved = match self.node(formula).clone() {
            Node::Atom(Atom::Test(subject, test)) if subject.field == from => self.test(to.into(), test),
            Node::Atom(_) => formula.plain(),
            Node::And(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.moved(*part, from, to)).collect();
                self.and(parts)
            }
        };
        moved.negated_if(formula.is_negated())
    }

    /// The atoms that a formula reads, those under a quantifier too.
    pub fn atoms(&self, formula: Formula) -> Vec<&Atom> {
        let (mut seen, mut pending, mut atoms) = (HashSet::new(), vec![formula], Vec::new());
        while let Some(next) = pending.pop() {
            match self.node(next) {
                _ if !seen.insert(next.plain()) => {}
                Node::And(parts) => pending.extend(parts.iter()),
                Node::Atom(atom) => {
                    atoms.push(atom);
                    if let Atom::Flag(Flag::Exists(_, inner)) = atom {
                        pending.push(*inner);
                    }
                }
            }
        }
        atoms
    }
}
