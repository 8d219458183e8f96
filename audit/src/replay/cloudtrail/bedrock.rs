//! Calls to a model, which an inference profile may route to other Regions.

use iamtable_engine::arn::{AWS_ACCOUNT, Arn, last_segment};

use super::arns::Found;
use super::invocation::{Checks, Invocation};
use crate::format::Field;
use crate::model::Action;
use crate::replay::call::{Check, Region};
use crate::values::text::concat;

const PROFILE_KEY: &str = "bedrock:InferenceProfileArn";

impl<'a> Invocation<'a, '_> {
    /// Returns false for a call that names no model by an id that is known in form.
    pub fn add_model_checks(&self, action: &'static Action, checks: &mut Checks<'a>) -> bool {
        let (record, arena) = (self.event.record, self.event.arena);
        if record.used_bearer_token || !record.shows(Field::BearerToken) {
            checks.add(
                Check { resource: Some("*"), ..Check::unknown("bedrock:CallWithBearerToken") },
                record.used_bearer_token,
            );
        }
        let kind = |name| self.service.types_of(action).find(|kind| kind.name == name);
        let (Some(id), Some(model), Some(profile)) =
            (self.sent.text("modelId"), kind("foundation-model"), kind("inference-profile"))
        else {
            return false;
        };
        let of_aws =
            |name| self.found_in(AWS_ACCOUNT, model, concat(arena, &["foundation-model/", name]), name == "*", false);
        // A model's id is `PROVIDER.NAME`, and a profile's is `GEOGRAPHY.PROVIDER.NAME`. A name may have a dot too.
        let is_geography = |start: &str| matches!(start, "apac" | "global" | "us-gov") || start.len() == 2;
        let split = last_segment(id).split_once('.').filter(|(start, _)| is_geography(start));
        let (through, model) = match (Arn::parse(id).map(|arn| arn.resource.split('/').next()), split) {
            (None, Some((_, name))) => (Some(self.fill(profile, &[Some(id)], false)), of_aws(name)),
            (None, None) if id.contains('.') => (None, of_aws(id)),
            (Some(Some("foundation-model")), _) => (None, of_aws(last_segment(id))),
            (Some(Some("inference-profile" | "application-inference-profile")), _) => {
                (self.of_arn(action, id), of_aws(split.map_or("*", |(_, name)| name)))
            }
            _ => return false,
        };
        let check = |found: &Found<'a>, profile: Option<&'a str>| {
            let mut keys = self.keys_of_parameters(action, found);
            keys.set_or_absent(PROFILE_KEY, profile.unwrap_or_default());
            self.check(self.service, action, found, keys)
        };
        let Some(through) = through else {
            checks.sure.insert(0, check(&model, None));
            return true;
        };
        checks.sure.insert(0, check(&through, None));
        let in_region = |region: &str, is_pattern: bool| {
            let arn =
                model.arn.replacen(concat(arena, &[":", record.region, ":"]), concat(arena, &[":", region, ":"]), 1);
            let found = Found { arn: arena.alloc_str(&arn), is_pattern: is_pattern || model.is_pattern, ..model };
            check(&found, Some(through.arn))
        };
        // The model is authorized in every Region that the profile may choose, and the record shows one at most.
        checks.add(check(&model, Some(through.arn)), true);
        if !record.inference_region.is_empty() {
            checks.add(
                Check { region: Region::Other(record.inference_region), ..in_region(record.inference_region, false) },
                true,
            );
        }
        if split.is_some_and(|(geography, _)| geography == "global") {
            checks.add(Check { region: Region::Other("unspecified"), ..in_region("", false) }, true);
        } else {
            checks.add(Check { region: Region::Unknown, ..in_region("*", true) }, false);
        }
        true
    }
}
