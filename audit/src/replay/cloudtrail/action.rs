//! From an event's source and name to its operation, and to the check that AWS says it refused.

use bumpalo::collections::Vec;
use iamtable_engine::catalogue::Catalogue;

use super::Event;
use super::invocation::{Checks, Invocation};
use super::verdict::Refusal;
use crate::model::{Model, Operation, Service, Source};
use crate::replay::call::{Call, Check};
use crate::values::text::{concat, cut};

/// Drops the API version that ends the events of Lambda (`20150331v2`) and CloudFront (`2020_05_31`).
pub fn without_version<'a>(source: &str, name: &'a str) -> &'a str {
    if !matches!(cut(source, b'.').0, "lambda" | "cloudfront") {
        return name;
    }
    let is_version = |rest: &str| rest.len() >= 8 && rest.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'_' | b'v'));
    name.match_indices("20").map(|(at, _)| at).find(|at| is_version(&name[*at..])).map_or(name, |at| &name[..at])
}

type Candidate = (&'static Service, &'static Operation);

impl<'a> Event<'a> {
    pub(super) fn add_checks(&self, call: &mut Call<'a>) {
        let model = Model::get();
        let source = model.source(self.record.source);
        let candidates = source.map_or_else(|| Vec::new_in(self.arena), |source| self.operations(source));
        let service = candidates.first().map(|(service, _)| *service).or_else(|| model.services_of(source?).next());
        let host = cut(self.record.source, b'.').0;
        call.operation = concat(self.arena, &[service.map_or(host, |service| service.prefix), ":", self.name]);

        let mut checks = Checks { sure: Vec::new_in(self.arena), possible: Vec::new_in(self.arena) };
        let mut starts = Vec::new_in(self.arena);
        for (service, operation) in &candidates {
            starts.extend((candidates.len() > 1).then_some(checks.sure.len()));
            let invocation = Invocation::new(self, service, operation);
            invocation.add_checks(&mut checks);
            if service.prefix == "tag" && !invocation.add_tagging_checks(&mut checks) {
                call.candidates = model.actions_of(None);
            }
        }
        let has_action = |(_, operation): &Candidate| !operation.action.is_empty();
        if !candidates.iter().all(has_action) {
            checks.possible.extend(checks.sure.drain(..));
        } else if candidates.len() > 1 {
            self.keep_common(&starts, &mut checks);
        }
        // Only AWS knows what an operation needs that is newer than the model, or that the reference leaves blank.
        let is_blank = |it: &Candidate| !has_action(it) && it.1.further.iter().all(|further| further.is_sure);
        if candidates.is_empty() || candidates.iter().any(is_blank) {
            call.candidates = model.actions_of(source);
        }
        (call.checks, call.possible) = (checks.sure, checks.possible.into_bump_slice());
    }

    /// A check stays sure only if each operation needs it. `starts` says where each one's checks begin.
    fn keep_common(&self, starts: &[usize], checks: &mut Checks<'a>) {
        let all = std::mem::replace(&mut checks.sure, Vec::new_in(self.arena));
        let shape = |it: &Check<'a>| (it.action, it.resource, it.like, it.owner, it.values, it.absent);
        let ends = starts.iter().copied().skip(1).chain([all.len()]);
        let groups = Vec::from_iter_in(starts.iter().zip(ends).map(|(start, end)| &all[*start..end]), self.arena);
        for check in &all {
            let has_it = |group: &[Check<'a>]| group.iter().any(|other| shape(other) == shape(check));
            if !has_it(&checks.sure) {
                checks.add(*check, groups.iter().all(|group| has_it(group)));
            }
        }
    }

    /// The operations that the event may be. Several APIs may share a source and a name.
    fn operations(&self, source: &'static Source) -> Vec<'a, Candidate> {
        let named = |service: &'static Service| service.operations(self.name).iter().map(move |it| (service, it));
        let mut all = Vec::from_iter_in(Model::get().services_of(source).flat_map(named), self.arena);
        if all.len() < 2 {
            return all;
        }
        let is_taken =
            |name: &str, operation: &Operation| operation.parameters.iter().any(|it| it.eq_ignore_ascii_case(name));
        let fit = |(service, operation): &Candidate| {
            let taken = self.record.parameters.0.iter().filter(|(name, _)| is_taken(name, operation)).count();
            let was_sent = |wanted: &&str| self.record.parameters.0.iter().any(|it| it.0.eq_ignore_ascii_case(wanted));
            let is_complete = taken > 0 && operation.required.iter().all(was_sent);
            (service.prefix == self.record.stated_service, !operation.is_guessed, taken, is_complete)
        };
        let best = all.iter().map(fit).max();
        all.retain(|candidate| Some(fit(candidate)) == best);
        // DocumentDB's and Neptune's operations are RDS's with fewer parameters.
        all.sort_by_key(|(service, it)| (service.prefix, it.action, std::cmp::Reverse(it.parameters.len())));
        all.dedup_by(|(service, fewer), (other, more)| {
            (service.prefix, fewer.action) == (other.prefix, more.action)
                && fewer.parameters.iter().all(|name| is_taken(name, more))
        });
        all
    }

    /// Keeps only the check that AWS says it refused, which may be one that the model does not know. Returns false if
    /// another service made it, over a connection that the record does not describe.
    pub(super) fn narrow_to_refusal(&self, refusal: Refusal<'a>, call: &mut Call<'a>) -> bool {
        let is_refused = |check: &Check<'_>| check.action.eq_ignore_ascii_case(refusal.action);
        let all = || call.checks.iter().chain(call.possible).copied().filter(is_refused);
        let is_own = all().next().is_some() || refusal.action.split(':').next() == call.operation.split(':').next();
        if refusal.resource.is_none() && call.checks.iter().any(is_refused) {
            call.checks.retain(is_refused);
            return true;
        }
        let on_refused = |check| Check { resource: refusal.resource, like: None, bucket: None, ..check };
        let check = match (all().find(|check| refusal.resource.is_some_and(|arn| check.may_be_on(arn))), all().next()) {
            (Some(check), _) => Check { bucket: check.bucket, ..on_refused(check) },
            // Such a message names whatever the service passed to IAM, where a policy can only say `*`.
            (None, Some(check)) if check.resource == Some("*") => check,
            // A message names the bucket or the access point, whichever was refused, and both are decided.
            (None, Some(check)) if check.access_point.is_some() || refusal.resource.is_none() => check,
            // Which keys a resource of another type has is not known.
            (None, Some(check)) => Check { owner: self.other_account(), carried: None, ..on_refused(check) },
            (None, None) => {
                let entry = Catalogue::get().find(refusal.action);
                let resource = entry.filter(|entry| !entry.takes_resource()).map(|_| "*").or(refusal.resource);
                let action = entry.map_or(refusal.action, |entry| entry.name);
                Check { resource, owner: self.other_account(), ..Check::unknown(action) }
            }
        };
        call.checks.clear();
        call.checks.push(check);
        (call.possible, call.candidates) = (&[], &[]);
        is_own || check.action == "iam:PassRole"
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_version_is_dropped() {
        assert_eq!(without_version("lambda.amazonaws.com", "GetFunction20150331v2"), "GetFunction");
        assert_eq!(without_version("cloudfront.amazonaws.com", "GetDistribution2020_05_31"), "GetDistribution");
        assert_eq!(without_version("lambda.amazonaws.com", "GetFunctionV20"), "GetFunctionV20");
        assert_eq!(without_version("ec2.amazonaws.com", "Import20150331"), "Import20150331");
    }
}
