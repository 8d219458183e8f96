//! AWS's actions, numbered in name order so that a prefix such as `s3:Get*` is a range of ids.
//!
//! The ids only make matching faster. An action that is not listed is matched against the patterns' text, with the
//! same result, and since the ids never depend on an estate, a compiled policy is valid in any engine.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::LazyLock;

use hashbrown::HashTable;

use crate::action::{Action, DIRECT, Kind, Traits};
use crate::bytes;

/// The most actions that the two-level bitmaps of an action table can number.
pub const CAPACITY: usize = 8 * 64 * 64;

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub name: &'static str,
    pub id: u16,
    pub traits: Traits,
    resource: u8,
}

impl Entry {
    pub fn takes_resource(&self) -> bool {
        self.resource != 0
    }

    pub fn takes_bucket(&self) -> bool {
        self.resource & 1 != 0
    }

    pub fn takes_object(&self) -> bool {
        self.resource & 2 != 0
    }
}

#[derive(Debug)]
pub struct Catalogue {
    entries: Vec<Entry>,
    by_name: HashTable<u16>,
    /// Sorted by length.
    rcp_services: Vec<&'static str>,
    /// The services and verbs of the same-account actions that `entries` lacks.
    unlisted_same_account: Vec<(&'static str, &'static str)>,
    /// The ids of the [`DIRECT`] actions.
    pub direct: [u16; DIRECT.len()],
}

/// The lines of a data file, without its comments.
pub fn data_lines(file: &'static str) -> impl Iterator<Item = &'static str> {
    file.lines().filter(|line| !line.starts_with('#'))
}

impl Catalogue {
    pub fn get() -> &'static Self {
        static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(Catalogue::read);
        &CATALOGUE
    }

    fn read() -> Self {
        let mut rcp_services: Vec<_> = data_lines(include_str!("../data/rcp-services.txt")).collect();
        rcp_services.sort_by_key(|service| service.len());
        let mut catalogue = Self {
            entries: Vec::new(),
            by_name: HashTable::new(),
            rcp_services,
            unlisted_same_account: Vec::new(),
            direct: [0; _],
        };
        let mut service = ("", catalogue.service(""));
        for (line, id) in data_lines(include_str!("../data/actions.txt")).zip(0..CAPACITY as u16) {
            let (name, resource) = line.rsplit_once(' ').unwrap_or((line, "r"));
            let (prefix, verb) = name.split_once(':').unwrap_or_default();
            if prefix != service.0 {
                service = (prefix, catalogue.service(prefix));
            }
            let resource = ["-", "b", "o", "bo"].iter().position(|kind| *kind == resource).unwrap_or(4) as u8;
            let traits = service.1.with_verb(verb);
            catalogue.direct.get_mut(usize::from(traits.class)).into_iter().for_each(|direct| *direct = id);
            catalogue.entries.push(Entry { name, id, traits, resource });
        }
        let hash = |id: &u16| folded_hash(catalogue.entries[usize::from(*id)].name);
        // In a sparse table the first entry whose hash looks right is nearly always the one.
        catalogue.by_name.reserve(2 * catalogue.entries.len(), hash);
        for entry in &catalogue.entries {
            catalogue.by_name.insert_unique(hash(&entry.id), entry.id, hash);
        }
        catalogue.mark_same_account_actions();
        catalogue
    }

    fn mark_same_account_actions(&mut self) {
        for (prefix, verbs) in
            data_lines(include_str!("../data/same-account-actions.txt")).filter_map(|it| it.split_once(' '))
        {
            for verb in verbs.split(' ') {
                match self.find(&format!("{prefix}:{verb}")).map(|entry| usize::from(entry.id)) {
                    Some(id) => self.entries[id].traits.kind = Kind::SameAccountOnly,
                    None => self.unlisted_same_account.push((prefix, verb)),
                }
            }
        }
    }

    pub(crate) fn traits_of_unlisted(&self, prefix: &str, verb: &str) -> Traits {
        let traits = self.service(prefix).with_verb(verb);
        let is_it = |it: &(&str, &str)| it.0.eq_ignore_ascii_case(prefix) && it.1.eq_ignore_ascii_case(verb);
        if self.unlisted_same_account.iter().any(is_it) {
            Traits { kind: Kind::SameAccountOnly, ..traits }
        } else {
            traits
        }
    }

    fn service(&self, prefix: &str) -> Traits {
        let from = self.rcp_services.partition_point(|service| service.len() < prefix.len());
        let mut as_long = self.rcp_services[from..].iter().take_while(|service| service.len() == prefix.len());
        Traits::of_service(prefix, as_long.any(|service| service.eq_ignore_ascii_case(prefix)))
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Finds an action, whatever its case.
    #[inline(always)]
    pub fn find(&self, name: &str) -> Option<&Entry> {
        let hash = folded_hash(name);
        let likely = &self.entries[usize::from(*self.by_name.find(hash, |_| true)?)];
        if bytes::same_name(likely.name.as_bytes(), name.as_bytes()) { Some(likely) } else { self.search(name) }
    }

    #[inline(never)]
    fn search(&self, name: &str) -> Option<&Entry> {
        let entry = |id: &u16| &self.entries[usize::from(*id)];
        self.by_name.find(folded_hash(name), |id| entry(id).name.eq_ignore_ascii_case(name)).map(entry)
    }

    /// The ids of the actions that begin with a lower-case `prefix`.
    pub fn with_prefix(&self, prefix: &[u8]) -> Range<usize> {
        let order = |entry: &Entry| {
            entry.name.bytes().take(prefix.len()).map(|byte| byte.to_ascii_lowercase()).cmp(prefix.iter().copied())
        };
        let start = self.entries.partition_point(|entry| order(entry) == Ordering::Less);
        start..start + self.entries[start..].partition_point(|entry| order(entry) == Ordering::Equal)
    }
}

/// Hashes three words spread over the name, with the case bit set, so that no branch depends on the name's length.
#[inline(always)]
fn folded_hash(name: &str) -> u64 {
    let last = name.len().saturating_sub(8);
    let word = |at| bytes::word(name.as_bytes(), at) | 0x2020_2020_2020_2020;
    bytes::mix(word(0) ^ word(last / 2).rotate_left(29), word(last).wrapping_add(last as u64))
}

impl<'a> Action<'a> {
    /// Gives `None` unless the name has the form `service:Verb`.
    #[inline(always)]
    pub fn resolve(catalogue: &Catalogue, name: &'a str) -> Option<Self> {
        let (id, traits) = match catalogue.find(name) {
            Some(entry) => (Some(entry.id), entry.traits),
            None => (None, Self::traits_of_unlisted(catalogue, name)?),
        };
        Some(Self { name, id, traits })
    }

    #[cold]
    fn traits_of_unlisted(catalogue: &Catalogue, name: &str) -> Option<Traits> {
        let is_word = |part: &str| !part.is_empty() && !part.bytes().any(|byte| byte <= b' ' || b"*?:".contains(&byte));
        let (prefix, verb) = name.split_once(':').filter(|(prefix, verb)| is_word(prefix) && is_word(verb))?;
        Some(catalogue.traits_of_unlisted(prefix, verb))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_data_fits_and_is_in_name_order() {
        let entries = Catalogue::get().entries();
        assert!(entries.len() > 10_000 && entries.len() < CAPACITY);
        assert!(entries.is_sorted_by(|a, b| a.name.to_ascii_lowercase() < b.name.to_ascii_lowercase()));
    }

    #[test]
    fn every_direct_action_is_listed() {
        let catalogue = Catalogue::get();
        let names = catalogue.direct.map(|id| catalogue.entries()[usize::from(id)].name);
        assert_eq!(names, DIRECT.map(|verb| format!("s3:{verb}")));
    }

    #[test]
    fn no_same_account_action_is_misspelt() {
        assert_eq!(Catalogue::get().unlisted_same_account, []);
    }

    #[test]
    fn every_action_is_found_in_any_case() {
        let catalogue = Catalogue::get();
        for entry in catalogue.entries() {
            assert_eq!(catalogue.find(&entry.name.to_ascii_uppercase()).map(|found| found.id), Some(entry.id));
        }
        assert!(catalogue.find("a:b").is_none());
    }
}
