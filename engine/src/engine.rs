//! The calls that make an engine, and decide against it.

use std::sync::Arc;

use crate::batch;
use crate::decision::Decision;
use crate::estate::{self, Engine, Estate, EstateError};
use crate::evaluate::{self, Evaluation};
use crate::explanation::Explanation;
use crate::prepared::Prepared;
use crate::request::Request;

impl Engine {
    /// Resolves the estate's names, and builds the look-up tables.
    pub fn new(estate: Estate) -> Result<Self, EstateError> {
        Self::default().with(estate)
    }

    /// A new engine with `changes` laid over this one's estate. The two share all that the changes do not touch.
    pub fn with(&self, changes: Estate) -> Result<Self, EstateError> {
        let mut engine = estate::apply(self.clone(), changes)?;
        if !Arc::ptr_eq(&engine.accounts, &self.accounts) {
            evaluate::fold::accounts(&mut engine);
        }
        Ok(engine)
    }

    /// Decides one request, without locking or allocating. A request that cannot be read is denied.
    pub fn decide<'a>(&'a self, request: &Request<'a>) -> Decision<'a> {
        evaluate::decide(self, request, None)
    }

    /// Decides requests on the threads of the current `rayon` pool, and gives the decisions in the same order.
    pub fn decide_many<'a>(&'a self, requests: &[Request<'a>]) -> Vec<Decision<'a>> {
        let mut decisions = Vec::new();
        self.decide_into(requests, &mut decisions);
        decisions
    }

    /// The same as [`decide_many`](Self::decide_many), in place of what `decisions` holds and in its memory.
    pub fn decide_into<'a>(&'a self, requests: &[Request<'a>], decisions: &mut Vec<Decision<'a>>) {
        batch::decide_into(self, requests, decisions);
    }

    /// Decides all that can be decided of a request whose resource is the start of a name, for many names that go on
    /// from there. It pays once the start reaches past a bucket's name, as `arn:aws:s3:::reports/` does.
    /// An owner that only the ARN names is in the decision only if the start has it whole.
    pub fn prepare<'a>(&'a self, request: &Request<'a>) -> Prepared<'a> {
        Prepared::new(self, request)
    }

    /// Decides one request and says why. This reads every statement that bears on it, and is much slower.
    pub fn explain<'a>(&'a self, request: &Request<'a>) -> Explanation<'a> {
        let (mut reviews, mut caveats) = (Vec::new(), Vec::new());
        let mut observe = |evaluation: &Evaluation<'a, '_>, decision: &Decision<'a>| {
            reviews.push((decision.outcome, evaluation.review(decision)));
            caveats.extend(decision.is_allowed().then(|| evaluation.caveats()).into_iter().flatten());
        };
        let decision = evaluate::decide(self, request, Some(&mut observe));
        reviews.retain(|(outcome, _)| *outcome == decision.outcome);
        let (statements, remarks): (Vec<_>, Vec<_>) = reviews.into_iter().map(|(_, review)| review).unzip();
        caveats.retain(|_| decision.is_allowed());
        let remarks = remarks.into_iter().flatten().chain(caveats).collect();
        Explanation { decision, statements: statements.concat(), remarks }
    }
}
