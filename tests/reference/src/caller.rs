//! Who makes a request, and what the estate holds for it.

use crate::arn::{Arn, pathless_role};
use crate::estate::{Estate, Identity};
use crate::json::Parsed;
use crate::organization::Membership;
use crate::policy::Policy;
use crate::request::Request;

#[derive(Clone, Copy, PartialEq, Default)]
pub enum Kind {
    Root,
    User,
    RoleSession,
    FederatedUser,
    Service,
    Provider,
    #[default]
    Anonymous,
}

#[derive(Default)]
pub struct Caller<'a> {
    pub kind: Kind,
    /// As the request gives it.
    pub name: &'a str,
    pub partition: &'a str,
    /// `None` for services, identity providers and anonymous callers.
    pub account: Option<&'a str>,
    pub canonical_id: Option<&'a str>,
    pub membership: Option<&'a Membership>,
    /// The ARN of a session's role, or of the user who federated.
    pub issuer: Option<String>,
    pub role_path_is_unknown: bool,
    pub identity: Option<&'a Identity>,
    pub user_id: Option<String>,
    pub session_policies: Vec<&'a Policy>,
}

impl<'a> Caller<'a> {
    pub fn identify(estate: &'a Estate, request: &'a Request) -> Parsed<Self> {
        let name = request.principal.as_str();
        let session_policies = request.session_policies(&estate.policies)?;
        let mut caller = Self { kind: kind(request)?, name, partition: "aws", session_policies, ..Self::default() };
        let Some(arn) = Arn::parse(name).filter(|_| caller.kind != Kind::Provider) else { return Ok(caller) };

        caller.partition = arn.partition;
        caller.account = Some(arn.account);
        caller.canonical_id = estate.accounts.get(arn.account).and_then(|account| account.canonical_id.as_deref());
        caller.membership = estate.memberships.get(arn.account);
        match caller.kind {
            Kind::RoleSession => caller.find_role(arn, estate, request),
            Kind::FederatedUser => caller.issuer = request.federated_by.clone(),
            _ => {}
        }
        caller.identity = estate.identities.get(caller.issuer.as_deref().unwrap_or(name));
        let id = caller.identity.and_then(|identity| identity.id.as_ref());
        caller.user_id = match caller.kind {
            Kind::Root => Some(arn.account.to_owned()),
            Kind::User => id.cloned(),
            Kind::FederatedUser => Some(format!("{}:{}", arn.account, arn.name())),
            _ if arn.is_role() && request.context.get("aws:userid").is_some_and(|given| !given.is_empty()) => None,
            _ if arn.is_role() => id.map(|id| format!("{id}:??")),
            _ => id.map(|id| format!("{id}:{}", arn.name())),
        };
        Ok(caller)
    }

    /// A session's ARN omits its role's path. The estate knows it best, then the request.
    fn find_role(&mut self, arn: Arn, estate: &Estate, request: &Request) {
        let (role_name, claimed) = match arn.resource.strip_prefix("assumed-role/") {
            Some(session) => (session.split('/').next().unwrap_or(session), request.single_value("aws:PrincipalArn")),
            None => (arn.name(), Some(self.name)),
        };
        let pathless = format!("arn:{}:iam::{}:role/{role_name}", arn.partition, arn.account);
        let claimed = claimed.filter(|claimed| pathless_role(claimed).as_ref() == Some(&pathless));
        let path = request.single_value("iamtable:RolePath");
        let by_path = path.map(|path| format!("arn:{}:iam::{}:role{path}{role_name}", arn.partition, arn.account));
        let whole = estate.roles.get(&pathless).map(String::as_str).or(claimed).or(by_path.as_deref());
        self.role_path_is_unknown = whole.is_none();
        self.issuer = Some(whole.map_or(pathless, str::to_owned));
    }

    pub fn identity_policies(&self) -> impl Iterator<Item = &'a Policy> {
        self.identity.into_iter().flat_map(|identity| &identity.policies).map(|policy| &**policy)
    }

    pub fn boundary(&self) -> Option<&'a Policy> {
        self.identity?.boundary.as_deref()
    }

    /// A role's ARN as the caller stands for a session whose name no policy mentions.
    pub fn is_named_by_role(&self) -> bool {
        Arn::parse(self.name).is_some_and(Arn::is_role)
    }

    pub fn is_service_linked_role(&self) -> bool {
        self.issuer_arn().is_some_and(Arn::is_service_linked_role)
    }

    pub fn is_federated_by_root(&self) -> bool {
        self.issuer_arn().is_some_and(|issuer| issuer.resource == "root")
    }

    pub fn belongs_to(&self, account: Option<&str>) -> bool {
        self.account.is_some() && self.account == account
    }

    fn issuer_arn(&self) -> Option<Arn<'_>> {
        Arn::parse(self.issuer.as_deref()?)
    }
}

fn kind(request: &Request) -> Parsed<Kind> {
    let name = request.principal.as_str();
    let Some(arn) = Arn::parse(name) else {
        return Ok(match request.action.as_str() {
            _ if name == "anonymous" => Kind::Anonymous,
            "sts:assumerolewithwebidentity" | "sts:assumerolewithsaml" => Kind::Provider,
            _ => Kind::Service,
        });
    };
    match arn.resource.split('/').next() {
        Some("root") => Ok(Kind::Root),
        Some("user") => Ok(Kind::User),
        Some("role" | "assumed-role") => Ok(Kind::RoleSession),
        Some("federated-user") => Ok(Kind::FederatedUser),
        Some("saml-provider" | "oidc-provider") => Ok(Kind::Provider),
        _ => Err(format!("{name} cannot make requests")),
    }
}
