//! Finds a value for one field that passes some tests and fails others.

use iamtable_engine::catalogue::Catalogue;
use iamtable_engine::values::Form;

use super::atom::{Field, Test, View};
use super::automata::{Automata, FILLER};
use super::budget::{Budget, Spent};
use super::formula::Formula;
use super::language::{ACCOUNTS, ARN_PARTS, Language};
use super::typed;

pub const ARN: &str = "arn:[^:]*:[^:]*:[^:]*:[^:]*:.*";

/// A test without variables, and the result that it must have.
#[derive(Clone)]
pub struct Need {
    pub view: View,
    pub test: Test,
    pub wanted: bool,
    /// The literal that it stems from. [`Formula::TRUE`] for what holds of every request.
    pub origin: Formula,
}

impl Need {
    pub fn text(view: View, language: Language, wanted: bool) -> Self {
        Self { view, test: Test::Text(language), wanted, origin: Formula::TRUE }
    }

    fn language(&self) -> Option<&Language> {
        if let Test::Text(language) = &self.test { Some(language) } else { None }
    }
}

pub enum Found {
    Value(String),
    /// The origins of needs that exclude one another.
    Conflict(Vec<Formula>),
    /// Tests of different types meet, and no value that was tried suits them all.
    Unsure,
}

pub struct Search {
    automata: Automata,
    pub budget: Budget,
}

/// All that a field can hold.
fn domain(field: Field, form: Form) -> Language {
    match field {
        Field::Fixed(text) => Language::exactly(text),
        Field::Action => Language::regex(r"[^\x00-\x20*?:A-Z]+:[^\x00-\x20*?:A-Z]+", "example:example"),
        Field::Resource => Language::regex(&format!(r"\*|{ARN}"), "arn:aws:s3:::example"),
        Field::Owner => Language::regex("[^:]+", ACCOUNTS[0]),
        Field::SessionName => Language::regex("[^/]+", "example"),
        _ if form == Form::Bool => Language::regex("true|false", "true"),
        Field::Value { slot: slot @ 1.., .. } => Language::regex(".*", &format!("example{slot}")),
        _ => Language::regex(".*", "example"),
    }
}

/// Some of the values that have a form.
fn sample(form: Form) -> Option<Language> {
    const OCTET: &str = "(1[0-9][0-9]|2[0-4][0-9]|25[0-5]|[1-9]?[0-9])";
    const DATE: &str = "2[0-9]{3}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-8])T[01][0-9]:[0-5][0-9]:[0-5][0-9]Z";
    match form {
        Form::Text | Form::Bool => None,
        Form::Address => Some(Language::regex(&format!(r"{OCTET}(\.{OCTET}){{3}}"), "203.0.113.7")),
        Form::Number | Form::Epoch => Some(Language::regex(r"-?[0-9]+(\.[0-9]+)?", "1")),
        Form::Date => Some(Language::regex(DATE, "2026-01-01T00:00:00Z")),
    }
}

pub fn any_value(field: Field, form: Form) -> String {
    sample(form).unwrap_or_else(|| domain(field, form)).example()
}

impl Search {
    pub fn new(budget: Budget) -> Self {
        Self { automata: Automata::default(), budget }
    }

    fn meets(&mut self, need: &Need, text: &str) -> Result<bool, Spent> {
        let holds = match &need.test {
            Test::Text(language) => self.automata.contains(need.view, language, text)?,
            Test::Typed(test) => need.view.of(text).is_some_and(|part| test.holds(part)),
            Test::Template(_) => need.wanted,
        };
        Ok(holds == need.wanted)
    }

    /// The position of the first need that the text does not meet.
    pub fn unmet(&mut self, needs: &[Need], text: &str) -> Result<Option<usize>, Spent> {
        for (position, need) in needs.iter().enumerate() {
            if position % 16 == 15 {
                self.budget.check()?;
            }
            if !self.meets(need, text)? {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    pub fn value(&mut self, field: Field, form: Form, needs: &[Need]) -> Result<Found, Spent> {
        let (mut textual, mut typed): (Vec<_>, Vec<_>) = needs.iter().cloned().partition(|it| it.language().is_some());
        // A wanted test rules out the most, and so makes the shortest conflict.
        typed.sort_by_key(|need| !need.wanted);
        textual.push(Need::text(View::Whole, domain(field, form), true));
        let text = loop {
            match self.text(&textual)? {
                Found::Value(name) if field == Field::Action && Catalogue::get().find(&name).is_some() => {
                    textual.push(Need::text(View::Whole, Language::exactly(&name), false));
                }
                Found::Value(text) => break text,
                other => return Ok(other),
            }
        };
        if form.admits(text.as_bytes()) && self.unmet(&typed, &text)?.is_none() {
            return Ok(Found::Value(text));
        }
        self.typed(form, textual, &typed, &text)
    }

    /// `text` meets the textual needs, and not the others.
    fn typed(&mut self, form: Form, mut textual: Vec<Need>, needs: &[Need], text: &str) -> Result<Found, Spent> {
        let tests: Vec<_> =
            needs.iter().filter_map(|it| if let Test::Typed(test) = &it.test { Some(test) } else { None }).collect();
        let (bounds, is_whole) = typed::candidates(&tests);
        let stock = sample(form).map(|it| it.example());
        let (mut is_typed_met, mut reasons) = (tests.is_empty(), Vec::new());
        for candidate in stock.iter().chain(&bounds) {
            self.budget.check()?;
            let view = needs.first().map_or(View::Whole, |need| need.view);
            let Some(candidate) = view.replace(text, candidate).filter(|it| form.admits(it.as_bytes())) else {
                continue;
            };
            match self.unmet(needs, &candidate)? {
                Some(position) => reasons.push(position),
                None if self.unmet(&textual, &candidate)?.is_none() => return Ok(Found::Value(candidate)),
                None => is_typed_met = true,
            }
        }
        // A test of another type than the key's may read values that no bound suggests.
        let is_native = tests.iter().all(|test| {
            use typed::Typed::{Date, Network, Number};
            matches!(
                (form, test),
                (Form::Text, _)
                    | (Form::Address, Network(_))
                    | (Form::Number | Form::Epoch, Number(..))
                    | (Form::Date | Form::Epoch, Date(..))
            )
        });
        if !is_typed_met && is_whole && is_native && needs.iter().all(|need| need.view == View::Whole) {
            return Ok(Found::Conflict(reasons.iter().map(|position| needs[*position].origin).collect()));
        }
        let only = textual
            .iter()
            .find(|it| it.wanted && it.view == View::Whole && it.language().and_then(Language::only).is_some());
        if let Some(only) = only {
            let unmet = self.unmet(needs, text)?.map(|position| needs[position].origin);
            return Ok(Found::Conflict(unmet.into_iter().chain([only.origin]).collect()));
        }
        textual.extend(sample(form).map(|sample| Need::text(View::Whole, sample, true)));
        Ok(match self.text(&textual)? {
            Found::Value(text) if form.admits(text.as_bytes()) && self.unmet(needs, &text)?.is_none() => {
                Found::Value(text)
            }
            _ => Found::Unsure,
        })
    }

    /// For needs that are all textual. Most are settled by an example or by how the patterns begin.
    fn text(&mut self, needs: &[Need]) -> Result<Found, Spent> {
        let conflict =
            |positions: &[usize]| Ok(Found::Conflict(positions.iter().map(|at| needs[*at].origin).collect()));
        let set =
            |position: usize| needs[position].language().map(|it| (needs[position].view, it, needs[position].wanted));
        let mut active: Vec<_> = (0..needs.len()).filter(|position| needs[*position].wanted).collect();
        let wanted: Vec<_> = active.iter().filter_map(|at| Some((*at, set(*at)?))).collect();
        for (position, (view, language, _)) in &wanted {
            self.budget.check()?;
            if let Some((other, _)) = wanted.iter().find(|(_, other)| other.0 == *view && other.1.parts_from(language))
            {
                return conflict(&[*position, *other]);
            }
            if *view != View::Whole {
                continue;
            }
            let parts = wanted.iter().map(|(_, set)| set).filter(|set| set.0 != View::Whole);
            let example = match language.only() {
                Some(only) => only.into(),
                None => {
                    parts.fold(language.example(), |text, set| set.0.replace(&text, &set.1.example()).unwrap_or(text))
                }
            };
            match self.unmet(needs, &example)? {
                None => return Ok(Found::Value(example)),
                Some(other) if language.only().is_some() => return conflict(&[*position, other]),
                Some(_) => {}
            }
        }
        // Of the sets to avoid, only those that get in the way join the product.
        loop {
            let sets: Vec<_> = active.iter().filter_map(|at| set(*at)).collect();
            let Some(text) = self.automata.search(&sets, self.budget)? else { break };
            match self.unmet(needs, &text)? {
                None => return Ok(Found::Value(self.polished(needs, text)?)),
                Some(position) if active.contains(&position) => return Ok(Found::Unsure),
                Some(position) => active.push(position),
            }
        }
        // The fewer needs a conflict names, the more the solver learns from it.
        for (position, _) in wanted.iter().filter(|(at, _)| wanted.len() > 2 && needs[*at].origin != Formula::TRUE) {
            let others: Vec<_> = active.iter().filter(|at| *at != position).filter_map(|at| set(*at)).collect();
            if self.automata.search(&others, self.budget)?.is_none() {
                active.retain(|at| at != position);
            }
        }
        conflict(&active)
    }

    /// Puts readable words where the search put as little as it could.
    fn polished(&mut self, needs: &[Need], mut text: String) -> Result<String, Spent> {
        let mut adopt = |text: &mut String, better: String| {
            let is_good = self.unmet(needs, &better)?.is_none();
            if is_good {
                *text = better;
            }
            Ok(is_good)
        };
        for part in (1..ARN_PARTS.len()).filter(|_| text.starts_with("arn:")).collect::<Vec<_>>() {
            let mut parts: Vec<_> = text.splitn(6, ':').map(String::from).collect();
            let is_made_up = |it: &&String| it.chars().all(|character| [FILLER, '1', '-'].contains(&character));
            if parts.get(part).filter(is_made_up).is_none() {
                continue;
            }
            for word in if part == 4 { &ACCOUNTS[..] } else { &ARN_PARTS[part..=part] } {
                parts[part] = word.to_string();
                if adopt(&mut text, parts.join(":"))? {
                    break;
                }
            }
        }
        let is_word = |at: Option<char>| at.is_some_and(char::is_alphabetic);
        let places: Vec<_> = text.rmatch_indices(FILLER).map(|(at, _)| (at, at + 1)).take(16).collect();
        let end = text.ends_with(['/', ':', '-']).then_some((text.len(), text.len()));
        for (start, end) in end.into_iter().chain(text.is_empty().then_some((0, 0))).chain(places) {
            if is_word(text[..start].chars().next_back()) && is_word(text[end..].chars().next()) {
                continue;
            }
            for word in ["example", "other"] {
                let better = [&text[..start], word, &text[end..]].concat();
                if adopt(&mut text, better)? {
                    break;
                }
            }
        }
        Ok(text)
    }
}
