//! A change to an estate, to be tried on the logs.

use iamtable_compiler::Plan;
use iamtable_engine::views::Loading;
use iamtable_engine::{Estate, Policy, PolicyType};

/// What an [`Audit`](crate::Audit) lays over the current estate. Plans apply first, and other changes in the order given.
///
/// ```
/// let text = r#"{"Statement": {"Effect": "Deny", "Action": "ec2:*", "Resource": "*"}}"#;
/// let draft = iamtable::Compiler::new().policy("draft", text)?;
/// let proposal = iamtable::audit::Proposal::new().with_scp(Some("111122223333"), draft);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Proposal {
    pub(crate) steps: Vec<Step>,
    pub(crate) plans: Vec<Plan>,
}

#[derive(Clone, Debug)]
pub(crate) enum Step {
    Estate(Estate),
    /// An SCP or an RCP, for a root, unit or account, or for every root.
    Guardrail {
        policy_type: PolicyType,
        target: Option<Box<str>>,
        policy: Policy,
    },
    BucketPolicy {
        arn: Box<str>,
        policy: Policy,
    },
}

impl Proposal {
    /// A proposal that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the entries of an estate, each in place of the current one with its key.
    pub fn with_estate(mut self, changes: Estate) -> Self {
        self.steps.extend((!Loading::changes_nothing(&changes)).then_some(Step::Estate(changes)));
        self
    }

    /// Attaches an SCP to a root, unit or account, or with `None` to every root. If the estate has no organisation, every
    /// account counts as a member of one.
    pub fn with_scp(mut self, target: Option<&str>, policy: Policy) -> Self {
        self.steps.push(Step::Guardrail { policy_type: PolicyType::Scp, target: target.map(Into::into), policy });
        self
    }

    /// Attaches an RCP, as [`with_scp`](Self::with_scp) attaches an SCP.
    pub fn with_rcp(mut self, target: Option<&str>, policy: Policy) -> Self {
        self.steps.push(Step::Guardrail { policy_type: PolicyType::Rcp, target: target.map(Into::into), policy });
        self
    }

    /// Replaces the policy of a bucket, given by its ARN or, in the `aws` partition, by its name.
    pub fn with_bucket_policy(mut self, bucket: &str, policy: Policy) -> Self {
        let name = bucket.strip_prefix("s3://").unwrap_or(bucket).trim_end_matches('/');
        let arn: String = if name.starts_with("arn:") { name.into() } else { format!("arn:aws:s3:::{name}") };
        self.steps.push(Step::BucketPolicy { arn: arn.into(), policy });
        self
    }

    /// Applies a Terraform or OpenTofu plan. What it knows of the present fills in what the estate lacks, and what cannot
    /// be judged is in [`Report::unknown_changes`](crate::Report::unknown_changes).
    pub fn with_plan(mut self, plan: Plan) -> Self {
        self.plans.push(plan);
        self
    }

    /// Whether it may change more than statements.
    pub(crate) fn has_estate(&self) -> bool {
        !self.plans.is_empty() || self.steps.iter().any(|step| matches!(step, Step::Estate(_)))
    }

    /// If `members` lists any accounts, they stand for the root.
    pub(crate) fn changes(&self, members: &[Box<str>]) -> Estate {
        let mut changes = Estate::new();
        for step in &self.steps {
            match step {
                Step::Estate(estate) => _ = changes.merge(estate.clone()),
                Step::BucketPolicy { arn, policy } => _ = changes.set_resource_policy(arn, Some(policy.clone().into())),
                Step::Guardrail { policy_type, target, policy } => {
                    let targets = match target {
                        None if !members.is_empty() => members.iter().map(|id| Some(&**id)).collect(),
                        target => vec![target.as_deref()],
                    };
                    let attach = if *policy_type == PolicyType::Scp { Estate::attach_scp } else { Estate::attach_rcp };
                    changes.assume_one_organization();
                    targets.into_iter().for_each(|target| _ = attach(&mut changes, target, policy.clone()));
                }
            }
        }
        changes
    }
}
