//! What a CloudTrail record shows of a call to S3.

use bumpalo::collections::Vec;
use iamtable_engine::arn::{Arn, is_account_id};
use iamtable_s3::{Operation, Parameter, Scope};

use super::Event;
use super::invocation::{Checks, Invocation};
use crate::format::cloudtrail::Parameters;
use crate::format::json::Value;
use crate::model::Model;
use crate::replay::call::{Call, Check};
use crate::replay::s3::{Plan, S3Call};
use crate::values::text::{concat, cut};

/// The keys whose parameters CloudTrail records whenever they are sent. It leaves out others, such as tags.
const ALWAYS_LOGGED: &[&str] = &[
    "s3:x-amz-server-side-encryption",
    "s3:x-amz-acl",
    "s3:prefix",
    "s3:delimiter",
    "s3:max-keys",
    "s3:versionid",
    "s3:x-amz-server-side-encryption-aws-kms-key-id",
    "s3:x-amz-storage-class",
    "s3:x-amz-copy-source",
];

impl<'a> Event<'a> {
    /// Returns false for an event that the table lacks, such as one of the S3 Control API.
    pub(super) fn add_s3_checks(&self, call: &mut Call<'a>) -> bool {
        let Some(operation) = Operation::from_event_name(self.record.name) else { return false };
        call.operation = concat(self.arena, &["s3:", self.name]);
        let ((bucket, key), parameters) = (self.bucket_and_key(), self.record.parameters);
        // The later calls of an upload are checked with the headers of its first, which they do not repeat.
        let shows_parameters = !parameters.0.is_empty()
            && !self.record.lacks_parameters()
            && !self.record.lacks_some_parameters
            && parameters.get("uploadId").is_none();
        let shown = S3Call {
            plan: Plan::of(operation),
            estate: self.estate,
            partition: self.partition,
            bucket,
            key,
            version: parameters.text("versionId").filter(|version| !version.is_empty()),
            owner: self.bucket_owner(bucket, operation),
            access_point: self.listed("AWS::S3::AccessPoint").map(|(arn, _)| arn).next(),
            shows_route: !self.record.resources.is_empty(),
            parameters: self.s3_parameters().into_bump_slice(),
            always_logged: if shows_parameters { ALWAYS_LOGGED } else { &[] },
        };
        shown.add_checks(call, |source| self.listed_owner(bucket_and_key(source).0), self.arena);
        if operation.scope() == Scope::Bucket && !self.is_read() && !self.name.starts_with("Head") {
            self.add_checks_of_other_services(call);
        }
        true
    }

    /// The table has only S3's own actions, and a bucket's settings may pass a role.
    fn add_checks_of_other_services(&self, call: &mut Call<'a>) {
        let Some(service) = Model::get().service("s3") else { return };
        let Some(operation) = service.operations(self.name).first() else { return };
        let mut checks = Checks { sure: Vec::new_in(self.arena), possible: Vec::new_in(self.arena) };
        Invocation::new(self, service, operation).add_further_checks(&[], &mut checks);
        let is_other = |check: &Check<'_>| !matches!(cut(check.action, b':').0, "s3" | "s3express");
        call.checks.extend(checks.sure.into_iter().filter(is_other));
        checks.possible.retain(is_other);
        call.possible = checks.possible.into_bump_slice();
    }

    /// The ARN and the account of each entry of that type in `resources`.
    fn listed(&self, kind: &'static str) -> impl Iterator<Item = (&'a str, &'a str)> {
        let entries = self.record.resources.iter().filter(move |entry| entry.kind == kind && !entry.arn.is_empty());
        entries.map(|entry| (entry.arn, entry.account))
    }

    /// Either is empty if the record does not show it.
    fn bucket_and_key(&self) -> (&'a str, &'a str) {
        // A copy lists its source too, in no stated order.
        let only = |kind| {
            let mut entries = self.listed(kind);
            entries.next().filter(|_| entries.next().is_none()).map(|(arn, _)| bucket_and_key(arn))
        };
        let parameters = self.record.parameters;
        let named = parameters.text("bucketName");
        let listed = || only("AWS::S3::Bucket").or_else(|| only("AWS::S3::Object")).map(|(bucket, _)| bucket);
        // Through an access point the name may be its alias.
        let is_alias = named.is_some_and(|name| name.ends_with("-s3alias"));
        let bucket = named.filter(|_| !is_alias).or_else(listed);
        let key = parameters.text("key").or_else(|| only("AWS::S3::Object").map(|(_, key)| key));
        (bucket.unwrap_or_default(), key.unwrap_or_default())
    }

    fn listed_owner(&self, bucket: &str) -> Option<&'a str> {
        let is_bucket = |arn: &str| arn.strip_suffix(bucket).is_some_and(|start| start.ends_with(':'));
        self.listed("AWS::S3::Bucket")
            .find(|(arn, owner)| is_bucket(arn) && is_account_id(owner))
            .map(|(_, owner)| owner)
    }

    fn bucket_owner(&self, bucket: &str, operation: Operation) -> Option<&'a str> {
        if operation.scope() == Scope::Account || operation.action() == "s3:CreateBucket" {
            return self.callers_account();
        }
        self.listed_owner(bucket).or_else(|| self.other_account())
    }

    fn s3_parameters(&self) -> Vec<'a, (Parameter, &'a str)> {
        let grants = self.record.parameters.nested("accessControlList");
        let grants = grants.map(|json| Parameters::of(json, self.arena)).unwrap_or_default();
        let known = self.record.parameters.0.iter().chain(grants.0).filter_map(|&(name, value)| match (name, value) {
            ("bucketName" | "key" | "Host", _) | (_, Value::Null) => None,
            (_, Value::Text(value)) => {
                Some((Parameter::from_query(name).or_else(|| Parameter::from_header(name))?, value))
            }
            ("CreateBucketConfiguration", Value::Nested(json)) => {
                Some((Parameter::LocationConstraint, Parameters::of(json, self.arena).text("LocationConstraint")?))
            }
            (_, Value::Nested(json)) => Some((Parameter::from_header(name)?, self.only_item(json)?)),
        });
        Vec::from_iter_in(known, self.arena)
    }

    /// Some records give a header as a list of one.
    fn only_item(&self, json: &'a str) -> Option<&'a str> {
        let (mut item, mut count) = ("", 0);
        let mut cursor = crate::format::json::Cursor::new(json, self.arena);
        cursor.items(|cursor| cursor.read(&mut item).map(|()| count += 1)).ok()?;
        (count == 1).then_some(item)
    }
}

fn bucket_and_key(arn: &str) -> (&str, &str) {
    let path = Arn::parse(arn).filter(Arn::is_in_bucket).map_or("", |arn| arn.resource);
    path.split_once('/').unwrap_or((path, ""))
}
