//! A request that two policies decide differently, with its cause and the commands that repeat it.

use iamtable_audit::internal::shell_word;
use iamtable_compiler::PolicyKind;
use iamtable_engine::Outcome;
use iamtable_engine::catalogue::{Catalogue, Entry};
use iamtable_engine::tables::Effect;
use serde::{Serialize, Serializer};
use serde_json::json;

use super::call::Call;
use super::side::{Origin, Place, Side};

/// A request that the engine has decided under both policies, with different results.
///
/// It serialises to the fields that `docs/compare.md` lists.
#[derive(Clone, Debug)]
pub struct Witness {
    pub(super) call: Call,
    /// Why no real call is like it.
    pub(super) flaw: Option<String>,
    /// The listed actions for which the statement makes such a difference. A whole service is one entry.
    pub(super) actions: Vec<String>,
    pub(super) action_count: usize,
    pub(super) policy: String,
    statement: String,
    pub(super) effect: Effect,
    /// Under the old policy and the new, as are the commands.
    pub(super) outcomes: [Outcome; 2],
    pub(super) commands: [Option<String>; 2],
    /// The commands hold the policies' text.
    pub(super) is_inline: bool,
}

/// `actions` are in the catalogue's order.
fn summary(actions: &[&Entry]) -> Vec<String> {
    let service = |action: &Entry| action.name.split(':').next().unwrap_or_default();
    if actions.len() == Catalogue::get().entries().len() {
        return vec!["*".into()];
    }
    let mut names = Vec::new();
    for own in actions.chunk_by(|one, other| service(one) == service(other)) {
        let prefix = format!("{}:", service(own[0]));
        match own.len() > 1 && own.len() == Catalogue::get().with_prefix(prefix.as_bytes()).len() {
            true => names.push(prefix + "*"),
            false => names.extend(own.iter().map(|action| action.name.to_string())),
        }
    }
    names
}

fn command(call: &Call, kind: PolicyKind, origin: &Origin) -> Option<String> {
    let option = match kind {
        PolicyKind::Identity => "identity-policy",
        PolicyKind::Session => "session-policy",
        PolicyKind::Scp => "scp",
        PolicyKind::Rcp => "rcp",
        PolicyKind::Endpoint => "endpoint-policy",
        _ => "resource-policy",
    };
    let (mut command, file) = match origin {
        Origin::File(name) => (String::new(), name.clone()),
        Origin::Text(text) => (format!("printf %s {} | ", shell_word(text)), "-".into()),
    };
    command.push_str("iamtable check --alone");
    for (name, value) in [(option, file)].into_iter().chain(call.options()?) {
        let separator = if value.starts_with('-') && value != "-" { '=' } else { ' ' };
        command += &format!(" --{name}{separator}{}", shell_word(&value));
    }
    Some(command)
}

impl Witness {
    pub(super) fn new(
        call: Call,
        flaw: Option<String>,
        actions: &[&Entry],
        kind: PolicyKind,
        sides: &[Side; 2],
        (side, place): (usize, Place),
        outcomes: [Outcome; 2],
    ) -> Self {
        Self {
            commands: sides.each_ref().map(|side| command(&call, kind, side.origin.as_ref()?)),
            is_inline: sides.iter().any(|side| matches!(side.origin, Some(Origin::Text(_)))),
            call,
            flaw,
            actions: summary(actions),
            action_count: actions.len(),
            policy: sides[side].policies[place.0].name().into(),
            statement: sides[side].sid(place),
            effect: sides[side].effect(place),
            outcomes,
        }
    }

    /// The request's principal.
    pub fn principal(&self) -> &str {
        &self.call.principal
    }

    /// The request's action.
    pub fn action(&self) -> &str {
        &self.call.action
    }

    /// The request's resource.
    pub fn resource(&self) -> &str {
        &self.call.resource
    }

    /// The whole request as JSON, which `Compiler::request` reads.
    pub fn request_json(&self) -> String {
        self.call.to_json().to_string()
    }

    /// The `Sid` of the statement responsible: an Allow of the policy that allows the request, or a Deny of the other.
    pub fn statement(&self) -> &str {
        &self.statement
    }

    /// Whether AWS lists the action, and lists it as taking such a resource.
    pub fn is_realistic(&self) -> bool {
        self.flaw.is_none()
    }

    /// What must be true of the caller that a request cannot say.
    pub(super) fn premise(&self) -> Option<String> {
        let bounded = self.call.bounded.as_ref().map(|arn| format!("{arn} has a permissions boundary"));
        let id = self.call.canonical_id.as_ref().map(|id| format!("the caller's account has the canonical id {id}"));
        Some(bounded.into_iter().chain(id).collect::<Vec<_>>().join(", and ")).filter(|text| !text.is_empty())
    }
}

impl Serialize for Witness {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut json = json!({
            "request": self.call.to_json(),
            "policy": self.policy,
            "statement": self.statement,
            "effect": if self.effect == Effect::Allow { "Allow" } else { "Deny" },
            "old": self.outcomes[0].as_str(),
            "new": self.outcomes[1].as_str(),
            "actions": self.actions,
            "realistic": self.is_realistic(),
            "unrealistic": self.flaw,
            "premise": self.premise(),
            "oldCommand": self.commands[0],
            "command": self.commands[1],
        });
        json.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, value| !value.is_null()));
        json.serialize(serializer)
    }
}
