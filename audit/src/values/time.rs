//! The time of a record.

use std::fmt;

use iamtable_engine::values::instant;
use jiff::Timestamp;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The year 2500. No log is from then, or from before 1970.
const END: i64 = 16_725_225_600;

/// Seconds since 1970, written as RFC 3339.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(pub i64);

impl Time {
    /// `None` if it is no time that a log could have.
    pub fn parse(text: &str) -> Option<Self> {
        let general = || i64::try_from(instant::parse(text.as_bytes())?.div_euclid(1_000_000_000)).ok();
        parse_usual(text.as_bytes()).or_else(general).filter(|seconds| (0..END).contains(seconds)).map(Self)
    }
}

/// From one time up to, and without, another.
#[derive(Clone, Copy, Debug, Default)]
pub struct Period {
    pub since: Option<Time>,
    pub until: Option<Time>,
}

impl Period {
    pub fn contains(self, time: Time) -> bool {
        self.since.is_none_or(|since| since <= time) && self.until.is_none_or(|until| time < until)
    }
}

/// Reads `2026-03-01T00:00:00Z`, which nearly every record has, without the general grammar.
fn parse_usual(text: &[u8]) -> Option<i64> {
    const FORM: &[u8; 20] = b"0000-00-00T00:00:00Z";
    let text: &[u8; 20] = text.try_into().ok()?;
    let digits: [u8; 20] = std::array::from_fn(|at| text[at].wrapping_sub(FORM[at]));
    let fits = digits.iter().zip(FORM).fold(true, |fits, (digit, form)| fits & (*digit <= 9 * u8::from(*form == b'0')));
    let pair = |at: usize| i64::from(digits[at]) * 10 + i64::from(digits[at + 1]);
    let [year, month, day] = [pair(0) * 100 + pair(2), pair(5), pair(8)];
    let [hour, minute, second] = [pair(11), pair(14), pair(17)];
    let days_in_month = if month == 2 { 28 } else { 30 + (month + month / 8) % 2 };
    let is_valid = fits && (1..=12).contains(&month) && (1..=days_in_month).contains(&day);
    (is_valid && hour < 24 && minute < 60 && second < 60)
        .then(|| instant::days_since_epoch(year, month, day) * 86_400 + hour * 3600 + minute * 60 + second)
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Timestamp::from_second(self.0) {
            Ok(timestamp) => timestamp.fmt(f),
            Err(_) => self.0.fmt(f),
        }
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::parse(&String::deserialize(deserializer)?).ok_or_else(|| D::Error::custom("expected a date and time"))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn the_short_cut_agrees_with_the_grammar(text in "20[0-9]{2}-[01][0-9]-[0-3][0-9]T[0-2][0-9]:[0-6][0-9]:[0-6a][0-9]Z") {
            let general = instant::parse(text.as_bytes()).map(|time| Time((time / 1_000_000_000) as i64));
            prop_assert_eq!(Time::parse(&text), general);
        }
    }
}
