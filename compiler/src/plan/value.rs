//! An attribute of a resource. A plan gives what is known in one tree, and marks what is not in another.

use crate::json::{Node, Value};

#[derive(Clone, Copy, Debug, Default)]
pub struct Attribute<'a> {
    known: Option<&'a Node<'a>>,
    marks: Option<&'a Node<'a>>,
}

fn list<'a>(node: Option<&'a Node<'a>>) -> &'a [Node<'a>] {
    if let Some(Value::List(items)) = node.map(|node| node.value) { items } else { &[] }
}

fn is_true(node: Option<&Node>) -> bool {
    node.is_some_and(|node| matches!(node.value, Value::Bool(true)))
}

fn has_mark(node: &Node) -> bool {
    match node.value {
        Value::List(items) => items.iter().any(has_mark),
        Value::Object(members) => members.iter().any(|member| has_mark(&member.node)),
        _ => is_true(Some(node)),
    }
}

impl<'a> Attribute<'a> {
    pub fn new(known: Option<&'a Node<'a>>, marks: Option<&'a Node<'a>>) -> Self {
        Self { known, marks }
    }

    pub fn is_unknown(self) -> bool {
        is_true(self.marks)
    }

    pub fn has_unknown(self) -> bool {
        self.marks.is_some_and(has_mark)
    }

    pub fn is_true(self) -> bool {
        is_true(self.known)
    }

    pub fn node(self) -> Option<&'a Node<'a>> {
        self.known
    }

    /// All that is inside an unknown value is unknown.
    pub fn get(self, key: &str) -> Self {
        let marks = if self.is_unknown() { self.marks } else { self.marks.and_then(|node| node.get(key)) };
        Self { known: self.known.and_then(|node| node.get(key)), marks }
    }

    /// The provider writes an empty string for a value that is not set.
    pub fn text(self) -> Option<&'a str> {
        self.known.filter(|_| !self.is_unknown())?.scalar("").ok().filter(|text| !text.is_empty())
    }

    /// An unknown list has one item, which is unknown.
    pub fn items(self) -> Vec<Self> {
        if self.is_unknown() {
            return vec![self];
        }
        let (known, marks) = (list(self.known), list(self.marks));
        (0..known.len().max(marks.len())).map(|at| Self::new(known.get(at), marks.get(at))).collect()
    }

    /// The members that are known.
    pub fn members(self) -> impl Iterator<Item = (&'a str, Self)> {
        let members = self.known.and_then(|node| node.object("").ok()).unwrap_or_default();
        members.iter().map(|member| (member.key, Self::new(Some(&member.node), None)))
    }

    pub fn differs_from(self, other: Self) -> bool {
        let is_empty = |node: &&Node| node.leaves() == 0 || node.as_str() == Some("");
        self.has_unknown()
            || other.has_unknown()
            || match (self.known.filter(|it| !is_empty(it)), other.known.filter(|it| !is_empty(it))) {
                (Some(one), Some(other)) => !is_equal(one, other),
                (one, other) => one.is_some() != other.is_some(),
            }
    }
}

fn is_equal(one: &Node, other: &Node) -> bool {
    match (one.value, other.value) {
        (Value::List(one), Value::List(other)) => {
            one.len() == other.len() && one.iter().zip(other).all(|(one, other)| is_equal(one, other))
        }
        (Value::Object(one), Value::Object(other)) => {
            one.len() == other.len() && one.iter().zip(other).all(|(a, b)| a.key == b.key && is_equal(&a.node, &b.node))
        }
        _ => one.scalar("").ok() == other.scalar("").ok(),
    }
}
