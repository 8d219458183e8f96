//! ARN patterns that can match a real ARN only if a `*` runs past a colon, such as `arn:aws:lambda:*:function:prod-*`.

use std::sync::LazyLock;

use hashbrown::HashMap;
use iamtable_engine::catalogue::data_lines;
use iamtable_engine::tables::glob::{self, ONE, STAR, VARIABLE};

use super::text::{self, Syntax};

/// The most colons in the sixth part of a service's ARNs, and how that part begins for each type of resource.
type Types = (usize, Vec<&'static [u8]>);

/// By service, for those that put a colon after a resource's type.
static TYPES: LazyLock<HashMap<&[u8], Types>> = LazyLock::new(|| {
    let read = |line: &'static str| {
        let mut words = line.split(' ');
        Some((words.next()?.as_bytes(), (words.next()?.parse().ok()?, words.map(str::as_bytes).collect())))
    };
    data_lines(include_str!("../../data/resource-types.txt")).filter_map(read).collect()
});

/// Whether some part cannot be what an ARN has in its place, and a star before it could push it to a later place.
pub fn needs_crossing(value: &str, has_variables: bool) -> bool {
    let mut pattern = Vec::with_capacity(value.len());
    let syntax = Syntax { wildcards: true, variables: has_variables };
    let has_early_star = has_variables && value.contains("${") || value.split(':').take(5).any(|it| it.contains('*'));
    if !has_early_star || text::parse(value, syntax, &mut pattern).is_err() || pattern.first() == Some(&VARIABLE) {
        return false;
    }
    let parts: Vec<_> = pattern.splitn(6, |byte| *byte == b':').collect();
    let is_misplaced = |(place, part): (usize, &&[u8])| {
        let fits = || match place {
            1 => can_be_partition(part),
            2 => is_made_of(part, |byte| byte.is_ascii_alphanumeric() || b"-.".contains(&byte)),
            3 => can_be_region(part),
            4 => can_be_account(part),
            _ => can_be_resource(parts[2], part),
        };
        (parts[..place].iter().any(|earlier| earlier.contains(&STAR)) || part.first() == Some(&STAR)) && !fits()
    };
    parts.iter().enumerate().skip(1).any(is_misplaced)
}

fn is_made_of(part: &[u8], fits: impl Fn(u8) -> bool) -> bool {
    part.iter().all(|byte| glob::is_special(*byte) || fits(*byte))
}

/// Whether the part's literal start leaves room for a text that begins with `start`.
fn can_begin_with(part: &[u8], start: &[u8]) -> bool {
    let literal = &part[..glob::literal_length(part)];
    literal.starts_with(start) || literal.len() < part.len() && start.starts_with(literal)
}

fn can_be_partition(part: &[u8]) -> bool {
    can_begin_with(part, b"aws") && is_made_of(part, |byte| byte.is_ascii_lowercase() || byte == b'-')
}

/// A region is like `us-east-1` or `eusc-de-east-1`.
fn can_be_region(part: &[u8]) -> bool {
    let Some(&last) = part.last() else { return true };
    let letters = part.iter().take_while(|byte| byte.is_ascii_lowercase()).count();
    let has_country = match part.get(letters) {
        Some(b'-') => letters == 2,
        next => letters <= 2 && next.is_some_and(|next| glob::is_special(*next)),
    };
    (has_country || can_begin_with(part, b"eusc-"))
        && (last.is_ascii_digit() || glob::is_special(last))
        && is_made_of(part, |byte| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'-')
}

fn can_be_account(part: &[u8]) -> bool {
    let length = part.iter().filter(|byte| **byte == ONE || byte.is_ascii_digit()).count();
    let is_open = part.contains(&STAR) || part.contains(&VARIABLE);
    let is_id = is_made_of(part, |byte| byte.is_ascii_digit()) && (length == 12 || length < 12 && is_open);
    is_id || part.is_empty() || glob::matches(part, b"aws")
}

/// False for `prod-*` in Lambda, which leaves out `function:`. A type that is newer than the list has its colons.
fn can_be_resource(service: &[u8], part: &[u8]) -> bool {
    TYPES.get(service).is_none_or(|(most_colons, starts)| {
        part.iter().filter(|byte| **byte == b':').count() >= *most_colons
            || starts.iter().any(|start| can_begin_with(part, start))
    })
}
