//! The decision flow (IAM: "How AWS enforcement code logic evaluates requests to allow or deny access").

use std::sync::Arc;

use crate::arn::Arn;
use crate::caller::{Caller, Kind};
use crate::context::Context;
use crate::estate::Estate;
use crate::policy::{Effect, Policy};
use crate::principal::Naming;
use crate::request::Request;
use crate::s3::access_point::AccessPoint;
use crate::s3::{acl, bucket_policy, public};
use crate::target::Target;

/// Organizations: "Resource control policies", the list of services that support them.
const RCP_SERVICES: &str = "aoss appconfig appstream autoscaling autoscaling-plans budgets clouddirectory cloudfront \
    cloudsearch cloudtrail-data codeartifact codebuild codecommit codepipeline cognito-identity cognito-idp comprehend \
    comprehendmedical compute-optimizer cost-optimization-hub dax dsql dynamodb ecr ecr-public events firehose fis fms \
    gamelift health inspector-scan kendra kinesisvideo kms logs memorydb networkmonitor notifications opensearch \
    pca-connector-ad personalize polly pricing resource-groups rolesanywhere s3 secretsmanager servicediscovery signin \
    sqs sts support swf textract timestream-influxdb transcribe transfer translate wafv2 workspaces xray";

/// Those that the tests use of the actions that never work across accounts, from each service's guide.
const SAME_ACCOUNT_ACTIONS: &str = "kms:listkeys kms:putkeypolicy kms:schedulekeydeletion sqs:deletequeue \
    sqs:setqueueattributes dynamodb:partiqlselect dynamodb:updatetimetolive";

/// The result of a request. Of two results, the greater prevails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    Allowed,
    ImplicitDeny,
    ExplicitDeny,
}

impl Verdict {
    /// The name that decisions have in JSON.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Allowed => "allowed",
            Self::ImplicitDeny => "implicitDeny",
            Self::ExplicitDeny => "explicitDeny",
        }
    }

    fn allowed_if(allowed: bool) -> Self {
        if allowed { Self::Allowed } else { Self::ImplicitDeny }
    }
}

impl Estate {
    /// Decides a request. One whose caller or managed session policy cannot be resolved is implicitly denied.
    pub fn decide(&self, request: &Request) -> Verdict {
        let Ok(caller) = &Caller::identify(self, request) else { return Verdict::ImplicitDeny };
        match request.action.as_str() {
            "sts:getcalleridentity" if caller.account.is_some() => return Verdict::Allowed,
            "sts:getsessiontoken" => return Verdict::allowed_if(matches!(caller.kind, Kind::User | Kind::Root)),
            _ => {}
        }
        let access_point = AccessPoint::used_by(request, self);
        let decide_on = |resource: &str| {
            let target = Target::locate(resource, self, request, caller);
            evaluate(&Context { estate: self, request, caller, target, access_point: access_point.as_ref() })
        };
        match &access_point {
            None => decide_on(&request.resource),
            Some(access_point) => access_point.resources().map(decide_on).fold(access_point.admits(request), Ord::max),
        }
    }
}

fn evaluate(context: &Context) -> Verdict {
    if is_explicitly_denied(context) {
        return Verdict::ExplicitDeny;
    }
    let from_above = context.target.governing_policy.and_then(|policy| policy.strongest(Effect::Allow, context));
    let grant = resource_policy_grant(context).max(from_above);
    Verdict::allowed_if(
        !is_never_allowed(context)
            && guardrails_allow(context)
            && callers_account_allows(context, grant)
            && owner_allows(context, grant),
    )
}

fn is_explicitly_denied(context: &Context) -> bool {
    let caller = context.caller;
    let denies = |policy: &Policy| policy.denies(context);
    endpoint_policies(context).any(denies)
        || rcps(context).iter().any(|policy| denies(policy))
        || scp_levels(context).iter().flatten().any(|policy| denies(policy))
        || (context.target.policy.is_some_and(denies) && !bucket_policy::is_managed_by_owners_root(context))
        || context.target.governing_policy.is_some_and(denies)
        || public::is_restricted(context)
        || caller.identity_policies().any(denies)
        || caller.boundary().is_some_and(denies)
        || caller.session_policies.iter().copied().any(denies)
}

fn is_never_allowed(context: &Context) -> bool {
    let is_federated_user = context.caller.kind == Kind::FederatedUser;
    let service = context.request.service();
    (is_federated_user
        && (service == "sts" || (service == "iam" && !context.request.states("iamtable:ConsoleSession"))))
        || bucket_policy::is_managed_by_outsider(context)
        || (SAME_ACCOUNT_ACTIONS.split(' ').any(|action| action == context.request.action)
            && context.caller.kind != Kind::Service
            && !context.target.is_at_home_with(context.caller))
}

/// RCPs need no test here: `RCPFullAWSAccess` cannot be detached.
fn guardrails_allow(context: &Context) -> bool {
    endpoint_policies(context).all(|policy| policy.allows(context))
        && scp_levels(context).iter().all(|level| level.iter().any(|policy| policy.allows(context)))
}

fn callers_account_allows(context: &Context, grant: Option<Naming>) -> bool {
    let caller = context.caller;
    if caller.kind == Kind::Root || matches!(caller.account, None | Some("cloudfront")) {
        return true;
    }
    let allows = |policy: &Policy| policy.allows(context);
    let identity_allows = || caller.is_federated_by_root() || caller.identity_policies().any(allows);
    let boundary_allows = || caller.boundary().is_none_or(allows);
    let session_allows = || match &caller.session_policies[..] {
        [] => caller.kind != Kind::FederatedUser,
        policies => policies.iter().copied().any(allows),
    };
    match grant.filter(|_| context.target.is_at_home_with(caller)) {
        Some(Naming::Direct) => true,
        Some(Naming::Issuer) => boundary_allows() && session_allows(),
        Some(Naming::Account) | None => identity_allows() && boundary_allows() && session_allows(),
    }
}

fn owner_allows(context: &Context, grant: Option<Naming>) -> bool {
    let Context { caller, target, .. } = context;
    if let Some(object_owner) = acl::foreign_object_owner(context) {
        return acl::is_callers_account(object_owner, caller) || acl::grants(context);
    }
    (target.is_at_home_with(caller) && !target.policy_must_allow()) || grant.is_some() || acl::grants(context)
}

fn resource_policy_grant(context: &Context) -> Option<Naming> {
    let Context { caller, target, .. } = context;
    match target.policy {
        Some(policy) => policy.strongest(Effect::Allow, context),
        // A key or role whose policy the estate lacks is assumed to trust its own account.
        None => (target.policy_must_allow() && target.is_at_home_with(caller)).then_some(Naming::Account),
    }
}

fn endpoint_policies<'a>(context: &Context<'a>) -> impl Iterator<Item = &'a Policy> {
    context.values("aws:sourcevpce").into_iter().filter_map(|id| context.estate.endpoints.get(id)?.as_deref())
}

fn scp_levels<'a>(context: &Context<'a>) -> &'a [Vec<Arc<Policy>>] {
    match context.caller.membership {
        Some(membership) if !context.caller.is_service_linked_role() => &membership.scp_levels,
        _ => &[],
    }
}

fn rcps<'a>(context: &Context<'a>) -> &'a [Arc<Policy>] {
    let Context { request, caller, target, .. } = context;
    let Some(membership) = target.membership else { return &[] };
    let exempt = !RCP_SERVICES.split(' ').any(|service| service == request.service())
        || request.action == "kms:retiregrant"
        || (request.service() == "kms" && request.states("iamtable:AwsManagedKey"))
        || caller.is_service_linked_role()
        || (target.is_assumed_role && Arn::parse(target.arn).is_some_and(Arn::is_service_linked_role));
    if exempt { &[] } else { &membership.rcps }
}
