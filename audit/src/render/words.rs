//! The wording that the terminal and the page share.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

use iamtable_engine::{Outcome, PolicyType, Rule, inspect};

use super::advice::describe_remark;
use crate::findings::{Cause, Report, Section};
use crate::replay::Verdict;
use crate::values::Time;

pub const UNUSED_CAVEAT: &str =
    "A grant may still be needed outside this period, or for calls that these logs do not record, such as data events.";

/// A section as it is shown.
pub struct Heading<'a> {
    pub title: &'static str,
    pub section: &'a Section,
    pub describe: fn(&Cause<&str>) -> String,
    /// It is what the reader of a proposal's audit came for.
    pub is_answer: bool,
}

impl Report {
    pub(super) fn headings(&self) -> [Heading<'_>; 5] {
        let (findings, heading) =
            (&self.findings, |title, section, describe| Heading { title, section, describe, is_answer: false });
        [
            Heading { is_answer: true, ..heading("Newly denied", &findings.newly_denied, proposed_cause as _) },
            Heading { is_answer: true, ..heading("Newly allowed", &findings.newly_allowed, proposed_cause) },
            heading(
                "May change, depending on what the logs do not show",
                &findings.newly_indeterminate,
                proposed_cause,
            ),
            heading("The log and the estate disagree", &findings.disagree, disagreement),
            heading("Denied in the log", &findings.denied, denial),
        ]
    }

    /// The lines that a report opens with.
    pub(super) fn write_answer(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let changes = &self.proposed;
        if self.has_proposal {
            write!(f, "The proposal would deny {}", Plural(changes.newly_denied, "more call"))?;
            let groups = self.findings.newly_denied.groups();
            let principals: BTreeSet<_> = groups.iter().filter_map(|group| group.subject.principal).collect();
            if !principals.is_empty() {
                write!(f, ", by {}", Plural(principals.len() as u64, "principal"))?;
            }
            if changes.newly_allowed > 0 {
                write!(f, ", and allow {} more", Number(changes.newly_allowed))?;
            }
            if changes.newly_indeterminate > 0 {
                write!(f, ". Its effect on {} cannot be told", Plural(changes.newly_indeterminate, "call"))?;
            }
            if self.disagree > 0 {
                write!(f, ". The estate does not explain {}, which may hide more", Plural(self.disagree, "call"))?;
            }
            writeln!(f, ".\n")?;
        }
        let (agree, disagree) = (Number(self.agree), Number(self.disagree));
        write!(f, "{}: {agree} agree with the estate, {disagree} disagree", Plural(self.records, "record"))?;
        for (count, words) in [
            (self.indeterminate, "indeterminate"),
            (self.no_verdict, "without a verdict"),
            (self.skipped, "skipped"),
            (self.unreadable, "unreadable"),
        ] {
            if count > 0 {
                write!(f, ", {} {words}", Number(count))?;
            }
        }
        if self.filtered > 0 {
            write!(f, ". The filter left out {} more", Number(self.filtered))?;
        }
        write!(f, ".\n{}", Plural(self.files, "file"))?;
        if self.unreadable_files > 0 {
            write!(f, " ({} unreadable)", Number(self.unreadable_files))?;
        }
        if let Some((first, last)) = self.first.zip(self.last) {
            write!(f, ", {}", Period(first, last))?;
        }
        writeln!(f, ".")
    }
}

/// What the engine said.
pub fn reason(cause: &Cause<&str>) -> String {
    if let Some(missing) = cause.missing {
        return format!("depends on {missing}");
    }
    let outcome = Outcome::from_name(cause.decision).unwrap_or(Outcome::Indeterminate);
    let (policy_type, rule) = (cause.policy_type.and_then(PolicyType::from_name), cause.rule.and_then(Rule::from_name));
    inspect::reason(outcome, policy_type, cause.policy.zip(cause.statement), rule)
}

fn proposed_cause(cause: &Cause<&str>) -> String {
    let remark = if cause.logged == Verdict::None.as_str() { " (calls whose record shows no verdict)" } else { "" };
    reason(cause) + remark
}

fn disagreement(cause: &Cause<&str>) -> String {
    if cause.logged == Verdict::Denied.as_str() {
        denial(cause)
    } else {
        format!("AWS allowed, but the estate denies: {}", reason(cause))
    }
}

fn denial(cause: &Cause<&str>) -> String {
    let ours = match Outcome::from_name(cause.decision) {
        Some(Outcome::Allowed) => format!("AWS denied, but the estate allows: {}", reason(cause)),
        Some(Outcome::Indeterminate) => format!("the cause {}", reason(cause)),
        _ => reason(cause),
    };
    match cause.logged_decision.zip(cause.logged_policy_type) {
        Some((decision, policy_type)) if (decision, Some(policy_type)) != (cause.decision, cause.policy_type) => {
            let kind = if decision == Outcome::ExplicitDeny.as_str() { "a Deny" } else { "no Allow" };
            format!("{ours} (AWS's message: {kind} in the {policy_type} policies)")
        }
        _ => cause.remark.map_or_else(|| ours.clone(), |remark| format!("{ours} ({})", describe_remark(remark))),
    }
}

/// Text that strangers wrote. Characters that would move the cursor, recolour the screen or reorder the line are escaped.
pub struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| {
            let is_invisible = matches!(character, '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if character.is_control() || is_invisible { character.escape_default().fmt(f) } else { character.fmt(f) }
        })
    }
}

/// With commas between thousands.
pub struct Number(pub u64);

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut digits = self.0.to_string();
        (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
        f.pad(&digits)
    }
}

pub struct Plural(pub u64, pub &'static str);

impl Display for Plural {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}{}", Number(self.0), self.1, if self.0 == 1 { "" } else { "s" })
    }
}

pub struct Period(pub Time, pub Time);

impl Display for Period {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.0 == self.1 { self.0.fmt(f) } else { write!(f, "{} to {}", self.0, self.1) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_by_thousands() {
        let written = [0, 999, 1000, 123_456, 1_234_567].map(|number| Number(number).to_string());
        assert_eq!(written, ["0", "999", "1,000", "123,456", "1,234,567"]);
    }
}
