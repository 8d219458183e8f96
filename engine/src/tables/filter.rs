//! A summary of policies by which most are passed over without being read.

use super::policy::{Effect, Policy};
use crate::action::Traits;

/// The statements that a search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sought {
    Allow,
    Deny,
    /// A Deny that can apply when `aws:SecureTransport` is true. AWS advises every bucket and perimeter to have one that
    /// cannot, and for most requests that is the only Deny in their way.
    DenyOverTls,
}

impl Sought {
    pub const ALL: [Self; 3] = [Self::Allow, Self::Deny, Self::DenyOverTls];

    pub fn effect(self) -> Effect {
        if self == Self::Allow { Effect::Allow } else { Effect::Deny }
    }
}

/// For each kind of statement, one bit for each [class](Traits::class) of actions that such a statement may cover.
#[derive(Clone, Copy, Debug, Default)]
pub struct Filter([u64; Sought::ALL.len()]);

impl Filter {
    pub fn of<'p>(policies: impl IntoIterator<Item = &'p Policy>) -> Self {
        let mut union = Self::default();
        for policy in policies {
            Sought::ALL.into_iter().for_each(|sought| union.add(sought, policy.filter.0[sought as usize]));
        }
        union
    }

    pub fn add(&mut self, sought: Sought, classes: u64) {
        self.0[sought as usize] |= classes;
    }

    #[inline(always)]
    pub fn admits(&self, sought: Sought, action: Traits) -> bool {
        self.0[sought as usize] >> (action.class % 64) & 1 == 1
    }

    /// The classes of the actions that each of these levels allows in any case: all, if there is no level.
    pub(crate) fn always_allowed<'p>(levels: impl IntoIterator<Item = &'p [Policy]>) -> u64 {
        let of_level =
            |level: &[Policy]| level.iter().fold(0, |bits, it| bits | u64::from(it.table.facts.allows_direct));
        levels.into_iter().fold(u64::MAX, |bits, level| bits & of_level(level))
    }

    /// Whether there is such a statement for any action.
    pub fn has(&self, sought: Sought) -> bool {
        self.0[sought as usize] != 0
    }
}
