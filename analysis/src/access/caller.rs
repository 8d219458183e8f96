//! Those who are asked about, and the requests that stand for each.

use iamtable_engine::request::SERVICE_LINKED_ROLE;
use iamtable_engine::tables::{Effect, SESSION_NAME, SESSION_TAGS};
use iamtable_engine::views::{PolicyTable, Survey, Trace};
use iamtable_engine::{Engine, named};

use super::context::Gaps;

/// An account that no policy is expected to name.
pub const STRANGER: &str = "000000000000";

named! {
    /// In the order in which a report shows them: the widest first.
    Kind {
        Anonymous = "anonymous",
        AnyAccount = "anyAccount",
        AnyService = "anyService",
        Account = "account",
        CanonicalUser = "canonicalUser",
        Provider = "provider",
        Service = "service",
        FederatedUser = "federatedUser",
        Session = "session",
        Role = "role",
        User = "user",
        Root = "root",
    }
}

/// A caller as a report names it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Who {
    /// The estate does not have it.
    pub is_outsider: bool,
    pub kind: Kind,
    pub name: Box<str>,
}

/// The caller's side of a request.
#[derive(Clone, Debug)]
pub struct Asking {
    pub principal: String,
    pub gaps: Gaps,
    /// For an unidentified caller, the value of `aws:PrincipalArn`.
    pub arn: Option<String>,
    /// What all access that it adds depends on.
    pub only_if: Option<&'static str>,
}

impl Asking {
    pub fn new(principal: &str) -> Self {
        Self { principal: principal.into(), gaps: Gaps::default(), arn: None, only_if: None }
    }

    pub fn unknown(mut self, names: &[&'static str]) -> Self {
        self.gaps.unknown.extend(names);
        self
    }

    pub fn absent(mut self, keys: &[&'static str]) -> Self {
        self.gaps.absent.extend(keys);
        self
    }

    /// For an unidentified caller. A service-linked role, which guardrails spare, is asked about apart.
    pub fn linked_or_not(self) -> [Self; 2] {
        [self.clone().absent(&[SERVICE_LINKED_ROLE]), Self { only_if: Some(SERVICE_LINKED_ROLE), ..self }]
    }

    /// For a user, a role or a session, whose user or role the estate has under the ARN `listed`.
    pub fn listed(engine: &Engine, principal: &str, listed: &str) -> Self {
        const TAGS: &[&str] = &["aws:PrincipalTag/*"];
        if kind_of_listed(listed) == Kind::User {
            return Self::new(principal).absent(TAGS);
        }
        let role = Self::new(principal).unknown(&[SESSION_NAME]);
        let Some(trust) = Survey(engine).resource_policy(listed) else { return role };
        let mut allows =
            PolicyTable::of(trust).statements.iter().enumerate().filter(|(_, it)| it.effect == Effect::Allow);
        match allows.any(|(position, _)| Trace(engine).covers_action(trust, position, "sts:TagSession")) {
            true => role.unknown(&[SESSION_TAGS]),
            false => role.absent(TAGS),
        }
    }
}

pub fn kind_of_listed(arn: &str) -> Kind {
    if arn.splitn(6, ':').nth(5).is_some_and(|name| name.starts_with("user/")) { Kind::User } else { Kind::Role }
}

pub fn root(partition: &str, account: &str) -> String {
    format!("arn:{partition}:iam::{account}:root")
}

pub struct Caller {
    pub who: Who,
    /// Each adds what those before it do not reach.
    pub askings: Vec<Asking>,
}

impl Caller {
    pub fn insider(kind: Kind, asking: Asking) -> Self {
        Self { who: Who { is_outsider: false, kind, name: asking.principal.as_str().into() }, askings: vec![asking] }
    }

    pub fn outsider(kind: Kind, name: &str, askings: Vec<Asking>) -> Self {
        Self { who: Who { is_outsider: true, kind, name: name.into() }, askings }
    }

    /// For an account of which the estate has no user or role.
    pub fn account(root: &str, is_outsider: bool, askings: Vec<Asking>) -> Self {
        Self { who: Who { is_outsider, kind: Kind::Account, name: root.into() }, askings }
    }

    pub fn of_estate(engine: &Engine, arn: &str) -> Self {
        Self::insider(kind_of_listed(arn), Asking::listed(engine, arn, arn))
    }
}
