//! The statements behind a decision.

use std::sync::Arc;

use crate::action::Action;
use crate::decision::Decision;
use crate::estate::Engine;
use crate::evaluate::{self, Applicable, Evaluation, Reliance};
use crate::request::Request;
use crate::tables::{BLOCK, Effect, Policy};

#[derive(Clone, Copy, Debug)]
pub struct Trace<'a>(pub &'a Engine);

impl<'a> Trace<'a> {
    /// The deciding policy, and the position of the deciding statement in it.
    pub fn citation(decision: &Decision<'a>) -> Option<(&'a Policy, usize)> {
        decision.citation.map(|cited| (cited.policy, cited.statement as usize))
    }

    /// The addresses of a policy's name and table, which tell it from others without a read of either.
    #[inline]
    pub fn addresses(policy: &Policy) -> [usize; 2] {
        [Arc::as_ptr(&policy.label).addr(), Arc::as_ptr(&policy.table).addr()]
    }

    /// Decides, and unless the request is denied, visits all that it may have relied on, perhaps more than once.
    pub fn decide(self, request: &Request<'a>, visit: &mut impl FnMut(Reliance<'a>)) -> Decision<'a> {
        let mut observe = |evaluation: &Evaluation<'a, '_>, decision: &Decision<'a>| {
            if !decision.outcome.is_denied() {
                evaluation.reliances(visit);
            }
        };
        evaluate::decide(self.0, request, Some(&mut observe))
    }

    /// Visits each statement that applies to the request or may, perhaps more than once.
    pub fn each_applicable(self, request: &Request<'a>, mut visit: impl FnMut(Applicable<'a>)) {
        let mut observe = |evaluation: &Evaluation<'a, '_>, _: &Decision<'a>| {
            evaluation.each_that_may_apply(|policy_type, policy, statement, truth| {
                let is_deny = policy.table.statements[statement].effect == Effect::Deny;
                visit(Applicable { policy_type, policy, statement, is_deny, is_sure: truth.surely() });
            });
        };
        drop(evaluate::decide(self.0, request, Some(&mut observe)));
    }

    /// Whether a statement's `Action` or `NotAction` takes in the action.
    pub fn covers_action(self, policy: &Policy, statement: usize, action: &str) -> bool {
        Action::resolve(self.0.catalogue, action).is_some_and(|action| {
            policy.table.block(statement / BLOCK).statements(&action) >> (statement % BLOCK) & 1 == 1
        })
    }
}
