//! Runs condition bytecode.

use super::Evaluation;
use super::given::Value;
use crate::arn::is_arn;
use crate::context::{ContextValue, seconds};
use crate::tables::{Condition, Instruction, Key, Quantifier, Slot, Test};
use crate::truth::Truth;
use crate::values::address::{self, Address};
use crate::values::decimal::Decimal;
use crate::values::{Form, binary, instant, parse_bool};

/// Saves printing a value only to parse it. Gives `None` where the test needs the text.
#[inline(always)]
fn test_typed(condition: &Condition, instruction: &Instruction, value: &ContextValue) -> Option<bool> {
    match (&instruction.test, value) {
        (Test::Address(networks), ContextValue::Address(value)) => {
            Some(address::any_contains(networks.of(&condition.constants().networks), Address::of(value.to_canonical())))
        }
        (Test::Date(comparison, instants), ContextValue::Time(time)) => {
            let value = i128::from(seconds(*time)?) * 1_000_000_000;
            Some(instants.of(&condition.constants().instants).iter().any(|it| comparison.accepts(value.cmp(it))))
        }
        _ => None,
    }
}

impl<'a> Evaluation<'a, '_> {
    #[inline(never)]
    pub(super) fn holds(&self, condition: &'a Condition) -> Truth {
        Truth::all(condition.code.iter().map(|(key, instruction)| self.run(condition, key, instruction)))
    }

    #[inline(always)]
    pub(super) fn run(&self, condition: &'a Condition, key: &'a Key, instruction: &'a Instruction) -> Truth {
        if let Some(matches) = self
            .given
            .typed(key)
            .filter(|_| key.slot == Slot::Context)
            .and_then(|value| test_typed(condition, instruction, value))
        {
            return Truth::from(matches).negated_if(instruction.negated);
        }
        match (self.load(key), &instruction.test) {
            (Value::One(value), Test::String(pattern)) => {
                self.matches(&condition.patterns, pattern, value).negated_if(instruction.negated)
            }
            (value, _) => self.run_on(condition, key, instruction, value),
        }
    }

    #[inline(always)]
    fn run_on(&self, condition: &'a Condition, key: &'a Key, instruction: &'a Instruction, value: Value) -> Truth {
        match (value, instruction.quantifier) {
            (Value::Absent, _) => instruction.if_absent.into(),
            (Value::Unknown(open), _) => self.run_on_unknown(condition, key, instruction, open),
            (_, Quantifier::Present(result)) => result.into(),
            (Value::One(value), _) => self.test(condition, key, instruction, value),
            (several, _) => self.run_on_several(condition, key, instruction, several),
        }
    }

    #[inline(never)]
    fn run_on_unknown(&self, condition: &'a Condition, key: &Key, instruction: &'a Instruction, open: Truth) -> Truth {
        match instruction.quantifier {
            _ if self.forms_of(key).next().is_some() => self.run_on_forms(condition, key, instruction, open),
            Quantifier::Present(result) if result == instruction.if_absent => result.into(),
            _ => open,
        }
    }

    #[inline(never)]
    fn run_on_several(
        &self,
        condition: &'a Condition,
        key: &'a Key,
        instruction: &'a Instruction,
        values: Value,
    ) -> Truth {
        let results = values.each().map(|value| self.test(condition, key, instruction, value));
        match instruction.quantifier {
            _ if key.form != Form::Text && matches!(self.checked(key, values), Value::Unknown(_)) => {
                self.unknown_key(key)
            }
            Quantifier::All => Truth::all(results),
            Quantifier::Any => Truth::any(results),
            _ => Truth::FALSE,
        }
    }

    #[inline(never)]
    fn test(&self, condition: &'a Condition, key: &'a Key, instruction: &'a Instruction, value: &[u8]) -> Truth {
        let (patterns, constants) = (&condition.patterns, condition.constants());
        let unparsed = || self.unparsed(key, &instruction.test);
        let matches = match &instruction.test {
            Test::String(pattern) => self.matches(patterns, pattern, value),
            Test::StringIgnoringCase(pattern) => self.equals_ignoring_case(patterns, pattern, value),
            // AWS fails the negated ARN operators too on a value that is no ARN.
            Test::Arn(_) if !is_arn(value) => return Truth::FALSE,
            Test::Arn(pattern) => self.matches(patterns, pattern, value),
            Test::Bool { on_true, on_false } => {
                parse_bool(value).map_or_else(unparsed, |value| if value { *on_true } else { *on_false }.into())
            }
            Test::BoolText(_) if parse_bool(value).is_none() => unparsed(),
            Test::BoolText(pattern) => self.equals_ignoring_case(patterns, pattern, value),
            Test::Number(comparison, numbers) => Decimal::parse(value).map_or_else(unparsed, |value| {
                numbers.of(&constants.numbers).iter().any(|number| comparison.accepts(value.compare(number))).into()
            }),
            Test::Date(comparison, instants) => instant::parse(value).map_or_else(unparsed, |value| {
                instants.of(&constants.instants).iter().any(|instant| comparison.accepts(value.cmp(instant))).into()
            }),
            Test::Address(networks) => Address::parse(value)
                .map_or_else(unparsed, |value| address::any_contains(networks.of(&constants.networks), value).into()),
            Test::Binary(binaries) => Truth::from(
                binaries
                    .of(&constants.binaries)
                    .iter()
                    .any(|bytes| binary::decode(value).is_some_and(|value| value.eq(bytes.iter().copied()))),
            ),
        };
        matches.negated_if(instruction.negated)
    }

    /// Whether a value that the test cannot parse matches. If AWS's own would parse, this one is not AWS's.
    #[cold]
    fn unparsed(&self, key: &'a Key, test: &Test) -> Truth {
        if test.parses(key.form) { self.unknown_key(key) } else { Truth::FALSE }
    }
}
