//! Finds the statements of a policy that apply: selects candidates by action and by index, then verifies each.

use super::given::Value;
use super::naming::Naming;
use super::target::{Name, TargetKind};
use super::{Evaluation, build};
use crate::action::Kind;
use crate::caller::CallerKind;
use crate::decision::Citation;
use crate::tables::{
    BLOCK, Effect, Large, Pattern, Policy, PolicyTable, PrincipalTest, Sought, Statement, StatementIndex, Subject,
};
use crate::truth::{Input, Truth};
use crate::values::address::Address;

/// Up to this many candidates are cheaper to verify than to narrow down by an index.
const FEW: u32 = 4;

/// Whether a statement applies, and the first that surely does.
#[derive(Clone, Copy)]
pub(super) struct Found<'a> {
    pub truth: Truth,
    pub citation: Option<Citation<'a>>,
}

impl From<Truth> for Found<'_> {
    fn from(truth: Truth) -> Self {
        Self { truth, citation: None }
    }
}

fn bits(mut mask: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros());
        mask &= mask.wrapping_sub(1);
        bit
    })
}

impl<'a, 's> Evaluation<'a, 's> {
    /// Looks for a statement of this kind in any of the policies.
    #[inline(always)]
    pub(super) fn search(&self, policies: &'a [Policy], sought: Sought, force: &Naming) -> Found<'a> {
        let mut truth = Truth::FALSE;
        for policy in policies.iter().filter(|policy| policy.filter.admits(sought, self.action.traits)) {
            match self.search_table(&policy.table, sought, force) {
                Ok(statement) => return Found { truth: Truth::TRUE, citation: Some(Citation { policy, statement }) },
                Err(unsure) => truth = truth.or_unsure(unsure),
            }
        }
        truth.into()
    }

    /// The first statement that surely applies, or else whether one may.
    #[inline(always)]
    fn search_table(&self, table: &'a PolicyTable, sought: Sought, force: &Naming) -> Result<u32, Truth> {
        let candidates =
            table.covering(&self.action) & table.kinds[sought as usize] & table.about_bucket(self.target.bucket_tag);
        if candidates == 0 && table.large.is_none() {
            return Err(Truth::FALSE);
        }
        self.search_candidates(table, candidates, sought, force)
    }

    #[inline(never)]
    fn search_candidates(
        &self,
        table: &'a PolicyTable,
        candidates: u64,
        sought: Sought,
        force: &Naming,
    ) -> Result<u32, Truth> {
        if let Some(large) = &table.large
            && (candidates.count_ones() > FEW || !large.blocks.is_empty())
        {
            return self.search_large(table, large, sought.effect(), force);
        }
        let mut truth = Truth::FALSE;
        for position in bits(candidates) {
            match self.verify(table, &table.statements[position as usize], force) {
                Truth::TRUE => return Ok(position),
                unsure => truth = truth.or_unsure(unsure),
            }
        }
        Err(truth)
    }

    #[inline(never)]
    fn search_large(
        &self,
        table: &'a PolicyTable,
        large: &'a Large,
        effect: Effect,
        force: &Naming,
    ) -> Result<u32, Truth> {
        let (mut first, mut truth) = (u32::MAX, Truth::FALSE);
        self.select(table, large, &mut |position| {
            let statement = &table.statements[position as usize];
            if position < first && statement.effect == effect {
                let applies = self.applies(table, statement, force);
                first = if applies.surely() { position } else { first };
                truth = truth | applies;
            }
        });
        if truth.surely() { Ok(first) } else { Err(truth) }
    }

    /// Visits the statements that cover the action and may apply, in no order, and perhaps more than once.
    pub(super) fn candidates(&self, table: &'a PolicyTable, visit: &mut impl FnMut(u32)) {
        match &table.large {
            Some(large) => self.select(table, large, visit),
            None => bits(table.covering(&self.action)).for_each(visit),
        }
    }

    fn select(&self, table: &'a PolicyTable, large: &'a Large, visit: &mut impl FnMut(u32)) {
        for &(block, unindexed) in &large.unindexed {
            let candidates = table.block(block as usize).statements(&self.action) & unindexed;
            bits(candidates).for_each(|bit| visit(block * BLOCK as u32 + bit));
        }
        let mut visit_if_covered = |position: u32| {
            if self.covers_action(table, position as usize) {
                visit(position);
            }
        };
        large.indexes.iter().for_each(|index| self.select_by_index(index, &mut visit_if_covered));
    }

    fn select_by_index(&self, by: &'a StatementIndex, visit: &mut impl FnMut(u32)) {
        let is_known = match &by.subject {
            Subject::Resource if !matches!(self.target.name, Name::Literal | Name::Star) => false,
            Subject::Resource => {
                by.index.select(self.resource_text(), visit);
                true
            }
            Subject::Principal if self.caller.kind == CallerKind::Unidentified => false,
            Subject::Principal => {
                self.caller_names().for_each(|name| by.index.select(name, visit));
                true
            }
            Subject::Text(key) => {
                let value = self.load(key);
                value.each().for_each(|text| by.index.select(text, visit));
                !matches!(value, Value::Unknown(_))
            }
            Subject::Address(key) => {
                let value = self.load(key);
                let select = |text| Address::parse(text).map(|address| by.index.select(&address.nibbles(), visit));
                !matches!(value, Value::Unknown(_)) && value.each().map(select).all(|parsed| parsed.is_some())
            }
        };
        if !is_known {
            by.statements.iter().for_each(|position| visit(*position));
        }
    }

    pub(super) fn covers_action(&self, table: &PolicyTable, position: usize) -> bool {
        table.block(position / BLOCK).statements(&self.action) >> (position % BLOCK) & 1 == 1
    }

    /// [`Self::verify`], for the paths that are too rare to have a copy of it.
    #[inline(never)]
    pub(super) fn applies(&self, table: &'a PolicyTable, statement: &'a Statement, force: &Naming) -> Truth {
        // No index narrows a long policy down by a pattern, and whom a statement is about is quicker to tell.
        if self.target.name == Name::InHolder && !self.principal_test(table, statement, force).possibly() {
            return Truth::FALSE;
        }
        self.verify(table, statement, force)
    }

    /// All that is left to test of a statement that covers the action.
    #[inline(always)]
    fn verify(&self, table: &'a PolicyTable, statement: &'a Statement, force: &Naming) -> Truth {
        self.resource_test(table, statement)
            .and(|| self.principal_test(table, statement, force))
            .and(|| statement.condition.as_ref().map_or(Truth::TRUE, |condition| self.holds(condition)))
    }

    #[inline(always)]
    pub(super) fn resource_test(&self, table: &'a PolicyTable, statement: &'a Statement) -> Truth {
        match statement.has_resource && !statement.not_resource {
            true if matches!(statement.resource, Pattern::Any) => Truth::TRUE,
            true if self.target.name == Name::Literal => {
                self.matches(&table.patterns, &statement.resource, self.target.arn.as_bytes())
            }
            _ => self.unusual_resource_test(table, statement),
        }
    }

    #[inline(never)]
    fn unusual_resource_test(&self, table: &'a PolicyTable, statement: &'a Statement) -> Truth {
        if !statement.has_resource && statement.principal == PrincipalTest::Holder && statement.effect == Effect::Allow
        {
            // Only MinIO takes this, so it opens none of AWS's keys.
            return match self.target.kind {
                TargetKind::Unknown if self.target.is_gated => Truth::unknown(Input::Resource),
                kind => (kind != TargetKind::Key).into(),
            };
        }
        if !statement.has_resource {
            // KMS: a key policy's statement without Resource has no effect.
            let key_policy = self.resource_policy().first().filter(|_| self.target.kind == TargetKind::Key);
            return key_policy.is_none_or(|policy| !std::ptr::eq(&*policy.table, table)).into();
        }
        let matches = match (&statement.resource, self.target.name) {
            (Pattern::Any, _) => Truth::TRUE,
            (Pattern::List(list), _) if list.length == 0 => Truth::FALSE,
            (_, Name::Unknown) => Truth::unknown(Input::Resource),
            (_, Name::Start) => self.matches_by_assumption(table, statement),
            (pattern, Name::InHolder | Name::Like) => self.matches_resource_like(&table.patterns, pattern),
            (_, Name::Star) if self.action.traits.kind != Kind::ListAllMyBuckets => Truth::FALSE,
            (pattern, _) => self.matches(&table.patterns, pattern, self.resource_text()),
        };
        matches.negated_if(statement.not_resource)
    }

    #[inline]
    fn resource_text(&self) -> &'s [u8] {
        if self.target.kind == TargetKind::Nothing && self.action.traits.kind == Kind::ListAllMyBuckets {
            return self.scratch().all_buckets.get_or_init(|| build(&["arn:", self.caller.partition(), ":s3:::*"]));
        }
        self.target.arn.as_bytes()
    }
}
