//! Condition bytecode: a flat list of instructions that must all hold.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::key::{Key, Slot};
use super::pattern::{Pattern, Patterns, Span};
use crate::context::ContextKey;
use crate::values::Form;
use crate::values::address::Network;
use crate::values::decimal::Decimal;

/// The orderings of a request's value against a policy's that count as a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    pub fn accepts(self, ordering: Ordering) -> bool {
        match self {
            Self::Equal => ordering.is_eq(),
            Self::Less => ordering.is_lt(),
            Self::LessOrEqual => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::GreaterOrEqual => ordering.is_ge(),
        }
    }
}

/// Whether one value of the request matches any of the policy's. Spans are in [`Constants`].
#[derive(Clone, Copy, Debug)]
pub enum Test {
    String(Pattern),
    StringIgnoringCase(Pattern),
    Arn(Pattern),
    Bool {
        on_true: bool,
        on_false: bool,
    },
    /// `Bool` with a variable among its values.
    BoolText(Pattern),
    Number(Comparison, Span),
    Date(Comparison, Span),
    Address(Span),
    Binary(Span),
}

impl Test {
    /// Whether it parses values of this form, and so notices one that lacks it.
    pub fn parses(&self, form: Form) -> bool {
        matches!(
            (self, form),
            (Self::Address(_), Form::Address)
                | (Self::Number(..), Form::Number | Form::Epoch)
                | (Self::Date(..), Form::Date | Form::Epoch)
                | (Self::Bool { .. } | Self::BoolText(_), Form::Bool)
        )
    }
}

/// How the tests of a key's values combine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    /// The key must have exactly one value.
    Single,
    All,
    Any,
    /// `Null`: the values are not tested, and this is the result when there are any.
    Present(bool),
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub test: Test,
    pub quantifier: Quantifier,
    pub negated: bool,
    /// The result for an absent key, which the operator, its qualifier and `IfExists` settle between them.
    pub if_absent: bool,
}

impl Instruction {
    /// Pairs it with its key, whose value is not checked first if the test will parse it anyway.
    pub fn reading(self, mut key: Key) -> (Key, Self) {
        if self.test.parses(key.form) && !matches!(self.quantifier, Quantifier::Present(_)) {
            key.slot = Slot::Context;
        }
        (key, self)
    }
}

/// Typed values, parsed when the policy was compiled.
#[derive(Debug, Default)]
pub struct Constants {
    pub numbers: Vec<Decimal<Box<[u8]>>>,
    pub instants: Vec<i128>,
    pub networks: Vec<Network>,
    pub binaries: Vec<Box<[u8]>>,
}

/// The compiled `Condition` element of a statement. Statements with equal elements share one.
#[derive(Debug)]
#[repr(C)] // What every run reads comes first.
pub struct Condition {
    /// Each instruction with the key that it reads.
    pub code: SmallVec<[(Key, Instruction); 1]>,
    pub patterns: Patterns,
    pub constants: Option<Box<Constants>>,
    /// The tests as the policy wrote them, one line for each instruction, for explanations.
    pub source: Box<str>,
    /// The whole element as the policy wrote it, for a narrower policy to copy.
    pub json: Box<str>,
}

impl Condition {
    /// Whether it is false whenever `aws:SecureTransport` has the one value `true`.
    pub fn fails_over_tls(&self) -> bool {
        self.code.iter().any(|(key, instruction)| {
            matches!(instruction.test, Test::Bool { on_true: false, .. })
                && !matches!(instruction.quantifier, Quantifier::Present(_))
                && key.name.eq_ignore_ascii_case(ContextKey::SECURE_TRANSPORT.name())
        })
    }

    pub fn constants(&self) -> &Constants {
        static NONE: Constants =
            Constants { numbers: Vec::new(), instants: Vec::new(), networks: Vec::new(), binaries: Vec::new() };
        self.constants.as_deref().unwrap_or(&NONE)
    }
}
