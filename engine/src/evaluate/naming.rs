//! Whether, and in which way, a `Principal` or `NotPrincipal` names the caller.

use super::{Built, Evaluation, build};
use crate::arn::{Arn, role_key};
use crate::bytes;
use crate::caller::CallerKind;
use crate::tables::{Effect, Named, NamedKind, PolicyTable, PrincipalTest, Statement, glob};
use crate::truth::{Input, Truth};

/// A list up to this long is faster to read through than to search.
const SHORT_LIST: usize = 6;

/// One truth for each way in which a policy can name a caller. AWS gives each a different force.
#[derive(Clone, Copy)]
pub(super) struct Naming {
    /// By the caller's own name, or as everyone.
    pub itself: Truth,
    /// By its role, or by the user who federated.
    pub issuer: Truth,
    pub account: Truth,
}

impl Naming {
    pub const NONE: Self = Self { itself: Truth::FALSE, issuer: Truth::FALSE, account: Truth::FALSE };
    pub const ANY: Self = Self { itself: Truth::TRUE, issuer: Truth::TRUE, account: Truth::TRUE };

    fn weighed(self, force: &Self) -> Truth {
        (self.itself & force.itself) | (self.issuer & force.issuer) | (self.account & force.account)
    }
}

impl<'s> Evaluation<'_, 's> {
    /// Whether the statement is about the caller, given the force of each way of naming it.
    #[inline(always)]
    pub(super) fn principal_test(&self, table: &PolicyTable, statement: &Statement, force: &Naming) -> Truth {
        match statement.principal {
            PrincipalTest::Holder => Truth::TRUE,
            PrincipalTest::Everyone => force.itself,
            _ => self.list_test(table, statement, force),
        }
    }

    #[inline(never)]
    fn list_test(&self, table: &PolicyTable, statement: &Statement, force: &Naming) -> Truth {
        match statement.principal {
            PrincipalTest::Listed => self.naming(table, statement).weighed(force),
            _ => force.itself & !self.is_spared(table, statement),
        }
    }

    fn is_spared(&self, table: &PolicyTable, statement: &Statement) -> Truth {
        let naming =
            if statement.principal == PrincipalTest::NotEveryone { Naming::ANY } else { self.naming(table, statement) };
        if statement.effect == Effect::Allow {
            return naming.weighed(&Naming::ANY);
        }
        let may_be_root = match self.caller.kind {
            CallerKind::Unidentified => Truth::unknown(Input::Principal),
            kind => (kind == CallerKind::Root).into(),
        };
        // AWS: a NotPrincipal with Deny always denies a principal that has a boundary.
        (naming.itself | (naming.account & may_be_root)) & !self.has_boundary()
    }

    /// The names under which a list may hold the caller.
    pub(super) fn caller_names(&self) -> impl Iterator<Item = &'s [u8]> {
        let canonical_id = self.caller.home.canonical_id.as_deref().unwrap_or_default();
        let names =
            [self.caller.name.as_bytes(), self.issuer(), self.caller.account.as_bytes(), canonical_id.as_bytes()];
        names.into_iter().filter(|name| !name.is_empty())
    }

    #[inline]
    fn issuer(&self) -> &'s [u8] {
        if self.caller.kind != CallerKind::Role {
            return self.caller.issuer.as_bytes();
        }
        self.scratch().role_key.get_or_init(|| {
            Arn::parse(self.caller.name).map(|arn| build(&role_key(&arn, self.caller.role_name()))).unwrap_or_default()
        })
    }

    fn naming(&self, table: &PolicyTable, statement: &Statement) -> Naming {
        let (list, text) = (statement.named.of(&table.named), &*table.patterns.text);
        let mut naming = Naming::NONE;
        if list.len() <= SHORT_LIST || self.caller.kind == CallerKind::Unidentified {
            list.iter().for_each(|named| self.note(*named, text, &mut naming));
            return naming;
        }
        for name in self.caller_names() {
            let from = &list[list.partition_point(|named| named.name.of(text) < name)..];
            let same = from.iter().take_while(|named| named.name.of(text) == name);
            same.for_each(|named| self.note(*named, text, &mut naming));
        }
        naming
    }

    #[inline]
    fn note(&self, named: Named, text: &[u8], naming: &mut Naming) {
        use CallerKind::{FederatedUser, Provider, Role, Service, Session, Unidentified, User};
        let (caller, name) = (self.caller, named.name.of(text));
        let (way, is_named) = match (named.kind, caller.kind) {
            (NamedKind::Account, _) => (&mut naming.account, bytes::same_name(name, caller.account.as_bytes())),
            (NamedKind::CanonicalUser, _) => {
                (&mut naming.account, caller.home.canonical_id.as_deref().is_some_and(|id| name == id.as_bytes()))
            }
            (NamedKind::Role, Session | Role) => {
                (&mut naming.issuer, bytes::same(name, self.issuer()) && self.may_have_path(named.path().of(text)))
            }
            (NamedKind::User, FederatedUser) => (&mut naming.issuer, name == self.issuer()),
            (NamedKind::User, User)
            | (NamedKind::Session, Session | FederatedUser)
            | (NamedKind::Service, Service)
            | (NamedKind::Provider, Provider) => (&mut naming.itself, name == caller.name.as_bytes()),
            (NamedKind::User | NamedKind::Role | NamedKind::Session, Unidentified) => {
                if name.split(|byte| *byte == b':').nth(4) == Some(caller.account.as_bytes()) {
                    naming.itself = Truth::unknown(Input::Principal);
                }
                return;
            }
            _ => return,
        };
        *way = *way | is_named.into();
    }

    fn may_have_path(&self, wanted: &[u8]) -> bool {
        if self.caller.record.is_some_and(|record| !record.has_path) {
            return wanted == b"/";
        }
        // The first slash of a role's ARN begins its path, and the last ends it.
        let path = |arn: &'s [u8]| arn.get(bytes::find(arn, b'/')?..=bytes::find_last(arn, b'/')?);
        match self.caller.role_arn() {
            Some(arn) => path(arn.as_bytes()).is_none_or(|path| path == wanted),
            None => self.may_have_stated_path(wanted),
        }
    }

    #[inline(never)]
    fn may_have_stated_path(&self, wanted: &[u8]) -> bool {
        self.role_path().is_none_or(|path| glob::matches(&path.glob().collect::<Built>(), wanted))
    }
}
