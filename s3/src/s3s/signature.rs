//! How a request was signed. `s3s` verifies the signature but does not tell which it was, so this looks in its order.

use std::borrow::Cow;

use http::HeaderMap;
use http::header::AUTHORIZATION;
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use s3s::{S3Error, S3ErrorCode, S3Result};

use super::context::Context;
use super::form::Fields;

const VERSION: &str = "s3:signatureversion";
const AGE: &str = "s3:signatureAge";
const CONTENT_HASH: &str = "x-amz-content-sha256";
const SESSION_TOKEN: &str = "x-amz-security-token";
const SECONDS_IN_A_WEEK: u64 = 7 * 86_400;

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Form,
    QueryV2,
    HeaderV2,
    QueryV4,
    HeaderV4,
}

pub(super) struct Signature<'r> {
    method: Method,
    headers: &'r HeaderMap,
    query: &'r str,
    form: Option<&'r Fields>,
}

impl<'r> Signature<'r> {
    pub fn of_form(headers: &'r HeaderMap, form: Option<&'r Fields>) -> Self {
        Self { method: Method::Form, headers, query: "", form }
    }

    pub fn of(headers: &'r HeaderMap, query: &'r str) -> Self {
        let signature = Self { method: Method::HeaderV4, headers, query, form: None };
        let is_v2_header = || {
            let is_single =
                headers.get_all(AUTHORIZATION).iter().filter(|it| str::from_utf8(it.as_bytes()).is_ok()).count() == 1;
            let credential = signature.header(AUTHORIZATION.as_str()).and_then(|it| it.strip_prefix("AWS "));
            is_single && credential.is_some_and(|credential| credential.contains(':'))
        };
        let method = match () {
            () if signature.parameter("Signature").is_some() => Method::QueryV2,
            () if is_v2_header() => Method::HeaderV2,
            () if signature.parameter("X-Amz-Signature").is_some() => Method::QueryV4,
            () => Method::HeaderV4,
        };
        Self { method, ..signature }
    }

    /// Like `s3s`, this passes over a value that is not UTF-8.
    fn header(&self, name: &str) -> Option<&'r str> {
        self.headers.get_all(name).into_iter().find_map(|value| str::from_utf8(value.as_bytes()).ok())
    }

    fn parameter(&self, wanted: &str) -> Option<Cow<'r, str>> {
        form_urlencoded::parse(self.query.as_bytes()).find(|(name, _)| name == wanted).map(|(_, value)| value)
    }

    pub fn session_token(&self) -> Option<Cow<'r, str>> {
        if let Some(form) = self.form {
            return form.get(SESSION_TOKEN).map(Cow::Borrowed);
        }
        let in_query = || self.parameter("X-Amz-Security-Token").or_else(|| self.parameter(SESSION_TOKEN));
        self.header(SESSION_TOKEN).map(Cow::Borrowed).or_else(in_query)
    }

    /// `s3s` takes any lifetime. AWS limits that of version 4, and not that of version 2.
    pub fn check_lifetime(&self) -> S3Result<()> {
        let is_short = |seconds: Cow<str>| seconds.parse().is_ok_and(|seconds: u64| seconds <= SECONDS_IN_A_WEEK);
        if self.method != Method::QueryV4 || self.parameter("X-Amz-Expires").is_none_or(is_short) {
            return Ok(());
        }
        let code = S3ErrorCode::Custom("AuthorizationQueryParametersError".into());
        let mut error =
            S3Error::with_message(code, format!("X-Amz-Expires must be at most {SECONDS_IN_A_WEEK} seconds"));
        error.set_status_code(http::StatusCode::BAD_REQUEST);
        Err(error)
    }

    /// An `x-amz-` header that the signature does not cover. With one, the holder of a URL that was presigned for an
    /// upload could set an ACL, or copy any object that the signer may read.
    pub fn unsigned_header(&self) -> Option<&'r str> {
        let signed = match self.method {
            Method::QueryV4 => self.parameter("X-Amz-SignedHeaders"),
            Method::HeaderV4 => {
                let list = self.header(AUTHORIZATION.as_str()).and_then(|it| it.split_once("SignedHeaders="));
                list.and_then(|(_, rest)| rest.split(',').next()).map(Cow::Borrowed)
            }
            // Version 2 signs every such header, and a form is read from its fields alone.
            Method::Form | Method::QueryV2 | Method::HeaderV2 => return None,
        };
        let signed = signed.unwrap_or_default();
        let mut names = self.headers.keys().map(|name| name.as_str());
        names.find(|name| {
            name.starts_with("x-amz-") && *name != CONTENT_HASH && !signed.split(';').any(|it| it == *name)
        })
    }

    pub fn describe(&self, now: Timestamp, context: &mut Context) {
        let (auth_type, version) = match self.method {
            Method::Form => {
                let is_v4 = self.form.map(|form| form.get("x-amz-signature").is_some());
                ("POST", is_v4.map(|is_v4| if is_v4 { "AWS4-HMAC-SHA256" } else { "AWS" }))
            }
            Method::QueryV2 => ("REST-QUERY-STRING", Some("AWS")),
            Method::HeaderV2 => ("REST-HEADER", Some("AWS")),
            Method::QueryV4 => ("REST-QUERY-STRING", Some("AWS4-HMAC-SHA256")),
            Method::HeaderV4 => ("REST-HEADER", Some("AWS4-HMAC-SHA256")),
        };
        context.add("s3:authType", auth_type);
        context.add_or_unknown(VERSION, version);
        match self.method {
            Method::QueryV2 => context.unknown.push(AGE),
            Method::Form | Method::QueryV4 => context.add_or_unknown(AGE, self.age_in_milliseconds(now)),
            Method::HeaderV2 | Method::HeaderV4 => {}
        }
        // Only a version 4 header's signature covers the hash.
        let hash = match self.method {
            Method::HeaderV4 => self.header(CONTENT_HASH),
            Method::QueryV4 => Some("UNSIGNED-PAYLOAD"),
            Method::Form | Method::QueryV2 | Method::HeaderV2 => None,
        };
        if let Some(hash) = hash {
            context.add("s3:x-amz-content-sha256", hash);
        }
    }

    fn age_in_milliseconds(&self, now: Timestamp) -> Option<String> {
        let date = match self.form {
            // Only version 4 signs the date.
            Some(form) => Cow::Borrowed(form.get("x-amz-signature").and(form.get("x-amz-date"))?),
            None => self.parameter("X-Amz-Date")?,
        };
        let signed = DateTime::strptime("%Y%m%dT%H%M%SZ", &*date).ok()?;
        let signed = TimeZone::UTC.to_timestamp(signed).ok()?;
        Some((now.as_millisecond() - signed.as_millisecond()).max(0).to_string())
    }
}
