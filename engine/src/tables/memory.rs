//! Measures the heap that compiled tables use, counting each shared part once.

use std::sync::Arc;

use hashbrown::HashSet;

use super::{ActionTable, Condition, Patterns, Policy};

#[derive(Default)]
pub(crate) struct Meter {
    pub bytes: usize,
    seen: HashSet<*const ()>,
}

impl Meter {
    /// Counts a shared allocation, and tells whether it is new, so that what it points to has yet to be counted.
    pub fn first_sight<T: ?Sized>(&mut self, shared: &Arc<T>) -> bool {
        let is_new = self.seen.insert(Arc::as_ptr(shared).cast());
        self.bytes += if is_new { 2 * size_of::<usize>() + size_of_val(&**shared) } else { 0 };
        is_new
    }

    pub fn slice<T>(&mut self, slice: &[T]) {
        self.bytes += size_of_val(slice);
    }

    pub fn spilled<A: smallvec::Array>(&mut self, list: &smallvec::SmallVec<A>) {
        self.bytes += if list.spilled() { list.capacity() * size_of::<A::Item>() } else { 0 };
    }

    pub fn policy(&mut self, policy: &Policy) {
        if self.first_sight(&policy.label) {
            self.bytes += policy.label.name.len();
        }
        if !self.first_sight(&policy.table) {
            return;
        }
        let table = &*policy.table;
        self.actions(&table.actions);
        self.slice(&table.statements);
        self.slice(&table.named);
        self.slice(&table.sids);
        self.slice(&table.denies);
        self.patterns(&table.patterns);
        table.statements.iter().flat_map(|statement| &statement.condition).for_each(|shared| self.condition(shared));
        if let Some(large) = &table.large {
            self.bytes += size_of_val(&**large) + size_of_val(&*large.blocks) + size_of_val(&*large.unindexed);
            large.blocks.iter().for_each(|block| self.actions(block));
            for index in &large.indexes {
                self.bytes += size_of_val(index) + index.index.heap_size() + size_of_val(&*index.statements);
            }
        }
    }

    fn actions(&mut self, table: &Arc<ActionTable>) {
        if self.first_sight(table) {
            self.bytes += table.heap_size();
            for element in &table.elements {
                if self.first_sight(element) {
                    self.bytes +=
                        size_of_val(&*element.ranges) + element.open_patterns.heap_size() + element.summary.len();
                }
            }
        }
    }

    fn condition(&mut self, condition: &Arc<Condition>) {
        if self.first_sight(condition) {
            self.spilled(&condition.code);
            self.bytes += condition.source.len() + condition.json.len();
            condition.code.iter().for_each(|(key, _)| _ = self.first_sight(&key.name));
            self.patterns(&condition.patterns);
            if let Some(constants) = &condition.constants {
                self.bytes += size_of_val(&**constants);
                self.slice(&constants.numbers);
                self.slice(&constants.instants);
                self.slice(&constants.networks);
                self.slice(&constants.binaries);
            }
        }
    }

    fn patterns(&mut self, patterns: &Patterns) {
        self.slice(&patterns.text);
        self.slice(&patterns.lists);
        if let Some(rare) = &patterns.rare {
            self.bytes += size_of_val(&**rare) + size_of_val(&*rare.templates) + size_of_val(&*rare.indexed);
            rare.templates.iter().for_each(|template| self.slice(&template.variables));
            self.bytes += rare.indexed.iter().map(|list| list.index.heap_size()).sum::<usize>();
        }
    }
}
