//! The catalogue's actions: those that a pattern names, and the access level of each.

use std::sync::{Arc, LazyLock};

use iamtable_compiler::unknown_name;
use iamtable_engine::action::Action;
use iamtable_engine::catalogue::{Catalogue, Entry, data_lines};
use iamtable_engine::named;
use iamtable_engine::tables::glob;

use super::error::AccessError;

named! {
    /// AWS's access levels.
    Level {
        List = "List",
        Read = "Read",
        Write = "Write",
        Tagging = "Tagging",
        Permissions = "Permissions management",
        Unknown = "Unknown",
    }
}

/// A letter for each of the catalogue's ids.
static LETTERS: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let lines = data_lines(include_str!("../../data/access-levels.txt"));
    lines.filter_map(|line| line.split_once(' ')).flat_map(|(_, letters)| letters.bytes()).collect()
});

pub fn level(action: &str) -> Level {
    match Catalogue::get().find(action).and_then(|entry| LETTERS.get(usize::from(entry.id))) {
        Some(b'L') => Level::List,
        Some(b'R') => Level::Read,
        Some(b'W') => Level::Write,
        Some(b'T') => Level::Tagging,
        Some(b'P') => Level::Permissions,
        _ => Level::Unknown,
    }
}

pub fn service(action: &str) -> &str {
    action.split(':').next().unwrap_or_default()
}

pub fn of_service(service: &str) -> &'static [Entry] {
    let catalogue = Catalogue::get();
    &catalogue.entries()[catalogue.with_prefix(format!("{}:", service.to_ascii_lowercase()).as_bytes())]
}

/// An action that a question is about.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Asked {
    pub name: Arc<str>,
    /// The question has it in full, and not only by a wildcard.
    pub is_named: bool,
}

/// The actions in name order, and a remark on each that the catalogue lacks.
pub fn expand(patterns: &[String]) -> Result<(Vec<Asked>, Vec<String>), AccessError> {
    let (catalogue, mut asked, mut remarks) = (Catalogue::get(), Vec::new(), Vec::new());
    for pattern in patterns {
        if !pattern.contains(['*', '?']) {
            asked.push(Asked { name: spelt_as_listed(pattern, &mut remarks)?.into(), is_named: true });
            continue;
        }
        let wanted: Vec<_> = pattern.bytes().map(|byte| glob::wildcard(byte.to_ascii_lowercase())).collect();
        let near = &catalogue.entries()[catalogue.with_prefix(&wanted[..glob::literal_length(&wanted)])];
        let matching = near.iter().filter(|entry| glob::matches(&wanted, entry.name.to_ascii_lowercase().as_bytes()));
        let before = asked.len();
        asked.extend(matching.map(|entry| Asked { name: entry.name.into(), is_named: false }));
        if asked.len() == before {
            return Err(AccessError(format!("action {pattern:?} matches no known action, as \"s3:Get*\" would")));
        }
    }
    asked.sort_by(|left, right| left.name.cmp(&right.name).then(right.is_named.cmp(&left.is_named)));
    asked.dedup_by(|later, earlier| later.name == earlier.name);
    Ok((asked, remarks))
}

fn spelt_as_listed<'a>(action: &'a str, remarks: &mut Vec<String>) -> Result<&'a str, AccessError> {
    if let Some(entry) = Catalogue::get().find(action) {
        return Ok(entry.name);
    }
    if Action::resolve(Catalogue::get(), action).is_none() {
        return Err(AccessError(format!("action {action:?} must have the form service:Verb, as in s3:GetObject")));
    }
    let known: Vec<_> = of_service(service(action)).iter().map(|entry| entry.name).collect();
    let cause =
        if known.is_empty() { format!("unknown action {action:?}") } else { unknown_name("action", action, &known) };
    remarks.push(format!("The question has an {cause}{}", if cause.ends_with('?') { "" } else { "." }));
    Ok(action)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_service_has_a_level_for_each_of_its_actions() {
        let lines = data_lines(include_str!("../../data/access-levels.txt")).filter_map(|line| line.split_once(' '));
        lines.for_each(|(service, letters)| assert_eq!(of_service(service).len(), letters.len(), "{service}"));
        assert_eq!(LETTERS.len(), Catalogue::get().entries().len());
        let levels = ["s3:ListBucket", "S3:getobject", "s3:PutObject", "s3:PutBucketPolicy", "s3:Fly"].map(level);
        assert_eq!(levels, [Level::List, Level::Read, Level::Write, Level::Permissions, Level::Unknown]);
    }
}
