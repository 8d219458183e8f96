//! From a principal's logged calls to a small identity policy that keeps them working.

mod calls;
mod document;
mod error;
mod grants;
mod narrow;
mod replay;
mod suggestion;
mod wanted;

use iamtable_audit::internal::{estate, first_problem, for_principal};
use iamtable_audit::{Audit, Count, Logs, Report};
use iamtable_compiler::{Compiler, PolicyKind};
use iamtable_engine::Policy;
use iamtable_engine::views::{PolicyTable, Survey};

use crate::compare::Compare;
use calls::{Calls, Subject};
pub use error::SuggestError;
use grants::Grants;
pub use suggestion::Suggestion;
use suggestion::{Evidence, Proof};

/// Writes an identity policy that keeps the logged calls of one user or role working.
///
/// If the audit's estate has the principal, the policy only narrows what it has now.
///
/// ```
/// use iamtable::Engine;
/// use iamtable::analysis::Suggest;
/// use iamtable::audit::{Audit, Logs};
///
/// let record = r#"{"eventTime": "2026-03-01T00:00:00Z", "eventSource": "ec2.amazonaws.com", "eventName": "DescribeVpcs",
///     "userIdentity": {"type": "IAMUser", "arn": "arn:aws:iam::111122223333:user/ops"}}"#;
/// let logs = Logs::new().with_reader("trail", record.as_bytes());
/// let suggestion = Suggest::new(&Audit::new(&Engine::default()), "ops").run(logs)?;
/// assert!(suggestion.passes() && suggestion.policies().all(|policy| policy.contains("ec2:DescribeVpcs")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Suggest<'a> {
    audit: &'a Audit,
    principal: String,
}

impl<'a> Suggest<'a> {
    /// `principal` is the ARN or the name of a user or a role, or the ARN of any of the role's sessions. The audit gives
    /// the estate, the period and the limits. Its proposal is not used.
    pub fn new(audit: &'a Audit, principal: &str) -> Self {
        Self { audit, principal: principal.into() }
    }

    /// Reads the logs once, writes the policy, and replays the calls against it.
    ///
    /// # Errors
    ///
    /// If the logs have no call by the principal, or calls by several of its name, or if the estate lacks the content
    /// of one of its policies.
    pub fn run(&self, logs: Logs) -> Result<Suggestion, SuggestError> {
        let engine = estate(self.audit);
        let mut calls = Calls::new(engine, Subject::parse(&self.principal)?);
        let report = for_principal(self.audit, calls.subject.name()).run_with(logs, &mut calls)?;
        let caller = calls.only_caller(&self.principal, &report)?;
        let listed = Survey(engine).principal_arn(caller);
        let present = listed.and_then(|arn| Survey(engine).identity_policies(arn));
        present.into_iter().flatten().try_for_each(refuse_unknown)?;

        let grants = Grants::of(&calls, present.map(|_| engine));
        let documents = document::write(&grants, present.unwrap_or_default());
        let policies = compile(&documents)?;
        let principal = listed.unwrap_or(caller);
        let evidence = Evidence {
            replayed: replay::replay(engine, principal, &policies, &calls),
            proof: present.map(|present| prove(present, &policies)),
            refusals: refusals(&documents),
            damage: damage(&report),
            is_lacking: listed.is_none() && !Survey(engine).is_empty(),
            is_in_groups: Survey(engine).is_in_groups(principal),
        };
        Ok(Suggestion::new(principal, documents, &calls, &grants, evidence))
    }
}

fn refuse_unknown(policy: &Policy) -> Result<(), SuggestError> {
    match PolicyTable::of(policy).statements.iter().any(|statement| statement.stands_for_unknown()) {
        true => Err(SuggestError::Estate(format!(
            "the estate lacks the content of policy {}, so its conditions and Denies cannot be kept: add it, or leave the estate out",
            policy.name()
        ))),
        false => Ok(()),
    }
}

fn compile(documents: &[String]) -> Result<Vec<Policy>, SuggestError> {
    let compile = |(text, number): (&String, usize)| Compiler::new().policy(&format!("suggestion {number}"), text);
    let policies: Result<_, _> = documents.iter().zip(1..).map(compile).collect();
    policies.map_err(|error| SuggestError::Estate(format!("a present statement cannot be copied: {error}")))
}

fn prove(present: &[Policy], suggested: &[Policy]) -> Proof {
    let comparison = Compare::new(PolicyKind::Identity).run_all(present, suggested);
    let example = comparison.gained().iter().chain(comparison.lifted()).next();
    let example = example.map(|witness| format!("it may open {} on {}", witness.action(), witness.resource()));
    let objection = example.or_else(|| comparison.reason().map(String::from)).unwrap_or_default();
    Proof { verdict: comparison.verdict(), objection: (!comparison.passes()).then_some(objection) }
}

/// Why AWS would refuse a document, as it may one with a present statement that is older than its rules.
fn refusals(documents: &[String]) -> Vec<String> {
    let findings = documents.iter().flat_map(|text| Compiler::new().validate(PolicyKind::Identity, text));
    findings.filter(|finding| finding.is_error()).map(|finding| finding.message().into()).collect()
}

fn damage(report: &Report) -> Option<(u64, String)> {
    Some((report.count(Count::Unreadable) + report.count(Count::UnreadableFiles), first_problem(report)?))
}
