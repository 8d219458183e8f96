//! The context keys that a request gives, filed so that finding one, or its absence, takes no search.

use std::cell::OnceCell;
use std::fmt;

use smallvec::SmallVec;

use crate::bytes;
use crate::context::{ContextKey, ContextValue, NAMES};
use crate::tables::Key;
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

/// Room for the longest address.
#[derive(Default)]
struct Printed(SmallVec<[u8; 48]>);

impl fmt::Write for Printed {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.extend_from_slice(text.as_bytes());
        Ok(())
    }
}

pub(super) struct Given<'a> {
    /// A bit for the length of each entry's key, modulo 64. Unlike a hash, it can be had without reading the keys.
    lengths: u64,
    /// A bit for the number of each typed key.
    typed_keys: u32,
    /// If it is false, the request may still be.
    pub is_over_tls: bool,
    entries: Entries<'a>,
    typed: &'a [(ContextKey, ContextValue<'a>)],
    /// By a key's number, the text of a typed value, once a test has needed it.
    printed: OnceCell<[OnceCell<Printed>; NAMES.len()]>,
}

/// The end of a name, whatever its case.
#[inline(always)]
fn end_of(name: &str) -> u32 {
    name.as_bytes().last_chunk().map_or(0, |end| u32::from_le_bytes(*end)) | 0x2020_2020
}

impl<'a> Given<'a> {
    #[inline(always)]
    pub fn of(entries: Entries<'a>) -> Self {
        let name = ContextKey::SECURE_TRANSPORT.name();
        let (mut lengths, mut alike, mut is_true) = (0, 0, false);
        for &(key, value) in entries {
            lengths |= 1 << (key.len() % 64);
            if key.len() == name.len() && end_of(key) == end_of(name) {
                (alike, is_true) = (alike + 1, key == name && value == "true");
            }
        }
        let is_over_tls = is_true && alike == 1;
        Self { lengths, typed_keys: 0, is_over_tls, entries, typed: &[], printed: OnceCell::new() }
    }

    /// Gives false if a key is repeated.
    #[inline(always)]
    pub fn add_typed(&mut self, typed: &'a [(ContextKey, ContextValue<'a>)]) -> bool {
        let (mut keys, mut sum) = (0, 0);
        for (key, value) in typed {
            let bit = 1u32 << key.number();
            (keys, sum) = (keys | bit, sum + u64::from(bit));
            if *key == ContextKey::SECURE_TRANSPORT {
                self.is_over_tls = matches!(value, ContextValue::Flag(true));
            }
        }
        (self.typed, self.typed_keys) = (typed, keys);
        let is_text_too = |(key, _): &(ContextKey, _)| !matches!(self.search(key.name()), Value::Absent);
        sum == u64::from(keys) && (self.entries.is_empty() || !typed.iter().any(is_text_too))
    }

    #[inline(always)]
    pub fn may_have(&self, key: &Key) -> bool {
        (self.lengths >> (key.name.len() % 64) | u64::from(self.typed_keys >> (key.typed % 32))) & 1 == 1
    }

    #[inline(always)]
    fn typed_entry(&self, key: &Key) -> Option<&'a (ContextKey, ContextValue<'a>)> {
        let is_there = self.typed_keys >> (key.typed % 32) & 1 == 1;
        is_there.then(|| self.typed.iter().find(|(it, _)| it.number() == usize::from(key.typed)))?
    }

    #[inline(always)]
    pub fn typed(&self, key: &Key) -> Option<&'a ContextValue<'a>> {
        self.typed_entry(key).map(|(_, value)| value)
    }

    #[inline(always)]
    pub fn get(&self, key: &Key) -> Value<'_> {
        if self.may_have(key) { self.find(key) } else { Value::Absent }
    }

    #[inline(never)]
    fn find(&self, key: &Key) -> Value<'_> {
        match self.typed_entry(key) {
            Some((_, ContextValue::Text(text))) => return Value::text(text),
            Some((_, ContextValue::Flag(flag))) => return Value::text(if *flag { "true" } else { "false" }),
            Some(entry) => return self.print(entry),
            None => {}
        }
        let (end, mut found) = (end_of(&key.name), None);
        for (name, value) in self.entries {
            if name.len() == key.name.len() && end_of(name) == end {
                if found.is_some() || !bytes::same_name(name.as_bytes(), key.name.as_bytes()) {
                    return self.search(&key.name);
                }
                found = Some(*value);
            }
        }
        found.map_or(Value::Absent, Value::text)
    }

    #[inline(never)]
    fn print(&self, &(key, value): &(ContextKey, ContextValue)) -> Value<'_> {
        let printed = self.printed.get_or_init(Default::default)[key.number()].get_or_init(|| {
            let mut printed = Printed::default();
            // Writing to memory cannot fail.
            let _ = value.print(key, &mut printed);
            printed
        });
        Value::One(&printed.0)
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
        for size in [2, 15, 16, 17, 254, 255, 256, 301] {
            let given = Given::of(&entries[..size]);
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
