//! The part of a principal's present Allows that a request needs.

use iamtable_engine::tables::{Like, Overlap, Pattern, PolicyTable};
use iamtable_engine::trial::{self, Trial};
use iamtable_engine::views::Applicable;
use iamtable_engine::{Engine, PolicyType, Request};

use super::calls::Resource;
use crate::access::overlap::{glob_of, intersect, known, overlap};

/// The `Resource` or `NotResource` of a statement.
pub enum Resources {
    Listed(Vec<String>),
    AllBut(Vec<String>),
}

pub struct Part {
    /// The JSON of the present `Condition`, and whether `${…}` is a variable in it.
    pub condition: Option<(String, bool)>,
    pub resources: Resources,
}

/// A present Allow that applies to the request, or may.
struct Source<'e> {
    table: &'e PolicyTable,
    statement: usize,
    is_sure: bool,
    /// The entries of its `Resource`, by position, with their variables filled in.
    globs: Vec<(usize, Vec<u8>)>,
}

/// Gives one part if an Allow surely applies, and otherwise one for each that may. None is wider than `wanted` needs.
pub fn parts<'e>(engine: &'e Engine, request: &Request<'e>, resource: &Resource, wanted: &str) -> Vec<Part> {
    let mut sources = Vec::new();
    let visit = |found: Applicable<'e>, trial: &Trial<'e, '_>| {
        if found.policy_type == PolicyType::Identity && !found.is_deny {
            let mut globs = Vec::new();
            trial.each_resource(|position, glob| globs.push((position, glob.to_vec())));
            let table = &**PolicyTable::of(found.policy);
            sources.push(Source { table, statement: found.statement, is_sure: found.is_sure, globs });
        }
    };
    let _ = trial::each_applicable(engine, request, |_| true, visit);
    let has_condition = |source: &Source<'_>| source.table.statements[source.statement].condition.is_some();
    match sources.iter().filter(|source| source.is_sure).min_by_key(|source| has_condition(source)) {
        Some(sure) => vec![sure.part(resource, wanted)],
        None => sources.iter().map(|source| source.part(resource, wanted)).collect(),
    }
}

impl Source<'_> {
    fn part(&self, resource: &Resource, wanted: &str) -> Part {
        let statement = &self.table.statements[self.statement];
        let condition = statement.condition.as_deref().map(|it| (it.json.to_string(), self.table.facts.has_variables));
        let members = self.table.patterns.members(&statement.resource);
        let all = || members.iter().map(|member| self.written(*member)).collect();
        let is_clear_of = |member: &Pattern| {
            !matches!(member, Pattern::Template(_))
                && overlap(wanted, self.table.patterns.glob(*member)) == Overlap::None
        };
        let used = match resource {
            _ if wanted == "*" => None,
            Resource::Literal(name) => Some(name.as_bytes().to_vec()),
            Resource::Like(pattern) => Some(known(pattern)),
            Resource::Unknown => None,
        };
        let resources = match (used, statement.not_resource) {
            (Some(_), true) if members.iter().all(is_clear_of) => Resources::Listed(vec![wanted.into()]),
            (_, true) => Resources::AllBut(all()),
            (Some(used), false) => Resources::Listed(
                Some(self.needed(members, &used, wanted)).filter(|it| !it.is_empty()).unwrap_or_else(all),
            ),
            (None, false) => Resources::Listed(all()),
        };
        Part { condition, resources }
    }

    /// What `wanted` has in common with an entry that surely matches what was used, or else with each that may.
    fn needed(&self, members: &[Pattern], used: &[u8], wanted: &str) -> Vec<String> {
        let used = Like::new(used);
        let overlaps = self.globs.iter().map(|(position, glob)| (members[*position], glob, used.overlap(glob)));
        let mut matching: Vec<_> = overlaps.filter(|(.., overlap)| *overlap != Overlap::None).collect();
        let is_sure = |it: &(Pattern, _, Overlap)| it.2 == Overlap::All && !matches!(it.0, Pattern::Template(_));
        if let Some(sure) = matching.iter().position(is_sure) {
            matching = vec![matching[sure]];
        }
        let narrowed = |(member, glob, before): (Pattern, &Vec<u8>, Overlap)| {
            // A pattern cannot hold a variable, or a star that is meant literally.
            let is_plain = !matches!(member, Pattern::Template(_)) && !glob.iter().any(|byte| b"*?$".contains(byte));
            let mut pieces = is_plain.then(|| intersect(wanted, glob)).flatten().unwrap_or_default();
            let is_as_good = |overlap| overlap == Overlap::All || overlap == before;
            pieces.retain(|piece| is_as_good(used.overlap(&glob_of(piece))));
            if pieces.is_empty() { vec![self.written(member)] } else { pieces }
        };
        matching.into_iter().flat_map(narrowed).collect()
    }

    fn written(&self, member: Pattern) -> String {
        super::document::in_current_version(&self.table.patterns.describe(member), self.table.facts.has_variables)
    }
}
