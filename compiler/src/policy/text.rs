//! Wildcards and policy variables in the text of a resource or a condition's value.

use iamtable_engine::tables::{Variable, glob};

use super::keys;

#[derive(Clone, Copy)]
pub struct Syntax {
    pub wildcards: bool,
    pub variables: bool,
}

/// Appends `text` to `out` in the form of [`glob`], and gives its variables in order.
pub fn parse(mut text: &str, syntax: Syntax, out: &mut Vec<u8>) -> Result<Vec<Variable>, &'static str> {
    let mut variables = Vec::new();
    loop {
        let variable = if syntax.variables { split_at_variable(text) } else { None };
        let plain = variable.map_or(text, |(before, ..)| before).bytes();
        match syntax.wildcards {
            true => out.extend(plain.map(glob::wildcard)),
            false => out.extend(plain),
        }
        let Some((_, inside, after)) = variable else { return Ok(variables) };
        match inside.trim() {
            escaped @ ("*" | "?" | "$") => out.extend(escaped.bytes()),
            inside => {
                variables.push(read_variable(inside)?);
                out.push(glob::VARIABLE);
            }
        }
        text = after;
    }
}

/// The text before, inside and after the first `${…}`. A default in quotes may hold a brace.
fn split_at_variable(text: &str) -> Option<(&str, &str, &str)> {
    let start = memchr::memchr_iter(b'$', text.as_bytes()).find(|at| text[at + 1..].starts_with('{'))?;
    let rest = &text[start + 2..];
    let brace = rest.find('}')?;
    let after_default = || {
        let opening = rest[..brace].find('\'')? + 1;
        let closing = opening + rest[opening..].find('\'')? + 1;
        Some(closing + rest[closing..].find('}')?)
    };
    let end = after_default().unwrap_or(brace);
    Some((&text[..start], &rest[..end], &rest[end + 1..]))
}

fn read_variable(inside: &str) -> Result<Variable, &'static str> {
    let (key, default) = match inside.split_once(',') {
        None => (inside, None),
        Some((key, default)) => {
            let default = default.trim().strip_prefix('\'').and_then(|default| default.strip_suffix('\''));
            (
                key.trim(),
                Some(default.ok_or("a variable's default goes in single quotes, as in ${aws:username, 'none'}")?),
            )
        }
    };
    if key.is_empty() {
        return Err("a variable needs the name of a context key");
    }
    Ok(Variable { key: keys::key(key), default: default.map(Into::into) })
}
