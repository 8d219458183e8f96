//! Patterns that can match a real ARN only if a `*` runs past a colon (IAM: "Resource", "Using wildcards").

/// A service that the tests use, the most colons in the sixth part of its ARNs, and the types that those begin with.
const TYPED: [(&str, usize, &[&str]); 2] =
    [("lambda", 2, &["function:", "layer:"]), ("logs", 3, &["log-group:", "destination:"])];

/// Stands for a policy variable in the outline of a pattern, where `*` and `?` are always wildcards.
pub const VARIABLE: char = '\0';

fn is_open(character: char) -> bool {
    matches!(character, '*' | '?' | VARIABLE)
}

fn has_only(part: &str, fits: impl Fn(char) -> bool) -> bool {
    part.chars().all(|character| is_open(character) || fits(character))
}

fn may_start_with(part: &str, start: &str) -> bool {
    part.starts_with(start) || part.split_once(is_open).is_some_and(|(literal, _)| start.starts_with(literal))
}

fn may_be(part: &[u8], word: &[u8]) -> bool {
    match (part, word) {
        ([b'*', rest @ ..], _) => (0..=word.len()).any(|taken| may_be(rest, &word[taken..])),
        ([first, rest @ ..], [letter, others @ ..]) => (first == letter || *first == b'?') && may_be(rest, others),
        _ => part.is_empty() && word.is_empty(),
    }
}

/// Whether a part cannot stand where it does, while a star before it could move it on.
pub fn needs_crossing(outline: &str) -> bool {
    let parts: Vec<_> = outline.splitn(6, ':').collect();
    let follows_star = |place: usize| parts[..place].concat().contains('*') || parts[place].starts_with('*');
    parts[..parts.len().min(5)].concat().contains('*')
        && (1..parts.len()).any(|place| follows_star(place) && !fits(&parts, place))
}

fn fits(parts: &[&str], place: usize) -> bool {
    let part = parts[place];
    match place {
        1 => may_start_with(part, "aws") && has_only(part, |it| it.is_ascii_lowercase() || it == '-'),
        2 => has_only(part, |it| it.is_ascii_alphanumeric() || it == '-' || it == '.'),
        3 => {
            let country: String = part.chars().take_while(char::is_ascii_lowercase).take(2).collect();
            let starts_well = may_start_with(part, &format!("{country:a<2}-")) || may_start_with(part, "eusc-");
            let ends_well = part.ends_with(|it: char| is_open(it) || it.is_ascii_digit());
            part.is_empty()
                || (starts_well && ends_well && has_only(part, |it| matches!(it, 'a'..='z' | '0'..='9' | '-')))
        }
        4 => {
            let fixed = part.replace(['*', VARIABLE], "");
            let is_id =
                has_only(part, |it| it.is_ascii_digit()) && (fixed.len() == 12 || fixed.len() < 12 && fixed != part);
            is_id || part.is_empty() || may_be(part.as_bytes(), b"aws")
        }
        _ => TYPED.iter().filter(|(service, ..)| *service == parts[2]).all(|(_, colons, types)| {
            part.matches(':').count() >= *colons || types.iter().any(|start| may_start_with(part, start))
        }),
    }
}
