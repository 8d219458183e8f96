//! What the simulator says of one action on one resource.

use std::collections::BTreeSet;

use iamtable::{Engine, Outcome, Policy, PolicyType, Request};
use iamtable_engine::arn::{AWS_ACCOUNT, Arn};
use iamtable_engine::trial;
use iamtable_engine::views::{Applicable, PolicyTable, RequestFields, Trace};

use super::fault::Fault;
use super::input::Input;
use super::scene::{Position, Scene};

/// AWS's three decisions, the most restrictive last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    #[default]
    Allowed,
    ImplicitDeny,
    ExplicitDeny,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Matched {
    pub policy: String,
    statement: usize,
    pub source_type: &'static str,
    /// Only the call's own policies have their text.
    pub span: Option<[Position; 2]>,
}

#[derive(Clone, Debug, Default)]
pub struct Evaluation {
    pub verdict: Verdict,
    pub matched: BTreeSet<Matched>,
    pub missing: BTreeSet<String>,
    pub by_organization: Option<bool>,
    pub by_boundary: Option<bool>,
    /// Across accounts, what the identity policies and the resource's policy say.
    pub by_side: Option<[Verdict; 2]>,
}

fn source_type(policy_type: PolicyType, name: &str, is_given: bool, caller: &str) -> &'static str {
    match Arn::parse(name).filter(|arn| arn.resource.starts_with("policy/")) {
        _ if policy_type == PolicyType::Resource => "resource",
        _ if is_given => "none",
        Some(arn) if arn.account == AWS_ACCOUNT => "aws-managed",
        Some(_) => "user-managed",
        None if name.contains(":group/") => "group",
        None if caller.contains(":user/") => "user",
        None => "role",
    }
}

fn is_reported(policy_type: PolicyType) -> bool {
    matches!(policy_type, PolicyType::Identity | PolicyType::Resource | PolicyType::Boundary)
}

/// The keys that the statements about the action read, and that nothing gives.
fn missing_keys(engine: &Engine, request: &Request<'_>) -> BTreeSet<String> {
    let mut keys = BTreeSet::new();
    let all = |policy_type, policy: &Policy| {
        let count = if is_reported(policy_type) { PolicyTable::of(policy).statements.len() } else { 0 };
        (0..count).map(|position| (position, ()))
    };
    let is_key = |name: &&str| name.contains(':') && !name.starts_with("iamtable:");
    _ = trial::each(engine, &request.with_unknown(&["*"]), all, |(), it| {
        keys.extend(it.open_on().into_iter().filter(is_key).map(String::from))
    });
    keys
}

impl Evaluation {
    pub fn of(scene: &Scene, input: &Input, action: &str, resource: &str) -> Result<Self, Fault> {
        let (caller, is_nominal) = scene.caller(input, resource);
        let context: Vec<_> = input.context.iter().map(|(key, value)| (&**key, &**value)).collect();
        let mut request = Request::new(&caller, action).with_resource(resource).with_context(&context);
        request = input.owner.as_deref().into_iter().fold(request, Request::with_resource_account);
        if is_nominal {
            request = RequestFields::with_nominal_caller(request);
        }
        let mut own = Self::default();
        for decision in scene.engines.iter().map(|engine| engine.decide(&request)) {
            own.verdict = own.verdict.max(match (decision.error(), decision.outcome()) {
                (Some(error), _) => return Err(Fault::invalid(format!("{action} on {resource}: {error}"))),
                (_, Outcome::Allowed) => Verdict::Allowed,
                (_, Outcome::ExplicitDeny) => Verdict::ExplicitDeny,
                _ => Verdict::ImplicitDeny,
            });
        }
        let passes_scps = |engine: &Engine| {
            let decision = engine.decide(&request);
            decision.outcome() != Outcome::Indeterminate
                && (decision.is_allowed() || decision.policy_type() != Some(PolicyType::Scp))
        };
        own.by_organization = (!scene.unhindered.is_empty()).then(|| scene.unhindered.iter().all(passes_scps));

        let (engine, mut applying) = (&scene.engines[0], Vec::new());
        Trace(engine)
            .each_applicable(&request, |it| applying.extend((it.is_sure && is_reported(it.policy_type)).then_some(it)));
        let verdict_of = |policy_type| {
            let strongest = applying.iter().filter(|it| it.policy_type == policy_type).map(|it| it.is_deny).max();
            strongest
                .map_or(Verdict::ImplicitDeny, |is_deny| if is_deny { Verdict::ExplicitDeny } else { Verdict::Allowed })
        };
        own.by_boundary = scene.has_boundary.then(|| verdict_of(PolicyType::Boundary) == Verdict::Allowed);
        let owner = engine
            .resource_account(resource)
            .or(Arn::parse(resource).and_then(|it| it.owner()))
            .or(input.owner.as_deref());
        let is_across =
            owner.is_some_and(|it| it != AWS_ACCOUNT && Arn::parse(&caller).is_some_and(|arn| arn.account != it));
        own.by_side = (is_across && own.by_organization != Some(false))
            .then(|| [PolicyType::Identity, PolicyType::Resource].map(verdict_of));
        let decides = |it: &&Applicable<'_>| match own.verdict {
            Verdict::Allowed => !it.is_deny && it.policy_type != PolicyType::Boundary,
            verdict => it.is_deny && verdict == Verdict::ExplicitDeny,
        };
        let matched = applying.iter().filter(decides).map(|it| {
            let (name, spans) = (it.policy.name(), scene.positions.get(it.policy.name()));
            let source_type = source_type(it.policy_type, name, spans.is_some(), &caller);
            Matched {
                policy: name.into(),
                statement: it.statement,
                source_type,
                span: spans.and_then(|all| all.get(it.statement).copied()),
            }
        });
        Ok(Self { matched: matched.collect(), missing: missing_keys(engine, &request), ..own })
    }

    /// That of an action on all its resources.
    pub fn of_all(each: &[Self]) -> Self {
        let verdict = each.iter().map(|it| it.verdict).max().unwrap_or(Verdict::ImplicitDeny);
        Self {
            verdict,
            matched: each.iter().filter(|it| it.verdict == verdict).flat_map(|it| it.matched.clone()).collect(),
            missing: each.iter().flat_map(|it| it.missing.clone()).collect(),
            by_organization: each.iter().filter_map(|it| it.by_organization).min(),
            by_boundary: each.iter().filter_map(|it| it.by_boundary).min(),
            by_side: each
                .iter()
                .filter_map(|it| it.by_side)
                .reduce(|one, other| [0, 1].map(|side| one[side].max(other[side]))),
        }
    }
}
