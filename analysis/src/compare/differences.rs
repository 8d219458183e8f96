//! Asks the solver, statement by statement and class by class, what one side does and the other does not.

use std::rc::Rc;
use std::time::Duration;

use iamtable_compiler::PolicyKind;
use iamtable_engine::Outcome;
use iamtable_engine::catalogue::{Catalogue, Entry};
use iamtable_engine::tables::{ActionElement, Effect, glob};
use iamtable_engine::views::PolicyTable;

use super::call::Call;
use super::classes::{self, Class};
use super::comparison::Comparison;
use super::natural::{Lead, Natural};
use super::public;
use super::side::{Place, Side};
use super::witness::Witness;
use crate::solver::{Answer, Budget, Encoder, Example, Field, Flag, Formula, Kind, Language, Solver, Spent};

const OLD: usize = 0;
const NEW: usize = 1;
const FEDERATED: [&str; 2] = ["sts:AssumeRoleWithSAML", "sts:AssumeRoleWithWebIdentity"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    Change,
    /// What the new side allows to outsiders.
    Public,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sought {
    /// What the side of this position allows, and the other does not.
    AllowedOnlyBy(usize),
    /// What the old side denies, and the new neither denies nor allows.
    Lifted,
}

struct Rule<'a> {
    side: usize,
    place: Place,
    effect: Effect,
    actions: &'a ActionElement,
    /// All that it tests but the action.
    rest: Formula,
    /// The name of the unknown content that it hangs on.
    unknown: Option<String>,
}

/// A class of actions, or those that AWS does not list, and the rules that cover it.
struct Group<'a> {
    class: Option<&'a Class>,
    /// What holds of these actions.
    given: Formula,
    rules: Vec<(usize, Formula)>,
    /// The name of unknown content that one of them hangs on.
    unknown: Option<&'a str>,
    /// Whether a rule of a side and an effect applies, where the search would like it to and where not.
    any: [Option<Formula>; 8],
}

struct Search<'a> {
    kind: PolicyKind,
    sides: &'a [Side; 2],
    rules: &'a [Rule<'a>],
    solver: Solver,
    groups: Vec<Group<'a>>,
    /// For each rule, the groups that it is in, each with its formula there.
    covered: Vec<Vec<(usize, Formula)>>,
    /// The requests that are of interest.
    domain: Formula,
}

/// One if there is any, or else why that is not known.
type Sure<T> = Result<Option<T>, String>;

/// The witnesses of one kind, and why there may be more.
#[derive(Default)]
struct Findings {
    witnesses: Vec<Witness>,
    doubt: Option<String>,
}

pub fn find(question: Question, kind: PolicyKind, sides: &[Side; 2], time: Duration) -> Comparison {
    let spent = |spent| match spent {
        Spent::Time => format!("the search passed its limit of {} seconds", time.as_secs_f64()),
        Spent::Memory => "the search passed its limit of memory".into(),
    };
    let (budget, mut found) = (Budget::new(time), <[Findings; 3]>::default());
    let sought = [Sought::AllowedOnlyBy(NEW), Sought::Lifted, Sought::AllowedOnlyBy(OLD)];
    let mut search_all = || {
        let (encoder, rules) = encode(kind, sides, budget)?;
        let classes = split(&rules, budget)?;
        let mut search = Search::new(kind, sides, &rules, &classes, Solver::new(encoder, budget))?;
        if question == Question::Public {
            search.domain = public::outsider(&mut search.solver.encoder, &sides[NEW]);
        }
        for (sought, findings) in sought.into_iter().zip(&mut found) {
            for rule in (0..rules.len()).filter(|rule| sought.may_stem_from(&rules[*rule])) {
                match search.witness(sought, rule).unwrap_or_else(|it| Err(spent(it))) {
                    Ok(witness) => findings.witnesses.extend(witness),
                    Err(doubt) => _ = findings.doubt.get_or_insert(doubt),
                }
            }
        }
        Ok(())
    };
    if let Err(reason) = search_all() {
        found.iter_mut().for_each(|findings| findings.doubt = Some(spent(reason)));
    }
    let assumes_full_access = sides[OLD].has_full_access() && sides[NEW].has_allow() && kind == PolicyKind::Scp;
    let found = found.map(|findings| (findings.witnesses, findings.doubt));
    Comparison { assumes_full_access, ..Comparison::new(question, kind, found) }
}

fn encode(kind: PolicyKind, sides: &[Side; 2], budget: Budget) -> Result<(Encoder, Vec<Rule<'_>>), Spent> {
    let callers: &[Kind] = match kind {
        PolicyKind::Identity | PolicyKind::Session => &[Kind::Role, Kind::User, Kind::FederatedUser],
        PolicyKind::Scp => &Kind::IN_ACCOUNT,
        _ => &Kind::ALL,
    };
    let tables = |side: usize| sides[side].policies.iter().map(|policy| &**PolicyTable::of(policy));
    let (mut encoder, mut rules) = (Encoder::new(callers, tables(OLD).chain(tables(NEW))), Vec::new());
    for side in [NEW, OLD] {
        for (policy, table) in tables(side).enumerate() {
            for (position, statement) in table.statements.iter().enumerate() {
                budget.check()?;
                let ((rest, unknown), actions) = (encoder.statement(table, statement), table.action_element(position));
                rules.push(Rule { side, place: (policy, position), effect: statement.effect, actions, rest, unknown });
            }
        }
    }
    if encoder.is_overrun { Err(Spent::Memory) } else { Ok((encoder, rules)) }
}

/// The sets are the rules' actions, then S3's, then those of identity providers.
fn split(rules: &[Rule<'_>], budget: Budget) -> Result<Vec<Class>, Spent> {
    let catalogue = Catalogue::get();
    let of_s3 = catalogue.with_prefix(b"s3:");
    let of_s3 = of_s3.start as u16..of_s3.end as u16;
    let federated: Vec<_> =
        FEDERATED.iter().filter_map(|name| catalogue.find(name)).map(|it| it.id..it.id + 1).collect();
    let own = rules.iter().map(|rule| (&*rule.actions.ranges, rule.actions.negated));
    classes::split(
        &own.chain([(std::slice::from_ref(&of_s3), false), (&federated[..], false)]).collect::<Vec<_>>(),
        budget,
    )
}

impl Sought {
    fn may_stem_from(self, rule: &Rule<'_>) -> bool {
        match self {
            Self::AllowedOnlyBy(side) => (rule.side == side) == (rule.effect == Effect::Allow),
            Self::Lifted => rule.side == OLD && rule.effect == Effect::Deny,
        }
    }

    fn is_shown_by(self, outcomes: [Outcome; 2]) -> bool {
        match self {
            Self::AllowedOnlyBy(side) => outcomes[side] == Outcome::Allowed && outcomes[1 - side].is_denied(),
            Self::Lifted => outcomes == [Outcome::ExplicitDeny, Outcome::ImplicitDeny],
        }
    }
}

impl<'a> Search<'a> {
    fn new(
        kind: PolicyKind,
        sides: &'a [Side; 2],
        rules: &'a [Rule<'a>],
        classes: &'a [Class],
        mut solver: Solver,
    ) -> Result<Self, Spent> {
        let encoder = &mut solver.encoder;
        // A flag that no policy reads is left out, so that more classes ask the same question.
        let flags = [Flag::ActionIsOfS3, Flag::ActionIsFederated]
            .map(|it| encoder.formulas.has_flag(it).then(|| encoder.formulas.flag(it)));
        let mut groups = Vec::new();
        for class in classes {
            let given =
                (rules.len()..).zip(flags).filter_map(|(set, flag)| Some(flag?.negated_if(!class.sets.contains(&set))));
            let own = class.sets.iter().filter_map(|set| Some((*set, rules.get(*set)?.rest))).collect();
            groups.push(Group {
                class: Some(class),
                given: encoder.formulas.and(given),
                rules: own,
                unknown: None,
                any: [None; 8],
            });
        }
        let mut given = vec![!flags[1].unwrap_or(Formula::FALSE)];
        if let Some(flag) = flags[0] {
            let is_of_s3 = encoder.is_in(Field::Action, Language::Glob([b's', b'3', b':', glob::STAR].into()));
            given.extend([encoder.formulas.or([!flag, is_of_s3]), encoder.formulas.or([flag, !is_of_s3])]);
        }
        let mut unlisted =
            Group { class: None, given: encoder.formulas.and(given), rules: Vec::new(), unknown: None, any: [None; 8] };
        for (position, rule) in rules.iter().enumerate() {
            solver.check_budget()?;
            let covers = solver.encoder.covers_unlisted(rule.actions);
            unlisted.rules.push((position, solver.encoder.formulas.and([covers, rule.rest])));
        }
        groups.push(unlisted);
        let mut covered = vec![Vec::new(); rules.len()];
        for (position, group) in groups.iter_mut().enumerate() {
            group.unknown = group.rules.iter().find_map(|(rule, _)| rules[*rule].unknown.as_deref());
            group.rules.iter().for_each(|(rule, formula)| covered[*rule].push((position, *formula)));
        }
        Ok(Self { kind, sides, rules, solver, groups, covered, domain: Formula::TRUE })
    }

    /// Whether the rule applies. Unknown content goes as the search would like only under [`Flag::Doubt`].
    fn applies(&mut self, rule: usize, formula: Formula, is_wanted: bool) -> Formula {
        let formulas = &mut self.solver.encoder.formulas;
        if self.rules[rule].unknown.is_none() {
            return formula;
        }
        let doubt = formulas.flag(Flag::Doubt);
        formulas.and([formula, doubt.negated_if(!is_wanted)])
    }

    /// That a rule of the side and the effect applies, or that none does.
    fn any(&mut self, group: usize, side: usize, effect: Effect, is_wanted: bool) -> Formula {
        let position = 4 * side + 2 * usize::from(effect == Effect::Deny) + usize::from(is_wanted);
        if let Some(known) = self.groups[group].any[position] {
            return known;
        }
        let is_such =
            |(rule, _): &&(usize, Formula)| (self.rules[*rule].side, self.rules[*rule].effect) == (side, effect);
        let such: Vec<_> = self.groups[group].rules.iter().filter(is_such).copied().collect();
        let each: Vec<_> = such.into_iter().map(|(rule, formula)| self.applies(rule, formula, is_wanted)).collect();
        *self.groups[group].any[position].insert(self.solver.encoder.formulas.or(each).negated_if(!is_wanted))
    }

    /// The requests in a group for which the rule makes the difference.
    fn query(&mut self, sought: Sought, rule: usize, (group, formula): (usize, Formula)) -> Formula {
        let (side, effect) = match sought {
            Sought::AllowedOnlyBy(side) => (side, self.rules[rule].effect),
            Sought::Lifted => (NEW, Effect::Deny),
        };
        let allows = match effect {
            Effect::Allow => self.any(group, 1 - side, Effect::Allow, false),
            Effect::Deny => self.any(group, side, Effect::Allow, sought != Sought::Lifted),
        };
        let parts = [self.applies(rule, formula, true), allows, self.any(group, side, Effect::Deny, false)];
        self.solver.encoder.formulas.and(parts.into_iter().chain([self.groups[group].given, self.domain]))
    }

    fn witness(&mut self, sought: Sought, rule: usize) -> Result<Sure<Witness>, Spent> {
        self.solver.check_budget()?;
        let (mut leads, mut doubt) = (Vec::new(), None);
        for at in self.covered[rule].clone() {
            let class = self.groups[at.0].class;
            if class.is_none() && !leads.is_empty() {
                break;
            }
            let query = self.query(sought, rule, at);
            match self.lead(query, at.0) {
                Ok(Ok(found)) => leads.extend(found.map(|(query, example)| Lead { class, query, example })),
                Ok(Err(reason)) => _ = doubt.get_or_insert(reason),
                // What was found in time is still a witness.
                Err(spent) if leads.is_empty() => return Err(spent),
                Err(_) => break,
            }
        }
        if leads.is_empty() {
            return Ok(doubt.map_or(Ok(None), Err));
        }
        let Rule { side, place, .. } = self.rules[rule];
        let sides = self.sides;
        let confirm = |call: &Call| call.outcomes(sides, side, place).filter(|it| sought.is_shown_by(*it));
        let Some((call, flaw)) =
            Natural::new(&mut self.solver, self.kind, sides[side].holder.as_deref(), &|call| confirm(call).is_some())
                .call(&leads)
        else {
            self.solver.check_budget()?;
            return Ok(Err(format!(
                "the engine confirmed no request that was found for statement {}",
                sides[side].sid(place)
            )));
        };
        let mut actions: Vec<&Entry> = leads.iter().filter_map(|lead| lead.class).flat_map(Class::actions).collect();
        actions.sort_unstable_by_key(|action| action.id);
        let outcomes = confirm(&call).unwrap_or([Outcome::Indeterminate; 2]);
        Ok(Ok(Some(Witness::new(call, flaw, &actions, self.kind, sides, (side, place), outcomes))))
    }

    /// An example that holds however unknown content turns out, and its formula.
    fn lead(&mut self, query: Formula, group: usize) -> Result<Sure<(Formula, Rc<Example>)>, Spent> {
        let unknown = self.groups[group].unknown;
        let formulas = &mut self.solver.encoder.formulas;
        let doubt = if unknown.is_some() { formulas.flag(Flag::Doubt) } else { Formula::FALSE };
        let (sure, possible) = (formulas.and([query, !doubt]), formulas.and([query, doubt]));
        let sure = if doubt == Formula::FALSE { query } else { sure };
        Ok(match (self.solver.solve(sure)?, unknown) {
            (Answer::Example(example), _) => Ok(Some((sure, example))),
            (Answer::Unsure(reason), _) => Err(reason.to_string()),
            (Answer::Never, Some(name)) if !matches!(self.solver.solve(possible)?, Answer::Never) => Err(name.into()),
            (Answer::Never, _) => Ok(None),
        })
    }
}
