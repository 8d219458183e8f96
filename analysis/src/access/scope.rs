//! The names on which an action is tried.

use iamtable_audit::internal::{Model, ResourceType};
use iamtable_engine::Engine;
use iamtable_engine::arn::Arn;
use iamtable_engine::catalogue::Catalogue;
use iamtable_engine::views::Survey;

use super::context::Gaps;

/// The resource's side of a request.
#[derive(Clone, Debug)]
pub struct Scope {
    /// An ARN, a pattern of ARNs, or `*` for an action that takes no resource.
    pub pattern: String,
    /// The owner, if neither the estate nor the ARN names one.
    pub owner: Option<String>,
    /// It stands for resources that the estate lacks.
    pub is_unlisted: bool,
    pub gaps: Gaps,
}

impl Scope {
    /// For one resource, or for names under one.
    pub fn new(engine: &Engine, pattern: String, owner: Option<&str>) -> Self {
        let mut gaps = Gaps::default();
        // A request to a bucket may come through an access point, and bring its tags.
        let may_have_more =
            Arn::parse(&pattern).is_some_and(|arn| arn.is_in_bucket()) && Survey(engine).has_access_points();
        if pattern == "*" || Survey(engine).resource_entry(holder(&pattern)).is_some() && !may_have_more {
            gaps.absent.push("aws:ResourceTag/*");
        }
        // Otherwise each caller would be taken to own it.
        if pattern != "*" && owner.or_else(|| owner_of(engine, &pattern)).is_none() {
            gaps.unknown.push("resourceAccount");
        }
        Self { pattern, owner: owner.map(String::from), is_unlisted: false, gaps }
    }
}

/// As the estate or the ARN names it.
pub fn owner_of<'a>(engine: &'a Engine, arn: &'a str) -> Option<&'a str> {
    engine.resource_account(arn).or_else(|| Some(Arn::parse(arn)?.account).filter(|account| !account.is_empty()))
}

/// The ARN of the entry that covers a resource, such as an object's bucket.
pub fn holder(arn: &str) -> &str {
    &arn[..arn.len() - Arn::parse(arn).map_or(0, |parsed| parsed.child_length())]
}

pub fn is_child(arn: &str) -> bool {
    holder(arn).len() < arn.len()
}

pub fn takes_no_resource(action: &str) -> bool {
    Catalogue::get().find(action).is_some_and(|entry| !entry.takes_resource())
}

/// The types of resource that an action takes, as far as the model knows.
pub fn types(action: &str) -> impl Iterator<Item = &'static ResourceType> {
    Model::get().action(action).into_iter().flat_map(|(service, action)| service.types_of(action))
}

/// A pattern for all resources of a type.
pub fn pattern_of(kind: &ResourceType, partition: &str) -> String {
    let open = |part| if matches!(part, "R" | "A") { "*" } else { part };
    let name = kind.resource.replace("{}", "*");
    format!("arn:{partition}:{}:{}:{}:{name}", kind.service, open(kind.region), open(kind.account))
}

/// Of a resource and the names under it, those that the action takes.
pub fn names_for(action: &str, resource: &str) -> Vec<String> {
    let Some(arn) = Arn::parse(resource) else { return Vec::new() };
    let children = match arn.service {
        _ if arn.child_length() > 0 => None,
        _ if arn.is_in_bucket() => Some("/*"),
        _ if arn.is_in_access_point() => Some("/object/*"),
        "dynamodb" if arn.resource.matches('/').count() == 1 => Some("/index/*"),
        _ => None,
    };
    let takes = |name: &String| {
        let Some(arn) = Arn::parse(name) else { return false };
        // A recovery point may have any service's ARN, but a bucket or a table is none.
        let mut kinds = types(action).filter(|kind| kind.service != "*" || arn.service == "backup");
        kinds.any(|kind| {
            let has_same_shape = (kind.account.is_empty() && kind.service == "s3") == arn.is_in_bucket();
            kind.describes(&arn) && has_same_shape && is_child(&pattern_of(kind, arn.partition)) == is_child(name)
        })
    };
    [resource.into()].into_iter().chain(children.map(|end| format!("{resource}{end}"))).filter(takes).collect()
}
