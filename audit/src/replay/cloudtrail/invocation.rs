//! A record together with its operation in the model, and the checks that follow from the two.

use bumpalo::collections::Vec;
use iamtable_engine::arn::Arn;

use super::Event;
use super::arns::Found;
use super::parameters::Sent;
use super::tags::{OF_REQUEST_TAGS, Tags};
use crate::model::{Action, Operation, Service};
use crate::replay::call::Check;
use crate::replay::keys::Keys;

pub struct Invocation<'a, 'e> {
    pub event: &'e Event<'a>,
    pub service: &'static Service,
    pub operation: &'static Operation,
    pub sent: Sent<'a>,
    pub tags: Tags<'a>,
}

/// What a call needed, and what it may have.
pub struct Checks<'a> {
    pub sure: Vec<'a, Check<'a>>,
    pub possible: Vec<'a, Check<'a>>,
}

impl<'a> Checks<'a> {
    pub fn add(&mut self, check: Check<'a>, is_sure: bool) {
        if is_sure { self.sure.push(check) } else { self.possible.push(check) }
    }
}

impl<'a, 'e> Invocation<'a, 'e> {
    pub fn new(event: &'e Event<'a>, service: &'static Service, operation: &'static Operation) -> Self {
        let sent = Sent::of(event.record, service, operation, event.arena);
        Self { event, service, operation, sent, tags: Tags::read(operation, &sent, event.arena) }
    }

    pub fn add_checks(&self, checks: &mut Checks<'a>) {
        let mut resources = Vec::new_in(self.event.arena);
        if let Some(action) = self.service.action(self.operation.action) {
            if self.service.prefix == "bedrock" && self.add_model_checks(action, checks) {
                return self.add_further_checks(&[], checks);
            }
            resources = self.resources(action);
            // A call is shown by its first check, so one on a resource that it names leads.
            resources.sort_by_key(|found| !found.is_named);
            let has_devices = self.operation.action == "RunInstances" && self.service.prefix == "ec2";
            for found in &resources {
                if has_devices && self.add_device_checks(action, found, checks)
                    || !found.is_sure && !self.event.wants_possible
                {
                    continue;
                }
                checks.add(
                    self.check(self.service, action, found, self.keys_of_parameters(action, found)),
                    found.is_sure,
                );
            }
        }
        self.add_further_checks(&resources, checks);
    }

    /// `keys` are those that the parameters show. Any other that the action cannot carry is absent.
    pub fn check(
        &self,
        service: &'static Service,
        action: &'static Action,
        found: &Found<'a>,
        mut keys: Keys<'a>,
    ) -> Check<'a> {
        let (event, carried) = (self.event, service.keys(action, found.kind));
        let is_own = std::ptr::eq(service, self.service);
        let can_be_tagged = is_own && carried.has_request_tags;
        // The reference does not list the keys of tags for every action that takes tags.
        let may_be_tagged = is_own && self.tags.may_be_any(self.operation) && !self.tags.are_by_type();
        if can_be_tagged && self.tags.give(found.kind, &mut keys) && !self.may_use_template()
            || !carried.has_request_tags && !may_be_tagged
        {
            keys.set_absent(OF_REQUEST_TAGS);
        }
        if found.kind.is_some() && !carried.has_resource_tags {
            keys.set_absent(&["aws:ResourceTag/*"]);
        }
        let mut may_be_on_managed_key = false;
        match service.prefix {
            "ec2" => keys.set("ec2:Region", event.record.region),
            "kms" => may_be_on_managed_key = event.add_kms_keys(&self.sent, found, &mut keys),
            "rds" if can_be_tagged => self.tags.give_as_rds(&mut keys),
            _ => {}
        }
        let arn = Some(found.arn).filter(|arn| !arn.is_empty());
        let is_ownerless = || arn.and_then(Arn::parse).is_none_or(|arn| matches!(arn.account, "" | "*"));
        Check {
            action: &action.name,
            resource: arn.filter(|_| !found.is_pattern),
            like: arn.filter(|_| found.is_pattern),
            owner: found.owner.or_else(|| event.other_account().filter(|_| is_ownerless())),
            carried: Some(&carried.keys),
            may_be_on_managed_key,
            values: keys.values.into_bump_slice(),
            absent: [keys.absent.into_bump_slice(), &[], &[]],
            ..Check::default()
        }
    }

    /// A launch template may add tags.
    pub fn may_use_template(&self) -> bool {
        let is_template =
            |name: &str| ["launchTemplate", "launchTemplateConfigs"].iter().any(|it| it.eq_ignore_ascii_case(name));
        self.service.has_loose_parameters() && self.sent.top.0.iter().any(|(name, _)| is_template(name))
    }

    pub fn keys_of_parameters(&self, action: &'static Action, found: &Found<'a>) -> Keys<'a> {
        let mut keys = Keys::empty(self.event.arena);
        let of_action = &self.service.key_sets[action.keys].keys;
        for parameter in &self.operation.keys {
            // A key of a resource that exists describes it as it is, whatever the request says.
            let is_of_new = found.is_created && self.service.keys(action, found.kind).keys.contains(&parameter.key);
            if !is_of_new && !of_action.contains(&parameter.key) {
                continue;
            }
            match self.sent.texts(&parameter.selectors) {
                (_, true) => {}
                (values, _) if values.is_empty() => {
                    keys.absent
                        .extend((parameter.is_absent_unless_sent && self.sent.is_whole).then_some(parameter.key));
                }
                (values, _) if parameter.must_be_arn && !values.iter().all(|it| it.starts_with("arn:")) => {}
                (values, _) => keys.values.extend(values.into_iter().map(|value| (parameter.key, value))),
            }
        }
        match self.service.prefix {
            "ec2" => self.add_ec2_keys(&mut keys),
            "kms" => self.event.add_own_kms_keys(&self.sent, &mut keys),
            _ => {}
        }
        keys
    }
}
