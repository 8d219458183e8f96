//! Exact decimal numbers of any length.

use std::cmp::Ordering;

use super::{integer, split_digits, split_sign};

/// The number `sign × 0.digits × 10^magnitude`, where the digits are `head` then `tail` and the first is not zero.
#[derive(Clone, Copy, Debug)]
pub struct Decimal<T> {
    sign: i8,
    magnitude: i128,
    head: T,
    tail: T,
}

impl<'a> Decimal<&'a [u8]> {
    pub fn parse(text: &'a [u8]) -> Option<Self> {
        let (sign, rest) = split_sign(text);
        let (whole, rest) = split_digits(rest);
        let (fraction, rest) = rest.strip_prefix(b".").map_or((&[][..], rest), split_digits);
        let exponent = match rest {
            _ if whole.is_empty() && fraction.is_empty() => return None,
            [] => 0,
            [b'e' | b'E', rest @ ..] => {
                let (sign, rest) = split_sign(rest);
                let (digits, rest) = split_digits(rest);
                i128::from(sign) * i128::from(integer(digits).filter(|_| rest.is_empty())?)
            }
            _ => return None,
        };
        let without_zeros = |digits: &'a [u8]| &digits[digits.iter().take_while(|digit| **digit == b'0').count()..];
        let head = without_zeros(whole);
        let tail = if head.is_empty() { without_zeros(fraction) } else { fraction };
        let magnitude = exponent + head.len() as i128 - (fraction.len() - tail.len()) as i128;
        Some(Self { sign: if head.is_empty() && tail.is_empty() { 0 } else { sign }, magnitude, head, tail })
    }

    pub fn into_owned(self) -> Decimal<Box<[u8]>> {
        Decimal { sign: self.sign, magnitude: self.magnitude, head: self.head.into(), tail: self.tail.into() }
    }
}

impl<T: AsRef<[u8]>> Decimal<T> {
    /// The sign, the digits and the magnitude.
    pub fn parts(&self) -> (i8, Vec<u8>, i128) {
        (self.sign, [self.head.as_ref(), self.tail.as_ref()].concat(), self.magnitude)
    }

    pub fn compare<U: AsRef<[u8]>>(&self, other: &Decimal<U>) -> Ordering {
        if self.sign != other.sign || self.sign == 0 {
            return self.sign.cmp(&other.sign);
        }
        let length = self.digit_count().max(other.digit_count());
        let by_size = self.magnitude.cmp(&other.magnitude).then_with(|| self.digits(length).cmp(other.digits(length)));
        if self.sign < 0 { by_size.reverse() } else { by_size }
    }

    fn digit_count(&self) -> usize {
        self.head.as_ref().len() + self.tail.as_ref().len()
    }

    fn digits(&self, length: usize) -> impl Iterator<Item = &u8> {
        self.head.as_ref().iter().chain(self.tail.as_ref()).chain(std::iter::repeat(&b'0')).take(length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Decimal<&[u8]> {
        Decimal::parse(text.as_bytes()).unwrap()
    }

    #[test]
    fn orders_exactly() {
        let rising =
            ["-1e3", "-10.5", "-0.01", "0", "0.001", ".01", "1", "9007199254740992", "9007199254740993", "1e40"];
        for (i, left) in rising.iter().enumerate() {
            for (j, right) in rising.iter().enumerate() {
                assert_eq!(number(left).compare(&number(right)), i.cmp(&j), "{left} against {right}");
            }
        }
    }

    #[test]
    fn spelling_does_not_matter() {
        for (left, right) in [("10", "010.00"), ("-0", "0.0e7"), ("1.5e2", "+150"), ("0.05", "5E-2")] {
            assert_eq!(number(left).compare(&number(right)), Ordering::Equal, "{left} against {right}");
        }
    }

    #[test]
    fn other_text_is_no_number() {
        for text in ["", "-", ".", "1e", "1e2x", "1,0", " 1", "0x10", "NaN"] {
            assert!(Decimal::parse(text.as_bytes()).is_none(), "{text}");
        }
    }
}
