//! Adds judgements to a report.

use bumpalo::Bump;
use hashbrown::HashMap;
use iamtable_engine::views::{PolicyTable, Survey, Trace};
use iamtable_engine::{Assumption, Outcome, Policy};

use crate::findings::group::{Cause, Subject};
use crate::findings::notes::{Presumption, Remark};
use crate::findings::report::Report;
use crate::findings::section::Finding;
use crate::judge::{Judgement, address};
use crate::replay::{Check, Ruling, Supplied, Verdict};
use crate::values::Count;

pub struct Recorder {
    pub report: Report,
    statement_names: StatementNames,
    // Nearly every call makes one of these, so they get their names only at the end.
    assumed: [u64; Assumption::ALL.len()],
    presumed: [u64; Presumption::ALL.len()],
    /// Each of the user's assumptions: its bit, its words, and the calls that it went into.
    supplied: Vec<(u64, String, u64)>,
}

impl Recorder {
    pub fn new(report: Report, supplied: &Supplied) -> Self {
        let supplied = supplied.described().map(|(bit, words)| (bit, words, 0)).collect();
        Self { report, statement_names: StatementNames::default(), assumed: [0; _], presumed: [0; _], supplied }
    }

    pub fn add(&mut self, judgement: &Judgement<'_>) {
        let Self { report, statement_names: names, .. } = self;
        let (call, outcome, current) = (judgement.call, judgement.outcome(), judgement.current.as_ref());
        report.records += 1;
        report.cover(call.time);
        report.add(outcome, call.time, || finding(judgement, current, names));
        if call.verdict == Verdict::Denied {
            report.add(Count::Denied, call.time, || finding(judgement, current, names));
        }
        if let Some(change) = judgement.change {
            report.add(change, call.time, || {
                let mut finding = finding(judgement, judgement.proposed.as_ref(), names);
                if let Some(inputs) = judgement.doubted_inputs() {
                    finding.cause.decision = Outcome::Indeterminate.as_str();
                    finding.cause.missing = joined(inputs, judgement.arena);
                }
                finding
            });
        }
        match current {
            _ if outcome != Count::Indeterminate => {}
            Some(ruling) => ruling.decision.depends_on().for_each(|input| report.missing_inputs.add(input, 1)),
            None => report.missing_inputs.add(judgement.missing_part(), 1),
        }
        self.add_assumptions(judgement);
    }

    fn add_assumptions(&mut self, judgement: &Judgement<'_>) {
        let Some(replay) = judgement.replay() else { return };
        let mut met = 0u32;
        for assumption in judgement.rulings().flat_map(|ruling| ruling.decision.assumptions()) {
            self.assumed[assumption as usize] += u64::from(met >> assumption as u32 & 1 == 0);
            met |= 1 << assumption as u32;
        }
        let used = judgement.rulings().fold(0, |bits, ruling| bits | ruling.supplied);
        self.supplied.iter_mut().for_each(|(bit, _, calls)| *calls += u64::from(used & *bit != 0));
        let any = |holds: fn(&Ruling<'_>) -> bool| judgement.rulings().any(holds);
        let proposal = judgement.proposed.as_ref().map(|ruling| ruling.engine);
        let proposal = proposal.filter(|_| judgement.supplied.organization.is_none());
        for (is_made, presumption) in [
            (replay.assumes_plain_session() && any(|it| it.decision.is_allowed()), Presumption::PlainSessions),
            (proposal.is_some_and(|it| Survey(it).assumes_organization()), Presumption::OneOrganization),
        ] {
            self.presumed[presumption as usize] += u64::from(is_made);
        }
    }

    pub fn finish(mut self) -> Report {
        let assumed = Assumption::ALL.iter().map(|it| it.as_str()).zip(self.assumed);
        let presumed = Presumption::ALL.iter().map(|it| it.as_str()).zip(self.presumed);
        for (name, count) in assumed.chain(presumed).filter(|(_, count)| *count > 0) {
            self.report.assumptions.add(name, count);
        }
        self.supplied.iter().for_each(|(_, words, calls)| self.report.assumptions.add(words, *calls));
        self.report
    }
}

fn finding<'a: 'n, 'n>(
    judgement: &Judgement<'a>,
    ruling: Option<&Ruling<'a>>,
    names: &'n mut StatementNames,
) -> Finding<'n> {
    let call = judgement.call;
    let denial = |is_explicit| if is_explicit { Outcome::ExplicitDeny } else { Outcome::ImplicitDeny };
    let logged = Cause {
        logged: call.verdict.as_str(),
        logged_decision: call.stated_reason.map(|reason| denial(reason.is_explicit).as_str()),
        logged_policy_type: call.stated_reason.map(|reason| reason.policy_type.as_str()),
        logged_policy: call.stated_policy,
        ..Cause::default()
    };
    let cause = match ruling.map(|ruling| &ruling.decision) {
        Some(decision) => Cause {
            decision: decision.outcome().as_str(),
            policy_type: decision.policy_type().map(|policy_type| policy_type.as_str()),
            policy: decision.policy(),
            statement: Trace::citation(decision).map(|(policy, position)| names.get(policy, position)),
            rule: decision.rule().map(|rule| rule.as_str()),
            missing: joined(decision.depends_on(), judgement.arena),
            remark: remark(judgement).filter(|_| decision.is_allowed()).map(Remark::as_str),
            ..logged
        },
        None => Cause { decision: Outcome::Indeterminate.as_str(), missing: Some(judgement.missing_part()), ..logged },
    };
    let check = judgement.check(ruling);
    let resource = check.and_then(|check| check.resource.or(check.like));
    let subject = Subject {
        principal: judgement.caller_name(),
        action: Some(check.map_or(call.operation, |check| check.action)),
        resource: check.and_then(Check::holder).or(resource),
    };
    Finding { cause, subject, resource, time: call.time, event: call.id }
}

/// What else than a policy may have denied a call that the estate allows.
fn remark(judgement: &Judgement<'_>) -> Option<Remark> {
    let call = judgement.call;
    if call.verdict != Verdict::Denied || call.stated_reason.is_some() || judgement.outcome() != Count::Disagree {
        return None;
    }
    match judgement.current.as_ref()?.check.action {
        "s3:GetObject" | "s3:GetObjectVersion" => Some(Remark::MissingKey),
        "sts:AssumeRole" => Some(Remark::NewRole),
        _ => (!call.further_actions.is_empty()).then_some(Remark::UnloggedHeader),
    }
}

/// Saves generating the name of a statement without a `Sid` for every call that it decides.
#[derive(Default)]
struct StatementNames(HashMap<(usize, usize), Box<str>>);

impl StatementNames {
    fn get(&mut self, policy: &Policy, position: usize) -> &str {
        self.0.entry((address(policy), position)).or_insert_with(|| PolicyTable::of(policy).sid(position).into())
    }
}

fn joined<'a>(mut names: impl Iterator<Item = &'a str>, arena: &'a Bump) -> Option<&'a str> {
    let first = names.next()?;
    let Some(second) = names.next() else { return Some(first) };
    let mut text = bumpalo::collections::String::from_str_in(first, arena);
    text.extend([second].into_iter().chain(names).flat_map(|name| [", ", name]));
    Some(text.into_bump_str())
}
