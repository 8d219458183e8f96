//! Compares a policy's pattern with a text of which only a pattern is known.

use smallvec::SmallVec;

use super::glob::{self, ANY_PART, COLON, ONE, STAR};
use crate::arn::Arn;
use crate::bytes;
use crate::truth::{Input, Truth};

/// How many of the texts that something may be match a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overlap {
    None,
    /// At least one. It may be all, if no one way of matching fits them all.
    Some,
    All,
}

impl Overlap {
    /// Whether the text matches. `open` is the unknown that it hangs on.
    pub(crate) fn truth(self, open: Truth) -> Truth {
        match self {
            Self::None => Truth::FALSE,
            Self::Some => open,
            Self::All => Truth::TRUE,
        }
    }
}

/// `colons` tells whether the wildcard takes in a colon, as those in an ARN's first five parts do not.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Token {
    /// The bytes of one character.
    Character(u32),
    One {
        colons: bool,
    },
    Star {
        colons: bool,
    },
}

type Tokens = SmallVec<[Token; 128]>;

impl Token {
    fn is_star(self) -> bool {
        matches!(self, Self::Star { .. })
    }

    /// Whether it takes every character that the other does.
    fn includes(self, other: Self) -> bool {
        match (self, other) {
            (Self::Character(_), _) => self == other,
            (Self::One { colons } | Self::Star { colons }, Self::Character(it)) => colons || it != b':'.into(),
            (Self::One { colons } | Self::Star { colons }, Self::One { colons: its } | Self::Star { colons: its }) => {
                colons || !its
            }
        }
    }

    /// Whether both take some one character.
    fn meets(self, other: Self) -> bool {
        self.includes(other) || other.includes(self)
    }
}

/// The wildcards among the first `head` bytes stay within their part.
fn tokens(text: &[u8], head: usize) -> Tokens {
    let mut tokens = Tokens::new();
    for (at, &byte) in text.iter().enumerate() {
        match (byte, tokens.last_mut()) {
            (0x80..0xc0, Some(Token::Character(begun))) => *begun = *begun << 8 | u32::from(byte),
            (STAR, _) => tokens.push(Token::Star { colons: at >= head }),
            (ONE, _) => tokens.push(Token::One { colons: at >= head }),
            (ANY_PART, _) => tokens.push(Token::Star { colons: false }),
            (COLON, _) => tokens.push(Token::Character(b':'.into())),
            _ => tokens.push(Token::Character(byte.into())),
        }
    }
    tokens
}

/// An ARN in the form of [`glob`], whose wildcards stand for what is not known of it.
pub struct Like<'t> {
    text: &'t [u8],
    /// How many bytes come before the first wildcard.
    literal: usize,
    /// Where the sixth part begins.
    head: usize,
}

impl<'t> Like<'t> {
    pub fn new(text: &'t [u8]) -> Self {
        let head = memchr::memchr_iter(b':', text).nth(4).unwrap_or(0);
        Self { text, literal: glob::literal_length(text), head }
    }

    /// Takes at most the product of the two lengths. The pattern has no variables.
    pub fn overlap(&self, pattern: &[u8]) -> Overlap {
        let shared = glob::literal_length(pattern).min(self.literal);
        let head = memchr::memrchr(COLON, pattern).unwrap_or(0);
        // A variable may have put a colon into a part, where no ARN has one.
        if bytes::common_length(pattern, self.text) < shared || pattern[..head].contains(&b':') {
            return Overlap::None;
        }
        if pattern[shared..] == [STAR] {
            return Overlap::All;
        }
        let has_only_stars = |text: &[u8]| text[shared..].iter().all(|byte| *byte == STAR || !glob::is_special(*byte));
        if shared > self.head && self.head > 0 && has_only_stars(pattern) && has_only_stars(self.text) {
            return overlap_of_stars(&pattern[shared..], &self.text[shared..]);
        }
        let pattern = tokens(&pattern[shared..], head.saturating_sub(shared));
        let known = tokens(&self.text[shared..], self.head.saturating_sub(shared));
        match () {
            _ if !meet(&pattern, &known) => Overlap::None,
            _ if covers(&pattern, &known) => Overlap::All,
            _ => Overlap::Some,
        }
    }
}

/// The usual case, which needs no table: the ends of two sixth parts, with no wildcard but stars.
fn overlap_of_stars(pattern: &[u8], known: &[u8]) -> Overlap {
    let star_in = |text| Some((memchr::memchr(STAR, text)?, memchr::memrchr(STAR, text)?));
    let Some((first, last)) = star_in(pattern) else {
        return match glob::matches(known, pattern) {
            true if known == pattern => Overlap::All,
            true => Overlap::Some,
            false => Overlap::None,
        };
    };
    // A known star is in no run of the pattern, so only a star of the pattern can take it.
    let (start, end) = (&pattern[..first], &pattern[last + 1..]);
    let after = |rest: &[u8], run: &[u8]| {
        memchr::memchr_iter(run[0], rest).find(|at| rest[*at..].starts_with(run)).map(|at| at + run.len())
    };
    let mut runs = pattern[first..last].split(|byte| *byte == STAR).filter(|run| !run.is_empty());
    let middle = known.strip_prefix(start).and_then(|rest| rest.strip_suffix(end));
    if middle.and_then(|middle| runs.try_fold(middle, |rest, run| Some(&rest[after(rest, run)?..]))).is_some() {
        return Overlap::All;
    }
    // Each one's stars can take all that the other has between its first star and its last.
    let ends_fit = star_in(known).is_some_and(|(first, last)| {
        let (its_start, its_end) = (&known[..first], &known[last + 1..]);
        (start.starts_with(its_start) || its_start.starts_with(start))
            && (end.ends_with(its_end) || its_end.ends_with(end))
    });
    if ends_fit { Overlap::Some } else { Overlap::None }
}

/// Whether the resource that a pattern stands for is of this service, with a sixth part that begins with `start`.
pub fn is_of_type(pattern: &Arn, service: &str, start: &str) -> Truth {
    let matches = |wanted: &str, end: &[u8], part: &str| {
        // Most differ at once.
        let same = bytes::common_length(wanted.as_bytes(), part.as_bytes());
        if same < wanted.len() && !matches!(part.as_bytes().get(same), Some(b'*' | b'?')) {
            return Truth::FALSE;
        }
        let wanted: SmallVec<[u8; 96]> = wanted.bytes().chain(end.iter().copied()).collect();
        let part: SmallVec<[u8; 256]> = part.bytes().map(glob::wildcard).collect();
        let known = Like { text: &part, literal: glob::literal_length(&part), head: 0 };
        known.overlap(&wanted).truth(Truth::unknown(Input::Resource))
    };
    matches(service, &[], pattern.service).and(|| matches(start, &[STAR], pattern.resource))
}

/// For each number of the known tokens, whether the pattern so far can end after so many.
type Row = SmallVec<[bool; 136]>;

fn first_row(known: &[Token]) -> Row {
    (0..=known.len()).map(|count| count == 0).collect()
}

/// Whether some text matches both.
fn meet(pattern: &[Token], known: &[Token]) -> bool {
    let mut row = first_row(known);
    for &token in pattern {
        // The known token before this place may have ended together with `token`, or while `token` goes on.
        let (mut stepped, mut passed) = (false, false);
        for (reached, other) in row.iter_mut().zip(known.iter().copied().map(Some).chain([None])) {
            let here = *reached || passed;
            let (is_star, meets) = other.map_or((false, false), |other| (other.is_star(), token.meets(other)));
            *reached = stepped || here && (token.is_star() || is_star && meets);
            passed = here && (is_star || token.is_star() && meets);
            stepped = here && meets && !is_star && !token.is_star();
        }
    }
    let final_stars = known.iter().rev().take_while(|token| token.is_star()).count();
    row[known.len() - final_stars..].contains(&true)
}

/// Whether each of the pattern's tokens can take whole known tokens, so that it matches whatever they stand for.
fn covers(pattern: &[Token], known: &[Token]) -> bool {
    let mut row = first_row(known);
    let mut take = |token: Token| {
        let mut before = row[0];
        row[0] &= token.is_star();
        for (at, &other) in known.iter().enumerate() {
            let reached = match token.is_star() {
                true => row[at + 1] || row[at] && token.includes(other),
                false => before && !other.is_star() && token.includes(other),
            };
            before = std::mem::replace(&mut row[at + 1], reached);
        }
    };
    let is_wild = |token: &Token| !matches!(token, Token::Character(_));
    for run in pattern.chunk_by(|left, right| is_wild(left) && is_wild(right)) {
        // `?*` and `*?` both ask for one character anywhere in the run.
        let star = run.iter().copied().find(|token| token.is_star());
        for &token in run {
            star.into_iter().chain([token]).chain(star).for_each(&mut take);
        }
    }
    row[known.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wild(text: &str) -> Vec<u8> {
        text.bytes().map(glob::wildcard).collect()
    }

    /// Every word of up to `longest` letters.
    fn words(letters: &[&str], longest: usize) -> Vec<String> {
        let mut words = vec![String::new()];
        for _ in 0..longest {
            let longer = words.iter().flat_map(|word| letters.iter().map(move |letter| format!("{letter}{word}")));
            words = longer.chain([String::new()]).collect();
        }
        words
    }

    #[test]
    fn short_patterns_compare_as_their_texts_do() {
        let texts = words(&["a", "é", "è"], 6);
        let matched = |pattern: &[u8]| texts.iter().map(|text| glob::matches(pattern, text.as_bytes())).collect();
        let patterns = words(&["a", "é", "*", "?"], 3).into_iter().map(|word| wild(&word));
        let patterns: Vec<(_, Vec<bool>)> = patterns.map(|pattern| (pattern.clone(), matched(&pattern))).collect();
        for (known, may_be) in &patterns {
            for (pattern, matches) in &patterns {
                let results = || may_be.iter().zip(matches).filter(|(may_be, _)| **may_be).map(|(_, it)| *it);
                let expected = match (results().any(|it| it), results().all(|it| it)) {
                    (false, _) => Overlap::None,
                    (true, false) => Overlap::Some,
                    (true, true) => Overlap::All,
                };
                assert_eq!(Like::new(known).overlap(pattern), expected, "{pattern:x?} against {known:x?}");
                let [known, pattern] = [known, pattern].map(|end| [b"arn:aws:s3:::", &end[..]].concat());
                assert_eq!(Like::new(&known).overlap(&pattern), expected, "{pattern:x?} against {known:x?}");
            }
        }
    }

    #[test]
    fn the_short_cut_for_stars_agrees_with_the_tables() {
        let patterns: Vec<_> = words(&["a", "b", "*"], 5).iter().map(|word| wild(word)).collect();
        for (known, pattern) in patterns.iter().flat_map(|known| patterns.iter().map(move |pattern| (known, pattern))) {
            assert_eq!(
                overlap_of_stars(pattern, known),
                Like::new(known).overlap(pattern),
                "{pattern:x?} against {known:x?}"
            );
        }
    }

    #[test]
    fn a_wildcard_in_the_first_five_parts_holds_no_colon() {
        let subnet = wild("arn:aws:ec2:r:*:subnet/1");
        assert_eq!(Like::new(&subnet).overlap(&wild("arn:aws:ec2:r:1:vpc/*")), Overlap::None);
        assert_eq!(Like::new(&subnet).overlap(&wild("arn:aws:ec2:r:1:subnet/*")), Overlap::Some);
        assert_eq!(Like::new(&subnet).overlap(&wild("arn:*:subnet/?")), Overlap::All);
    }

    #[test]
    fn hundreds_of_stars_do_not_explode() {
        let (known, pattern) = (wild(&"*a".repeat(500)), wild(&format!("{}*b*", "*a".repeat(400))));
        assert_eq!(Like::new(&known).overlap(&pattern), Overlap::Some);
    }
}
