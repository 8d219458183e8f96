//! A check's decision under the proposal, with the changed statements that it meets. One evaluation gives both.

use bumpalo::collections::Vec;
use iamtable_engine::trial::{self, Names};

use super::judgement::{Doubt, Judgement};
use super::proposed::Proposed;
use crate::replay::{Check, Ruling};

/// A changed statement that covers a check's action, in a policy that binds the check or may.
pub struct Met<'a> {
    pub row: usize,
    pub applies: Option<bool>,
    pub open_on: Names<'a>,
}

pub struct Tried<'a> {
    /// Among the call's sure checks, and after them its possible ones.
    pub position: usize,
    pub ruling: Ruling<'a>,
    pub met: Vec<'a, Met<'a>>,
}

impl<'a> Judgement<'a> {
    /// Tries the added statements under the proposal, or else the removed ones under the estate.
    pub(super) fn try_statements(
        &self,
        proposal: &'a Proposed,
        (position, check): (usize, &'a Check<'a>),
        is_removed: bool,
    ) -> Tried<'a> {
        let (engine, statements) = (if is_removed { self.estate } else { &proposal.engine }, &proposal.statements);
        let (request, supplied) = self.request(check, engine, proposal);
        let mut met = Vec::with_capacity_in(4, self.arena);
        let chosen = |policy_type, policy| statements.of(is_removed, policy_type, policy);
        let decision = trial::each(engine, &request, chosen, |row, trial| {
            let statement = &statements.all[row];
            if statement.spared.contains(trial.holder()) {
                return;
            }
            let mut applies = trial.applies();
            let mut open_on = if applies.is_none() && !is_removed { trial.open_on() } else { Names::new() };
            let policy = (statement.policy_type, Some(&statement.policy));
            if applies != Some(false) && self.may_be_outside(engine, proposal, policy, trial.holder()) {
                applies = None;
                open_on.push(Doubt::Organization.as_str());
            }
            met.push(Met { row, applies, open_on });
        });
        Tried { position, ruling: Ruling { engine, check, request, decision, supplied }, met }
    }

    /// The check at this position, if it was tried under the proposal.
    pub(super) fn tried(&self, position: usize) -> Option<&Tried<'a>> {
        self.tried.binary_search_by_key(&position, |tried| tried.position).ok().map(|at| &self.tried[at])
    }

    /// Tries a check under the proposal, at most once. Returns its place in `self.tried`.
    pub(super) fn try_once(&mut self, proposal: &'a Proposed, (position, check): (usize, &'a Check<'a>)) -> usize {
        self.tried.binary_search_by_key(&position, |tried| tried.position).unwrap_or_else(|at| {
            let tried = self.try_statements(proposal, (position, check), false);
            self.tried.insert(at, tried);
            at
        })
    }

    /// Whether a Deny that the proposal adds may apply to a check, which must have been tried if any covers it.
    pub(super) fn may_meet_new_deny(&self, proposal: &Proposed, check: &Check<'a>) -> bool {
        let tried = self.tried.iter().rfind(|tried| std::ptr::eq(tried.ruling.check, check));
        let mut met = tried.into_iter().flat_map(|tried| &tried.met);
        met.any(|met| met.applies != Some(false) && proposal.statements.all[met.row].is_deny())
    }
}
