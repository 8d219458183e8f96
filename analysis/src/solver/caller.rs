//! The caller, as one text. Its account and its name are parts of that, so that `Principal` and the keys agree.

use iamtable_engine::arn::Arn;
use iamtable_engine::tables::{Effect, Named, NamedKind, PolicyTable, PrincipalTest, Statement};

use super::atom::{Field, Flag, Kind, Subject, View};
use super::encode::Encoder;
use super::formula::Formula;
use super::language::{Language, escape};

impl Subject {
    pub const CALLER_ACCOUNT: Self = Self { field: Field::Caller, view: View::Account };
    pub const RESOURCE_ACCOUNT: Self = Self { field: Field::Resource, view: View::Account };
}

impl Kind {
    pub const ALL: [Self; 7] =
        [Self::Role, Self::User, Self::Root, Self::FederatedUser, Self::Host, Self::ProviderArn, Self::Anonymous];
    /// Those that belong to an account.
    pub const IN_ACCOUNT: [Self; 4] = [Self::Role, Self::User, Self::Root, Self::FederatedUser];

    fn language(self) -> Language {
        let arn = |service: &str, rest: &str, example: &str| {
            let example = format!("arn:aws:{service}::{}:{example}", super::ACCOUNTS[0]);
            Language::regex(&format!("arn:[^:/]+:{service}::[^:/]+:{rest}"), &example)
        };
        match self {
            Self::Role => arn("iam", "role/(.*/)?[^:/]+", "role/example"),
            Self::User => arn("iam", "user/(.*/)?[^:/]+", "user/example"),
            Self::Root => arn("iam", "root", "root"),
            Self::FederatedUser => arn("sts", "federated-user/[^:/]+", "federated-user/example"),
            Self::ProviderArn => arn("iam", "(saml-provider/.*[^/]|oidc-provider/.+)", "oidc-provider/example.com"),
            Self::Host => Language::regex(r"[A-Za-z0-9._-]*\.[A-Za-z0-9._-]*(/.*)?", "example.amazonaws.com"),
            Self::Anonymous => Language::exactly("anonymous"),
        }
    }
}

/// How an entry of a `Principal` names the caller.
struct Naming {
    itself: Formula,
    /// By its role, or by the user who federated.
    issuer: Formula,
    account: Formula,
}

impl Encoder {
    pub fn caller_is(&mut self, kinds: &[Kind]) -> Formula {
        let flags: Vec<_> = kinds.iter().map(|kind| self.formulas.flag(Flag::CallerIs(*kind))).collect();
        self.formulas.or(flags)
    }

    /// The caller is of exactly one kind, to which the policies can apply, and its text has that kind's form.
    pub(super) fn some_caller(&mut self) -> Formula {
        if let Some(known) = self.some_caller {
            return known;
        }
        let mut cases = Vec::new();
        for kind in self.callers {
            let mut parts =
                Kind::ALL.map(|other| self.formulas.flag(Flag::CallerIs(other)).negated_if(other != *kind)).to_vec();
            parts.push(self.is_in(Field::Caller, kind.language()));
            cases.push(self.formulas.and(parts));
        }
        *self.some_caller.insert(self.formulas.or(cases))
    }

    pub(super) fn caller_is_service(&mut self) -> Formula {
        let parts = [self.caller_is(&[Kind::Host]), !self.formulas.flag(Flag::ActionIsFederated)];
        self.formulas.and(parts)
    }

    pub fn caller_is_in(&mut self, account: &str) -> Formula {
        let parts =
            [self.caller_is(&Kind::IN_ACCOUNT), self.is_in(Subject::CALLER_ACCOUNT, Language::exactly(account))];
        self.formulas.and(parts)
    }

    fn caller_named(&mut self, kind: Kind, name: &str) -> Formula {
        let parts = [self.caller_is(&[kind]), self.is_in(Field::Caller, Language::exactly(name))];
        self.formulas.and(parts)
    }

    pub(super) fn principal_test(&mut self, table: &PolicyTable, statement: &Statement) -> Formula {
        let namings: Vec<_> = statement.named.of(&table.named).iter().map(|named| self.naming(table, *named)).collect();
        let is_named = self.formulas.or(namings.iter().flat_map(|it| [it.itself, it.issuer, it.account]));
        let is_spared = match (statement.principal, statement.effect) {
            (PrincipalTest::Holder | PrincipalTest::Everyone, _) => return Formula::TRUE,
            (PrincipalTest::Listed, _) => return is_named,
            (PrincipalTest::NotListed, Effect::Allow) => return !is_named,
            (PrincipalTest::NotEveryone, Effect::Allow) => return Formula::FALSE,
            (PrincipalTest::NotEveryone, Effect::Deny) => Formula::TRUE,
            (PrincipalTest::NotListed, Effect::Deny) => {
                let as_root = [self.formulas.or(namings.iter().map(|it| it.account)), self.caller_is(&[Kind::Root])];
                let as_root = self.formulas.and(as_root);
                self.formulas.or(namings.iter().map(|it| it.itself).chain([as_root]))
            }
        };
        // AWS: a NotPrincipal with Deny always denies a principal that has a boundary.
        let has_boundary =
            [self.formulas.flag(Flag::HasBoundary), self.caller_is(&[Kind::Role, Kind::User, Kind::FederatedUser])];
        let has_boundary = self.formulas.and(has_boundary);
        self.formulas.or([!is_spared, has_boundary])
    }

    /// Whether the entry names the caller in any way.
    pub fn names_caller(&mut self, table: &PolicyTable, named: Named) -> Formula {
        let Naming { itself, issuer, account } = self.naming(table, named);
        self.formulas.or([itself, issuer, account])
    }

    fn naming(&mut self, table: &PolicyTable, named: Named) -> Naming {
        let mut naming = Naming { itself: Formula::FALSE, issuer: Formula::FALSE, account: Formula::FALSE };
        let name = table.text(named.name);
        let arn = Arn::parse(&name);
        let session = arn.and_then(|arn| Some((arn, arn.resource.strip_prefix("assumed-role/")?)));
        match (named.kind, session) {
            (NamedKind::Account, _) => naming.account = self.caller_is_in(&name),
            (NamedKind::CanonicalUser, _) => {
                let parts =
                    [self.caller_is(&Kind::IN_ACCOUNT), self.is_in(Field::CanonicalId, Language::exactly(&name))];
                naming.account = self.formulas.and(parts);
            }
            (NamedKind::User, _) => {
                naming.itself = self.caller_named(Kind::User, &name);
                let parts = [
                    self.caller_is(&[Kind::FederatedUser]),
                    self.caller_is_in(arn.map_or("", |arn| arn.account)),
                    self.is_in(Field::Issuer, Language::exactly(&name)),
                ];
                naming.issuer = self.formulas.and(parts);
            }
            (NamedKind::Role, Some((arn, role))) => {
                let path = table.text(named.path());
                naming.issuer = self
                    .caller_named(Kind::Role, &format!("arn:{}:iam::{}:role{path}{role}", arn.partition, arn.account));
            }
            (NamedKind::Session, Some((arn, rest))) => {
                let (role, session) = rest.split_once('/').unwrap_or((rest, ""));
                let start = format!("arn:{}:iam::{}:role/", arn.partition, arn.account);
                let on_any_path =
                    Language::regex(&format!("{}(.*/)?{}", escape(&start), escape(role)), &(start + role));
                let parts = [
                    self.caller_is(&[Kind::Role]),
                    self.is_in(Field::Caller, on_any_path),
                    self.is_in(Field::SessionName, Language::exactly(session)),
                ];
                naming.itself = self.formulas.and(parts);
            }
            (NamedKind::Session, None) => naming.itself = self.caller_named(Kind::FederatedUser, &name),
            (NamedKind::Provider, _) if arn.is_some() => naming.itself = self.caller_named(Kind::ProviderArn, &name),
            (NamedKind::Provider | NamedKind::Service, _) => {
                let suits_action =
                    self.formulas.flag(Flag::ActionIsFederated).negated_if(named.kind == NamedKind::Service);
                let is_named = self.caller_named(Kind::Host, &name);
                naming.itself = self.formulas.and([suits_action, is_named]);
            }
            (NamedKind::Role | NamedKind::Deleted, _) => {}
        }
        naming
    }
}
