//! Writes decisions as lines of JSON.

use iamtable_engine::{Decision, Outcome};
use serde_json::Value;

use super::Cited;
use crate::output::DecisionJson;

/// Writes what [`DecisionJson`] does, byte for byte.
pub struct DecisionLines {
    cited: Cited,
}

impl Default for DecisionLines {
    fn default() -> Self {
        Self { cited: Cited::new(escape) }
    }
}

impl DecisionLines {
    /// Adds a line for each decision to `out`.
    pub fn write(&mut self, decisions: &[Decision<'_>], out: &mut Vec<u8>) {
        decisions.iter().zip(self.cited.names(decisions)).for_each(|(decision, names)| line(decision, names, out));
    }
}

fn escape(name: &str, out: &mut String) {
    let quoted = Value::from(name).to_string();
    out.push_str(&quoted[1..quoted.len() - 1]);
}

#[inline]
fn line(decision: &Decision<'_>, names: Option<(&str, &str)>, out: &mut Vec<u8>) {
    let account = decision.account().map(|account| <&[u8; 12]>::try_from(account.as_bytes()).ok());
    let is_number = |digits: &[u8; 12]| digits.iter().fold(true, |all, byte| all & byte.is_ascii_digit());
    if decision.outcome() == Outcome::Indeterminate || account.is_some_and(|it| !it.is_some_and(is_number)) {
        // Neither a vector nor a decision can make this fail.
        _ = serde_json::to_writer(&mut *out, &DecisionJson(decision));
        return out.push(b'\n');
    }
    // Each string is closed by what follows it.
    let mut field = |opening: &str, name: &[u8]| {
        out.extend_from_slice(opening.as_bytes());
        out.extend_from_slice(name);
    };
    field(r#"{"decision":""#, decision.outcome().as_str().as_bytes());
    if let Some(policy_type) = decision.policy_type() {
        field(r#"","policyType":""#, policy_type.as_str().as_bytes());
    }
    if let Some((policy, statement)) = names {
        field(r#"","policy":""#, policy.as_bytes());
        field(r#"","statement":""#, statement.as_bytes());
    }
    if let Some(rule) = decision.rule() {
        field(r#"","rule":""#, rule.as_str().as_bytes());
    }
    if let Some(context) = decision.s3_context() {
        field(r#"","s3Context":""#, context.as_str().as_bytes());
    }
    if let Some(account) = account.flatten() {
        field(r#"","account":""#, account);
    }
    let mut assumptions = decision.assumptions();
    match assumptions.next() {
        None => out.extend_from_slice(b"\"}\n"),
        Some(first) => {
            field(r#"","assumptions":[""#, first.as_str().as_bytes());
            assumptions.for_each(|next| field(r#"",""#, next.as_str().as_bytes()));
            out.extend_from_slice(b"\"]}\n");
        }
    }
}
