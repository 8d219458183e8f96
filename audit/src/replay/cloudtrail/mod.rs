//! From a CloudTrail record to a call.

mod action;
mod arns;
mod bedrock;
mod caller;
mod context;
mod ec2;
mod forms;
mod further;
mod invocation;
mod parameters;
mod resource;
mod s3;
mod tags;
mod verdict;

use bumpalo::Bump;
use iamtable_engine::Engine;
use iamtable_engine::arn::{Arn, is_account_id};

use crate::format::Unreadable;
use crate::format::cloudtrail::Record;
use crate::replay::call::{Call, Entry, SkipReason, Verdict};
use crate::replay::caller::Caller;
use crate::values::Time;
use crate::values::text::{address, concat, partition_of_region};

/// Reads one record. The estate only serves to turn names into ARNs and accounts. The checks that a call only
/// may have needed can be left out unless it `wants_possible`.
pub fn read<'a>(
    record: &'a mut Record<'a>,
    estate: &'a Engine,
    wants_possible: bool,
    arena: &'a Bump,
) -> Result<Entry<'a>, Unreadable> {
    // Exports from a query engine have a space there.
    if record.time.as_bytes().get(10) == Some(&b' ') {
        record.time = concat(arena, &[&record.time[..10], "T", &record.time[11..]]);
    }
    let id = if record.event_id.is_empty() { record.request_id } else { record.event_id };
    if let Some(reason) = skip_reason(record)? {
        return Ok(Entry::Skipped { id, time: Time::parse(record.time), reason });
    }
    for (field, value) in [("eventName", record.name), ("eventSource", record.source), ("eventTime", record.time)] {
        if value.is_empty() {
            return Err(Unreadable::Missing(field));
        }
    }
    let time = Time::parse(record.time).ok_or(Unreadable::Time)?;

    let address = address(record.source_ip, arena).map(|(text, _)| text);
    let name = action::without_version(record.source, record.name);
    let is_s3 = record.source == "s3" || record.source.starts_with("s3.");
    let (verdict, partition) = (verdict::of(record), partition(record));
    // The check that was refused may be any of them.
    let wants_possible = wants_possible || verdict == Verdict::Denied;
    let event = Event {
        record,
        name,
        is_s3,
        partition,
        wants_possible,
        caller: caller::identify(record),
        address,
        estate,
        arena,
    };
    let mut call = Call::new(id, time, record.time, "", arena);
    (call.verdict, call.caller, call.recorded_by) = (verdict, event.caller, record.recipient_account);
    if !(is_s3 && event.add_s3_checks(&mut call)) {
        event.add_checks(&mut call);
    }
    call.dropped = record.dropped;
    let mut is_own_check = true;
    if call.verdict == Verdict::Denied {
        call.stated_reason = verdict::stated_reason(record.error_message);
        call.stated_policy = verdict::stated_policy(record.error_message);
        if let Some(refusal) = verdict::refusal(record.error_message) {
            is_own_check = event.narrow_to_refusal(refusal, &mut call);
        }
    }
    event.add_session_keys(&mut call.keys);
    if is_own_check {
        event.add_connection_keys(&mut call.keys);
    }
    Ok(Entry::Call(call))
}

fn skip_reason(record: &Record<'_>) -> Result<Option<SkipReason>, Unreadable> {
    let is_type = |name: &str| name.starts_with("Aws") && name.bytes().all(|byte| byte.is_ascii_alphanumeric());
    Ok(match record.event_type {
        "AwsConsoleSignIn" => Some(SkipReason::SignIn),
        "AwsServiceEvent" => Some(SkipReason::ServiceEvent),
        "" if record.source.starts_with("signin.") => Some(SkipReason::SignIn),
        "AwsApiCall" | "AwsConsoleAction" | "" => {
            (record.identity.kind == "IdentityCenterUser").then_some(SkipReason::BearerToken)
        }
        other if is_type(other) && !other.eq_ignore_ascii_case("AwsApiCall") => Some(SkipReason::NotAnApiCall),
        // It may be a call that some tool has rewritten, and so must not be skipped.
        _ => return Err(Unreadable::Damaged("eventType is not one that CloudTrail writes")),
    })
}

/// A record of an API call, with what every step of reading it needs.
struct Event<'a> {
    record: &'a Record<'a>,
    /// The event's, without a version.
    name: &'a str,
    is_s3: bool,
    partition: &'a str,
    wants_possible: bool,
    caller: Option<Caller<'a>>,
    /// `sourceIPAddress`, unless it is a service's name or `AWS Internal`.
    address: Option<&'a str>,
    estate: &'a Engine,
    arena: &'a Bump,
}

impl<'a> Event<'a> {
    fn callers_account(&self) -> Option<&'a str> {
        self.caller.map(|caller| caller.account).filter(|account| !account.is_empty())
    }

    /// A record goes to the caller's account and to the resource's. So a recipient that is not the one is the other.
    fn other_account(&self) -> Option<&'a str> {
        let recipient = self.record.recipient_account;
        Some(recipient).filter(|_| Some(recipient) != self.callers_account() && is_account_id(recipient))
    }
}

fn partition<'a>(record: &Record<'a>) -> &'a str {
    let mut arns = [record.identity.arn].into_iter().chain(record.resources.iter().map(|entry| entry.arn));
    let in_arn =
        |arn: &'a str| if arn.starts_with("arn:aws:") { Some("aws") } else { Some(Arn::parse(arn)?.partition) };
    arns.find_map(in_arn).unwrap_or_else(|| partition_of_region(record.region))
}
