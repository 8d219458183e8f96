//! Reads `{name=value, list=[a, b], none=null}`, as Athena, CloudTrail Lake and Elastic print structures.
//!
//! Nothing in that form is quoted, so a value ends where the next name begins. Text that does not add up is refused.

use bumpalo::Bump;
use hashbrown::HashSet;

use super::parameters::is_document;
use crate::format::json::{Extent, container_extent};

const MOST_DEPTH: usize = 64;
const LONGEST_NAME: usize = 200;

pub fn to_json<'a>(text: &str, arena: &'a Bump) -> Option<&'a str> {
    let mut reader = Reader { rest: text, json: Vec::with_capacity(text.len() * 3 / 2) };
    reader.value("", b'}', 0)?;
    reader.rest.is_empty().then(|| str::from_utf8(arena.alloc_slice_copy(&reader.json)).ok())?
}

struct Reader<'t> {
    rest: &'t str,
    json: Vec<u8>,
}

/// The name that the text begins with, if an equals sign follows it.
fn name(text: &str) -> Option<&str> {
    let end = text.bytes().take(LONGEST_NAME).position(|byte| b"=,{}[]\"".contains(&byte))?;
    (end > 0 && text.as_bytes()[end] == b'=').then(|| &text[..end])
}

impl<'t> Reader<'t> {
    fn take(&mut self, mark: &str) -> bool {
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn take_length(&mut self, length: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn quote(&mut self, text: &str) -> Option<()> {
        serde_json::to_writer(&mut self.json, text).ok()
    }

    /// `close` ends the structure around it.
    fn value(&mut self, of: &str, close: u8, depth: usize) -> Option<()> {
        let start = self.rest.trim_start_matches(['{', '[', ' ', '\n', '\r', '\t']);
        let is_json = self.rest.starts_with(['{', '[']) && start.starts_with('"');
        match self.rest.bytes().next() {
            _ if depth > MOST_DEPTH => return None,
            // Lake's maps hold nested parameters as JSON.
            _ if is_json && let Extent::Closed(length) = container_extent(self.rest.as_bytes(), 0, false) => {
                let json = self.take_length(length);
                if is_document(of) { self.quote(json)? } else { self.json.extend(json.bytes()) }
            }
            _ if is_json => return None,
            Some(b'{') if self.rest.starts_with("{}") || name(&self.rest[1..]).is_some() => self.members(depth)?,
            Some(b'[') => self.items(depth)?,
            _ if depth == 0 => return None,
            _ => match self.scalar(close)? {
                "null" => self.json.extend(b"null"),
                text => self.quote(text)?,
            },
        }
        Some(())
    }

    fn members(&mut self, depth: usize) -> Option<()> {
        let mut seen = HashSet::new();
        self.take("{");
        self.json.push(b'{');
        while !self.take("}") {
            if !seen.is_empty() {
                self.take(", ").then(|| self.json.push(b','))?;
            }
            // A name that comes twice came once inside a value.
            let name = name(self.rest).filter(|name| seen.insert(*name))?;
            self.take_length(name.len() + 1);
            self.quote(name)?;
            self.json.push(b':');
            self.value(name, b'}', depth + 1)?;
        }
        self.json.push(b'}');
        Some(())
    }

    fn items(&mut self, depth: usize) -> Option<()> {
        self.take("[");
        self.json.push(b'[');
        let mut is_first = true;
        while !self.take("]") {
            if !std::mem::take(&mut is_first) {
                self.take(", ").then(|| self.json.push(b','))?;
            }
            self.value("", b']', depth + 1)?;
        }
        self.json.push(b']');
        Some(())
    }

    fn scalar(&mut self, close: u8) -> Option<&'t str> {
        let (bytes, mut open) = (self.rest.as_bytes(), 0usize);
        let length = bytes.iter().enumerate().position(|(at, byte)| {
            match byte {
                b'{' | b'[' => open += 1,
                b'}' | b']' if open > 0 => open -= 1,
                b',' if open == 0 && bytes.get(at + 1) == Some(&b' ') => {
                    return close == b']' || name(&self.rest[at + 2..]).is_some();
                }
                _ => return *byte == close && matches!(bytes.get(at + 1), None | Some(b',' | b'}' | b']')),
            }
            false
        })?;
        Some(self.take_length(length))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn values_keep_their_own_commas_signs_and_brackets() {
        for (text, expected) in [
            ("{a=x,y=z, b=, c=null}", Some(r#"{"a":"x,y=z","b":"","c":null}"#)),
            ("{a=one, two, b=p/{q}/[r]}", Some(r#"{"a":"one, two","b":"p/{q}/[r]"}"#)),
            ("[{a={b=[é, d]}, e={}}, {f=[]}]", Some(r#"[{"a":{"b":["é","d"]},"e":{}},{"f":[]}]"#)),
            (r#"{set={"a":["}"]}, policy={"b":1}}"#, Some(r#"{"set":{"a":["}"]},"policy":"{\"b\":1}"}"#)),
            ("{bucketName=b, key=k, bucketName=other}", None),
            ("{a={b=c}", None),
            ("{a=b}}, c", None),
        ] {
            assert_eq!(to_json(text, &Bump::new()), expected, "{text}");
        }
    }

    proptest! {
        #[test]
        fn whatever_is_taken_gives_json(text in r"[\[{](a=|é|, |[\[\]{}=,\\])+") {
            let arena = Bump::new();
            prop_assert!(to_json(&text, &arena).is_none_or(|json| serde_json::from_str::<serde_json::Value>(json).is_ok()));
        }
    }
}
