//! What is left of a pattern once the start of the text is known.

use std::fmt;

use smallvec::SmallVec;

use super::glob::{self, ANY_PART, COLON, ONE, STAR};
use crate::bytes;

/// A glob for the rest of the text, sorted by shape.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rest {
    glob: SmallVec<[u8; 48]>,
    /// How many bytes come before the first wildcard.
    literal: usize,
    shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    Exact,
    Prefix,
    /// One star, with text after it.
    Ends,
    General,
}

impl Rest {
    fn new(glob: &[u8]) -> Self {
        let literal = glob::literal_length(glob);
        let shape = match &glob[literal..] {
            [] => Shape::Exact,
            [STAR] => Shape::Prefix,
            [STAR, end @ ..] if glob::literal_length(end) == end.len() => Shape::Ends,
            _ => Shape::General,
        };
        Self { glob: glob.into(), literal, shape }
    }

    pub fn matches_all(&self) -> bool {
        !self.glob.is_empty() && self.glob.iter().all(|byte| *byte == STAR)
    }

    /// Whether no text can match both, as far as their starts tell.
    pub fn excludes(&self, other: &Self) -> bool {
        bytes::common_length(&self.glob[..self.literal], &other.glob[..other.literal]) < self.literal.min(other.literal)
    }

    #[inline(always)]
    pub fn matches(&self, text: &[u8]) -> bool {
        let (start, wild) = self.glob.split_at(self.literal);
        bytes::common_length(start, text) == start.len()
            && match self.shape {
                Shape::Prefix => true,
                Shape::Exact => text.len() == start.len(),
                Shape::Ends => text[start.len()..].ends_with(&wild[1..]),
                Shape::General => glob::matches_from(wild, text, start.len()),
            }
    }
}

impl fmt::Display for Rest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written = self.glob.iter().flat_map(|byte| match *byte {
            STAR => vec![b'*'],
            ONE => vec![b'?'],
            b'*' | b'?' => vec![b'$', b'{', *byte, b'}'],
            byte => vec![byte],
        });
        write!(f, "{:?}", String::from_utf8_lossy(&written.collect::<Vec<_>>()))
    }
}

/// How far a pattern gets in a text before its next star.
enum Progress<'p> {
    Fails,
    /// The text ends first, and this is left of the pattern.
    Left(&'p [u8]),
    /// The pattern is at a star or at its end, and the text at this offset.
    Through(&'p [u8], usize),
}

fn advance<'p>(mut pattern: &'p [u8], text: &[u8], mut at: usize) -> Progress<'p> {
    let continues = |byte: &&u8| **byte & 0xc0 == 0x80;
    loop {
        let common = bytes::common_length(pattern, &text[at..]);
        (pattern, at) = (&pattern[common..], at + common);
        at += match (pattern.first().copied(), &text[at..]) {
            (None | Some(STAR), _) => return Progress::Through(pattern, at),
            (_, []) => return Progress::Left(pattern),
            (Some(ONE), [first, after @ ..]) if !continues(&first) => 1 + after.iter().take_while(continues).count(),
            (Some(ANY_PART), rest) if let Some(colon) = bytes::find(rest, b':') => colon,
            _ => return Progress::Fails,
        };
        pattern = &pattern[1..];
    }
}

/// Visits globs of which a rest must match one for `start`, with that rest after it, to match the pattern. `start` must
/// hold the first five parts of an ARN.
pub fn after(pattern: &[u8], start: &[u8], visit: &mut impl FnMut(Rest)) {
    if let Some(last) = pattern.iter().rposition(|byte| *byte == COLON) {
        let Some(colon) = memchr::memchr_iter(b':', start).nth(4) else { return };
        if glob::matches_parts(&pattern[..last], &start[..colon]) {
            after(&pattern[last + 1..], &start[colon + 1..], visit);
        }
        return;
    }
    let (mut pattern, mut at) = match advance(pattern, start, 0) {
        Progress::Left(left) => return visit(Rest::new(left)),
        Progress::Through([], end) if end == start.len() => return visit(Rest::new(&[])),
        Progress::Fails | Progress::Through([], _) => return,
        Progress::Through(pattern, at) => (pattern, at),
    };
    // The run after a star goes to the first place where it fits. One that fits nowhere may have begun at the end.
    'runs: while let [_, run @ ..] = pattern {
        let mut begun = SmallVec::<[&[u8]; 4]>::new();
        let may_begin = |place: &usize| run.first().is_some_and(|it| *it == start[*place] || glob::is_special(*it));
        for place in (at..start.len()).filter(may_begin) {
            match advance(run, start, place) {
                Progress::Through(rest @ [_, ..], end) => {
                    (pattern, at) = (rest, end);
                    continue 'runs;
                }
                Progress::Through(left, end) if end == start.len() => begun.push(left),
                Progress::Left(left) => begun.push(left),
                Progress::Through(..) | Progress::Fails => {}
            }
        }
        return begun.into_iter().chain([pattern]).for_each(|left| visit(Rest::new(left)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rest_matches_just_when_the_whole_text_does() {
        let words = |letters: &'static [&str], longest: u32| {
            let of_length = move |length| {
                (0..letters.len().pow(length)).map(move |number| {
                    (0..length).map(|at| letters[number / letters.len().pow(at) % letters.len()]).collect::<String>()
                })
            };
            (0..=longest).flat_map(of_length)
        };
        for pattern in words(&["a", "é", "*", "?"], 5) {
            let pattern: Vec<_> = pattern.bytes().map(glob::wildcard).collect();
            for start in words(&["a", "é"], 3) {
                let mut rests = Vec::new();
                after(&pattern, start.as_bytes(), &mut |rest| rests.push(rest));
                for end in words(&["a", "é"], 3) {
                    let expected = glob::matches(&pattern, format!("{start}{end}").as_bytes());
                    assert_eq!(
                        rests.iter().any(|it| it.matches(end.as_bytes())),
                        expected,
                        "{pattern:?} {start} {end}"
                    );
                }
            }
        }
    }
}
