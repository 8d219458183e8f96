//! From the resource of a request to its owner and its record.

use crate::action::{Kind, Service, Traits};
use crate::arn::Arn;
use crate::bytes;
use crate::caller::Caller;
use crate::estate::Engine;
use crate::estate::accounts::AccountRecord;
use crate::estate::map::Probe;
use crate::estate::records::ResourceRecord;
use crate::governor;
use crate::request::Request;
use crate::tables::is_of_type;
use crate::truth::{Input, Truth};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TargetKind {
    Bucket,
    Object,
    /// An access point, or an object behind one.
    AccessPoint,
    /// A KMS key, under a `kms:` action.
    Key,
    /// A role that is being assumed.
    Trust,
    Other,
    /// A resource whose policy the action does not see.
    Unguarded,
    /// `*`, for an action that takes no resource.
    Nothing,
    /// A resource that [another's policy](governor) bears on too.
    Governed,
    /// It is not known which entry of the estate covers it, if any.
    Unknown,
}

/// How much of the resource's name is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Name {
    Literal,
    /// `*`, for an action that takes no resource.
    Star,
    /// The start of the name, as far as some way into its bucket or access point.
    Start,
    /// A pattern whose bucket, access point or table is literal.
    InHolder,
    /// Any other pattern.
    Like,
    Unknown,
}

/// How the resource's owner is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ownership {
    Named,
    /// Nothing names the owner, so it is taken to be the caller's account.
    Assumed,
    Unknown,
    /// The ARN's account is `aws`. AWS lets every account use these, so the caller's own policies decide.
    Aws,
}

pub(crate) struct Target<'a, 's> {
    pub kind: TargetKind,
    pub name: Name,
    /// Empty if unknown, and a pattern if `name` says so.
    pub arn: &'s str,
    pub record: Option<&'a ResourceRecord>,
    /// Empty if unknown, or if nothing names one and the caller has no account.
    pub owner: &'s str,
    /// The [tag](bytes::bucket_tag) of its bucket, or zero.
    pub bucket_tag: u8,
    pub home: &'a AccountRecord,
    pub in_callers_account: Truth,
    pub ownership: Ownership,
    /// The owner's own callers need its policy's grant too.
    pub is_gated: bool,
    pub is_service_linked_role: Truth,
}

const BUCKET_PREFIX: &[u8] = b"arn:aws:s3:::";

/// What a resource's ARN tells, and the look-up of the entry that covers it.
#[derive(Clone, Copy)]
pub(super) struct TargetProbe<'a, 's> {
    /// Empty if unknown.
    arn: &'s str,
    /// Of the ARN of the entry that covers it.
    holder_length: usize,
    bucket_tag: u8,
    /// Before the action is taken into account.
    kind: TargetKind,
    pub name: Name,
    /// The ARN's account part, if it is literal and not empty.
    owner: Option<&'s str>,
    pub record: Probe<'a, ResourceRecord>,
}

fn is_wild(text: &str) -> bool {
    text.contains(['*', '?'])
}

/// The kind of any ARN, the length of the ARN of the entry that covers it, and its account part.
#[inline(never)]
fn classify(text: &str) -> Option<(TargetKind, usize, Option<&str>)> {
    let arn = Arn::parse(text)?;
    let child_length = arn.child_length();
    let kind = match arn.service {
        _ if arn.is_in_bucket() && child_length == 0 => TargetKind::Bucket,
        _ if arn.is_in_bucket() => TargetKind::Object,
        _ if arn.is_in_access_point() => TargetKind::AccessPoint,
        _ if arn.is_role() => TargetKind::Trust,
        "kms" if arn.resource.starts_with("key/") => TargetKind::Key,
        _ if governor::name_for(&arn).is_some() => TargetKind::Governed,
        _ => TargetKind::Other,
    };
    Some((kind, text.len() - child_length, Some(arn.account).filter(|account| !account.is_empty())))
}

impl<'a: 's, 's> TargetProbe<'a, 's> {
    #[inline(always)]
    fn bare(arn: &'s str, kind: TargetKind, name: Name) -> Self {
        Self { arn, kind, name, holder_length: 0, bucket_tag: 0, owner: None, record: Probe::NONE }
    }

    /// Gives `None` for a resource that is no ARN.
    #[inline(always)]
    pub fn start(engine: &'a Engine, arn: &'s str) -> Option<Self> {
        let is_in_bucket = arn.as_bytes().starts_with(BUCKET_PREFIX);
        let (kind, holder_length, owner) = match arn.as_bytes() {
            text if is_in_bucket => match bytes::find(text, b'/') {
                Some(slash) => (TargetKind::Object, slash, None),
                None => (TargetKind::Bucket, text.len(), None),
            },
            b"*" => return Some(Self::bare(arn, TargetKind::Nothing, Name::Star)),
            _ => classify(arn)?,
        };
        let holder = arn.as_bytes().get(..holder_length)?;
        let bucket_tag = if is_in_bucket { bytes::bucket_tag(holder) } else { 0 };
        Some(Self {
            arn,
            holder_length,
            bucket_tag,
            kind,
            name: Name::Literal,
            owner,
            record: engine.resources.probe(holder),
        })
    }

    /// For a resource of which a pattern is known, or nothing. Gives `None` for a pattern that is no ARN.
    #[cold]
    pub fn like(engine: &'a Engine, pattern: Option<&'s str>) -> Option<Self> {
        let Some(pattern) = pattern.filter(|pattern| *pattern != "*") else {
            return Some(Self::bare("", TargetKind::Unknown, Name::Unknown));
        };
        let (kind, holder_length, account) = classify(pattern)?;
        let (holder, child) = pattern.split_at_checked(holder_length)?;
        let is_whole = kind != TargetKind::AccessPoint || !is_wild(child) || child.starts_with("/object/");
        if is_whole && !is_wild(holder) {
            let name = if is_wild(child) { Name::InHolder } else { Name::Literal };
            return Some(Self { name, ..Self::start(engine, pattern)? });
        }
        let owner = account.filter(|account| !is_wild(account));
        Some(Self { owner, ..Self::bare(pattern, TargetKind::Unknown, Name::Like) })
    }

    #[inline(always)]
    pub fn finish(
        &self,
        engine: &'a Engine,
        request: &Request<'a>,
        action: Traits,
        caller: &Caller<'a>,
    ) -> Target<'a, 's> {
        let Self { arn, mut kind, name, owner, bucket_tag, .. } = *self;
        let (mut is_gated, mut is_service_linked_role) = (false, Truth::FALSE);
        if !matches!(kind, TargetKind::Bucket | TargetKind::Object | TargetKind::Other | TargetKind::Nothing) {
            (kind, is_gated, is_service_linked_role) = kind.under(action, arn);
        }
        let record =
            self.record.finish(&engine.resources, arn.as_bytes().get(..self.holder_length).unwrap_or_default());
        let listed = record.and_then(|record| Some((record.account.as_deref()?, &*record.owner)));
        let named_owner = listed.or_else(|| owner.or(request.resource_account).map(|it| (it, it.as_bytes())));
        let (owner, home, in_callers_account, ownership) = match named_owner {
            Some((owner, id)) if bytes::same_name(id, caller.account.as_bytes()) => {
                (owner, caller.home, (!id.is_empty()).into(), Ownership::Named)
            }
            Some((_, b"aws")) => aws_as_owner(engine, request, caller),
            Some((owner, id)) => (owner, engine.accounts.get(id), Truth::FALSE, Ownership::Named),
            None if request.lacks(Input::ResourceAccount) || name == Name::Like && has_wild_account(arn) => {
                unknown_owner(engine, caller)
            }
            None => (caller.account, caller.home, (!caller.account.is_empty()).into(), Ownership::Assumed),
        };
        Target {
            kind,
            name,
            arn,
            record,
            owner,
            bucket_tag,
            home,
            in_callers_account,
            ownership,
            is_gated,
            is_service_linked_role,
        }
    }
}

/// The owner, its record, whether it is the caller's account, and how that is known.
type Owner<'a> = (&'a str, &'a AccountRecord, Truth, Ownership);

#[cold]
fn unknown_owner<'a>(engine: &'a Engine, caller: &Caller<'a>) -> Owner<'a> {
    let is_callers = Truth::unknown(Input::ResourceAccount) & (!caller.account.is_empty()).into();
    ("", engine.accounts.get(""), is_callers, Ownership::Unknown)
}

#[cold]
fn aws_as_owner<'a>(engine: &'a Engine, request: &Request<'a>, caller: &Caller<'a>) -> Owner<'a> {
    let owner = request.resource_account.unwrap_or_default();
    (owner, engine.accounts.get(owner), (!caller.account.is_empty()).into(), Ownership::Aws)
}

#[cold]
fn has_wild_account(pattern: &str) -> bool {
    Arn::parse(pattern).is_some_and(|arn| is_wild(arn.account))
}

impl TargetKind {
    /// What the resource is to this action, whether it [is gated](Target::is_gated), and whether it is a
    /// service-linked role that is being assumed.
    fn under(self, action: Traits, arn: &str) -> (Self, bool, Truth) {
        let (is_kms, assumes_role) = (action.service == Service::Kms, action.assumes_role());
        match self {
            Self::AccessPoint if action.kind == Kind::ManagesAccessPoint => (Self::Unguarded, false, Truth::FALSE),
            Self::Trust if !assumes_role => (Self::Unguarded, false, Truth::FALSE),
            Self::Key if !is_kms => (Self::Unguarded, false, Truth::FALSE),
            Self::Trust => (self, true, Arn::parse(arn).is_some_and(|arn| arn.is_service_linked_role()).into()),
            Self::Key => (self, true, Truth::FALSE),
            Self::Unknown => Self::unknown_under(action, arn),
            _ => (self, false, Truth::FALSE),
        }
    }

    /// The same for as much as a pattern tells, which may be empty.
    #[cold]
    fn unknown_under(action: Traits, pattern: &str) -> (Self, bool, Truth) {
        let (open, pattern) = (Truth::unknown(Input::Resource), Arn::parse(pattern));
        let is = |service, start| pattern.map_or(open, |arn| is_of_type(&arn, service, start));
        let (is_role, is_key) = (is("iam", "role/"), is("kms", "key/"));
        match (action.assumes_role(), action.service == Service::Kms) {
            (false, _) if is_role.surely() => (Self::Unguarded, false, Truth::FALSE),
            (_, false) if is_key.surely() => (Self::Unguarded, false, Truth::FALSE),
            (true, _) => (Self::Unknown, is_role.possibly(), is("iam", "role/aws-service-role/")),
            (false, is_kms) => (Self::Unknown, is_kms && is_key.possibly(), Truth::FALSE),
        }
    }
}

impl<'a: 's, 's> Target<'a, 's> {
    /// For a resource other than the request's own. Gives `None` for one that is no ARN.
    #[cold]
    pub fn resolve(
        engine: &'a Engine,
        request: &Request<'a>,
        action: Traits,
        caller: &Caller<'a>,
        resource: Option<&'s str>,
    ) -> Option<Self> {
        let probe = resource.map_or_else(|| TargetProbe::like(engine, None), |arn| TargetProbe::start(engine, arn));
        let mut probe = probe?;
        probe.record.advance();
        Some(probe.finish(engine, request, action, caller))
    }

    /// Whether it is known which entry of the estate covers it, if any.
    pub fn has_known_holder(&self) -> bool {
        !matches!(self.name, Name::Like | Name::Unknown)
    }

    pub fn is_in_bucket(&self) -> bool {
        matches!(self.kind, TargetKind::Bucket | TargetKind::Object)
    }

    pub fn sees_policy(&self) -> bool {
        !matches!(self.kind, TargetKind::Unguarded | TargetKind::Nothing)
    }
}
