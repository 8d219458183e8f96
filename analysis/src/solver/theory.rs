//! Whether the tests that the SAT solver picked can hold together, and for which values.
//!
//! Fields are independent, but for policy variables. A conflict is proved with each variable standing for any text, or
//! for the one value that a test pins it to. Values are found by trying some for each variable. If neither succeeds,
//! the answer is left open.

use std::collections::BTreeMap;

use iamtable_engine::tables::glob;
use iamtable_engine::values::Form;

use super::atom::{Atom, Field, Subject, Template, Test, View};
use super::budget::Spent;
use super::encode::Encoder;
use super::formula::{Formula, Node};
use super::language::Language;
use super::text::{Found, Need, Search};

pub type Values = BTreeMap<Field, String>;

/// Values for a variable that often tell two patterns apart.
const ODD_VALUES: [&str; 4] = ["a/b", "", "a:b", "example"];
const REPAIRS: usize = 12;

pub enum Judgement {
    Values(Values),
    /// These literals cannot all hold.
    Conflict(Vec<Formula>),
    /// It is not known whether these can, for this reason.
    Unsure(Vec<Formula>, String),
}

struct Theory<'a> {
    encoder: &'a Encoder,
    search: &'a mut Search,
    needs: BTreeMap<Field, Vec<Need>>,
}

pub fn judge(encoder: &Encoder, search: &mut Search, literals: &[Formula]) -> Result<Judgement, Spent> {
    let mut needs = BTreeMap::<_, Vec<_>>::new();
    for literal in literals {
        let Node::Atom(Atom::Test(subject, test)) = encoder.formulas.node(*literal) else { continue };
        let need = Need { view: subject.view, test: test.clone(), wanted: !literal.is_negated(), origin: *literal };
        needs.entry(subject.field).or_default().push(need);
        for variable in template(test).iter().flat_map(|it| it.variables.iter()) {
            needs.entry(variable.field).or_default();
        }
    }
    Theory { encoder, search, needs }.judge()
}

fn template(test: &Test) -> Option<&Template> {
    if let Test::Template(template) = test { Some(template) } else { None }
}

/// A glob is a template without variables.
fn as_template(test: &Test) -> Option<Template> {
    match test {
        Test::Text(Language::Glob(text)) => {
            Some(Template { text: text.clone(), variables: [].into(), ignores_case: false })
        }
        _ => template(test).cloned(),
    }
}

fn value_of(values: &Values, subject: Subject) -> &str {
    values.get(&subject.field).and_then(|text| subject.view.of(text)).unwrap_or_default()
}

impl Theory<'_> {
    fn form(&self, field: Field) -> Form {
        if let Field::Value { key, .. } = field { self.encoder.key(key).form } else { Form::Text }
    }

    fn judge(mut self) -> Result<Judgement, Spent> {
        let mut values = Values::new();
        for (field, needs) in &self.needs {
            if let Some(pair) = self.covered(needs)? {
                return Ok(Judgement::Conflict(pair.into()));
            }
            let mut pins = Vec::new();
            let relaxed: Vec<_> = needs.iter().filter_map(|need| self.relaxed(need, &mut pins)).collect();
            let form = self.form(*field);
            match self.search.value(*field, form, &relaxed)? {
                Found::Value(text) => _ = values.insert(*field, text),
                Found::Conflict(origins) => return Ok(Judgement::Conflict([origins, pins].concat())),
                Found::Unsure => {
                    let reason = format!("{} is tested as more than one type", self.encoder.name_of(*field));
                    return Ok(Judgement::Unsure(needs.iter().map(|need| need.origin).chain(pins).collect(), reason));
                }
            }
        }
        let tied = self.needs.iter().flat_map(|(field, needs)| needs.iter().map(move |need| (*field, need)));
        let tied: Vec<_> =
            tied.filter_map(|(field, need)| Some((field, template(&need.test)?.variables.clone()))).collect();
        if tied.is_empty() || self.repair(&mut values)? {
            return Ok(Judgement::Values(values));
        }
        let is_tied =
            |field: &Field| tied.iter().any(|(own, them)| own == field || them.iter().any(|it| it.field == *field));
        let origins = self.needs.iter().filter(|(field, _)| is_tied(field)).flat_map(|(_, needs)| needs);
        let reason =
            format!("a policy variable ties {} to another part of the request", self.encoder.name_of(tied[0].0));
        Ok(Judgement::Unsure(origins.map(|need| need.origin).collect(), reason))
    }

    /// A pattern that must match, and a wider one that must not.
    fn covered(&self, needs: &[Need]) -> Result<Option<[Formula; 2]>, Spent> {
        let patterns = |wanted| {
            needs.iter().filter(move |it| it.wanted == wanted).filter_map(|it| Some((it, as_template(&it.test)?)))
        };
        for (need, narrow) in patterns(true) {
            for (position, (other, wide)) in patterns(false).enumerate() {
                if position % 16 == 15 {
                    self.search.budget.check()?;
                }
                if other.view == need.view && wide.covers(&narrow) {
                    return Ok(Some([need.origin, other.origin]));
                }
            }
        }
        Ok(None)
    }

    /// A need without variables that follows from this one. Adds the literals that it relies on to `pins`.
    fn relaxed(&self, need: &Need, pins: &mut Vec<Formula>) -> Option<Need> {
        let Some(template) = template(&need.test) else { return Some(need.clone()) };
        let pin = |variable: Subject| {
            let own = self.needs.get(&variable.field)?.iter().filter(|it| it.wanted);
            own.into_iter().find_map(|need| match &need.test {
                Test::Text(language) if need.view == variable.view => Some((need.origin, language.only()?)),
                Test::Text(language) if need.view == View::Whole => {
                    Some((need.origin, variable.view.of(language.only()?)?))
                }
                _ => None,
            })
        };
        let language = match template.variables.iter().map(|it| pin(*it)).collect::<Option<Vec<_>>>() {
            Some(found) => {
                pins.extend(found.iter().map(|(origin, _)| origin));
                template.filled(|variable| pin(variable).map_or(&[], |(_, text)| text.as_bytes()))
            }
            None if need.wanted => template.widest(),
            None => return None,
        };
        Some(Need { test: Test::Text(language), ..need.clone() })
    }

    /// The field's needs, with the variables' present values.
    fn filled(&self, field: Field, values: &Values) -> Vec<Need> {
        let fill = |it: &Template| Test::Text(it.filled(|variable| value_of(values, variable).as_bytes()));
        let needs = self.needs.get(&field).into_iter().flatten();
        needs
            .map(|need| Need { test: template(&need.test).map_or_else(|| need.test.clone(), fill), ..need.clone() })
            .collect()
    }

    /// Gives the field another value, which meets `needs` too.
    fn choose(&mut self, field: Field, needs: &[Need], values: &mut Values) -> Result<bool, Spent> {
        let form = self.form(field);
        let Found::Value(text) = self.search.value(field, form, needs)? else { return Ok(false) };
        values.insert(field, text);
        Ok(true)
    }

    /// Changes values until every template is met, or gives up.
    fn repair(&mut self, values: &mut Values) -> Result<bool, Spent> {
        let mut failures = 0;
        for _ in 0..REPAIRS + self.needs.len() {
            let mut broken = None;
            for field in self.needs.keys().rev() {
                let needs = self.filled(*field, values);
                if self.search.unmet(&needs, &values[field])?.is_some() {
                    broken = Some((*field, needs));
                    break;
                }
            }
            let Some((field, needs)) = broken else { return Ok(true) };
            if !self.choose(field, &needs, values)? {
                self.vary(field, failures, values)?;
                failures += 1;
            }
        }
        Ok(false)
    }

    /// No value of the field suits its variables, so one of those changes.
    fn vary(&mut self, field: Field, attempt: usize, values: &mut Values) -> Result<(), Spent> {
        let (mut wishes, mut odd) = (Vec::new(), Vec::new());
        for need in &self.needs[&field] {
            let Some(template) = template(&need.test) else { continue };
            let own = need.view.of(&values[&field]).unwrap_or_default();
            for (position, variable) in template.variables.iter().enumerate() {
                let wish =
                    |text: &str, wanted| (variable.field, Need::text(variable.view, Language::exactly(text), wanted));
                match need.wanted.then(|| in_place_of(template, position, own)).flatten() {
                    Some(text) if text != value_of(values, *variable) => wishes.insert(0, wish(text, true)),
                    _ => wishes.push(wish(value_of(values, *variable), false)),
                }
                odd.extend(ODD_VALUES.map(|text| wish(text, true)));
            }
        }
        let skipped = attempt.saturating_sub(1);
        for (field, wish) in wishes.into_iter().chain(odd).skip(skipped) {
            let own = self.needs[&field].iter().filter(|need| template(&need.test).is_none());
            let needs: Vec<_> = own.cloned().chain([wish]).collect();
            if self.choose(field, &needs, values)? {
                break;
            }
        }
        Ok(())
    }
}

/// A guess at what a variable must be for the template to match the text: what lies between the literals around it.
fn in_place_of<'t>(template: &Template, variable: usize, text: &'t str) -> Option<&'t str> {
    let mut places = (0..template.text.len()).filter(|at| template.text[*at] == glob::VARIABLE);
    let (before, after) = template.text.split_at(places.nth(variable)?);
    let before = str::from_utf8(before.rsplit(|byte| glob::is_special(*byte)).next()?).ok()?;
    let after = str::from_utf8(&after[1..][..glob::literal_length(&after[1..])]).ok()?;
    let rest = &text[text.find(before)? + before.len()..];
    Some(if after.is_empty() { rest } else { &rest[..rest.find(after)?] })
}
