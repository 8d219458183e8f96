//! No text panics the readers of the AWS CLI's files, of a bucket's listing, or of the dates in its keys.
//!
//! They are taken in apart from their client, which would reach the hosts and run the programs that the text names.

#![no_main]
#![allow(dead_code, reason = "only the readers are called")]

#[path = "../../audit/src/source/s3/layout.rs"]
mod layout;
#[path = "../../audit/src/source/s3/page.rs"]
mod page;
#[path = "../../audit/src/source/s3/settings.rs"]
mod settings;
#[path = "../../audit/src/values/time.rs"]
mod values;

use layout::{Visit, visit};
use values::{Period, Time};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut settings = settings::Settings::default();
    settings.profile = "default".into();
    settings.add(&String::from_utf8_lossy(bytes), bytes.len().is_multiple_of(2));
    assert!(settings.host("s3", &settings.region()).starts_with("s3"));
    assert!(settings.endpoint("s3").is_none_or(|url| !url.ends_with('/')));

    let (since, until) = (Time::parse("2026-01-31T12:00:00Z"), Time::parse("2026-03-02T00:00:00Z"));
    for listed in page::read_page(bytes).map(|page| page.entries).unwrap_or_default() {
        // A folder that a period needs is needed by every longer one.
        let is_left_out = |since, until| visit(&listed.key, Period { since, until }) == Visit::Not;
        assert_eq!(is_left_out(since, until), is_left_out(since, None) || is_left_out(None, until));
    }
});
