//! The folder of a resource other than a managed policy, a group or a VPC endpoint.

use std::path::Path;

use iamtable_engine::arn::Arn;
use iamtable_engine::estate::fit::check_resource;
use iamtable_engine::views::Loading;
use iamtable_engine::{PolicyType, Resource};

use super::{Collect, Place};
use crate::estate::acl::read_block;
use crate::json::Node;
use crate::reader::Problem;

/// The ARN of a resource whose metadata has none. Folders are named in lower case, so few can be told by theirs.
pub(super) fn implied_arn(place: &Place, metadata: Option<&Node>) -> Option<String> {
    let field = |key| metadata?.get(key)?.scalar(key).ok();
    let Place { partition, account, .. } = place;
    Some(match place.below[..] {
        ["s3", bucket] => format!("arn:{partition}:s3:::{}", field("name").unwrap_or(bucket)),
        ["lambda", region, "layer", ..] => {
            format!("arn:{partition}:lambda:{region}:{account}:layer:{}:{}", field("name")?, field("version")?)
        }
        ["apigateway", region, .., "restapis", id] => format!("arn:{partition}:apigateway:{region}::/restapis/{id}"),
        ["glue", region, "catalog"] => format!("arn:{partition}:glue:{region}:{account}:catalog"),
        ["ecr", region] | ["ecr", region, "registry", ..] => format!("arn:{partition}:ecr:{region}:{account}:registry"),
        _ => return None,
    })
}

/// The ARN under which requests meet the resource's policy, if that is not the one that iam-collect gives.
fn policy_holder(arn: &Arn, account: &str, metadata: Option<&Node>) -> Option<String> {
    let Arn { partition, region, resource, .. } = arn;
    match arn.service {
        "apigateway" => {
            let id = resource.trim_start_matches('/').strip_prefix("restapis/")?;
            Some(format!("arn:{partition}:execute-api:{region}:{account}:{id}"))
        }
        "ecr" if !resource.starts_with("repository/") && *resource != "registry" => {
            Some(format!("arn:{partition}:ecr:{region}:{account}:registry"))
        }
        "lambda" if resource.strip_prefix("layer:").is_some_and(|name| !name.contains(':')) => {
            let version = metadata?.get("version")?.scalar("version").ok()?;
            Some(format!("arn:{partition}:lambda:{region}:{account}:{resource}:{version}"))
        }
        _ => None,
    }
}

impl Collect<'_, '_> {
    pub(super) fn resource(
        &mut self,
        folder: &Path,
        (arn, parsed): (&str, &Arn),
        account: &str,
        metadata: Option<&Node>,
    ) -> Result<(), Problem> {
        let field = |key| metadata.and_then(|metadata| metadata.get(key));
        let (mut resource, holder) = (Resource::new().with_account(account), policy_holder(parsed, account, metadata));
        let file = if parsed.is_role() { "trust-policy.json" } else { "policy.json" };
        let always_has_one = parsed.is_role()
            || parsed.service == "sns"
            || parsed.service == "kms" && parsed.resource.starts_with("key/");
        let name = holder.as_deref().unwrap_or(arn);
        let policy = match always_has_one {
            true => Some(self.required_policy(folder, file, name, PolicyType::Resource)?),
            false => self.policy(folder, file, name, PolicyType::Resource)?.or_else(|| self.share_of(name)),
        };
        self.shares.remove(name);
        let with_policy = policy.into_iter().fold(resource.clone(), Resource::with_policy);
        match &holder {
            Some(holder) => self.put_resource(folder, holder, with_policy),
            None => resource = with_policy,
        }
        // S3 passes a bucket's tags to conditions only once ABAC is turned on for it.
        if !parsed.is_in_bucket() || field("abacEnabled").map_or(Ok(false), |it| it.boolean("abacEnabled"))? {
            resource = self.tags(folder)?.into_iter().fold(resource, |it, (key, value)| it.with_tag(key, value));
        }
        if parsed.is_in_bucket() || parsed.is_in_access_point() {
            let block = self.with(folder, "bpa.json", |_, _, flags| Ok(read_block(flags)?))?;
            resource = resource.with_public_access_block(block.unwrap_or_default());
        }
        if parsed.is_in_access_point() {
            let text = |key| field(key).and_then(Node::as_str).into_iter();
            resource = text("vpc").fold(text("bucket").fold(resource, Resource::with_bucket), Resource::with_vpc);
        }
        self.put_resource(folder, arn, resource);
        Ok(())
    }

    pub(super) fn put_resource(&mut self, path: &Path, arn: &str, resource: Resource) {
        match check_resource(arn, &resource) {
            Ok(_) => drop(self.estate.put_resource(arn, resource)),
            Err(cause) => Loading(&mut self.estate).warn(format!("{}: not read: {cause}", path.display())),
        }
    }
}
