//! `arn:partition:service:region:account:resource`.

#[derive(Clone, Copy)]
pub struct Arn<'a> {
    pub partition: &'a str,
    pub service: &'a str,
    pub region: &'a str,
    pub account: &'a str,
    /// Everything after the fifth colon, further colons included.
    pub resource: &'a str,
}

impl<'a> Arn<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let mut parts = text.strip_prefix("arn:")?.splitn(5, ':');
        Some(Self {
            partition: parts.next()?,
            service: parts.next()?,
            region: parts.next()?,
            account: parts.next()?,
            resource: parts.next()?,
        })
    }

    pub fn parts(self) -> [&'a str; 6] {
        ["arn", self.partition, self.service, self.region, self.account, self.resource]
    }

    /// The name of a user or role, without its path.
    pub fn name(self) -> &'a str {
        self.resource.rsplit_once('/').map_or(self.resource, |(_, name)| name)
    }

    pub fn is_role(self) -> bool {
        self.service == "iam" && self.resource.starts_with("role/")
    }

    pub fn is_service_linked_role(self) -> bool {
        self.service == "iam" && self.resource.starts_with("role/aws-service-role/")
    }

    pub fn is_key(self) -> bool {
        self.service == "kms" && self.resource.starts_with("key/")
    }

    pub fn is_bucket_or_object(self) -> bool {
        self.service == "s3" && self.region.is_empty() && self.account.is_empty()
    }

    /// An access point, or an object under one.
    pub fn is_access_point(self) -> bool {
        self.service == "s3" && !self.account.is_empty() && self.resource.starts_with("accesspoint/")
    }
}

/// A role's ARN without its path, which is all that a session's ARN tells of it.
pub fn pathless_role(text: &str) -> Option<String> {
    let arn = Arn::parse(text).filter(|arn| arn.is_role())?;
    Some(format!("arn:{}:iam::{}:role/{}", arn.partition, arn.account, arn.name()))
}

/// Splits an ARN into the resource that holds the policy and what lies under it, such as `/key`.
pub fn split_holder(text: &str) -> (&str, &str) {
    let Some(arn) = Arn::parse(text) else { return (text, "") };
    let is_table = arn.service == "dynamodb" && arn.resource.starts_with("table/");
    let slashes_in_holder = match arn {
        _ if arn.is_bucket_or_object() => 0,
        _ if arn.is_access_point() => 1,
        _ if is_table && arn.resource.split('/').nth(2) == Some("index") => 1,
        _ => return (text, ""),
    };
    let end = arn.resource.match_indices('/').nth(slashes_in_holder).map_or(arn.resource.len(), |(at, _)| at);
    text.split_at(text.len() - arn.resource.len() + end)
}

/// The resource whose policy bears on this one as well as its own (each service's guide).
pub fn governor(text: &str) -> Option<String> {
    let arn = Arn::parse(text)?;
    let name = match (arn.service, &arn.resource.split('/').collect::<Vec<_>>()[..]) {
        ("ecr", ["repository", _, ..]) => "registry".to_owned(),
        ("es", ["domain", domain, _, ..]) => format!("domain/{domain}"),
        ("events", ["rule", _]) => "event-bus/default".to_owned(),
        ("events", ["rule", bus @ .., _]) => format!("event-bus/{}", bus.join("/")),
        ("execute-api", [api, _, ..]) if !api.is_empty() => (*api).to_owned(),
        ("glue", ["catalog" | "connection" | "database" | "table" | "tableVersion" | "userDefinedFunction", _, ..]) => {
            "catalog".to_owned()
        }
        ("kafka", ["group" | "topic" | "transactional-id", cluster, id, _, ..]) => format!("cluster/{cluster}/{id}"),
        ("s3-outposts", ["outpost", id, kind, name, _, ..]) => format!("outpost/{id}/{kind}/{name}"),
        ("s3tables" | "s3vectors", ["bucket", bucket, _, ..]) => format!("bucket/{bucket}"),
        _ => return None,
    };
    Some(format!("arn:{}:{}:{}:{}:{name}", arn.partition, arn.service, arn.region, arn.account))
}
