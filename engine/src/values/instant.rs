//! Dates and times, as nanoseconds since 1970.
//!
//! IAM accepts more than RFC 3339 parsers do, such as `2016-12-13t2:00+23` and years of any length, so the grammar is here.

use super::{integer, split_digits};

const NANOSECONDS: i128 = 1_000_000_000;

/// Reads epoch seconds, or `year[-month[-day]][T[hour[:minute[:second[.fraction]]]][zone]]`.
pub fn parse(text: &[u8]) -> Option<i128> {
    usual(text).or_else(|| any_form(text))
}

/// The form that AWS itself writes, `2030-01-31T00:00:00Z`, on the days that every year has.
fn usual(text: &[u8]) -> Option<i128> {
    const FORM: &[u8; 20] = b"0000-00-00T00:00:00Z";
    const DAYS: [i64; 12] = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let text: &[u8; 20] = text.try_into().ok()?;
    let digits: [u8; 20] = std::array::from_fn(|at| text[at].wrapping_sub(FORM[at]));
    let fits =
        digits.iter().zip(FORM).fold(true, |fits, (digit, form)| fits & (*digit <= if *form == b'0' { 9 } else { 0 }));
    let pair = |at: usize| 10 * i64::from(digits[at]) + i64::from(digits[at + 1]);
    let (month, day, hour, minute, second) = (pair(5), pair(8), pair(11), pair(14), pair(17));
    let last_day = *DAYS.get((month as usize).wrapping_sub(1))?;
    (fits && (1..=last_day).contains(&day) && hour < 24 && minute < 60 && second < 60).then(|| {
        let days = days_since_epoch(100 * pair(0) + pair(2), month, day);
        i128::from(days * 86_400 + hour * 3600 + minute * 60 + second) * NANOSECONDS
    })
}

fn any_form(text: &[u8]) -> Option<i128> {
    let mut cursor = Cursor(text);
    let sign = if cursor.take(b"-").is_some() { -1 } else { 1 };
    let first = cursor.number(1..=19)?;
    let instant = match cursor.0 {
        [] | [b'.', ..] => i128::from(sign) * (i128::from(first) * NANOSECONDS + cursor.fraction()?),
        _ if first > 999_999_999 => return None,
        _ => i128::from(cursor.days(sign * first)?) * 86_400 * NANOSECONDS + cursor.time()?,
    };
    cursor.0.is_empty().then_some(instant)
}

/// The days from 1970-01-01 to a date of the Gregorian calendar.
pub fn days_since_epoch(year: i64, month: i64, day: i64) -> i64 {
    // Counting from March puts the leap day last.
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    365 * year + leap_days + (153 * month + 2) / 5 + day - 719_469
}

struct Cursor<'a>(&'a [u8]);

impl Cursor<'_> {
    fn take(&mut self, choices: &[u8]) -> Option<u8> {
        let (first, rest) = self.0.split_first().filter(|(first, _)| choices.iter().any(|choice| choice == *first))?;
        self.0 = rest;
        Some(*first)
    }

    fn number(&mut self, lengths: std::ops::RangeInclusive<usize>) -> Option<i64> {
        let (digits, rest) = split_digits(self.0);
        self.0 = rest;
        integer(digits).filter(|_| lengths.contains(&digits.len()))
    }

    /// A field of one or two digits after `separator`, or `lowest` if the separator is not next.
    fn field(&mut self, separator: u8, lowest: i64, highest: i64) -> Option<i64> {
        match self.take(&[separator]) {
            Some(_) => self.number(1..=2).filter(|value| (lowest..=highest).contains(value)),
            None => Some(lowest),
        }
    }

    fn days(&mut self, year: i64) -> Option<i64> {
        let month = self.field(b'-', 1, 12)?;
        let days = days_since_epoch(year, month, self.field(b'-', 1, 31)?);
        (days < days_since_epoch(year + month / 12, month % 12 + 1, 1)).then_some(days)
    }

    fn time(&mut self) -> Option<i128> {
        if self.take(b"Tt").is_none() {
            return Some(0);
        }
        let (mut seconds, mut fraction) = (0, 0);
        if self.0.first().is_some_and(u8::is_ascii_digit) {
            let hour = self.number(1..=2).filter(|hour| *hour < 24)?;
            seconds = hour * 3600 + self.field(b':', 0, 59)? * 60;
            if self.0.starts_with(b":") {
                seconds += self.field(b':', 0, 59)?;
                fraction = self.fraction()?;
            }
        }
        Some(i128::from(seconds - self.zone()?) * NANOSECONDS + fraction)
    }

    fn fraction(&mut self) -> Option<i128> {
        if self.take(b".").is_none() {
            return Some(0);
        }
        let before = self.0.len();
        let digits = self.number(1..=9)?;
        Some(i128::from(digits) * 10i128.pow((9 - (before - self.0.len())) as u32))
    }

    /// The zone's offset in seconds.
    fn zone(&mut self) -> Option<i64> {
        let sign = match self.take(b"Zz+-") {
            Some(b'+') => 1,
            Some(b'-') => -1,
            _ => return Some(0),
        };
        let (hours, minutes) = match split_digits(self.0).0.len() {
            4 => self.number(4..=4).map(|both| (both / 100, both % 100))?,
            _ => (self.number(2..=2)?, self.field(b':', 0, 59)?),
        };
        (hours < 24 && minutes < 60).then_some(sign * (hours * 3600 + minutes * 60))
    }
}

/// The year, the month and the day that come so many days after 1970 began.
pub fn date_of(days: i64) -> [i64; 3] {
    let last_begun =
        |first: i64, start_of: &dyn Fn(i64) -> i64| (first..).find(|it| start_of(it + 1) > days).unwrap_or(first);
    let year = last_begun(1970 + days / 366, &|year| days_since_epoch(year, 1, 1));
    let month = last_begun(1, &|month| if month > 12 { i64::MAX } else { days_since_epoch(year, month, 1) });
    [year, month, days - days_since_epoch(year, month, 1) + 1]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_an_instant_is_equal() {
        let spellings = [
            "1893456000",
            "2030-01",
            "2030-01-01",
            "2030-01-01T00:00Z",
            "2030-01-01t2:00:00.000+02",
            "2029-12-31T18:30:00-05:30",
            "2029-12-31T18:30:00-0530",
        ];
        for text in spellings {
            assert_eq!(parse(text.as_bytes()), Some(1_893_456_000 * NANOSECONDS), "{text}");
        }
        assert_eq!(parse(b"1969-12-31T23:59:59.25Z"), Some(-750_000_000));
        assert_eq!(parse(b"2024-02-29"), Some(1_709_164_800 * NANOSECONDS));
    }

    #[test]
    fn the_usual_form_reads_as_any_other() {
        let start = *b"2024-12-31T23:59:59Z";
        assert!(usual(&start).is_some());
        for (at, byte) in (0..start.len()).flat_map(|at| (b'+'..=b'z').map(move |byte| (at, byte))) {
            let mut text = start;
            text[at] = byte;
            assert_eq!(parse(&text), any_form(&text), "{}", String::from_utf8_lossy(&text));
        }
    }

    #[test]
    fn impossible_dates_are_refused() {
        for text in
            ["", "2023-02-29", "2030-13", "2030-01-01T24:00Z", "2030-01-01T00:00+1", "9223372036854775808", "1 "]
        {
            assert_eq!(parse(text.as_bytes()), None, "{text}");
        }
    }
}
