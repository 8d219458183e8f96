//! The policies before or after a change, and what the engine says that they alone do to a request.

use iamtable_compiler::{PolicyKind, full_access};
use iamtable_engine::tables::{Effect, Sought};
use iamtable_engine::views::PolicyTable;
use iamtable_engine::{Engine, Outcome, Policy, Request, RequestError, trial};

/// How a command can be given the policy.
#[derive(Clone, Debug)]
pub enum Origin {
    File(String),
    Text(String),
}

#[derive(Clone, Debug, Default)]
pub struct Side {
    pub policies: Vec<Policy>,
    /// The last of them is not written, and allows everything.
    has_full_access: bool,
    pub origin: Option<Origin>,
    /// The ARN of the role or the resource that has them.
    pub holder: Option<String>,
}

/// The position of a policy, and of one of its statements.
pub type Place = (usize, usize);

impl Side {
    pub fn new(kind: PolicyKind, policies: Vec<Policy>) -> Self {
        let side = Self { policies, ..Self::default() };
        let is_unlimited = kind == PolicyKind::Rcp || kind == PolicyKind::Scp && !side.has_allow();
        if is_unlimited { side.beside_full_access() } else { side }
    }

    pub fn beside_full_access(mut self) -> Self {
        self.policies.extend(full_access::policy());
        Self { has_full_access: true, ..self }
    }

    pub fn has_full_access(&self) -> bool {
        self.has_full_access
    }

    fn written(&self) -> &[Policy] {
        &self.policies[..self.policies.len().saturating_sub(self.has_full_access.into())]
    }

    pub fn in_file(self, name: &str) -> Self {
        Self { origin: Some(Origin::File(name.into())), ..self }
    }

    /// In a policy that is written.
    pub fn has_allow(&self) -> bool {
        self.written().iter().any(|policy| PolicyTable::of(policy).facts.filter.has(Sought::Allow))
    }

    /// The outcome, and the statements that surely apply.
    pub fn decide(&self, engine: &Engine, request: &Request<'_>) -> Result<(Outcome, Vec<Place>), RequestError> {
        // Whether an Allow, and whether a Deny, surely applies and may apply.
        let (mut allow, mut deny, mut places) = ([false; 2], [false; 2], Vec::new());
        for (position, policy) in self.policies.iter().enumerate() {
            for (statement, is_sure) in trial::alone(engine, policy, request)? {
                let found = if self.effect((position, statement)) == Effect::Deny { &mut deny } else { &mut allow };
                *found = [found[0] || is_sure, true];
                places.extend(is_sure.then_some((position, statement)));
            }
        }
        let outcome = match (allow, deny) {
            (_, [true, _]) => Outcome::ExplicitDeny,
            ([_, false], _) => Outcome::ImplicitDeny,
            ([true, _], [_, false]) => Outcome::Allowed,
            _ => Outcome::Indeterminate,
        };
        Ok((outcome, places))
    }

    pub fn effect(&self, (policy, statement): Place) -> Effect {
        PolicyTable::of(&self.policies[policy]).statements[statement].effect
    }

    pub fn sid(&self, (policy, statement): Place) -> String {
        PolicyTable::of(&self.policies[policy]).sid(statement).into()
    }
}

/// What one policy does to a request, and the statement that decides, as a comparison sees it.
pub fn alone(
    engine: &Engine,
    kind: PolicyKind,
    policy: &Policy,
    request: &Request<'_>,
) -> Result<(Outcome, Option<String>), RequestError> {
    let side = Side::new(kind, vec![policy.clone()]);
    let (outcome, places) = side.decide(engine, request)?;
    let effect = match outcome {
        Outcome::Allowed => Some(Effect::Allow),
        Outcome::ExplicitDeny => Some(Effect::Deny),
        _ => None,
    };
    Ok((
        outcome,
        places
            .into_iter()
            .find(|place| place.0 == 0 && Some(side.effect(*place)) == effect)
            .map(|place| side.sid(place)),
    ))
}
