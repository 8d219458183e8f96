//! The report for a terminal: the verdict, a row for each statement, then the largest groups in brief.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use super::advice::{describe_assumption, describe_input, is_of_no_estate, is_users, ways};
use super::causes::Heading;
use super::statements::{StatementRow, first_of};
use super::summary::Line;
use super::words::{Escaped, Number, Period, Plural, UNUSED_CAVEAT, some_of};
use crate::findings::{Advice, Detail, Group, Report, Tally, Unused, UnusedHolder};

const STATEMENTS_SHOWN: usize = 20;
const PRINCIPALS_SHOWN: usize = 6;
const CAUSES_SHOWN: usize = 5;
const GROUPS_SHOWN: usize = 3;
const HOLDERS_SHOWN: usize = 10;
const INPUTS_SHOWN: usize = 10;
const LINES_SHOWN: usize = 5;

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", Escaped(&self.verdict()))?;
        write_summary(f, &self.summary())?;
        if self.calls() > 0 {
            write_statements(f, &self.statement_rows())?;
        }
        if self.has_proposal {
            write_advice(f, "Open, by missing input", &self.advice)?;
        }
        writeln!(f, "\n{}", self.coverage())?;
        let [denied, allowed, open] = self.change_headings();
        // The rows have said what is open, unless an older report lacks them.
        let open = Some(open).filter(|_| self.results.calls_tried < self.calls());
        let mut headings = [denied, allowed].into_iter().chain(open).chain(self.log_headings());
        headings.try_for_each(|heading| write_section(f, &heading))?;
        if self.has_estate {
            write_advice(f, "Indeterminate under the estate, by missing input", &self.advise(&self.missing_inputs))?;
        }
        self.findings.unused.iter().try_for_each(|unused| write_unused(f, unused))?;
        let mut assumptions = self.assumptions.ranked();
        assumptions.retain(|it| !is_users(&it.name) && (self.has_estate || !is_of_no_estate(&it.name)));
        for (position, assumed) in assumptions.iter().enumerate() {
            let title = if position == 0 { "\nTaken for granted\n" } else { "" };
            writeln!(f, "{title}{:>9}  {}", Number(assumed.count), Escaped(describe_assumption(&assumed.name)))?;
        }
        write_list(f, "Not read", &self.problems.0, self.unreadable + self.unreadable_files, |f, problem| {
            let (file, cause) = (Escaped(&problem.file), Escaped(&problem.cause));
            writeln!(f, "  {file}, line {}, byte {}: {cause}", problem.line, problem.byte)
        })
    }
}

fn write_summary(f: &mut Formatter<'_>, lines: &[Line]) -> fmt::Result {
    let mut above = "";
    for Line { label, text, code } in lines {
        let title = if *label == above { String::new() } else { format!("{label}:") };
        writeln!(f, "{title:>9}  {}", Escaped(text))?;
        code.iter().try_for_each(|code| writeln!(f, "{:13}{}", "", Escaped(code)))?;
        above = label;
    }
    Ok(())
}

fn write_statements(f: &mut Formatter<'_>, rows: &[StatementRow<'_>]) -> fmt::Result {
    let columns = if rows.iter().any(|row| row.effects.allowed > 0) { 3 } else { 2 };
    let write_line = |f: &mut Formatter<'_>, tested: &str, counts: [String; 3], text: &str| {
        write!(f, "{tested:>9}")?;
        counts.iter().take(columns).try_for_each(|count| write!(f, " {count:>9}"))?;
        writeln!(f, "  {}", Escaped(text))
    };
    let only =
        |column, count| std::array::from_fn(|at| if at == column { Number(count).to_string() } else { "".into() });
    if !rows.is_empty() {
        writeln!(f)?;
        write_line(f, "Tested", ["Denied", "Open", "Allowed"].map(Into::into), "Statement")?;
    }
    for row in rows.iter().take(STATEMENTS_SHOWN) {
        let (effects, totals) = (row.effects, [row.effects.denied, row.effects.open, row.effects.allowed]);
        let tested = row.name.map(|_| Number(effects.tested).to_string()).unwrap_or_default();
        let title = format!("{} {}", row.statement(), row.origin());
        write_line(f, &tested, totals.map(|count| Number(count).to_string()), &title)?;
        for (column, callers) in row.callers.iter().enumerate() {
            // A line that only counts one more principal might as well name it.
            let shown = if callers.len() > PRINCIPALS_SHOWN { &callers[..PRINCIPALS_SHOWN - 1] } else { callers };
            for caller in shown {
                write_line(f, "", only(column, caller.count), &format!("  {}  {}", caller.principal, caller.actions))?;
            }
            let rest = totals[column].saturating_sub(shown.iter().map(|caller| caller.count).sum());
            if rest > 0 {
                let others = Plural((callers.len() - shown.len()) as u64, "more principal");
                let is_whole = callers.iter().map(|caller| caller.count).sum::<u64>() == totals[column];
                let over = if is_whole { "" } else { "over " };
                write_line(f, "", only(column, rest), &format!("  {over}{others} (see --html or --format json)"))?;
            }
        }
        if effects.open > 0 {
            write_line(f, "", Default::default(), &format!("  open on {}", row.open_on(GROUPS_SHOWN)))?;
        }
    }
    match rows.len().saturating_sub(STATEMENTS_SHOWN) {
        0 => Ok(()),
        more => writeln!(f, "  and {} (see --html or --format json)", Plural(more as u64, "more statement")),
    }
}

fn write_advice(f: &mut Formatter<'_>, title: &str, advice: &[Advice]) -> fmt::Result {
    if !advice.is_empty() {
        writeln!(f, "\n{title}")?;
    }
    let mut given = Vec::new();
    for advice in advice.iter().take(INPUTS_SHOWN) {
        writeln!(f, "{:>9}  {}: {}", Number(advice.count), Escaped(&advice.input), describe_input(&advice.input))?;
        for (word, code) in ways(advice) {
            // A command is long, and serves many inputs.
            if word != "from" || !given.contains(&code) {
                writeln!(f, "{:11}{word:>4} {}", "", Escaped(&code))?;
                given.push(code);
            }
        }
    }
    match advice.len().saturating_sub(INPUTS_SHOWN) {
        0 => Ok(()),
        more => writeln!(f, "  and {} more (see --html or --format json)", Number(more as u64)),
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

type Groups<'a> = Vec<Group<&'a str, &'a Tally>>;

/// In parts by a key, the part with most calls first.
fn split<'a, K: Ord>(groups: Groups<'a>, key: impl Fn(&Group<&'a str, &'a Tally>) -> K) -> Vec<(K, Groups<'a>)> {
    let mut parts = BTreeMap::<_, Vec<_>>::new();
    groups.into_iter().for_each(|group| parts.entry(key(&group)).or_default().push(group));
    let mut parts: Vec<_> = parts.into_iter().collect();
    parts.sort_by_key(|(_, groups)| Reverse(groups.iter().map(|group| group.tally.count).sum::<u64>()));
    parts
}

fn calls<K>(parts: &[(K, Groups<'_>)]) -> u64 {
    parts.iter().flat_map(|(_, groups)| groups).map(|group| group.tally.count).sum()
}

fn write_section(f: &mut Formatter<'_>, heading: &Heading<'_>) -> fmt::Result {
    let Heading { title, section, describe } = *heading;
    let mut section = section.clone();
    section.reduce_to(Detail::Action);
    let mut by_cause = split(section.groups(), |group| describe(&group.cause));
    if by_cause.is_empty() {
        return Ok(());
    }

    let hint = if section.detail == Detail::Cause { " (to see by whom, use --principal or --max-groups)" } else { "" };
    writeln!(f, "\n{title}: {}{hint}", Plural(calls(&by_cause), "call"))?;
    let other_causes = by_cause.split_off(by_cause.len().min(CAUSES_SHOWN));
    for (cause, groups) in by_cause {
        writeln!(f, "  {}", Escaped(&cause))?;
        // One entry for each action or resource would let a busy principal hide the others.
        let by_principal = split(groups, |group| group.subject.principal);
        let (shown, others) = by_principal.split_at(by_principal.len().min(GROUPS_SHOWN));
        shown.iter().try_for_each(|(principal, groups)| write_principal(f, *principal, groups))?;
        if !others.is_empty() {
            writeln!(f, "{:>9}  by {}", Number(calls(others)), Plural(others.len() as u64, "more principal"))?;
        }
    }
    if !other_causes.is_empty() {
        let (calls, causes) = (Plural(calls(&other_causes), "call"), Plural(other_causes.len() as u64, "other cause"));
        writeln!(f, "  and {calls} with {causes} (see --format json)")?;
    }
    Ok(())
}

/// The resources and the event are those of its commonest action.
fn write_principal(f: &mut Formatter<'_>, principal: Option<&str>, groups: &Groups<'_>) -> fmt::Result {
    let by_action = split(groups.iter().map(|it| Group { ..*it }).collect(), |group| group.subject.action);
    let Some(largest) = by_action.first().and_then(|(_, groups)| groups.first()) else { return Ok(()) };
    let actions = match largest.subject.action {
        Some(_) => some_of(by_action.iter().map(|(action, _)| action.unwrap_or_default()), 1),
        None => first_of(largest.tally.sample_actions.iter()).unwrap_or_default(),
    };
    let principal = Escaped(principal.unwrap_or("(no one principal)"));
    writeln!(f, "{:>9}  {principal}  {}", Number(calls(&by_action)), Escaped(&actions))?;
    if let Some(resources) = first_of(largest.tally.sample_resources.iter().filter(|resource| *resource != "*")) {
        writeln!(f, "{:11}on {}", "", Escaped(&resources))?;
    }
    let widen = |Period(first, last), it: &Group<_, &Tally>| Period(first.min(it.tally.first), last.max(it.tally.last));
    let period = groups.iter().fold(Period(largest.tally.first, largest.tally.last), widen);
    writeln!(f, "{:11}{period}, event {}", "", Escaped(&largest.tally.sample_event))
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
