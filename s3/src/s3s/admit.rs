//! Checking what an allowed call is about to store, and putting it on the permit.

use iamtable_compiler::Compiler;
use iamtable_engine::{Acl, CannedAcl, Engine, ObjectOwnership, Policy, PublicAccessBlock};
use s3s::{S3Result, s3_error};

use super::Pairs;
use super::acl::RequestedAcl;
use super::description::{Description, INITIATOR, Stores};
use super::guard::{Caller, Guard};
use super::permit::Permit;
use crate::parameter::Parameter;
use crate::writer::Writer;

impl Guard {
    pub(super) fn admit(
        &self,
        engine: &Engine,
        caller: &Caller,
        call: &Description,
        source_tags: Pairs,
    ) -> S3Result<Permit> {
        let mut permit = Permit { tags: call.tags.clone(), ..Permit::new(caller.identity.clone()) };
        if matches!(call.stores, Stores::Nothing) {
            return Ok(permit);
        }
        let target = call.target.target(&self.partition);
        permit.acl = RequestedAcl::of(call)?;
        let acl = permit.acl.as_ref().map(RequestedAcl::get);
        caller.with_authorizer(engine, |authorizer| -> S3Result<()> {
            match &call.stores {
                Stores::Nothing => {}
                Stores::Object => {
                    permit.owner = Some(authorizer.admit_object(target, acl)?.to_owned());
                    permit.tags = new_tags(call, source_tags);
                    permit.upload_headers = headers(call);
                    if caller.operation.name() == "CreateMultipartUpload" {
                        permit.upload_headers.push((INITIATOR.to_owned(), caller.identity.principal.clone()));
                    }
                }
                Stores::Acl(_) => {
                    let acl = acl.ok_or_else(|| s3_error!(MissingSecurityHeader, "the request has no ACL"))?;
                    authorizer.admit_acl(target, acl)?;
                }
                Stores::Policy(text) => {
                    let policy = compile(&call.target.bucket, &call.target.bucket_arn(&self.partition), text)?;
                    authorizer.admit_policy(target, &policy)?;
                    permit.policy = Some(policy);
                }
                Stores::Ownership(modes) => {
                    let mode = if let [mode] = &modes[..] { ObjectOwnership::from_name(mode) } else { None };
                    let mode = mode.ok_or_else(|| {
                        s3_error!(MalformedXML, "ownership controls take one rule, with a known mode")
                    })?;
                    authorizer.admit_ownership(target, mode)?;
                    permit.ownership = Some(mode);
                }
                Stores::Bucket => {
                    let account = Writer::of(&caller.identity.principal).account();
                    if self.find_bucket(engine, &call.target).is_ok_and(|owner| Some(owner) != account) {
                        return Err(s3_error!(BucketAlreadyExists, "another account has a bucket of this name"));
                    }
                    let mode = call.parameter(Parameter::ObjectOwnership);
                    let mode = mode.map_or(Some(ObjectOwnership::BucketOwnerEnforced), ObjectOwnership::from_name);
                    let mode =
                        mode.ok_or_else(|| s3_error!(InvalidArgument, "x-amz-object-ownership names no mode"))?;
                    let acl = acl.unwrap_or(Acl::Canned(CannedAcl::Private));
                    permit.owner = Some(authorizer.admit_bucket(acl, mode, PublicAccessBlock::ALL)?.to_owned());
                    permit.ownership = Some(mode);
                }
            }
            Ok(())
        })?;
        Ok(permit)
    }
}

fn new_tags(call: &Description, source_tags: Pairs) -> Pairs {
    if call.source.is_some() && call.parameter(Parameter::TaggingDirective) != Some("REPLACE") {
        return source_tags;
    }
    form_urlencoded::parse(call.parameter(Parameter::Tagging).unwrap_or_default().as_bytes()).into_owned().collect()
}

fn headers(call: &Description) -> Pairs {
    let sent = call.parameters.iter().filter(|(parameter, _)| *parameter != Parameter::RemainingRetentionDays);
    sent.map(|(parameter, value)| (parameter.name().to_owned(), value.clone())).collect()
}

fn compile(bucket: &str, arn: &str, text: &str) -> S3Result<Policy> {
    let compiler = Compiler::new();
    if let Some(error) = compiler.validate_bucket_policy(bucket, text).iter().find(|finding| finding.is_error()) {
        return Err(s3_error!(
            MalformedPolicy,
            "line {}, column {}: {}",
            error.line(),
            error.column(),
            error.message()
        ));
    }
    compiler.policy(arn, text).map_err(|error| s3_error!(MalformedPolicy, "{error}"))
}
