//! A change to an estate, to be tried on the logs.

use iamtable_engine::{Estate, Policy};

/// What an [`Audit`](crate::Audit) lays over the current estate. Changes apply in the order given.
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
    pub(crate) changes: Estate,
}

impl Proposal {
    /// A proposal that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the entries of an estate, each in place of the current one with its key.
    pub fn with_estate(mut self, changes: Estate) -> Self {
        self.changes.merge(changes);
        self
    }

    /// Attaches an SCP to a root, unit or account, or with `None` to every root. If the estate has no organisation, every
    /// account counts as a member of one.
    pub fn with_scp(mut self, target: Option<&str>, policy: Policy) -> Self {
        self.changes.assume_one_organization().attach_scp(target, policy);
        self
    }

    /// Attaches an RCP, as [`with_scp`](Self::with_scp) attaches an SCP.
    pub fn with_rcp(mut self, target: Option<&str>, policy: Policy) -> Self {
        self.changes.assume_one_organization().attach_rcp(target, policy);
        self
    }

    /// Replaces the policy of a bucket, given by its ARN or, in the `aws` partition, by its name.
    pub fn with_bucket_policy(mut self, bucket: &str, policy: Policy) -> Self {
        let name = bucket.strip_prefix("s3://").unwrap_or(bucket).trim_end_matches('/');
        let arn = if name.starts_with("arn:") { name.into() } else { format!("arn:aws:s3:::{name}") };
        self.changes.set_resource_policy(&arn, Some(policy.into()));
        self
    }
}
