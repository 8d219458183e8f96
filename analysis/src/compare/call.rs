//! A concrete request, which the engine decides.

use std::sync::LazyLock;

use iamtable_engine::arn::{Arn, last_segment};
use iamtable_engine::{Account, Engine, Estate, Outcome, Principal, Request};
use serde_json::{Map, Value, json};

use super::side::{Place, Side};
use crate::solver::{ACCOUNTS, Example, Field, Flag, Kind};

#[derive(Clone, Debug, Default)]
pub struct Call {
    pub principal: String,
    pub action: String,
    pub resource: String,
    pub resource_account: Option<String>,
    pub federated_by: Option<String>,
    pub context: Vec<(String, String)>,
    /// The user or role that must have a boundary. Only an estate can say so.
    pub bounded: Option<String>,
    /// That of the caller's account. Only an estate can give it.
    pub canonical_id: Option<String>,
}

impl Call {
    /// `principal` and `action` stand in where the example leaves them free.
    pub fn new(example: &Example, principal: &str, action: &str) -> Self {
        let text = |field| example.get(field).map(String::from);
        let caller = example.get(Field::Caller).unwrap_or(principal);
        let mut call = Self {
            principal: caller.into(),
            action: example.get(Field::Action).unwrap_or(action).into(),
            resource: text(Field::Resource).unwrap_or("*".into()),
            resource_account: text(Field::Owner).filter(|_| !example.has(Flag::LacksOwner)),
            context: example.context.clone(),
            canonical_id: text(Field::CanonicalId),
            ..Self::default()
        };
        let Some(arn) = Arn::parse(caller) else { return call };
        let in_account = |service, rest: &str| format!("arn:{}:{service}::{}:{rest}", arn.partition, arn.account);
        match (example.caller_kind(), example.get(Field::SessionName)) {
            (Some(Kind::Role), Some(session)) => {
                call.principal = in_account("sts", &format!("assumed-role/{}/{session}", last_segment(caller)));
                call.context.push(("aws:PrincipalArn".into(), caller.into()));
            }
            (Some(Kind::FederatedUser), _) => {
                let issuer = text(Field::Issuer).filter(|issuer| issuer.starts_with(&in_account("iam", "user/")));
                call.federated_by = issuer.or(Some(in_account("iam", "user/federator")));
            }
            _ => {}
        }
        call.bounded = example.has(Flag::HasBoundary).then(|| call.federated_by.clone().unwrap_or(caller.into()));
        call
    }

    pub fn caller_account(&self) -> Option<&str> {
        Arn::parse(&self.principal).map(|arn| arn.account)
    }

    /// The account in the resource's ARN, or else the one that the request gives.
    pub fn owner(&self) -> Option<&str> {
        let in_arn = Arn::parse(&self.resource).map(|arn| arn.account).filter(|it| !it.is_empty() && *it != "aws");
        in_arn.or(self.resource_account.as_deref())
    }

    pub fn needs_estate(&self) -> bool {
        self.bounded.is_some() || self.canonical_id.is_some()
    }

    fn engine(&self) -> Option<Engine> {
        let mut estate = Estate::new();
        if let Some(arn) = &self.bounded {
            estate.put_principal(arn, Principal::new().with_boundary(iamtable_compiler::full_access::policy()?));
        }
        if let Some(id) = &self.canonical_id {
            estate.put_account(self.caller_account().unwrap_or(ACCOUNTS[0]), Account::new().with_canonical_id(id));
        }
        Engine::new(estate).ok()
    }

    /// What each side does to it, provided that the statement at `place` of `side` applies.
    pub fn outcomes(&self, sides: &[Side; 2], side: usize, place: Place) -> Option<[Outcome; 2]> {
        static EMPTY: LazyLock<Engine> = LazyLock::new(Engine::default);
        let own = if self.needs_estate() { Some(self.engine()?) } else { None };
        let context: Vec<_> = self.context.iter().map(|(key, value)| (&**key, &**value)).collect();
        let mut request =
            Request::new(&self.principal, &self.action).with_resource(&self.resource).with_context(&context);
        request = self.resource_account.as_deref().into_iter().fold(request, Request::with_resource_account);
        request = self.federated_by.as_deref().into_iter().fold(request, Request::with_federated_by);
        let [old, new] = sides.each_ref().map(|side| side.decide(own.as_ref().unwrap_or(&EMPTY), &request).ok());
        let decided = [old?, new?];
        decided[side].1.contains(&place).then(|| decided.map(|(outcome, _)| outcome))
    }

    /// In the form that `iamtable eval` reads.
    pub fn to_json(&self) -> Value {
        let mut json = json!({ "principal": self.principal, "action": self.action, "resource": self.resource });
        let mut context = Map::new();
        for values in self.context.chunk_by(|one, other| one.0 == other.0) {
            let all = || values.iter().map(|(_, value)| &**value).collect();
            context.insert(values[0].0.clone(), if let [(_, only)] = values { json!(only) } else { all() });
        }
        let optional = [
            ("resourceAccount", json!(self.resource_account)),
            ("federatedBy", json!(self.federated_by)),
            ("context", json!((!context.is_empty()).then_some(context))),
        ];
        optional.into_iter().filter(|(_, value)| !value.is_null()).for_each(|(name, value)| json[name] = value);
        json
    }

    /// The options of `iamtable check`, if they can express it.
    pub fn options(&self) -> Option<Vec<(&'static str, String)>> {
        let own = [("principal", &self.principal), ("action", &self.action), ("resource", &self.resource)];
        let mut options: Vec<_> = own.into_iter().map(|(name, value)| (name, value.clone())).collect();
        options.extend(self.resource_account.clone().map(|account| ("resource-account", account)));
        options.extend(self.federated_by.clone().map(|user| ("federated-by", user)));
        options.extend(self.context.iter().map(|(key, value)| ("context", format!("{key}={value}"))));
        let is_plain = options.iter().all(|(_, value)| !value.contains(char::is_control));
        (is_plain && !self.needs_estate() && self.context.iter().all(|(key, _)| !key.contains('='))).then_some(options)
    }
}
