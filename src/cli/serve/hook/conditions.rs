//! From a server's conditions to AWS's keys.
//!
//! The server mixes the client's headers and query into its own facts. A client can add any name, and further values to
//! one, but can neither remove a name nor come before the server's own value. So what is absent is absent, and what a
//! client may have made up is unknown.

use percent_encoding::percent_decode_str;
use serde_json::Value;

use super::Settings;
use super::question::{Dialect, Question};

/// The server always sets these, first.
const OWN: [(&str, &str); 8] = [
    ("CurrentTime", "aws:CurrentTime"),
    ("EpochTime", "aws:EpochTime"),
    ("SecureTransport", "aws:SecureTransport"),
    ("SourceIp", "aws:SourceIp"),
    ("UserAgent", "aws:UserAgent"),
    ("Referer", "aws:Referer"),
    ("authType", "s3:authType"),
    ("signatureversion", "s3:signatureversion"),
];

/// MinIO takes the client's address from any of these.
const FORWARDING: [&str; 3] = ["x-forwarded-for", "x-real-ip", "forwarded"];

/// The parameters of a listing. No header can have these names in MinIO, which gives headers a capital.
const OF_LISTING: [(&str, &str); 3] =
    [("prefix", "s3:prefix"), ("delimiter", "s3:delimiter"), ("max-keys", "s3:max-keys")];

const HEADERS: [(&str, &str); 16] = [
    ("If-Match", "s3:if-match"),
    ("If-None-Match", "s3:if-none-match"),
    ("X-Amz-Acl", "s3:x-amz-acl"),
    ("X-Amz-Content-Sha256", "s3:x-amz-content-sha256"),
    ("X-Amz-Copy-Source", "s3:x-amz-copy-source"),
    ("X-Amz-Grant-Full-Control", "s3:x-amz-grant-full-control"),
    ("X-Amz-Grant-Read", "s3:x-amz-grant-read"),
    ("X-Amz-Grant-Read-Acp", "s3:x-amz-grant-read-acp"),
    ("X-Amz-Grant-Write", "s3:x-amz-grant-write"),
    ("X-Amz-Grant-Write-Acp", "s3:x-amz-grant-write-acp"),
    ("X-Amz-Metadata-Directive", "s3:x-amz-metadata-directive"),
    ("X-Amz-Server-Side-Encryption", "s3:x-amz-server-side-encryption"),
    ("X-Amz-Server-Side-Encryption-Aws-Kms-Key-Id", "s3:x-amz-server-side-encryption-aws-kms-key-id"),
    ("X-Amz-Server-Side-Encryption-Customer-Algorithm", "s3:x-amz-server-side-encryption-customer-algorithm"),
    ("X-Amz-Storage-Class", "s3:x-amz-storage-class"),
    ("X-Amz-Website-Redirect-Location", "s3:x-amz-website-redirect-location"),
];

const OF_TAGS: [&str; 4] = ["s3:RequestObjectTag/*", "s3:RequestObjectTagKeys", "aws:RequestTag/*", "aws:TagKeys"];
const OF_LOCK: [&str; 4] = [
    "s3:object-lock-mode",
    "s3:object-lock-legal-hold",
    "s3:object-lock-retain-until-date",
    "s3:object-lock-remaining-retention-days",
];

/// The claims that carry a secret or a policy, and say nothing of who the caller is.
const PRIVATE_CLAIMS: [&str; 3] = ["accessKey", "sessionPolicy", "sessionPolicy-extracted"];

#[derive(Default)]
pub struct Context {
    pub values: Vec<(String, String)>,
    pub unknown: Vec<&'static str>,
    pub names_version: bool,
    pub sets_tags: bool,
    /// It is one deletion of several in a call.
    pub is_batch: bool,
    pub is_forced: bool,
}

fn signed_headers(authorization: &str) -> Option<&str> {
    authorization.split(',').nth(1)?.trim().strip_prefix("SignedHeaders=")
}

/// A header's value as it takes effect, so that no other spelling slips past a condition. `None` if that is in doubt.
fn effective(name: &str, value: &str) -> Option<String> {
    match name {
        "X-Amz-Copy-Source" => {
            let source = percent_decode_str(value).decode_utf8().ok()?;
            let source = source.strip_prefix('/').unwrap_or(&source);
            source.split('/').all(|part| !["", ".", ".."].contains(&part)).then(|| source.into())
        }
        "If-None-Match" if value != "*" => None,
        _ => Some(value.into()).filter(|_| !value.is_empty()),
    }
}

impl Context {
    pub fn of(question: &Question, settings: &Settings) -> Self {
        let names: Vec<_> = question.names().collect();
        let has = |name: &str| names.iter().any(|own| own.eq_ignore_ascii_case(name));
        let has_part = |part: &str| names.iter().any(|own| own.contains(part));
        let mut context = Self {
            is_batch: has("delete"),
            is_forced: has_part("force-delete"),
            sets_tags: has_part("requestobjecttag") || has("x-amz-tagging"),
            ..Self::default()
        };
        let is_forwarded = !settings.trusts_forwarded && FORWARDING.iter().any(|name| has(name));
        for (name, key) in OWN {
            let is_sure = question.dialect == Dialect::Minio || question.values(name).len() < 2;
            context.add(key, question.values(name).first(), is_sure && !(name == "SourceIp" && is_forwarded));
        }
        context.add_listing(question);
        context.add_headers(question, has);
        let version = question.values("versionid").first().filter(|id| !id.is_empty());
        context.names_version = version.is_some();
        // The query's version is not the one that a batch or a copy acts on.
        context.add("s3:VersionId", version, !context.is_batch && !has("x-amz-copy-source"));

        let own = |name| question.values(name).first().map_or("", String::as_str);
        let (action, is_form) = (&*question.action, own("authType") == "POST");
        let doubtful: [(&[&str], bool); 7] = [
            // MinIO gives the request's tags under this name too.
            (&["s3:ExistingObjectTag/*"], true),
            (&OF_TAGS, is_form || action.ends_with("Tagging") || context.sets_tags && action == "s3:PutObject"),
            (
                &OF_LOCK,
                is_form
                    || has_part("object-lock")
                    || ["s3:PutObjectRetention", "s3:PutObjectLegalHold"].contains(&action),
            ),
            (&["s3:VersionId"], context.is_batch),
            (&["s3:signatureAge"], is_form || own("authType") == "REST-QUERY-STRING"),
            (&["s3:TlsVersion"], own("SecureTransport") != "false"),
            (&["s3:LocationConstraint"], action == "s3:CreateBucket"),
        ];
        context.unknown.extend(doubtful.iter().filter(|(_, is_doubtful)| *is_doubtful).flat_map(|(keys, _)| *keys));
        context.add_claims(question);
        context.values.retain(|(key, _)| settings.context.iter().all(|(fixed, _)| !fixed.eq_ignore_ascii_case(key)));
        context.values.extend(settings.context.iter().cloned());
        context
    }

    fn add(&mut self, key: &'static str, value: Option<&String>, is_sure: bool) {
        match value.filter(|value| !value.is_empty()) {
            _ if value.is_some() && !is_sure => self.unknown.push(key),
            Some(value) => self.values.push((key.into(), value.clone())),
            None => {}
        }
    }

    fn add_listing(&mut self, question: &Question) {
        for (name, key) in OF_LISTING.into_iter().filter(|_| question.action.starts_with("s3:ListBucket")) {
            match (question.values(name), question.dialect) {
                ([], _) => {}
                ([only], Dialect::Minio) => self.values.push((key.into(), only.clone())),
                _ => self.unknown.push(key),
            }
        }
    }

    /// A query parameter can have a header's name and none of its effect. Only the signature tells them apart: it lists
    /// the real headers, unless the query has the name in lower case too.
    fn add_headers(&mut self, question: &Question, has: impl Fn(&str) -> bool) {
        let first = |name| question.values(name).first().map(String::as_str);
        let signed = match (first("authType"), question.values("X-Amz-SignedHeaders")) {
            (Some("REST-QUERY-STRING"), [only]) => Some(&**only),
            (Some("REST-QUERY-STRING"), _) => Some(""),
            _ => first("Authorization").map(|text| signed_headers(text).unwrap_or_default()),
        };
        let is_version_4 =
            question.dialect == Dialect::Minio && first("signatureversion").is_none_or(|it| it == "AWS4-HMAC-SHA256");
        for (name, key) in HEADERS {
            let lower = name.to_ascii_lowercase();
            let is_signed = is_version_4 && signed.is_none_or(|list| list.split(';').any(|it| it == lower));
            match question.values(name) {
                // A form's fields are not in the conditions.
                _ if first("authType") == Some("POST") => self.unknown.push(key),
                [only]
                    if is_signed
                        && question.values(&lower).is_empty()
                        && let Some(value) = effective(name, only) =>
                {
                    self.values.push((key.into(), value))
                }
                _ if has(name) => self.unknown.push(key),
                _ => {}
            }
        }
    }

    /// The server's identity provider vouches for these.
    fn add_claims(&mut self, question: &Question) {
        for (name, claim) in question.claims.iter().filter(|(name, _)| !PRIVATE_CLAIMS.contains(&name.as_str())) {
            let key = match name.strip_prefix("ldap") {
                Some(rest @ ("User" | "Username")) => format!("ldap:{}", rest.to_ascii_lowercase()),
                _ => format!("jwt:{name}"),
            };
            for value in claim.as_array().map_or(std::slice::from_ref(claim), Vec::as_slice) {
                let text = value.as_str().map_or_else(|| value.to_string(), String::from);
                self.values.extend(
                    matches!(value, Value::String(_) | Value::Number(_) | Value::Bool(_)).then(|| (key.clone(), text)),
                );
            }
        }
        if question.claim("ldapUser").is_some() {
            self.values.extend(question.groups.iter().map(|group| ("ldap:groups".into(), group.clone())));
        }
    }
}
