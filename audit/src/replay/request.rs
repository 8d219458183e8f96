//! Puts a call to an engine, marking as unknown whatever neither the record nor the estate shows.

use bumpalo::Bump;
use bumpalo::collections::Vec;
use iamtable_engine::arn::Arn;
use iamtable_engine::{Decision, Engine, PolicyType, Request, RequestError, inspect};

use crate::model::services::Service;
use crate::replay::call::{Call, Check};
use crate::replay::caller::{Caller, CallerKind};
use crate::replay::supplied::{ORGANIZATION_BIT, Supplied, takes_in};

/// The check that settles a call, as it was asked and answered.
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
        let (caller, keys) = (self.caller, &self.call.keys);
        let [first, second, third] = check.absent;
        let mut gaps = Gaps {
            values: Vec::new_in(self.arena),
            supplied: 0,
            unknown: Vec::with_capacity_in(6, self.arena),
            absent: Vec::with_capacity_in(6 + keys.absent.len() + first.len() + second.len() + third.len(), self.arena),
        };
        gaps.unknown.push("*");
        self.add_gaps_in_caller(engine, &mut gaps);
        self.add_gaps_in_resource(check, engine, &mut gaps);
        [&keys.absent, first, second, third].into_iter().for_each(|list| gaps.absent.extend_from_slice_copy(list));
        self.fill_in_assumed([&keys.values, check.values], &mut gaps);
        let context = if check.values.is_empty() && gaps.values.is_empty() {
            &keys.values
        } else {
            let mut context = Vec::new_in(self.arena);
            context.extend_from_slices_copy(&[&keys.values, check.values, &gaps.values]);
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
        (if self.call.passed_endpoint { request.with_endpoint_passed() } else { request }, gaps.supplied)
    }

    /// Gives the assumed keys, wherever they are unknown. What the estate says wins in the engine.
    fn fill_in_assumed(&self, shown: [&[(&str, &str)]; 2], gaps: &mut Gaps<'a>) {
        for (position, assumed) in self.supplied.keys.iter().enumerate() {
            let is_open = |key: &str, gaps: &Gaps<'_>| {
                let mut given = shown.into_iter().flatten().chain(&gaps.values);
                gaps.unknown.iter().any(|listed| takes_in(listed, key) || takes_in(key, listed))
                    && !gaps.absent.iter().any(|listed| takes_in(listed, key))
                    && !given.any(|(name, _)| name.eq_ignore_ascii_case(key))
            };
            if assumed.values.is_empty() && is_open(&assumed.name, gaps) {
                gaps.absent.push(&assumed.name);
                gaps.supplied |= 1 << position;
            }
            for key in &assumed.stands_for {
                if is_open(key, gaps) {
                    gaps.values.extend(assumed.values.iter().map(|value| (&**key, &**value)));
                    gaps.supplied |= 1 << position;
                }
            }
        }
    }

    /// Settles the keys of an account's organisation: `id`, and all of `family`.
    fn add_organization(&self, account: &str, [id, family]: [&'a str; 2], engine: &Engine, gaps: &mut Gaps<'a>) {
        // An outsider may be in some other organisation, which a condition on the estate's own cannot tell from none.
        if inspect::has_organization(engine) {
            return gaps.absent.extend((!inspect::is_member(engine, account)).then_some(family));
        }
        let Some(organization) = &self.supplied.organization else { return };
        match organization.includes(account, self.call.recorded_by) {
            Some(true) => gaps.values.push((id, &organization.id)),
            Some(false) => gaps.absent.push(family),
            None => return,
        }
        gaps.supplied |= ORGANIZATION_BIT;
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
        self.add_organization(caller.account, ["aws:PrincipalOrgID", "aws:PrincipalOrg*"], engine, gaps);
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
        let own = Some(self.caller.account).filter(|account| check.resource == Some("*") && !account.is_empty());
        if let Some(owner) = owner.or(own) {
            self.add_organization(owner, ["aws:ResourceOrgID", "aws:ResourceOrg*"], engine, gaps);
        }
    }
}

/// What a request lists as unknown, the keys that it exempts as absent, and those that the user filled in.
struct Gaps<'a> {
    values: Vec<'a, (&'a str, &'a str)>,
    supplied: u64,
    unknown: Vec<'a, &'a str>,
    absent: Vec<'a, &'a str>,
}
