//! Wildcards and policy variables (IAM: "Variables and tags", "Resource").

use std::borrow::Cow;

use crate::arn::Arn;
use crate::context::Context;
use crate::crossing;

/// What has a special meaning in a piece of policy text.
#[derive(Clone, Copy)]
pub struct Syntax {
    pub wildcards: bool,
    pub variables: bool,
}

#[derive(Clone, PartialEq)]
enum Token {
    Literal(char),
    AnyOne,
    AnyRun,
    Variable(Box<Variable>),
}

#[derive(Clone, PartialEq)]
struct Variable {
    key: String,
    default: Option<String>,
}

const COLON: Token = Token::Literal(':');

pub struct Pattern(Vec<Token>);

impl Pattern {
    pub fn parse(mut text: &str, syntax: Syntax) -> Self {
        let mut tokens = Vec::new();
        while let Some(character) = text.chars().next() {
            if syntax.variables
                && let Some((inside, rest)) = text.strip_prefix("${").and_then(|open| open.split_once('}'))
            {
                tokens.push(variable(inside));
                text = rest;
                continue;
            }
            tokens.push(match character {
                '*' if syntax.wildcards => Token::AnyRun,
                '?' if syntax.wildcards => Token::AnyOne,
                _ => Token::Literal(character),
            });
            text = &text[character.len_utf8()..];
        }
        Self(tokens)
    }

    pub fn matches(&self, text: &str, context: &Context) -> bool {
        self.substitute(context).is_some_and(|tokens| glob(&tokens, text))
    }

    /// The text that a pattern without wildcards stands for.
    pub fn text(&self, context: &Context) -> Option<String> {
        let character = |token: &Token| if let Token::Literal(character) = token { Some(*character) } else { None };
        self.substitute(context)?.iter().map(character).collect()
    }

    pub fn is_fixed(&self) -> bool {
        // An unclosed `${` is text, as is a `*` under `StringEquals`, but S3 may not see them so.
        let opens_variable = self.0.windows(2).any(|pair| pair == [Token::Literal('$'), Token::Literal('{')]);
        !opens_variable && self.0.iter().all(|token| matches!(token, Token::Literal(it) if !"*?".contains(*it)))
    }

    /// Whether it is an ARN with no variable, and no wildcard before its sixth part.
    pub fn fixes_account(&self) -> bool {
        let literal_prefix = self.0.iter().take_while(|token| matches!(token, Token::Literal(_)));
        !self.has_variable() && literal_prefix.filter(|token| **token == COLON).count() >= 5
    }

    fn has_variable(&self) -> bool {
        self.0.iter().any(|token| matches!(token, Token::Variable(_)))
    }

    /// Replaces each variable by literal text. `None` if one has no value, or several.
    fn substitute(&self, context: &Context) -> Option<Cow<'_, [Token]>> {
        if !self.has_variable() {
            return Some(Cow::Borrowed(&self.0));
        }
        let mut tokens = Vec::new();
        for token in &self.0 {
            let Token::Variable(variable) = token else {
                tokens.push(token.clone());
                continue;
            };
            let value = match context.values(&variable.key)[..] {
                [] => variable.default.as_deref()?,
                [value] => value,
                _ => return None,
            };
            tokens.extend(value.chars().map(Token::Literal));
        }
        Some(Cow::Owned(tokens))
    }
}

/// The inside of `${key}`, `${key, 'default'}`, `${*}`, `${?}` or `${$}`.
fn variable(inside: &str) -> Token {
    let (key, default) = match inside {
        "*" => return Token::Literal('*'),
        "?" => return Token::Literal('?'),
        "$" => return Token::Literal('$'),
        _ => inside.split_once(',').map_or((inside, None), |(key, default)| (key, Some(default))),
    };
    let default = default.and_then(|quoted| quoted.trim().strip_prefix('\'')?.strip_suffix('\''));
    Token::Variable(Box::new(Variable { key: key.trim().to_ascii_lowercase(), default: default.map(str::to_owned) }))
}

/// Whether a text matches a pattern that has only wildcards.
pub fn is_like(pattern: &str, text: &str) -> bool {
    glob(&Pattern::parse(pattern, Syntax { wildcards: true, variables: false }).0, text)
}

/// On a mismatch the latest `*` takes one more character. Earlier ones never need to, so the time is quadratic at worst.
fn glob(mut tokens: &[Token], text: &str) -> bool {
    let mut text = text.chars();
    let mut latest_star = None;
    loop {
        if let [Token::AnyRun, rest @ ..] = tokens {
            tokens = rest;
            latest_star = Some((rest, text.clone()));
            continue;
        }
        match (tokens, text.next()) {
            ([], None) => return true,
            ([Token::AnyOne, rest @ ..], Some(_)) => tokens = rest,
            ([Token::Literal(wanted), rest @ ..], Some(found)) if *wanted == found => tokens = rest,
            _ => {
                let Some((after_star, untaken)) = &mut latest_star else { return false };
                if untaken.next().is_none() {
                    return false;
                }
                (tokens, text) = (after_star, untaken.clone());
            }
        }
    }
}

/// An entry of `Resource`, or a value under an ARN operator.
pub struct ArnPattern {
    pub whole: Pattern,
    /// Six parts. `None` if the pattern begins with a variable, which may hold colons of its own.
    parts: Option<Vec<Pattern>>,
    /// If it can match only with a `*` that runs past a colon, its padded form as one piece of text.
    crossing: Option<Pattern>,
}

impl ArnPattern {
    pub fn parse(text: &str, variables: bool) -> Self {
        let whole = Pattern::parse(text, Syntax { wildcards: true, variables });
        if let [Token::Variable(_), ..] = whole.0[..] {
            return Self { whole, parts: None, crossing: None };
        }
        let mut parts: Vec<_> = whole.0.splitn(6, |token| *token == COLON).map(|part| Pattern(part.to_vec())).collect();
        parts.resize_with(6, || Pattern(vec![Token::AnyRun]));
        let outline = whole.0.iter().map(|token| match token {
            Token::Literal('*' | '?') => '#',
            Token::Literal(character) => *character,
            Token::AnyOne => '?',
            Token::AnyRun => '*',
            Token::Variable(_) => crossing::VARIABLE,
        });
        let padded = || Pattern(parts.iter().map(|part| &part.0[..]).collect::<Vec<_>>().join(&COLON));
        let crossing = crossing::needs_crossing(&outline.collect::<String>()).then(padded);
        Self { whole, parts: Some(parts), crossing }
    }

    /// Whether it matches under the reading in which a `*` runs past colons, if it needs that reading.
    pub fn matches_across_colons(&self, text: &str, context: &Context) -> bool {
        let matches = |padded: &Pattern| padded.matches(text, context) || self.whole.matches(text, context);
        text != "*" && self.crossing.as_ref().is_some_and(matches)
    }

    pub fn matches(&self, text: &str, context: &Context) -> bool {
        if self.whole.0 == [Token::AnyRun] {
            return true;
        }
        match (&self.parts, Arn::parse(text)) {
            (None, _) => text != "*" && self.whole.matches(text, context),
            (Some(parts), Some(arn)) => parts.iter().zip(arn.parts()).all(|(part, text)| part.matches(text, context)),
            (Some(_), None) => false,
        }
    }

    pub fn is_fixed(&self) -> bool {
        self.parts.as_ref().is_some_and(|parts| parts.iter().all(Pattern::is_fixed))
    }
}
