//! One policy by itself, as a comparison of policies sees it.

use serde_json::Value;

use crate::caller::Caller;
use crate::context::Context;
use crate::estate::Estate;
use crate::flow::Verdict;
use crate::policy::Policy;
use crate::request::Request;
use crate::s3::access_point::AccessPoint;
use crate::target::Target;

/// A policy that nobody holds.
pub struct Document(Policy);

impl Document {
    pub fn from_json(document: &Value) -> Result<Self, String> {
        Policy::parse(document).map(Self)
    }

    /// Any way of naming the caller counts. `None` if the caller cannot be resolved.
    pub fn decide(&self, estate: &Estate, request: &Request) -> Option<Verdict> {
        let (caller, access_point) = (&Caller::identify(estate, request).ok()?, AccessPoint::used_by(request, estate));
        let target = Target::locate(&request.resource, estate, request, caller);
        let context = &Context { estate, request, caller, target, access_point: access_point.as_ref() };
        Some(match (self.0.denies(context), self.0.allows(context)) {
            (true, _) => Verdict::ExplicitDeny,
            (false, true) => Verdict::Allowed,
            (false, false) => Verdict::ImplicitDeny,
        })
    }
}
