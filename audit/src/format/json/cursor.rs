//! Walks the members of one JSON value. Text is borrowed, or written to the arena if it has escapes.

use bumpalo::Bump;

use super::extent::{Extent, container_extent, plain_string, quote_or_escape, short_key, skip_space, string_end};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected {expected} at byte {at} of the record")]
pub struct SyntaxError {
    expected: &'static str,
    at: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value<'a> {
    Null,
    /// A string's text, or a number or Boolean as written.
    Text(&'a str),
    /// The JSON of an object or an array.
    Nested(&'a str),
}

pub struct Cursor<'a> {
    json: &'a str,
    at: usize,
    arena: &'a Bump,
}

type Result<T> = std::result::Result<T, SyntaxError>;

impl<'a> Cursor<'a> {
    pub fn new(json: &'a str, arena: &'a Bump) -> Self {
        Self { json, at: 0, arena }
    }

    /// Calls `member`, which must consume the value, with each key of an object. Any other value is skipped.
    #[inline]
    pub fn members(&mut self, mut member: impl FnMut(&mut Self, &'a str) -> Result<()>) -> Result<()> {
        let mut has_member = self.enter_object()?;
        while has_member {
            let key = self.key()?;
            member(self, key)?;
            has_member = self.next_member()?;
        }
        Ok(())
    }

    /// Steps into an object and says whether it has a member. Any other value is skipped.
    #[inline(always)]
    pub(in crate::format) fn enter_object(&mut self) -> Result<bool> {
        if self.take(b'{') { Ok(!self.take(b'}')) } else { self.skip_any().map(|()| false) }
    }

    /// After a value, steps to the next member, or else out of the object.
    #[inline(always)]
    pub(in crate::format) fn next_member(&mut self) -> Result<bool> {
        if self.take(b',') { Ok(true) } else { self.expect(b'}', "a comma or a closing brace").map(|()| false) }
    }

    /// Steps over this very text, if it comes next.
    #[inline(always)]
    pub(in crate::format) fn take_text(&mut self, text: &str) -> bool {
        let is_next = self.json.as_bytes().get(self.at..).is_some_and(|rest| rest.starts_with(text.as_bytes()));
        if is_next {
            self.at += text.len();
        }
        is_next
    }

    /// Calls `item`, which must consume it, for each item of an array. Any other value is skipped.
    #[inline]
    pub fn items(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if !self.take(b'[') {
            return self.skip();
        }
        if self.take(b']') {
            return Ok(());
        }
        loop {
            item(self)?;
            if !self.take(b',') {
                return self.expect(b']', "a comma or a closing bracket");
            }
        }
    }

    #[inline(always)]
    pub fn value(&mut self) -> Result<Value<'a>> {
        if self.take(b'"') { self.string().map(Value::Text) } else { self.unquoted() }
    }

    /// Reads a string, number or Boolean into `field`. Any other value reads as empty.
    ///
    /// It is inlined so that the processor learns the usual length of each field apart.
    #[inline(always)]
    pub fn read(&mut self, field: &mut &'a str) -> Result<()> {
        let Some(end) = plain_string(self.json.as_bytes(), self.at) else { return self.read_any(field) };
        (*field, self.at) = (&self.json[self.at + 1..end], end + 1);
        Ok(())
    }

    #[inline(never)]
    fn read_any(&mut self, field: &mut &'a str) -> Result<()> {
        *field = match self.value()? {
            Value::Text(text) => text,
            Value::Null | Value::Nested(_) => "",
        };
        Ok(())
    }

    #[inline(always)]
    pub fn skip(&mut self) -> Result<()> {
        let Some(end) = plain_string(self.json.as_bytes(), self.at) else { return self.skip_any() };
        self.at = end + 1;
        Ok(())
    }

    #[inline(never)]
    fn skip_any(&mut self) -> Result<()> {
        if !self.take(b'"') {
            return self.unquoted().map(drop);
        }
        self.at = string_end(self.json.as_bytes(), self.at).ok_or_else(|| self.error("a closing quote"))? + 1;
        Ok(())
    }

    pub fn at_object(&mut self) -> bool {
        self.at = skip_space(self.json.as_bytes(), self.at);
        self.json.as_bytes().get(self.at) == Some(&b'{')
    }

    /// Whether a string comes next that may stand for an object, a list or null.
    pub fn at_quoted_structure(&mut self) -> bool {
        self.at = skip_space(self.json.as_bytes(), self.at);
        matches!(
            self.json.as_bytes().get(self.at..),
            Some([b'"', b'{' | b'[' | b'"', ..] | [b'"', b'n', b'u', b'l', b'l', ..])
        )
    }

    #[inline(always)]
    fn take(&mut self, byte: u8) -> bool {
        match self.json.as_bytes().get(self.at) {
            Some(next) if *next == byte => self.at += 1,
            Some(..=b' ') => return self.take_after_space(byte),
            _ => return false,
        }
        true
    }

    #[cold]
    fn take_after_space(&mut self, byte: u8) -> bool {
        self.at = skip_space(self.json.as_bytes(), self.at);
        let is_next = self.json.as_bytes().get(self.at) == Some(&byte);
        self.at += usize::from(is_next);
        is_next
    }

    #[inline(always)]
    fn expect(&mut self, byte: u8, expected: &'static str) -> Result<()> {
        if self.take(byte) { Ok(()) } else { Err(self.error(expected)) }
    }

    fn error(&self, expected: &'static str) -> SyntaxError {
        SyntaxError { expected, at: self.at }
    }

    /// Reads a key and its colon. Nearly all are short, and have no escape in them or space around them.
    #[inline(always)]
    pub(in crate::format) fn key(&mut self) -> Result<&'a str> {
        if let Some(length) = short_key(self.json.as_bytes(), self.at) {
            let start = self.at + 1;
            self.at = start + length + 2;
            return Ok(&self.json[start..start + length]);
        }
        self.any_key()
    }

    #[inline(never)]
    fn any_key(&mut self) -> Result<&'a str> {
        self.expect(b'"', "a key")?;
        let key = self.string()?;
        self.expect(b':', "a colon").map(|()| key)
    }

    /// Reads on from an opening quote.
    #[inline(always)]
    fn string(&mut self) -> Result<&'a str> {
        let (bytes, start) = (self.json.as_bytes(), self.at);
        match quote_or_escape(bytes, start) {
            Some(end) if bytes[end] == b'"' => {
                self.at = end + 1;
                Ok(&self.json[start..end])
            }
            _ => self.escaped_string(),
        }
    }

    #[cold]
    fn escaped_string(&mut self) -> Result<&'a str> {
        let end = string_end(self.json.as_bytes(), self.at).ok_or_else(|| self.error("a closing quote"))?;
        let mut rest = &self.json[self.at..end];
        let mut text = bumpalo::collections::String::with_capacity_in(rest.len(), self.arena);
        while let Some((plain, escape)) = rest.split_once('\\') {
            let (character, after) = unescape(escape).ok_or_else(|| self.error("a string with valid escapes"))?;
            text.push_str(plain);
            text.push(character);
            rest = after;
        }
        text.push_str(rest);
        self.at = end + 1;
        Ok(text.into_bump_str())
    }

    fn unquoted(&mut self) -> Result<Value<'a>> {
        let rest = &self.json[self.at..];
        let (value, length) = match rest.as_bytes() {
            [b'{' | b'[', ..] => match container_extent(rest.as_bytes(), 0, false) {
                Extent::Closed(length) => (Value::Nested(&rest[..length]), length),
                Extent::Broken(..) | Extent::Open => return Err(self.error("a whole object or array")),
            },
            [b'n', b'u', b'l', b'l', ..] => (Value::Null, 4),
            // Python writes this for a missing value.
            [b'N', b'a', b'N', ..] => (Value::Null, 3),
            [b't', b'r', b'u', b'e', ..] => (Value::Text("true"), 4),
            [b'f', b'a', b'l', b's', b'e', ..] => (Value::Text("false"), 5),
            [b'-' | b'0'..=b'9', ..] => {
                let is_numeric = |byte: &u8| matches!(byte, b'0'..=b'9' | b'-' | b'+' | b'.' | b'e' | b'E');
                let length = rest.bytes().take_while(is_numeric).count();
                (Value::Text(&rest[..length]), length)
            }
            _ => return Err(self.error("a value")),
        };
        self.at += length;
        Ok(value)
    }
}

/// The character that the text after a backslash stands for, and what follows it.
fn unescape(text: &str) -> Option<(char, &str)> {
    let (letter, rest) = text.split_at_checked(1)?;
    let character = match letter {
        "\"" => '"',
        "\\" => '\\',
        "/" => '/',
        "b" => '\u{8}',
        "f" => '\u{c}',
        "n" => '\n',
        "r" => '\r',
        "t" => '\t',
        "u" => return unescape_unicode(rest),
        _ => return None,
    };
    Some((character, rest))
}

/// Half a surrogate pair, which a cut user agent may end in, becomes U+FFFD.
fn unescape_unicode(text: &str) -> Option<(char, &str)> {
    fn unit(text: &str) -> Option<(u16, &str)> {
        let (digits, rest) = text.split_at_checked(4).filter(|(digits, _)| !digits.starts_with('+'))?;
        Some((u16::from_str_radix(digits, 16).ok()?, rest))
    }
    let (first, rest) = unit(text)?;
    let pair = || {
        let (second, rest) = unit(rest.strip_prefix("\\u")?)?;
        Some((char::decode_utf16([first, second]).next()?.ok()?, rest))
    };
    let alone = char::from_u32(first.into()).map(|character| (character, rest));
    alone.or_else(pair).or(Some((char::REPLACEMENT_CHARACTER, rest)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn members<'a>(json: &'a str, arena: &'a Bump) -> Result<Vec<(&'a str, Value<'a>)>> {
        let mut found = Vec::new();
        Cursor::new(json, arena).members(|cursor, key| cursor.value().map(|value| found.push((key, value))))?;
        Ok(found)
    }

    proptest! {
        #[test]
        fn any_text_comes_back(key in any::<String>(), text in any::<String>()) {
            let (json, arena) = (format!("{:#}", serde_json::json!({ &key: text })), Bump::new());
            prop_assert_eq!(members(&json, &arena), Ok(vec![(&*key, Value::Text(&text))]));
            let compact = serde_json::json!({ &key: text }).to_string() + &" ".repeat(40);
            prop_assert_eq!(members(&compact, &arena), Ok(vec![(&*key, Value::Text(&text))]));
        }

        #[test]
        fn whatever_serde_json_reads_as_an_object_is_read(json in r#"\{("[aé\\u0"]{0,3}":?["\[\]{}1é, ]{0,4}){0,3}\}"#) {
            let ours = members(&json, &Bump::new()).is_ok();
            prop_assert!(ours || serde_json::from_str::<serde_json::Value>(&json).is_err());
        }
    }

    #[test]
    fn surrogates_are_joined_or_replaced() {
        let arena = Bump::new();
        let found = members(r#"{"a":"\ud83d\ude00 \u00e9 \ud83d\u0041"}"#, &arena);
        assert_eq!(found, Ok(vec![("a", Value::Text("😀 é \u{fffd}A"))]));
    }

    #[test]
    fn an_error_gives_its_place() {
        let error = members(r#"{"a":1 "b":2}"#, &Bump::new()).unwrap_err();
        assert_eq!(error.to_string(), "expected a comma or a closing brace at byte 7 of the record");
    }
}
