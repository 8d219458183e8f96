//! The names of deciding statements, made ready once for output.

use hashbrown::HashMap;
use iamtable_engine::views::{PolicyTable, Trace};
use iamtable_engine::{Decision, Policy};

/// Bounds the memory of a long run on a large estate.
const MOST_BYTES: usize = 4 << 20;

/// The addresses of a policy's name and table, and the position of a statement.
type Key = ([usize; 2], usize);
/// Where a policy's name starts in the text, where the statement's does, and where that ends.
type Bounds = [usize; 3];

/// The names of each statement that was cited, side by side. In the estate they lie several cache misses away, and
/// generating a `Sid` takes a pass over its policy.
pub struct Cited {
    write: fn(&str, &mut String),
    text: String,
    known: HashMap<Key, Bounds>,
    /// Keeps the addresses from being reused.
    held: Vec<Policy>,
}

impl Cited {
    /// `write` adds a name to a text, in the form that the output needs.
    pub fn new(write: fn(&str, &mut String)) -> Self {
        Self { write, text: String::new(), known: HashMap::new(), held: Vec::new() }
    }

    /// The policy and the statement of each decision. Each step is a short loop, so that its cache misses overlap.
    pub fn names(&mut self, decisions: &[Decision<'_>]) -> Vec<Option<(&str, &str)>> {
        if self.text.len() > MOST_BYTES {
            *self = Self::new(self.write);
        }
        let mut cited = Vec::with_capacity(decisions.len());
        cited.extend(decisions.iter().enumerate().filter_map(|(at, it)| Some((at, Trace::citation(it)?))));
        let keys: Vec<_> = cited.iter().map(|&(_, (policy, statement))| key(policy, statement)).collect();
        let mut bounds: Vec<_> = keys.iter().map(|key| self.known.get(key).copied()).collect();
        for (bounds, &(_, (policy, statement))) in bounds.iter_mut().zip(&cited) {
            bounds.get_or_insert_with(|| self.add(policy, statement));
        }
        let mut names = vec![None; decisions.len()];
        for ([start, middle, end], (at, _)) in bounds.into_iter().flatten().zip(cited) {
            names[at] = self.text.get(start..middle).zip(self.text.get(middle..end));
        }
        names
    }

    #[cold]
    fn add(&mut self, policy: &Policy, statement: usize) -> Bounds {
        *self.known.entry(key(policy, statement)).or_insert_with(|| {
            self.held.push(policy.clone());
            let start = self.text.len();
            (self.write)(policy.name(), &mut self.text);
            let middle = self.text.len();
            (self.write)(&PolicyTable::of(policy).sid(statement), &mut self.text);
            [start, middle, self.text.len()]
        })
    }
}

#[inline]
fn key(policy: &Policy, statement: usize) -> Key {
    (Trace::addresses(policy), statement)
}
