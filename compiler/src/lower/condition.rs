//! From the clauses of a `Condition` element to bytecode.

use hashbrown::HashMap;
use iamtable_engine::tables::{Condition, Constants, Instruction, Key, Pattern, Quantifier, Span, Test};
use iamtable_engine::values::address::{self, Network};
use iamtable_engine::values::decimal::Decimal;
use iamtable_engine::values::{binary, instant, parse_bool};
use smallvec::SmallVec;

use super::patterns::Pool;
use crate::fault::{Code, Faults, quoted, summary};
use crate::json::Place;
use crate::policy;
use crate::policy::operator::{Clause, Family};
use crate::policy::text::Syntax;

struct Lowering<'f> {
    pool: Pool,
    constants: Option<Box<Constants>>,
    has_variables: bool,
    faults: &'f mut Faults,
}

/// `keys` holds those met so far. Sharing their names keeps the few that there are in the cache.
pub fn lower<'a>(
    json: &str,
    clauses: &[Clause<'a>],
    has_variables: bool,
    keys: &mut HashMap<&'a str, Key>,
    faults: &mut Faults,
) -> Condition {
    let mut lowering = Lowering { pool: Pool::default(), constants: None, has_variables, faults };
    let mut source = String::new();
    let code = clauses.iter().map(|clause| {
        let values = clause.values().iter();
        let values =
            values.filter_map(|node| Some((lowering.faults.keep(node.scalar("a condition's value"))?, node.at)));
        let values: Vec<_> = values.collect();
        source.extend([clause.block.key, " ", &clause.entry.key.replace(['\n', '\r'], " "), " "]);
        summary(values.iter().map(|(value, _)| quoted(value)), &mut source);
        source.push('\n');
        let key = keys.entry(clause.entry.key).or_insert_with(|| policy::keys::key(clause.entry.key));
        lowering.instruction(clause, &values).reading(key.clone())
    });
    let mut code: SmallVec<_> = code.collect();
    code.shrink_to_fit();
    Condition {
        code,
        patterns: lowering.pool.freeze(),
        constants: lowering.constants,
        source: source.into(),
        json: json.into(),
    }
}

type Values<'v> = &'v [(&'v str, Place)];

impl Lowering<'_> {
    fn instruction(&mut self, clause: &Clause, values: Values) -> Instruction {
        let operator = clause.operator;
        let test = self.test(operator.family, values);
        let (quantifier, if_absent) = match (operator.family, operator.quantifier, test) {
            (Family::Null, Quantifier::Single, Test::Bool { on_true, on_false }) => {
                (Quantifier::Present(on_false), on_true)
            }
            (Family::Null, quantifier, _) => (Quantifier::Present(quantifier == Quantifier::All), operator.if_absent()),
            _ => (operator.quantifier, operator.if_absent()),
        };
        Instruction { test, quantifier, negated: operator.negated, if_absent }
    }

    fn test(&mut self, family: Family, values: Values) -> Test {
        let is_variable = |value: &str| self.has_variables && value.contains("${");
        match family {
            Family::Equals | Family::Like | Family::Arn => {
                let members = self.patterns(family, values);
                (if family == Family::Arn { Test::Arn } else { Test::String })(self.pool.list(&members))
            }
            Family::EqualsIgnoreCase => {
                let members = self.patterns(family, values);
                Test::StringIgnoringCase(self.pool.unindexed_list(&members))
            }
            Family::Bool if values.iter().any(|(value, _)| is_variable(value)) => {
                let members = self.patterns(family, values);
                Test::BoolText(self.pool.unindexed_list(&members))
            }
            Family::Bool | Family::Null => {
                let values = self.typed(values, "true or false", |value| parse_bool(value.as_bytes()));
                Test::Bool { on_true: values.contains(&true), on_false: values.contains(&false) }
            }
            Family::Number(comparison) => {
                let numbers =
                    self.typed(values, "a number", |value| Some(Decimal::parse(value.as_bytes())?.into_owned()));
                Test::Number(comparison, Span::push(&mut self.constants().numbers, numbers))
            }
            Family::Date(comparison) => {
                let expected = "a date such as 2030-01-31T00:00:00Z, or epoch seconds";
                let instants = self.typed(values, expected, |value| instant::parse(value.as_bytes()));
                Test::Date(comparison, Span::push(&mut self.constants().instants, instants))
            }
            Family::Address => {
                let networks = self.typed(values, "an IP address or a CIDR range", Network::parse);
                Test::Address(Span::push(&mut self.constants().networks, address::merge(networks)))
            }
            Family::Binary => {
                let binaries = self.typed(values, "base64", |value| Some(binary::decode(value.as_bytes())?.collect()));
                Test::Binary(Span::push(&mut self.constants().binaries, binaries))
            }
        }
    }

    fn constants(&mut self) -> &mut Constants {
        self.constants.get_or_insert_default()
    }

    fn patterns(&mut self, family: Family, values: Values) -> Vec<Pattern> {
        let syntax = Syntax { wildcards: family == Family::Like, variables: self.has_variables };
        let lower = |&(value, at): &(&str, Place)| match family {
            Family::Arn => self.faults.keep(self.pool.arn(value, at, self.has_variables)),
            _ => self.faults.keep(self.pool.string(value, at, syntax)),
        };
        values.iter().filter_map(lower).collect()
    }

    fn typed<T>(&mut self, values: Values, expected: &str, parse: impl Fn(&str) -> Option<T>) -> Vec<T> {
        let parse = |&(value, at): &(&str, Place)| {
            parse(value).or_else(|| {
                self.faults.add(Code::InvalidValue, at, format!("{} is not {expected}", quoted(value)));
                None
            })
        };
        values.iter().filter_map(parse).collect()
    }
}
