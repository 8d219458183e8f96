//! The least that any engine must do with a request given as text: look up each of its names once.
//!
//! That is one `hashbrown` look-up each for the principal without its session name, the action, the bucket or other
//! resource, and every context key (a key with several values, once for each). The floor reads the same `Request`
//! values in the same memory as the engine.
//!
//! Its tables hold the estate's principals and resources, and the callers, actions, buckets and keys that the requests
//! use. Their names lie side by side in memory. The floor folds no case and reads no context value.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashTable};
use iamtable::Request;
use serde_json::Value;

pub struct Floor {
    principals: Names,
    actions: Names,
    resources: Names,
    context_keys: Names,
}

impl Floor {
    /// The tables hold the estate's principals and resources, and the callers, actions, buckets and context keys
    /// that the requests use.
    pub fn new(estate: &Value, requests: &[Request]) -> Self {
        let keys =
            |section| estate[section].as_object().into_iter().flat_map(|entries| entries.keys().map(String::as_str));
        let principals: Vec<_> = keys("principals").map(as_caller).collect();
        let callers = requests.iter().map(|request| without_session(request.principal()));
        let buckets = requests.iter().filter_map(|request| bucket(request.resource()?));
        Self {
            principals: Names::new(principals.iter().map(String::as_str).chain(callers)),
            actions: Names::new(requests.iter().map(|request| request.action())),
            resources: Names::new(keys("resources").chain(buckets)),
            context_keys: Names::new(requests.iter().flat_map(|request| request.context()).map(|&(key, _)| key)),
        }
    }

    /// The sum of the ids found, so that no look-up can be optimised away.
    #[inline]
    pub fn look_up(&self, request: &Request) -> u64 {
        let resource = request.resource().map_or(0, |arn| self.resources.id(bucket(arn).unwrap_or(arn)));
        let context: u64 = request.context().iter().map(|(key, _)| self.context_keys.id(key)).sum();
        self.principals.id(without_session(request.principal()))
            + self.actions.id(request.action())
            + resource
            + context
    }
}

/// A set of names that lie side by side in memory, so that the allocator's habits do not slow the floor.
struct Names {
    text: Vec<u8>,
    spans: HashTable<Range<u32>>,
    hasher: DefaultHashBuilder,
}

impl Names {
    fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let distinct: BTreeSet<_> = names.collect();
        let (mut text, mut spans, hasher) = (Vec::new(), HashTable::new(), DefaultHashBuilder::default());
        for name in distinct {
            let start = text.len() as u32;
            text.extend_from_slice(name.as_bytes());
            let rehash = |span: &Range<u32>| hasher.hash_one(slice(&text, span));
            spans.insert_unique(hasher.hash_one(name.as_bytes()), start..text.len() as u32, rehash);
        }
        Self { text, spans, hasher }
    }

    /// Zero for a name that is not in the set.
    #[inline]
    fn id(&self, name: &str) -> u64 {
        let name = name.as_bytes();
        let found = self.spans.find(self.hasher.hash_one(name), |span| slice(&self.text, span) == name);
        found.map_or(0, |span| u64::from(span.end))
    }
}

#[inline]
fn slice<'a>(text: &'a [u8], span: &Range<u32>) -> &'a [u8] {
    &text[span.start as usize..span.end as usize]
}

/// What follows `arn:PARTITION:`.
#[inline]
fn after_partition(arn: &str) -> Option<&str> {
    arn.strip_prefix("arn:aws:").or_else(|| Some(arn.strip_prefix("arn:")?.split_once(':')?.1))
}

#[inline]
fn without_session(principal: &str) -> &str {
    let is_session = after_partition(principal)
        .and_then(|rest| rest.get("sts::111122223333".len()..))
        .is_some_and(|rest| rest.starts_with(":assumed-role/"));
    let end = if is_session { memchr::memrchr(b'/', principal.as_bytes()) } else { None };
    end.map_or(principal, |end| &principal[..end])
}

#[inline]
fn bucket(arn: &str) -> Option<&str> {
    let path = after_partition(arn)?.strip_prefix("s3:::")?;
    Some(memchr::memchr(b'/', path.as_bytes()).map_or(arn, |end| &arn[..arn.len() - path.len() + end]))
}

/// A role as its sessions name it.
fn as_caller(arn: &str) -> String {
    match (arn.split_once(":role/"), arn.rsplit_once('/')) {
        (Some((account, _)), Some((_, name))) => {
            format!("{}:assumed-role/{name}", account.replacen(":iam:", ":sts:", 1))
        }
        _ => arn.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn every_name_of_a_request_is_looked_up() {
        let estate = json!({
            "principals": { "arn:aws:iam::111122223333:role/team/loader": {} },
            "resources": { "arn:aws:s3:::demo": {} },
        });
        let context = [("aws:SourceIp", "192.0.2.1"), ("s3:prefix", "a/")];
        let floor = Floor::new(&estate, &[Request::new("anonymous", "s3:GetObject").with_context(&context)]);
        let session = "arn:aws:sts::111122223333:assumed-role/loader/run1";

        assert_eq!(floor.look_up(&Request::new("nobody", "none").with_resource("*")), 0);
        assert_ne!(floor.look_up(&Request::new(session, "none")), 0);
        assert_ne!(floor.look_up(&Request::new("nobody", "s3:GetObject")), 0);
        assert_ne!(floor.look_up(&Request::new("nobody", "none").with_resource("arn:aws:s3:::demo/a/b.txt")), 0);
        let keys = |context| floor.look_up(&Request::new("nobody", "none").with_context(context));
        assert!(keys(&context) > keys(&context[..1]) && keys(&context[..1]) > 0);
    }

    #[test]
    fn only_a_session_name_and_an_object_key_are_cut() {
        let user = "arn:aws:iam::111122223333:user/team/ana";
        assert_eq!(without_session(user), user);
        assert_eq!(
            without_session("arn:aws-cn:sts::111122223333:assumed-role/loader/run1"),
            "arn:aws-cn:sts::111122223333:assumed-role/loader"
        );
        assert_eq!(bucket("arn:aws-cn:s3:::demo/a/b"), Some("arn:aws-cn:s3:::demo"));
        assert_eq!(bucket("arn:aws:dynamodb:us-east-1:111122223333:table/orders"), None);
    }
}
