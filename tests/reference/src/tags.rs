//! A resource's tags, under `aws:ResourceTag/` and under the services' own keys (Service Authorization Reference).

use crate::arn::{Arn, split_holder};
use crate::context::Context;
use crate::estate::Estate;

/// Those of the services' keys that the tests use: a family, the services whose actions have it, and how the ARNs that
/// have it go on from their service.
const FAMILIES: [(&str, &[&str], &[&str]); 7] = [
    ("iam:resourcetag", &["iam", "sts"], &["iam:role/", "iam:user/"]),
    ("ec2:resourcetag", &["ec2"], &["ec2:instance/"]),
    ("ssm:resourcetag", &["ssm"], &["ec2:instance/", "ssm:parameter/"]),
    ("secretsmanager:resourcetag", &["secretsmanager"], &["secretsmanager:secret:"]),
    ("rds:db-tag", &["rds"], &["rds:db:"]),
    ("rds:cluster-tag", &["rds"], &["rds:cluster:"]),
    ("s3tables:tablebuckettag", &["s3tables"], &["s3tables:bucket/"]),
];

/// A user or a role has its tags as a principal too.
pub fn tag_of<'a>(estate: &'a Estate, resource: &str, tag: &str) -> Option<&'a String> {
    let holder = split_holder(resource).0;
    let as_resource = estate.resources.get(holder).and_then(|entry| entry.tags.get(tag));
    as_resource.or_else(|| estate.identities.get(holder)?.tags.get(tag))
}

/// The resource whose tags a service's own family of keys gives, if the request has that family.
pub fn bearer<'a>(family: &str, context: &Context<'a>) -> Option<&'a str> {
    let (resource, service) = (context.target.arn, context.request.service());
    let Some(arn) = Arn::parse(resource) else {
        let (_, services, _) = FAMILIES.iter().find(|(name, ..)| *name == family)?;
        return (family.ends_with(":resourcetag") && services.contains(&service)).then_some(resource);
    };
    match (family, service, context.access_point) {
        ("s3:buckettag", "s3", Some(access_point)) => access_point.resources().nth(1),
        ("s3:buckettag", "s3", None) => arn.is_bucket_or_object().then_some(resource),
        ("s3:accesspointtag", "s3", Some(access_point)) => Some(access_point.arn),
        ("s3:accesspointtag", "s3", None) => arn.is_access_point().then_some(resource),
        _ => {
            let (_, services, types) = FAMILIES.iter().find(|(name, ..)| *name == family)?;
            let name = format!("{}:{}", arn.service, arn.resource);
            let applies = services.contains(&service) && types.iter().any(|start| name.starts_with(start));
            let bucket = resource.split_once("/table/").filter(|_| family == "s3tables:tablebuckettag");
            applies.then_some(bucket.map_or(resource, |(bucket, _)| bucket))
        }
    }
}
