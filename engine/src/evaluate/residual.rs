//! Tests a resource of which only the start of the name is known, by assuming what the rest would tell.

use smallvec::SmallVec;

use super::Evaluation;
use super::matching::Filled;
use super::naming::Naming;
use crate::tables::{Pattern, PolicyTable, Rest, Statement, rest};
use crate::truth::Truth;

/// How many patterns one run may look at. Past that, an index serves each whole name better.
const MOST_PATTERNS: usize = 256;

/// A test on the rest of the name: whether it matches any of these.
pub(crate) type RestTest = SmallVec<[Rest; 1]>;

/// The answers that one run of the flow takes for granted.
#[derive(Default)]
pub(crate) struct Assumed {
    /// In the order in which they were asked. A test that is not here yet is added as failed.
    pub answers: Vec<(RestTest, bool)>,
    /// The run's decision does not follow from the answers alone.
    pub is_void: bool,
    patterns: usize,
}

impl Assumed {
    pub fn new(answers: Vec<(RestTest, bool)>) -> Self {
        Self { answers, ..Self::default() }
    }

    fn answer(&mut self, mut test: RestTest) -> bool {
        let is_ruled_out = |rest: &Rest| {
            self.answers.iter().any(|(asked, is_met)| match is_met {
                true => asked.iter().all(|met| met.excludes(rest)),
                false => asked.contains(rest),
            })
        };
        test.retain(|rest| !is_ruled_out(rest));
        let is_implied = self.answers.iter().any(|(asked, is_met)| *is_met && asked.iter().all(|it| test.contains(it)));
        if !is_implied && !test.is_empty() {
            self.answers.push((test, false));
        }
        is_implied
    }
}

impl<'a> Evaluation<'a, '_> {
    #[inline(never)]
    pub(super) fn matches_by_assumption(&self, table: &'a PolicyTable, statement: &'a Statement) -> Truth {
        // It is not worth asking about a statement that fails anyway, as most of a bucket's do for any one caller.
        if !self.principal_test(table, statement, &Naming::ANY).possibly() {
            return Truth::FALSE;
        }
        let (patterns, start, assumed) = (&table.patterns, self.target.arn.as_bytes(), &self.scratch().assumed);
        let (members, mut test) = (patterns.members(&statement.resource), RestTest::new());
        let mut is_void = {
            let mut assumed = assumed.borrow_mut();
            assumed.patterns += members.len();
            assumed.patterns > MOST_PATTERNS
        };
        for member in if is_void { &[] } else { members } {
            let Pattern::Template(position) = *member else {
                rest::after(patterns.glob(*member), start, &mut |rest| test.push(rest));
                continue;
            };
            let mut filled = Filled::new();
            let resolved = self.fill(patterns, patterns.template(position), &mut filled);
            if resolved.possibly() {
                let before = test.len();
                rest::after(&filled, start, &mut |rest| test.push(rest));
                // A match with an unknown variable is neither true nor false.
                is_void |= !resolved.surely() && test.len() > before;
            }
        }
        assumed.borrow_mut().is_void |= is_void;
        if test.iter().any(Rest::matches_all) {
            return Truth::TRUE;
        }
        let may_apply = || statement.condition.as_ref().is_none_or(|condition| self.holds(condition).possibly());
        (!test.is_empty() && may_apply() && assumed.borrow_mut().answer(test)).into()
    }
}
