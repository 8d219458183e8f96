//! What the files in `data/` say about each AWS service.

use std::sync::LazyLock;

use hashbrown::HashMap;
use iamtable_engine::arn::Arn;
use iamtable_engine::catalogue::data_lines;

type Words = Vec<&'static str>;

#[derive(Debug, Default)]
pub struct Service {
    /// By event name.
    actions: HashMap<&'static str, Words>,
    pub parameter_keys: Vec<ParameterKey>,
    /// How the ARNs of resources with policies go on after the account. An empty list covers all.
    with_policies: Option<Words>,
}

#[derive(Debug)]
pub struct ParameterKey {
    pub parameter: &'static str,
    pub key: &'static str,
    pub is_absent_unless_logged: bool,
}

#[derive(Default)]
struct Tables {
    prefixes: HashMap<&'static str, &'static str>,
    services: HashMap<&'static str, Service>,
    unlisted: Service,
}

/// The first word of each line, and the others.
fn rows(file: &'static str) -> impl Iterator<Item = (&'static str, Words)> {
    data_lines(file).filter_map(|line| {
        let mut words = line.split_whitespace();
        Some((words.next()?, words.collect()))
    })
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let mut tables = Tables::default();
    for (source, prefix) in rows(include_str!("../../data/sources.txt")) {
        tables.prefixes.extend(prefix.first().map(|prefix| (source, *prefix)));
    }
    for (event, actions) in rows(include_str!("../../data/events.txt")) {
        let (prefix, name) = event.split_once(':').unwrap_or_default();
        tables.services.entry(prefix).or_default().actions.insert(name, actions);
    }
    for (prefix, words) in rows(include_str!("../../data/parameter-keys.txt")) {
        if let [parameter, key, ref marks @ ..] = words[..] {
            let key = ParameterKey { parameter, key, is_absent_unless_logged: marks == ["else-absent"] };
            tables.services.entry(prefix).or_default().parameter_keys.push(key);
        }
    }
    for (prefix, kinds) in rows(include_str!("../../data/resource-policies.txt")) {
        tables.services.entry(prefix).or_default().with_policies = Some(kinds);
    }
    tables
});

/// The IAM prefix for a host name such as `monitoring.amazonaws.com`.
pub fn prefix_of(source: &str) -> &str {
    let name = &source[..source.bytes().position(|byte| byte == b'.').unwrap_or(source.len())];
    TABLES.prefixes.get(name).copied().unwrap_or(name)
}

impl Service {
    pub fn get(prefix: &str) -> &'static Self {
        TABLES.services.get(prefix).unwrap_or(&TABLES.unlisted)
    }

    /// The actions of an event whose name is not its action. After a `?` come those that it may need.
    pub fn actions(&self, event: &str) -> Option<&[&'static str]> {
        self.actions.get(event).or_else(|| self.actions.get("*")).map(Vec::as_slice)
    }

    /// Whether this resource of the service, or an unknown one, can have a policy.
    pub fn may_have_policy(&self, resource: Option<&Arn<'_>>) -> bool {
        self.with_policies.as_ref().is_some_and(|kinds| {
            kinds.is_empty() || resource.is_none_or(|arn| kinds.iter().any(|kind| arn.resource.starts_with(kind)))
        })
    }
}

#[cfg(test)]
mod tests {
    use iamtable_engine::catalogue::Catalogue;

    use super::*;

    #[test]
    fn the_data_names_only_services_and_actions_that_exist() {
        let catalogue = Catalogue::get();
        for prefix in TABLES.services.keys().chain(TABLES.prefixes.values()) {
            assert!(!catalogue.with_prefix(format!("{prefix}:").as_bytes()).is_empty(), "{prefix}");
        }
        for action in TABLES.services.values().flat_map(|service| service.actions.values().flatten()) {
            assert!(*action == "?" || catalogue.find(action).is_some(), "{action}");
        }
    }
}
