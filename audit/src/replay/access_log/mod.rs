//! From a line of an S3 server access log to a call.
//!
//! Its verdict is `allowed` for the status 2xx or 304. It is `denied` for `AccessDenied`, unless a presigned URL had
//! expired, or the example server names another check as the cause.
//!
//! | Field | Gives |
//! |---|---|
//! | Requester | An ARN, a service (`svc:…`), or `anonymous` for a dash. A canonical id is the root of the account that has that `canonicalId` in the estate, or that owns the bucket if it equals the first field. Any other leaves the `principal` unknown |
//! | Operation | The action, by the table of operations. One that the table lacks leaves the `action` unknown, though a GET or a HEAD is a read. A copy's source and each key of a batch delete have lines of their own |
//! | Key | The object. It is decoded twice, or once for `BATCH.DELETE.OBJECT` and where the request line shows that it was encoded once |
//! | Request line | `s3:prefix`, `s3:delimiter`, `s3:max-keys`, the version, and a presigned URL's headers. The version field counts only on a line without one, since S3 also fills it for a read that named no version |
//! | Time | `aws:CurrentTime`, `aws:EpochTime` |
//! | Remote IP | `aws:SourceIp`, unless the address is private, as through a VPC endpoint |
//! | Referer, user agent | `aws:Referer`, `aws:UserAgent`, absent for a dash. Both are unknown if quotes inside them hide where one ends |
//! | Host | `aws:RequestedRegion`, if the name has a region |
//! | Cipher, TLS version | `aws:SecureTransport`, `s3:TlsVersion`. Dashes mean plain HTTP, except for a service or on a line without an address |
//! | Signature version, authentication type | `s3:signatureversion`, `s3:authType` |
//! | Access point | `s3:DataAccessPointArn` and its account, absent for a dash |

mod context;
mod request;

use std::ops::Range;
use std::sync::LazyLock;

use bumpalo::Bump;
use hashbrown::HashMap;
use iamtable_engine::Engine;
use iamtable_engine::catalogue::Catalogue;
use iamtable_engine::views::Survey;
use iamtable_s3::Operation;

use self::request::Sent;
use crate::format::Unreadable;
use crate::format::access_log::{Line, Words};
use crate::replay::call::{Call, Entry, SkipReason, Verdict};
use crate::replay::caller::{Caller, CallerKind};
use crate::replay::s3::{Plan, S3Call};
use crate::values::Time;
use crate::values::text::{concat, partition_of_region};

/// The keys that a request line shows whenever they are sent. The log has no headers.
const OF_QUERIES: &[&str] = &["s3:prefix", "s3:delimiter", "s3:max-keys", "s3:versionid"];

/// The accounts of the canonical ids that an estate knows.
#[derive(Clone, Debug)]
pub struct CanonicalIds(HashMap<Box<str>, Box<str>>);

impl CanonicalIds {
    pub fn of(estate: &Engine) -> Self {
        Self(Survey(estate).canonical_ids().map(|(id, account)| (id.into(), account.into())).collect())
    }

    fn account(&self, id: &str) -> Option<&str> {
        self.0.get(id).map(|account| &**account)
    }
}

/// Reads one line. The estate only serves to turn canonical ids into accounts.
pub fn read<'a>(
    text: &'a str,
    words: &mut Words,
    ids: &'a CanonicalIds,
    estate: &'a Engine,
    arena: &'a Bump,
) -> Result<Entry<'a>, Unreadable> {
    let line = Line::read(text, words).map_err(Unreadable::Damaged)?;
    let bad_time = Unreadable::Damaged("the time is not like [06/Feb/2019:00:00:38 +0000]");
    let stamp = line.stamp(arena).ok_or(bad_time)?;
    let time = Time::parse(stamp).ok_or(bad_time)?;
    if let Some(reason) = skip_reason(&line) {
        return Ok(Entry::Skipped { id: line.request_id, time: Some(time), reason });
    }

    let sent = Sent::read(line.target);
    let key = request::key(&line, sent, arena);
    let plan = Operation::from_log_name(line.operation, !key.is_empty()).map(Plan::of);
    let name = plan.map_or_else(|| concat(arena, &["s3:", line.operation]), |plan| &plan.event);
    let region = context::region(line.host);
    let partition = match line.requester.strip_prefix("arn:") {
        Some(rest) => &rest[..rest.bytes().position(|byte| byte == b':').unwrap_or(rest.len())],
        None => partition_of_region(region),
    };

    let mut call = Call::new(line.request_id, time, stamp, name, arena);
    call.verdict = verdict(&line, sent, time, arena);
    if call.verdict == Verdict::Denied && is_refused_by_another_check(text) {
        call.verdict = Verdict::None;
    }
    call.caller = identify(&line, partition, ids, estate, arena);
    call.passed_endpoint = true;
    let owner = ids.account(line.owner);
    call.recorded_by = owner.unwrap_or_default();
    context::add_keys(&line, region, call.caller.map(|caller| caller.kind), &mut call.keys, arena);
    if let Some(plan) = plan {
        let (parameters, version) = sent.map(|sent| sent.parameters(arena)).unwrap_or_default();
        let access_point = line.access_point.filter(|arn| !arn.is_empty());
        let shown = S3Call {
            plan,
            estate,
            partition,
            bucket: line.bucket,
            key,
            // For a plain read the field holds the version that was served, which the caller did not name.
            version: if sent.is_some() { version } else { Some(line.version).filter(|version| !version.is_empty()) },
            owner,
            access_point,
            shows_route: line.access_point.is_some(),
            parameters,
            always_logged: if sent.is_some() { OF_QUERIES } else { &[] },
        };
        shown.add_checks(&mut call, |_| None, arena);
    } else {
        call.candidates = candidates(line.operation);
        call.bucket = Some(concat(arena, &["arn:", partition, ":s3:::", line.bucket]));
    }
    Ok(Entry::Call(call))
}

/// The actions that an operation which the table lacks may have needed.
fn candidates(operation: &str) -> &'static [Range<usize>] {
    static RANGES: LazyLock<[Range<usize>; 4]> = LazyLock::new(|| {
        ["s3:", "s3:describe", "s3:get", "s3:list"].map(|prefix| Catalogue::get().with_prefix(prefix.as_bytes()))
    });
    if matches!(operation.split('.').nth(1), Some("GET" | "HEAD")) { &RANGES[1..] } else { &RANGES[..1] }
}

fn skip_reason(line: &Line<'_>) -> Option<SkipReason> {
    match line.operation {
        _ if line.operation.starts_with("S3.") || line.requester == "AmazonS3" => Some(SkipReason::ServiceEvent),
        "REST.OPTIONS.PREFLIGHT" | "WEBSITE.OPTIONS.PREFLIGHT" => Some(SkipReason::NotAnApiCall),
        // Each key is authorized by itself, and has a line of its own.
        "REST.POST.MULTI_OBJECT_DELETE" if line.status == "200" => Some(SkipReason::BatchDelete),
        _ => None,
    }
}

fn verdict(line: &Line<'_>, sent: Option<Sent<'_>>, time: Time, arena: &Bump) -> Verdict {
    match (line.status.as_bytes(), line.error) {
        (_, "AccessDenied") if sent.is_some_and(|sent| sent.has_expired(time, arena)) => Verdict::None,
        (_, "AccessDenied") => Verdict::Denied,
        ([b'2', ..], "") | (b"304", "" | "NotModified") => Verdict::Allowed,
        _ => Verdict::None,
    }
}

/// iamtable's example server appends a field when a denial is not that of the line's own action, as for a missing key.
fn is_refused_by_another_check(text: &str) -> bool {
    text.rsplit_once(' ').is_some_and(|(_, last)| last.starts_with("refusedBy:"))
}

fn identify<'a>(
    line: &Line<'a>,
    partition: &str,
    ids: &'a CanonicalIds,
    estate: &'a Engine,
    arena: &'a Bump,
) -> Option<Caller<'a>> {
    match line.requester {
        "" => Some(Caller::ANONYMOUS),
        arn if arn.starts_with("arn:") => Caller::of_arn(arn),
        name if name.contains('.') => {
            Some(Caller::new(CallerKind::Service, name.strip_prefix("svc:").unwrap_or(name), ""))
        }
        // Users and roles are logged by ARN, so an account's own id is its root.
        id => {
            let of_bucket = || estate.resource_account(concat(arena, &["arn:", partition, ":s3:::", line.bucket]));
            let account = ids.account(id).or_else(|| of_bucket().filter(|_| id == line.owner))?;
            Some(Caller::new(
                CallerKind::Root,
                concat(arena, &["arn:", partition, ":iam::", account, ":root"]),
                account,
            ))
        }
    }
}
