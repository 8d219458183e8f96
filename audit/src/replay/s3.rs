//! The checks of a call to S3, by the table of its operations, whichever log it is from.

use std::sync::LazyLock;

use bumpalo::Bump;
use bumpalo::collections::Vec;
use hashbrown::HashMap;
use iamtable_engine::Engine;
use iamtable_engine::bytes::find;
use iamtable_s3::{Operation, Parameter, Scope, Target};

use crate::replay::call::{Call, Check};
use crate::replay::keys::Keys;
use crate::values::text::{concat, holder};

/// The table says which of them an operation cannot carry.
const OF_S3: Option<&[&str]> = Some(&["s3:*"]);
const OF_ACCESS_POINTS: &[&str] = &["s3:DataAccessPoint*", "s3:AccessPoint*"];

/// What the table gives for an operation, whatever its bucket and key. It is worked out once, as most calls need no more.
pub struct Plan {
    operation: Operation,
    /// As `s3:HeadObject`.
    pub event: String,
    values: Box<[(String, String)]>,
    further_actions: Box<[&'static str]>,
}

impl Plan {
    pub fn of(operation: Operation) -> &'static Self {
        static PLANS: LazyLock<HashMap<Operation, Plan>> =
            LazyLock::new(|| Operation::all().map(|operation| (operation, Plan::new(operation))).collect());
        &PLANS[&operation]
    }

    fn new(operation: Operation) -> Self {
        let planned = iamtable_s3::Call::new(operation, Target::object("bucket", "key")).possible_checks();
        let checks = || planned.iter().flat_map(|checks| checks.iter());
        let values = checks().take(1).flat_map(|check| check.context());
        Self {
            operation,
            event: format!("s3:{operation}"),
            values: values.map(|(key, value)| (key.into(), value.into())).collect(),
            further_actions: checks().skip(1).map(|check| check.action()).collect(),
        }
    }
}

/// What a record shows of a call to S3.
#[derive(Clone, Copy)]
pub struct S3Call<'a> {
    pub plan: &'static Plan,
    pub estate: &'a Engine,
    pub partition: &'a str,
    /// This and the key are empty if the record does not show them.
    pub bucket: &'a str,
    pub key: &'a str,
    pub version: Option<&'a str>,
    pub owner: Option<&'a str>,
    pub access_point: Option<&'a str>,
    /// Whether the record would name an access point, had there been one.
    pub shows_route: bool,
    pub parameters: &'a [(Parameter, &'a str)],
    /// The keys of the parameters that the record would show, had they been sent.
    pub always_logged: &'static [&'static str],
}

impl<'a> S3Call<'a> {
    /// `owner_of` gives the account of a copy's source, from the ARN of its bucket.
    #[inline]
    pub fn add_checks(&self, call: &mut Call<'a>, owner_of: impl Fn(&str) -> Option<&'a str>, arena: &'a Bump) {
        if self.is_plain() { self.add_plain_check(call, arena) } else { self.add_by_table(call, owner_of, arena) }
    }

    /// Whether the call is on a bucket or an object, and has at most a parameter that only gives a key.
    #[inline]
    fn is_plain(&self) -> bool {
        let is_name =
            |name: &str| !name.is_empty() && [b'/', b':'].iter().all(|it| find(name.as_bytes(), *it).is_none());
        let scope = self.plan.operation.scope();
        (scope == Scope::Bucket || scope == Scope::Object && !self.key.is_empty())
            && matches!(self.parameters, [] | [(Parameter::Prefix | Parameter::Encryption, _)])
            && (self.version, self.access_point) == (None, None)
            && is_name(self.bucket)
            && (self.partition == "aws" || is_name(self.partition))
    }

    #[inline]
    fn add_plain_check(&self, call: &mut Call<'a>, arena: &'a Bump) {
        let (plan, operation) = (self.plan, self.plan.operation);
        let [slash, key] = if operation.scope() == Scope::Object { ["/", self.key] } else { [""; 2] };
        let resource = concat(arena, &["arn:", self.partition, ":s3:::", self.bucket, slash, key]);
        let mut values = Vec::new_in(arena);
        if let [(parameter, value)] = *self.parameters {
            values
                .extend(parameter.context_key().filter(|key| operation.context_keys().contains(key)).zip(Some(value)));
        }
        plan.values.iter().for_each(|(key, value)| values.push((key, value)));
        call.further_actions = &plan.further_actions;
        call.checks.push(Check {
            action: operation.action(),
            resource: Some(resource),
            bucket: Some(&resource[..resource.len() - slash.len() - key.len()]),
            owner: self.owner,
            values: values.into_bump_slice(),
            carried: OF_S3,
            absent: self.absent(operation, None),
            ..Check::default()
        });
    }

    /// A key that has a value keeps it, although it is listed here.
    #[inline]
    fn absent(&self, operation: Operation, access_point: Option<&str>) -> [&'a [&'a str]; 3] {
        let of_route = if self.shows_route && access_point.is_none() { OF_ACCESS_POINTS } else { &[] };
        [self.always_logged, of_route, operation.absent_keys()]
    }

    #[inline(never)]
    fn add_by_table(&self, call: &mut Call<'a>, owner_of: impl Fn(&str) -> Option<&'a str>, arena: &'a Bump) {
        let (Self { owner, access_point, parameters, .. }, operation) = (*self, self.plan.operation);
        let mut target = Target::object(self.bucket, self.key).with_partition(self.partition);
        target = access_point.map_or(target, |arn| target.with_access_point(arn));
        target = self.version.map_or(target, |version| target.with_version_id(version));
        let planned = iamtable_s3::Call::new(operation, target).with_parameters(parameters).possible_checks();
        let Ok(planned) = &planned else {
            // The bucket or the key is not logged, as on DeleteObjects.
            let action = self.version.and(operation.version_action()).unwrap_or(operation.action());
            let bucket =
                (!self.bucket.is_empty()).then(|| concat(arena, &["arn:", self.partition, ":s3:::", self.bucket]));
            return call.checks.push(Check {
                action,
                like: bucket.filter(|_| operation.scope() == Scope::Object).map(|arn| concat(arena, &[arn, "/*"])),
                bucket,
                owner,
                carried: OF_S3,
                absent: [operation.absent_keys(), &[], &[]],
                ..Check::default()
            });
        };

        let mut further_actions = Vec::new_in(arena);
        for check in planned.iter() {
            if !check.is_certain() {
                further_actions.push(check.action());
                continue;
            }
            let copy = |text| &*arena.alloc_str(text);
            let resource = copy(check.resource());
            let values = Vec::from_iter_in(check.context().map(|(key, value)| (copy(key), copy(value))), arena);
            let (owner, access_point) =
                if check.is_on_source() { (owner_of(holder(resource)), None) } else { (owner, access_point) };
            call.checks.push(Check {
                action: check.action(),
                resource: Some(resource),
                owner,
                access_point,
                values: values.into_bump_slice(),
                carried: OF_S3,
                default_grant: check.default_grant(self.estate, call.caller.map_or("", |caller| caller.principal)),
                absent: self.absent(check.operation(), access_point),
                ..Check::default()
            });
        }
        call.further_actions = further_actions.into_bump_slice();
    }
}

/// Both logs write these three in the same way.
pub fn add_signature_keys<'a>(tls: &'a str, version: &str, method: &str, keys: &mut Keys<'a>) {
    keys.set("s3:TlsVersion", tls.get("TLSv".len()..).unwrap_or_default());
    match version {
        "SigV4" => keys.set("s3:signatureversion", "AWS4-HMAC-SHA256"),
        "SigV2" => keys.set("s3:signatureversion", "AWS"),
        _ => {}
    }
    match method {
        "AuthHeader" => {
            keys.set("s3:authType", "REST-HEADER");
            // Only a presigned URL and a browser's form have an age.
            keys.set_absent(&["s3:signatureAge"]);
        }
        "QueryString" => keys.set("s3:authType", "REST-QUERY-STRING"),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::Time;

    #[test]
    fn a_plain_call_gets_what_the_table_gives() {
        let (estate, arena, mut compared) = (Engine::default(), Bump::new(), 0);
        let lists: [&[_]; 3] = [&[], &[(Parameter::Prefix, "p")], &[(Parameter::Encryption, "AES256")]];
        for (plan, parameters) in Operation::all().flat_map(|operation| lists.map(|list| (Plan::of(operation), list))) {
            let shown = S3Call {
                plan,
                estate: &estate,
                partition: "aws-cn",
                bucket: "b",
                key: "k/l",
                version: None,
                owner: Some("o"),
                access_point: None,
                shows_route: true,
                parameters,
                always_logged: &["s3:prefix"],
            };
            let [mut plain, mut general] = [(); 2].map(|()| Call::new("", Time(0), "", "", &arena));
            shown.add_checks(&mut plain, |_| None, &arena);
            shown.add_by_table(&mut general, |_| None, &arena);
            let [plain, general] = [plain, general].map(|call| {
                let checks = call.checks.iter().map(|check| Check { bucket: check.holder(), ..*check });
                format!("{:?} {:?}", checks.collect::<Box<_>>(), call.further_actions)
            });
            assert_eq!(plain, general);
            compared += usize::from(shown.is_plain());
        }
        assert!(compared > 250, "{compared}");
    }
}
