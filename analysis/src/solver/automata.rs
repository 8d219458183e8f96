//! Searches the product of automata for a text that some accept and the others do not.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, MatchKind};

use super::atom::View;
use super::budget::{Budget, SEARCH_BYTES, Spent};
use super::language::Language;

/// What a search puts where any character will do.
pub const FILLER: char = 'x';
/// The most memory that automata keep between searches.
const KEPT_BYTES: usize = 32 << 20;

/// Its states are made as a search reaches them.
struct Automaton {
    dfa: DFA,
    cache: Cache,
    start: LazyStateID,
}

impl Automaton {
    fn new(regex: &str) -> Option<Self> {
        // To clear a full cache would renumber the states that a search holds, so it fails instead.
        let config =
            DFA::config().match_kind(MatchKind::All).cache_capacity(16 << 20).minimum_cache_clear_count(Some(0));
        let dfa = DFA::builder()
            .configure(config)
            .syntax(syntax::Config::new().dot_matches_new_line(true))
            .thompson(thompson::Config::new().which_captures(WhichCaptures::None).nfa_size_limit(Some(8 << 20)))
            .build(regex)
            .ok()?;
        let mut cache = dfa.create_cache();
        let start = dfa.start_state(&mut cache, &start::Config::new().anchored(Anchored::Yes)).ok()?;
        Some(Self { dfa, cache, start })
    }

    fn step(&mut self, state: LazyStateID, byte: u8) -> Result<LazyStateID, Spent> {
        self.dfa.next_state(&mut self.cache, state, byte).map_err(|_| Spent::Memory)
    }

    fn accepts(&mut self, state: LazyStateID) -> Result<bool, Spent> {
        Ok(self.dfa.next_eoi_state(&mut self.cache, state).map_err(|_| Spent::Memory)?.is_match())
    }

    fn bytes(&self) -> usize {
        self.cache.memory_usage() + self.dfa.get_nfa().memory_usage()
    }
}

#[derive(Default)]
pub struct Automata {
    all: Vec<Automaton>,
    positions: HashMap<(View, Language), usize>,
    bytes: usize,
}

impl Automata {
    fn position(&mut self, view: View, language: &Language) -> Result<usize, Spent> {
        let key = (view, language.clone());
        if let Some(position) = self.positions.get(&key) {
            return Ok(*position);
        }
        let automaton = Automaton::new(&language.to_regex(view)).ok_or(Spent::Memory)?;
        self.bytes += automaton.bytes();
        self.all.push(automaton);
        self.positions.insert(key, self.all.len() - 1);
        if self.bytes > SEARCH_BYTES { Err(Spent::Memory) } else { Ok(self.all.len() - 1) }
    }

    fn trim(&mut self) {
        if self.bytes > KEPT_BYTES {
            *self = Self::default();
        }
    }

    pub fn contains(&mut self, view: View, language: &Language, text: &str) -> Result<bool, Spent> {
        if let Some(answer) = view.of(text).map_or(Some(false), |part| language.contains(part)) {
            return Ok(answer);
        }
        self.trim();
        let position = self.position(view, language)?;
        let automaton = &mut self.all[position];
        let end = text.bytes().try_fold(automaton.start, |state, byte| automaton.step(state, byte))?;
        automaton.accepts(end)
    }

    /// One of the shortest texts that are in the sets marked `true`, of which there must be one, and in no other.
    pub fn search(&mut self, sets: &[(View, &Language, bool)], budget: Budget) -> Result<Option<String>, Spent> {
        self.trim();
        let mut members = Vec::new();
        for (view, language, wanted) in sets {
            budget.check()?;
            members.push((self.position(*view, language)?, *wanted));
        }
        // A wanted set ends a path soonest.
        members.sort_by_key(|(_, wanted)| !wanted);
        let before = self.bytes_of(&members);
        let found = self.walk(&members, budget);
        self.bytes += self.bytes_of(&members).saturating_sub(before);
        if found.is_err() {
            *self = Self::default();
        }
        found
    }

    fn bytes_of(&self, members: &[(usize, bool)]) -> usize {
        members.iter().map(|(at, _)| self.all[*at].bytes()).sum()
    }

    fn walk(&mut self, members: &[(usize, bool)], budget: Budget) -> Result<Option<String>, Spent> {
        let alphabet = self.alphabet(members);
        let start: Rc<[_]> = members.iter().map(|(at, _)| self.all[*at].start).collect();
        // Each state, with the position of the one before it and the byte between them.
        let (mut seen, mut queue) = (HashSet::<_>::from([start.clone()]), vec![(start, 0, 0)]);
        let (mut position, mut next) = (0, Vec::new());
        while let Some((state, ..)) = queue.get(position).cloned() {
            if position % 64 == 63 {
                budget.check()?;
                if queue.len() * (112 + 4 * members.len()) + self.bytes_of(members) > SEARCH_BYTES {
                    return Err(Spent::Memory);
                }
            }
            if self.is_goal(members, &state)? {
                let steps = std::iter::successors(Some(position), |at| Some(queue[*at].1)).take_while(|at| *at > 0);
                let mut bytes: Vec<_> = steps.map(|at| queue[at].2).collect();
                bytes.reverse();
                return Ok(Some(String::from_utf8_lossy(&bytes).into()));
            }
            'bytes: for byte in &alphabet {
                next.clear();
                for ((at, wanted), state) in members.iter().zip(state.iter()) {
                    let state = self.all[*at].step(*state, *byte)?;
                    if *wanted && state.is_dead() {
                        continue 'bytes;
                    }
                    next.push(state);
                }
                if !seen.contains(&next[..]) {
                    let next: Rc<[_]> = next[..].into();
                    seen.insert(next.clone());
                    queue.push((next, position, *byte));
                }
            }
            position += 1;
        }
        Ok(None)
    }

    fn is_goal(&mut self, members: &[(usize, bool)], state: &[LazyStateID]) -> Result<bool, Spent> {
        for ((at, wanted), state) in members.iter().zip(state) {
            if self.all[*at].accepts(*state)? != *wanted {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// One of each class of bytes that all the automata treat alike, the most readable first.
    fn alphabet(&self, members: &[(usize, bool)]) -> Vec<u8> {
        let readable = [FILLER as u8, b'1'].into_iter().chain(b'a'..=b'z').chain(b'0'..=b'9').chain(b'A'..=b'Z');
        let classes = |byte: u8| members.iter().map(move |(at, _)| self.all[*at].dfa.byte_classes().get(byte));
        let mut seen = HashSet::new();
        let bytes = readable.chain(*b"-_./").chain(b'!'..=u8::MAX).chain((0..=b' ').rev());
        bytes.filter(|byte| seen.insert(classes(*byte).collect::<Vec<_>>())).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use iamtable_engine::tables::glob::{ANY_PART, COLON, ONE, STAR};

    use super::*;

    #[test]
    fn each_expression_matches_what_the_engine_does() {
        let globs: [&[u8]; 7] = [
            b"",
            &[STAR, b'a', ONE],
            &[b'a', b':', ANY_PART, b':', STAR],
            &[STAR, b'/', b'.', STAR],
            &[b'a', b'r', b'n', COLON, STAR, b'a', COLON, COLON, COLON, ONE, COLON, STAR],
            "é[".as_bytes(),
            &[ONE],
        ];
        let languages = globs.map(|it| Language::Glob(it.into())).into_iter();
        let texts =
            ["", "é", "aé", "a:b:", "a:b", "x/.", "x/y", "É[", "é[", "arn:a:::1:a/aa", "arn:b:a:::1:é", "K", "\n"];
        for language in languages.chain(["é[", "k"].map(|it| Language::IgnoringCase(it.as_bytes().into()))) {
            for (view, text) in
                [View::Whole, View::Account, View::Name].iter().flat_map(|it| texts.map(|text| (*it, text)))
            {
                let sets = [(view, &language, true), (View::Whole, &Language::exactly(text), true)];
                let found = Automata::default().search(&sets, Budget::new(Duration::MAX)).unwrap();
                let expected = view.of(text).and_then(|part| language.contains(part)) == Some(true);
                assert_eq!(found.is_some(), expected, "{language:?} {view:?} {text}");
            }
        }
    }
}
