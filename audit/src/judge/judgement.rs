//! Holds a call's verdict against the estate's decision, and that against the proposal's.

use bumpalo::Bump;
use bumpalo::collections::Vec;
use iamtable_engine::views::{RequestFields, Survey, Trace};
use iamtable_engine::{Engine, Outcome, Policy, PolicyType, Request, RequestError, named};

use super::proposed::Proposed;
use super::statements::address;
use super::tried::Tried;
use crate::replay::{Call, Caller, CallerKind, Check, Membership, Replay, Ruling, Supplied, Verdict};
use crate::values::Count;

named! {
    /// Why a proposal's ruling may not be the one that AWS would make, whatever its decision depends on.
    Doubt {
        /// The record does not name the caller.
        Principal = "principal",
        /// The record does not tell whether the resource is one whose policy changes.
        Resource = "resource",
        /// The record does not tell which action the call needed.
        Action = "action",
        /// The call may or may not have needed this action, or this resource, beside its own.
        FurtherCheck = "furtherCheck",
        /// The account that the SCP or RCP would bind may be outside the organisation.
        Organization = "organization",
    }
}

/// Stands in for a caller that the record does not name.
static STRANGER: Caller<'_> = Caller::new(CallerKind::Unidentified, "000000000000", "000000000000");

pub struct Judgement<'a> {
    pub call: &'a Call<'a>,
    pub estate: &'a Engine,
    pub supplied: &'a Supplied,
    pub arena: &'a Bump,
    /// `None` if the record lacks the caller or the action.
    pub current: Option<Ruling<'a>>,
    /// If there is a change, the ruling on the check that changed.
    pub proposed: Option<Ruling<'a>>,
    /// What the proposal changes, if anything.
    pub change: Option<Count>,
    pub doubt: Option<Doubt>,
    /// The checks that were tried under the proposal, by position.
    pub(super) tried: Vec<'a, Tried<'a>>,
}

impl<'a> Judgement<'a> {
    pub fn new(call: &'a Call<'a>, estate: &'a Engine, supplied: &'a Supplied, arena: &'a Bump) -> Self {
        let tried = Vec::new_in(arena);
        Self { call, estate, supplied, arena, current: None, proposed: None, change: None, doubt: None, tried }
    }

    pub fn decide(&mut self, proposal: Option<&'a Proposed>) -> Result<(), RequestError> {
        if let Some(replay) = self.replay() {
            let mut current = None;
            replay.settle(&mut current, |_, check| match proposal.filter(|it| !it.notes.untagged.is_empty()) {
                Some(proposal) => self.rule(check, self.estate, proposal),
                None => replay.rule(check, self.estate),
            })?;
            self.current = current;
        }
        proposal.map_or(Ok(()), |proposal| self.compare(proposal))
    }

    fn compare(&mut self, proposal: &'a Proposed) -> Result<(), RequestError> {
        if let Some(replay) = self.replay() {
            let mut proposed = None;
            replay.settle(&mut proposed, |position, check| {
                if !proposal.may_bear_on(check.action) {
                    return self.rule(check, &proposal.engine, proposal);
                }
                let at = self.try_once(proposal, (position, check));
                self.tried[at].ruling.clone()
            })?;
            self.proposed = proposed;
        }
        if let (Some(before), Some(after)) = (&self.current, &self.proposed) {
            self.change = self.change_between(before, after, proposal);
            if self.change == Some(Count::NewlyDenied) && self.may_be_outside_organization(after, proposal) {
                (self.change, self.doubt) = (Some(Count::NewlyIndeterminate), Some(Doubt::Organization));
            }
        }
        let is_denied = self.proposed.as_ref().is_some_and(|ruling| ruling.decision.outcome().is_denied());
        if self.change.is_none() && !is_denied && self.call.verdict != Verdict::Denied {
            self.look_at_other_checks(proposal);
        }
        Ok(())
    }

    fn rule(&self, check: &'a Check<'a>, engine: &'a Engine, proposal: &Proposed) -> Ruling<'a> {
        let (request, supplied) = self.request(check, engine, proposal);
        Ruling { engine, check, decision: engine.decide(&request), request, supplied }
    }

    /// Guardrails change nothing that is known of a call, so under them a request to one engine serves for the other.
    pub(super) fn request(&self, check: &Check<'a>, engine: &Engine, proposal: &Proposed) -> (Request<'a>, u64) {
        let mut rulings = self.current.iter().chain(self.tried.last().map(|tried| &tried.ruling));
        match rulings.find(|ruling| proposal.only_adds_guardrails && std::ptr::eq(ruling.check, check)) {
            Some(ruling) => (ruling.request, ruling.supplied),
            None => {
                let (request, supplied) = self.replay_by_anyone().request(check, engine);
                (self.with_tags_unknown(request, check, proposal), supplied)
            }
        }
    }

    /// An entry says that there are no other tags, but one that was made from a plan may not know.
    fn with_tags_unknown(&self, request: Request<'a>, check: &Check<'a>, proposal: &Proposed) -> Request<'a> {
        let untagged = &proposal.notes.untagged;
        if untagged.is_empty() {
            return request;
        }
        let holder = |family| match family {
            "aws:PrincipalTag/*" => self.call.caller.and_then(|caller| caller.listed_in(&proposal.engine)),
            "aws:ResourceTag/*" => check.holder(),
            _ => None,
        };
        let is_assumed =
            |key| self.supplied.keys.iter().any(|it| it.values.is_empty() && it.name.eq_ignore_ascii_case(key));
        let is_absent = |key: &&'a str| !holder(*key).is_some_and(|it| untagged.contains(it)) || is_assumed(*key);
        let absent = RequestFields::of(&request).absent.iter().copied().filter(is_absent);
        request.with_absent(Vec::from_iter_in(absent, self.arena).into_bump_slice())
    }

    /// A call is ruled by one check, but the proposal may put any of the others in doubt.
    fn look_at_other_checks(&mut self, proposal: &'a Proposed) {
        let call = self.call;
        let is_settled = matches!(&call.checks[..], [only] if self.current.is_some() && only.holder().is_some());
        let possible = if call.checks.is_empty() { Doubt::Action } else { Doubt::FurtherCheck };
        let possible = self.possible_checks(proposal).iter().map(|check| (check, Some(possible)));
        let checks = call.checks.iter().map(|check| (check, None)).chain(possible).enumerate();
        let checks = checks.skip(usize::from(is_settled));
        for (position, (check, doubt)) in checks.filter(|(_, (check, _))| proposal.may_bear_on(check.action)) {
            let at = self.try_once(proposal, (position, check));
            let after = &self.tried[at].ruling;
            let is_worse_than = |before: &Ruling<'a>| {
                !before.decision.outcome().is_denied() && self.change_between(before, after, proposal).is_some()
            };
            let is_worse = !after.decision.is_allowed()
                && match &self.current {
                    Some(before) if std::ptr::eq(before.check, check) => is_worse_than(before),
                    _ => is_worse_than(&self.rule(check, self.estate, proposal)),
                };
            let doubt = doubt.or((!is_worse && self.current.is_some()).then_some(Doubt::Resource));
            let is_worse = is_worse || proposal.may_change_policy_of(check);
            if is_worse || self.current.is_none() && self.may_bear_on_anyone(check, proposal) {
                self.doubt = if call.caller.is_none() { Some(Doubt::Principal) } else { doubt };
                (self.change, self.proposed) = (Some(Count::NewlyIndeterminate), Some(after.clone()));
                return;
            }
        }
    }

    /// The checks that the call may have needed beside its sure ones, as far as the proposal can tell them apart.
    pub fn possible_checks(&self, proposal: &Proposed) -> &'a [Check<'a>] {
        let call = self.call;
        if call.candidates.is_empty() && call.further_actions.iter().all(|action| !proposal.may_bear_on(action)) {
            return call.possible;
        }
        let mut checks = Vec::from_iter_in(call.possible.iter().copied().chain(call.further_checks()), self.arena);
        let actions = call.candidates.iter().flat_map(|ids| proposal.representatives(ids.clone()));
        let own_name = Some(call.operation).filter(|_| !call.candidates.is_empty());
        let actions = own_name.into_iter().chain(actions.map(|name| -> &'a str { name }));
        checks.extend(actions.map(|action| Check { bucket: call.bucket, ..Check::unknown(action) }));
        checks.into_bump_slice()
    }

    /// For a call that is known only in part: whether a policy changes that may be its caller's or its resource's.
    fn may_bear_on_anyone(&self, check: &Check<'a>, proposal: &Proposed) -> bool {
        let policy_in = |engine| Survey(engine).resource_policy(check.holder()?).map(address);
        self.call.caller.is_none() && proposal.covers(check.action, super::statements::is_callers)
            || policy_in(self.estate) != policy_in(&proposal.engine)
    }

    fn may_be_outside_organization(&self, ruling: &Ruling<'a>, proposal: &Proposed) -> bool {
        let Ruling { engine, decision, .. } = ruling;
        let (account, policy) = (decision.account().unwrap_or_default(), Trace::citation(decision).map(|it| it.0));
        decision
            .policy_type()
            .is_some_and(|policy_type| self.may_be_outside(engine, proposal, (policy_type, policy), account))
    }

    /// Whether a guardrail binds the account only if it is a member, or is in some unit, which is not known.
    pub(super) fn may_be_outside(
        &self,
        engine: &Engine,
        proposal: &Proposed,
        (policy_type, policy): (PolicyType, Option<&Policy>),
        account: &str,
    ) -> bool {
        let may_be_outsider = |organization: &Membership| {
            Survey(engine).assumes_organization() && organization.includes(account, self.call.recorded_by).is_none()
        };
        matches!(policy_type, PolicyType::Scp | PolicyType::Rcp)
            && (self.supplied.organization.as_ref().is_some_and(may_be_outsider)
                || policy.is_some_and(|policy| proposal.notes.may_not_bind(policy, account)))
    }

    /// If the proposal's ruling is in doubt, all that its effect depends on. The ruling alone may look sure.
    pub fn doubted_inputs(&self) -> Option<impl Iterator<Item = &'a str>> {
        let doubt = self.doubt?.as_str();
        let inputs = self.proposed.iter().flat_map(|ruling| ruling.decision.depends_on());
        Some([doubt].into_iter().chain(inputs.filter(move |input| *input != doubt)))
    }

    /// The proposal's ruling, if it is on another check than the estate's and on a caller that the record names.
    pub fn other_ruling(&self) -> Option<&Ruling<'a>> {
        let is_other = |ruling: &&Ruling<'a>| self.current.iter().all(|it| !std::ptr::eq(it.check, ruling.check));
        self.proposed.as_ref().filter(is_other).filter(|_| self.call.caller.is_some())
    }

    pub fn replay(&self) -> Option<Replay<'a>> {
        self.call.caller.is_some().then(|| self.replay_by_anyone())
    }

    /// With a stand-in for a caller that the record does not name.
    pub fn replay_by_anyone(&self) -> Replay<'a> {
        let caller = self.call.caller.as_ref().unwrap_or(&STRANGER);
        Replay { call: self.call, caller, current: self.estate, supplied: self.supplied, arena: self.arena }
    }

    pub fn rulings(&self) -> impl Iterator<Item = &Ruling<'a>> {
        self.current.iter().chain(&self.proposed)
    }

    /// Which of the six kinds of record this is.
    pub fn outcome(&self) -> Count {
        let decision = self.current.as_ref().map_or(Outcome::Indeterminate, |ruling| ruling.decision.outcome());
        match (self.call.verdict, decision) {
            (Verdict::None, _) => Count::NoVerdict,
            (_, Outcome::Indeterminate) => Count::Indeterminate,
            (verdict, decision) if (verdict == Verdict::Denied) == decision.is_denied() => Count::Agree,
            _ => Count::Disagree,
        }
    }

    /// The caller's role or user.
    pub fn caller_name(&self) -> Option<&'a str> {
        self.call.caller.map(|caller| caller.name(self.call.listed, self.arena))
    }

    /// The check that a ruling was on, or without one the call's first.
    pub fn check(&self, ruling: Option<&Ruling<'a>>) -> Option<&'a Check<'a>> {
        ruling.map(|ruling| ruling.check).or(self.call.checks.first())
    }

    /// Why there is no request.
    pub fn missing_part(&self) -> &'static str {
        if self.call.caller.is_none() { "principal" } else { "action" }
    }
}
