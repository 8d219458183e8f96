//! A row for each statement of a proposal, with its principals.

use std::cmp::Reverse;

use hashbrown::HashMap;
use iamtable_engine::PolicyType;

use super::words::some_of;
use crate::findings::{Detail, Effects, Principal, Principals, Report, Section, StatementName};

pub struct StatementRow<'a> {
    /// `None` for the changes that no statement explains.
    pub name: Option<&'a StatementName>,
    pub effects: &'a Effects,
    /// Denied, open and allowed.
    pub callers: [Vec<Caller>; 3],
}

pub struct Caller {
    pub principal: Box<str>,
    pub count: u64,
    /// Its commonest action, or a sample.
    pub actions: String,
}

impl Report {
    /// Those that break most come first, and those that were not tested before those that passed.
    pub(super) fn statement_rows(&self) -> Vec<StatementRow<'_>> {
        let (results, findings) = (&self.results, &self.findings);
        let sections = [&findings.newly_denied, &findings.newly_indeterminate, &findings.newly_allowed];
        let commonest = sections.map(actions_by_principal);
        let named = results.statements.iter().map(|row| (Some(&row.name), &row.effects));
        let others = results.other_changes.changes_any().then_some((None, &results.other_changes));
        let mut rows: Vec<_> = named.chain(others).collect();
        rows.sort_by_key(|(_, it)| (Reverse((it.denied, it.open, it.allowed)), it.tested > 0));
        let calls_of = |principals: fn(&Effects) -> &Principals, at: usize| {
            // The groups tell a principal's actions apart, but not by statement.
            let is_alone = rows.iter().filter(|(_, effects)| !principals(effects).ranked().is_empty()).count() == 1;
            let commonest = Some(&commonest[at]).filter(|_| is_alone);
            move |effects: &Effects| callers(principals(effects), commonest)
        };
        let kinds = [
            calls_of(|it| &it.denied_principals, 0),
            calls_of(|it| &it.open_principals, 1),
            calls_of(|it| &it.allowed_principals, 2),
        ];
        rows.iter()
            .map(|&(name, effects)| StatementRow { name, effects, callers: kinds.map(|of| of(effects)) })
            .collect()
    }
}

/// Each principal's calls in a section, and its actions from the commonest down.
pub type Actions = HashMap<Box<str>, (u64, Vec<Box<str>>)>;

pub fn actions_by_principal(section: &Section) -> Actions {
    let (mut section, mut counts) = (section.clone(), HashMap::<_, u64>::new());
    section.reduce_to(Detail::Action);
    for group in section.groups() {
        let Some(principal) = group.subject.principal else { continue };
        *counts.entry((principal, group.subject.action)).or_default() += group.tally.count;
    }
    let (mut counts, mut actions): (Vec<_>, _) = (counts.into_iter().collect(), Actions::new());
    counts.sort_unstable_by_key(|(key, count)| (Reverse(*count), *key));
    for ((principal, action), count) in counts {
        let kept = actions.entry_ref(principal).or_default();
        kept.0 += count;
        kept.1.extend(action.map(Into::into));
    }
    actions
}

fn callers(principals: &Principals, commonest: Option<&Actions>) -> Vec<Caller> {
    let describe = |it: Principal| {
        let exact = commonest.and_then(|all| all.get(&it.principal));
        let actions = match exact.filter(|(count, actions)| *count == it.count && !actions.is_empty()) {
            Some((_, actions)) => some_of(actions.iter(), 1),
            None => first_of(it.sample_actions.iter()).unwrap_or_default(),
        };
        Caller { principal: it.principal, count: it.count, actions }
    };
    principals.ranked().into_iter().map(describe).collect()
}

pub fn first_of<'a>(mut names: impl Iterator<Item = &'a str>) -> Option<String> {
    let first = names.next()?;
    Some(if names.next().is_some() { format!("{first} and others") } else { first.into() })
}

impl StatementRow<'_> {
    pub fn statement(&self) -> &str {
        self.name.map_or("No one statement", |name| &name.statement)
    }

    /// What follows the statement's name.
    pub fn origin(&self) -> String {
        let Some(name) = self.name else { return "(a missing Allow, a tag or a setting)".into() };
        let (noun, link) = match PolicyType::from_name(&name.policy_type) {
            Some(PolicyType::Scp) => ("SCP", None),
            Some(PolicyType::Rcp) => ("RCP", None),
            Some(PolicyType::Boundary) => ("boundary", Some("on")),
            _ => ("policy", Some("on")),
        };
        let holder = link.map(|link| format!(" {link} {}", name.holder)).unwrap_or_default();
        let addresses: Vec<_> = name.addresses.iter().filter(|address| **address != name.policy).collect();
        let holder =
            if addresses.is_empty() { holder } else { format!("{holder}, at {}", some_of(addresses.iter(), 2)) };
        match (name.removed, &*name.effect) {
            (true, effect) => format!("({effect}) removed from {noun} {}{holder}", name.policy),
            (false, "Deny") => format!("of {noun} {}{holder}", name.policy),
            (false, effect) => format!("({effect}) of {noun} {}{holder}", name.policy),
        }
    }

    pub fn open_on(&self, shown: usize) -> String {
        some_of(self.effects.open_on.ranked().iter().map(|input| &input.name), shown)
    }
}
