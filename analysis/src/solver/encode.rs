//! Compiled statements as formulas. Reading the engine's own tables keeps a pattern's meaning in one place.

use hashbrown::HashMap;
use iamtable_engine::tables::glob::VARIABLE;
use iamtable_engine::tables::{
    self, ActionElement, Condition, Instruction, Key, Pattern, Patterns, PolicyTable, Quantifier, Slot, Statement,
    UNKNOWN_CONTENT,
};

use super::atom::{Field, Flag, KeyId, Kind, Subject, Template, Test, View};
use super::formula::{Formula, Formulas};
use super::keys::{Given, Source};
use super::language::Language;
use super::text::ARN;
use super::typed::{Number, Typed};

/// The most ways in which the variables of one pattern may resolve.
const MOST_READINGS: usize = 256;

pub struct Encoder {
    pub formulas: Formulas,
    pub(super) callers: &'static [Kind],
    pub(super) some_caller: Option<Formula>,
    pub(super) keys: Vec<Given>,
    pub(super) key_ids: HashMap<String, KeyId>,
    /// A pattern had more than [`MOST_READINGS`], so the formulas are wrong.
    pub is_overrun: bool,
}

impl Encoder {
    pub fn new<'t>(callers: &'static [Kind], tables: impl Iterator<Item = &'t PolicyTable>) -> Self {
        let (keys, key_ids) = Default::default();
        let mut encoder =
            Self { formulas: Formulas::new(), callers, some_caller: None, keys, key_ids, is_overrun: false };
        let conditions = tables.flat_map(|table| &table.statements).filter_map(|it| it.condition.as_deref());
        // A policy that uses a set operator on a key expects several values, whatever AWS's list says.
        for (key, instruction) in conditions.flat_map(|condition| &condition.code) {
            let id = encoder.key_id(key) as usize;
            encoder.keys[id].may_be_several |= matches!(instruction.quantifier, Quantifier::All | Quantifier::Any);
        }
        encoder
    }

    /// All that a statement tests but the action, and the name of the unknown content that it also hangs on.
    pub fn statement(&mut self, table: &PolicyTable, statement: &Statement) -> (Formula, Option<String>) {
        let (mut parts, mut unknown) = (vec![self.principal_test(table, statement)], None);
        if statement.has_resource {
            let matches = self.matches(Field::Resource.into(), &table.patterns, &statement.resource, false);
            parts.push(matches.negated_if(statement.not_resource));
        }
        for condition in statement.condition.iter() {
            for (key, instruction) in &condition.code {
                match key.slot {
                    Slot::Unknown => unknown = key.name.get(UNKNOWN_CONTENT.len()..).map(String::from),
                    _ => parts.push(self.instruction(condition, key, instruction)),
                }
            }
        }
        (self.formulas.and(parts), unknown)
    }

    /// Whether the element covers an action that AWS does not list.
    pub fn covers_unlisted(&mut self, element: &ActionElement) -> Formula {
        let globs: Vec<_> =
            element.open_patterns.globs().map(|it| self.is_in(Field::Action, Language::Glob(it.into()))).collect();
        self.formulas.or(globs).negated_if(element.negated)
    }

    pub fn is_in(&mut self, subject: impl Into<Subject>, language: Language) -> Formula {
        let subject = subject.into();
        match (subject.field, &language) {
            (Field::Fixed(text), _) => (language.contains(text) == Some(true)).into(),
            (_, Language::Glob(pattern)) if **pattern == [tables::glob::STAR] => Formula::TRUE,
            _ => self.formulas.test(subject, Test::Text(language)),
        }
    }

    pub fn instruction(&mut self, condition: &Condition, key: &Key, instruction: &Instruction) -> Formula {
        let sources = self.sources(key);
        let is_absent = !self.formulas.or(sources.iter().map(|(when, _)| *when));
        let mut cases = vec![self.formulas.and([is_absent, instruction.if_absent.into()])];
        for (when, source) in sources {
            let result = match (source, instruction.quantifier) {
                (_, Quantifier::Present(result)) => result.into(),
                (Source::Part(subject), _) => self.test(subject, condition, instruction),
                (Source::Context(key), quantifier) => {
                    let first = self.test(Field::Value { key, slot: 0 }.into(), condition, instruction);
                    let (several, is_all) = (self.several(key), quantifier == Quantifier::All);
                    match quantifier {
                        Quantifier::Single => self.formulas.and([!several, first]),
                        _ => self.formulas.flag(Flag::Exists(key, first.negated_if(is_all))).negated_if(is_all),
                    }
                }
            };
            cases.push(self.formulas.and([when, result]));
        }
        self.formulas.or(cases)
    }

    /// The test of one value.
    fn test(&mut self, subject: Subject, condition: &Condition, instruction: &Instruction) -> Formula {
        use tables::Test as Compiled;
        let (patterns, constants) = (&condition.patterns, condition.constants());
        let matches = match &instruction.test {
            Compiled::String(pattern) | Compiled::Arn(pattern) => self.matches(subject, patterns, pattern, false),
            Compiled::StringIgnoringCase(pattern) => self.matches(subject, patterns, pattern, true),
            Compiled::Bool { on_true, on_false } => self.is_bool(subject, [*on_true, *on_false]),
            Compiled::BoolText(pattern) => {
                let parts = [self.is_bool(subject, [true; 2]), self.matches(subject, patterns, pattern, true)];
                self.formulas.and(parts)
            }
            Compiled::Number(order, span) => {
                self.any(subject, span.of(&constants.numbers), |it| Typed::Number(*order, Number::of(it)))
            }
            Compiled::Date(order, span) => {
                self.any(subject, span.of(&constants.instants), |it| Typed::Date(*order, *it))
            }
            Compiled::Address(span) => self.any(subject, span.of(&constants.networks), |it| Typed::Network(*it)),
            Compiled::Binary(span) => {
                self.any(subject, span.of(&constants.binaries), |it| Typed::Binary(it[..].into()))
            }
        };
        // AWS fails the negated ARN operators too on a value that is no ARN.
        let has_form = match (&instruction.test, subject.view) {
            (Compiled::Arn(_), View::Whole) => self.is_in(subject, Language::regex(ARN, "arn:aws:s3:::example")),
            (Compiled::Arn(_), _) => Formula::FALSE,
            _ => Formula::TRUE,
        };
        self.formulas.and([has_form, matches.negated_if(instruction.negated)])
    }

    fn is_bool(&mut self, subject: Subject, accepted: [bool; 2]) -> Formula {
        let words = ["true", "false"].into_iter().zip(accepted).filter(|(_, is_accepted)| *is_accepted);
        let tests: Vec<_> =
            words.map(|(word, _)| self.is_in(subject, Language::IgnoringCase(word.as_bytes().into()))).collect();
        self.formulas.or(tests)
    }

    fn any<T>(&mut self, subject: Subject, values: &[T], typed: impl Fn(&T) -> Typed) -> Formula {
        let tests: Vec<_> = values.iter().map(|value| self.formulas.test(subject, Test::Typed(typed(value)))).collect();
        self.formulas.or(tests)
    }

    fn matches(&mut self, subject: Subject, patterns: &Patterns, pattern: &Pattern, ignores_case: bool) -> Formula {
        let mut tests = Vec::new();
        for member in patterns.members(pattern) {
            let readings = match *member {
                Pattern::Template(position) => {
                    self.readings(patterns.glob(*member), &patterns.template(position).variables)
                }
                _ => vec![Reading { when: Formula::TRUE, text: patterns.glob(*member).into(), variables: Vec::new() }],
            };
            for Reading { when, text, variables } in readings {
                let template = Template { text: text.into(), variables: variables.into(), ignores_case };
                let test = match template.variables.is_empty() {
                    true => self.is_in(subject, template.filled(|_| &[])),
                    false => self.formulas.test(subject, Test::Template(template)),
                };
                tests.push(self.formulas.and([when, test]));
            }
        }
        self.formulas.or(tests)
    }

    /// Each way in which the variables of a pattern can all resolve.
    fn readings(&mut self, text: &[u8], variables: &[tables::Variable]) -> Vec<Reading> {
        let mut pieces = text.split(|byte| *byte == VARIABLE);
        let start = pieces.next().unwrap_or_default().into();
        let mut readings = vec![Reading { when: Formula::TRUE, text: start, variables: Vec::new() }];
        for (variable, after) in variables.iter().zip(pieces) {
            let (sources, mut cases) = (self.sources(&variable.key), Vec::new());
            let is_absent = !self.formulas.or(sources.iter().map(|(when, _)| *when));
            cases.extend(variable.default.iter().map(|text| (is_absent, text.as_bytes(), None)));
            cases.extend(sources.into_iter().map(|(when, source)| match source {
                Source::Part(Subject { field: Field::Fixed(text), .. }) => (when, text.as_bytes(), None),
                Source::Part(subject) => (when, &[VARIABLE][..], Some(subject)),
                Source::Context(key) => {
                    let is_single = !self.several(key);
                    (self.formulas.and([when, is_single]), &[VARIABLE][..], Some(Field::Value { key, slot: 0 }.into()))
                }
            }));
            let both = readings.iter().flat_map(|reading| cases.iter().map(move |case| (reading, case)));
            let longer = both.map(|(reading, (when, text, subject))| Reading {
                when: self.formulas.and([reading.when, *when]),
                text: [&reading.text, *text, after].concat(),
                variables: reading.variables.iter().chain(subject).copied().collect(),
            });
            readings = longer.filter(|reading| reading.when != Formula::FALSE).collect();
            if readings.len() > MOST_READINGS || self.formulas.parts() > super::budget::FORMULA_PARTS {
                self.is_overrun = true;
                return Vec::new();
            }
        }
        readings
    }
}

/// A pattern with the variables that remain when this holds.
struct Reading {
    when: Formula,
    text: Vec<u8>,
    variables: Vec<Subject>,
}
