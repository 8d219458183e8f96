//! A hash map whose copies share all but the shards that were changed.
//!
//! A look-up is two cache misses in a row: the line that the hash points at, and then the record with its table.

use std::hash::BuildHasher;
use std::sync::Arc;

use crate::bytes;
use crate::prefetch::Address;
use crate::tables::{Meter, PolicyTable, TableAddresses};

/// The lines of a shard, and so about how many pointers a change of one record copies.
const SHARD_LINES: usize = 128;
const SLOTS: usize = 3;

pub(crate) trait Keyed {
    /// How many cache lines at the start of a record most requests read.
    const HOT_LINES: usize = 2;

    fn key(&self) -> &[u8];

    /// The table that a request is likeliest to read next, and least likely to find in the cache.
    fn own_table(&self) -> Option<&PolicyTable> {
        None
    }
}

/// One cache line of the map.
#[repr(C, align(64))]
struct Line<R> {
    /// A byte of each record's hash, or zero for a free slot.
    tags: [u8; SLOTS],
    /// How many records belong here or earlier, and lie further on because the line was full.
    passed: u8,
    /// Where each record's [own table](Keyed::own_table) is, so that all can be fetched at once.
    tables: [TableAddresses; SLOTS],
    records: [Option<Arc<R>>; SLOTS],
}

impl<R> Default for Line<R> {
    fn default() -> Self {
        Self { tags: [0; _], passed: 0, tables: Default::default(), records: [const { None }; _] }
    }
}

impl<R> Clone for Line<R> {
    fn clone(&self) -> Self {
        Self { records: self.records.clone(), ..*self }
    }
}

/// A look-up whose memory is on its way.
pub(crate) struct Probe<'m, R> {
    line: Option<&'m Line<R>>,
    tag: u8,
    /// After [`Self::advance`], the first record whose hash looks like the key's.
    likely: Option<&'m R>,
}

impl<R> Clone for Probe<'_, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for Probe<'_, R> {}

impl<'m, R: Keyed> Probe<'m, R> {
    /// It finds nothing.
    pub const NONE: Self = Self { line: None, tag: 0, likely: None };

    /// Reads the line, and asks for the record.
    #[inline(always)]
    pub fn advance(&mut self) {
        let Some(line) = self.line else { return };
        let [first, second, _] = line.tags.map(|tag| usize::from(tag != self.tag));
        let slot = first + (first & second);
        if let (Some(record), true) = (&line.records[slot], line.tags[slot] == self.tag) {
            let address = Address::of(&**record);
            address.prefetch(R::HOT_LINES);
            line.tables[slot].prefetch(address);
            self.likely = Some(record);
        }
    }

    #[inline(always)]
    pub fn finish(&self, map: &'m SharedMap<R>, key: &[u8]) -> Option<&'m R> {
        match self.likely {
            Some(likely) if bytes::same(likely.key(), key) => Some(likely),
            None if self.line.is_none_or(|line| line.passed == 0) => None,
            _ => map.get(key),
        }
    }
}

type Shard<R> = [Line<R>; SHARD_LINES];

pub(crate) struct SharedMap<R> {
    shards: Arc<[Arc<Shard<R>>]>,
    /// One less than the number of lines, which is a power of two.
    mask: usize,
    // Random, because strangers choose the names of buckets.
    seeds: [u64; 2],
    length: usize,
}

impl<R> Clone for SharedMap<R> {
    fn clone(&self) -> Self {
        Self { shards: self.shards.clone(), ..*self }
    }
}

impl<R> Default for SharedMap<R> {
    fn default() -> Self {
        let state = foldhash::fast::RandomState::default();
        Self {
            shards: empty_shards(SHARD_LINES),
            mask: SHARD_LINES - 1,
            seeds: [0u8, 1].map(|it| state.hash_one(it)),
            length: 0,
        }
    }
}

fn empty_shards<R>(lines: usize) -> Arc<[Arc<Shard<R>>]> {
    (0..lines / SHARD_LINES).map(|_| Arc::new(std::array::from_fn(|_| Line::default()))).collect()
}

impl<R: Keyed> SharedMap<R> {
    /// The number of the key's line, and its tag.
    #[inline(always)]
    fn place(&self, key: &[u8]) -> (usize, u8) {
        let hash = bytes::hash(key, self.seeds);
        (hash as usize & self.mask, ((hash >> 56) as u8).max(1))
    }

    #[inline(always)]
    fn line(&self, number: usize) -> &Line<R> {
        &self.shards[number / SHARD_LINES][number % SHARD_LINES]
    }

    fn line_mut(&mut self, number: usize) -> &mut Line<R> {
        &mut Arc::make_mut(&mut Arc::make_mut(&mut self.shards)[number / SHARD_LINES])[number % SHARD_LINES]
    }

    /// The line and the slot of a key's record.
    #[inline(always)]
    fn find(&self, key: &[u8], (first, tag): (usize, u8)) -> Option<(usize, usize)> {
        for number in (first..=first + self.mask).map(|number| number & self.mask) {
            let line = self.line(number);
            let holds = |slot: &usize| {
                line.tags[*slot] == tag && line.records[*slot].as_ref().is_some_and(|it| bytes::same(it.key(), key))
            };
            match (0..SLOTS).find(holds) {
                Some(slot) => return Some((number, slot)),
                None if line.passed == 0 => break,
                None => {}
            }
        }
        None
    }

    #[inline(never)]
    pub fn get(&self, key: &[u8]) -> Option<&R> {
        let (number, slot) = self.find(key, self.place(key))?;
        self.line(number).records[slot].as_deref()
    }

    /// Starts a look-up, for a caller that has other work to do meanwhile.
    #[inline(always)]
    pub fn probe(&self, key: &[u8]) -> Probe<'_, R> {
        let (number, tag) = self.place(key);
        let line = self.line(number);
        Address::of(line).prefetch(1);
        Probe { line: Some(line), tag, likely: None }
    }

    /// Makes room for more records. At most half of the slots are taken, so few lines overflow.
    pub fn reserve(&mut self, more: usize) {
        let lines = (2 * (self.length + more)).div_ceil(SLOTS).next_power_of_two();
        if lines > self.mask + 1 {
            let old = std::mem::replace(&mut self.shards, empty_shards(lines));
            self.mask = lines - 1;
            for line in old.iter().flat_map(|shard| shard.iter()) {
                let taken = line.records.iter().zip(line.tables).filter_map(|(it, table)| Some((it.clone()?, table)));
                taken.for_each(|(record, table)| self.insert(record, table));
            }
        }
    }

    fn insert(&mut self, record: Arc<R>, table: TableAddresses) {
        let (mut number, tag) = self.place(record.key());
        loop {
            let line = self.line_mut(number);
            if let Some(slot) = line.tags.iter().position(|tag| *tag == 0) {
                (line.tags[slot], line.tables[slot], line.records[slot]) = (tag, table, Some(record));
                return;
            }
            line.passed = line.passed.saturating_add(1);
            number = (number + 1) & self.mask;
        }
    }

    /// Puts a record with this key, or removes it.
    pub fn set(&mut self, key: &[u8], record: Option<R>) {
        let (mut number, tag) = self.place(key);
        if let Some((found, slot)) = self.find(key, (number, tag)) {
            while number != found {
                // A count that has saturated is no longer exact, and must stay.
                let line = self.line_mut(number);
                line.passed -= u8::from(line.passed != u8::MAX);
                number = (number + 1) & self.mask;
            }
            let line = self.line_mut(found);
            (line.tags[slot], line.records[slot]) = (0, None);
            self.length -= 1;
        }
        if let Some(record) = record.map(Arc::new) {
            self.reserve(1);
            let table = record.own_table().map(|table| table.addresses(Address::of(&*record))).unwrap_or_default();
            self.insert(record, table);
            self.length += 1;
        }
    }

    pub fn len(&self) -> usize {
        self.length
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// In no particular order.
    pub fn iter(&self) -> impl Iterator<Item = &R> {
        self.shards.iter().flat_map(|shard| shard.iter()).flat_map(|line| &line.records).filter_map(Option::as_deref)
    }

    pub fn sorted(&self) -> Vec<&R> {
        let mut records: Vec<_> = self.iter().collect();
        records.sort_unstable_by_key(|record| record.key());
        records
    }

    pub fn measure(&self, meter: &mut Meter, inside: impl Fn(&R, &mut Meter)) {
        meter.first_sight(&self.shards);
        for shard in self.shards.iter() {
            if meter.first_sight(shard) {
                for record in shard.iter().flat_map(|line| &line.records).flatten() {
                    meter.bytes += 2 * size_of::<usize>() + size_of::<R>();
                    inside(record, meter);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    impl Keyed for (String, usize) {
        fn key(&self) -> &[u8] {
            self.0.as_bytes()
        }
    }

    #[test]
    fn it_holds_what_a_plain_map_does_and_a_copy_stays_as_it_was() {
        let (mut map, mut plain, mut copies) = (SharedMap::default(), BTreeMap::new(), Vec::new());
        let name = |number: usize| "n".repeat(number % 90) + &number.to_string();
        for step in 0..6000 {
            let (key, is_put) = (name(step * 7919 % 1500), step % 7 < 5);
            map.set(key.as_bytes(), is_put.then(|| (key.clone(), step)));
            let _ = if is_put { plain.insert(key, step) } else { plain.remove(&key) };
            copies.extend((step % 999 == 0).then(|| (map.clone(), plain.clone())));
        }
        for (map, plain) in copies {
            assert_eq!((map.len(), map.iter().count()), (plain.len(), plain.len()));
            for key in (0..1600).map(name) {
                let mut probe = map.probe(key.as_bytes());
                probe.advance();
                let found = [map.get(key.as_bytes()), probe.finish(&map, key.as_bytes())];
                assert_eq!(found.map(|record| record.map(|record| &record.1)), [plain.get(&key); 2], "{key}");
            }
        }
    }
}
