//! Reads `{'name': ['value'], 'none': None}`, as pandas writes a structure into CSV.

use bumpalo::Bump;

pub fn to_json<'a>(mut text: &str, arena: &'a Bump) -> Option<&'a str> {
    const WORDS: [(&str, &str); 4] = [("None", "null"), ("nan", "null"), ("True", "true"), ("False", "false")];
    let mut json = String::with_capacity(text.len());
    while let Some(first) = text.chars().next() {
        text = match WORDS.iter().find_map(|(word, same)| Some((text.strip_prefix(word)?, same))) {
            Some((rest, same)) => {
                json += same;
                rest
            }
            None if matches!(first, '\'' | '"') => string(&text[1..], first, &mut json)?,
            None => {
                json.push(first);
                &text[first.len_utf8()..]
            }
        };
    }
    serde_json::from_str::<serde::de::IgnoredAny>(&json).ok().map(|_| &*arena.alloc_str(&json))
}

/// Reads on from an opening quote, and returns what follows the closing one.
fn string<'t>(text: &'t str, quote: char, json: &mut String) -> Option<&'t str> {
    let mut rest = text.chars();
    json.push('"');
    loop {
        match rest.next()? {
            end if end == quote => break,
            '"' => *json += "\\\"",
            '\\' => match rest.next()? {
                '\'' => json.push('\''),
                'x' => *json += "\\u00",
                other => json.extend(['\\', other]),
            },
            other => json.push(other),
        }
    }
    json.push('"');
    Some(rest.as_str())
}
