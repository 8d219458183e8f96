//! Tests on a resource, or a role's ARN or id, of which only a pattern is known.

use super::matching::Filled;
use super::{Built, Evaluation};
use crate::request::PARTIAL_MATCHES;
use crate::tables::{Condition, Instruction, Key, Like, Pattern, Patterns, Quantifier, Slot, Test, glob};
use crate::truth::{Input, Truth};

impl<'a> Evaluation<'a, '_> {
    #[cold]
    pub(super) fn matches_resource_like(&self, patterns: &'a Patterns, pattern: &'a Pattern) -> Truth {
        let known: Built = self.target.arn.bytes().map(glob::wildcard).collect();
        let known = Like::new(&known);
        let open = Truth::unknown(Input::Resource) & (!self.request.absent.contains(&PARTIAL_MATCHES)).into();
        self.any_member(patterns, pattern, |member| known.overlap(member).truth(open))
    }

    /// A test of `aws:PrincipalArn` or `aws:userid`. `open` is the unknown path or session name.
    #[cold]
    pub(super) fn run_on_forms(
        &self,
        condition: &'a Condition,
        key: &Key,
        instruction: &'a Instruction,
        open: Truth,
    ) -> Truth {
        if let Quantifier::Present(result) = instruction.quantifier {
            return result.into();
        }
        let results = self.forms_of(key).map(|mut form| match &instruction.test {
            Test::Arn(_) if key.slot == Slot::Userid => Truth::FALSE,
            Test::String(pattern) | Test::Arn(pattern) => {
                let known = Like::new(&form);
                let matches = self.any_member(&condition.patterns, pattern, |it| known.overlap(it).truth(open));
                matches.negated_if(instruction.negated)
            }
            Test::StringIgnoringCase(pattern) => {
                form.make_ascii_lowercase();
                let is_plain = |text: &[u8]| text.iter().all(|byte| byte.is_ascii() || glob::is_special(*byte));
                let matches = self.any_member(&condition.patterns, pattern, |member| {
                    if !is_plain(member) || !is_plain(&form) {
                        return open;
                    }
                    let member: Built = member.iter().map(u8::to_ascii_lowercase).collect();
                    Like::new(&form).overlap(&member).truth(open)
                });
                matches.negated_if(instruction.negated)
            }
            // No ARN or id is a number, a date, an address, a Boolean or base64.
            _ => instruction.negated.into(),
        });
        results.reduce(|one, other| one.either(other, open)).unwrap_or(open)
    }

    /// Whether `test` holds for any pattern of a list, with its variables filled in.
    fn any_member(&self, patterns: &'a Patterns, pattern: &'a Pattern, test: impl Fn(&[u8]) -> Truth) -> Truth {
        Truth::any(patterns.members(pattern).iter().map(|member| match *member {
            Pattern::Template(position) => {
                let mut filled = Filled::new();
                self.fill(patterns, patterns.template(position), &mut filled).and(|| test(&filled))
            }
            plain => test(patterns.glob(plain)),
        }))
    }
}
