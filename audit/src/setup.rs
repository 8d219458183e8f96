//! From the options of the command line or of Python to an audit, with a warning for each draft that may do less than its
//! author thinks.

use std::num::NonZeroUsize;

use iamtable_compiler::{Compiler, Plan, PolicyKind, plan, validate};
use iamtable_engine::tables::Sought;
use iamtable_engine::views::PolicyTable;
use iamtable_engine::{Engine, Estate, EstateError, Policy};

use crate::audit::Audit;
use crate::error::AuditError;
use crate::judge::Proposal;
use crate::replay::Filter;

#[derive(Debug, thiserror::Error)]
pub enum SetupError {
    #[error(transparent)]
    Option(#[from] AuditError),
    #[error(transparent)]
    Proposal(#[from] EstateError),
}

/// A proposed SCP, RCP or bucket policy.
pub struct Draft {
    pub kind: PolicyKind,
    /// The place in the organisation, or the bucket.
    pub target: Option<String>,
    pub policy: Policy,
    /// What it was compiled from.
    pub text: String,
}

#[derive(Default)]
pub struct Changes {
    /// Each is laid over those before it.
    pub estates: Vec<Estate>,
    pub plans: Vec<Plan>,
    pub drafts: Vec<Draft>,
}

#[derive(Default)]
pub struct Setup {
    pub since: Option<String>,
    pub until: Option<String>,
    pub principals: Vec<String>,
    pub actions: Vec<String>,
    /// Its id and its members.
    pub organization: Option<(String, Vec<String>)>,
    /// A key without a value is absent.
    pub assumptions: Vec<(String, Option<String>)>,
    pub changes: Changes,
    pub unused: bool,
    pub threads: Option<NonZeroUsize>,
    pub max_groups: Option<usize>,
}

impl Draft {
    fn warn(&self, compiler: &Compiler, warn: &mut dyn FnMut(String)) {
        let (name, text) = (self.policy.name(), validate::policy_text(&self.text, compiler.limits()));
        let bucket = self.target.as_ref().filter(|_| self.kind == PolicyKind::Bucket);
        let findings = match bucket.and_then(|bucket| bucket.trim_end_matches('/').rsplit([':', '/']).next()) {
            Some(bucket) => compiler.validate_bucket_policy(bucket, &text),
            None => compiler.validate(self.kind, &text),
        };
        for finding in findings {
            warn(format!("{name}:{}:{}: {}", finding.line(), finding.column(), validate::as_warning(&finding)));
        }
        let facts = &PolicyTable::of(&self.policy).facts;
        if self.kind == PolicyKind::Scp && facts.filter.has(Sought::Allow) && !facts.allows_all {
            warn(format!(
                "{name}: this SCP is added beside those in force, so its Allow statements restrict nothing. \
                 To replace an SCP, use --proposed"
            ));
        }
    }
}

impl Changes {
    pub fn is_empty(&self) -> bool {
        self.estates.is_empty() && self.plans.is_empty() && self.drafts.is_empty()
    }

    fn proposal(self, compiler: &Compiler, warn: &mut dyn FnMut(String)) -> Proposal {
        let mut estate = Estate::new();
        self.estates.into_iter().for_each(|later| _ = estate.merge(later));
        estate.warnings().for_each(|warning| warn(warning.into()));
        // The report lists what a plan leaves unknown, so only the findings in its policies are warned of.
        self.plans.iter().flat_map(plan::warnings).for_each(&mut *warn);
        let proposal = self.plans.into_iter().fold(Proposal::new().with_estate(estate), Proposal::with_plan);
        self.drafts.into_iter().fold(proposal, |proposal, draft| {
            draft.warn(compiler, warn);
            match (draft.kind, draft.target.as_deref()) {
                (PolicyKind::Scp, target) => proposal.with_scp(target, draft.policy),
                (PolicyKind::Rcp, target) => proposal.with_rcp(target, draft.policy),
                (_, bucket) => proposal.with_bucket_policy(bucket.unwrap_or_default(), draft.policy),
            }
        })
    }
}

impl Setup {
    pub fn audit(
        self,
        engine: &Engine,
        compiler: &Compiler,
        warn: &mut dyn FnMut(String),
    ) -> Result<Audit, SetupError> {
        let mut filter = self.since.as_deref().into_iter().try_fold(Filter::new(), Filter::with_since)?;
        filter = self.until.as_deref().into_iter().try_fold(filter, Filter::with_until)?;
        filter = self.principals.iter().map(String::as_str).fold(filter, Filter::with_principal);
        filter = self.actions.iter().map(String::as_str).fold(filter, Filter::with_action);
        let mut audit = Audit::new(engine).with_filter(filter).with_limits(*compiler.limits());
        if let Some((id, members)) = &self.organization {
            audit = audit.with_organization(id, &members.iter().map(String::as_str).collect::<Vec<_>>())?;
        }
        for (key, value) in &self.assumptions {
            audit = audit.with_assumption(key, value.as_deref())?;
        }
        if !self.changes.is_empty() {
            audit = audit.with_proposal(self.changes.proposal(compiler, warn))?;
        }
        if self.unused {
            audit = audit.with_unused_grants();
        }
        audit = self.threads.into_iter().fold(audit, Audit::with_threads);
        Ok(self.max_groups.into_iter().fold(audit, Audit::with_max_groups))
    }
}
