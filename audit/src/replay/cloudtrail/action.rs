//! From an event's name to the checks that IAM made.

use bumpalo::collections::Vec;
use iamtable_engine::catalogue::Catalogue;

use super::Event;
use super::verdict::Refusal;
use crate::model::services::Service;
use crate::replay::call::{Call, Check};

/// Drops the API version that ends the events of Lambda (`20150331v2`) and CloudFront (`2020_05_31`).
pub fn without_version<'a>(service: &str, name: &'a str) -> &'a str {
    if !matches!(service, "lambda" | "cloudfront") {
        return name;
    }
    let is_version = |rest: &str| rest.len() >= 8 && rest.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'_' | b'v'));
    name.match_indices("20").map(|(at, _)| at).find(|at| is_version(&name[*at..])).map_or(name, |at| &name[..at])
}

impl<'a> Event<'a> {
    pub(super) fn add_checks(&self, call: &mut Call<'a>) {
        let (service, same_name, checks) = (Service::get(self.service), [call.operation], &mut call.checks);
        let name = &call.operation[self.service.len() + 1..];
        let actions = match service.actions(name) {
            Some(["?", candidates @ ..]) => {
                return call.possible =
                    self.arena.alloc_slice_fill_iter(candidates.iter().map(|it| Check::unknown(it)));
            }
            listed => listed.unwrap_or(&same_name),
        };
        let keys = self.service_keys(service);
        let (values, absent) = (keys.values.into_bump_slice(), [keys.absent.into_bump_slice(), &[], &[]]);
        for &action in actions {
            let check = Check { values, absent, ..self.check_without_resource(action) };
            let resources = if check.resource.is_some() { &[] } else { self.resources(name) };
            // With several of each, the record does not say which action was on which resource.
            if resources.is_empty() || resources.len() > 1 && actions.len() > 1 {
                checks.push(check);
            } else {
                checks.extend(resources.iter().map(|&(arn, owner)| Check { resource: Some(arn), owner, ..check }));
            }
        }
    }

    /// The resource is `*` if the action takes none, and otherwise unknown.
    pub(super) fn check_without_resource(&self, action: &'a str) -> Check<'a> {
        let entry = Catalogue::get().find(action);
        Check {
            action: entry.map_or(action, |entry| entry.name),
            is_unlisted: entry.is_none(),
            resource: entry.filter(|entry| !entry.takes_resource()).map(|_| "*"),
            owner: self.other_account(),
            ..Check::default()
        }
    }

    /// Keeps only the check that AWS says it refused, which may be one that the event does not show, such as
    /// `iam:PassRole`. Returns false if another service made it, over a connection that the record does not describe.
    pub(super) fn narrow_to_refusal(&self, refusal: Refusal<'a>, checks: &mut Vec<'a, Check<'a>>) -> bool {
        let is_refused = |check: &Check<'_>| check.action.eq_ignore_ascii_case(refusal.action);
        let same_action = checks.iter().copied().find(is_refused);
        if same_action.is_some() && refusal.resource.is_none() {
            checks.retain(is_refused);
            return true;
        }
        let check = checks.iter().copied().find(|check| is_refused(check) && check.resource == refusal.resource);
        let check = check.unwrap_or_else(|| match same_action {
            // Such a message names whatever the service passed to IAM, where a policy can only say `*`.
            Some(check) if check.resource == Some("*") => check,
            // A message names the bucket or the access point, whichever was refused, and both are decided.
            Some(check) if check.access_point.is_some() => check,
            Some(check) => Check { resource: refusal.resource, bucket: None, owner: self.other_account(), ..check },
            None => {
                let check = self.check_without_resource(refusal.action);
                Check { resource: check.resource.or(refusal.resource), ..check }
            }
        });
        checks.clear();
        checks.push(check);
        same_action.is_some()
            || refusal.action.split(':').next() == Some(self.service)
            || check.action == "iam:PassRole"
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_version_is_dropped() {
        assert_eq!(without_version("lambda", "GetFunction20150331v2"), "GetFunction");
        assert_eq!(without_version("cloudfront", "GetDistribution2020_05_31"), "GetDistribution");
        assert_eq!(without_version("lambda", "GetFunctionV20"), "GetFunctionV20");
        assert_eq!(without_version("ec2", "Import20150331"), "Import20150331");
    }
}
