//! Requests in which nothing is unknown.

use serde_json::{Value, json};

use super::Generator;
use super::keys::{FACTS, KEYS, Key, MALFORMED};
use super::names::{SERVICES, iam_arn};
use super::partial::{PATHS, ROLE_PATH};
use super::resources::ResourceKind;
use crate::value::is_possible;

impl Generator {
    /// A request that can be put to any estate from [`estate`](Self::estate).
    pub fn request(&self) -> Value {
        let kind = self.resource_kind();
        let action = self.action(kind);
        let mut request = if action.starts_with("sts:AssumeRoleWith") && self.percent(70) {
            json!({ "principal": self.provider() })
        } else {
            self.caller()
        };
        request["action"] = self.spelling(action).into();
        request["resource"] = self.resource(kind).into();
        request["context"] = json!({});
        for key in KEYS {
            self.maybe_set(key.given, &mut request["context"], &self.spelling(key.name), || self.context_value(key));
        }
        for fact in FACTS {
            self.maybe_set(40, &mut request["context"], fact, || self.percent(80).into());
        }
        self.maybe_set(40, &mut request["context"], ROLE_PATH, || self.pick(&PATHS).into());
        self.maybe_set(15, &mut request, "resourceAccount", || self.account().into());
        if kind == ResourceKind::Object {
            self.maybe_set(60, &mut request, "object", || self.object());
        }
        request
    }

    /// The fields of a request that describe its caller.
    fn caller(&self) -> Value {
        let account = self.account();
        match self.below(20) {
            0..2 => json!({ "principal": iam_arn(account, "root") }),
            2..7 => json!({ "principal": self.user(account) }),
            7..13 => self.with_session(self.session(account), 30),
            13..15 => self.with_session(self.role(account), 30),
            15..17 => {
                let mut caller = self.with_session(self.federated_user(account), 70);
                let issuer = if self.percent(20) { iam_arn(account, "root") } else { self.user(account) };
                self.maybe_set(90, &mut caller, "federatedBy", || issuer.into());
                caller
            }
            17..19 => json!({ "principal": self.pick(&SERVICES) }),
            _ => json!({ "principal": "anonymous" }),
        }
    }

    fn with_session(&self, principal: String, chance_of_policies: usize) -> Value {
        let mut caller = json!({ "principal": principal });
        self.maybe_set(chance_of_policies, &mut caller, "sessionPolicies", || self.session_policies());
        self.maybe_set(25, &mut caller, "sessionTags", || self.tags());
        caller
    }

    pub(super) fn session_policies(&self) -> Value {
        self.several(1, 2, || self.guardrail_or_name()).into()
    }

    pub(super) fn context_value(&self, key: Key) -> Value {
        let value = || {
            let malformed = Some(self.pick(&MALFORMED)).filter(|text| self.percent(3) && is_possible(key.name, text));
            self.maybe_unquoted(malformed.map_or_else(|| self.value(key.values), str::to_owned))
        };
        if key.is_multivalued || self.percent(4) { self.several(0, 3, value).into() } else { value() }
    }
}
