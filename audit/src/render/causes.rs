//! The sections of groups, and each group's cause in words.

use iamtable_engine::decision;
use iamtable_engine::{Outcome, PolicyType, Rule};

use super::advice::describe_remark;
use crate::findings::{Cause, Report, Section};
use crate::replay::Verdict;

/// A section as it is shown.
pub struct Heading<'a> {
    pub title: &'static str,
    pub section: &'a Section,
    pub describe: fn(&Cause<&str>) -> String,
}

impl Report {
    /// Those of a proposal: newly denied, newly allowed, and may change.
    pub(super) fn change_headings(&self) -> [Heading<'_>; 3] {
        let heading = |title, section| Heading { title, section, describe: proposed_cause };
        [
            heading("Newly denied", &self.findings.newly_denied),
            heading("Newly allowed", &self.findings.newly_allowed),
            Heading {
                describe: if self.has_estate { proposed_cause } else { open_without_estate },
                ..heading("Left open", &self.findings.newly_indeterminate)
            },
        ]
    }

    pub(super) fn log_headings(&self) -> [Heading<'_>; 2] {
        let describe = if self.has_estate { denial } else { denial_without_estate };
        [
            Heading {
                title: "The log and the estate disagree",
                section: &self.findings.disagree,
                describe: disagreement,
            },
            Heading { title: "Denied in the log", section: &self.findings.denied, describe },
        ]
    }
}

/// What the engine said.
pub fn reason(cause: &Cause<&str>) -> String {
    if let Some(missing) = cause.missing {
        return format!("depends on {missing}");
    }
    let outcome = Outcome::from_name(cause.decision).unwrap_or(Outcome::Indeterminate);
    let (policy_type, rule) = (cause.policy_type.and_then(PolicyType::from_name), cause.rule.and_then(Rule::from_name));
    decision::reason(outcome, policy_type, cause.policy.zip(cause.statement), rule)
}

fn proposed_cause(cause: &Cause<&str>) -> String {
    let remark = if cause.logged == Verdict::None.as_str() { " (calls whose record shows no verdict)" } else { "" };
    reason(cause) + remark
}

/// Leaves out what every call lacks, unless that is all.
fn open_without_estate(cause: &Cause<&str>) -> String {
    let inputs = cause.missing.into_iter().flat_map(|missing| missing.split(", "));
    let telling =
        inputs.filter(|input| !matches!(*input, "identity" | "resourcePolicy")).collect::<Vec<_>>().join(", ");
    proposed_cause(&Cause { missing: Some(&*telling).filter(|it| !it.is_empty()).or(cause.missing), ..*cause })
}

fn disagreement(cause: &Cause<&str>) -> String {
    if cause.logged == Verdict::Denied.as_str() {
        denial(cause)
    } else {
        format!("AWS allowed, but the estate denies: {}", reason(cause))
    }
}

/// What AWS's error message said.
fn stated(cause: &Cause<&str>) -> Option<String> {
    let kind = if cause.logged_decision == Some(Outcome::ExplicitDeny.as_str()) { "a Deny" } else { "no Allow" };
    match (cause.logged_policy, cause.logged_policy_type) {
        (Some(policy), Some(_)) => Some(format!("AWS's message: {kind} in {policy}")),
        (Some(policy), None) => Some(format!("AWS's message names {policy}")),
        (None, policy_type) => Some(format!("AWS's message: {kind} in the {} policies", policy_type?)),
    }
}

fn denial(cause: &Cause<&str>) -> String {
    let ours = match Outcome::from_name(cause.decision) {
        Some(Outcome::Allowed) => format!("AWS denied, but the estate allows: {}", reason(cause)),
        Some(Outcome::Indeterminate) => format!("the cause {}", reason(cause)),
        _ => reason(cause),
    };
    let says_more = cause.logged_policy.is_some()
        || (cause.logged_decision, cause.logged_policy_type) != (Some(cause.decision), cause.policy_type);
    match stated(cause).filter(|_| says_more).or(cause.remark.map(|remark| describe_remark(remark).into())) {
        Some(remark) => format!("{ours} ({remark})"),
        None => ours,
    }
}

fn denial_without_estate(cause: &Cause<&str>) -> String {
    match Outcome::from_name(cause.decision) {
        Some(Outcome::Indeterminate) => stated(cause).unwrap_or_else(|| "AWS's message gives no cause".into()),
        _ => denial(cause),
    }
}
