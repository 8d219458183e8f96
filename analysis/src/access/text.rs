//! The wording that the reports of `who-can` and `what-can` share.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Write};
use std::sync::Arc;

use hashbrown::HashMap;
use iamtable_audit::internal::{Escaped, some_of};
use iamtable_engine::Outcome;

use super::area::{Answer, Area};
use super::caller::STRANGER;
use super::entry::Access;

/// How many entries of a list are shown.
pub const SHOWN: usize = 6;
pub const INDENT: &str = "      ";

/// Some actions that get one answer on some resources.
pub struct Block<'a> {
    pub actions: Vec<&'a str>,
    areas: Vec<&'a Area>,
    via: &'a [Arc<str>],
}

/// For the entries of one principal. Direct access comes first, and then what is sure.
pub fn blocks<'a>(entries: impl IntoIterator<Item = &'a Access>) -> Vec<Block<'a>> {
    let mut actions: BTreeMap<(&Area, &[Arc<str>]), Vec<&str>> = BTreeMap::new();
    entries.into_iter().for_each(|entry| actions.entry((&entry.area, &entry.via)).or_default().push(&entry.action));
    let mut areas: BTreeMap<(_, &Answer, _), Vec<&Area>> = BTreeMap::new();
    for ((area, via), actions) in actions {
        areas.entry((via, &area.answer, actions)).or_default().push(area);
    }
    areas.into_iter().map(|((via, _, actions), areas)| Block { actions, areas, via }).collect()
}

impl Block<'_> {
    /// The lines that follow its actions. The first has `start` in place of the indent.
    pub fn write_details(&self, out: &mut impl Write, start: &str) -> fmt::Result {
        let mut indent = start;
        let mut line = |label: &str, text: &str| {
            writeln!(out, "{}{label} {}", std::mem::replace(&mut indent, INDENT), Escaped(text))
        };
        for area in self.areas.iter().take(SHOWN) {
            match area.unlisted_in.as_deref() {
                Some(STRANGER) => line("on", &format!("{} (unlisted, in another account)", area.resource)),
                Some(account) => line("on", &format!("{} (unlisted, in {account})", area.resource)),
                None => line("on", &area.resource),
            }?;
            area.except.iter().try_for_each(|exception| line("  except", exception))?;
        }
        if let Some(hidden) = self.areas.len().checked_sub(SHOWN).filter(|hidden| *hidden > 0) {
            line("and", &format!("{hidden} more"))?;
        }
        if !self.via.is_empty() {
            line("through", &self.via.join(" then "))?;
        }
        let Some(Area { answer, .. }) = self.areas.first() else { return Ok(()) };
        if answer.outcome.is_denied() {
            return line("denied:", &answer.reason());
        }
        answer.grants.iter().take(SHOWN).try_for_each(|grant| line("by", &grant.describe()))?;
        match answer.outcome {
            Outcome::Allowed if answer.deciding.is_none() => line("as", &answer.reason()),
            Outcome::Allowed => Ok(()),
            _ => line("depending on", &some_of(answer.depends_on.iter(), usize::MAX)),
        }
    }
}

/// What to do about the entries that are open, if a context key is among the causes.
pub fn write_next(out: &mut impl Write, indent: &str, access: &[Access]) -> fmt::Result {
    let mut counts: HashMap<&str, usize> = HashMap::new();
    let keys = access.iter().flat_map(Access::depends_on).filter(|it| it.contains(':') && !it.starts_with("iamtable:"));
    keys.for_each(|key| *counts.entry(key).or_default() += 1);
    let Some((key, _)) = counts.into_iter().max_by_key(|&(key, count)| (count, key)) else {
        return match access.iter().flat_map(Access::depends_on).any(|input| input == "resourcePolicy") {
            true => writeln!(out, "{indent}Next:  Add an --estate that has the resource, or check its name."),
            false => Ok(()),
        };
    };
    let flag = match &*key.to_ascii_lowercase() {
        "aws:securetransport" => format!("--context {key}=true"),
        "aws:sourcevpce" => format!("--absent {key}"),
        _ => format!("--context {key}=VALUE"),
    };
    writeln!(out, "{indent}Next:  Settle the keys with --context or --absent, as in {}.", Escaped(&flag))
}

pub fn write_list(
    out: &mut impl Write,
    heading: &str,
    items: impl IntoIterator<Item = impl AsRef<str>>,
) -> fmt::Result {
    for (position, item) in items.into_iter().enumerate() {
        if position == 0 {
            writeln!(out, "\n{heading}")?;
        }
        writeln!(out, "  {}", Escaped(item.as_ref()))?;
    }
    Ok(())
}

pub fn write_assumptions(out: &mut impl Write, access: &[Access]) -> fmt::Result {
    let made: BTreeSet<_> = access.iter().flat_map(|entry| &entry.area.answer.assumptions).collect();
    let unlisted = "an unlisted resource, which the estate lacks, has no policy in the caller's own account";
    let unlisted = access.iter().any(|entry| entry.area.unlisted_in.is_some()).then_some(unlisted);
    write_list(out, "Taken for granted", made.into_iter().map(|it| it.description()).chain(unlisted))
}
