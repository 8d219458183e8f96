//! Why a call may not go ahead, in S3's terms.

use std::fmt;

use iamtable_engine::{Decision, Rule};

use crate::check::Check;
use crate::error::CallError;
use crate::fact::Fact;
use crate::operation::EXISTING_TAGS;

/// The `Code` of an S3 error response.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorCode {
    /// A policy, the lack of one, or Block Public Access refuses the call.
    AccessDenied,
    /// The policies allow the call, but only the bucket's own account may make it.
    MethodNotAllowed,
    /// The key does not exist, and the caller may know that.
    NoSuchKey,
    /// The version does not exist, and the caller may know that.
    NoSuchVersion,
    /// The call sets an ACL in a bucket that has ACLs disabled.
    AccessControlListNotSupported,
    /// The bucket would have ACLs disabled while its ACL grants to others.
    InvalidBucketAclWithObjectOwnership,
    /// A new bucket would have a public ACL while Block Public Access forbids one.
    InvalidBucketAclWithBlockPublicAccessError,
    /// The bucket's name is malformed.
    InvalidBucketName,
    /// The tags in the request repeat a key.
    InvalidTag,
    /// Some other part of the call is missing or malformed.
    InvalidArgument,
}

impl ErrorCode {
    /// The code as S3 spells it.
    pub fn as_str(self) -> &'static str {
        self.parts().0
    }

    /// The HTTP status that goes with it.
    pub fn status(self) -> u16 {
        self.parts().1
    }

    fn parts(self) -> (&'static str, u16) {
        match self {
            Self::AccessDenied => ("AccessDenied", 403),
            Self::MethodNotAllowed => ("MethodNotAllowed", 405),
            Self::NoSuchKey => ("NoSuchKey", 404),
            Self::NoSuchVersion => ("NoSuchVersion", 404),
            Self::AccessControlListNotSupported => ("AccessControlListNotSupported", 400),
            Self::InvalidBucketAclWithObjectOwnership => ("InvalidBucketAclWithObjectOwnership", 400),
            Self::InvalidBucketAclWithBlockPublicAccessError => ("InvalidBucketAclWithBlockPublicAccessError", 400),
            Self::InvalidBucketName => ("InvalidBucketName", 400),
            Self::InvalidTag => ("InvalidTag", 400),
            Self::InvalidArgument => ("InvalidArgument", 400),
        }
    }
}

impl fmt::Display for ErrorCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// The error with which a server answers a call.
///
/// Send the client only its [`code`](Self::code). Its `Display` form is for the operator: it names policies and
/// statements, and can show whether a key exists.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{code}: {reason}")]
#[must_use]
pub struct Refusal {
    code: ErrorCode,
    reason: String,
    action: Option<&'static str>,
    is_on_source: bool,
    depends_on: Vec<String>,
    needs: Vec<Fact>,
}

impl Refusal {
    pub(crate) fn new(code: ErrorCode, reason: impl Into<String>) -> Self {
        Self {
            code,
            reason: reason.into(),
            action: None,
            is_on_source: false,
            depends_on: Vec::new(),
            needs: Vec::new(),
        }
    }

    /// A copy that carries tags over needs more actions, so it is open until they are known.
    pub(crate) fn of_unknown_source_tags() -> Self {
        let refusal = Self::new(ErrorCode::AccessDenied, "the tags of the copy's source are not known");
        Self { depends_on: vec![EXISTING_TAGS.to_owned()], needs: vec![Fact::SourceTags], ..refusal.on_source(true) }
    }

    pub(crate) fn on_source(self, is_on_source: bool) -> Self {
        Self { is_on_source, ..self }
    }

    pub(crate) fn of_check(check: &Check<'_>, decision: &Decision<'_>) -> Self {
        let is_for_owner_only = decision.rule() == Some(Rule::BucketOwnerOnly);
        Self {
            code: if is_for_owner_only { ErrorCode::MethodNotAllowed } else { ErrorCode::AccessDenied },
            // Quoted, since a key may hold a line break.
            reason: format!("{} on {:?}: {decision}", check.action(), check.resource()),
            action: Some(check.action()),
            is_on_source: check.is_on_source(),
            depends_on: decision.depends_on().map(str::to_owned).collect(),
            needs: decision.depends_on().filter_map(|input| check.fact_behind(input)).collect(),
        }
    }

    /// Takes on what another indeterminate check of the same call depends on.
    pub(crate) fn absorb(&mut self, other: Self) {
        self.needs.extend(other.needs);
        for input in other.depends_on {
            if !self.depends_on.contains(&input) {
                self.depends_on.push(input);
            }
        }
    }

    #[cfg(feature = "s3s")]
    pub(crate) fn reason(&self) -> &str {
        &self.reason
    }

    /// The error code for the response.
    pub fn code(&self) -> ErrorCode {
        self.code
    }

    /// The action of the check that was not allowed, if a check caused the refusal.
    pub fn action(&self) -> Option<&'static str> {
        self.action
    }

    /// Whether it is about a copy's source, and not its target.
    pub fn is_on_source(&self) -> bool {
        self.is_on_source
    }

    /// Whether the call is open for want of this fact, which its [`Target`](crate::Target) states to be unknown. Fetch
    /// each fact that is needed and ask again. A refusal that needs none is final.
    ///
    /// ```
    /// use iamtable::s3::{Authorizer, Call, Fact, Operation, Target};
    /// use iamtable::{Compiler, Engine, Request};
    ///
    /// let engine = Engine::new(Compiler::new().estate("estate", r#"{
    ///   "version": 1,
    ///   "resources": { "arn:aws:s3:::photos": { "account": "111122223333", "policy": { "Statement": [
    ///     { "Effect": "Allow", "Principal": "*", "Action": "s3:GetObject", "Resource": "arn:aws:s3:::photos/public/*" },
    ///     { "Effect": "Allow", "Principal": "*", "Action": "s3:GetObject", "Resource": "arn:aws:s3:::photos/*",
    ///       "Condition": { "StringEquals": { "s3:ExistingObjectTag/share": "yes" } } }
    ///   ] } } }
    /// }"#)?)?;
    /// let anyone = Authorizer::new(&engine, Request::new("anonymous", ""));
    /// let get = Operation::from_name("GetObject").ok_or("unknown operation")?;
    /// let unread = |key| Target::object("photos", key).with_unknown_acl().with_unknown_tags();
    ///
    /// anyone.authorize(&Call::new(get, unread("public/cat.jpg")))?;
    ///
    /// let refusal = anyone.authorize(&Call::new(get, unread("dog.jpg"))).unwrap_err();
    /// assert!(refusal.needs(Fact::Tags) && !refusal.needs(Fact::Acl));
    /// anyone.authorize(&Call::new(get, unread("dog.jpg").with_existing_tags(&[("share", "yes")])))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// An ACL is never needed under `BucketOwnerEnforced`. A copy needs its source's tags unless it replaces them.
    pub fn needs(&self, fact: Fact) -> bool {
        self.needs.contains(&fact)
    }

    /// The unknown inputs and context keys that left the call open. A server may fetch them and ask again. There are
    /// none if the refusal is sure.
    pub fn depends_on(&self) -> impl Iterator<Item = &str> {
        self.depends_on.iter().map(String::as_str)
    }
}

impl From<CallError> for Refusal {
    fn from(error: CallError) -> Self {
        let code = match error {
            CallError::InvalidBucket => ErrorCode::InvalidBucketName,
            CallError::RepeatedTag => ErrorCode::InvalidTag,
            _ => ErrorCode::InvalidArgument,
        };
        Self::new(code, error.to_string())
    }
}
