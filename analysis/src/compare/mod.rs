//! Whether one policy allows a request that another does not.

mod call;
mod classes;
mod comparison;
mod differences;
mod natural;
mod plan;
mod public;
mod render;
mod side;
mod witness;

use std::time::Duration;

use iamtable_compiler::PolicyKind;
use iamtable_compiler::plan::model::policy_type;
use iamtable_engine::Policy;
use iamtable_engine::estate::fit::misfit;
use iamtable_engine::views::PolicyTable;

pub use comparison::{Comparison, Verdict};
use differences::Question;
pub use plan::{PlanChange, PlanComparison};
use side::Side;
pub use side::alone;
pub use witness::Witness;

/// It leaves room, within five seconds, to read the policies and to free what the search took.
const TIME: Duration = Duration::from_secs(4);

/// A policy has a statement that its type cannot have.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{policy}: statement {statement} {cause}, so this is no {kind} policy")]
pub struct CompareError {
    policy: String,
    statement: String,
    cause: &'static str,
    kind: PolicyKind,
}

/// Compares policies of one type, over all requests.
///
/// ```
/// use iamtable::analysis::{Compare, Verdict};
/// use iamtable::{Compiler, PolicyKind};
///
/// let policy = |action| format!(r#"{{"Statement": {{"Effect": "Allow", "Action": "{action}", "Resource": "*"}}}}"#);
/// let old = Compiler::new().policy("old", &policy("s3:Get*"))?;
/// let new = Compiler::new().policy("new", &policy("s3:*"))?;
/// let comparison = Compare::new(PolicyKind::Identity).run(&old, &new)?;
/// assert_eq!(comparison.verdict(), Verdict::NewAccess);
/// assert_eq!(comparison.gained()[0].action(), "s3:DeleteObject");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Compare {
    kind: PolicyKind,
    time: Duration,
}

impl Compare {
    /// For policies of this type.
    pub fn new(kind: PolicyKind) -> Self {
        Self { kind, time: TIME }
    }

    /// For the type that these policies suggest: identity if they have no `Principal`, trust if they have no `Resource`,
    /// and otherwise resource. Nothing in an SCP or an RCP tells it from those.
    pub fn of(policies: &[&Policy]) -> Self {
        let mut statements = policies.iter().flat_map(|policy| &PolicyTable::of(policy).statements);
        Self::new(match policies.iter().any(|policy| PolicyTable::of(policy).facts.with_principal.is_some()) {
            false => PolicyKind::Identity,
            true if statements.any(|statement| statement.has_resource) => PolicyKind::Resource,
            true => PolicyKind::Trust,
        })
    }

    /// Gives up after this long, in place of four seconds.
    pub fn with_time_limit(self, time: Duration) -> Self {
        Self { time, ..self }
    }

    /// Does `new` allow a request that `old` does not? The commands of witnesses take each policy's name for its file's.
    pub fn run(self, old: &Policy, new: &Policy) -> Result<Comparison, CompareError> {
        Ok(self.sides(Question::Change, [self.side(old)?, self.side(new)?]))
    }

    /// Can anyone get in whom the policy does not tie to an account, an organisation or a network that it names? If so
    /// the verdict is [`Verdict::NewAccess`].
    pub fn public(self, policy: &Policy) -> Result<Comparison, CompareError> {
        let is_guardrail =
            matches!(self.kind, PolicyKind::Identity | PolicyKind::Session | PolicyKind::Scp | PolicyKind::Rcp);
        let this = if is_guardrail { Self { kind: PolicyKind::Resource, ..self } } else { self };
        Ok(this.sides(Question::Public, [Side::default(), this.side(policy)?]))
    }

    /// For the policies that one holder has together.
    pub(crate) fn run_all(self, old: &[Policy], new: &[Policy]) -> Comparison {
        self.sides(Question::Change, [old, new].map(|policies| Side::new(self.kind, policies.to_vec())))
    }

    fn side(self, policy: &Policy) -> Result<Side, CompareError> {
        let table = PolicyTable::of(policy);
        if let Some((statement, cause)) = misfit(table, policy_type(self.kind)) {
            return Err(CompareError {
                policy: policy.name().into(),
                statement: table.sid(statement).into(),
                cause,
                kind: self.kind,
            });
        }
        Ok(Side::new(self.kind, vec![policy.clone()]).in_file(policy.name()))
    }

    fn sides(self, question: Question, sides: [Side; 2]) -> Comparison {
        differences::find(question, self.kind, &sides, self.time)
    }
}
