//! The context keys that a request gives, filed so that finding one, or its absence, takes no search.

use std::fmt;

use crate::bytes;
use crate::tables::{Key, PLACES, place_of};
use crate::truth::Truth;

type Entries<'v> = &'v [(&'v str, &'v str)];

#[derive(Clone, Copy)]
pub(super) enum Value<'v> {
    Absent,
    One(&'v [u8]),
    /// The context from the key's first entry on.
    Several(Entries<'v>),
    Unknown(Truth),
}

impl<'v> Value<'v> {
    pub fn text(text: &'v str) -> Self {
        Self::One(text.as_bytes())
    }

    pub fn each(self) -> impl Iterator<Item = &'v [u8]> {
        let (one, entries) = match self {
            Self::One(value) => (Some(value), &[][..]),
            Self::Several(entries) => (None, entries),
            Self::Absent | Self::Unknown(_) => (None, &[][..]),
        };
        let of_key = entries.iter().filter(move |(key, _)| *key == entries[0].0);
        one.into_iter().chain(of_key.map(|(_, value)| value.as_bytes()))
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quoted = || self.each().map(|value| format!("{:?}", String::from_utf8_lossy(value))).collect::<Vec<_>>();
        match self {
            Self::Absent => f.write_str("the request lacks the key"),
            Self::Unknown(_) => f.write_str("the key is unknown"),
            Self::One(_) | Self::Several(_) => write!(f, "the request has {}", quoted().join(", ")),
        }
    }
}

/// In place of an entry's position: several entries have the place, or one whose position is too large to note.
const CROWDED: u8 = u8::MAX;

pub(super) struct Given<'a> {
    entries: Entries<'a>,
    /// For each [place](place_of), the position of its entry counted from 1, or 0.
    places: [u8; PLACES],
}

impl<'a> Given<'a> {
    #[inline(always)]
    pub fn empty() -> Self {
        Self { entries: &[], places: [0; PLACES] }
    }

    /// This fills an existing value, as moving a full one would wait for each of its stores.
    #[inline(always)]
    pub fn file(&mut self, entries: Entries<'a>) {
        self.entries = entries;
        if entries.len() >= CROWDED.into() {
            self.places = [CROWDED; PLACES];
            return;
        }
        for ((key, _), position) in entries.iter().zip(1..) {
            let place = &mut self.places[place_of(key)];
            *place = if *place == 0 { position } else { CROWDED };
        }
    }

    #[inline(always)]
    pub fn may_have(&self, key: &Key) -> bool {
        self.places[usize::from(key.place) % PLACES] != 0
    }

    #[inline(always)]
    pub fn get(&self, key: &Key) -> Value<'a> {
        let position = self.places[usize::from(key.place) % PLACES];
        match self.entries.get(usize::from(position).wrapping_sub(1)) {
            _ if position == 0 => Value::Absent,
            Some((name, value)) if position != CROWDED && bytes::same_name(name.as_bytes(), key.name.as_bytes()) => {
                Value::text(value)
            }
            _ => self.search(&key.name),
        }
    }

    #[inline(never)]
    pub fn search(&self, name: &str) -> Value<'a> {
        let Some(first) = self.entries.iter().position(|(key, _)| key.eq_ignore_ascii_case(name)) else {
            return Value::Absent;
        };
        let (key, value) = self.entries[first];
        match self.entries[first + 1..].iter().any(|(other, _)| *other == key) {
            true => Value::Several(&self.entries[first..]),
            false => Value::text(value),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_is_found_in_a_context_of_any_size() {
        let names: Vec<_> = (0..300).map(|number| format!("aws:RequestTag/tag{number}")).collect();
        let mut entries: Vec<_> = names.iter().map(|name| (&**name, &**name)).collect();
        entries.insert(0, (&names[0], "first"));
        for size in [2, 20, 254, 255, 256, 301] {
            let mut given = Given::empty();
            given.file(&entries[..size]);
            for (name, position) in names.iter().zip(1..) {
                let expected = if position == 1 { 2 } else { usize::from(position < size) };
                for spelling in [name, &name.to_uppercase()] {
                    let values: Vec<_> = given.get(&Key::new(spelling)).each().collect();
                    assert_eq!(values.len(), expected, "{name} among {size}");
                    assert!(values.last().is_none_or(|value| *value == name.as_bytes()));
                }
            }
        }
    }
}
