//! What neither the record nor the estate shows of a check, and what the user fills in.

use bumpalo::Bump;
use bumpalo::collections::Vec;
use iamtable_engine::Engine;
use iamtable_engine::arn::{AWS_ACCOUNT, Arn, CLOUDFRONT_ACCOUNT};
use iamtable_engine::tables::{AWS_MANAGED_KEY, ROLE_PATH};
use iamtable_engine::views::Survey;

use super::call::{Call, Check, Region};
use super::caller::{Caller, CallerKind};
use super::supplied::{ORGANIZATION_BIT, Supplied, takes_in};
use crate::model::{Model, OF_ISSUING_SERVICES};

const REGION: &str = "aws:RequestedRegion";

pub struct Gaps<'a, 'c> {
    call: &'a Call<'a>,
    check: &'c Check<'a>,
    supplied: &'a Supplied,
    engine: &'c Engine,
    pub unknown: Vec<'a, &'a str>,
    /// The keys that are absent although `unknown` takes them in.
    pub absent: Vec<'a, &'a str>,
    /// Those beside the record's.
    values: Vec<'a, (&'a str, &'a str)>,
    lacks_role_path: bool,
    /// The [assumptions](Supplied::described) that were filled in.
    pub used: u64,
}

impl<'a, 'c> Gaps<'a, 'c> {
    #[inline]
    pub fn new(
        call: &'a Call<'a>,
        check: &'c Check<'a>,
        supplied: &'a Supplied,
        engine: &'c Engine,
        arena: &'a Bump,
    ) -> Self {
        let (keys, [first, second, third]) = (&call.keys, check.absent);
        let mut absent = Vec::with_capacity_in(6 + keys.absent.len() + first.len() + second.len() + third.len(), arena);
        [&keys.absent, first, second, third].into_iter().for_each(|list| absent.extend_from_slice_copy(list));
        let mut unknown = Vec::with_capacity_in(20 + check.carried.map_or(0, <[_]>::len), arena);
        match check.carried.zip(keys.carried) {
            Some((of_action, of_caller)) => unknown.extend_from_slices_copy(&[&["aws:*"], of_action, of_caller]),
            None => {
                unknown.push("*");
                absent.extend(OF_ISSUING_SERVICES.iter().filter(|_| keys.carried.is_some_and(<[_]>::is_empty)));
            }
        }
        unknown.extend(check.may_be_on_managed_key.then_some(AWS_MANAGED_KEY));
        let values = Vec::new_in(arena);
        Self { call, check, supplied, engine, unknown, absent, values, lacks_role_path: false, used: 0 }
    }

    #[inline]
    pub fn add_caller(&mut self, caller: &Caller<'a>, is_listed: bool, has_session_policies: bool) {
        let is_known = match caller.kind {
            CallerKind::Service | CallerKind::Provider | CallerKind::Anonymous => return,
            CallerKind::Root => true,
            CallerKind::User if caller.account == CLOUDFRONT_ACCOUNT => true,
            _ => is_listed || caller.issuer.is_some_and(|issuer| issuer.ends_with(":root")),
        };
        if is_known {
            self.absent.push("aws:PrincipalTag/*");
        } else {
            self.unknown.push("identity");
        }
        if has_session_policies {
            self.unknown.push("sessionPolicies");
        }
        if !is_known && caller.lacks_path() {
            match caller.reserved_path() {
                Some(path) => self.values.push((ROLE_PATH, path)),
                None => self.lacks_role_path = true,
            }
        }
        self.add_organization(caller.account, ["aws:PrincipalOrgID", "aws:PrincipalOrg*"]);
    }

    /// `entry` is as [`Check::entry`], for this engine.
    #[inline]
    pub fn add_resource(&mut self, caller: &Caller<'a>, entry: Option<Option<&str>>) {
        let (check, engine) = (self.check, self.engine);
        let service = &check.action[..check.action.bytes().position(|byte| byte == b':').unwrap_or_default()];
        let arn = check.resource.or(check.like).filter(|_| check.bucket.is_none()).and_then(Arn::parse);
        let in_arn = arn.map(|arn| arn.account).filter(|account| !matches!(*account, "" | "*"));
        let takes_none = check.resource == Some("*");
        let own = Some(caller.account).filter(|account| takes_none && !account.is_empty());
        let owner = in_arn.or(check.owner).or(entry.flatten()).or(own);
        let is_described =
            entry.is_some() && check.access_point.is_none_or(|arn| Survey(engine).resource_entry(arn).is_some());

        if !is_described && owner != Some(AWS_ACCOUNT) {
            // Any service can share with another account, as through Resource Access Manager.
            let is_shared = caller.account.is_empty() || owner.is_some_and(|owner| owner != caller.account);
            if is_shared || !takes_none && Model::get().may_have_policy(service, arn.as_ref()) {
                self.unknown.push("resourcePolicy");
            }
        }
        if check.entry.is_some() || takes_none {
            self.absent.push("aws:ResourceTag/*");
        }
        if service == "s3" && !takes_none {
            self.unknown.push("object");
        }
        match owner {
            Some(AWS_ACCOUNT) => self.absent.push("aws:ResourceOrg*"),
            Some(owner) => self.add_organization(owner, ["aws:ResourceOrgID", "aws:ResourceOrg*"]),
            None if takes_none => {}
            None => self.unknown.push("resourceAccount"),
        }
    }

    /// Settles the keys of an account's organisation: `id`, or for an outsider all of `family`.
    #[inline]
    fn add_organization(&mut self, account: &str, [id, family]: [&'a str; 2]) {
        // An outsider may be in some other organisation, which a condition on the user's own cannot tell from none.
        if Survey(self.engine).has_organization() {
            return self.absent.extend((!Survey(self.engine).is_member(account)).then_some(family));
        }
        let Some(organization) = &self.supplied.organization else { return };
        match organization.includes(account, self.call.recorded_by) {
            Some(true) => self.values.push((id, &organization.id)),
            Some(false) => self.absent.push(family),
            None => return,
        }
        self.used |= ORGANIZATION_BIT;
    }

    /// The record's keys, as they are for this check.
    fn shown(&self) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        let (region, keys) = (self.check.region, self.call.keys.values.iter().chain(self.check.values));
        let other = if let Region::Other(other) = region { Some((REGION, other)) } else { None };
        keys.copied().filter(move |(key, _)| region == Region::Same || *key != REGION).chain(other)
    }

    fn is_open(&self, key: &str) -> bool {
        if key.starts_with("iamtable:") {
            return self.lacks_role_path && takes_in(key, ROLE_PATH) || self.unknown.contains(&key);
        }
        self.unknown.iter().any(|listed| takes_in(listed, key) || takes_in(key, listed))
            && !self.absent.iter().any(|listed| takes_in(listed, key))
            && !self.shown().chain(self.values.iter().copied()).any(|(name, _)| name.eq_ignore_ascii_case(key))
    }

    /// Gives the assumed keys, wherever they are unknown. What the estate says wins in the engine.
    #[inline]
    pub fn fill_in_assumed(&mut self) {
        for (position, assumed) in self.supplied.keys.iter().enumerate() {
            if assumed.values.is_empty() && self.is_open(&assumed.name) {
                self.absent.push(&assumed.name);
                self.lacks_role_path &= !takes_in(&assumed.name, ROLE_PATH);
                self.used |= 1 << position;
            }
            for key in &assumed.stands_for {
                if self.is_open(key) {
                    self.values.extend(assumed.values.iter().map(|value| (&**key, &**value)));
                    self.lacks_role_path &= !takes_in(key, ROLE_PATH);
                    self.used |= 1 << position;
                }
            }
        }
        if self.lacks_role_path {
            self.values.push((ROLE_PATH, "/*"));
        }
    }

    #[inline]
    pub fn context(&self) -> &'a [(&'a str, &'a str)] {
        let (keys, check) = (&self.call.keys.values, self.check);
        let mut context = Vec::new_in(self.values.bump());
        match check.region {
            Region::Same if check.values.is_empty() && self.values.is_empty() => return keys,
            Region::Same => context.extend_from_slices_copy(&[keys, check.values, &self.values]),
            _ => context.extend(self.shown().chain(self.values.iter().copied())),
        }
        context.into_bump_slice()
    }
}
