//! Validates the policies that a plan writes.

use std::fmt;
use std::sync::Arc;

use serde_json::Value;

use super::model::{Document, Fact, HolderKind, Holding, Model, Slot, UNKNOWN_VALUE};
use crate::error::Source;
use crate::fault::{Code, Fault};
use crate::json::Place;
use crate::limits::Limits;
use crate::output;
use crate::validate::{Finding, PolicyKind, validate};

const MANAGED_POLICY_SIZE: usize = 6144;

/// A [`Finding`] at one address of a [`Plan`](super::Plan).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlanFinding {
    address: String,
    document: Option<Arc<str>>,
    finding: Finding,
}

impl PlanFinding {
    /// The resource's address, such as `module.worker["export"].aws_iam_role_policy.this`.
    pub fn address(&self) -> &str {
        &self.address
    }

    /// The policy that the finding's span, line and column lie in. A finding on the resource as a whole has none.
    pub fn document(&self) -> Option<&str> {
        self.document.as_deref()
    }

    /// What was found.
    pub fn finding(&self) -> &Finding {
        &self.finding
    }

    /// Whether it says that something is known only after apply, and so was not checked. A gate should not pass then.
    pub fn is_unknown(&self) -> bool {
        self.finding.code() == Code::KnownAfterApply.as_str()
    }

    /// `error`, `warning` or `unknown`.
    pub fn severity(&self) -> &'static str {
        if self.is_unknown() { "unknown" } else { self.finding.severity() }
    }
}

impl fmt::Display for PlanFinding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { address, finding, .. } = self;
        match self.document {
            Some(_) => write!(f, "{address}:{finding}"),
            None => write!(f, "{address}: {}[{}]: {}", self.severity(), finding.code(), finding.message()),
        }
    }
}

/// As `validate --plan --format json` prints it.
pub fn finding_json(found: &PlanFinding) -> Value {
    let mut entry = output::finding_json(&found.finding);
    (entry["address"], entry["severity"]) = (found.address().into(), found.severity().into());
    if found.document.is_none() {
        (entry["line"], entry["column"]) = (Value::Null, Value::Null);
    }
    entry
}

fn whole(code: Code, message: &str) -> Finding {
    Finding::new(&Source::new("", ""), Fault::new(code, Place::default(), message))
}

pub fn findings(model: &Model, limits: &Limits) -> Vec<PlanFinding> {
    let mut all = Vec::new();
    let mut add = |address: &str, document: Option<&Arc<str>>, finding| {
        all.push(PlanFinding { address: address.into(), document: document.cloned(), finding });
    };
    for change in &model.changes {
        for fact in change.added() {
            let Some((kind, Document::Known(text) | Document::Partial(text))) = fact.written() else { continue };
            of_document(fact, kind, text, limits).into_iter().for_each(|it| add(&change.address, Some(text), it));
        }
        change.unknowns().iter().for_each(|it| add(&change.address, None, whole(Code::KnownAfterApply, it)));
    }
    model.not_understood.iter().for_each(|(address, it)| add(address, None, whole(Code::NotEvaluated, it)));
    all
}

fn of_document(fact: &Fact, kind: PolicyKind, text: &str, limits: &Limits) -> Vec<Finding> {
    let holding = if let Fact::Holds(holding) = fact { Some(holding) } else { None };
    let bucket = holding.and_then(|it| it.holder.name.known()?.rsplit(':').next());
    let mut findings = validate(kind, bucket, text, limits);
    let is = |finding: &Finding, code: Code| finding.code() == code.as_str();
    if text.contains(UNKNOWN_VALUE) {
        let marker = format!("\"{UNKNOWN_VALUE}\"");
        // The resource that an action lacks, or the condition that a grant lacks, may be the unknown one.
        findings.retain(|it| {
            text.get(it.span()) != Some(&marker) && !is(it, Code::ActionResourceMismatch) && !is(it, Code::PublicGrant)
        });
    }
    if let Some(Holding { holder, slot: Slot::Inline(_), .. }) = holding {
        // An inline policy has its holder's limit, and not that of a managed policy.
        let most = match holder.kind {
            HolderKind::User => 2048,
            HolderKind::Group => 5120,
            _ => 10_240,
        };
        let size = text.chars().filter(|it| !it.is_ascii_whitespace()).count();
        findings.retain(|it| !is(it, Code::TooLarge) || size <= MANAGED_POLICY_SIZE);
        if size > most {
            let message = format!(
                "the policy has {size} characters without whitespace, and a {}'s inline policies may have {most} in all",
                holder.kind
            );
            findings.insert(0, whole(Code::TooLarge, &message));
        }
    }
    findings
}
