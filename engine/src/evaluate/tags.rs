//! A resource's tags, under `aws:ResourceTag/` and under the services' own keys.
//!
//! | Point | Rule |
//! |---|---|
//! | When a request has one | For the services' actions and the types of resource that AWS's Service Reference lists with it. Otherwise only the context gives it |
//! | Its value | From the estate, else from the context, else the context's `aws:ResourceTag/…` of that tag |
//! | `aws:ResourceTag/…` in `unknown` or `absent` | Speaks for these keys too |
//! | `s3:BucketTag/…`, `s3:AccessPointTag/…` | The bucket's and the access point's tags, under the policies of both. The keys for table and vector buckets have the bucket's tags for what is in it. A given `aws:ResourceTag/…` speaks only for the one that the request names |
//! | A resource that is `*` or left out | Is taken to have the service's `ResourceTag` key. A key for one type, such as `rds:db-tag/…`, is not there for `*`, and unknown for a resource that is left out |

use super::given::Value;
use super::stated::covers;
use super::target::{Name, TargetKind};
use super::{Evaluation, build};
use crate::arn::{Arn, Identity, role_key};
use crate::tables::{Bearer, Key, TagFamily, is_of_type};
use crate::truth::{Input, Truth};

/// The resource whose tags a key gives.
enum Tagged<'s> {
    /// The request has no such key.
    Nothing,
    Target,
    /// A bucket or an access point, by its ARN.
    Holder(&'s str),
    /// The request's resource, which is not known.
    UnknownTarget,
    /// It is open which, or whether there is one.
    Open(Truth),
}

impl<'a, 's> Evaluation<'a, 's> {
    /// `aws:ResourceTag/…`.
    #[inline(never)]
    pub(super) fn resource_tag(&self, key: &'a Key) -> Value<'s> {
        if !self.target.has_known_holder() {
            return self.given_or_open(key, Input::Resource);
        }
        match self.tag_of_target(key.tag()) {
            Value::Absent => self.given_instead(key),
            Value::Unknown(_) => self.given_or_open(key, Input::Identity),
            value => value,
        }
    }

    /// A service's own key. What the request says of `aws:ResourceTag/…` speaks for it too.
    #[inline(never)]
    pub(super) fn service_tag(&self, key: &'a Key, family: &TagFamily) -> Value<'s> {
        let tagged = self.tagged(family);
        let (listed, is_requests_own) = match tagged {
            Tagged::Nothing => (Value::Absent, false),
            Tagged::Target => (self.tag_of_target(key.tag()), true),
            Tagged::Holder(arn) => {
                let tag = self.engine.resources.get(arn.as_bytes()).and_then(|record| record.tags.get(key.tag()));
                (tag.map_or(Value::Absent, Value::One), self.requests_holder() == Some(arn))
            }
            Tagged::UnknownTarget => (Value::Unknown(Truth::unknown(Input::Resource)), true),
            Tagged::Open(open) => (Value::Unknown(open), false),
        };
        if let Value::One(_) = listed {
            return listed;
        }
        let global = build(&["aws:ResourceTag/", key.tag()]);
        let global = str::from_utf8(&global).unwrap_or_default();
        let given = match self.given.get(key) {
            Value::Absent if is_requests_own => self.given.search(global),
            given => given,
        };
        let (unknown, absent) = (self.request.unknown, self.request.absent);
        match (given, listed) {
            (Value::One(_) | Value::Several(_), _) => given,
            _ if covers(absent, &key.name) || covers(absent, global) => Value::Absent,
            (_, Value::Unknown(_)) => listed,
            _ if covers(unknown, &key.name) || !matches!(tagged, Tagged::Nothing) && covers(unknown, global) => {
                Value::Unknown(self.unknown_key(key))
            }
            _ => Value::Absent,
        }
    }

    /// What the estate says. A user or a role has its tags as a principal too.
    fn tag_of_target(&self, tag: &str) -> Value<'s> {
        match self.target.record.and_then(|record| record.tags.get(tag)) {
            Some(value) => Value::One(value),
            None if self.target.is_in_bucket() => Value::Absent,
            None => self.tag_of_principal(tag).unwrap_or(Value::Absent),
        }
    }

    #[inline(never)]
    fn tag_of_principal(&self, tag: &str) -> Option<Value<'s>> {
        let arn = Arn::parse(self.target.arn).filter(|arn| arn.service == "iam")?;
        let key = match Identity::of(&arn)? {
            Identity::User => build(&[self.target.arn]),
            Identity::Role { name, .. } => build(&role_key(&arn, name)),
            _ => return None,
        };
        if self.request.lacks(Input::Identity) && self.caller_names().any(|name| *name == *key) {
            return Some(Value::Unknown(Truth::unknown(Input::Identity)));
        }
        let record = self.engine.principals.get(&key).filter(|record| *record.arn == *self.target.arn)?;
        record.tags.get(tag).map(Value::One)
    }

    fn tagged(&self, family: &TagFamily) -> Tagged<'s> {
        let (target, open) = (self.target, Truth::unknown(Input::Resource));
        let Some(types) = family.types(self.action.service_name()) else { return Tagged::Nothing };
        if let (Bearer::Bucket | Bearer::AccessPoint, true) = (family.bearer, target.name != Name::Star) {
            return self.tagged_in_s3(family.bearer);
        }
        let has_key = match (target.name, Arn::parse(target.arn)) {
            (Name::Literal, Some(arn)) => {
                types.iter().any(|(service, start)| arn.service == *service && arn.resource.starts_with(start)).into()
            }
            (_, Some(pattern)) => Truth::any(types.iter().map(|(service, start)| is_of_type(&pattern, service, start))),
            _ if family.bearer == Bearer::Resource => Truth::TRUE,
            (name, None) => open & (name == Name::Unknown).into(),
        };
        match (has_key, family.bearer, target.has_known_holder()) {
            (Truth::FALSE, ..) => Tagged::Nothing,
            (Truth::TRUE, Bearer::OtherBucket, true) => {
                let end = target.arn.match_indices('/').nth(1).map_or(target.arn.len(), |(at, _)| at);
                Tagged::Holder(&target.arn[..end])
            }
            (Truth::TRUE, _, true) => Tagged::Target,
            (Truth::TRUE, Bearer::Resource | Bearer::ResourceOfType, false) => Tagged::UnknownTarget,
            _ => Tagged::Open(open),
        }
    }

    /// A request through an access point has the tags of both, under either policy.
    fn tagged_in_s3(&self, bearer: Bearer) -> Tagged<'s> {
        let (target, open) = (self.target, Truth::unknown(Input::Resource));
        let arn = Arn::parse(target.arn);
        let is_in_bucket = arn.is_some_and(|arn| arn.is_in_bucket());
        match (bearer, self.access_point) {
            (Bearer::Bucket, Some(point)) => point.bucket.map_or(Tagged::Open(open), Tagged::Holder),
            (_, Some(point)) => Tagged::Holder(point.arn),
            (Bearer::Bucket, None) if target.kind == TargetKind::Unknown && is_in_bucket => Tagged::UnknownTarget,
            _ if !target.has_known_holder() => Tagged::Open(open),
            (Bearer::Bucket, None) if is_in_bucket => Tagged::Target,
            (Bearer::Bucket, None) => Tagged::Nothing,
            _ if arn.is_some_and(|arn| arn.is_in_access_point()) => Tagged::Target,
            _ => match self.uses_unnamed_access_point() {
                Truth::FALSE => Tagged::Nothing,
                unknown => Tagged::Open(unknown),
            },
        }
    }

    /// The ARN of the entry that covers the resource as the request names it.
    fn requests_holder(&self) -> Option<&'s str> {
        let resource = self.access_point.map_or(self.target.arn, |point| point.named);
        resource.get(..resource.len() - Arn::parse(resource)?.child_length())
    }
}
