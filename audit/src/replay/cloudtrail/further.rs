//! The actions that a call may have needed besides its own, which AWS logs only when it refuses one.

use bumpalo::Bump;
use bumpalo::collections::Vec;
use iamtable_engine::arn::Arn;
use iamtable_engine::catalogue::Catalogue;

use crate::format::cloudtrail::Parameters;
use crate::format::json::Value;
use crate::replay::call::Check;
use crate::values::text::concat;

const TAG_PARAMETERS: [&str; 4] = ["tags", "Tags", "tagSpecificationSet", "TagSpecification"];

/// `operation` is the event, as in `lambda:CreateFunction`.
pub fn further_checks<'a>(operation: &str, parameters: Parameters<'a>, arena: &'a Bump) -> &'a [Check<'a>] {
    let (service, name) = operation.split_once(':').unwrap_or_default();
    let has =
        |name| parameters.get(name).is_some_and(|value| !matches!(value, Value::Null | Value::Nested("[]" | "{}")));
    let mut checks = Vec::new_in(arena);
    let mut add = |action: &str, resource| {
        let listed = Catalogue::get().find(action).filter(|entry| entry.name != operation);
        checks.extend(listed.map(|entry| Check { action: entry.name, resource, ..Check::default() }));
    };

    let is_read = ["Get", "List", "Describe"].iter().any(|verb| name.starts_with(verb));
    if is_read || service == "s3" && name.ends_with("Object") {
        return &[];
    }
    for (_, value) in parameters.0.iter().filter(|_| !matches!(service, "iam" | "sts")) {
        match *value {
            Value::Text(text) if Arn::parse(text).is_some_and(|arn| arn.is_role()) => add("iam:PassRole", Some(text)),
            Value::Nested(json) if json.contains(":iam::") && json.contains(":role/") => add("iam:PassRole", None),
            _ => {}
        }
    }
    if operation == "iam:AddRoleToInstanceProfile" || has("iamInstanceProfile") || has("IamInstanceProfile") {
        add("iam:PassRole", None);
    }
    let assumed = parameters.text("roleArn").filter(|_| service == "sts");
    if service == "sts" && has("sourceIdentity") {
        add("sts:SetSourceIdentity", assumed);
    }
    if TAG_PARAMETERS.into_iter().any(has) {
        let own = concat(arena, &["Tag", name.strip_prefix("Create").unwrap_or(name)]);
        for verb in [own, "TagResource", "CreateTags", "AddTags", "AddTagsToResource", "TagSession"] {
            add(concat(arena, &[service, ":", verb]), assumed);
        }
    }
    checks.into_bump_slice()
}
