//! Finds a service by its prefix, or by the event source of a record.

use std::ops::Range;
use std::sync::{LazyLock, OnceLock};

use hashbrown::HashMap;
use iamtable_engine::arn::Arn;
use iamtable_engine::catalogue::Catalogue;
use memchr::memmem;

use super::operation::Action;
use super::parse;
use super::service::Service;

const DATA: &str = include_str!("../../data/operations.txt");

struct Section {
    prefix: &'static str,
    lines: &'static str,
    /// How the ARNs of resources that can have a policy go on after the account. `*` stands for any.
    with_policies: Vec<&'static str>,
    service: OnceLock<Service>,
}

impl Section {
    fn service(&self) -> &Service {
        self.service.get_or_init(|| parse::service(self.prefix, self.lines))
    }
}

/// The services that log under one event source.
#[derive(Debug, Default)]
pub struct Source {
    /// One whose prefix is the source's name comes first.
    sections: Vec<usize>,
    actions: OnceLock<Box<[Range<usize>]>>,
}

pub struct Model {
    sections: Vec<Section>,
    by_prefix: HashMap<&'static str, usize>,
    /// By the letters and digits of the name.
    sources: HashMap<&'static [u8], Source>,
}

impl Model {
    pub fn get() -> &'static Self {
        static MODEL: LazyLock<Model> = LazyLock::new(Model::read);
        &MODEL
    }

    fn read() -> Self {
        let mut model = Self { sections: Vec::new(), by_prefix: HashMap::new(), sources: HashMap::new() };
        let mut starts: Vec<_> = memmem::find_iter(DATA.as_bytes(), b"\n@").collect();
        starts.push(DATA.len());
        for (position, bounds) in starts.windows(2).enumerate() {
            let (heading, lines) = DATA[bounds[0] + 2..bounds[1]].split_once('\n').unwrap_or_default();
            let (prefix, sources) = heading.split_once(' ').unwrap_or_default();
            for name in sources.split(' ') {
                let sections = &mut model.sources.entry(name.as_bytes()).or_default().sections;
                sections.insert(if name == prefix.replace('-', "") { 0 } else { sections.len() }, position);
            }
            let with_policies = lines.strip_prefix("P ").and_then(|rest| rest.lines().next()).unwrap_or_default();
            let with_policies = with_policies.split_whitespace().collect();
            model.by_prefix.insert(prefix, position);
            model.sections.push(Section { prefix, lines, with_policies, service: OnceLock::new() });
        }
        model
    }

    pub fn service(&self, prefix: &str) -> Option<&Service> {
        Some(self.sections[*self.by_prefix.get(prefix)?].service())
    }

    /// An action by its full name, and its service.
    pub fn action(&self, name: &str) -> Option<(&Service, &Action)> {
        let (prefix, name) = name.split_once(':')?;
        self.service(prefix).and_then(|service| Some((service, service.action(name)?)))
    }

    /// For a host name such as `monitoring.amazonaws.com`. Services do not agree with themselves on hyphens.
    pub fn source(&self, host: &str) -> Option<&Source> {
        let name = host.strip_suffix(".amazonaws.com").or(host.strip_suffix(".amazonaws.com.cn")).unwrap_or(host);
        let (mut letters, mut length) = ([0; 64], 0);
        for byte in name.bytes().filter(u8::is_ascii_alphanumeric) {
            *letters.get_mut(length)? = byte.to_ascii_lowercase();
            length += 1;
        }
        self.sources.get(&letters[..length])
    }

    pub fn services_of(&self, source: &Source) -> impl Iterator<Item = &Service> {
        source.sections.iter().map(|position| self.sections[*position].service())
    }

    /// The ids, in the engine's catalogue, of the actions that an event of this source may need.
    pub fn actions_of(&self, source: Option<&'static Source>) -> &'static [Range<usize>] {
        static ALL: LazyLock<[Range<usize>; 1]> = LazyLock::new(|| [Catalogue::get().with_prefix(b"")]);
        let Some(source) = source else { return &*ALL };
        let of_section =
            |at: &usize| Catalogue::get().with_prefix(format!("{}:", self.sections[*at].prefix).as_bytes());
        source.actions.get_or_init(|| source.sections.iter().map(of_section).collect())
    }

    /// Whether this resource of a service, or an unknown one, can have a policy.
    pub fn may_have_policy(&self, prefix: &str, resource: Option<&Arn<'_>>) -> bool {
        let starts = self.by_prefix.get(prefix).map_or(&[][..], |at| &self.sections[*at].with_policies);
        let fits = |start: &str, arn: &Arn<'_>| arn.resource.starts_with(start) || arn.resource.starts_with('*');
        starts.iter().any(|start| *start == "*" || resource.is_none_or(|arn| fits(start, arn)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_reads_and_refers_to_what_exists() {
        let mut count = 0;
        for service in Model::get().sections.iter().map(Section::service) {
            for name in service.rows.keys() {
                for taken in service.action(name).iter().flat_map(|action| &action.types) {
                    assert!(taken.kind < service.types.len() && taken.keys < service.key_sets.len(), "{name}");
                }
                for operation in service.operations(name) {
                    assert!(operation.action.is_empty() || service.action(operation.action).is_some(), "{name}");
                    for slot in &operation.slots {
                        let variables = service.types[slot.kind].resource.matches("{}").count();
                        assert!(slot.variables.len() <= variables.max(1), "{name}");
                    }
                    count += 1;
                }
            }
        }
        assert!(count > 20_000, "{count}");
    }
}
