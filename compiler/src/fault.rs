//! What is wrong with a piece of JSON, before it is tied to a file.

use iamtable_engine::named;

use crate::limits::{self, Limit, Limits};

/// A range of bytes in the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub start: u32,
    pub end: u32,
}

impl Place {
    pub fn of(self, text: &str) -> &str {
        text.get(self.start as usize..self.end as usize).unwrap_or_default()
    }
}

named! {
    /// The kind of a finding. The names are stable.
    #[non_exhaustive]
    Code {
        /// The text is not JSON.
        InvalidJson = "invalid-json",
        /// An object has one key twice.
        DuplicateKey = "duplicate-key",
        /// A value has the wrong JSON type.
        WrongType = "wrong-type",
        /// An element that policies do not have.
        UnknownElement = "unknown-element",
        /// An element that is required is not there.
        MissingElement = "missing-element",
        /// Both an element and its `Not` form are there.
        ConflictingElements = "conflicting-elements",
        /// An element that this type of policy does not take.
        ForbiddenElement = "forbidden-element",
        /// The `Version` is missing or wrong.
        InvalidVersion = "invalid-version",
        /// The `Effect` is wrong.
        InvalidEffect = "invalid-effect",
        /// An action is malformed, or cannot be used in this type of policy.
        InvalidAction = "invalid-action",
        /// A resource is malformed, or cannot be used in this type of policy.
        InvalidResource = "invalid-resource",
        /// A principal is malformed, or cannot be used in this type of policy.
        InvalidPrincipal = "invalid-principal",
        /// A condition operator does not exist.
        UnknownOperator = "unknown-operator",
        /// A condition's value does not fit its operator.
        InvalidValue = "invalid-value",
        /// A policy variable is malformed.
        InvalidVariable = "invalid-variable",
        /// A template's placeholder was never filled in.
        Placeholder = "placeholder",
        /// A `Sid` has a character that IAM does not take.
        InvalidSid = "invalid-sid",
        /// Two statements have one `Sid`, where AWS refuses that.
        DuplicateSid = "duplicate-sid",
        /// The text has a character that IAM does not take.
        InvalidCharacter = "invalid-character",
        /// The policy is over AWS's limit for its type, or over one of the compiler's.
        TooLarge = "too-large",
        /// An action in a bucket policy takes none of its statement's resources.
        ActionResourceMismatch = "action-resource-mismatch",

        /// The catalogue lacks an action. This and all that follow are warnings.
        UnknownAction = "unknown-action",
        /// The catalogue lacks a condition key.
        UnknownKey = "unknown-key",
        /// `ForAllValues` in an Allow, with nothing that needs the key to be there.
        UnguardedForAllValues = "unguarded-for-all-values",
        /// A plain operator on a key that can have several values.
        MultivaluedKey = "multivalued-key",
        /// An Allow for everyone.
        PublicGrant = "public-grant",
        /// Two statements have one `Sid`, where AWS may accept that.
        RepeatedSid = "repeated-sid",
        /// A principal's ARN without `{"AWS": …}` around it.
        BarePrincipal = "bare-principal",
        /// An operator that only S3-compatible servers have.
        NonstandardOperator = "nonstandard-operator",
        /// The policy needs a raised quota.
        OverDefaultQuota = "over-default-quota",
        /// A variable or an action does nothing here.
        NoEffect = "no-effect",
        /// An ARN pattern can match only if a `*` runs past a colon.
        WildcardCrossesColon = "wildcard-crosses-colon",
        /// A resource names a bucket that cannot exist.
        ImpossibleBucket = "impossible-bucket",
        /// A plan does not yet know a policy, part of one, or whom it is for.
        KnownAfterApply = "known-after-apply",
        /// A plan changes something that bears on access, and is not understood.
        NotEvaluated = "not-evaluated",
    }
}

impl Code {
    pub fn is_warning(self) -> bool {
        self >= Self::UnknownAction
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub code: Code,
    pub at: Place,
    pub message: String,
}

impl Fault {
    #[cold]
    pub fn new(code: Code, at: Place, message: impl Into<String>) -> Self {
        Self { code, at, message: message.into() }
    }
}

/// Collects faults, so that reading can go on and report them all.
#[derive(Debug, Default)]
pub struct Faults(pub Vec<Fault>);

impl Faults {
    pub fn add(&mut self, code: Code, at: Place, message: impl Into<String>) {
        self.0.push(Fault::new(code, at, message));
    }

    pub fn keep<T>(&mut self, result: Result<T, Fault>) -> Option<T> {
        result.map_err(|fault| self.0.push(fault)).ok()
    }

    /// Fails with the fault that comes first in the text.
    pub fn into_result(self) -> Result<(), Fault> {
        self.0.into_iter().min_by_key(|fault| fault.at.start).map_or(Ok(()), Err)
    }
}

/// The known name that `name` is most likely a slip for.
pub fn nearest<'k>(name: &str, known: impl IntoIterator<Item = &'k str>) -> Option<&'k str> {
    let (name, reach) = (name.to_ascii_lowercase(), name.len().div_ceil(3).clamp(1, 4));
    let near = known.into_iter().filter(|candidate| candidate.len().abs_diff(name.len()) <= reach);
    let distances = near.map(|candidate| (strsim::osa_distance(&name, &candidate.to_ascii_lowercase()), candidate));
    distances.filter(|(distance, _)| *distance <= reach).min().map(|(_, candidate)| candidate)
}

/// Says that `name` is not a known `noun`, and what it may have been meant to be.
pub fn unknown(noun: &str, name: &str, known: &[&str]) -> String {
    match nearest(name, known.iter().copied()) {
        Some(meant) => format!("unknown {noun} {}; did you mean {meant:?}?", quoted(name)),
        None if known.len() > 12 => format!("unknown {noun} {}", quoted(name)),
        None => format!("unknown {noun} {}; expected one of {}", quoted(name), known.join(", ")),
    }
}

/// A value for a message: escaped, and cut short if it is long.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(120) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The start of a list, for an explanation.
pub fn summary(entries: impl ExactSizeIterator<Item = impl std::fmt::Display>, out: &mut String) {
    use std::fmt::Write;
    const SHOWN: usize = 6;
    let hidden = entries.len().saturating_sub(SHOWN);
    for (position, entry) in entries.take(SHOWN).enumerate() {
        let _ = write!(out, "{}{entry}", if position == 0 { "" } else { ", " });
    }
    if hidden > 0 {
        let _ = write!(out, " and {hidden} more");
    }
}

/// Refuses a `count` above a limit.
pub fn within(limits: &Limits, limit: Limit, count: usize, what: &str, at: Place) -> Result<(), Fault> {
    limits::check(limits, limit, count, what).map_err(|message| Fault::new(Code::TooLarge, at, message))
}
