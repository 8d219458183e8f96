//! Which records an audit counts.

use bumpalo::Bump;
use iamtable_engine::arn::{Arn, last_segment};
use iamtable_engine::catalogue::Catalogue;
use iamtable_engine::tables::glob;

use crate::error::AuditError;
use crate::replay::call::Call;
use crate::values::{Period, Time};

/// Limits an [`Audit`](crate::Audit) to some of the records. The rest count only as
/// [`Filtered`](crate::Count::Filtered).
///
/// A record must be in the period, match one of the principals if there are any, and likewise one of the actions.
/// Patterns take `*` and `?`, and ignore case.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Filter {
    pub(crate) period: Period,
    principals: Patterns,
    actions: Patterns,
}

#[derive(Clone, Debug, Default)]
struct Patterns(Vec<Vec<u8>>);

impl Patterns {
    fn add(&mut self, pattern: &str) {
        self.0.push(pattern.bytes().map(|byte| glob::wildcard(byte.to_ascii_lowercase())).collect());
    }

    fn admit_any<'n>(&self, names: impl IntoIterator<Item = &'n str>, arena: &Bump) -> bool {
        self.0.is_empty()
            || names.into_iter().any(|name| {
                let folded = arena.alloc_slice_fill_iter(name.bytes().map(|byte| byte.to_ascii_lowercase()));
                self.0.iter().any(|pattern| glob::matches(pattern, folded))
            })
    }
}

impl Filter {
    /// A filter that keeps every record.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps records at or after a time: RFC 3339, or a date for its midnight. Without a zone it is in UTC.
    ///
    /// # Errors
    ///
    /// If the time cannot be read, or the period would be empty.
    pub fn with_since(self, time: &str) -> Result<Self, AuditError> {
        Self { period: Period { since: Some(read_time(time)?), ..self.period }, ..self }.checked()
    }

    /// Keeps records before a time.
    ///
    /// # Errors
    ///
    /// As for [`with_since`](Self::with_since).
    pub fn with_until(self, time: &str) -> Result<Self, AuditError> {
        Self { period: Period { until: Some(read_time(time)?), ..self.period }, ..self }.checked()
    }

    /// Keeps calls whose caller matches: by its ARN, by its role's or user's ARN or name, or by its account.
    pub fn with_principal(mut self, pattern: &str) -> Self {
        self.principals.add(pattern);
        self
    }

    /// Keeps calls that need a matching action, or whose event matches, as in `s3:HeadObject`.
    pub fn with_action(mut self, pattern: &str) -> Self {
        self.actions.add(pattern);
        self
    }

    fn checked(self) -> Result<Self, AuditError> {
        match self.period.since.zip(self.period.until) {
            Some((since, until)) if since >= until => Err(AuditError::EmptyPeriod),
            _ => Ok(self),
        }
    }

    pub(crate) fn admits_time(&self, time: Time) -> bool {
        self.period.contains(time)
    }

    /// Whether it asks for principals or actions, which only a call has.
    pub(crate) fn names_calls(&self) -> bool {
        !self.principals.0.is_empty() || !self.actions.0.is_empty()
    }

    /// Whether to list the unused grants of a principal, or with `None` those of a resource.
    pub(crate) fn admits_holder(&self, principal: Option<&str>, arena: &Bump) -> bool {
        let names = principal.and_then(|arn| Some([arn, last_segment(arn), Arn::parse(arn)?.account]));
        self.principals.admit_any(names.into_iter().flatten(), arena)
    }

    /// The known actions that match, unless any action will do.
    pub(crate) fn listed_actions(&self) -> Option<Vec<&'static str>> {
        let (arena, known) = (Bump::new(), Catalogue::get().entries().iter().map(|entry| entry.name));
        (!self.actions.0.is_empty()).then(|| known.filter(|name| self.actions.admit_any([*name], &arena)).collect())
    }

    /// `name` is the caller's role or user.
    pub(crate) fn admits_call(&self, call: &Call<'_>, name: Option<&str>, arena: &Bump) -> bool {
        let caller = call.caller.zip(name);
        let names = caller.map(|(caller, name)| [caller.principal, name, last_segment(name), caller.account]);
        let actions = call.checks.iter().map(|check| check.action).chain([call.operation]);
        self.principals.admit_any(names.into_iter().flatten(), arena) && self.actions.admit_any(actions, arena)
    }
}

fn read_time(text: &str) -> Result<Time, AuditError> {
    // A bare number would be read as seconds since 1970, which 2026 and 20260301 are not meant to be.
    let is_date = text.trim().as_bytes().get(4) == Some(&b'-');
    Time::parse(&text.trim().replacen(' ', "T", 1)).filter(|_| is_date).ok_or_else(|| AuditError::Time(text.into()))
}
