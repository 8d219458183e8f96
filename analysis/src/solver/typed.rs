//! Tests of numbers, dates, addresses and binary values, and a value for each class that their bounds make.

use std::mem::discriminant;
use std::net::{Ipv4Addr, Ipv6Addr};
use std::rc::Rc;

use base64::Engine;
use iamtable_engine::tables::Comparison;
use iamtable_engine::values::address::{Address, Network};
use iamtable_engine::values::decimal::Decimal;
use iamtable_engine::values::{binary, instant};

/// A number as `sign × 0.digits × 10^magnitude`, without zeros at the end of its digits.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Number {
    sign: i8,
    digits: Rc<str>,
    magnitude: i128,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Typed {
    Number(Comparison, Number),
    /// In nanoseconds since 1970.
    Date(Comparison, i128),
    Network(Network),
    Binary(Rc<[u8]>),
}

impl Number {
    pub fn of(decimal: &Decimal<Box<[u8]>>) -> Self {
        let (sign, digits, magnitude) = decimal.parts();
        let digits = String::from_utf8_lossy(&digits).trim_end_matches('0').into();
        Self { sign, digits, magnitude: if sign == 0 { 0 } else { magnitude } }
    }

    fn with(&self, digits: &str) -> String {
        format!("{}0.{digits}0e{}", if self.sign < 0 { "-" } else { "" }, self.magnitude)
    }

    /// Itself, and on each side a number that is nearer than any of `length` digits.
    fn neighbours(&self, length: usize) -> Vec<String> {
        let own = self.with(&self.digits);
        let readable = own.parse().ok().filter(|it: &f64| it.abs() < 1e15);
        let mut found: Vec<_> =
            readable.iter().flat_map(|it| [0., 1., -1., 0.5, -0.5].map(|step| (it + step).to_string())).collect();
        if let Some((start, last)) = self.digits.len().checked_sub(1).map(|at| self.digits.split_at(at)) {
            let lower = char::from(last.as_bytes()[0] - 1);
            found.push(self.with(&format!("{}{}1", self.digits, "0".repeat(length))));
            found.push(self.with(&format!("{start}{lower}{}", "9".repeat(length + 1))));
        }
        found.push(own);
        found
    }
}

impl Typed {
    pub fn holds(&self, text: &str) -> bool {
        let text = text.as_bytes();
        match self {
            Self::Number(comparison, number) => {
                let bound = number.with(&number.digits);
                let both = Decimal::parse(text).zip(Decimal::parse(bound.as_bytes()));
                both.is_some_and(|(value, bound)| comparison.accepts(value.compare(&bound)))
            }
            Self::Date(comparison, bound) => instant::parse(text).is_some_and(|it| comparison.accepts(it.cmp(bound))),
            Self::Network(network) => Address::parse(text).is_some_and(|it| network.contains(it)),
            Self::Binary(bytes) => binary::decode(text).is_some_and(|it| it.eq(bytes.iter().copied())),
        }
    }
}

/// Values to try, and whether they include one of each class that the tests can tell apart.
pub fn candidates(tests: &[&Typed]) -> (Vec<String>, bool) {
    let mut is_whole = tests.windows(2).all(|pair| discriminant(pair[0]) == discriminant(pair[1]));
    let numbers = || tests.iter().filter_map(|test| if let Typed::Number(_, it) = test { Some(it) } else { None });
    let length = numbers().map(|number| number.digits.len()).max().unwrap_or(0);
    let mut found = Vec::new();
    for test in tests {
        match test {
            Typed::Number(_, number) => {
                is_whole &= number.magnitude.abs() < 1 << 60;
                found.extend(number.neighbours(length));
            }
            Typed::Date(_, bound) => {
                const SECOND: i128 = 1_000_000_000;
                for step in [86_400 * SECOND, -86_400 * SECOND, 0, SECOND, -SECOND, 1, -1] {
                    let text = jiff::Timestamp::from_nanosecond(bound + step).map(|it| it.to_string());
                    let text = text.ok().filter(|text| instant::parse(text.as_bytes()) == Some(bound + step));
                    is_whole &= text.is_some() || step.abs() > 1;
                    found.extend(text);
                }
            }
            Typed::Network(network) => found.extend(around(network)),
            Typed::Binary(bytes) => found.push(base64::prelude::BASE64_STANDARD.encode(bytes)),
        }
    }
    let ends = match tests.first() {
        Some(Typed::Network(_)) => &["0.0.0.0", "2001:db8::1", "::"][..],
        _ => &[],
    };
    found.extend(ends.iter().chain(&["example"]).map(|it| it.to_string()));
    (found, is_whole)
}

/// An address inside, the first, and the one after the last. Each class begins at one of the latter two, or at zero.
fn around(network: &Network) -> impl Iterator<Item = String> {
    let Address { is_v6, bits } = network.first;
    let unit = if is_v6 { 1 } else { 1 << 96 };
    let size = 1u128.checked_shl(128 - u32::from(network.prefix_length));
    let addresses = [bits.checked_add(unit), Some(bits), size.and_then(|size| bits.checked_add(size))];
    addresses.into_iter().flatten().map(move |bits| match is_v6 {
        true => Ipv6Addr::from_bits(bits).to_string(),
        false => Ipv4Addr::from_bits((bits >> 96) as u32).to_string(),
    })
}
