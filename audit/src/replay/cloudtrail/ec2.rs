//! EC2's keys that no one parameter gives: those of each device of a launch, and of a changed attribute.

use bumpalo::collections::Vec;

use super::arns::Found;
use super::invocation::{Checks, Invocation};
use super::parameters::{ends_with, is_hidden};
use crate::format::cloudtrail::Parameters;
use crate::format::json::Value;
use crate::model::{Action, Selector};
use crate::replay::keys::Keys;
use crate::values::text::concat;

const OF_VOLUMES: &[(&str, &str)] =
    &[("ec2:Encrypted", "encrypted"), ("ec2:VolumeSize", "volumeSize"), ("ec2:VolumeType", "volumeType")];
const OF_INTERFACES: &[(&str, &str)] = &[("ec2:AssociatePublicIpAddress", "associatePublicIpAddress")];
const OF_SHARING: [(&str, &str); 4] = [
    ("ec2:Add/group", "createVolumePermission.add.group"),
    ("ec2:Add/userId", "createVolumePermission.add.userId"),
    ("ec2:Remove/group", "createVolumePermission.remove.group"),
    ("ec2:Remove/userId", "createVolumePermission.remove.userId"),
];

impl<'a> Invocation<'a, '_> {
    /// Checks each volume or interface that a launch describes. Returns whether there can be no others of that type.
    pub fn add_device_checks(&self, action: &'static Action, found: &Found<'a>, checks: &mut Checks<'a>) -> bool {
        let (path, wanted) = match found.kind.filter(|_| !found.is_named).map(|kind| kind.name) {
            Some("volume") => ("blockDeviceMapping.ebs", OF_VOLUMES),
            Some("network-interface") => ("networkInterface", OF_INTERFACES),
            _ => return false,
        };
        let before = checks.sure.len();
        for device in self.sent.values(&Selector { path, ..Selector::default() }) {
            let Value::Nested(json) = device else { continue };
            let (device, mut keys) = (Parameters::of(json, self.event.arena), self.keys_of_parameters(action, found));
            wanted.iter().for_each(|(key, name)| keys.set(key, device.text(name).unwrap_or_default()));
            checks.add(self.check(self.service, action, found, keys), true);
        }
        // The image may bring more volumes, and a template more of either.
        wanted == OF_INTERFACES && checks.sure.len() > before && !self.may_use_template()
    }

    pub fn add_ec2_keys(&self, keys: &mut Keys<'a>) {
        match self.operation.action {
            "CreateTags" => keys.set_absent(&["ec2:CreateAction"]),
            "ModifyInstanceAttribute" | "ModifyInstanceMetadataOptions" => self.add_attribute_keys(keys),
            "ModifySnapshotAttribute" if self.sent.top.nested("createVolumePermission").is_some() => {
                for (key, path) in OF_SHARING {
                    // Each key has one value, so what it is for several is not known.
                    match self.sent.values(&Selector { path, ..Selector::default() })[..] {
                        [] => keys.set_absent(&[key]),
                        [Value::Text(value)] if !is_hidden(value) => keys.set(key, value),
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }

    fn add_attribute_keys(&self, keys: &mut Keys<'a>) {
        let arena = self.event.arena;
        let is_attribute = |name: &str| !["instanceId", "dryRun"].iter().any(|it| ends_with(name, it));
        let changed = Vec::from_iter_in(self.sent.top.0.iter().filter(|(name, _)| is_attribute(name)), arena);
        for &&(name, value) in &changed {
            let value = match value {
                Value::Nested(json) => Parameters::of(json, arena).text("value"),
                _ => self.sent.text(name).filter(|_| self.operation.action != "ModifyInstanceAttribute"),
            };
            // User data is not logged as it was sent.
            let Some(value) = value.filter(|value| !is_hidden(value) && name != "userData") else { continue };
            keys.set(concat(arena, &["ec2:Attribute/", name]), value);
            if let Some((first, rest)) = name.split_at_checked(1).filter(|_| changed.len() == 1) {
                keys.set("ec2:Attribute", concat(arena, &[&first.to_ascii_uppercase(), rest]));
            }
        }
    }
}
