//! S3 server access logs, in AWS's format.

use std::fmt::Write as _;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use http::header::{CONTENT_LENGTH, HOST, HeaderValue, REFERER, USER_AGENT};
use hyper::body::Body;
use iamtable::Engine;
use iamtable::s3::s3s::{Location, Verdict};
use iamtable::s3::{ErrorCode, Operation};
use percent_encoding::{AsciiSet, CONTROLS, percent_encode, utf8_percent_encode};
use s3s::HttpResponse;

use crate::buckets::arn;
use crate::disk;
use crate::error::{Failure, Result};
use crate::listing::IN_KEY;

/// A client must not be able to end a field or a line.
const IN_QUOTES: &AsciiSet = &CONTROLS.add(b'"');
const IN_WORD: &AsciiSet = &IN_QUOTES.add(b' ');
/// With these, whoever reads the log could use a presigned URL.
const SECRETS: [&str; 3] = ["X-Amz-Signature", "Signature", "X-Amz-Security-Token"];

pub struct AccessLog {
    path: PathBuf,
    file: Mutex<File>,
}

/// What the HTTP request gives to each of its records.
pub struct Visit {
    time: jiff::Timestamp,
    start: Instant,
    line: String,
    referer: String,
    user_agent: String,
    host: String,
    records: Records,
}

/// Travels in the request's extensions, for [`observe`] to fill.
#[derive(Clone, Default)]
struct Records(Arc<Mutex<Vec<Record>>>);

/// What the guard gives to one record.
#[derive(Clone)]
struct Record {
    owner: String,
    bucket: String,
    address: String,
    requester: String,
    operation: &'static str,
    key: String,
    version_id: String,
    signature: &'static str,
    auth_type: &'static str,
    error_code: String,
    /// What refused the call, if that was not the decision on the record's own action. AWS's fields cannot tell.
    refused_by: Option<&'static str>,
    /// The status of a record that stands beside the request's own: a copy's source, or one key of a DeleteObjects.
    own_status: Option<u16>,
}

pub fn observe(engine: &Engine, verdict: &Verdict<'_>) {
    let (Some(Records(records)), Some(name)) = (verdict.extensions().get(), verdict.operation().log_name()) else {
        return;
    };
    let mut records = records.lock().unwrap_or_else(PoisonError::into_inner);
    let record = |operation, location| Record::new(engine, verdict, operation, location);
    let status = |success| Some(verdict.error().map_or(success, |error| error.status_code().map_or(500, u16::from)));
    if verdict.operation().name() == "DeleteObjects" {
        let of_key = record("BATCH.DELETE.OBJECT", verdict.target());
        if records.is_empty() {
            let [key, version_id, error_code] = ["-"; 3].map(String::from);
            records.push(Record { operation: name, key, version_id, error_code, refused_by: None, ..of_key.clone() });
        }
        // S3 encodes these keys once, and all others twice.
        records.push(Record { key: or_dash(verdict.target().key(), IN_KEY), own_status: status(204), ..of_key });
    } else if !verdict.target().bucket().is_empty() {
        records.push(record(name, verdict.target()));
    }
    // When the target is refused, the source is not read.
    let is_source_read = verdict.error().is_none() || verdict.refusal().is_some_and(|refusal| refusal.is_on_source());
    if let Some(source) = verdict.source().filter(|_| is_source_read) {
        let name = if name == "REST.COPY.PART" { "REST.COPY.PART_GET" } else { "REST.COPY.OBJECT_GET" };
        records.push(Record { own_status: status(200), ..record(name, source) });
    }
}

impl Record {
    fn new(engine: &Engine, verdict: &Verdict<'_>, operation: &'static str, location: &Location) -> Self {
        let canonical_id = |account| engine.canonical_id(account).map_or_else(|| disk::digest(account), str::to_owned);
        let principal = verdict.principal();
        let root = principal.strip_prefix("arn:aws:iam::").and_then(|rest| rest.strip_suffix(":root"));
        let requester = root.and_then(|account| engine.canonical_id(account)).unwrap_or(principal);
        Self {
            owner: engine.resource_account(&arn(location.bucket())).map_or_else(|| "-".to_owned(), canonical_id),
            bucket: location.bucket().to_owned(),
            address: verdict.key("aws:SourceIp").unwrap_or("-").to_owned(),
            requester: or_dash(if requester == "anonymous" { "" } else { requester }, IN_WORD),
            operation,
            key: or_dash(utf8_percent_encode(location.key(), IN_KEY).to_string(), IN_KEY),
            version_id: or_dash(location.version_id().unwrap_or_default(), IN_WORD),
            signature: match verdict.key("s3:signatureversion") {
                Some("AWS") => "SigV2",
                Some(_) => "SigV4",
                None => "-",
            },
            auth_type: match verdict.key("s3:authType") {
                Some("REST-HEADER") => "AuthHeader",
                Some("REST-QUERY-STRING") => "QueryString",
                _ => "-",
            },
            error_code: verdict.error().map_or("-", |error| error.code().as_str()).to_owned(),
            refused_by: refused_by(verdict, operation.ends_with("_GET")),
            own_status: None,
        }
    }
}

fn refused_by(verdict: &Verdict<'_>, is_source: bool) -> Option<&'static str> {
    let refusal = verdict.refusal().filter(|refusal| refusal.code() == ErrorCode::AccessDenied)?;
    let operation = if is_source { Operation::from_name("GetObject")? } else { verdict.operation() };
    match refusal.action() {
        _ if refusal.is_on_source() != is_source => Some("source"),
        None => Some("bucket"),
        Some(action) if action == operation.action() || Some(action) == operation.version_action() => None,
        further => further,
    }
}

fn or_dash(text: impl AsRef<[u8]>, escaped: &'static AsciiSet) -> String {
    if text.as_ref().is_empty() { "-".to_owned() } else { percent_encode(text.as_ref(), escaped).to_string() }
}

impl Visit {
    pub fn begin<B>(request: &mut http::Request<B>) -> Self {
        let records = Records::default();
        request.extensions_mut().insert(records.clone());
        let mut uri = request.uri().path().to_owned();
        for (index, pair) in request.uri().query().into_iter().flat_map(|query| query.split('&')).enumerate() {
            let name = form_urlencoded::parse(pair.as_bytes()).next().unwrap_or_default().0;
            uri.push(if index == 0 { '?' } else { '&' });
            let is_secret = SECRETS.iter().any(|secret| secret.eq_ignore_ascii_case(&name));
            uri.push_str(&if is_secret { format!("{name}=XXXX") } else { pair.to_owned() });
        }
        let header =
            |name, escaped| or_dash(request.headers().get(name).map_or(&[][..], HeaderValue::as_bytes), escaped);
        Self {
            time: jiff::Timestamp::now(),
            start: Instant::now(),
            line: format!("\"{} {} {:?}\"", request.method(), or_dash(uri, IN_WORD), request.version()),
            referer: format!("\"{}\"", header(REFERER, IN_QUOTES)),
            user_agent: format!("\"{}\"", header(USER_AGENT, IN_QUOTES)),
            host: header(HOST, IN_WORD),
            records,
        }
    }
}

impl AccessLog {
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::options().create(true).append(true).open(path).map_err(Failure::in_file(path))?;
        Ok(Self { path: path.to_owned(), file: Mutex::new(file) })
    }

    /// Writes the request's records, and tells the client their id.
    pub fn write(&self, visit: &Visit, response: &mut HttpResponse) -> Result<()> {
        let id = format!("{:016X}", uuid::Uuid::new_v4().as_u64_pair().1);
        response.headers_mut().extend(id.parse().ok().map(|id| (s3s::header::X_AMZ_REQUEST_ID, id)));
        let (time, milliseconds) = (visit.time.strftime("%d/%b/%Y:%H:%M:%S +0000"), visit.start.elapsed().as_millis());
        let length = response.headers().get(CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse().ok());
        let length = length.or(response.body().size_hint().exact()).filter(|length| *length > 0);
        let length = length.map_or_else(|| "-".to_owned(), |length| length.to_string());

        let mut lines = String::new();
        for record in visit.records.0.lock().unwrap_or_else(PoisonError::into_inner).iter() {
            let Record { owner, bucket, address, requester, operation, key, error_code, .. } = record;
            let status = record.own_status.unwrap_or(response.status().as_u16());
            let own = |field| if record.own_status.is_some() { "-" } else { field };
            let (line, referer, user_agent) = (own(&visit.line), own(&visit.referer), own(&visit.user_agent));
            let sent = if operation.starts_with("REST.HEAD.") { "-" } else { own(&length) };
            let is_whole_object = status == 200 && matches!(*operation, "REST.GET.OBJECT" | "REST.HEAD.OBJECT");
            let size = if is_whole_object { &length } else { "-" };
            let refused_by = record.refused_by.map(|cause| format!(" refusedBy:{cause}")).unwrap_or_default();
            let _ = writeln!(
                lines,
                "{owner} {bucket} [{time}] {address} {requester} {id} {operation} {key} {line} {status} {error_code} \
                 {sent} {size} {milliseconds} {milliseconds} {referer} {user_agent} {} - {} - {} {} - - -{refused_by}",
                record.version_id, record.signature, record.auth_type, visit.host,
            );
        }
        self.file
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .write_all(lines.as_bytes())
            .map_err(Failure::in_file(&self.path))
    }
}
