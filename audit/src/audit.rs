//! Sets an audit up.

use std::fmt;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Arc;

use iamtable_compiler::Limits;
use iamtable_engine::views::Survey;
use iamtable_engine::{Engine, EstateError};

use crate::error::AuditError;
use crate::findings::DEFAULT_LIMIT;
use crate::judge::{Proposal, Proposed};
use crate::replay::access_log::CanonicalIds;
use crate::replay::{Filter, Membership, Supplied};

type Progress = Arc<dyn Fn(u64) -> ControlFlow<()> + Send + Sync>;

/// Replays logs against an estate, and optionally against a proposed change to it. It can be run any number of times.
///
/// ```no_run
/// use iamtable::audit::{Audit, Filter, Logs};
/// use iamtable::{Compiler, Engine};
///
/// let engine = Engine::new(Compiler::new().load("estate.json")?)?;
/// let audit = Audit::new(&engine).with_filter(Filter::new().with_since("2026-03-01")?.with_action("s3:*"));
/// println!("{}", audit.run(Logs::find(["logs"])?)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Audit {
    pub(crate) current: Engine,
    pub(crate) proposal: Option<Proposed>,
    pub(crate) supplied: Supplied,
    pub(crate) canonical_ids: CanonicalIds,
    pub(crate) filter: Filter,
    pub(crate) max_groups: usize,
    pub(crate) limits: Limits,
    pub(crate) finds_unused: bool,
    /// Its sink looks at the checks that a call only may have needed.
    pub(crate) wants_possible: bool,
    pub(crate) threads: Option<NonZeroUsize>,
    pub(crate) progress: Option<Progress>,
}

impl Audit {
    /// An audit against `engine`, which may be empty: what it lacks is unknown.
    pub fn new(engine: &Engine) -> Self {
        Self {
            current: engine.clone(),
            proposal: None,
            supplied: Supplied::default(),
            canonical_ids: CanonicalIds::of(engine),
            filter: Filter::new(),
            max_groups: DEFAULT_LIMIT,
            limits: Limits::new(),
            finds_unused: false,
            wants_possible: false,
            threads: None,
            progress: None,
        }
    }

    /// Also decides each call with the proposal laid over the estate.
    ///
    /// # Errors
    ///
    /// If the proposal does not fit the estate, as when it names a unit that the organisation lacks.
    pub fn with_proposal(self, proposal: Proposal) -> Result<Self, EstateError> {
        let given = self.proposal.as_ref().map_or(&self.current, |earlier| &earlier.given);
        let proposal = Proposed::new(given, proposal, self.supplied.organization.as_ref())?;
        Ok(Self { current: proposal.current.clone(), proposal: Some(proposal), ..self }.with_families_spelt_out())
    }

    /// Names the organisation, for an estate that lacks it. All accounts but `members` are outside it. Without any, the
    /// account that recorded a call is a member, and of others it is unknown.
    ///
    /// # Errors
    ///
    /// If an id is malformed, or the estate has an organisation, which then says who its members are.
    pub fn with_organization(mut self, id: &str, members: &[&str]) -> Result<Self, AuditError> {
        let given = Membership::new(id, members)?;
        let known: Vec<_> = Survey(&self.current).organizations().collect();
        if known.contains(&id) && members.iter().all(|member| Survey(&self.current).is_member(member)) {
            return Ok(self);
        }
        if let Some(known) = known.first() {
            let cause = format!("the organisation given differs from the estate's, {known}: leave one of them out");
            return Err(AuditError::Assumption(cause));
        }
        self.supplied.organization = Some(given);
        let Some(proposal) = self.proposal.as_ref().map(|it| it.proposal.clone()) else { return Ok(self) };
        self.with_proposal(proposal).map_err(|error| AuditError::Assumption(error.to_string()))
    }

    /// Fills in a context key, or a family such as `aws:ResourceTag/*`, wherever the record and the estate leave it
    /// unknown. `None` says that it is absent, and a second value makes it multivalued. The report lists it.
    ///
    /// # Errors
    ///
    /// If the name is no key, or the key is both given and absent.
    pub fn with_assumption(mut self, key: &str, value: Option<&str>) -> Result<Self, AuditError> {
        self.supplied.assume(key, value)?;
        Ok(self.with_families_spelt_out())
    }

    /// A request gives values to keys, not to families.
    fn with_families_spelt_out(mut self) -> Self {
        let engines = [Some(&self.current), self.proposal.as_ref().map(|it| &it.engine)];
        if self.supplied.gives_family() {
            engines.into_iter().flatten().for_each(|it| Survey(it).each_key(|key| self.supplied.spell_out(key)));
        }
        self
    }

    /// Counts only the records that pass the filter.
    pub fn with_filter(self, filter: Filter) -> Self {
        Self { filter, ..self }
    }

    /// Also lists the estate's Allow statements and ACL grants that no call relied on. Each call is then evaluated twice.
    pub fn with_unused_grants(self) -> Self {
        Self { finds_unused: true, ..self }
    }

    /// Sets the limits on a record, a line and a decompressed file. What is over one is reported as unreadable.
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets the number of threads, which is otherwise one for each core. The report does not depend on it.
    pub fn with_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Sets how many groups each kind of finding may have, 5,000 by default. Beyond that it is grouped more coarsely.
    pub fn with_max_groups(self, max_groups: usize) -> Self {
        Self { max_groups, ..self }
    }

    /// Calls `progress` every few hundred records, on any of the audit's threads, with the bytes read so far out of
    /// [`Logs::size`](crate::Logs::size). If it breaks, the audit ends with [`AuditError::Stopped`].
    pub fn with_progress(self, progress: impl Fn(u64) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(progress)), ..self }
    }
}

impl fmt::Debug for Audit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Audit")
            .field("filter", &self.filter)
            .field("threads", &self.threads)
            .field("max_groups", &self.max_groups)
            .finish_non_exhaustive()
    }
}
