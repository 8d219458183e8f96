//! The types in which AWS always gives some keys.

use super::address::Address;
use super::decimal::Decimal;
use super::{instant, parse_bool};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Any text, such as a tag's value.
    Text,
    Address,
    Number,
    Date,
    /// Seconds since 1970, which date and numeric operators both read.
    Epoch,
    Bool,
}

impl Form {
    pub fn admits(self, value: &[u8]) -> bool {
        match self {
            Self::Text => true,
            Self::Address => Address::parse(value).is_some(),
            Self::Number => Decimal::parse(value).is_some(),
            Self::Date => instant::parse(value).is_some(),
            Self::Epoch => Self::Number.admits(value) || Self::Date.admits(value),
            Self::Bool => parse_bool(value).is_some(),
        }
    }
}
