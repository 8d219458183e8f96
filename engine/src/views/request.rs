//! The fields of a request that it has no public accessor for.

use crate::acl::{Acl, Object};
use crate::request::{DefaultGrant, Request};
use crate::tables::Policy;
use crate::truth::Input;

#[derive(Debug)]
pub struct RequestFields<'a> {
    pub resource_like: Option<&'a str>,
    pub resource_account: Option<&'a str>,
    pub session_policies: &'a [Policy],
    pub session_tags: &'a [(&'a str, &'a str)],
    pub federated_by: Option<&'a str>,
    pub object: Option<(Option<&'a str>, Acl<'a>)>,
    pub unknown: &'a [&'a str],
    pub absent: &'a [&'a str],
    pub passed_endpoint: bool,
}

impl<'a> RequestFields<'a> {
    pub fn of(request: &Request<'a>) -> Self {
        let Request {
            resource_account,
            session_policies,
            session_tags,
            federated_by,
            unknown,
            absent,
            passed_endpoint,
            ..
        } = *request;
        let object = request.object.map(|Object { owner, acl }| (*owner, *acl));
        Self {
            resource_like: request.resource_like(),
            resource_account,
            session_policies,
            session_tags,
            federated_by,
            object,
            unknown,
            absent,
            passed_endpoint,
        }
    }

    /// The names, other than context keys, that a request can list as unknown.
    pub fn input_names() -> [&'static str; 6] {
        use Input::{Identity, Object, Resource, ResourceAccount, ResourcePolicy, SessionPolicies};
        [Identity, SessionPolicies, Resource, ResourceAccount, ResourcePolicy, Object].map(Input::name)
    }

    pub fn with_default_grant(mut request: Request<'a>, grant: DefaultGrant) -> Request<'a> {
        request.default_grant = grant;
        request
    }

    /// The request with a caller that only holds its policies, so that `aws:username` and the like come from the context.
    pub fn with_nominal_caller(mut request: Request<'a>) -> Request<'a> {
        request.is_caller_nominal = true;
        request
    }
}
