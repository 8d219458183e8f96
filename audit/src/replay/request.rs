//! Puts a call to an engine, marking as unknown whatever neither the record nor the estate shows.

use bumpalo::Bump;
use bumpalo::collections::Vec;
use iamtable_engine::arn::Arn;
use iamtable_engine::{Decision, Engine, PolicyType, Request, RequestError, inspect};

use crate::model::services::Service;
use crate::replay::call::{Call, Check};
use crate::replay::caller::{Caller, CallerKind};

/// The check that settles a call, as it was asked and answered.
pub struct Ruling<'a> {
    pub engine: &'a Engine,
    pub check: &'a Check<'a>,
    pub request: Request<'a>,
    pub decision: Decision<'a>,
}

pub struct Replay<'a> {
    pub call: &'a Call<'a>,
    pub caller: &'a Caller<'a>,
    /// The estate as it is. A proposed bucket policy says nothing of the bucket's tags.
    pub current: &'a Engine,
    pub arena: &'a Bump,
}

impl<'a> Replay<'a> {
    /// Rules by the first check that is denied, or else the first that is indeterminate, or else the first.
    #[inline]
    pub fn on(&self, engine: &'a Engine, settled: &mut Option<Ruling<'a>>) -> Result<(), RequestError> {
        for check in &self.call.checks {
            let ruling = self.rule(check, engine);
            ruling.decision.error().map_or(Ok(()), Err)?;
            let (is_allowed, is_denied) = (ruling.decision.is_allowed(), ruling.decision.outcome().is_denied());
            if is_denied || settled.as_ref().is_none_or(|earlier| earlier.decision.is_allowed() && !is_allowed) {
                *settled = Some(ruling);
            }
            if is_denied {
                break;
            }
        }
        Ok(())
    }

    #[inline]
    pub fn rule(&self, check: &'a Check<'a>, engine: &'a Engine) -> Ruling<'a> {
        let request = self.request(check, engine);
        Ruling { engine, check, decision: engine.decide(&request), request }
    }

    /// Whether the session is taken to have no policies, which no record shows.
    pub fn assumes_plain_session(&self) -> bool {
        self.caller.kind == CallerKind::RoleSession && !self.has_session_policies()
    }

    fn has_session_policies(&self) -> bool {
        let is_blamed = self.call.stated_reason.is_some_and(|reason| reason.policy_type == PolicyType::Session);
        self.caller.has_session_policies || is_blamed
    }

    pub fn request(&self, check: &Check<'a>, engine: &Engine) -> Request<'a> {
        let (caller, keys) = (self.caller, &self.call.keys);
        let [first, second, third] = check.absent;
        let mut gaps = Gaps {
            unknown: Vec::with_capacity_in(6, self.arena),
            absent: Vec::with_capacity_in(6 + keys.absent.len() + first.len() + second.len() + third.len(), self.arena),
        };
        gaps.unknown.push("*");
        self.add_gaps_in_caller(engine, &mut gaps);
        self.add_gaps_in_resource(check, engine, &mut gaps);
        [&keys.absent, first, second, third].into_iter().for_each(|list| gaps.absent.extend_from_slice_copy(list));
        let context = if check.values.is_empty() {
            &keys.values
        } else {
            let mut context = Vec::new_in(self.arena);
            context.extend_from_slices_copy(&[&keys.values, check.values]);
            context.into_bump_slice()
        };

        let mut request = Request::new(caller.principal, check.action)
            .with_context(context)
            .with_unknown(gaps.unknown.into_bump_slice())
            .with_absent(gaps.absent.into_bump_slice());
        if let Some(resource) = check.resource {
            request = request.with_resource(resource);
        }
        if let Some(owner) = check.owner {
            request = request.with_resource_account(owner);
        }
        if let Some(issuer) = caller.issuer.filter(|_| caller.kind == CallerKind::FederatedUser) {
            request = request.with_federated_by(issuer);
        }
        if self.call.passed_endpoint { request.with_endpoint_passed() } else { request }
    }

    fn add_gaps_in_caller(&self, engine: &Engine, gaps: &mut Gaps<'a>) {
        let caller = self.caller;
        let is_known = match caller.kind {
            CallerKind::Service | CallerKind::Provider | CallerKind::Anonymous => return,
            CallerKind::Root => true,
            CallerKind::Unidentified => false,
            _ if caller.issuer.is_some_and(|issuer| issuer.ends_with(":root")) => true,
            _ if std::ptr::eq(engine, self.current) => self.call.listed.is_some(),
            _ => caller.listed_in(engine).is_some(),
        };
        if is_known {
            gaps.absent.push("aws:PrincipalTag/*");
        } else {
            gaps.unknown.push("identity");
        }
        if self.has_session_policies() {
            gaps.unknown.push("sessionPolicies");
        }
        if is_outsider(engine, caller.account) {
            gaps.absent.push("aws:PrincipalOrg*");
        }
    }

    fn add_gaps_in_resource(&self, check: &Check<'a>, engine: &Engine, gaps: &mut Gaps<'a>) {
        let service = &check.action[..check.action.bytes().position(|byte| byte == b':').unwrap_or_default()];
        let arn = check.resource.filter(|_| check.bucket.is_none()).and_then(Arn::parse);
        let entry = if std::ptr::eq(engine, self.current) { check.entry } else { check.entry_in(engine) };
        let owner = arn.and_then(|arn| arn.owner()).or(check.owner).or(entry.flatten());
        let is_described =
            entry.is_some() && check.access_point.is_none_or(|arn| inspect::resource_entry(engine, arn).is_some());

        if !is_described {
            // Any service can share with another account, as through Resource Access Manager.
            let is_shared = self.caller.account.is_empty() || owner.is_some_and(|owner| owner != self.caller.account);
            if is_shared || check.resource != Some("*") && Service::get(service).may_have_policy(arn.as_ref()) {
                gaps.unknown.push("resourcePolicy");
            }
        }
        if check.entry.is_some() || check.resource == Some("*") {
            gaps.absent.push("aws:ResourceTag/*");
        }
        if service == "s3" && check.resource != Some("*") {
            gaps.unknown.push("object");
            if owner.is_none() {
                gaps.unknown.push("resourceAccount");
            }
        }
        if owner.is_some_and(|owner| is_outsider(engine, owner)) {
            gaps.absent.push("aws:ResourceOrg*");
        }
    }
}

/// What a request lists as unknown, and the keys that it exempts as absent.
struct Gaps<'a> {
    unknown: Vec<'a, &'a str>,
    absent: Vec<'a, &'a str>,
}

/// An outsider may be in some other organisation, which a condition on the estate's own cannot tell from none.
fn is_outsider(engine: &Engine, account: &str) -> bool {
    inspect::has_organization(engine) && !inspect::is_member(engine, account)
}
