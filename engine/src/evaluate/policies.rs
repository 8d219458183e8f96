//! For each policy type, which policies bear on the request, and whether they deny or allow it.

use super::given::Value;
use super::naming::Naming;
use super::scan::Found;
use super::target::{Ownership, TargetKind};
use super::{Evaluation, build};
use crate::action::{Kind, Service};
use crate::arn::Arn;
use crate::caller::CallerKind;
use crate::estate::accounts::{Denying, Level};
use crate::estate::records::{Counts, ResourceRecord};
use crate::governor;
use crate::tables::Sought::{Allow, Deny};
use crate::tables::{Filter, Policy, Sought};
use crate::truth::{Input, Truth};

pub(super) struct Endpoint<'a> {
    pub deny: Found<'a>,
    pub allow: Truth,
}

impl<'a> Evaluation<'a, '_> {
    /// Searches for a Deny, if the policies may apply.
    #[inline(always)]
    fn deny_if(&self, applies: Truth, policies: &'a [Policy]) -> Found<'a> {
        if !applies.possibly() {
            return Truth::FALSE.into();
        }
        let found = self.search(policies, self.deny, &Naming::ANY);
        Found { truth: found.truth.and(|| applies), ..found }
    }

    /// Whether any of the policies that a filter sums up may deny the action.
    #[inline(always)]
    fn may_deny(&self, filter: &Filter) -> bool {
        filter.admits(self.deny, self.action.traits)
    }

    #[inline(always)]
    fn is_among(&self, classes: u64) -> bool {
        classes >> (self.action.traits.class % 64) & 1 == 1
    }

    #[inline(always)]
    pub(super) fn endpoint_ids(&self) -> Value<'_> {
        let is_irrelevant = self.request.passed_endpoint || self.engine.endpoints.is_empty();
        if is_irrelevant { Value::Absent } else { self.given(&self.engine.keys.source_vpce) }
    }

    #[inline(always)]
    pub(super) fn endpoint(&self) -> Endpoint<'a> {
        let mut endpoint = Endpoint { deny: Truth::FALSE.into(), allow: Truth::TRUE };
        match self.endpoint_ids() {
            Value::Absent => {}
            ids => self.consult_endpoints(ids, &mut endpoint),
        }
        endpoint
    }

    #[inline(never)]
    fn consult_endpoints(&self, ids: Value, endpoint: &mut Endpoint<'a>) {
        let search = |policies, sought| self.search(policies, sought, &Naming::ANY);
        if let Value::Unknown(unknown) = ids {
            let passes = |policies| (search(policies, Allow).truth & !search(policies, Deny).truth).surely();
            if !self.engine.endpoints.iter().all(|record| passes(&record.policies)) {
                endpoint.allow = unknown;
            }
        }
        for record in ids.each().filter_map(|id| self.engine.endpoints.get(id)) {
            let deny = search(&record.policies, Deny);
            endpoint.deny =
                Found { truth: endpoint.deny.truth | deny.truth, citation: endpoint.deny.citation.or(deny.citation) };
            endpoint.allow = endpoint.allow & search(&record.policies, Allow).truth;
        }
    }

    /// The RCPs of the resource's owner, or all that could be.
    #[inline(always)]
    fn owners_rcps(&self) -> (Truth, &'a Denying) {
        match self.target.ownership == Ownership::Unknown {
            true => (Truth::unknown(Input::ResourceAccount), &self.engine.accounts.all_rcps),
            false => (Truth::TRUE, &self.target.home.guardrails.denying_rcps),
        }
    }

    #[inline(always)]
    pub(super) fn rcps(&self) -> (Truth, &'a [Policy]) {
        let (traits, target) = (self.action.traits, self.target);
        if !traits.supports_rcps || traits.kind == Kind::RetireGrant || target.is_service_linked_role.surely() {
            return (Truth::FALSE, &[]);
        }
        let (are_owners, rcps) = self.owners_rcps();
        let mut applies = are_owners.and(|| !self.caller.is_service_linked).and(|| !target.is_service_linked_role);
        if traits.service == Service::Kms {
            applies = applies.and(|| !self.is_stated(&self.engine.keys.aws_managed_key));
        }
        (applies, &rcps.policies)
    }

    #[inline(always)]
    pub(super) fn rcp_deny(&self) -> Found<'a> {
        let (home, of_anyone) = (self.target.home, &self.owners_rcps().1.filter);
        let is_own = std::ptr::eq(home, self.caller.home) & (self.target.ownership != Ownership::Unknown);
        if !self.may_deny(std::hint::select_unpredictable(is_own, &home.own_rcp_denies, of_anyone)) {
            return Truth::FALSE.into();
        }
        let (applies, rcps) = self.rcps();
        self.deny_if(applies, rcps)
    }

    #[inline(always)]
    pub(super) fn scp_deny(&self) -> Found<'a> {
        let home = self.caller.home;
        if !self.may_deny(&home.scp_denies) {
            return Truth::FALSE.into();
        }
        self.deny_if(!self.caller.is_service_linked, &home.guardrails.denying_scps.policies)
    }

    #[inline(always)]
    pub(super) fn scp_allow(&self) -> Truth {
        let home = self.caller.home;
        if self.is_among(home.scps_allow) {
            return Truth::TRUE;
        }
        self.caller.is_service_linked | Truth::all(home.guardrails.levels.iter().map(|level| self.level_allow(level)))
    }

    #[inline(always)]
    pub(super) fn level_allow(&self, level: &'a Level) -> Truth {
        self.search(&level.policies, Allow, &Naming::ANY).truth
    }

    /// None or one.
    #[inline(always)]
    pub(super) fn resource_policy(&self) -> &'a [Policy] {
        match self.target.record {
            Some(record) if self.target.sees_policy() && !self.request.lacks(Input::ResourcePolicy) => {
                record.policy.as_slice()
            }
            _ => &[],
        }
    }

    #[cold]
    pub(super) fn governor(&self) -> Option<&'a ResourceRecord> {
        let pieces = governor::pieces(self.target.arn).filter(|_| self.target.kind == TargetKind::Governed)?;
        self.engine.resources.get(&build(&pieces))
    }

    /// None or one. It is in force whatever is known of the resource's own.
    pub(super) fn governing_policy(&self) -> &'a [Policy] {
        self.governor().map_or(&[], |record| record.policy.as_slice())
    }

    /// Adds the governing policy's statements to what was found in the resource's own.
    #[cold]
    pub(super) fn or_in_governing_policy(&self, own: Found<'a>, sought: Sought, force: &Naming) -> Found<'a> {
        if own.truth.surely() {
            return own;
        }
        let found = self.search(self.governing_policy(), sought, force);
        Found { truth: own.truth | found.truth, ..found }
    }

    /// Unknown if the resource is, and `count` finds any in the estate that it could be.
    #[inline(always)]
    pub(super) fn unknown_resource(&self, count: impl Fn(Counts) -> isize) -> Truth {
        match self.target.kind == TargetKind::Unknown && self.census().into_iter().any(|counts| count(counts) > 0) {
            true => Truth::unknown(Input::Resource),
            false => Truth::FALSE,
        }
    }

    /// What the estate holds of the action's service, and of the one that the resource's pattern names.
    #[cold]
    fn census(&self) -> [Counts; 2] {
        let service = governor::service_of_resources(self.action.service_name());
        [service, Arn::parse(self.target.arn).map_or(service, |arn| arn.service)].map(|it| self.engine.census.of(it))
    }

    #[inline(always)]
    pub(super) fn unknown_resource_policy(&self, count: impl Fn(Counts) -> isize) -> Truth {
        match self.request.lacks(Input::ResourcePolicy) && self.target.sees_policy() {
            true => Truth::unknown(Input::ResourcePolicy),
            false => self.unknown_resource(count),
        }
    }

    #[inline(always)]
    pub(super) fn resource_deny(&self) -> Found<'a> {
        let may_deny =
            self.target.record.and_then(|record| record.policy.as_ref()).is_some_and(|it| self.may_deny(&it.filter));
        if !may_deny && !matches!(self.target.kind, TargetKind::Governed | TargetKind::Unknown) {
            return Truth::FALSE.into();
        }
        // S3: the owner's root can always get, put and delete the bucket's policy, so that it cannot be locked out.
        let is_root = match self.caller.kind {
            _ if !self.manages_bucket_policy() => Truth::FALSE,
            CallerKind::Unidentified => Truth::unknown(Input::Principal),
            kind => (kind == CallerKind::Root).into(),
        };
        let applies = !(is_root & self.target.in_callers_account);
        if self.target.kind == TargetKind::Unknown && !self.request.lacks(Input::ResourcePolicy) {
            return (applies & self.unknown_resource(|counts| counts.with_deny)).into();
        }
        match (self.deny_if(applies, self.resource_policy()), self.target.kind) {
            (own, TargetKind::Governed) => self.or_in_governing_policy(own, self.deny, &Naming::ANY),
            (own, _) => own,
        }
    }

    /// Unknown if the caller's policies, boundary and tags are, and otherwise false.
    #[inline(always)]
    pub(super) fn unknown_identity(&self) -> Truth {
        match self.caller.kind {
            CallerKind::Unidentified => Truth::unknown(Input::Principal),
            _ if self.request.lacks(Input::Identity) && self.caller.has_policies() => Truth::unknown(Input::Identity),
            _ => Truth::FALSE,
        }
    }

    #[inline(always)]
    pub(super) fn identity_policies(&self) -> &'a [Policy] {
        self.caller.record.filter(|_| !self.request.lacks(Input::Identity)).map_or(&[], |record| &record.policies)
    }

    /// None or one.
    #[inline(always)]
    pub(super) fn boundary(&self) -> &'a [Policy] {
        let record = self.caller.record.filter(|_| !self.request.lacks(Input::Identity));
        record.map_or(&[], |record| record.boundary.as_slice())
    }

    pub(super) fn has_boundary(&self) -> Truth {
        self.unknown_identity() | (!self.boundary().is_empty()).into()
    }

    #[inline(always)]
    pub(super) fn identity_deny(&self) -> Found<'a> {
        match self.unknown_identity() {
            Truth::FALSE if self.caller.record.is_some_and(|record| self.may_deny(&record.filter)) => {
                self.deny_if(Truth::TRUE, self.identity_policies())
            }
            otherwise => otherwise.into(),
        }
    }

    #[inline(always)]
    pub(super) fn identity_allow(&self) -> Found<'a> {
        match self.unknown_identity() {
            _ if self.caller.is_federated_by_root() => Truth::TRUE.into(),
            Truth::FALSE => self.search(self.identity_policies(), Allow, &Naming::ANY),
            unknown => unknown.into(),
        }
    }

    #[inline(always)]
    pub(super) fn boundary_deny(&self) -> Found<'a> {
        let may_deny = self.caller.record.is_some_and(|record| self.may_deny(&record.boundary_filter));
        self.deny_if(may_deny.into(), if may_deny { self.boundary() } else { &[] })
    }

    /// An unknown boundary counts as true here, since [`Self::identity_deny`] has left the request open already.
    #[inline(always)]
    pub(super) fn boundary_allow(&self) -> Truth {
        if self.caller.record.is_none_or(|record| self.is_among(record.boundary_allows)) {
            return Truth::TRUE;
        }
        match self.boundary() {
            [] => Truth::TRUE,
            boundary => self.search(boundary, Allow, &Naming::ANY).truth,
        }
    }

    #[inline(always)]
    pub(super) fn session_deny(&self) -> Found<'a> {
        match self.request.lacks(Input::SessionPolicies) {
            true => Truth::unknown(Input::SessionPolicies).into(),
            false => self.deny_if(Truth::TRUE, self.request.session_policies),
        }
    }

    #[inline(always)]
    pub(super) fn session_allow(&self) -> Truth {
        match self.request.session_policies {
            _ if self.request.lacks(Input::SessionPolicies) => Truth::unknown(Input::SessionPolicies),
            // STS: a federated user without a session policy gets nothing from its user's policies.
            [] => (self.caller.kind != CallerKind::FederatedUser).into(),
            policies => self.search(policies, Allow, &Naming::ANY).truth,
        }
    }
}
