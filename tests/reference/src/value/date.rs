//! The W3C profile of ISO 8601, and epoch seconds.

use std::ops::RangeInclusive;

use super::is_digits;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant {
    epoch_seconds: i64,
    nanoseconds: i64,
}

impl Instant {
    pub fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let (seconds, fraction) = unsigned.split_once('.').unwrap_or((unsigned, "0"));
        if is_digits(seconds) && is_digits(fraction) {
            let size = i128::from(seconds.parse::<i64>().ok()?) * 1_000_000_000
                + format!("{fraction:0<9.9}").parse::<i128>().ok()?;
            let signed = if unsigned == text { size } else { -size };
            let [epoch_seconds, nanoseconds] = [signed.div_euclid(1_000_000_000), signed.rem_euclid(1_000_000_000)];
            return Some(Self { epoch_seconds: epoch_seconds as i64, nanoseconds: nanoseconds as i64 });
        }
        let (date, time) = text.split_once('T').unwrap_or((text, "00:00"));
        let (time, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
        let (clock, fraction) = time.split_once('.').unwrap_or((time, "0"));
        let offset = match zone.split_at_checked(1) {
            None | Some(("Z", "")) => 0,
            Some(("+", offset)) => seconds_since_midnight(offset)?,
            Some(("-", offset)) => -seconds_since_midnight(offset)?,
            _ => return None,
        };
        if !is_digits(fraction) {
            return None;
        }
        Some(Self {
            epoch_seconds: days_since_epoch(date)? * 86_400 + seconds_since_midnight(clock)? - offset,
            nanoseconds: format!("{fraction:0<9.9}").parse().ok()?,
        })
    }
}

fn days_since_epoch(date: &str) -> Option<i64> {
    let (year, rest) = date.split_once('-')?;
    let (month, day) = rest.split_once('-').unwrap_or((rest, "01"));
    let (year, month) = (field(year, 4, 1..=9999)?, field(month, 2, 1..=12)? as usize);
    let leap_years_through = |year: i64| year / 4 - year / 100 + year / 400;
    let february = 28 + leap_years_through(year) - leap_years_through(year - 1);
    let month_lengths = [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let day = field(day, 2, 1..=month_lengths[month - 1])?;
    let before_year = (year - 1970) * 365 + leap_years_through(year - 1) - leap_years_through(1969);
    Some(before_year + month_lengths[..month - 1].iter().sum::<i64>() + day - 1)
}

fn seconds_since_midnight(clock: &str) -> Option<i64> {
    let (hours, rest) = clock.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    Some(field(hours, 2, 0..=23)? * 3600 + field(minutes, 2, 0..=59)? * 60 + field(seconds, 2, 0..=59)?)
}

fn field(text: &str, width: usize, range: RangeInclusive<i64>) -> Option<i64> {
    text.parse().ok().filter(|number| text.len() == width && is_digits(text) && range.contains(number))
}
