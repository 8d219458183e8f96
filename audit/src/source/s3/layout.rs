//! Which folders of a bucket can hold the records of a period.

use jiff::civil::Date;
use jiff::tz::Offset;
use jiff::{Span, ToSpan};

use crate::values::Period;

/// A folder's date is that of delivery. That takes some minutes as a rule, and this allows a day.
const DELIVERY_SECONDS: i64 = 86_400;
/// `PREFIX/o-ID/AWSLogs/o-ID/ACCOUNT/CloudTrail/REGION/YEAR/MONTH/DAY/`, with room for a longer prefix.
const DEEPEST: usize = 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit {
    Not,
    /// Its folders are looked at one by one.
    ByFolder,
    Whole,
}

pub fn visit(folder: &str, period: Period) -> Visit {
    let (since, until) = (period.since.map(|time| time.0), period.until.map(|time| time.0 + DELIVERY_SECONDS));
    let parts: Vec<_> = folder.split('/').collect();
    let folders = &parts[..parts.len() - 1];
    if since.is_none() && until.is_none() {
        return Visit::Whole;
    }
    let Some((first, length)) = dates(folders) else {
        return if folders.len() < DEEPEST { Visit::ByFolder } else { Visit::Whole };
    };
    let second = |date: Date| Offset::UTC.to_timestamp(date.into()).map_or(i64::MAX, |time| time.as_second());
    let (start, end) = (second(first), second(first.saturating_add(length)));
    if since.is_some_and(|since| end <= since) || until.is_some_and(|until| until <= start) {
        Visit::Not
    } else if length.get_days() == 1
        || since.is_none_or(|since| since <= start) && until.is_none_or(|until| end <= until)
    {
        Visit::Whole
    } else {
        Visit::ByFolder
    }
}

/// The first day and the length of the year, month or day that a trail or Security Lake keeps in a folder.
fn dates(folders: &[&str]) -> Option<(Date, Span)> {
    let number = |text: &str, digits| text.parse::<u16>().ok().filter(|_| text.len() == digits);
    let date =
        |year, month, day| Date::new(number(year, 4)? as i16, number(month, 2)? as i8, number(day, 2)? as i8).ok();
    if let Some(day) = folders.iter().find_map(|part| part.strip_prefix("eventDay=")) {
        return Some((date(day.get(..4)?, day.get(4..6)?, day.get(6..)?)?, 1.day()));
    }
    let kinds = [
        "CloudTrail",
        "CloudTrail-Digest",
        "CloudTrail-Insight",
        "CloudTrail-NetworkActivity",
        "CloudTrail-Aggregated",
    ];
    let is_trail = |pair: &[&str]| kinds.contains(&pair[0]) && pair[1].contains('-');
    match folders[folders.windows(2).rposition(is_trail)? + 2..] {
        [] => None,
        [year] => Some((date(year, "01", "01")?, 1.year())),
        [year, month] => Some((date(year, month, "01")?, 1.month())),
        [year, month, day, ..] => Some((date(year, month, day)?, 1.day())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::Time;

    #[test]
    fn a_period_takes_its_days_and_the_next() {
        let period = Period { since: Time::parse("2026-01-31T12:00:00Z"), until: Time::parse("2026-03-02T00:00:00Z") };
        for (end, expected) in [
            ("", Visit::ByFolder),
            ("2025/", Visit::Not),
            ("2026/", Visit::ByFolder),
            ("2026/01/30/", Visit::Not),
            ("2026/01/31/", Visit::Whole),
            ("2026/02/", Visit::Whole),
            ("2026/03/02/", Visit::Whole),
            ("2026/03/03/", Visit::Not),
            ("2026/03/0", Visit::ByFolder),
            ("copies/", Visit::ByFolder),
        ] {
            assert_eq!(
                visit(&format!("AWSLogs/o-a/111122223333/CloudTrail/eu-west-1/{end}"), period),
                expected,
                "{end}"
            );
        }
        assert_eq!(visit("aws/S3_DATA/2.0/region=a/accountId=1/eventDay=20260303/", period), Visit::Not);
        assert_eq!(visit("exports/2020/01/01/", period), Visit::ByFolder);
    }
}
