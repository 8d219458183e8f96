//! Holds a call's verdict against the estate's decision, and that against the proposal's.

use bumpalo::Bump;
use iamtable_engine::{Engine, Outcome, RequestError};

use crate::judge::change;
use crate::replay::{Call, Check, Replay, Ruling, Verdict};
use crate::values::Count;

pub struct Judgement<'a> {
    pub call: &'a Call<'a>,
    pub estate: &'a Engine,
    pub arena: &'a Bump,
    /// `None` if the record lacks the caller or the action.
    pub current: Option<Ruling<'a>>,
    pub proposed: Option<Ruling<'a>>,
    /// What the proposal changes, if anything.
    pub change: Option<Count>,
}

impl<'a> Judgement<'a> {
    pub fn new(call: &'a Call<'a>, estate: &'a Engine, arena: &'a Bump) -> Self {
        Self { call, estate, arena, current: None, proposed: None, change: None }
    }

    pub fn decide(&mut self, proposal: Option<&'a Engine>) -> Result<(), RequestError> {
        if let Some(replay) = self.replay() {
            replay.on(self.estate, &mut self.current)?;
            proposal.map_or(Ok(()), |proposal| replay.on(proposal, &mut self.proposed))?;
        }
        self.change = match (&self.current, &self.proposed) {
            (Some(before), Some(after)) => change::between(before, after, self.call.verdict),
            _ => proposal.and_then(|proposal| change::of_incomplete(self, proposal)),
        };
        let is_unbroken =
            self.change.is_none() && self.proposed.as_ref().is_some_and(|it| !it.decision.outcome().is_denied());
        if let Some(ruling) = proposal.filter(|_| is_unbroken).and_then(|it| change::on_further_action(self, it)) {
            (self.change, self.proposed) = (Some(Count::NewlyIndeterminate), Some(ruling));
        }
        Ok(())
    }

    pub fn replay(&self) -> Option<Replay<'a>> {
        let caller = self.call.caller.as_ref()?;
        Some(Replay { call: self.call, caller, current: self.estate, arena: self.arena })
    }

    pub fn rulings(&self) -> impl Iterator<Item = &Ruling<'a>> {
        self.current.iter().chain(&self.proposed)
    }

    /// Which of the six kinds of record this is.
    pub fn outcome(&self) -> Count {
        let decision = self.current.as_ref().map_or(Outcome::Indeterminate, |ruling| ruling.decision.outcome());
        match (self.call.verdict, decision) {
            (Verdict::None, _) => Count::NoVerdict,
            (_, Outcome::Indeterminate) => Count::Indeterminate,
            (verdict, decision) if (verdict == Verdict::Denied) == decision.is_denied() => Count::Agree,
            _ => Count::Disagree,
        }
    }

    /// The caller's role or user.
    pub fn caller_name(&self) -> Option<&'a str> {
        self.call.caller.map(|caller| caller.name(self.call.listed, self.arena))
    }

    /// The check that a ruling was on, or without one the call's first.
    pub fn check(&self, ruling: Option<&Ruling<'a>>) -> Option<&'a Check<'a>> {
        ruling.map(|ruling| ruling.check).or(self.call.checks.first())
    }

    /// Why there is no request.
    pub fn missing_part(&self) -> &'static str {
        if self.call.caller.is_none() { "principal" } else { "action" }
    }
}
