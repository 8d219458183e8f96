//! The report for a terminal: the answer, then the largest groups behind it.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use super::advice::{describe_assumption, how_to_supply};
use super::words::{Escaped, Heading, Number, Period, Plural, UNUSED_CAVEAT};
use crate::findings::{Detail, Group, Report, Tally, Unused, UnusedHolder};

const CAUSES_SHOWN: usize = 5;
const GROUPS_SHOWN: usize = 3;
const PROPOSED_GROUPS_SHOWN: usize = 10;
const HOLDERS_SHOWN: usize = 10;
const LINES_SHOWN: usize = 5;

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write_answer(f)?;
        self.headings().iter().try_for_each(|heading| write_section(f, heading))?;
        let inputs = self.missing_inputs.ranked();
        write_list(f, "Indeterminate, by missing input", &inputs, inputs.len() as u64, |f, input| {
            writeln!(f, "{:>9}  {}: {}", Number(input.count), Escaped(&input.name), how_to_supply(&input.name))
        })?;
        self.findings.unused.iter().try_for_each(|unused| write_unused(f, unused))?;
        for (position, assumed) in self.assumptions.ranked().iter().enumerate() {
            let title = if position == 0 { "\nAssumed\n" } else { "" };
            writeln!(f, "{title}{:>9}  {}", Number(assumed.count), Escaped(describe_assumption(&assumed.name)))?;
        }
        write_list(f, "Not read", &self.problems.0, self.unreadable + self.unreadable_files, |f, problem| {
            let (file, cause) = (Escaped(&problem.file), Escaped(&problem.cause));
            writeln!(f, "  {file}, line {}, byte {}: {cause}", problem.line, problem.byte)
        })
    }
}

fn write_list<T>(
    f: &mut Formatter<'_>,
    title: &str,
    items: &[T],
    total: u64,
    write_item: impl Fn(&mut Formatter<'_>, &T) -> fmt::Result,
) -> fmt::Result {
    if !items.is_empty() {
        writeln!(f, "\n{title}")?;
    }
    items.iter().take(LINES_SHOWN).try_for_each(|item| write_item(f, item))?;
    match total.saturating_sub(LINES_SHOWN as u64) {
        0 => Ok(()),
        more => writeln!(f, "  and {} more (see --format json)", Number(more)),
    }
}

fn calls(groups: &[Group<&str, &Tally>]) -> u64 {
    groups.iter().map(|group| group.tally.count).sum()
}

fn write_section(f: &mut Formatter<'_>, heading: &Heading<'_>) -> fmt::Result {
    let Heading { title, section, describe, is_answer } = *heading;
    let groups_shown = if is_answer { PROPOSED_GROUPS_SHOWN } else { GROUPS_SHOWN };
    // One line for each resource would hide the other principals.
    let mut section = section.clone();
    section.reduce_to(Detail::Action);
    let mut by_cause = BTreeMap::<_, Vec<_>>::new();
    section.groups().into_iter().for_each(|group| by_cause.entry(describe(&group.cause)).or_default().push(group));
    let mut by_cause: Vec<_> = by_cause.into_iter().collect();
    by_cause.sort_by_key(|(_, groups)| Reverse(calls(groups)));
    let total = |causes: &[(_, Vec<_>)]| causes.iter().map(|(_, groups)| calls(groups)).sum();
    if by_cause.is_empty() {
        return Ok(());
    }

    let hint = if section.detail == Detail::Cause { " (to see by whom, use --principal or --max-groups)" } else { "" };
    writeln!(f, "\n{title}: {}{hint}", Plural(total(&by_cause), "call"))?;
    let (shown, other_causes) = by_cause.split_at(by_cause.len().min(CAUSES_SHOWN));
    for (cause, groups) in shown {
        writeln!(f, "  {}", Escaped(cause))?;
        let (shown, others) = groups.split_at(groups.len().min(groups_shown));
        shown.iter().try_for_each(|group| write_group(f, group))?;
        if !others.is_empty() {
            writeln!(f, "{:>9}  in {}", Number(calls(others)), Plural(others.len() as u64, "more group"))?;
        }
    }
    if !other_causes.is_empty() {
        let (calls, causes) = (Plural(total(other_causes), "call"), Plural(other_causes.len() as u64, "other cause"));
        writeln!(f, "  and {calls} with {causes} (see --format json)")?;
    }
    Ok(())
}

fn write_group(f: &mut Formatter<'_>, group: &Group<&str, &Tally>) -> fmt::Result {
    let (subject, tally) = (group.subject, group.tally);
    let actions = subject.action.map_or_else(|| first_of(tally.sample_actions.iter()), |action| Some(action.into()));
    let principal = Escaped(subject.principal.unwrap_or("(no one principal)"));
    writeln!(f, "{:>9}  {principal}  {}", Number(tally.count), Escaped(&actions.unwrap_or_default()))?;
    if let Some(resources) = first_of(tally.sample_resources.iter().filter(|resource| *resource != "*")) {
        writeln!(f, "{:11}on {}", "", Escaped(&resources))?;
    }
    writeln!(f, "{:11}{}, event {}", "", Period(tally.first, tally.last), Escaped(&tally.sample_event))
}

fn first_of<'a>(mut names: impl Iterator<Item = &'a str>) -> Option<String> {
    let first = names.next()?;
    Some(if names.next().is_some() { format!("{first} and others") } else { first.into() })
}

fn write_unused(f: &mut Formatter<'_>, unused: &Unused) -> fmt::Result {
    writeln!(f, "\nNo call relied on: {}", Plural(unused.count(), "grant"))?;
    let mut holders: Vec<_> = unused.holders().iter().collect();
    // Of something that no call touched, the logs may just be missing.
    holders.sort_by_key(|holder| (holder.calls == 0, Reverse(holder.unused.len())));
    let (shown, others) = holders.split_at(holders.len().min(HOLDERS_SHOWN));
    shown.iter().try_for_each(|holder| write_holder(f, holder))?;
    if !others.is_empty() {
        let grants = Number(others.iter().map(|holder| holder.unused.len() as u64).sum());
        writeln!(f, "{grants:>9}  of {} (see --format json)", Plural(others.len() as u64, "other holder"))?;
    }
    if holders.is_empty() { Ok(()) } else { writeln!(f, "  {UNUSED_CAVEAT}") }
}

fn write_holder(f: &mut Formatter<'_>, holder: &UnusedHolder) -> fmt::Result {
    let (count, calls) = (holder.unused.len(), Plural(holder.calls, "call"));
    let direction = if &*holder.kind == "principal" { "by" } else { "on" };
    writeln!(f, "{:>9}  {} ({calls} {direction} it)", Number(count as u64), Escaped(&holder.holder))?;
    for grant in holder.unused.iter().take(GROUPS_SHOWN) {
        let [policy, statement] =
            [&grant.policy, &grant.statement].map(|name| Escaped(name.as_deref().unwrap_or_default()));
        match &grant.acl_grant {
            Some(granted) => writeln!(f, "{:11}ACL grant of {}", "", Escaped(granted))?,
            None => writeln!(f, "{:11}statement {statement} of {policy}", "")?,
        }
    }
    if count > GROUPS_SHOWN { writeln!(f, "{:11}and {} more", "", count - GROUPS_SHOWN) } else { Ok(()) }
}
