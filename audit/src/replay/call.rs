//! What a record says, whichever kind of log it is from. All text lives in the record or in the thread's arena.

use std::ops::Range;

use bumpalo::Bump;
use bumpalo::collections::Vec;
use iamtable_engine::request::DefaultGrant;
use iamtable_engine::views::Survey;
use iamtable_engine::{Engine, PolicyType, named};

use crate::format::{Fields, Piece};
use crate::replay::caller::Caller;
use crate::replay::keys::Keys;
use crate::values::Time;
use crate::values::text::{holder, is_like};

#[allow(clippy::large_enum_variant, reason = "nearly every entry is a call, and a box would cost an allocation")]
pub enum Entry<'a> {
    Call(Call<'a>),
    /// No record, but a digest, a marker or the end of a page.
    Other(Piece),
    Skipped {
        id: &'a str,
        time: Option<Time>,
        reason: SkipReason,
    },
}

named! {
    /// Why a record is not a call that IAM authorized.
    SkipReason {
        SignIn = "signIn",
        ServiceEvent = "serviceEvent",
        NotAnApiCall = "notAnApiCall",
        BearerToken = "bearerToken",
        BatchDelete = "batchDelete",
    }
}

named! {
    /// What the log shows of AWS's decision.
    Verdict {
        Allowed = "allowed",
        Denied = "denied",
        None = "none",
    }
}

/// The cause of a denial, as AWS's error message gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StatedReason {
    pub policy_type: PolicyType,
    pub is_explicit: bool,
}

pub struct Call<'a> {
    pub id: &'a str,
    pub time: Time,
    pub verdict: Verdict,
    pub stated_reason: Option<StatedReason>,
    /// The ARN of the policy that AWS's error message blames.
    pub stated_policy: Option<&'a str>,
    /// `None` if the record does not tell who called.
    pub caller: Option<Caller<'a>>,
    /// The ARN under which the estate has the caller's user or role.
    pub listed: Option<&'a str>,
    /// The service and the event's name, which stand for the action where that is not known.
    pub operation: &'a str,
    /// The keys that all checks share.
    pub keys: Keys<'a>,
    /// All must allow the call. There are none if its action is not known.
    pub checks: Vec<'a, Check<'a>>,
    /// What the call may have needed too. Without checks, what it may have been.
    pub possible: &'a [Check<'a>],
    /// The actions on the first check's resource that headers which the record does not show may have needed.
    pub further_actions: &'a [&'static str],
    /// For an operation that the model lacks, the ids of the actions that it may have needed.
    pub candidates: &'static [Range<usize>],
    /// For such an operation, the ARN of its bucket if the log shows one.
    pub bucket: Option<&'a str>,
    /// The account whose log holds the call, or empty.
    pub recorded_by: &'a str,
    /// The log leaves out the calls that a VPC endpoint's policy denied.
    pub passed_endpoint: bool,
    /// The fields that its export left out.
    pub dropped: Fields,
}

impl<'a> Call<'a> {
    /// A call without checks or keys, other than those of its time. `stamp` is that time in RFC 3339.
    #[inline]
    pub fn new(id: &'a str, time: Time, stamp: &'a str, operation: &'a str, arena: &'a Bump) -> Self {
        let mut keys = Keys::new(arena);
        keys.set("aws:CurrentTime", stamp);
        keys.set("aws:EpochTime", arena.alloc_str(itoa::Buffer::new().format(time.0)));
        Self {
            id,
            time,
            verdict: Verdict::None,
            stated_reason: None,
            stated_policy: None,
            caller: None,
            listed: None,
            operation,
            keys,
            checks: Vec::with_capacity_in(1, arena),
            further_actions: &[],
            possible: &[],
            candidates: &[],
            bucket: None,
            recorded_by: "",
            passed_endpoint: false,
            dropped: Fields::NONE,
        }
    }

    #[inline]
    pub fn prefetch(&self, estate: &Engine) {
        let holder = self.checks.first().and_then(|check| check.bucket.or(check.resource));
        Survey(estate).prefetch(self.caller.map_or("", |caller| caller.principal), holder.unwrap_or_default());
    }

    pub fn further_checks(&self) -> impl Iterator<Item = Check<'a>> {
        const ACL: &str = "s3:x-amz-acl";
        self.further_actions.iter().filter_map(|&action| {
            let target = self.checks.first()?;
            let has_no_acl = || target.absent[0].contains(&ACL) && target.values.iter().all(|(key, _)| *key != ACL);
            match action {
                // A write with If-Match needs it, but that is too rare to put every write in doubt.
                "s3:GetObject" => None,
                "s3:PutObjectAcl" | "s3:PutBucketAcl" if has_no_acl() => None,
                // A copy reads the tags of its source.
                "s3:GetObjectTagging" | "s3:GetObjectVersionTagging" => {
                    let source = self.checks.iter().find(|check| check.action.starts_with("s3:GetObject"));
                    Some(Check { action, ..*source.unwrap_or(target) })
                }
                _ => Some(Check { action, ..*target }),
            }
        })
    }

    /// Finds the caller and the resources in the current estate.
    #[inline]
    pub fn look_up(&mut self, estate: &'a Engine) {
        self.listed = self.caller.as_ref().and_then(|caller| caller.listed_in(estate));
        self.checks.iter_mut().for_each(|check| check.entry = check.entry_in(estate));
    }
}

/// The Region in which a check was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Region<'a> {
    /// That of the call.
    #[default]
    Same,
    Other(&'a str),
    Unknown,
}

/// One action on one resource.
#[derive(Clone, Copy, Debug, Default)]
pub struct Check<'a> {
    pub action: &'a str,
    pub resource: Option<&'a str>,
    /// In place of the resource, a pattern that it matches.
    pub like: Option<&'a str>,
    /// The ARN of the resource's bucket, which a record may show without the key.
    pub bucket: Option<&'a str>,
    /// The resource's account, if the record shows it.
    pub owner: Option<&'a str>,
    /// Whether the current estate has the resource, and then the account that it names.
    pub entry: Option<Option<&'a str>>,
    pub access_point: Option<&'a str>,
    pub region: Region<'a>,
    /// The keys of services that the action can carry on the resource. `None` if it may be any.
    pub carried: Option<&'a [&'a str]>,
    /// It is on a KMS key that AWS may manage.
    pub may_be_on_managed_key: bool,
    pub default_grant: DefaultGrant,
    /// The keys of this check alone.
    pub values: &'a [(&'a str, &'a str)],
    pub absent: [&'a [&'a str]; 3],
}

impl<'a> Check<'a> {
    /// A check of which nothing but the action is known.
    pub fn unknown(action: &'a str) -> Self {
        Self { action, ..Self::default() }
    }

    pub fn may_be_on(&self, arn: &str) -> bool {
        self.resource == Some(arn) || self.like.is_some_and(|like| is_like(like, arn))
    }

    /// The resource whose policy covers this one.
    #[inline]
    pub fn holder(&self) -> Option<&'a str> {
        self.bucket.or_else(|| self.resource.map(holder))
    }

    #[inline]
    pub fn entry_in<'e>(&self, estate: &'e Engine) -> Option<Option<&'e str>> {
        Survey(estate).resource_entry(self.resource.or(self.like).and(self.holder())?)
    }
}
