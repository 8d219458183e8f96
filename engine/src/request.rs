//! A request, as plain borrowed strings.

use crate::acl::Object;
use crate::context::{ContextKey, ContextValue};
use crate::prefetch::Address;
use crate::resolved::{ResolvedAction, ResolvedPrincipal};
use crate::tables::Policy;
use crate::truth::Input;

/// Who wants to do what to which resource, and in what circumstances. It borrows all of its text.
///
/// ```
/// use iamtable::Request;
///
/// let request = Request::new("arn:aws:sts::111122223333:assumed-role/loader/run1", "s3:PutObject")
///     .with_resource("arn:aws:s3:::reports/2026.csv")
///     .with_context(&[("aws:SourceIp", "192.0.2.1"), ("aws:TagKeys", "team"), ("aws:TagKeys", "cost")])
///     .with_unknown(&["s3:ExistingObjectTag/*"]);
/// assert_eq!(request.action(), "s3:PutObject");
/// ```
#[derive(Clone, Copy, Debug)]
#[repr(C)] // What every decision reads comes first.
pub struct Request<'a> {
    pub(crate) principal: &'a str,
    pub(crate) resolved_principal: Option<&'a ResolvedPrincipal<'a>>,
    /// A pattern if `is_resource_like`.
    pub(crate) resource: Option<&'a str>,
    pub(crate) context: &'a [(&'a str, &'a str)],
    pub(crate) typed_context: &'a [(ContextKey, ContextValue<'a>)],
    unknown_inputs: u8,
    is_resource_like: bool,
    pub(crate) passed_endpoint: bool,
    /// The caller is a stand-in, so the keys that describe it come from the context alone.
    pub(crate) is_caller_nominal: bool,
    pub(crate) default_grant: DefaultGrant,
    pub(crate) action: &'a str,
    pub(crate) resolved_action: Option<&'a ResolvedAction<'a>>,
    pub(crate) session_policies: &'a [Policy],
    pub(crate) object: Option<&'a Object<'a>>,
    pub(crate) unknown: &'a [&'a str],
    pub(crate) resource_account: Option<&'a str>,
    pub(crate) session_tags: &'a [(&'a str, &'a str)],
    pub(crate) federated_by: Option<&'a str>,
    pub(crate) absent: &'a [&'a str],
}

impl<'a> Request<'a> {
    /// `principal` is the ARN of a user, role, session, federated user, root or identity provider; a service's name;
    /// `anonymous`; or an account id, for an unidentified caller in that account. The resource starts out unknown.
    #[inline]
    pub fn new(principal: &'a str, action: &'a str) -> Self {
        Self {
            principal,
            resolved_principal: None,
            action,
            resolved_action: None,
            resource: None,
            context: &[],
            typed_context: &[],
            resource_account: None,
            session_policies: &[],
            session_tags: &[],
            federated_by: None,
            object: None,
            unknown: &[],
            absent: &[],
            unknown_inputs: 0,
            is_resource_like: false,
            passed_endpoint: false,
            is_caller_nominal: false,
            default_grant: DefaultGrant::None,
        }
    }

    /// The same as [`new`](Self::new), for names that have been looked up already.
    pub fn resolved(principal: &'a ResolvedPrincipal<'a>, action: &'a ResolvedAction<'a>) -> Self {
        Self {
            resolved_principal: Some(principal),
            resolved_action: Some(action),
            ..Self::new(principal.name, action.name)
        }
    }

    /// Replaces the action, for another check by the same caller.
    #[inline]
    #[must_use]
    pub fn with_action(self, action: &'a str) -> Self {
        Self { action, resolved_action: None, ..self }
    }

    /// Sets the resource: a literal ARN, or `*` for an action that takes none.
    #[inline]
    #[must_use]
    pub fn with_resource(self, resource: &'a str) -> Self {
        Self { resource: Some(resource), is_resource_like: false, ..self }
    }

    /// Sets, in place of the resource, a pattern that it is known to match: an ARN with `*` and `?`. A wildcard in the
    /// first five parts stays within its part. A policy's pattern then matches surely, possibly or not at all.
    ///
    /// ```
    /// use iamtable::{Engine, Request};
    ///
    /// let request = Request::new("arn:aws:iam::111122223333:root", "iam:GetRole");
    /// let engine = Engine::default();
    /// assert!(engine.decide(&request.with_resource_like("arn:aws:iam::111122223333:role/*deploy")).is_allowed());
    /// assert!(engine.decide(&request.with_resource_like("arn:aws:iam::*:role/deploy")).depends_on().eq(["resourceAccount"]));
    /// ```
    #[inline]
    #[must_use]
    pub fn with_resource_like(self, pattern: &'a str) -> Self {
        Self { resource: Some(pattern), is_resource_like: true, ..self }
    }

    /// Sets the context keys. Repeat a key, spelt the same way, to give it several values.
    #[inline]
    #[must_use]
    pub fn with_context(self, context: &'a [(&'a str, &'a str)]) -> Self {
        Self { context, ..self }
    }

    /// Sets context keys whose values need not be printed, beside those of [`with_context`](Self::with_context). A
    /// request that has one of them twice is denied.
    ///
    /// ```
    /// use iamtable::{ContextKey, ContextValue, Request};
    ///
    /// let [address, time] = ["aws:SourceIp", "aws:CurrentTime"].map(|name| ContextKey::new(name).unwrap());
    /// let context =
    ///     [(address, ContextValue::Address([192, 0, 2, 1].into())), (time, ContextValue::Time(std::time::SystemTime::now()))];
    /// let request = Request::new("anonymous", "s3:GetObject").with_typed_context(&context);
    /// ```
    #[inline]
    #[must_use]
    pub fn with_typed_context(self, typed_context: &'a [(ContextKey, ContextValue<'a>)]) -> Self {
        Self { typed_context, ..self }
    }

    /// Names the resource's owner, for when neither the estate nor the ARN does.
    #[inline]
    #[must_use]
    pub fn with_resource_account(self, account: &'a str) -> Self {
        Self { resource_account: Some(account), ..self }
    }

    /// Sets the session policies. Compile them once, when the session starts.
    #[must_use]
    pub fn with_session_policies(self, session_policies: &'a [Policy]) -> Self {
        Self { session_policies, ..self }
    }

    /// Sets the session tags, which win over the principal's own.
    #[must_use]
    pub fn with_session_tags(self, session_tags: &'a [(&'a str, &'a str)]) -> Self {
        Self { session_tags, ..self }
    }

    /// Names the user, or root, whose credentials a federated user came from.
    #[must_use]
    pub fn with_federated_by(self, user: &'a str) -> Self {
        Self { federated_by: Some(user), ..self }
    }

    /// Describes the existing S3 object. Without it, a write is to a new key and a read is of a private object of the
    /// bucket's owner.
    #[must_use]
    pub fn with_object(self, object: &'a Object<'a>) -> Self {
        Self { object: Some(object), ..self }
    }

    /// Lists what is not known: context keys, families such as `s3:ExistingObjectTag/*`, `*` for all keys, and
    /// `identity`, `sessionPolicies`, `resourceAccount`, `resourcePolicy` or `object`.
    #[must_use]
    pub fn with_unknown(self, unknown: &'a [&'a str]) -> Self {
        // Most of the list is keys, and their prefix tells them apart sooner.
        let others = unknown.iter().filter(|name| !matches!(name.as_bytes(), [_, _, b':', ..] | [_, _, _, b':', ..]));
        let inputs = others.filter_map(|name| Input::ALL.iter().find(|input| name.eq_ignore_ascii_case(input.name())));
        let unknown_inputs = inputs.fold(0, |bits, input| bits | input.bit());
        Self { unknown, unknown_inputs, ..self }
    }

    /// Lists keys and families that are known to be absent, although [`with_unknown`](Self::with_unknown) covers them.
    #[must_use]
    pub fn with_absent(self, absent: &'a [&'a str]) -> Self {
        Self { absent, ..self }
    }

    /// States that the request already passed its VPC endpoint's policy, if it had one, which is then not evaluated.
    #[must_use]
    pub fn with_endpoint_passed(self) -> Self {
        Self { passed_endpoint: true, ..self }
    }

    /// The caller.
    pub fn principal(&self) -> &'a str {
        self.principal
    }

    /// The action.
    pub fn action(&self) -> &'a str {
        self.action
    }

    /// The resource, unless it is unknown or only a pattern for it is known.
    #[inline]
    pub fn resource(&self) -> Option<&'a str> {
        self.resource.filter(|_| !self.is_resource_like)
    }

    /// The context keys.
    pub fn context(&self) -> &'a [(&'a str, &'a str)] {
        self.context
    }

    /// The resource, unless it is listed as unknown too.
    #[inline(always)]
    pub(crate) fn known_resource(&self) -> Option<&'a str> {
        if self.is_resource_like | self.lacks(Input::Resource) { None } else { self.resource }
    }

    pub(crate) fn resource_like(&self) -> Option<&'a str> {
        self.resource.filter(|_| self.is_resource_like)
    }

    /// Starts to fetch what it borrows.
    #[inline(always)]
    pub(crate) fn prefetch(&self) {
        match self.resolved_principal {
            Some(resolved) => Address::of(resolved).prefetch(2),
            None => Address::of(self.principal).prefetch(2),
        }
        self.resource.inspect(|resource| Address::of(*resource).prefetch(2));
        self.prefetch_context();
    }

    /// The same for the text of its action and first keys, once the list of the keys has arrived.
    #[inline(always)]
    pub(crate) fn prefetch_names(&self) {
        Address::of(self.action).prefetch(1);
        self.context.iter().take(3).for_each(|(key, _)| Address::of(*key).prefetch(1));
    }

    #[inline(always)]
    pub(crate) fn prefetch_context(&self) {
        let address = if self.context.is_empty() { Address::of(self.typed_context) } else { Address::of(self.context) };
        if self.context.len() + self.typed_context.len() > 0 {
            address.prefetch(3);
        }
    }

    pub(crate) fn lacks(&self, input: Input) -> bool {
        self.unknown_inputs & input.bit() != 0
    }
}

/// Listed as absent, it says that an unidentified caller is not a service-linked role.
pub const SERVICE_LINKED_ROLE: &str = "serviceLinkedRole";

/// Listed as absent, it narrows a resource's pattern to the names that match no pattern which takes in only a part of it.
pub const PARTIAL_MATCHES: &str = "partialMatches";

/// What S3 grants of itself, for reasons that lie in the whole call and not in one request. It stands in for Allow
/// statements only: every Deny and every guardrail still applies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DefaultGrant {
    #[default]
    None,
    /// The resource's owner consents. The caller's own account must still allow.
    OfOwner,
    /// The caller needs no identity policy either.
    OfBothAccounts,
}
