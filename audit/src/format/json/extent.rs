//! Where a string, an object or an array ends, found with vector instructions.

use wide::u8x16;

/// Deeper nesting than this is taken for a run of records that were never closed.
const MAX_DEPTH: usize = 200;

/// How an object or array ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// It is this long.
    Closed(usize),
    /// It stops making sense at this offset.
    Broken(usize, &'static str),
    /// It goes on past the end of the bytes.
    Open,
}

#[inline]
pub fn skip_space(bytes: &[u8], mut at: usize) -> usize {
    while bytes.get(at).is_some_and(|byte| *byte <= b' ' && byte.is_ascii_whitespace()) {
        at += 1;
    }
    at
}

/// The offset of the first quote or backslash from `at` on. Most strings are so short that calling `memchr2` costs
/// more than the search.
#[inline]
pub fn quote_or_escape(bytes: &[u8], mut at: usize) -> Option<usize> {
    while let Some(chunk) = bytes.get(at..)?.first_chunk() {
        let lanes = u8x16::from_array(*chunk);
        let found = (equal(lanes, b'"') | equal(lanes, b'\\')).to_bitmask();
        if found != 0 {
            return Some(at + found.trailing_zeros() as usize);
        }
        at += 16;
    }
    bytes[at..].iter().position(|byte| matches!(byte, b'"' | b'\\')).map(|found| at + found)
}

/// The offset of the closing quote, if a string without escapes opens at `at` and ends well before the bytes do.
#[inline(always)]
pub fn plain_string(bytes: &[u8], at: usize) -> Option<usize> {
    let [b'"', rest @ ..] = bytes.get(at..)? else { return None };
    for (index, chunk) in rest.as_chunks().0.iter().enumerate() {
        let lanes = u8x16::from_array(*chunk);
        let quotes = equal(lanes, b'"').to_bitmask();
        let found = quotes | equal(lanes, b'\\').to_bitmask();
        if found != 0 {
            let lane = found.trailing_zeros();
            return (quotes >> lane & 1 == 1).then_some(at + 1 + 16 * index + lane as usize);
        }
    }
    None
}

/// The length of the key, if `"key":` starts at `at` and is plain and short.
#[inline(always)]
pub fn short_key(bytes: &[u8], at: usize) -> Option<usize> {
    let window: &[u8; 35] = bytes.get(at..)?.first_chunk()?;
    let ends = |start: usize| {
        let lanes = u8x16::from_array(std::array::from_fn(|lane| window[start + lane]));
        (equal(lanes, b'"') | equal(lanes, b'\\')).to_bitmask()
    };
    let length = (ends(1) | ends(17) << 16).trailing_zeros() as usize;
    (window[0] == b'"' && window[length + 1..length + 3] == *b"\":").then_some(length)
}

/// The offset of the quote that closes a string, given an offset inside it that is not inside an escape.
#[inline]
pub fn string_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at = quote_or_escape(bytes, at)?;
        if bytes[at] == b'"' {
            return Some(at);
        }
        at += 2;
    }
}

/// Finds the bracket that closes the `depth` containers open at the start of `bytes`, or else the one that opens there.
///
/// With `one_line`, a line that begins with a brace is the next record, so a cut line cannot swallow those after it.
pub fn container_extent(bytes: &[u8], mut depth: usize, one_line: bool) -> Extent {
    let mut strings = Strings::default();
    let mut padded = [b' '; 64];
    for start in (0..bytes.len()).step_by(64) {
        let block = Block::read(bytes[start..].first_chunk().unwrap_or_else(|| {
            padded[..bytes.len() - start].copy_from_slice(&bytes[start..]);
            &padded
        }));
        let inside = strings.inside(&block);
        let mut marks = block.marks;
        while marks != 0 {
            let bit = marks.trailing_zeros();
            marks &= marks - 1;
            let at = start + bit as usize;
            match (bytes[at], inside >> bit & 1 == 1) {
                (b'\n', true) => return Extent::Broken(at, "a line ends inside a string"),
                (b'\n', false) if one_line && bytes.get(at + 1) == Some(&b'{') => {
                    return Extent::Broken(at, "the line ends before the record does");
                }
                (b'\n', _) | (_, true) => {}
                (b'{' | b'[', _) if depth == MAX_DEPTH => return Extent::Broken(0, "the record is nested too deeply"),
                (b'{' | b'[', _) => depth += 1,
                _ if depth <= 1 => return Extent::Closed(at + 1),
                _ => depth -= 1,
            }
        }
    }
    Extent::Open
}

#[inline]
fn equal(lanes: u8x16, byte: u8) -> u8x16 {
    lanes.simd_eq(u8x16::splat(byte))
}

/// One bit for each of 64 bytes.
#[derive(Default)]
struct Block {
    quotes: u64,
    backslashes: u64,
    /// Brackets, braces and line ends.
    marks: u64,
}

impl Block {
    #[inline]
    fn read(bytes: &[u8; 64]) -> Self {
        let mut block = Self::default();
        for (index, chunk) in bytes.as_chunks().0.iter().enumerate() {
            let lanes = u8x16::from_array(*chunk);
            let bits = |found: u8x16| u64::from(found.to_bitmask()) << (16 * index);
            // A bracket differs from its brace in one bit.
            let folded = lanes | u8x16::splat(0x20);
            block.quotes |= bits(equal(lanes, b'"'));
            block.backslashes |= bits(equal(lanes, b'\\'));
            block.marks |= bits(equal(folded, b'{') | equal(folded, b'}') | equal(lanes, b'\n'));
        }
        block
    }
}

/// What one block hands to the next.
#[derive(Default)]
struct Strings {
    /// All ones inside a string.
    open: u64,
    first_is_escaped: bool,
}

impl Strings {
    /// The bytes of the next block that lie in strings.
    #[inline]
    fn inside(&mut self, block: &Block) -> u64 {
        let mut escaped = u64::from(std::mem::take(&mut self.first_is_escaped));
        let mut backslashes = block.backslashes & !escaped;
        while backslashes != 0 {
            let lowest = backslashes & backslashes.wrapping_neg();
            escaped |= lowest << 1;
            self.first_is_escaped = lowest << 1 == 0;
            backslashes &= !(lowest | lowest << 1);
        }
        // Each bit becomes the parity of the quotes up to it.
        let parity = [1, 2, 4, 8, 16, 32].iter().fold(block.quotes & !escaped, |bits, shift| bits ^ bits << shift);
        let inside = parity ^ self.open;
        self.open = (inside >> 63).wrapping_neg();
        inside
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_plain_string_ends_at_its_first_quote(text in r#""?[aé]{0,40}[\\"a]{0,4}"#) {
            let end = text.strip_prefix('"').and_then(|rest| rest.find(['"', '\\'])).map(|at| at + 1);
            let expected = end.filter(|end| text.as_bytes()[*end] == b'"');
            prop_assert_eq!(plain_string((text + &" ".repeat(16)).as_bytes(), 0), expected);
        }

        #[test]
        fn a_container_ends_where_serde_json_ended_it(texts in prop::collection::vec(r#"[\\"{}\[\]\na é]{0,90}"#, 0..6)) {
            let json = serde_json::json!({ "list": [texts, { "again": texts }] }).to_string();
            prop_assert_eq!(container_extent(format!("{json},{{}}").as_bytes(), 0, true), Extent::Closed(json.len()));
            prop_assert_eq!(container_extent(&json.as_bytes()[..json.len() - 1], 0, true), Extent::Open);
        }
    }

    #[test]
    fn a_cut_line_ends_at_the_line_end() {
        assert!(matches!(container_extent(b"{\"a\":\"b\n{}", 0, false), Extent::Broken(7, _)));
        assert!(matches!(container_extent(b"{\"a\":\n{}}", 0, true), Extent::Broken(5, _)));
        assert_eq!(container_extent(b"{\"a\":\n{}}", 0, false), Extent::Closed(9));
    }
}
