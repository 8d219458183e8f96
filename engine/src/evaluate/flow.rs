//! AWS's decision flow. `docs/rules.md` gives the same steps in prose.

use super::Evaluation;
use super::naming::Naming;
use super::scan::Found;
use super::target::TargetKind;
use crate::action::{Kind, Service};
use crate::caller::CallerKind;
use crate::decision::{Decision, Outcome, PolicyType, Rule};
use crate::request::DefaultGrant;
use crate::tables::Sought::Allow;
use crate::truth::{Input, Truth};

/// Whether an account allows the request, and the policy type that gave the Allow or lacked one.
#[derive(Clone, Copy)]
pub(super) struct Consent<'a> {
    pub found: Found<'a>,
    /// `None` if the account needs no policy.
    pub by: Option<PolicyType>,
}

impl<'a> Evaluation<'a, '_> {
    #[inline(never)]
    pub(super) fn decide(&self) -> Decision<'a> {
        if let Some(allowed) = self.fixed_action() {
            return self.conclude_by_rule(allowed, Rule::FixedAction);
        }

        // `allowed` stays true, turns unknown, or ends the request as soon as it is surely false.
        let mut allowed = Truth::TRUE;
        macro_rules! unless_denied {
            ($policy_type:ident, $found:expr) => {
                let found: Found = $found;
                match found.truth {
                    Truth::FALSE => {}
                    Truth::TRUE => {
                        return self.conclude(Outcome::ExplicitDeny, PolicyType::$policy_type, found.citation)
                    }
                    unknown => allowed = allowed & !unknown,
                }
            };
        }
        let endpoint = self.endpoint();
        unless_denied!(Endpoint, endpoint.deny);
        unless_denied!(Rcp, self.rcp_deny());
        unless_denied!(Scp, self.scp_deny());
        unless_denied!(Resource, self.resource_deny());
        unless_denied!(Identity, self.identity_deny());
        unless_denied!(Boundary, self.boundary_deny());
        unless_denied!(Session, self.session_deny());
        match self.is_shut_out_of_public_bucket() {
            Truth::FALSE => {}
            Truth::TRUE => return self.deny_by_rule(Outcome::ExplicitDeny, Rule::RestrictPublicBuckets),
            unknown => allowed = allowed & !unknown,
        }
        allowed = self.passes_unnamed_access_point().and(|| allowed);

        if self.caller.kind == CallerKind::FederatedUser
            && matches!(self.action.traits.service, Service::Iam | Service::Sts)
        {
            // STS: the credentials of GetFederationToken can call IAM in the console, and only there.
            let is_iam = Truth::from(self.action.traits.service == Service::Iam);
            allowed = allowed & is_iam.and(|| self.is_stated(&self.engine.keys.console_session));
            if !allowed.possibly() {
                return self.conclude_by_rule(Truth::FALSE, Rule::FederatedUser);
            }
        }

        macro_rules! require {
            ($policy_type:expr, $truth:expr) => {
                match $truth {
                    Truth::TRUE => {}
                    Truth::FALSE => return self.conclude(Outcome::ImplicitDeny, $policy_type, None),
                    unknown => allowed = allowed & unknown,
                }
            };
        }
        require!(PolicyType::Endpoint, endpoint.allow);
        require!(PolicyType::Scp, self.scp_allow());
        let of_caller = self.callers_account_allows();
        require!(of_caller.by.unwrap_or(PolicyType::Identity), of_caller.found.truth);
        let of_owner = self.owner_allows();
        require!(of_owner.by.unwrap_or(PolicyType::Resource), of_owner.found.truth);

        if let Some(rule) = self.rule_against_other_accounts() {
            allowed = allowed & self.target.in_callers_account;
            if !allowed.possibly() {
                return self.deny_by_rule(Outcome::ImplicitDeny, rule);
            }
        }
        if !allowed.surely() {
            return self.indeterminate(allowed);
        }
        // Within one account the caller's own policy is the likelier thing to look for, and across two the owner's.
        let owners_first = !self.target.in_callers_account.surely() || !self.target.is_gated;
        let deciding =
            if of_owner.by.is_some() && (owners_first || of_caller.by.is_none()) { of_owner } else { of_caller };
        match deciding.by {
            Some(policy_type) => self.conclude(Outcome::Allowed, policy_type, deciding.found.citation),
            None => self.conclude_by_rule(Truth::TRUE, Rule::RootUser),
        }
    }

    /// The two STS actions that no policy controls.
    #[inline(always)]
    fn fixed_action(&self) -> Option<Truth> {
        match (self.action.traits.kind, self.caller.kind) {
            (Kind::GetCallerIdentity, _) if !self.caller.account.is_empty() => Some(Truth::TRUE),
            (Kind::GetSessionToken, CallerKind::Unidentified) => Some(Truth::unknown(Input::Principal)),
            (Kind::GetSessionToken, kind) => Some(matches!(kind, CallerKind::User | CallerKind::Root).into()),
            _ => None,
        }
    }

    /// S3 calls this the user context.
    #[inline(always)]
    fn callers_account_allows(&self) -> Consent<'a> {
        if !self.caller.has_policies() {
            return Consent { found: Truth::TRUE.into(), by: None };
        }
        let identity = self.identity_allow();
        let (boundary, session) = (self.boundary_allow(), self.session_allow());
        let limits = session.and(|| boundary);
        if identity.truth.surely() && limits.surely() {
            return Consent { found: identity, by: Some(PolicyType::Identity) };
        }

        let is_presumed = self.request.default_grant == DefaultGrant::OfBothAccounts;
        let identity = if is_presumed { Truth::TRUE.into() } else { identity };

        // In its own account, a resource policy that names the caller stands in for an identity policy.
        let same_account = self.target.in_callers_account;
        let grant = |force| if same_account.possibly() { self.resource_allow(&force) } else { Truth::FALSE.into() };
        let granted =
            grant(Naming { itself: same_account, issuer: same_account.and(|| limits), account: Truth::FALSE });
        let truth = identity.truth.and(|| limits) | granted.truth;
        if truth.possibly() {
            return Consent { found: Found { truth, ..granted }, by: Some(PolicyType::Resource) };
        }
        let to_issuer = || grant(Naming { issuer: Truth::TRUE, ..Naming::NONE }).truth;
        let lacking = match () {
            _ if limits.possibly() || !(identity.truth.possibly() || to_issuer().possibly()) => PolicyType::Identity,
            _ if !boundary.possibly() => PolicyType::Boundary,
            _ => PolicyType::Session,
        };
        Consent { found: truth.into(), by: Some(lacking) }
    }

    /// S3 calls this the bucket context or the object context.
    #[inline(always)]
    fn owner_allows(&self) -> Consent<'a> {
        let owner = self.owner();
        let unasked = if self.target.is_gated { Truth::FALSE } else { owner.is_caller };
        if unasked.surely() {
            return Consent { found: Truth::TRUE.into(), by: None };
        }
        let speaks = owner.holds_policy;
        let by_policy = self.resource_allow(&Naming { itself: speaks, issuer: speaks, account: speaks });
        if by_policy.truth.surely() {
            return Consent { found: by_policy, by: Some(PolicyType::Resource) };
        }
        let by_acl = if self.request.default_grant == DefaultGrant::None { self.acl_allow() } else { Truth::TRUE };
        let by = if by_acl.surely() || !speaks.possibly() { PolicyType::Acl } else { PolicyType::Resource };
        Consent { found: (unasked | by_policy.truth | by_acl).into(), by: Some(by) }
    }

    /// Whether the resource's policy grants the request, given the force of each way of naming the caller.
    #[inline(always)]
    fn resource_allow(&self, force: &Naming) -> Found<'a> {
        match (self.own_policy_allow(force), self.target.kind) {
            (own, TargetKind::Governed) => self.or_in_governing_policy(own, Allow, force),
            (own, _) => own,
        }
    }

    #[inline(always)]
    fn own_policy_allow(&self, force: &Naming) -> Found<'a> {
        let unknown = self.unknown_resource_policy(|counts| counts.with_policy);
        if unknown.possibly() {
            return (unknown & (force.itself | force.issuer | force.account)).into();
        }
        if self.is_assumed_to_trust_its_account() {
            return (force.account & self.target.in_callers_account).into();
        }
        self.search(self.resource_policy(), Allow, force)
    }

    #[inline(always)]
    pub(super) fn is_assumed_to_trust_its_account(&self) -> bool {
        self.target.is_gated
            && self.resource_policy().is_empty()
            && !self.unknown_resource_policy(|counts| counts.with_policy).possibly()
    }

    #[inline(always)]
    fn rule_against_other_accounts(&self) -> Option<Rule> {
        match self.action.traits.kind {
            Kind::BucketPolicy => self.manages_bucket_policy().then_some(Rule::BucketOwnerOnly),
            // A service is in no account, and AWS's lists do not speak of it.
            Kind::SameAccountOnly => (self.caller.kind != CallerKind::Service).then_some(Rule::SameAccountOnly),
            _ => None,
        }
    }

    pub(super) fn manages_bucket_policy(&self) -> bool {
        self.action.traits.kind == Kind::BucketPolicy
            && matches!(self.target.kind, TargetKind::Bucket | TargetKind::Unknown)
    }
}
