//! Who made a call.

use bumpalo::Bump;
use iamtable_engine::Engine;
use iamtable_engine::arn::{Arn, Identity};
use iamtable_engine::views::Survey;

use crate::values::text::concat;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallerKind {
    Root,
    User,
    RoleSession,
    FederatedUser,
    /// Someone in an account.
    Unidentified,
    Service,
    Provider,
    Anonymous,
}

#[derive(Clone, Copy, Debug)]
pub struct Caller<'a> {
    pub kind: CallerKind,
    /// As a request names it.
    pub principal: &'a str,
    /// The role or user behind a session, if the record shows it.
    pub issuer: Option<&'a str>,
    /// Empty for a caller that has none.
    pub account: &'a str,
    pub has_session_policies: bool,
}

impl<'a> Caller<'a> {
    pub const ANONYMOUS: Self = Self::new(CallerKind::Anonymous, "anonymous", "");

    pub const fn new(kind: CallerKind, principal: &'a str, account: &'a str) -> Self {
        Self { kind, principal, issuer: None, account, has_session_policies: false }
    }

    #[inline]
    pub fn of_arn(text: &'a str) -> Option<Self> {
        let arn = Arn::parse(text)?;
        let of_kind = |kind| Self::new(kind, text, arn.account);
        Some(match Identity::of(&arn)? {
            Identity::Root => of_kind(CallerKind::Root),
            Identity::User => of_kind(CallerKind::User),
            Identity::Role { .. } => Self { issuer: Some(text), ..of_kind(CallerKind::RoleSession) },
            Identity::Session { .. } => of_kind(CallerKind::RoleSession),
            Identity::FederatedUser => Self { has_session_policies: true, ..of_kind(CallerKind::FederatedUser) },
            Identity::Provider => Self::new(CallerKind::Provider, text, ""),
        })
    }

    /// A session's ARN leaves its role's path out.
    pub fn lacks_path(&self) -> bool {
        self.kind == CallerKind::RoleSession && self.issuer.is_none()
    }

    /// What the role's name tells of its path. AWS reserves these names.
    pub fn reserved_path(&self) -> Option<&'static str> {
        match self.principal.split('/').nth(1)? {
            name if name.starts_with("AWSReservedSSO_") => Some("/aws-reserved/sso.amazonaws.com/*"),
            name if name.starts_with("AWSServiceRoleFor") => Some("/aws-service-role/*"),
            _ => None,
        }
    }

    /// The ARN under which an estate has the caller's user or role.
    #[inline]
    pub fn listed_in<'e>(&self, estate: &'e Engine) -> Option<&'e str> {
        match self.kind {
            CallerKind::User | CallerKind::RoleSession => Survey(estate).principal_arn(self.principal),
            CallerKind::FederatedUser => Survey(estate).principal_arn(self.issuer?),
            _ => None,
        }
    }

    /// The role or user behind a session, or else the principal. Reports go by this name.
    pub fn name(&self, listed: Option<&'a str>, arena: &'a Bump) -> &'a str {
        if !self.lacks_path() {
            return self.issuer.unwrap_or(self.principal);
        }
        let without_path = || {
            let arn = Arn::parse(self.principal)?;
            Some(concat(
                arena,
                &["arn:", arn.partition, ":iam::", arn.account, ":role/", arn.resource.split('/').nth(1)?],
            ))
        };
        listed.or_else(without_path).unwrap_or(self.principal)
    }
}
