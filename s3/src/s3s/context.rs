//! The context keys that hold for every check of one HTTP request.

use http::HeaderMap;
use http::header::{REFERER, USER_AGENT};
use jiff::Timestamp;

use super::Pairs;

#[derive(Clone, Debug, Default)]
pub(super) struct Context {
    pub keys: Pairs,
    pub unknown: Vec<&'static str>,
}

impl Context {
    pub fn get(&self, key: &str) -> Option<&str> {
        self.keys.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value.as_str())
    }

    /// Adds the server's own keys, which may have several values.
    pub fn extend(&mut self, keys: &[(String, String)]) {
        self.keys.extend_from_slice(keys);
    }

    /// The server's own value wins: a second one would make a plain condition false, and so slip past a Deny.
    pub fn add(&mut self, key: &str, value: impl Into<String>) {
        if self.get(key).is_none() {
            self.keys.push((key.to_owned(), value.into()));
        }
    }

    pub fn add_or_unknown(&mut self, key: &'static str, value: Option<impl Into<String>>) {
        match value {
            Some(value) => self.add(key, value),
            None => self.unknown.push(key),
        }
    }

    pub fn add_request_keys(&mut self, headers: &HeaderMap, region: &str, now: Timestamp) {
        self.add("aws:CurrentTime", format!("{now:.0}"));
        self.add("aws:EpochTime", now.as_second().to_string());
        self.add("aws:RequestedRegion", region);
        self.add("aws:ViaAWSService", "false");
        for (key, name) in [("aws:UserAgent", USER_AGENT), ("aws:Referer", REFERER)] {
            if let Some(value) = headers.get(name) {
                self.add(key, String::from_utf8_lossy(value.as_bytes()));
            }
        }
    }
}
