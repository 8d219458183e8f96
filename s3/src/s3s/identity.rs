//! Who holds an access key.

use std::sync::Arc;

use iamtable_engine::Policy;
use s3s::S3Result;

use super::Pairs;

/// The server's directory of access keys.
#[async_trait::async_trait]
pub trait Identities: Send + Sync + 'static {
    /// The holder of an access key whose signature `s3s` has verified.
    ///
    /// `s3s` does not check session tokens, so refuse a temporary key here unless `session_token` is its own. A form
    /// upload's token is there only if the request came through [`call`](super::call).
    async fn identify(&self, access_key: &str, session_token: Option<&str>) -> S3Result<Arc<Identity>>;
}

/// A principal and its session.
#[derive(Clone, Debug)]
#[must_use]
pub struct Identity {
    pub(super) principal: String,
    pub(super) session_policies: Vec<Policy>,
    pub(super) session_tags: Pairs,
    pub(super) federated_by: Option<String>,
    pub(super) context: Pairs,
}

impl Identity {
    /// `principal` has any form that [`Request::new`](iamtable_engine::Request::new) takes.
    pub fn new(principal: &str) -> Self {
        Self {
            principal: principal.to_owned(),
            session_policies: Vec::new(),
            session_tags: Vec::new(),
            federated_by: None,
            context: Vec::new(),
        }
    }

    /// Adds a session policy.
    pub fn with_session_policy(mut self, policy: Policy) -> Self {
        self.session_policies.push(policy);
        self
    }

    /// Adds a session tag.
    pub fn with_session_tag(mut self, key: &str, value: &str) -> Self {
        self.session_tags.push((key.to_owned(), value.to_owned()));
        self
    }

    /// Names the user, or root, whose credentials a federated user came from.
    pub fn with_federated_by(self, user: &str) -> Self {
        Self { federated_by: Some(user.to_owned()), ..self }
    }

    /// Adds a context key of the session, such as `aws:MultiFactorAuthPresent`.
    pub fn with_key(mut self, key: &str, value: &str) -> Self {
        self.context.push((key.to_owned(), value.to_owned()));
        self
    }
}
