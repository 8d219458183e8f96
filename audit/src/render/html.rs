//! The report as one page. Its script draws everything from JSON as text, so nothing from a log becomes markup.

use std::fmt;

use serde_json::{Value, json};

use super::advice::{describe_assumption, how_to_supply};
use super::words::{Escaped, Heading, Number, Plural, UNUSED_CAVEAT, reason};
use crate::findings::{Detail, Report};

const PAGE: &str = include_str!("../../page/page.html");

impl Report {
    /// The report as one HTML page, which loads nothing else.
    pub fn html(&self) -> String {
        page(self)
    }
}

fn page(report: &Report) -> String {
    let indeterminate =
        Heading { title: "Indeterminate", section: &report.findings.indeterminate, describe: reason, is_answer: false };
    let mut tables: Vec<_> = report.headings().iter().map(groups).collect();
    tables.extend([
        missing_inputs(report),
        groups(&indeterminate),
        unused(report),
        assumptions(report),
        problems(report),
    ]);
    tables.retain(|table| table["rows"].as_array().is_some_and(|rows| !rows.is_empty()));
    let answer = fmt::from_fn(|f| report.write_answer(f)).to_string();
    let data = json!({ "answer": answer, "timeline": report.timeline, "tables": tables });

    let page = PAGE
        .replace("/*STYLE*/", include_str!("../../page/style.css"))
        .replace("/*SCRIPT*/", concat!(include_str!("../../page/timeline.js"), include_str!("../../page/tables.js")));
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

fn groups(heading: &Heading<'_>) -> Value {
    let groups = heading.section.groups();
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
            tally.first,
            tally.last,
            text(&tally.sample_event),
        ])
    });
    table(
        heading.title,
        note,
        &["Calls", "Principal", "Action", "Sample resources", "Cause", "First", "Last", "Sample event"],
        rows,
    )
}

fn missing_inputs(report: &Report) -> Value {
    let rows =
        report.missing_inputs.ranked().into_iter().map(|it| json!([it.count, text(&it.name), how_to_supply(&it.name)]));
    table("Missing inputs", "What the indeterminate calls depend on.", &["Calls", "Input", "How to supply it"], rows)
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
    let rows = report.assumptions.ranked().into_iter().map(|it| json!([it.count, text(describe_assumption(&it.name))]));
    table(
        "Assumed",
        "What neither the logs nor the estate show, and the audit took for granted.",
        &["Calls", "Assumption"],
        rows,
    )
}

fn problems(report: &Report) -> Value {
    let (listed, all) = (Number(report.problems.0.len() as u64), Number(report.unreadable + report.unreadable_files));
    let rows = report.problems.0.iter().map(|it| json!([text(&it.file), it.line, it.byte, text(&it.cause)]));
    table("Not read", format!("{listed} of {all}."), &["File", "Line", "Byte", "Cause"], rows)
}
