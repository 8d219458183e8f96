//! Turns the end of the flow into a decision: who decided, on which assumptions, and what is still open.

use super::Evaluation;
use super::given::Value;
use super::target::{Ownership, TargetKind};
use crate::action::Service;
use crate::arn::Arn;
use crate::decision::{Assumption, Citation, Decision, Outcome, PolicyType, Rule, S3Context};
use crate::truth::{Input, Truth};

impl<'a> Evaluation<'a, '_> {
    #[inline(always)]
    pub(super) fn conclude(&self, outcome: Outcome, by: PolicyType, citation: Option<Citation<'a>>) -> Decision<'a> {
        let (context, account) = match by {
            PolicyType::Acl if self.in_object_context() => (Some(S3Context::Object), self.lasting(self.object_owner())),
            PolicyType::Resource | PolicyType::Rcp | PolicyType::Acl => {
                (Some(S3Context::Bucket), self.lasting(self.target.owner))
            }
            PolicyType::Endpoint => (None, ""),
            _ => (Some(S3Context::User), self.caller.account),
        };
        let is_s3 = self.action.traits.service == Service::S3 && self.target.kind != TargetKind::Nothing;
        Decision {
            policy_type: Some(by),
            citation,
            s3_context: context.filter(|_| is_s3),
            account,
            assumptions: self.assumptions(outcome),
            ..Decision::new(outcome)
        }
    }

    /// A denial by one of the resource's rules.
    pub(super) fn deny_by_rule(&self, outcome: Outcome, rule: Rule) -> Decision<'a> {
        Decision { rule: Some(rule), ..self.conclude(outcome, PolicyType::Resource, None) }
    }

    /// The same account, from something that outlives the evaluation. A name that was put together for it does not.
    #[inline(always)]
    pub(super) fn lasting(&self, account: &str) -> &'a str {
        let listed = self.target.record.and_then(|record| record.account.as_deref());
        listed.filter(|listed| std::ptr::eq(*listed, account)).unwrap_or_else(|| self.find_lasting(account))
    }

    #[inline(never)]
    fn find_lasting(&self, account: &str) -> &'a str {
        let request = self.request;
        let ids = [Some(self.caller.account), request.resource_account, request.object.and_then(|object| object.owner)];
        let of_arns = request.resource.into_iter().chain(request.context.iter().map(|(_, value)| *value));
        let mut ids = ids.into_iter().flatten().chain(of_arns.filter_map(|arn| Some(Arn::parse(arn)?.account)));
        ids.find(|id| *id == account).unwrap_or(self.target.home.id())
    }

    /// A decision by a rule about the kind of caller.
    pub(super) fn conclude_by_rule(&self, allowed: Truth, rule: Rule) -> Decision<'a> {
        let outcome = match allowed {
            Truth::TRUE => Outcome::Allowed,
            Truth::FALSE => Outcome::ImplicitDeny,
            unknown => return self.indeterminate(unknown),
        };
        let assumptions = if rule == Rule::RootUser { self.assumptions(outcome) } else { 0 };
        Decision { rule: Some(rule), account: self.caller.account, assumptions, ..Decision::new(outcome) }
    }

    pub(super) fn indeterminate(&self, open: Truth) -> Decision<'a> {
        let met = self.scratch().unknown_keys.borrow();
        let keys = met.iter().enumerate().filter(|(position, _)| open.hangs_on_key(*position));
        Decision {
            unknown_inputs: open.inputs(),
            unknown_keys: keys.map(|(_, key)| *key).collect(),
            assumptions: self.assumptions(Outcome::Indeterminate),
            ..Decision::new(Outcome::Indeterminate)
        }
    }

    #[inline(always)]
    fn assumptions(&self, outcome: Outcome) -> u8 {
        let target = self.target;
        let may_assume = target.is_gated
            | ((target.ownership == Ownership::Assumed) & (target.kind != TargetKind::Nothing))
            | self.request.lacks(Input::ResourcePolicy)
            | self.given.may_have(&self.engine.keys.source_vpce);
        if may_assume { self.list_assumptions(outcome) } else { 0 }
    }

    #[inline(never)]
    fn list_assumptions(&self, outcome: Outcome) -> u8 {
        let (target, mut bits) = (self.target, 0);
        let mut assume = |assumption: Assumption, holds: bool| bits |= if holds { assumption.bit() } else { 0 };
        if outcome != Outcome::ExplicitDeny {
            assume(Assumption::TrustsOwnAccount, self.is_assumed_to_trust_its_account());
            let is_guessed = target.ownership == Ownership::Assumed && target.in_callers_account.surely();
            assume(Assumption::ResourceInCallersAccount, is_guessed && target.kind != TargetKind::Nothing);
        }
        if !outcome.is_denied() {
            assume(
                Assumption::ResourcePolicyDoesNotDeny,
                self.request.lacks(Input::ResourcePolicy) && target.sees_policy(),
            );
            assume(Assumption::DefaultEndpointPolicy, self.came_through_missing_endpoint());
        }
        bits
    }

    #[inline]
    fn came_through_missing_endpoint(&self) -> bool {
        match self.given.get(&self.engine.keys.source_vpce) {
            Value::Absent => false,
            ids => !self.request.passed_endpoint && ids.each().any(|id| self.engine.endpoints.get(id).is_none()),
        }
    }
}
