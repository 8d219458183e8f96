//! Adds each call to the results of the proposal's statements.

use iamtable_engine::Engine;
use iamtable_engine::trial::Names;
use iamtable_engine::views::Survey;

use super::ranking::Ranking;
use super::results::{Effects, Results, Row, StatementName, TargetSeen, UnknownChange};
use crate::judge::{Changed, Judgement, Part, Proposed, Share, Target, placeholder, wording};
use crate::replay::Supplied;
use crate::values::Count;

/// In place of a caller that the record does not name.
const UNNAMED: &str = "(unnamed)";

pub struct Scorer<'a> {
    proposal: &'a Proposed,
    /// For each of the proposal's statements.
    effects: Vec<Effects>,
    targets: Vec<(Target<'a>, bool)>,
    rest: Results,
}

impl<'a> Scorer<'a> {
    pub fn new(proposal: &'a Proposed) -> Self {
        let effects = vec![Effects::default(); proposal.statements.all.len()];
        let targets = proposal.targets().map(|target| (target, false)).collect();
        Self { proposal, effects, targets, rest: Results::default() }
    }

    pub fn add<'j>(&mut self, judgement: &Judgement<'j>)
    where
        'a: 'j,
    {
        let (call, rest) = (judgement.call, &mut self.rest);
        rest.calls_tried += 1;
        rest.hints.add_recorder(call.recorded_by);
        for (target, is_seen) in &mut self.targets {
            *is_seen = *is_seen || target.is_in(call, &self.proposal.engine);
        }
        let mut all_open_on = Names::new();
        for Share { row, is_tested, part, action, mut open_on } in judgement.shares(self.proposal) {
            let effects = row.map_or(&mut rest.other_changes, |row| &mut self.effects[row]);
            effects.tested += u64::from(is_tested);
            let (count, principals) = match part {
                Part::None => continue,
                Part::Denies => (&mut effects.denied, &mut effects.denied_principals),
                Part::Allows => (&mut effects.allowed, &mut effects.allowed_principals),
                Part::Open => {
                    count_each_once(&mut open_on, &mut effects.open_on);
                    all_open_on.extend(open_on);
                    (&mut effects.open, &mut effects.open_principals)
                }
            };
            *count += 1;
            principals.add(judgement.caller_name().unwrap_or(UNNAMED), 1, [action]);
        }
        if judgement.change == Some(Count::NewlyIndeterminate) {
            count_each_once(&mut all_open_on, &mut rest.open_on);
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.effects.iter_mut().zip(&other.effects).for_each(|(effects, more)| effects.merge(more));
        self.targets.iter_mut().zip(other.targets).for_each(|(target, more)| target.1 |= more.1);
        self.rest.merge(other.rest);
    }

    pub fn finish(self, current: &Engine, supplied: &Supplied) -> Results {
        let Self { proposal, effects, targets, mut rest } = self;
        let hints = &mut rest.hints;
        let of_estate = Survey(current).organizations().next();
        hints.organization = of_estate.map(Into::into).or(supplied.organization.as_ref().map(|it| it.id.clone()));
        hints.has_members = of_estate.is_some() || supplied.organization.iter().any(|it| !it.members.is_empty());
        hints.assumed = supplied.keys.iter().map(|key| key.name.clone()).collect();
        for statement in proposal.statements.all.iter().filter(|it| !it.is_removed) {
            for (key, value) in wording::values(statement.table(), statement.position) {
                let kept = hints.draft_values.entry(key.to_ascii_lowercase().into()).or_insert_with(|| value.clone());
                *kept = value.max(kept.clone());
            }
        }
        rest.unattached_policies = proposal.unattached(current).into_iter().map(Into::into).collect();
        rest.idle_drafts = proposal.idle_drafts().map(Into::into).collect();
        let unknown = proposal.notes.unknown.iter().cloned();
        rest.unknown_changes = unknown.map(|(address, reason)| UnknownChange { address, reason }).collect();

        let rows = proposal.statements.all.iter().zip(effects);
        let mut statements: Vec<_> = rows.map(|(it, effects)| Row { name: name_of(it, proposal), effects }).collect();
        statements.sort_by(|one, other| one.name.cmp(&other.name));
        let seen = |(target, seen): (Target<'_>, _)| TargetSeen {
            policy_type: target.policy_type.as_str().into(),
            name: target.name.into(),
            seen,
        };
        rest.merge(Results { statements, targets: targets.into_iter().map(seen).collect(), ..Results::default() });
        rest
    }
}

fn count_each_once(names: &mut Names<'_>, ranking: &mut Ranking) {
    names.sort_unstable();
    names.dedup();
    names.iter().for_each(|name| ranking.add(name, 1));
}

fn name_of(statement: &Changed, proposal: &Proposed) -> StatementName {
    let (table, position) = (statement.table(), statement.position);
    let texts = if statement.is_removed { Vec::new() } else { wording::texts(table, position) };
    StatementName {
        removed: statement.is_removed,
        policy_type: statement.policy_type.as_str().into(),
        policy: statement.policy.name().into(),
        holder: statement.holder.clone(),
        number: position + 1,
        statement: table.sid(position).into(),
        effect: if statement.is_deny() { "Deny" } else { "Allow" }.into(),
        covers_data_events: proposal.covers_data_events(statement),
        addresses: proposal.notes.addresses(statement.is_removed, &statement.policy),
        placeholders: texts.iter().flat_map(|text| placeholder::find(text)).map(Into::into).collect(),
    }
}
