//! The checks of a call, and the requests that put them to an engine.

mod default_grant;

use std::fmt;
use std::ops::Range;

use iamtable_engine::request::DefaultGrant;
use iamtable_engine::views::RequestFields;
use iamtable_engine::{Engine, Object, Request};
use smallvec::SmallVec;

use crate::fact::Fact;
use crate::operation::{EXISTING_TAGS, Operation};
use crate::row::Subject;
use crate::text::{Span, Text};
use crate::writer::Writer;

/// Keys in a caller's context that describe the call's target, and so say nothing of a copy's source.
const TARGET_KEY_STEMS: [&str; 6] =
    ["aws:Resource", "s3:Resource", "s3:BucketTag/", "s3:ExistingObjectTag/", "s3:AccessPoint", "s3:DataAccessPoint"];

/// The engine's name for an object's owner and ACL, as an unknown input.
const OBJECT: &str = "object";

/// The checks of one call. The first is for the operation's own action.
#[derive(Clone)]
pub struct Checks<'a> {
    pub(crate) text: Text,
    pub(crate) context: SmallVec<[(Span, Span); 16]>,
    pub(crate) steps: SmallVec<[Step; 8]>,
    pub(crate) target: Part<'a>,
    pub(crate) current: Part<'a>,
    pub(crate) source: Part<'a>,
}

#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub action: &'static str,
    pub subject: Subject,
    pub is_certain: bool,
}

/// What the checks on one subject share.
#[derive(Clone)]
pub(crate) struct Part<'a> {
    pub operation: Operation,
    pub resource: Span,
    pub context: Range<usize>,
    pub account: Option<&'a str>,
    pub object: Option<&'a Object<'a>>,
    pub initiator: Option<&'a str>,
    pub lacks_acl: bool,
    pub lacks_tags: bool,
}

impl Default for Part<'_> {
    fn default() -> Self {
        Self {
            operation: Operation::GET_OBJECT,
            resource: Span::default(),
            context: 0..0,
            account: None,
            object: None,
            initiator: None,
            lacks_acl: false,
            lacks_tags: false,
        }
    }
}

impl Checks<'_> {
    /// Not `Default`: outside this crate, an empty list of checks would read as an allowed call.
    pub(crate) fn empty() -> Self {
        let (target, current, source) = Default::default();
        Self { text: Text::default(), context: SmallVec::new(), steps: SmallVec::new(), target, current, source }
    }

    /// Each check in turn.
    pub fn iter(&self) -> impl Iterator<Item = Check<'_>> {
        let text = self.text.as_str();
        self.steps.iter().map(move |&step| {
            let part = match step.subject {
                Subject::Target | Subject::NewObject | Subject::NewAcl => &self.target,
                Subject::Current => &self.current,
                Subject::Source => &self.source,
            };
            Check { step, part, text, context: self.context.get(part.context.clone()).unwrap_or_default() }
        })
    }
}

impl fmt::Debug for Checks<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// One action to decide on one resource.
#[derive(Clone, Copy)]
pub struct Check<'a> {
    step: Step,
    part: &'a Part<'a>,
    text: &'a str,
    context: &'a [(Span, Span)],
}

impl<'a> Check<'a> {
    /// The action, such as `s3:GetObjectVersion`.
    pub fn action(&self) -> &'static str {
        self.step.action
    }

    /// The ARN of the bucket, object or access point, or `*`.
    pub fn resource(&self) -> &'a str {
        self.part.resource.of(self.text)
    }

    /// The context keys that the call gives. A multivalued key is repeated.
    pub fn context(&self) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        let text = self.text;
        self.context.iter().map(move |(key, value)| (key.of(text), value.of(text)))
    }

    /// The operation whose [`context_keys`](Operation::context_keys) the check can carry: the call's own, or GetObject
    /// where a copy reads its source or a conditional write reads its target.
    pub fn operation(&self) -> Operation {
        self.part.operation
    }

    /// Whether the check is on a copy's source, which may be in another bucket and account than the target.
    pub fn is_on_source(&self) -> bool {
        self.step.subject == Subject::Source
    }

    /// Whether the call surely needs this check. Only [`Call::possible_checks`](crate::Call::possible_checks) gives
    /// one that it may not.
    pub fn is_certain(&self) -> bool {
        self.step.is_certain
    }

    /// Builds the request for this check, and lends it to `visit` to decide or explain with `engine`.
    ///
    /// `caller` gives the principal, the session, the keys of the connection and what is unknown. Its action and
    /// resource are replaced, and so is each key that the call gives. The bucket's account and the object belong on
    /// the [`Target`](crate::Target): on `caller` they would be taken for those of a copy's source too.
    pub fn with_request<T>(&self, engine: &Engine, caller: Request<'_>, visit: impl FnOnce(&Request<'_>) -> T) -> T {
        let mut context = SmallVec::<[(&str, &str); 32]>::new();
        let mut request = caller.with_action(self.action()).with_resource(self.resource());
        if !self.context.is_empty() || self.is_on_source() {
            context.extend(self.context());
            context.extend(caller.context().iter().copied().filter(|(key, _)| self.inherits(key)));
            request = request.with_context(&context);
        }
        if let Some(account) = self.part.account {
            request = request.with_resource_account(account);
        }
        let mut unknown = SmallVec::<[&str; 8]>::new();
        unknown.extend(self.lacks_acl().then_some(OBJECT));
        unknown.extend(self.part.lacks_tags.then_some(EXISTING_TAGS));
        if !unknown.is_empty() {
            unknown.extend_from_slice(RequestFields::of(&caller).unknown);
            request = request.with_unknown(&unknown);
        }
        let request = RequestFields::with_default_grant(request, self.default_grant(engine, caller.principal()));
        let writer = || Writer::of(caller.principal());
        match (self.step.subject, self.part.object) {
            // No bucket ACL grants s3:PutObjectAcl, yet whoever writes through one may set the ACL of what it will own.
            (Subject::NewAcl, _) if writer().has_write_grant(engine, self.resource()) => {
                visit(&request.with_object(&writer().new_object()))
            }
            (Subject::NewAcl | Subject::NewObject, _) => visit(&request.with_object(&Object::default())),
            (_, Some(object)) => visit(&request.with_object(object)),
            (_, None) => visit(&request),
        }
    }

    /// For the audit, which builds its own requests. It is no part of the public interface.
    #[doc(hidden)]
    pub fn default_grant(&self, engine: &Engine, caller: &str) -> DefaultGrant {
        match (self.step.subject, self.part.initiator) {
            (Subject::NewAcl, _) => default_grant::for_new_acl(engine, self, self.part.account),
            (Subject::Target, Some(initiator)) => default_grant::for_upload(initiator, caller),
            _ => DefaultGrant::None,
        }
    }

    /// The fact that would settle an unknown input of this check's decision, if the target lacks one.
    pub(crate) fn fact_behind(&self, input: &str) -> Option<Fact> {
        let (acl, tags) =
            if self.is_on_source() { (Fact::SourceAcl, Fact::SourceTags) } else { (Fact::Acl, Fact::Tags) };
        if input == OBJECT {
            self.lacks_acl().then_some(acl)
        } else {
            (self.part.lacks_tags && begins_with(input, EXISTING_TAGS.trim_end_matches('*'))).then_some(tags)
        }
    }

    /// The object that a call is about to create has no ACL to fetch.
    fn lacks_acl(&self) -> bool {
        self.part.lacks_acl && !matches!(self.step.subject, Subject::NewAcl | Subject::NewObject)
    }

    fn inherits(&self, key: &str) -> bool {
        let is_replaced = self.context().any(|(own, _)| own.eq_ignore_ascii_case(key));
        !(is_replaced || self.is_on_source() && TARGET_KEY_STEMS.iter().any(|stem| begins_with(key, stem)))
    }
}

fn begins_with(key: &str, stem: &str) -> bool {
    key.get(..stem.len()).is_some_and(|start| start.eq_ignore_ascii_case(stem))
}

impl fmt::Debug for Check<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Check")
            .field("action", &self.action())
            .field("resource", &self.resource())
            .field("context", &self.context().collect::<Vec<_>>())
            .field("is_certain", &self.is_certain())
            .finish()
    }
}
