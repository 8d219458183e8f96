//! One request to AWS, and what its failure means.

use std::io::{self, Read};
use std::sync::Arc;
use std::time::Duration;
use std::{fmt, fs};

use ureq::http::{Response, Uri};
use ureq::tls::{PemItem, RootCerts, TlsConfig, TlsConfigBuilder, parse_pem};
use ureq::{Agent, Body};

use super::settings::Settings;

/// More than a block of an object or a page of a listing.
const MOST_BYTES: u64 = 32 << 20;

#[allow(deprecated, reason = "the other provider adds post-quantum key exchange, and minutes to the build")]
pub fn tls() -> TlsConfigBuilder {
    TlsConfig::builder().unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()))
}

pub fn agent(settings: &Settings) -> io::Result<Agent> {
    let mut tls = tls();
    if let Some(path) = settings.chosen("ca_bundle") {
        let pem = fs::read(&path).map_err(|error| io::Error::other(format!("{path}: {error}")))?;
        let roots = parse_pem(&pem)
            .filter_map(|item| if let Ok(PemItem::Certificate(root)) = item { Some(root) } else { None });
        tls = tls.root_certs(RootCerts::new_with_certs(&roots.collect::<Vec<_>>()));
    }
    let config = Agent::config_builder()
        .tls_config(tls.build())
        .http_status_as_error(false)
        .max_redirects(0)
        .max_idle_connections(64)
        .max_idle_connections_per_host(64)
        .timeout_connect(Some(Duration::from_secs(20)))
        .timeout_per_read(Some(Duration::from_secs(60)))
        .user_agent(concat!("iamtable/", env!("CARGO_PKG_VERSION")));
    Ok(config.build().into())
}

#[derive(Debug, Default)]
pub struct Failure {
    /// Zero if no whole answer came.
    pub status: u16,
    pub code: String,
    pub message: String,
    /// Where S3 says that the bucket is.
    pub region: Option<String>,
}

impl Failure {
    /// Whether trying again may help.
    pub fn may_pass(&self) -> bool {
        matches!(self.status, 0 | 408 | 429 | 500 | 502..=504) || matches!(&*self.code, "RequestTimeout" | "Throttling")
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.status, &*self.code) {
            (0, _) => f.write_str(&self.message),
            (_, "InvalidObjectState") => f.write_str("it is archived (InvalidObjectState). Restore it first"),
            (412, _) => f.write_str("it was replaced while it was being read"),
            (status, "") => write!(f, "the server answered with status {status}"),
            (_, code) => write!(f, "{code}: {}", self.message),
        }
    }
}

impl From<Failure> for io::Error {
    fn from(failure: Failure) -> Self {
        // Not `Other`, which a decoder above would report as damage.
        Self::new(io::ErrorKind::ConnectionAborted, failure.to_string())
    }
}

pub fn parse_url(url: &str) -> io::Result<Uri> {
    let parsed = url.parse::<Uri>().ok().filter(|url| matches!(url.scheme_str(), Some("http" | "https")));
    parsed.ok_or_else(|| io::Error::other(format!("{} is not a URL", url.split('?').next().unwrap_or_default())))
}

pub fn get(agent: &Agent, url: &Uri, headers: &[(&str, String)]) -> Result<Vec<u8>, Failure> {
    body(url, headers.iter().fold(agent.get(url), |request, (name, value)| request.header(*name, value)).call())
}

/// The body of a good answer.
pub fn body(url: &Uri, answer: Result<Response<Body>, ureq::Error>) -> Result<Vec<u8>, Failure> {
    let host = url.authority().map_or("", |authority| authority.as_str());
    let lost =
        |error: &dyn fmt::Display| Failure { message: format!("no answer from {host}: {error}"), ..Failure::default() };
    let (head, body) = answer.map_err(|error| lost(&error))?.into_parts();
    let mut bytes = Vec::new();
    body.into_reader().take(MOST_BYTES).read_to_end(&mut bytes).map_err(|error| lost(&error))?;
    if head.status.is_success() {
        return Ok(bytes);
    }
    let [code, message, region] = texts(&bytes, ["Code", "Message", "Region"]);
    let stated = head.headers.get("x-amz-bucket-region").and_then(|value| value.to_str().ok()).map(Into::into);
    let is_name = |region: &String| region.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    Err(Failure {
        status: head.status.as_u16(),
        code: code.unwrap_or_default(),
        message: message.unwrap_or_default(),
        region: stated.or(region).filter(is_name),
    })
}

/// The text of the first element of each name.
pub fn texts<const N: usize>(xml: &[u8], names: [&str; N]) -> [Option<String>; N] {
    let document = str::from_utf8(xml).ok().and_then(|xml| roxmltree::Document::parse(xml).ok());
    names.map(|name| {
        document.as_ref()?.descendants().find(|node| node.tag_name().name() == name)?.text().map(Into::into)
    })
}
