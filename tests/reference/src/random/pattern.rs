//! Patterns made from real names, so that they match or nearly match.

use super::Generator;
use super::names::HOME;

/// Literal text, and a variable that may stand for it.
const VARIABLES: [(&str, &str); 13] = [
    ("ann", "${aws:username}"),
    ("ann", "${aws:username, 'ann'}"),
    ("ann", "${aws:PrincipalTag/team}"),
    ("bob", "${AWS:UserName}"),
    ("red", "${aws:PrincipalTag/team}"),
    ("red", "${aws:ResourceTag/team, 'red'}"),
    ("red", "${aws:TagKeys}"),
    ("blue", "${aws:RequestTag/team}"),
    (HOME, "${aws:PrincipalAccount}"),
    (HOME, "${aws:ResourceAccount}"),
    ("*", "${*}"),
    ("?", "${?}"),
    ("$", "${$}"),
];

impl Generator {
    pub(super) fn with_wildcards(&self, text: &str) -> String {
        let mut characters: Vec<char> = text.chars().collect();
        for _ in 0..self.pick(&[1, 1, 1, 2, 3]) {
            let length = characters.len();
            let start = self.between(0, length);
            let (replaced, wildcard) = match self.below(8) {
                0..4 => (start..length, '*'),
                4 => (0..start, '*'),
                5 => (start..length.min(start + 1), '?'),
                _ => (start..self.between(start, length), '*'),
            };
            characters.splice(replaced, [wildcard]);
        }
        characters.into_iter().collect()
    }

    pub(super) fn with_variable(&self, text: &str) -> String {
        let fitting: Vec<_> = VARIABLES.into_iter().filter(|(literal, _)| text.contains(literal)).collect();
        if fitting.is_empty() || self.percent(10) {
            return format!("{text}{}", self.pick(&["${aws:username}", "${aws:SourceIdentity, ''}", "${unclosed"]));
        }
        let (literal, variable) = self.pick(&fitting);
        text.replacen(literal, variable, 1)
    }

    pub(super) fn action_pattern(&self, action: &str) -> String {
        let (service, verb) = action.split_once(':').unwrap_or((action, ""));
        match self.below(20) {
            0..7 => action.to_owned(),
            7 => action.to_uppercase(),
            8 => format!("{}:{verb}", self.with_wildcards(service)),
            9..12 => format!("{service}:*"),
            _ => format!("{service}:{}", self.with_wildcards(verb)),
        }
    }

    pub(super) fn arn_pattern(&self, arn: &str) -> String {
        let mut parts: Vec<String> = arn.splitn(6, ':').map(str::to_owned).collect();
        if parts.len() < 6 {
            return "arn:aws:s3:::*".to_owned();
        }
        for (part, chance) in parts.iter_mut().zip([0, 4, 2, 12, 12, 70]) {
            if self.percent(chance) {
                *part = if self.percent(25) { "*".to_owned() } else { self.with_wildcards(part) };
            }
        }
        match self.below(40) {
            0 => parts[..self.between(3, 5)].join(":"),
            1 => self.pick(&["${aws:SourceArn}", "${aws:SourceArn}/*", "${aws:PrincipalArn}"]).to_owned(),
            2..8 => self.with_variable(&parts.join(":")),
            8..11 => {
                let (from, rest) = (self.between(2, 4), parts[5].trim_start_matches("log-group:"));
                format!("{}:*:{rest}", parts[..from].join(":"))
            }
            _ => parts.join(":"),
        }
    }

    /// A pattern that matches no request but shares a prefix with real names, to fill long lists and indexes.
    pub(super) fn decoy(&self, name: &str) -> String {
        let tail = name.rfind([':', '}']).map_or(0, |last| last + 1);
        let cut = name.floor_char_boundary(self.between(tail, name.len()));
        let (before, after) = self.pick(&[("", ""), ("", "*"), ("*", ""), ("*", "*"), ("?", "*z")]);
        format!("{}{before}q{}{after}", &name[..cut], self.below(1000))
    }
}
