//! Builds the tree from `serde_json`'s events. These carry no positions, so a cursor follows along in the text.

use std::fmt;

use bumpalo::Bump;
use hashbrown::HashSet;
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::syntax::likely_cause;
use super::{Member, Node, Place, Value};
use crate::fault::{Code, Fault, quoted, within};
use crate::input::BYTE_ORDER_MARK;
use crate::limits::{Limit, Limits, over};

/// Up to this many keys are faster to compare than to hash.
const FEW_KEYS: usize = 12;

/// Parses one JSON value.
pub fn parse<'a>(arena: &'a Bump, text: &'a str, limits: &Limits) -> Result<Node<'a>, Fault> {
    let mut builder = Builder::new(arena, text, limits)?;
    let mut deserializer = serde_json::Deserializer::from_str(&text[builder.cursor..]);
    let node = (&mut builder).deserialize(&mut deserializer).and_then(|node| deserializer.end().map(|()| node));
    node.map_err(|error| builder.fault(&error))
}

/// Parses one or more JSON values in a row, such as the pages of a listing.
pub fn parse_all<'a>(arena: &'a Bump, text: &'a str, limits: &Limits) -> Result<Vec<Node<'a>>, Fault> {
    let mut builder = Builder::new(arena, text, limits)?;
    let mut deserializer = serde_json::Deserializer::from_str(&text[builder.cursor..]);
    let mut nodes = Vec::new();
    while nodes.is_empty() || deserializer.end().is_err() {
        nodes.push((&mut builder).deserialize(&mut deserializer).map_err(|error| builder.fault(&error))?);
    }
    Ok(nodes)
}

struct Builder<'a> {
    arena: &'a Bump,
    text: &'a str,
    /// The end of the last token seen.
    cursor: usize,
    /// The items and members of the containers that are open.
    items: Vec<Node<'a>>,
    members: Vec<Member<'a>>,
    depth: usize,
    limits: Limits,
    /// Why this stopped the parser, which can carry only text.
    refusal: Option<Fault>,
}

impl<'a> Builder<'a> {
    fn new(arena: &'a Bump, text: &'a str, limits: &Limits) -> Result<Self, Fault> {
        within(limits, Limit::FileBytes, text.len(), "the text", Place::default())?;
        let (items, members) = (Vec::new(), Vec::new());
        Ok(Self { arena, text, cursor: mark_length(text), items, members, depth: 0, limits: *limits, refusal: None })
    }

    #[cold]
    fn refuse<E: de::Error>(&mut self, fault: Fault) -> E {
        self.refusal = Some(fault);
        E::custom("refused")
    }

    fn fault(&mut self, error: &serde_json::Error) -> Fault {
        if let Some(refusal) = self.refusal.take() {
            return refusal;
        }
        let mark = mark_length(self.text);
        let line_start: usize =
            self.text[mark..].split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let offset = self.text.floor_char_boundary(mark + line_start + error.column().saturating_sub(1));
        let message = error.to_string();
        let plain = match error.is_eof() {
            true => "the text ends too soon, so the file may be truncated",
            false => message.split(" at line ").next().unwrap_or_default(),
        };
        let cause = likely_cause(self.text, if error.is_eof() { self.text.len() } else { offset }).unwrap_or(plain);
        let at = Place { start: offset as u32, end: self.text.ceil_char_boundary(offset + 1) as u32 };
        Fault::new(Code::InvalidJson, at, format!("not valid JSON: {cause}"))
    }

    fn next_token(&self) -> usize {
        let between = |byte: &&u8| matches!(byte, b' ' | b'\n' | b'\r' | b'\t' | b',' | b':');
        self.cursor + self.text.as_bytes()[self.cursor..].iter().take_while(between).count()
    }

    fn node(&mut self, value: Value<'a>, start: usize, end: usize) -> Node<'a> {
        self.cursor = end;
        Node { value, at: Place { start: start as u32, end: end as u32 } }
    }

    fn word(&mut self, value: impl FnOnce(&'a str) -> Value<'a>) -> Node<'a> {
        let start = self.next_token();
        let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let end = start + self.text[start..].bytes().take_while(is_part).count();
        self.node(value(&self.text[start..end]), start, end)
    }

    #[inline]
    fn open<E: de::Error>(&mut self) -> Result<usize, E> {
        let start = self.next_token();
        (self.cursor, self.depth) = (start + 1, self.depth + 1);
        if self.depth as u64 > self.limits.get(Limit::Nesting) {
            let message = format!("the depth of the JSON is {}", over(&self.limits, Limit::Nesting));
            let at = Place { start: start as u32, end: self.cursor as u32 };
            return Err(self.refuse(Fault::new(Code::TooLarge, at, message)));
        }
        Ok(start)
    }

    #[inline]
    fn close(&mut self, value: Value<'a>, start: usize) -> Node<'a> {
        self.depth -= 1;
        self.node(value, start, self.next_token() + 1)
    }
}

fn mark_length(text: &str) -> usize {
    if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 }
}

fn repeated<'m, 'a>(members: &'m [Member<'a>]) -> Option<&'m Member<'a>> {
    if members.len() <= FEW_KEYS {
        let is_repeat =
            |(at, member): &(usize, &Member)| members[..*at].iter().any(|earlier| earlier.key == member.key);
        return members.iter().enumerate().find(is_repeat).map(|(_, member)| member);
    }
    let mut seen = HashSet::with_capacity(members.len());
    members.iter().find(|member| !seen.insert(member.key))
}

impl<'a> DeserializeSeed<'a> for &mut Builder<'a> {
    type Value = Node<'a>;

    fn deserialize<D: de::Deserializer<'a>>(self, deserializer: D) -> Result<Node<'a>, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'a> Visitor<'a> for &mut Builder<'a> {
    type Value = Node<'a>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Node<'a>, E> {
        Ok(self.word(|_| Value::Null))
    }

    fn visit_bool<E>(self, value: bool) -> Result<Node<'a>, E> {
        Ok(self.word(|_| Value::Bool(value)))
    }

    fn visit_i64<E>(self, _: i64) -> Result<Node<'a>, E> {
        Ok(self.word(Value::Number))
    }

    fn visit_u64<E>(self, _: u64) -> Result<Node<'a>, E> {
        Ok(self.word(Value::Number))
    }

    fn visit_f64<E>(self, _: f64) -> Result<Node<'a>, E> {
        Ok(self.word(Value::Number))
    }

    fn visit_borrowed_str<E>(self, text: &'a str) -> Result<Node<'a>, E> {
        let start = text.as_ptr().addr() - self.text.as_ptr().addr();
        Ok(self.node(Value::String(text), start - 1, start + text.len() + 1))
    }

    /// A string with escapes.
    fn visit_str<E>(self, text: &str) -> Result<Node<'a>, E> {
        let start = self.next_token();
        let mut end = start + 1;
        while let Some(byte) = self.text.as_bytes().get(end).filter(|byte| **byte != b'"') {
            end += if *byte == b'\\' { 2 } else { 1 };
        }
        Ok(self.node(Value::String(self.arena.alloc_str(text)), start, end + 1))
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut list: A) -> Result<Node<'a>, A::Error> {
        let (start, first) = (self.open()?, self.items.len());
        while let Some(item) = list.next_element_seed(&mut *self)? {
            self.items.push(item);
        }
        let items = self.arena.alloc_slice_copy(&self.items[first..]);
        self.items.truncate(first);
        Ok(self.close(Value::List(items), start))
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> Result<Node<'a>, A::Error> {
        let first = self.members.len();
        // With its `arbitrary_precision` feature, which any crate can turn on, serde_json presents a number as a map.
        if self.text.as_bytes().get(self.next_token()) != Some(&b'{') {
            while object.next_entry::<de::IgnoredAny, de::IgnoredAny>()?.is_some() {}
            return Ok(self.word(Value::Number));
        }
        let start = self.open()?;
        while let Some(key) = object.next_key_seed(&mut *self)? {
            let node = object.next_value_seed(&mut *self)?;
            self.members.push(Member { key: key.as_str().unwrap_or_default(), key_at: key.at, node });
        }
        let members = self.arena.alloc_slice_copy(&self.members[first..]);
        self.members.truncate(first);
        if let Some(member) = repeated(members) {
            let message = format!("duplicate key {}: one of the two would be lost", quoted(member.key));
            return Err(self.refuse(Fault::new(Code::DuplicateKey, member.key_at, message)));
        }
        Ok(self.close(Value::Object(members), start))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_knows_its_text() {
        let (arena, text) = (Bump::new(), r#" { "a\"\\" : [ 1.50e3 , "x\ny", null, { } ] ,"é":true } "#);
        let root = parse(&arena, text, &Limits::new()).unwrap();
        let members = root.object("").unwrap();
        let places: Vec<_> = members[0].node.one_or_many().iter().map(|item| item.at.of(text)).collect();
        assert_eq!(places, ["1.50e3", r#""x\ny""#, "null", "{ }"]);
        assert_eq!((members[0].key, members[1].key_at.of(text)), ("a\"\\", "\"é\""));
        assert_eq!(root.at.of(text), text.trim());
    }

    #[test]
    fn a_repeated_key_is_found_however_it_is_escaped_and_among_many() {
        let many: String = (0..40).map(|number| format!("\"k{number}\": 0,")).collect();
        for text in [r#"[{"a": 1, "\u0061": 2}]"#.to_string(), format!("{{{many} \"k7\": 1}}")] {
            assert_eq!(parse(&Bump::new(), &text, &Limits::new()).unwrap_err().code, Code::DuplicateKey);
        }
    }

    #[test]
    fn values_in_a_row() {
        assert_eq!(parse_all(&Bump::new(), "{}\n{} []\n", &Limits::new()).unwrap().len(), 3);
        assert!(parse(&Bump::new(), "{} {}", &Limits::new()).is_err());
        assert!(parse_all(&Bump::new(), " ", &Limits::new()).is_err());
    }
}
