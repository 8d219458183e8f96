//! Puts a call to an engine.

use bumpalo::Bump;
use iamtable_engine::views::RequestFields;
use iamtable_engine::{Decision, Engine, PolicyType, Request, RequestError};

use crate::replay::call::{Call, Check};
use crate::replay::caller::{Caller, CallerKind};
use crate::replay::gaps::Gaps;
use crate::replay::supplied::Supplied;

/// The check that settles a call, as it was asked and answered.
#[derive(Clone)]
pub struct Ruling<'a> {
    pub engine: &'a Engine,
    pub check: &'a Check<'a>,
    pub request: Request<'a>,
    pub decision: Decision<'a>,
    /// The [assumptions](Supplied::described) that went into the request.
    pub supplied: u64,
}

pub struct Replay<'a> {
    pub call: &'a Call<'a>,
    pub caller: &'a Caller<'a>,
    /// The estate as it is. A proposed bucket policy says nothing of the bucket's tags.
    pub current: &'a Engine,
    pub supplied: &'a Supplied,
    pub arena: &'a Bump,
}

impl<'a> Replay<'a> {
    /// Rules by the first check that is denied, or else the first that is indeterminate, or else the first.
    #[inline]
    pub fn settle(
        &self,
        settled: &mut Option<Ruling<'a>>,
        mut rule: impl FnMut(usize, &'a Check<'a>) -> Ruling<'a>,
    ) -> Result<(), RequestError> {
        for (position, check) in self.call.checks.iter().enumerate() {
            let ruling = rule(position, check);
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
        let (request, supplied) = self.request(check, engine);
        Ruling { engine, check, decision: engine.decide(&request), request, supplied }
    }

    /// Whether the session is taken to have no policies, which no record shows.
    pub fn assumes_plain_session(&self) -> bool {
        self.caller.kind == CallerKind::RoleSession && !self.has_session_policies()
    }

    fn has_session_policies(&self) -> bool {
        let is_blamed = self.call.stated_reason.is_some_and(|reason| reason.policy_type == PolicyType::Session);
        self.caller.has_session_policies || is_blamed
    }

    /// Also gives the [assumptions](Supplied::described) that went into it.
    pub fn request(&self, check: &Check<'a>, engine: &Engine) -> (Request<'a>, u64) {
        let caller = self.caller;
        let is_current = std::ptr::eq(engine, self.current);
        let mut gaps = Gaps::new(self.call, check, self.supplied, engine, self.arena);
        let is_listed = if is_current { self.call.listed.is_some() } else { caller.listed_in(engine).is_some() };
        gaps.add_caller(caller, is_listed, self.has_session_policies());
        gaps.add_resource(caller, if is_current { check.entry } else { check.entry_in(engine) });
        gaps.fill_in_assumed();
        let context = gaps.context();

        let mut request = Request::new(caller.principal, check.action)
            .with_context(context)
            .with_unknown(gaps.unknown.into_bump_slice())
            .with_absent(gaps.absent.into_bump_slice());
        if let Some(resource) = check.resource {
            request = request.with_resource(resource);
        }
        if let Some(pattern) = check.like {
            request = request.with_resource_like(pattern);
        }
        if let Some(owner) = check.owner {
            request = request.with_resource_account(owner);
        }
        if let Some(issuer) = caller.issuer.filter(|_| caller.kind == CallerKind::FederatedUser) {
            request = request.with_federated_by(issuer);
        }
        request = RequestFields::with_default_grant(request, check.default_grant);
        (if self.call.passed_endpoint { request.with_endpoint_passed() } else { request }, gaps.used)
    }
}
