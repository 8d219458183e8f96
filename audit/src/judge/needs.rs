//! All that a call needed or may have, as requests.

use iamtable_engine::Request;

use super::judgement::Judgement;
use crate::replay::{Check, Verdict};
use crate::values::Time;

/// Whether a call needed a check, from the surest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Certainty {
    /// It surely did, and the log shows that AWS allowed it.
    Allowed,
    /// It surely did, or the check is of the call's own action on a resource that the record may not show.
    Own,
    /// The record suggests this further action, and AWS's sources do not say that it applies.
    Possible,
    /// Only a header that the record does not show would call for it.
    ByHeader,
}

pub struct Needs<'a> {
    /// The caller's role or user.
    pub caller: &'a str,
    pub time: Time,
    pub was_denied: bool,
    /// The service and the event's name.
    pub operation: &'a str,
    /// The model does not know what the operation needs.
    pub is_unknown: bool,
    pub requests: Vec<(Request<'a>, Certainty)>,
}

impl<'a> Judgement<'a> {
    /// `None` if the record does not name the caller.
    pub fn needs(&self) -> Option<Needs<'a>> {
        let (call, replay) = (self.call, self.replay()?);
        let of_sure = if call.verdict == Verdict::Allowed { Certainty::Allowed } else { Certainty::Own };
        let sure = call.checks.iter().map(|check| (*check, of_sure));
        let is_own = |check: &Check<'_>| call.checks.first().is_none_or(|first| first.action == check.action);
        let certainty = |check: &Check<'_>| if is_own(check) { Certainty::Own } else { Certainty::Possible };
        let possible = call.possible.iter().map(|check| (*check, certainty(check)));
        let by_header = call.further_checks().map(|check| (check, Certainty::ByHeader));
        let is_unknown = !call.candidates.is_empty();
        let own = Check { bucket: call.bucket, ..Check::unknown(call.operation) };
        let by_name = (is_unknown && call.checks.is_empty()).then_some((own, Certainty::Own));
        let checks = sure.chain(possible).chain(by_header).chain(by_name);
        Some(Needs {
            caller: self.caller_name()?,
            time: call.time,
            was_denied: call.verdict == Verdict::Denied,
            operation: call.operation,
            is_unknown,
            requests: checks.map(|(check, certainty)| (replay.request(&check, self.estate).0, certainty)).collect(),
        })
    }
}
