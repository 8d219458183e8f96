//! What `what-can` found, as text and as JSON.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display, Formatter, Write};

use iamtable_audit::internal::{Escaped, Number, Plural, some_of};
use iamtable_engine::Outcome;
use iamtable_engine::arn::Arn;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::actions::{Level, level, of_service, service};
use super::area::Area;
use super::entry::Access;
use super::text::{Block, INDENT, SHOWN, blocks, write_assumptions, write_list, write_next};

/// The answer to a [`WhatCan`](crate::WhatCan).
///
/// `Display` gives the report for a terminal. It serialises to the JSON of `iamtable what-can --format json`.
#[derive(Clone, Debug)]
pub struct WhatCanReport {
    pub(super) principal: String,
    pub(super) access: Vec<Access>,
    pub(super) taken_away: Vec<Access>,
    pub(super) gaps: Vec<String>,
    /// The services whose actions take some resource of the estate.
    pub(super) with_resources: BTreeSet<String>,
}

impl WhatCanReport {
    /// All access that is allowed or may be, by action.
    pub fn access(&self) -> &[Access] {
        &self.access
    }

    /// What an identity policy grants, and an SCP, an RCP, the boundary or a resource policy's Deny takes away.
    pub fn taken_away(&self) -> &[Access] {
        &self.taken_away
    }

    /// In sentences, what the answer cannot know.
    pub fn gaps(&self) -> impl Iterator<Item = &str> {
        self.gaps.iter().map(String::as_str)
    }

    /// Where no resource of the estate is set apart, all of the account's own are simply `*`.
    fn simplified(&self, entries: &[Access]) -> Vec<Access> {
        let account = Arn::parse(&self.principal).map(|arn| arn.account);
        let simplify = |entry: &Access| {
            let is_all = entry.resource() == "*" && entry.unlisted_in() == account;
            match is_all && !self.with_resources.contains(service(entry.action())) {
                true => Access { area: Area { unlisted_in: None, ..Area::clone(&entry.area) }.into(), ..entry.clone() },
                false => entry.clone(),
            }
        };
        entries.iter().map(simplify).collect()
    }
}

/// The actions of one service and level that get the same answer on an area.
struct Group<'a>((&'a str, Level, &'a Area), Vec<&'a str>);

fn groups(entries: &[Access]) -> Vec<Group<'_>> {
    let mut groups: BTreeMap<_, Vec<&str>> = BTreeMap::new();
    for Access { action, area, .. } in entries {
        groups.entry((service(action), level(action), &**area)).or_default().push(action);
    }
    groups.into_iter().map(|(key, actions)| Group(key, actions)).collect()
}

impl Serialize for Group<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self((service, level, area), actions) = self;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("service", service)?;
        map.serialize_entry("level", level.as_str())?;
        map.serialize_entry("actions", actions)?;
        area.write_fields(&mut map)?;
        map.end()
    }
}

impl Serialize for WhatCanReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("principal", &self.principal)?;
        map.serialize_entry("access", &groups(&self.access))?;
        map.serialize_entry("takenAway", &groups(&self.taken_away))?;
        map.serialize_entry("gaps", &self.gaps)?;
        map.end()
    }
}

fn count_actions<'a>(entries: impl Iterator<Item = &'a Access>) -> u64 {
    entries.map(Access::action).collect::<BTreeSet<_>>().len() as u64
}

fn write_levels(out: &mut String, service: &str, block: &Block<'_>) -> fmt::Result {
    let known = of_service(service);
    if block.actions.len() == known.len() {
        return writeln!(out, "    Every action");
    }
    let mut levels: BTreeMap<Level, Vec<&str>> = BTreeMap::new();
    block.actions.iter().for_each(|action| levels.entry(level(action)).or_default().push(&action[service.len() + 1..]));
    for (shown, verbs) in levels {
        let is_whole = verbs.len() > SHOWN && verbs.len() == known.iter().filter(|it| level(it.name) == shown).count();
        let verbs = if is_whole { format!("all {}", verbs.len()) } else { some_of(verbs.iter(), SHOWN) };
        writeln!(out, "    {shown}: {}", Escaped(&verbs))?;
    }
    Ok(())
}

fn write_services(f: &mut Formatter<'_>, heading: &str, entries: &[Access]) -> fmt::Result {
    if !entries.is_empty() {
        writeln!(f, "\n{heading}")?;
    }
    let mut by_service: BTreeMap<&str, Vec<&Access>> = BTreeMap::new();
    entries.iter().for_each(|entry| by_service.entry(service(entry.action())).or_default().push(entry));
    // Services of which the same can be said are shown together.
    let mut services: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for (name, entries) in by_service {
        let mut text = String::new();
        for block in blocks(entries) {
            write_levels(&mut text, name, &block)?;
            block.write_details(&mut text, INDENT)?;
        }
        services.entry(text).or_default().push(name);
    }
    let mut services: Vec<_> = services.into_iter().map(|(text, names)| (names, text)).collect();
    services.sort_unstable();
    services.iter().try_for_each(|(names, text)| write!(f, "  {}\n{text}", Escaped(&some_of(names.iter(), 2 * SHOWN))))
}

impl Display for WhatCanReport {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sure = count_actions(self.access.iter().filter(|entry| entry.outcome() == Outcome::Allowed));
        let open = count_actions(self.access.iter()) - sure;
        let services = self.access.iter().map(|entry| service(entry.action())).collect::<BTreeSet<_>>().len() as u64;
        let (principal, services) = (Escaped(&self.principal), Plural(services, "service"));
        match (sure, open) {
            (0, 0) => write!(f, "No access was found for {principal}."),
            (_, 0) => write!(f, "{principal} can do {}, in {services}.", Plural(sure, "action")),
            (0, _) => write!(f, "{principal} may do {}, in {services}.", Plural(open, "action")),
            _ => write!(
                f,
                "{principal} can do {} and may do {} more, in {services}.",
                Plural(sure, "action"),
                Number(open)
            ),
        }?;
        match count_actions(self.taken_away.iter()) {
            0 => writeln!(f),
            taken => writeln!(f, " Other policies take {} away, wholly or in part.", Plural(taken, "action")),
        }?;
        write_next(f, "  ", &self.access)?;
        write_services(f, "Access", &self.simplified(&self.access))?;
        write_services(f, "Granted, but taken away", &self.simplified(&self.taken_away))?;
        write_list(f, "Not known", &self.gaps)?;
        write_assumptions(f, &self.access)
    }
}
