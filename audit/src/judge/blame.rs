//! Shares a call's change out among the proposal's statements. Each is tried alone, so none hides another.

use bumpalo::collections::Vec;
use iamtable_engine::trial::Names;
use iamtable_engine::views::Trace;
use iamtable_engine::{Decision, Outcome, PolicyType, Request};

use super::judgement::{Doubt, Judgement};
use super::proposed::Proposed;
use super::statements::Changed;
use super::tried::Met;
use crate::replay::{Check, Ruling};
use crate::values::Count;

/// In place of `resource`, for a role, user or policy that lacks only its path, which an estate has.
const RESOURCE_PATH: &str = "resourcePath";

/// What a statement does to a call. Of several checks, the last in this order counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    None,
    Allows,
    Open,
    Denies,
}

/// One statement's meeting with one call.
#[derive(Debug)]
pub struct Share<'a> {
    /// A position among the proposal's statements, or `None` for a change that none of them explains.
    pub row: Option<usize>,
    pub is_tested: bool,
    pub part: Part,
    pub action: &'a str,
    pub open_on: Names<'a>,
}

struct Blame<'j, 'a> {
    judgement: &'j Judgement<'a>,
    proposal: &'a Proposed,
    shares: Vec<'a, Share<'a>>,
}

impl<'a> Judgement<'a> {
    /// One share for each statement that the call meets. Every change is in one at least.
    pub fn shares(&self, proposal: &'a Proposed) -> Vec<'a, Share<'a>> {
        let shares = Vec::with_capacity_in(self.tried.first().map_or(0, |tried| tried.met.len()), self.arena);
        let (call, mut blame) = (self.call, Blame { judgement: self, proposal, shares });
        let possible = self.possible_checks(proposal);
        let doubt = if call.checks.is_empty() { Doubt::Action } else { Doubt::FurtherCheck };
        call.checks.iter().enumerate().for_each(|check| blame.try_check(check, None, true));
        // What an operation that the model lacks may have been is only a guess, and tests nothing.
        (call.checks.len()..)
            .zip(possible)
            .for_each(|check| blame.try_check(check, Some(doubt), call.candidates.is_empty()));
        if self.change == Some(Count::NewlyIndeterminate) {
            call.checks.iter().chain(possible).for_each(|check| blame.suspect_unbound(check));
        }
        blame.add_remainder();
        blame.shares
    }
}

impl<'a> Blame<'_, 'a> {
    fn try_check(&mut self, (position, check): (usize, &'a Check<'a>), doubt: Option<Doubt>, is_tested: bool) {
        let Self { judgement, proposal, .. } = *self;
        // Guesses come by the hundred, and can do no more than leave every statement open.
        let is_done = |share: &&Share<'_>| share.part >= Part::Open;
        let is_idle = !is_tested
            && (judgement.change.is_none()
                || self.shares.iter().filter(is_done).count() == proposal.statements.all.len());
        if is_idle || proposal.statements.all.is_empty() || !proposal.may_bear_on(check.action) {
            return;
        }
        let try_now = |is_removed| judgement.try_statements(proposal, (position, check), is_removed);
        let untried;
        let tried = match judgement.tried(position) {
            Some(tried) => tried,
            None => {
                untried = try_now(false);
                &untried
            }
        };
        let removed = proposal.statements.removes_any().then(|| try_now(true));
        let Ruling { request, decision: after, .. } = &tried.ruling;
        let doubt = if judgement.call.caller.is_none() { Some(Doubt::Principal) } else { doubt };
        for &Met { row, applies, ref open_on } in tried.met.iter().chain(removed.iter().flat_map(|it| &it.met)) {
            let statement = &proposal.statements.all[row];
            let part = match self.part(statement, applies, request, after) {
                Part::Denies if doubt.is_some() || judgement.change != Some(Count::NewlyDenied) => Part::Open,
                part => part,
            };
            if part == Part::None {
                self.add(Share { row: Some(row), is_tested, part, action: check.action, open_on: Names::new() });
                continue;
            }
            let mut open_on = Names::from_slice(open_on);
            open_on.extend(doubt.map(|doubt| doubt.as_str()));
            if statement.is_removed || open_on.is_empty() {
                open_on.extend(judgement.doubt.map(|doubt| doubt.as_str()).into_iter().chain(after.depends_on()));
            }
            if check.like.is_some_and(|like| like.contains(":iam::") && !like.ends_with('*')) {
                open_on.iter_mut().filter(|input| **input == "resource").for_each(|input| *input = RESOURCE_PATH);
            }
            self.add(Share { row: Some(row), is_tested, part, action: check.action, open_on });
        }
    }

    /// `request` and `after` are the check's under the proposal.
    fn part(&self, statement: &Changed, applies: Option<bool>, request: &Request<'a>, after: &Decision<'a>) -> Part {
        let Some(change) = self.judgement.change.filter(|_| applies != Some(false)) else { return Part::None };
        let is_open = change == Count::NewlyIndeterminate && after.outcome() == Outcome::Indeterminate;
        match (statement.is_deny(), statement.is_removed) {
            (true, true) | (false, false) if change == Count::NewlyAllowed => Part::Allows,
            _ if change == Count::NewlyAllowed || after.is_allowed() => Part::None,
            (true, false) if applies == Some(true) && after.outcome().is_denied() => Part::Denies,
            (true, false) => Part::Open,
            (false, true) if self.is_still_allowed(statement.policy_type, request) => Part::None,
            (false, true) if after.outcome() == Outcome::ImplicitDeny => Part::Denies,
            (false, false) if applies.is_some() => Part::None,
            _ if is_open => Part::Open,
            _ => Part::None,
        }
    }

    /// Whether another Allow takes a removed one's place. Among SCPs it may be at the wrong level.
    fn is_still_allowed(&self, policy_type: PolicyType, request: &Request<'a>) -> bool {
        let mut is_allowed = false;
        Trace(&self.proposal.engine).each_applicable(request, |found| {
            is_allowed |= found.policy_type == policy_type && !found.is_deny && found.is_sure;
        });
        is_allowed && policy_type != PolicyType::Scp
    }

    /// Without the caller or the resource, the engine cannot tell whose policies bind the call.
    fn suspect_unbound(&mut self, check: &Check<'a>) {
        let Self { judgement, proposal, .. } = *self;
        let lacks_caller = judgement.call.caller.is_none();
        let lacks_resource = !self.is_explained(Part::Open)
            && check.holder().is_none()
            && judgement.proposed.iter().any(|ruling| ruling.decision.depends_on().any(|input| input == "resource"));
        for (row, statement) in proposal.statements.all.iter().enumerate().filter(|_| lacks_caller || lacks_resource) {
            let input = match statement.policy_type {
                policy_type if lacks_caller && super::statements::is_callers(policy_type) => "principal",
                PolicyType::Resource if lacks_resource => "resource",
                _ => continue,
            };
            if Trace(&proposal.engine).covers_action(&statement.policy, statement.position, check.action) {
                let open_on = Names::from_slice(&[input]);
                self.add(Share { row: Some(row), is_tested: false, part: Part::Open, action: check.action, open_on });
            }
        }
    }

    fn is_explained(&self, part: Part) -> bool {
        self.shares.iter().any(|share| share.part == part)
    }

    /// A new boundary denies by what it leaves out, and a tag or an ACL is no statement.
    fn add_remainder(&mut self) {
        let (judgement, after) = (self.judgement, self.judgement.proposed.as_ref());
        let part = match judgement.change {
            None => return,
            Some(Count::NewlyDenied) => Part::Denies,
            Some(Count::NewlyAllowed) => Part::Allows,
            Some(_) => Part::Open,
        };
        if !self.is_explained(part) {
            let inputs = after.into_iter().flat_map(|ruling| ruling.decision.depends_on());
            let open_on = judgement.doubt.map(|doubt| doubt.as_str()).into_iter().chain(inputs).collect();
            let action = judgement.check(after).map_or(judgement.call.operation, |check| check.action);
            self.add(Share { row: None, is_tested: false, part, action, open_on });
        }
    }

    fn add(&mut self, mut share: Share<'a>) {
        // A guess at the action would read as a call that was made.
        if share.open_on.contains(&Doubt::Action.as_str()) {
            share.action = self.judgement.call.operation;
        }
        if share.part != Part::Open {
            share.open_on.clear();
        }
        let Some(kept) = self.shares.iter_mut().find(|kept| kept.row == share.row) else {
            return self.shares.push(share);
        };
        kept.is_tested |= share.is_tested;
        kept.open_on.extend(share.open_on);
        if share.part > kept.part {
            (kept.part, kept.action) = (share.part, share.action);
        }
    }
}
