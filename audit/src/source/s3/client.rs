//! Signed requests to one bucket, tried again while that may help.

use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use std::{io, thread};

use jiff::{SignedDuration, Timestamp};
use ureq::Agent;

use super::credentials::Chain;
use super::http;
use super::settings::Settings;
use super::sign::{self, Keys};

/// About a minute in all, which outlasts the restart of a server.
const ATTEMPTS: u32 = 14;
/// Until the server has answered, a wrong address is likelier than an outage.
const FIRST_ATTEMPTS: u32 = 4;
const FIRST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(10);
const RENEWED_BEFORE: SignedDuration = SignedDuration::from_mins(2);

pub struct Client {
    pub bucket: String,
    settings: Settings,
    agent: Agent,
    attempts: u32,
    region: Mutex<String>,
    keys: Mutex<Keys>,
    has_answered: AtomicBool,
    /// A request has used up its attempts. Until another succeeds each gets one, so that an audit still ends.
    is_down: AtomicBool,
}

impl Client {
    pub fn new(bucket: &str) -> io::Result<Self> {
        if bucket.is_empty() || !bucket.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._".contains(&byte)) {
            return Err(io::Error::other("expected s3://BUCKET/PREFIX, with the name of a bucket"));
        }
        let settings = Settings::load()?;
        let agent = http::agent(&settings)?;
        Ok(Self {
            bucket: bucket.into(),
            attempts: settings.chosen("max_attempts").and_then(|it| it.parse().ok()).unwrap_or(ATTEMPTS),
            region: settings.region().into(),
            keys: Chain { settings: &settings, agent: &agent }.resolve()?.into(),
            has_answered: false.into(),
            is_down: false.into(),
            settings,
            agent,
        })
    }

    /// As the user would name it.
    pub fn url(&self, key: &str) -> String {
        format!("s3://{}/{key}", self.bucket)
    }

    fn address(&self, region: &str, key: &str, query: &str) -> String {
        let (bucket, style) = (&self.bucket, self.settings.get("s3.addressing_style"));
        let (endpoint, is_virtual) = match self.settings.endpoint("s3") {
            Some(endpoint) => (endpoint, style.as_deref() == Some("virtual")),
            None => {
                // AWS's certificate covers one label.
                let is_label = bucket.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-'));
                (format!("https://{}", self.settings.host("s3", region)), is_label && style.as_deref() != Some("path"))
            }
        };
        let base = if is_virtual {
            endpoint.replacen("://", &format!("://{bucket}."), 1)
        } else {
            format!("{endpoint}/{bucket}")
        };
        let slash = if is_virtual || !key.is_empty() { "/" } else { "" };
        format!("{base}{slash}{}{}{query}", sign::path(key), if query.is_empty() { "" } else { "?" })
    }

    fn keys(&self, must_renew: bool) -> io::Result<Keys> {
        let mut keys = self.keys.lock().unwrap_or_else(PoisonError::into_inner);
        if must_renew || keys.expiry.is_some_and(|expiry| Timestamp::now().duration_until(expiry) < RENEWED_BEFORE) {
            *keys = Chain { settings: &self.settings, agent: &self.agent }.resolve()?;
        }
        Ok(keys.clone())
    }

    /// Gets an object, or with an empty key the bucket. A body that `accept` refuses counts as broken.
    pub fn get<T>(
        &self,
        key: &str,
        query: &[(&str, &str)],
        headers: &[(&'static str, String)],
        accept: impl Fn(Vec<u8>) -> Result<T, &'static str>,
    ) -> io::Result<T> {
        let (query, mut attempt, mut has_expired) = (sign::query(query), 0, false);
        let region = || self.region.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            attempt += 1;
            let used = region().clone();
            let url = http::parse_url(&self.address(&used, key, &query))?;
            let signed = [&self.keys(has_expired)?.sign(&url, "s3", &used, Timestamp::now()), headers].concat();
            let broken = |cause: &str| http::Failure { message: cause.into(), ..Default::default() };
            let failure = match http::get(&self.agent, &url, &signed).and_then(|body| accept(body).map_err(broken)) {
                Ok(found) => {
                    self.has_answered.store(true, Relaxed);
                    self.is_down.store(false, Relaxed);
                    return Ok(found);
                }
                Err(failure) => failure,
            };
            let is_new = failure.status == 0 && !self.has_answered.load(Relaxed);
            let most = if is_new { self.attempts.min(FIRST_ATTEMPTS) } else { self.attempts };
            match failure.region.as_ref().filter(|stated| **stated != used && attempt < FIRST_ATTEMPTS) {
                Some(stated) => stated.clone_into(&mut region()),
                None if failure.code == "ExpiredToken" && !has_expired => has_expired = true,
                None if failure.may_pass() && attempt < most && !self.is_down.load(Relaxed) => pause(attempt),
                None => {
                    self.is_down.fetch_or(failure.may_pass(), Relaxed);
                    return Err(failure.into());
                }
            }
        }
    }
}

/// By chance up to half shorter, so that threads do not come back together.
fn pause(attempt: u32) {
    let longest = FIRST_PAUSE.saturating_mul(1 << (attempt - 1).min(16)).min(LONGEST_PAUSE);
    thread::sleep(longest - longest * (RandomState::new().hash_one(attempt) % 50) as u32 / 100);
}
