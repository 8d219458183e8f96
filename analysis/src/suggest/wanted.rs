//! The pattern under which a resource that was used is granted.
//!
//! A folder or a key in no folder looks generated if it has `=`, only digits, four digits in a row, or eight
//! hexadecimal characters that include a digit. A key in no folder that does not is kept as it is.

use std::collections::{BTreeMap, BTreeSet};

use iamtable_compiler::{Compiler, PolicyKind};
use iamtable_engine::arn::Arn;
use serde_json::json;

use super::calls::Resource;

/// A folder with more entries than this is granted whole.
const MOST_ENTRIES: usize = 10;

/// Whether AWS takes a statement with these.
pub fn is_accepted(action: &str, resource: &str) -> bool {
    let policy =
        json!({ "Version": "2012-10-17", "Statement": { "Effect": "Allow", "Action": action, "Resource": resource } });
    !Compiler::new().validate(PolicyKind::Identity, &policy.to_string()).iter().any(|finding| finding.is_error())
}

/// With a `?` for each character that a policy cannot hold, or that may be read as a wildcard, a variable or a placeholder.
fn escaped(text: &str, is_pattern: bool) -> String {
    let is_unfit = |it: char| it > '\u{ff}' || it.is_control() || "<>[]{}".contains(it) || it == '*' && !is_pattern;
    text.replace(is_unfit, "?")
}

/// Whether a folder's or a file's name looks like a date, a number, an id or a partition, and so will differ next time.
fn looks_generated(name: &str) -> bool {
    let is_id = |run: &str| run.len() >= 8 && run.bytes().any(|byte| byte.is_ascii_digit());
    name.contains('=')
        || !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit())
        || name.split(|it: char| !it.is_ascii_digit()).any(|run| run.len() >= 4)
        || name.split(|it: char| !it.is_ascii_hexdigit()).any(is_id)
}

/// For an object, where its key begins.
fn key_start(name: &str) -> Option<usize> {
    let arn = Arn::parse(name).filter(|arn| arn.service == "s3" && arn.child_length() > 0)?;
    let start = name.len() - arn.child_length();
    let between = if arn.is_in_bucket() { "/" } else { "/object/" };
    name[start..].starts_with(between).then_some(start + between.len())
}

/// The object's folder as far as it looks chosen, with a final slash, or else the name of an object that is in none.
fn stable_part(name: &str, start: usize) -> &str {
    let key = &name[start..];
    if !key.contains('/') && !looks_generated(key) {
        return name;
    }
    let folders = key.split_inclusive('/').map_while(|part| part.strip_suffix('/').filter(|it| !looks_generated(it)));
    &name[..start + folders.map(|folder| folder.len() + 1).sum::<usize>()]
}

/// Each folder above a name, outermost first, with the entry of it that the name is in.
fn ancestors(name: &str, start: usize) -> impl Iterator<Item = (&str, &str)> {
    name[start..].split_inclusive('/').scan(start, move |end, entry| {
        let folder = &name[..*end];
        *end += entry.len();
        Some((folder, entry))
    })
}

/// The patterns for the resources of one action.
#[derive(Default)]
pub struct Wanted<'a> {
    entries: BTreeMap<&'a str, BTreeSet<&'a str>>,
}

impl<'a> Wanted<'a> {
    pub fn add(&mut self, resource: &'a Resource) {
        let Resource::Literal(name) = resource else { return };
        let Some(start) = key_start(name) else { return };
        for (folder, entry) in ancestors(stable_part(name, start), start) {
            self.entries.entry(folder).or_default().insert(entry);
        }
    }

    pub fn pattern(&self, resource: &Resource) -> String {
        let (name, start) = match resource {
            Resource::Unknown => return "*".into(),
            Resource::Like(pattern) => return escaped(pattern, true),
            Resource::Literal(name) => match key_start(name) {
                Some(start) => (stable_part(name, start), start),
                None => return escaped(name, &**name == "*"),
            },
        };
        let is_crowded = |folder: &&str| self.entries.get(folder).is_some_and(|entries| entries.len() > MOST_ENTRIES);
        let kept = ancestors(name, start).map(|(folder, _)| folder).find(is_crowded).unwrap_or(name);
        escaped(kept, false) + if kept.ends_with('/') { "*" } else { "" }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn patterns(keys: &[String]) -> Vec<String> {
        let resources: Vec<_> =
            keys.iter().map(|key| Resource::Literal(format!("arn:aws:s3:::b/{key}").into())).collect();
        let mut wanted = Wanted::default();
        resources.iter().for_each(|resource| wanted.add(resource));
        resources.iter().map(|resource| wanted.pattern(resource).replace("arn:aws:s3:::b/", "")).collect()
    }

    #[test]
    fn a_key_becomes_its_folder_as_far_as_that_looks_chosen() {
        for (key, expected) in [
            ("orders/v1/a.csv", "orders/v1/*"),
            ("orders/2026/03/a.csv", "orders/*"),
            ("lake/dt=x/part/a", "lake/*"),
            ("runs/3f2a9c1e-77/out/a", "runs/*"),
            ("7/a", "*"),
            ("settings.json", "settings.json"),
            ("dump-20260301.sql", "*"),
            ("a*b/${x}/日/c", "a?b/$?x?/?/*"),
            ("folder/", "folder/*"),
        ] {
            assert_eq!(patterns(&[key.into()]), [expected]);
        }
    }

    #[test]
    fn a_crowded_folder_is_granted_whole() {
        let keys =
            |count| (0..count).map(|number| format!("home/user{number}/a")).chain(["etc/a".into()]).collect::<Vec<_>>();
        assert_eq!(patterns(&keys(10))[9..], ["home/user9/*", "etc/*"]);
        assert_eq!(patterns(&keys(11))[10..], ["home/*", "etc/*"]);
    }
}
