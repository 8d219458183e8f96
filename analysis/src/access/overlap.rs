//! What two patterns of ARNs have in common.
//!
//! A pattern here is text with `*` and `?`, as a request's `resourceLike`. A glob is a policy's, as the engine keeps it.

use iamtable_engine::arn::Arn;
use iamtable_engine::tables::glob::{self, ANY_PART, COLON, ONE, STAR};
use iamtable_engine::tables::{Like, Overlap};

/// Two patterns may meet in exponentially many ways. Beyond this many, nobody could read them.
const MOST_WAYS: usize = 128;
const MOST_TOKENS: usize = 1500;

pub fn is_wild(pattern: &str) -> bool {
    pattern.contains(['*', '?'])
}

/// The pattern in the form that [`Like`] takes.
pub fn known(pattern: &str) -> Vec<u8> {
    pattern.bytes().map(glob::wildcard).collect()
}

/// The pattern as a glob whose wildcards stay within their parts.
pub fn glob_of(pattern: &str) -> Vec<u8> {
    let mut glob = known(pattern);
    if Arn::parse(pattern).is_some_and(|arn| is_wild(&pattern[..pattern.len() - arn.resource.len()])) {
        glob.iter_mut().filter(|byte| **byte == b':').take(5).for_each(|byte| *byte = COLON);
    }
    glob
}

pub fn text_of(glob: &[u8]) -> String {
    let byte_of = |byte: &u8| match *byte {
        STAR | ANY_PART => b'*',
        ONE => b'?',
        COLON => b':',
        other => other,
    };
    String::from_utf8_lossy(&glob.iter().map(byte_of).collect::<Vec<_>>()).into_owned()
}

/// How many of the names that match the pattern match the glob too.
pub fn overlap(pattern: &str, glob: &[u8]) -> Overlap {
    Like::new(&known(pattern)).overlap(glob)
}

/// Whether every name that matches `narrow` surely matches `wide`.
pub fn covers(wide: &str, narrow: &str) -> bool {
    let Some(literal) = wide.find(['*', '?']) else { return wide == narrow };
    let has_its_text = || wide[literal..].split(['*', '?']).all(|run| narrow[literal..].contains(run));
    narrow.starts_with(&wide[..literal])
        && (&wide[literal..] == "*" || has_its_text() && overlap(narrow, &glob_of(wide)) == Overlap::All)
}

/// Drops the patterns that another takes in, and sorts the rest.
pub fn reduce(mut patterns: Vec<String>) -> Vec<String> {
    patterns.sort_unstable();
    patterns.dedup();
    let mut wild: Vec<String> = Vec::new();
    for pattern in patterns.iter().filter(|pattern| is_wild(pattern)) {
        if !wild.iter().any(|kept| covers(kept, pattern)) {
            wild.retain(|kept| !covers(pattern, kept));
            wild.push(pattern.clone());
        }
    }
    patterns.retain(|pattern| wild.contains(pattern) || !wild.iter().any(|kept| covers(kept, pattern)));
    patterns
}

/// `colons` tells whether the wildcard takes in a colon.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Token {
    Character(char),
    One { colons: bool },
    Star { colons: bool },
}

impl Token {
    fn is_star(self) -> bool {
        matches!(self, Self::Star { .. })
    }

    /// What matches one character of both.
    fn with(self, other: Self) -> Option<Self> {
        use Token::{Character, One, Star};
        match (self, other) {
            (Character(one), Character(other)) => (one == other).then_some(self),
            (Character(it), One { colons } | Star { colons }) | (One { colons } | Star { colons }, Character(it)) => {
                (colons || it != ':').then_some(Character(it))
            }
            (One { colons } | Star { colons }, One { colons: too } | Star { colons: too }) => {
                Some(One { colons: colons && too })
            }
        }
    }
}

fn tokens(glob: &[u8]) -> Vec<Token> {
    let head = glob.iter().rposition(|byte| *byte == COLON).unwrap_or(0);
    let (mut tokens, mut at) = (Vec::new(), 0);
    for chunk in glob.utf8_chunks() {
        tokens.extend(chunk.valid().chars().map(Token::Character));
        at += chunk.valid().len();
        for &byte in chunk.invalid() {
            tokens.push(match byte {
                COLON => Token::Character(':'),
                ONE => Token::One { colons: at > head || head == 0 },
                _ => Token::Star { colons: byte != ANY_PART && (at > head || head == 0) },
            });
            at += 1;
        }
    }
    tokens
}

/// Both patterns, walked side by side.
struct Walk<'t> {
    left: &'t [Token],
    right: &'t [Token],
}

type Place = (usize, usize);

impl Walk<'_> {
    /// The places that can come next, each with the token that both have in common on the way.
    fn steps(&self, (left, right): Place) -> [Option<(Option<Token>, Place)>; 2] {
        let (on_left, on_right) = ((left + 1, right), (left, right + 1));
        let both = |one: Token, other, next| Some((Some(one.with(other)?), next));
        match (self.left.get(left).copied(), self.right.get(right).copied()) {
            (Some(Token::Star { colons }), Some(Token::Star { colons: too })) => {
                [on_left, on_right].map(|next| Some((Some(Token::Star { colons: colons && too }), next)))
            }
            (Some(star), other) if star.is_star() => {
                [Some((None, on_left)), other.and_then(|it| both(star, it, on_right))]
            }
            (other, Some(star)) if star.is_star() => {
                [Some((None, on_right)), other.and_then(|it| both(star, it, on_left))]
            }
            (Some(one), Some(other)) => [both(one, other, (left + 1, right + 1)), None],
            _ => [None, None],
        }
    }

    /// The text of each way to the end of both, or `None` if there are too many.
    fn ways(&self, start: String) -> Option<Vec<String>> {
        let end = (self.left.len(), self.right.len());
        let index = |(left, right): Place| left * (end.1 + 1) + right;
        let mut leads_to_end = vec![false; index(end) + 1];
        for place in (0..=end.0).rev().flat_map(|left| (0..=end.1).rev().map(move |right| (left, right))) {
            let goes_on = self.steps(place).into_iter().flatten().any(|(_, next)| leads_to_end[index(next)]);
            leads_to_end[index(place)] = place == end || goes_on;
        }
        let (mut ways, mut waiting) = (Vec::new(), vec![((0, 0), start)]);
        let mut seen = hashbrown::HashSet::new();
        while let Some((place, text)) = waiting.pop() {
            for (token, next) in self.steps(place).into_iter().flatten().filter(|it| leads_to_end[index(it.1)]) {
                let mut longer = text.clone();
                longer.extend(match token {
                    Some(Token::Character(character)) => Some(character),
                    Some(Token::One { .. }) => Some('?'),
                    Some(Token::Star { .. }) if !text.ends_with('*') => Some('*'),
                    _ => None,
                });
                if seen.insert((next, longer.clone())) {
                    waiting.push((next, longer));
                }
            }
            ways.extend((place == end).then_some(text));
            if ways.len() > MOST_WAYS {
                return None;
            }
        }
        Some(ways)
    }
}

/// Patterns that together take in the names that match both. `None` if they would be too many.
pub fn intersect(pattern: &str, glob: &[u8]) -> Option<Vec<String>> {
    match overlap(pattern, glob) {
        Overlap::None => return Some(Vec::new()),
        Overlap::All => return Some(vec![pattern.into()]),
        Overlap::Some => {}
    }
    let (left, right) = (tokens(&glob_of(pattern)), tokens(glob));
    let same = |(one, other): (&Token, &Token)| match one {
        Token::Character(character) if one == other => Some(*character),
        _ => None,
    };
    let start: String = left.iter().zip(&right).map_while(same).collect();
    let shared = start.chars().count();
    let walk = Walk { left: &left[shared..], right: &right[shared..] };
    (walk.left.len() + walk.right.len() <= MOST_TOKENS).then(|| walk.ways(start))?.map(reduce)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every word of up to `longest` letters, as the name of a bucket or an object.
    fn arns(letters: &[&str], longest: usize) -> Vec<String> {
        let mut words = vec![String::new()];
        for _ in 0..longest {
            let longer = words.iter().flat_map(|word| letters.iter().map(move |letter| format!("{letter}{word}")));
            words = longer.chain([String::new()]).collect();
        }
        words.iter().map(|word| format!("arn:aws:s3:::{word}")).collect()
    }

    #[test]
    fn the_pieces_take_in_exactly_what_both_patterns_do() {
        let (names, patterns) = (arns(&["a", "é"], 5), arns(&["a", "é", "*", "?"], 3));
        let matches = |pattern: &str, name: &String| glob::matches(&known(pattern), name.as_bytes());
        for (one, other) in patterns.iter().flat_map(|one| patterns.iter().map(move |other| (one, other))) {
            let pieces = intersect(one, &glob_of(other)).unwrap();
            for name in &names {
                let in_piece = pieces.iter().any(|piece| matches(piece, name));
                assert_eq!(in_piece, matches(one, name) && matches(other, name), "{one} and {other} on {name}");
            }
        }
    }

    #[test]
    fn a_wildcard_stays_within_its_part() {
        let pieces = intersect("arn:aws:sqs:*:*:*", &glob_of("arn:*:sqs:eu-*:111122223333:jobs-*"));
        assert_eq!(pieces.unwrap(), ["arn:aws:sqs:eu-*:111122223333:jobs-*"]);
        assert!(!covers("arn:aws:x:*:b:c*", "arn:aws:x:r:a:b:c"));
    }

    #[test]
    fn patterns_that_meet_in_too_many_ways_are_given_up() {
        let [one, other] = ["*a", "*b"].map(|piece| format!("arn:aws:s3:::{}*", piece.repeat(30)));
        assert_eq!(intersect(&one, &glob_of(&other)), None);
    }
}
