//! Runs condition bytecode.

use super::Evaluation;
use super::given::Value;
use crate::arn::is_arn;
use crate::tables::{Condition, Instruction, Key, Quantifier, Slot, Test};
use crate::truth::Truth;
use crate::values::address::{self, Address};
use crate::values::decimal::Decimal;
use crate::values::{binary, instant, parse_bool};

impl<'a> Evaluation<'a, '_> {
    #[inline(never)]
    pub(super) fn holds(&self, condition: &'a Condition) -> Truth {
        Truth::all(condition.code.iter().map(|(key, instruction)| self.run(condition, key, instruction)))
    }

    #[inline(always)]
    pub(super) fn run(&self, condition: &'a Condition, key: &'a Key, instruction: &'a Instruction) -> Truth {
        match (self.load(key), &instruction.test) {
            (Value::One(value), Test::String(pattern)) => {
                self.matches(&condition.patterns, pattern, value).negated_if(instruction.negated)
            }
            (value, _) => self.run_on(condition, key, instruction, value),
        }
    }

    #[inline(always)]
    fn run_on(&self, condition: &'a Condition, key: &'a Key, instruction: &'a Instruction, value: Value) -> Truth {
        let test = |value| self.test(condition, instruction, value);
        match (value, instruction.quantifier) {
            (Value::Absent, _) => instruction.if_absent.into(),
            (Value::Unknown(open), _) if key.slot == Slot::PrincipalArn && self.role_path().is_some() => {
                self.run_on_role_like(condition, instruction, open)
            }
            (Value::Unknown(_), Quantifier::Present(result)) if result == instruction.if_absent => result.into(),
            (Value::Unknown(unknown), _) => unknown,
            (_, Quantifier::Present(result)) => result.into(),
            (Value::One(value), _) => test(value),
            (Value::Several(_), Quantifier::Single) => Truth::FALSE,
            (several, Quantifier::All) => Truth::all(several.each().map(test)),
            (several, Quantifier::Any) => Truth::any(several.each().map(test)),
        }
    }

    #[inline(never)]
    fn test(&self, condition: &'a Condition, instruction: &'a Instruction, value: &[u8]) -> Truth {
        let (patterns, constants) = (&condition.patterns, condition.constants());
        let matches = match &instruction.test {
            Test::String(pattern) => self.matches(patterns, pattern, value),
            Test::StringIgnoringCase(pattern) => self.equals_ignoring_case(patterns, pattern, value),
            // AWS fails the negated ARN operators too on a value that is no ARN.
            Test::Arn(_) if !is_arn(value) => return Truth::FALSE,
            Test::Arn(pattern) => self.matches(patterns, pattern, value),
            Test::Bool { on_true, on_false } => {
                parse_bool(value).is_some_and(|value| if value { *on_true } else { *on_false }).into()
            }
            Test::BoolText(_) if parse_bool(value).is_none() => Truth::FALSE,
            Test::BoolText(pattern) => self.equals_ignoring_case(patterns, pattern, value),
            Test::Number(comparison, numbers) => Truth::from(Decimal::parse(value).is_some_and(|value| {
                numbers.of(&constants.numbers).iter().any(|number| comparison.accepts(value.compare(number)))
            })),
            Test::Date(comparison, instants) => Truth::from(instant::parse(value).is_some_and(|value| {
                instants.of(&constants.instants).iter().any(|instant| comparison.accepts(value.cmp(instant)))
            })),
            Test::Address(networks) => Truth::from(
                Address::parse(value)
                    .is_some_and(|value| address::any_contains(networks.of(&constants.networks), value)),
            ),
            Test::Binary(binaries) => Truth::from(
                binaries
                    .of(&constants.binaries)
                    .iter()
                    .any(|bytes| binary::decode(value).is_some_and(|value| value.eq(bytes.iter().copied()))),
            ),
        };
        matches.negated_if(instruction.negated)
    }
}
