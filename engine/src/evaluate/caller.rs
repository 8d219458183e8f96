//! Reads a principal that the estate does not list under the name that the request gives.

use super::build;
use super::stated::RolePath;
use crate::action::{Kind, Traits};
use crate::arn::{Arn, Identity, is_account_id, role_key};
use crate::caller::{Caller, CallerKind};
use crate::decision::RequestError;
use crate::estate::Engine;
use crate::request::{Request, SERVICE_LINKED_ROLE};
use crate::truth::{Input, Truth};

impl<'a> Caller<'a> {
    fn bare(engine: &'a Engine, kind: CallerKind, name: &'a str, account: &'a str) -> Self {
        let home = engine.accounts.get(account);
        Self {
            kind,
            name,
            account,
            home,
            record: None,
            issuer: "",
            given_role_arn: None,
            is_service_linked: Truth::FALSE,
        }
    }

    /// For a caller that the estate does not list under this name.
    #[inline(never)]
    pub fn parse(engine: &'a Engine, request: &Request<'a>, action: Traits) -> Result<Self, RequestError> {
        let name = request.principal;
        let bare = |kind, account| Self::bare(engine, kind, name, account);
        let Some(arn) = Arn::parse(name) else {
            return match name {
                "anonymous" => Ok(bare(CallerKind::Anonymous, "")),
                _ if is_account_id(name) => {
                    let is_ruled_out = request.absent.contains(&SERVICE_LINKED_ROLE);
                    let is_service_linked = Truth::unknown(Input::Principal) & (!is_ruled_out).into();
                    Ok(Self { is_service_linked, ..bare(CallerKind::Unidentified, name) })
                }
                _ if !is_host_name(name) => Err(RequestError::Principal),
                _ if action.kind == Kind::AssumeRoleFederated => Ok(bare(CallerKind::Provider, "")),
                _ => Ok(bare(CallerKind::Service, "")),
            };
        };
        Ok(match Identity::of(&arn).ok_or(RequestError::Principal)? {
            Identity::Root => bare(CallerKind::Root, arn.account),
            Identity::User => bare(CallerKind::User, arn.account),
            Identity::Provider => bare(CallerKind::Provider, ""),
            Identity::Role { name: role, .. } => {
                let record = engine.principals.get(&build(&role_key(&arn, role)));
                let role_arn = record.map_or(name, |record| &record.arn);
                Self { record, ..bare(CallerKind::Role, arn.account).with_role_arn(role_arn) }
            }
            Identity::Session { role, session } => {
                let issuer = &name[..name.len() - session.len() - 1];
                let caller = Self { issuer, ..bare(CallerKind::Session, arn.account) };
                if let Some(role_arn) = role_arn_in_context(request, &arn, role) {
                    return Ok(caller.with_role_arn(role_arn));
                }
                match RolePath::of(request).and_then(RolePath::is_service_linked) {
                    Some(is_linked) => Self { is_service_linked: is_linked.into(), ..caller },
                    // AWS reserves these names, but only the path proves it.
                    None if role.starts_with("AWSServiceRoleFor") => {
                        Self { is_service_linked: Truth::unknown(Input::Principal), ..caller }
                    }
                    None => caller,
                }
            }
            Identity::FederatedUser => {
                let issuer = request.federated_by.unwrap_or_default();
                let can_federate = |by: Arn| {
                    by.account == arn.account && matches!(Identity::of(&by), Some(Identity::User | Identity::Root))
                };
                if request.federated_by.is_some() && !Arn::parse(issuer).is_some_and(can_federate) {
                    return Err(RequestError::FederatedBy);
                }
                let record = engine.principals.get(issuer.as_bytes());
                Self { issuer, record, ..bare(CallerKind::FederatedUser, arn.account) }
            }
        })
    }

    fn with_role_arn(self, role_arn: &'a str) -> Self {
        let is_service_linked = Arn::parse(role_arn).is_some_and(|arn| arn.is_service_linked_role());
        Self { given_role_arn: Some(role_arn), is_service_linked: is_service_linked.into(), ..self }
    }
}

fn is_host_name(name: &str) -> bool {
    let host = name.split('/').next().unwrap_or(name);
    host.contains('.') && host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_".contains(&byte))
}

/// A session's ARN leaves its role's path out. For a role that the estate lacks, the request may supply it.
fn role_arn_in_context<'a>(request: &Request<'a>, session: &Arn, role: &str) -> Option<&'a str> {
    let (Some(given), None) = super::stated::first_values(request, "aws:PrincipalArn") else { return None };
    let arn = Arn::parse(given).filter(|arn| (arn.partition, arn.account) == (session.partition, session.account))?;
    matches!(Identity::of(&arn), Some(Identity::Role { name, .. }) if name == role).then_some(given)
}
