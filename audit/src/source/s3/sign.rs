//! Signature Version 4, for a request without a body.

use jiff::Timestamp;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use ring::{digest, hmac};
use ureq::http::Uri;

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');

#[derive(Clone)]
pub struct Keys {
    pub id: String,
    pub secret: String,
    pub token: Option<String>,
    pub expiry: Option<Timestamp>,
}

pub fn path(key: &str) -> String {
    const OF_PATHS: &AsciiSet = &RESERVED.remove(b'/');
    utf8_percent_encode(key, OF_PATHS).to_string()
}

/// In the one spelling and order that is signed. A parameter without a value is left out.
pub fn query(parameters: &[(&str, &str)]) -> String {
    let mut given: Vec<_> = parameters.iter().filter(|(_, value)| !value.is_empty()).collect();
    given.sort_unstable();
    let pairs: Vec<_> =
        given.iter().map(|(name, value)| format!("{name}={}", utf8_percent_encode(value, RESERVED))).collect();
    pairs.join("&")
}

pub fn hex(bytes: impl AsRef<[u8]>) -> String {
    bytes
        .as_ref()
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}

impl Keys {
    /// The headers that sign a GET of a URL made with [`path`] and [`query`].
    pub fn sign(&self, url: &Uri, service: &str, region: &str, now: Timestamp) -> Vec<(&'static str, String)> {
        let sha256 = |text: &str| hex(digest::digest(&digest::SHA256, text.as_bytes()));
        let (time, body) = (now.strftime("%Y%m%dT%H%M%SZ").to_string(), sha256(""));
        let host = url.authority().map_or("", |authority| authority.as_str());
        let mut headers =
            vec![("host", host.into()), ("x-amz-content-sha256", body.clone()), ("x-amz-date", time.clone())];
        headers.extend(self.token.clone().map(|token| ("x-amz-security-token", token)));

        let names = headers.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(";");
        let lines: String = headers.iter().map(|(name, value)| [name, ":", value, "\n"].concat()).collect();
        let request = format!("GET\n{}\n{}\n{lines}\n{names}\n{body}", url.path(), url.query().unwrap_or_default());
        let scope = format!("{}/{region}/{service}/aws4_request", &time[..8]);
        let text = format!("AWS4-HMAC-SHA256\n{time}\n{scope}\n{}", sha256(&request));
        let signature =
            scope.split('/').chain([&*text]).fold(format!("AWS4{}", self.secret).into_bytes(), |key, part| {
                hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, &key), part.as_bytes()).as_ref().into()
            });
        let value = format!(
            "AWS4-HMAC-SHA256 Credential={}/{scope}, SignedHeaders={names}, Signature={}",
            self.id,
            hex(signature)
        );
        headers.push(("authorization", value));
        headers
    }
}
