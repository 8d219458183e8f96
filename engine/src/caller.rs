//! Who makes a request, and the look-up of a user or a session in the estate.

use crate::arn::{Arn, CLOUDFRONT_ACCOUNT, last_segment};
use crate::bytes;
use crate::estate::Engine;
use crate::estate::accounts::AccountRecord;
use crate::estate::map::Probe;
use crate::estate::records::PrincipalRecord;
use crate::truth::Truth;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CallerKind {
    Root,
    User,
    Session,
    /// A role's own ARN, which stands for a session whose name no policy mentions.
    Role,
    FederatedUser,
    /// Someone in an account, of whom nothing else is known.
    Unidentified,
    Service,
    Provider,
    Anonymous,
}

pub(crate) struct Caller<'a> {
    pub kind: CallerKind,
    /// As the request gives it.
    pub name: &'a str,
    /// Empty for services, identity providers and anonymous callers.
    pub account: &'a str,
    pub home: &'a AccountRecord,
    /// The user or the role whose policies the caller has.
    pub record: Option<&'a PrincipalRecord>,
    /// For a session, its role's key. For a federated user, the ARN that federated. Otherwise empty.
    pub issuer: &'a str,
    /// For a role that the estate lacks, its ARN with its path, if the request tells.
    pub given_role_arn: Option<&'a str>,
    /// Whether SCPs and RCPs spare it as a service-linked role.
    pub is_service_linked: Truth,
}

/// The look-up of a user or a session in the estate. It needs no parsing: a record's key has the right form already.
#[derive(Clone, Copy)]
pub(crate) struct CallerProbe<'a> {
    pub record: Probe<'a, PrincipalRecord>,
    is_session: bool,
    key_length: usize,
    account_at: usize,
}

impl<'a> CallerProbe<'a> {
    pub const NONE: Self = Self { record: Probe::NONE, is_session: false, key_length: 0, account_at: 0 };

    #[inline(always)]
    pub fn start(engine: &'a Engine, name: &'a str) -> Self {
        let text = name.as_bytes();
        let after_partition = || text.get(4..).and_then(|rest| bytes::find(rest, b':')).map_or(0, |at| at + 5);
        let service_at = if text.starts_with(b"arn:aws:") { 8 } else { after_partition() };
        let is_session = text.get(service_at) == Some(&b's');
        let last_slash = bytes::find_last(text, b'/').filter(|at| at + 1 < text.len());
        let key_length = std::hint::select_unpredictable(is_session, last_slash.unwrap_or(0), text.len());
        let record = engine.principals.probe(text.get(..key_length).unwrap_or_default());
        // The service is `iam` or `sts`, and there is no region.
        Self { record, is_session, key_length, account_at: service_at + "iam::".len() }
    }

    /// Gives `None` unless the estate lists the caller.
    #[inline(always)]
    pub fn finish(&self, engine: &'a Engine, name: &'a str) -> Option<Caller<'a>> {
        let record = self.record.finish(&engine.principals, name.as_bytes().get(..self.key_length)?)?;
        // With the usual length as a constant, the account can be looked up before the record has arrived.
        let account = |length: usize| name.get(self.account_at..self.account_at + length);
        let (account, home) = match account(12).filter(|_| record.account_length == 12) {
            Some(account) => (account, engine.accounts.get(account)),
            None => cold(|| account(record.account_length as usize).map(|it| (it, engine.accounts.get(it))))?,
        };
        Some(Caller {
            kind: if self.is_session { CallerKind::Session } else { CallerKind::User },
            name,
            account,
            home,
            record: Some(record),
            issuer: name.get(..self.key_length * usize::from(self.is_session))?,
            given_role_arn: None,
            is_service_linked: record.is_service_linked.into(),
        })
    }

    /// The same account, from text that a decision fetches anyway. The name of a caller that is kept may be far away.
    pub fn with_account_of_record(&self, caller: Caller<'a>) -> Caller<'a> {
        let key = caller.record.and_then(|record| str::from_utf8(&record.key).ok());
        let account = key.and_then(|key| key.get(self.account_at..self.account_at + caller.account.len()));
        Caller { account: account.unwrap_or(caller.account), ..caller }
    }
}

impl<'a> Caller<'a> {
    /// For a role or its session, the role's ARN with its path, if that is known.
    pub fn role_arn(&self) -> Option<&'a str> {
        let listed = self.record.filter(|_| self.kind == CallerKind::Session);
        listed.map(|record| &*record.arn).or(self.given_role_arn)
    }

    /// Whether identity policies, a boundary and session policies stand between the caller and a resource.
    pub fn has_policies(&self) -> bool {
        use CallerKind::{FederatedUser, Role, Session, Unidentified, User};
        matches!(self.kind, User | Session | Role | FederatedUser | Unidentified) && self.account != CLOUDFRONT_ACCOUNT
    }

    #[inline(always)]
    pub fn is_federated_by_root(&self) -> bool {
        self.kind == CallerKind::FederatedUser && self.issuer.ends_with(":root") && !self.issuer.contains('/')
    }

    pub fn partition(&self) -> &'a str {
        Arn::parse(self.name).map_or("aws", |arn| arn.partition)
    }

    /// For a role or its session, the role's name.
    pub fn role_name(&self) -> &'a str {
        last_segment(if self.kind == CallerKind::Session { self.issuer } else { self.name })
    }
}

#[cold]
#[inline(never)]
fn cold<T>(work: impl FnOnce() -> T) -> T {
    work()
}
