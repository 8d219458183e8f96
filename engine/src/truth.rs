//! Three-valued logic in which an unknown value remembers the inputs that it hangs on.

use std::ops::{BitAnd, BitOr, Not};

/// A part of a request, other than a context key, that may be unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    Principal = 1,
    Identity,
    SessionPolicies,
    Resource,
    ResourceAccount,
    ResourcePolicy,
    Object,
}

impl Input {
    pub const ALL: [Self; 7] = [
        Self::Principal,
        Self::Identity,
        Self::SessionPolicies,
        Self::Resource,
        Self::ResourceAccount,
        Self::ResourcePolicy,
        Self::Object,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Principal => "principal",
            Self::Identity => "identity",
            Self::SessionPolicies => "sessionPolicies",
            Self::Resource => "resource",
            Self::ResourceAccount => "resourceAccount",
            Self::ResourcePolicy => "resourcePolicy",
            Self::Object => "object",
        }
    }

    pub fn bit(self) -> u8 {
        1 << self as u8
    }
}

/// False, true, or a set of unknown inputs: one bit for each [`Input`], then one for each unknown key met so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Truth(u32);

impl Truth {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn unknown(input: Input) -> Self {
        Self(input.bit().into())
    }

    /// Keys beyond the last bit share it, so a decision may then name more keys than it needs, never fewer.
    pub fn unknown_key(position: usize) -> Self {
        Self(1 << (8 + position).min(31))
    }

    pub fn surely(self) -> bool {
        self == Self::TRUE
    }

    pub fn possibly(self) -> bool {
        self != Self::FALSE
    }

    pub fn inputs(self) -> u8 {
        self.0 as u8 & !1
    }

    pub fn hangs_on_key(self, position: usize) -> bool {
        self.0 & Self::unknown_key(position).0 != 0
    }

    pub fn negated_if(self, negated: bool) -> Self {
        Self(self.0 ^ u32::from(negated & (self.0 <= 1)))
    }

    /// One of two values, where `open` is the unknown that chooses between them.
    pub fn either(self, other: Self, open: Self) -> Self {
        if self == other { self } else { Self((self.0 | other.0 | open.0) & !1) }
    }

    /// `&` that does not ask for the other side after a sure falsehood.
    #[inline(always)]
    pub fn and(self, other: impl FnOnce() -> Self) -> Self {
        if self == Self::FALSE {
            return self;
        }
        let other = other();
        if self == Self::TRUE { other } else { self.and_unknown(other) }
    }

    #[cold]
    fn and_unknown(self, other: Self) -> Self {
        self & other
    }

    /// `|` for two values of which neither is true.
    #[inline(always)]
    pub fn or_unsure(self, other: Self) -> Self {
        debug_assert!(!self.surely() && !other.surely());
        Self(self.0 | other.0)
    }

    #[inline(always)]
    pub fn any(truths: impl Iterator<Item = Self>) -> Self {
        let mut result = Self::FALSE;
        for truth in truths {
            if truth.surely() {
                return truth;
            }
            result.0 |= truth.0;
        }
        result
    }

    #[inline(always)]
    pub fn all(truths: impl Iterator<Item = Self>) -> Self {
        let mut union = 0;
        for truth in truths {
            if !truth.possibly() {
                return truth;
            }
            union |= truth.0;
        }
        Self((union & !1).max(1))
    }
}

impl From<bool> for Truth {
    fn from(value: bool) -> Self {
        Self(value.into())
    }
}

impl Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

impl BitOr for Truth {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        let union = self.0 | other.0;
        if union & 1 == 1 { Self::TRUE } else { Self(union) }
    }
}

impl BitAnd for Truth {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        let unknown = (self.0 | other.0) & !1;
        if self.possibly() & other.possibly() { Self(unknown.max(1)) } else { Self::FALSE }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sure_operand_hides_the_inputs_that_no_longer_matter() {
        let (identity, key) = (Truth::unknown(Input::Identity), Truth::unknown_key(0));
        assert_eq!(identity & Truth::FALSE, Truth::FALSE);
        assert_eq!(identity | Truth::TRUE, Truth::TRUE);
        assert_eq!((identity & Truth::FALSE) | (key & Truth::TRUE), key);
        assert_eq!(!key, key);
        assert!((identity & key).hangs_on_key(0));
        assert_eq!((identity | key).inputs(), Input::Identity.bit());
    }

    #[test]
    fn keys_beyond_the_last_bit_stay_unknown() {
        let far = Truth::unknown_key(500);
        assert!(far.possibly() && !far.surely());
        assert!(far.hangs_on_key(500) && !far.hangs_on_key(3));
    }
}
