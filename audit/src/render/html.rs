//! The report as one page. Its script draws everything from JSON as text, so nothing from a log becomes markup.

use std::fmt;

use hashbrown::HashMap;
use serde_json::{Value, json};

use super::advice::{describe_assumption, describe_input, is_of_no_estate, is_users, ways};
use super::causes::{Heading, reason};
use super::statements::StatementRow;
use super::words::{Escaped, Number, Plural, UNUSED_CAVEAT};
use crate::findings::{Advice, Detail, Report};

const PAGE: &str = include_str!("../../page/page.html");
const SCRIPT: &str = concat!(
    include_str!("../../page/text.js"),
    include_str!("../../page/summary.js"),
    include_str!("../../page/timeline.js"),
    include_str!("../../page/tables.js"),
);

impl Report {
    /// The report as one HTML page, which loads nothing else.
    pub fn html(&self) -> String {
        page(self)
    }
}

fn page(report: &Report) -> String {
    let mut tables: Vec<_> = report.change_headings().iter().chain(&report.log_headings()).map(groups).collect();
    if report.has_proposal {
        tables.insert(3, missing_inputs("Open, by missing input", &report.advice));
    }
    if report.has_estate {
        let title = "Indeterminate under the estate";
        tables.push(groups(&Heading { title, section: &report.findings.indeterminate, describe: reason }));
        tables.push(missing_inputs("Indeterminate, by missing input", &report.advise(&report.missing_inputs)));
    }
    tables.extend([unused(report), assumptions(report), problems(report)]);
    tables.retain(|table| table["rows"].as_array().is_some_and(|rows| !rows.is_empty()));
    let summary = report.summary().into_iter();
    let summary =
        summary.map(|it| json!({ "label": it.label, "text": text(&it.text), "code": it.code.as_deref().map(text) }));
    let data = json!({
        "verdict": text(&report.verdict()),
        "summary": summary.collect::<Value>(),
        "statements": report.statement_rows().iter().filter(|_| report.calls() > 0).map(statement).collect::<Value>(),
        "coverage": report.coverage(),
        "hasEstate": report.has_estate,
        "timeline": report.timeline,
        "tables": tables,
    });

    let page = PAGE.replace("/*STYLE*/", include_str!("../../page/style.css")).replace("/*SCRIPT*/", SCRIPT);
    // Without a "<", nothing in the data can end its element.
    page.replace("/*DATA*/", &data.to_string().replace('<', "\\u003c"))
}

fn table(title: &str, note: impl fmt::Display, columns: &[&str], rows: impl Iterator<Item = Value>) -> Value {
    json!({ "title": title, "note": note.to_string(), "columns": columns, "rows": rows.collect::<Value>() })
}

fn text(text: &str) -> String {
    Escaped(text).to_string()
}

fn lines<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names.map(text).collect::<Vec<_>>().join("\n")
}

fn statement(row: &StatementRow<'_>) -> Value {
    let callers = row.callers.each_ref().map(|callers| {
        callers.iter().map(|it| json!([it.count, text(&it.principal), text(&it.actions)])).collect::<Value>()
    });
    json!({
        "name": text(row.statement()),
        "origin": text(&row.origin()),
        "tested": row.name.map(|_| row.effects.tested),
        "counts": [row.effects.denied, row.effects.open, row.effects.allowed],
        "callers": callers,
        "openOn": text(&row.open_on(usize::MAX)),
    })
}

fn groups(heading: &Heading<'_>) -> Value {
    // Each principal's largest group comes first, then each one's second, so that a busy one does not fill the table.
    let (mut groups, mut seen) = (heading.section.groups(), HashMap::<_, usize>::new());
    let mut turn = |principal| *seen.entry(principal).and_modify(|turn| *turn += 1).or_default();
    let mut turns: Vec<_> = groups.drain(..).map(|group| (turn(group.subject.principal), group)).collect();
    turns.sort_by_key(|(turn, _)| *turn);
    groups.extend(turns.into_iter().map(|(_, group)| group));
    let calls = Plural(groups.iter().map(|group| group.tally.count).sum(), "call");
    let coarse =
        |lost| format!("{calls}, in too many groups to list each {lost}: filter the audit, or raise --max-groups.");
    let note = match heading.section.detail {
        Detail::Resource => format!("{calls}."),
        Detail::Action => coarse("resource"),
        Detail::Principal => coarse("action"),
        Detail::Cause => coarse("principal"),
    };
    let rows = groups.iter().map(|group| {
        let (subject, tally) = (group.subject, group.tally);
        let samples = tally.sample_resources.iter();
        json!([
            tally.count,
            text(subject.principal.unwrap_or_default()),
            lines(subject.action.into_iter().chain(tally.sample_actions.iter())),
            if tally.sample_resources.is_empty() { lines(subject.resource.into_iter()) } else { lines(samples) },
            text(&(heading.describe)(&group.cause)),
            format!("{}\n{}\n{}", tally.first, tally.last, text(&tally.sample_event)),
        ])
    });
    table(
        heading.title,
        note,
        &["Calls", "Principal", "Action", "Sample resources", "Cause", "First, last, sample event"],
        rows,
    )
}

fn missing_inputs(title: &str, advice: &[Advice]) -> Value {
    let rows = advice.iter().map(|it| {
        let ways = ways(it).into_iter().map(|(word, code)| format!("{word} {}", text(&code)));
        json!([it.count, text(&it.input), describe_input(&it.input), ways.collect::<Vec<_>>().join("\n")])
    });
    table(title, format!("{}.", Plural(advice.len() as u64, "input")), &["Calls", "Input", "Why", "To settle it"], rows)
}

fn unused(report: &Report) -> Value {
    let holders = report.findings.unused.iter().flat_map(|unused| unused.holders());
    let rows = holders.flat_map(|holder| {
        holder.unused.iter().map(|grant| {
            let name = grant.statement.as_deref().or(grant.acl_grant.as_deref()).unwrap_or_default();
            json!([
                text(&holder.holder),
                holder.kind,
                holder.calls,
                text(grant.policy.as_deref().unwrap_or("ACL")),
                text(name)
            ])
        })
    });
    let note = format!("{}. {UNUSED_CAVEAT}", Plural(report.unused_grants, "grant"));
    table("No call relied on", note, &["Holder", "Kind", "Its calls", "Policy", "Statement or grant"], rows)
}

fn assumptions(report: &Report) -> Value {
    let mut assumptions = report.assumptions.ranked();
    assumptions.retain(|it| !is_users(&it.name) && (report.has_estate || !is_of_no_estate(&it.name)));
    let rows = assumptions.iter().map(|it| json!([it.count, text(describe_assumption(&it.name))]));
    table("Taken for granted", "What neither the logs nor the estate show.", &["Calls", "Assumption"], rows)
}

fn problems(report: &Report) -> Value {
    let (listed, all) = (Number(report.problems.0.len() as u64), Number(report.unreadable + report.unreadable_files));
    let rows = report.problems.0.iter().map(|it| json!([text(&it.file), it.line, it.byte, text(&it.cause)]));
    table("Not read", format!("{listed} of {all}."), &["File", "Line", "Byte", "Cause"], rows)
}
