//! The smallest facts about a request.

use std::rc::Rc;

use iamtable_engine::arn::Arn;

use super::formula::Formula;
use super::language::Language;
use super::typed::Typed;

/// A position among the context keys that the policies read.
pub type KeyId = u32;

/// A text in a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Field {
    /// A text that the kind of caller settles, such as its `aws:PrincipalType`.
    Fixed(&'static str),
    /// In lower case, and none that AWS lists.
    Action,
    /// As a request's principal, but for a session, which goes by its role's ARN.
    Caller,
    SessionName,
    /// The user who federated.
    Issuer,
    /// That of the caller's account.
    CanonicalId,
    Resource,
    /// The resource's account, where its ARN has none.
    Owner,
    /// A key's only value is in slot 0.
    Value {
        key: KeyId,
        slot: u32,
    },
}

/// The part of a field that a test reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum View {
    Whole,
    /// The account in an ARN.
    Account,
    /// What follows the last slash.
    Name,
}

impl View {
    pub fn of(self, text: &str) -> Option<&str> {
        match self {
            Self::Whole => Some(text),
            Self::Account => Arn::parse(text).map(|arn| arn.account),
            Self::Name => text.rsplit_once('/').map(|(_, name)| name),
        }
    }

    /// The text with another such part.
    pub fn replace(self, text: &str, part: &str) -> Option<String> {
        let start = match self {
            Self::Whole => 0,
            Self::Account => text.match_indices(':').nth(3)?.0 + 1,
            Self::Name => text.rfind('/')? + 1,
        };
        Some([&text[..start], part, &text[start + self.of(text)?.len()..]].concat())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Subject {
    pub field: Field,
    pub view: View,
}

impl From<Field> for Subject {
    fn from(field: Field) -> Self {
        Self { field, view: View::Whole }
    }
}

impl Subject {
    /// The callers and owners that a formula admits have no colon in these.
    pub fn may_hold_colon(self) -> bool {
        self.view == View::Whole && !matches!(self.field, Field::Owner | Field::Fixed(_))
    }
}

/// The kinds of caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Role,
    User,
    Root,
    FederatedUser,
    /// A service, or for a federated action an identity provider.
    Host,
    ProviderArn,
    Anonymous,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flag {
    CallerIs(Kind),
    HasBoundary,
    /// AWS gives no `aws:ResourceAccount` for some actions.
    LacksOwner,
    ActionIsOfS3,
    ActionIsFederated,
    Present(KeyId),
    Several(KeyId),
    /// The formula, which is about slot 0, holds for one of the key's values.
    Exists(KeyId, Formula),
    /// Content that is not known turns out for the worst.
    Doubt,
}

/// A glob with policy variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Template {
    pub text: Rc<[u8]>,
    pub variables: Rc<[Subject]>,
    pub ignores_case: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Text(Language),
    Typed(Typed),
    Template(Template),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Flag(Flag),
    Test(Subject, Test),
}
