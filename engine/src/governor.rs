//! Resources that fall under the policy of another, as a Glue table does under its catalog's.
//!
//! Unlike a bucket's object, such a resource may have an entry, tags and a policy of its own as well.

use crate::arn::Arn;

/// The services that have such resources.
const SERVICES: [&str; 9] =
    ["ecr", "es", "events", "execute-api", "glue", "kafka", "s3-outposts", "s3tables", "s3vectors"];

/// The types of Glue's resources that are in its Data Catalog.
const IN_CATALOG: [&str; 6] = ["catalog", "connection", "database", "table", "tableVersion", "userDefinedFunction"];

/// What comes before the slash of this number, counted from 1.
fn before_slash(text: &str, number: usize) -> Option<&str> {
    text.match_indices('/').nth(number - 1).map(|(at, _)| &text[..at])
}

/// The sixth part of the governing resource's ARN, in two pieces. Its other parts are the same.
#[inline]
pub(crate) fn name_for<'a>(arn: &Arn<'a>) -> Option<[&'a str; 2]> {
    SERVICES.contains(&arn.service).then(|| name_in(arn.service, arn.resource))?
}

fn name_in<'a>(service: &str, resource: &'a str) -> Option<[&'a str; 2]> {
    let (kind, rest) = resource.split_once('/')?;
    Some(match (service, kind) {
        ("ecr", "repository") => ["registry", ""],
        ("es", "domain") | ("s3tables" | "s3vectors", "bucket") => [before_slash(resource, 2)?, ""],
        // A partner's bus has slashes in its name, and a rule has none.
        ("events", "rule") => ["event-bus/", rest.rsplit_once('/').map_or("default", |(bus, _)| bus)],
        ("execute-api", api) if !api.is_empty() => [api, ""],
        ("glue", _) if IN_CATALOG.contains(&kind) => ["catalog", ""],
        ("kafka", "group" | "topic" | "transactional-id") => ["cluster/", before_slash(rest, 2)?],
        ("s3-outposts", "outpost") => [before_slash(resource, 4)?, ""],
        _ => return None,
    })
}

/// The pieces of the ARN of the resource that governs this one.
pub(crate) fn pieces(text: &str) -> Option<[&str; 3]> {
    let arn = Arn::parse(text)?;
    let [start, end] = name_for(&arn)?;
    Some([&text[..text.len() - arn.resource.len()], start, end])
}

/// The ARN of the resource that governs this one.
pub fn of(text: &str) -> Option<String> {
    pieces(text).map(|pieces| pieces.concat())
}

/// Where AWS keeps the policy that a user would call this resource's.
pub fn policy_holder(text: &str) -> Option<String> {
    let arn = Arn::parse(text)?;
    let has_own_policy = matches!(arn.service, "ecr" | "s3tables");
    Some(of(text).filter(|_| !has_own_policy).unwrap_or_else(|| text[..text.len() - arn.child_length()].into()))
}

/// The service in the ARNs of the resources that a service's actions take.
pub fn service_of_resources(service: &str) -> &str {
    if service.eq_ignore_ascii_case("kafka-cluster") { "kafka" } else { service }
}

/// Whether the resource may govern another that an action of this service takes.
pub fn may_govern(text: &str, service: &str) -> bool {
    let service = service_of_resources(service);
    SERVICES.contains(&service) && Arn::parse(text).is_some_and(|arn| arn.service == service)
}
