//! What the other inner crates need of the public types. These are functions, so that the types do not carry them.

pub use crate::arn::{AWS_ACCOUNT, CLOUDFRONT_ACCOUNT};
pub use crate::evaluate::{Applicable, Reliance};
pub use crate::request::{PARTIAL_MATCHES, SERVICE_LINKED_ROLE};
use std::sync::Arc;

use crate::acl::{Acl, Object};
use crate::action::Action;
use crate::arn::{Arn, last_segment, role_key};
use crate::bytes;
pub use crate::decision::reason;
use crate::decision::{Decision, PolicyType};
use crate::estate::Engine;
pub use crate::estate::accounts::DEEPEST_TREE;
pub use crate::estate::fit::{check_resource, misfit, principal_key};
use crate::estate::{Attached, Estate, Node, PolicyRef, Principal, Reference, StandIn};
use crate::evaluate::{self, Evaluation};
pub use crate::request::DefaultGrant;
use crate::request::Request;
pub use crate::tables::{AWS_MANAGED_KEY, CONSOLE_SESSION, ROLE_PATH, UNKNOWN_CONTENT};
use crate::tables::{BLOCK, Effect, Policy, PolicyTable, Statement};
use crate::truth::Input;

pub fn policy(name: &str, table: Arc<PolicyTable>) -> Policy {
    Policy::new(name, table, false)
}

pub fn table(policy: &Policy) -> &Arc<PolicyTable> {
    &policy.table
}

/// A reference to a managed policy, with the place that an error about it points at.
pub fn named_at(name: &str, place: String) -> PolicyRef {
    PolicyRef(Attached::Managed(Reference { name: name.into(), place: Some(place.into()) }))
}

/// The same for a group.
pub fn with_group_at(mut principal: Principal, arn: &str, place: String) -> Principal {
    principal.groups.push(Reference { name: arn.into(), place: Some(place.into()) });
    principal
}

/// The ARN and the entry that the estate has for a user or a role, whatever the role's path.
pub fn principal_entry(engine: &Engine, arn: &str) -> Option<(String, Principal)> {
    let record = engine.principals.get(principal_key(arn).ok()?.as_bytes())?;
    Some((record.arn.to_string(), record.to_entry()))
}

/// The request with a caller that only holds its policies, so that `aws:username` and the like come from the context.
pub fn with_nominal_caller(mut request: Request<'_>) -> Request<'_> {
    request.is_caller_nominal = true;
    request
}

pub fn has_boundary(principal: &Principal) -> bool {
    principal.boundary.is_some()
}

pub fn without_boundary(principal: Principal) -> Principal {
    Principal { boundary: None, ..principal }
}

/// The principal without its own policies and its groups.
pub fn without_policies(principal: Principal) -> Principal {
    Principal { policies: Vec::new(), groups: Vec::new(), ..principal }
}

/// [`Estate::assume_one_organization`], with the root given.
pub fn assume_root(estate: &mut Estate, root: Node) {
    estate.assume_root(root);
}

pub fn warn(estate: &mut Estate, warning: String) {
    estate.warnings.push(warning);
}

/// Adds a managed policy, a group or an organisation that counts, and is warned of, only if nothing else defines it.
pub fn stand_in(estate: &mut Estate, warning: String, put: impl FnOnce(&mut Estate) -> &mut Estate) {
    let change = put(&mut Estate::new()).changes.pop();
    estate.stand_ins.extend(change.map(|change| StandIn { change, warning }));
}

/// The names, other than context keys, that a request can list as unknown.
pub fn input_names() -> [&'static str; 6] {
    use Input::{Identity, Object, Resource, ResourceAccount, ResourcePolicy, SessionPolicies};
    [Identity, SessionPolicies, Resource, ResourceAccount, ResourcePolicy, Object].map(Input::name)
}

/// The fields of a request that it has no public accessor for.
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

pub fn fields<'a>(request: &Request<'a>) -> RequestFields<'a> {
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
    RequestFields {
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

pub fn with_default_grant(mut request: Request<'_>, grant: DefaultGrant) -> Request<'_> {
    request.default_grant = grant;
    request
}

/// The deciding policy, and the position of the deciding statement in it.
pub fn citation<'a>(decision: &Decision<'a>) -> Option<(&'a Policy, usize)> {
    decision.citation.map(|cited| (cited.policy, cited.statement as usize))
}

/// Whether every account counts as a member, because the estate has no organisation and asked for one.
pub fn assumes_organization(engine: &Engine) -> bool {
    engine.accounts.structure.assumed_root.is_some() && !has_organization(engine)
}

/// The ARN that the estate has for a user, a role, or the role of a session. For a role, `arn` may leave the path out.
pub fn principal_arn<'a>(engine: &'a Engine, arn: &str) -> Option<&'a str> {
    let get = |key: &[u8]| engine.principals.get(key).map(|record| &*record.arn);
    get(caller_key(arn.as_bytes())).or_else(|| {
        let parsed = Arn::parse(arn).filter(Arn::is_role)?;
        get(role_key(&parsed, last_segment(arn)).concat().as_bytes())
    })
}

/// A user's ARN is its key, and a session's begins with its role's.
#[inline]
fn caller_key(arn: &[u8]) -> &[u8] {
    let is_session = arn.iter().skip(4).position(|byte| *byte == b':').and_then(|at| arn.get(5 + at)) == Some(&b's');
    if is_session { &arn[..bytes::find_last(arn, b'/').unwrap_or(0)] } else { arn }
}

/// Starts to fetch the memory that a decision for this caller on this bucket or other resource will read.
#[inline]
pub fn prefetch(engine: &Engine, principal: &str, resource: &str) {
    let mut probes =
        (engine.principals.probe(caller_key(principal.as_bytes())), engine.resources.probe(resource.as_bytes()));
    probes.0.advance();
    probes.1.advance();
}

/// For the very ARN of a resource that the estate has, such as a bucket's, the account that its entry names, if any.
pub fn resource_entry<'a>(engine: &'a Engine, arn: &str) -> Option<Option<&'a str>> {
    engine.resources.get(arn.as_bytes()).map(|record| record.account.as_deref())
}

pub fn resource_policy<'a>(engine: &'a Engine, arn: &str) -> Option<&'a Policy> {
    engine.resource(arn)?.policy.as_ref()
}

pub fn has_organization(engine: &Engine) -> bool {
    engine.has_organization()
}

pub fn is_member(engine: &Engine, account: &str) -> bool {
    engine.accounts.get(account).is_member
}

/// Decides, and unless the request is denied, visits all that it may have relied on, perhaps more than once.
pub fn decide_tracing<'a>(
    engine: &'a Engine,
    request: &Request<'a>,
    visit: &mut impl FnMut(Reliance<'a>),
) -> Decision<'a> {
    let mut observe = |evaluation: &Evaluation<'a, '_>, decision: &Decision<'a>| {
        if !decision.outcome.is_denied() {
            evaluation.reliances(visit);
        }
    };
    evaluate::decide(engine, request, Some(&mut observe))
}

/// Visits each known Allow of the identity and resource policies, and each grant of a bucket's ACL that counts, with the ARN
/// of the principal or resource that holds it.
pub fn each_grant<'a>(engine: &'a Engine, mut visit: impl FnMut(&'a str, Reliance<'a>)) {
    let allows = |policy_type, policy: &'a Policy| {
        let is_grant = |it: &Statement| it.effect == Effect::Allow && !it.stands_for_unknown();
        let allowing = policy.table.statements.iter().enumerate().filter(move |(_, it)| is_grant(it));
        allowing.map(move |(statement, _)| Reliance::Statement { policy_type, policy, statement })
    };
    for record in engine.principals.sorted() {
        let statements = record.policies.iter().flat_map(|policy| allows(PolicyType::Identity, policy));
        statements.for_each(|reliance| visit(&record.arn, reliance));
    }
    for record in engine.resources.sorted() {
        let statements = record.policy.iter().flat_map(|policy| allows(PolicyType::Resource, policy));
        statements.for_each(|reliance| visit(record.name(), reliance));
        let grants = record.acl.iter().filter(|_| record.has_acls()).flat_map(|acl| acl.get().grants(""));
        grants
            .enumerate()
            .for_each(|(position, _)| visit(record.name(), Reliance::Grant { bucket: record.name(), position }));
    }
}

/// Visits each statement that applies to the request or may, perhaps more than once.
pub fn each_applicable<'a>(engine: &'a Engine, request: &Request<'a>, mut visit: impl FnMut(Applicable<'a>)) {
    let mut observe = |evaluation: &Evaluation<'a, '_>, _: &Decision<'a>| {
        evaluation.each_that_may_apply(|policy_type, policy, statement, truth| {
            let is_deny = policy.table.statements[statement].effect == Effect::Deny;
            visit(Applicable { policy_type, policy, statement, is_deny, is_sure: truth.surely() });
        });
    };
    drop(evaluate::decide(engine, request, Some(&mut observe)));
}

/// Whether a statement's `Action` or `NotAction` takes in the action.
pub fn covers_action(engine: &Engine, policy: &Policy, statement: usize, action: &str) -> bool {
    Action::resolve(engine.catalogue, action)
        .is_some_and(|action| policy.table.block(statement / BLOCK).statements(&action) >> (statement % BLOCK) & 1 == 1)
}

/// Each canonical id that the estate knows, with its account.
pub fn canonical_ids(engine: &Engine) -> impl Iterator<Item = (&str, &str)> {
    let settings = engine.accounts.structure.settings.iter();
    settings.filter_map(|(account, settings)| Some((settings.canonical_id.as_deref()?, &**account)))
}
