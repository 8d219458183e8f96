//! What an audit found.

use serde::{Deserialize, Serialize};

use super::advice::{self, Advice};
use super::exports::Exports;
use super::gaps::Gap;
use super::problems::Problems;
use super::ranking::Ranking;
use super::results::Results;
use super::section::{Finding, Section};
use super::timeline::Timeline;
use super::unused::Unused;
use crate::values::{Count, Time};

/// The result of an [`Audit`](crate::Audit).
///
/// `Display` gives the report for a terminal. It serialises to the JSON of `iamtable audit --format json`, which can be
/// read back and merged.
///
/// ```
/// use iamtable::audit::{Audit, Count, Logs, Report};
///
/// let (audit, mut whole) = (Audit::new(&iamtable::Engine::default()), Report::default());
/// for name in ["monday", "tuesday"] {
///     whole.merge(audit.run(Logs::new().with_reader(name, &br#"{"Records": [{}]}"#[..]))?);
/// }
/// assert_eq!(whole.count(Count::Unreadable), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Report {
    pub(crate) records: u64,
    pub(crate) unreadable: u64,
    pub(crate) skipped: u64,
    pub(crate) no_verdict: u64,
    pub(crate) agree: u64,
    pub(crate) disagree: u64,
    pub(crate) indeterminate: u64,
    pub(crate) denied: u64,
    pub(crate) filtered: u64,
    pub(crate) files: u64,
    pub(crate) unreadable_files: u64,
    pub(crate) digests: u64,
    #[serde(default, skip_serializing_if = "Exports::is_empty")]
    pub(crate) exports: Exports,
    pub(crate) first: Option<Time>,
    pub(crate) last: Option<Time>,
    pub(crate) has_proposal: bool,
    pub(crate) proposed: Changes,
    /// A report that an earlier version saved does not say, and is shown in full.
    #[serde(default = "yes")]
    pub(crate) has_estate: bool,
    #[serde(default)]
    pub(crate) untested: u64,
    #[serde(default)]
    pub(crate) gaps: Vec<Gap>,
    #[serde(default)]
    pub(crate) advice: Vec<Advice>,
    #[serde(flatten)]
    pub(crate) results: Results,
    pub(crate) unused_grants: u64,
    pub(crate) missing_inputs: Ranking,
    pub(crate) assumptions: Ranking,
    pub(crate) skip_reasons: Ranking,
    pub(crate) problems: Problems,
    pub(crate) timeline: Timeline,
    pub(crate) findings: Findings,
}

fn yes() -> bool {
    true
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Changes {
    pub newly_denied: u64,
    pub newly_allowed: u64,
    pub newly_indeterminate: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Findings {
    pub newly_denied: Section,
    pub newly_allowed: Section,
    pub newly_indeterminate: Section,
    pub disagree: Section,
    pub denied: Section,
    pub indeterminate: Section,
    /// `None` if they were not looked for.
    pub unused: Option<Unused>,
}

/// A report on no records, to merge others into.
impl Default for Report {
    fn default() -> Self {
        Self::new(usize::MAX, false)
    }
}

impl Report {
    pub(crate) fn new(max_groups: usize, has_proposal: bool) -> Self {
        Self {
            records: 0,
            unreadable: 0,
            skipped: 0,
            no_verdict: 0,
            agree: 0,
            disagree: 0,
            indeterminate: 0,
            denied: 0,
            filtered: 0,
            files: 0,
            unreadable_files: 0,
            digests: 0,
            exports: Exports::default(),
            first: None,
            last: None,
            has_proposal,
            proposed: Changes::default(),
            has_estate: false,
            untested: 0,
            gaps: Vec::new(),
            advice: Vec::new(),
            results: Results::default(),
            unused_grants: 0,
            missing_inputs: Ranking::default(),
            assumptions: Ranking::default(),
            skip_reasons: Ranking::default(),
            problems: Problems::default(),
            timeline: Timeline::default(),
            findings: Findings {
                newly_denied: Section::keeping_principals(max_groups),
                newly_allowed: Section::keeping_principals(max_groups),
                newly_indeterminate: Section::keeping_principals(max_groups),
                disagree: Section::keeping_principals(max_groups),
                denied: Section::new(max_groups),
                indeterminate: Section::new(max_groups),
                unused: None,
            },
        }
    }

    /// One of the totals.
    pub fn count(&self, count: Count) -> u64 {
        match count {
            Count::Records => self.records,
            Count::Unreadable => self.unreadable,
            Count::Skipped => self.skipped,
            Count::NoVerdict => self.no_verdict,
            Count::Agree => self.agree,
            Count::Disagree => self.disagree,
            Count::Indeterminate => self.indeterminate,
            Count::Denied => self.denied,
            Count::Filtered => self.filtered,
            Count::Files => self.files,
            Count::UnreadableFiles => self.unreadable_files,
            Count::NewlyDenied => self.proposed.newly_denied,
            Count::NewlyAllowed => self.proposed.newly_allowed,
            Count::NewlyIndeterminate => self.proposed.newly_indeterminate,
            Count::UnusedGrants => self.unused_grants,
            Count::Untested => self.untested,
        }
    }

    /// Adds a report on other records, from an audit that was set up alike. The result is that of one audit over them all.
    pub fn merge(&mut self, mut other: Self) {
        // Records that were not searched for reliances may have relied on anything.
        let unused = match (self.findings.unused.take(), other.findings.unused.take()) {
            (Some(mut unused), Some(more)) => {
                unused.merge(&more);
                Some(unused)
            }
            (unused, more) => unused.filter(|_| other.files == 0).or(more.filter(|_| self.files == 0)),
        };
        for &count in Count::ALL {
            let ((total, section), (more, groups)) = (self.slot(count), other.slot(count));
            *total += *more;
            if let Some((section, groups)) = section.zip(groups) {
                section.merge(std::mem::replace(groups, Section::new(0)));
            }
        }
        self.timeline.merge(&other.timeline);
        self.set_unused(unused);
        self.digests += other.digests;
        self.exports.merge(&other.exports);
        self.has_proposal |= other.has_proposal;
        [other.first, other.last].into_iter().flatten().for_each(|time| self.cover(time));
        self.missing_inputs.merge(&other.missing_inputs);
        self.assumptions.merge(&other.assumptions);
        self.skip_reasons.merge(&other.skip_reasons);
        other.problems.0.into_iter().for_each(|problem| self.problems.add(problem));
        self.has_estate |= other.has_estate;
        self.results.merge(other.results);
        self.conclude();
    }

    /// Works out what follows from the counts as a whole, and so cannot be added up.
    pub(crate) fn conclude(&mut self) {
        self.gaps = self.find_gaps();
        self.untested = self.gaps.len() as u64;
        self.advice =
            if self.has_proposal { self.advise(&self.results.open_on) } else { self.advise(&self.missing_inputs) };
    }

    pub(crate) fn advise(&self, inputs: &Ranking) -> Vec<Advice> {
        advice::on(inputs, &self.results.hints)
    }

    pub(crate) fn set_unused(&mut self, unused: Option<Unused>) {
        self.unused_grants = unused.as_ref().map_or(0, Unused::count);
        self.findings.unused = unused;
    }

    /// A total, and the section that lists its calls if there is one.
    fn slot(&mut self, count: Count) -> (&mut u64, Option<&mut Section>) {
        let (changes, findings) = (&mut self.proposed, &mut self.findings);
        match count {
            Count::Records => (&mut self.records, None),
            Count::Unreadable => (&mut self.unreadable, None),
            Count::Skipped => (&mut self.skipped, None),
            Count::NoVerdict => (&mut self.no_verdict, None),
            Count::Agree => (&mut self.agree, None),
            Count::Disagree => (&mut self.disagree, Some(&mut findings.disagree)),
            Count::Indeterminate => (&mut self.indeterminate, Some(&mut findings.indeterminate)),
            Count::Denied => (&mut self.denied, Some(&mut findings.denied)),
            Count::Filtered => (&mut self.filtered, None),
            Count::Files => (&mut self.files, None),
            Count::UnreadableFiles => (&mut self.unreadable_files, None),
            Count::NewlyDenied => (&mut changes.newly_denied, Some(&mut findings.newly_denied)),
            Count::NewlyAllowed => (&mut changes.newly_allowed, Some(&mut findings.newly_allowed)),
            Count::NewlyIndeterminate => (&mut changes.newly_indeterminate, Some(&mut findings.newly_indeterminate)),
            Count::UnusedGrants => (&mut self.unused_grants, None),
            Count::Untested => (&mut self.untested, None),
        }
    }

    /// Counts one call. It is described only if that count has a section.
    pub(crate) fn add<'a>(&mut self, count: Count, time: Time, describe: impl FnOnce() -> Finding<'a>) {
        self.timeline.add(time, count);
        let (total, section) = self.slot(count);
        *total += 1;
        if let Some(section) = section {
            section.add(&describe());
        }
    }

    /// Widens the period that the report covers.
    pub(crate) fn cover(&mut self, time: Time) {
        self.first = Some(self.first.map_or(time, |first| first.min(time)));
        self.last = self.last.max(Some(time));
    }
}
