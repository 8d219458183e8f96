//! A decision in words, with the statements behind it.

use std::fmt;

use crate::decision::{Decision, Outcome, PolicyType, noun};

/// How one statement fares against a request.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StatementReview {
    pub(crate) policy_type: PolicyType,
    pub(crate) policy: String,
    pub(crate) statement: String,
    pub(crate) is_deny: bool,
    pub(crate) elements: Vec<(String, Option<bool>)>,
}

impl StatementReview {
    /// The type of the statement's policy.
    pub fn policy_type(&self) -> PolicyType {
        self.policy_type
    }

    /// The name of the statement's policy.
    pub fn policy(&self) -> &str {
        &self.policy
    }

    /// The statement's `Sid`, written or generated.
    pub fn statement(&self) -> &str {
        &self.statement
    }

    /// Whether its effect is Deny.
    pub fn is_deny(&self) -> bool {
        self.is_deny
    }

    /// Each element and condition test in words, and whether the request matches it: `None` if that is unknown.
    pub fn elements(&self) -> impl Iterator<Item = (&str, Option<bool>)> {
        self.elements.iter().map(|(text, matches)| (&**text, *matches))
    }
}

impl fmt::Display for StatementReview {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let effect = if self.is_deny { "Deny" } else { "Allow" };
        write!(f, "{effect} {} in {} {}", self.statement, noun(self.policy_type), self.policy)?;
        for (text, matches) in self.elements() {
            write!(
                f,
                "\n  {:<8} {text}",
                matches.map_or("unknown", |matches| if matches { "matches" } else { "fails" })
            )?;
        }
        Ok(())
    }
}

/// A decision with the statements behind it. Its `Display` form is meant for people, and its wording may change.
///
/// ```
/// use iamtable::{Engine, Request};
///
/// let engine = Engine::default();
/// let request = Request::new("arn:aws:iam::111122223333:user/ops", "ec2:DescribeVpcs").with_resource("*");
/// assert!(engine.explain(&request).to_string().contains("The estate lacks the caller."));
/// ```
#[derive(Clone, Debug)]
pub struct Explanation<'a> {
    pub(crate) decision: Decision<'a>,
    pub(crate) statements: Vec<StatementReview>,
    pub(crate) remarks: Vec<String>,
}

impl<'a> Explanation<'a> {
    /// The same decision as [`Engine::decide`](crate::Engine::decide) gives.
    pub fn decision(&self) -> &Decision<'a> {
        &self.decision
    }

    /// The deciding statement; for an implicit deny, the Allow statements that come nearest; for an indeterminate
    /// decision, those that hang on an unknown input.
    pub fn statements(&self) -> &[StatementReview] {
        &self.statements
    }
}

impl fmt::Display for Explanation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decision = &self.decision;
        write!(f, "{decision}")?;
        if let Some((context, account)) = decision.s3_context().zip(decision.account()) {
            write!(f, "\nDecided in the {context} context, by account {account}.")?;
        }
        self.remarks.iter().try_for_each(|remark| write!(f, "\n{remark}"))?;
        decision.assumptions().try_for_each(|assumption| write!(f, "\nAssumes that {}.", assumption.description()))?;
        if decision.outcome() == Outcome::ImplicitDeny && !self.statements.is_empty() {
            write!(f, "\n\nThe nearest statements:")?;
        }
        self.statements.iter().try_for_each(|statement| write!(f, "\n\n{statement}"))
    }
}
