//! What a compiled statement says, read back as text.

use iamtable_engine::tables::{Pattern, Patterns, PolicyTable, Test, glob};
use serde::{Deserialize, Serialize};

/// A pattern's members, much as the policy wrote them.
fn written<'a>(patterns: &'a Patterns, pattern: &'a Pattern) -> impl Iterator<Item = String> {
    patterns.members(pattern).iter().map(|&member| {
        let mut variables = match member {
            Pattern::Template(position) => patterns.template(position).variables.iter(),
            _ => [].iter(),
        };
        let mut text = Vec::new();
        for &byte in patterns.glob(member) {
            match byte {
                glob::VARIABLE => {
                    text.extend(variables.next().map_or(String::new(), |it| format!("${{{}}}", it.key.name)).bytes());
                }
                glob::ONE => text.push(b'?'),
                glob::COLON => text.push(b':'),
                _ if glob::is_special(byte) => text.push(b'*'),
                _ => text.push(byte),
            }
        }
        String::from_utf8_lossy(&text).into_owned()
    })
}

fn pattern_of(test: &Test) -> Option<&Pattern> {
    match test {
        Test::String(it) | Test::StringIgnoringCase(it) | Test::Arn(it) | Test::BoolText(it) => Some(it),
        _ => None,
    }
}

/// Its actions, resources, principals, condition keys and the values that are text.
pub fn texts(table: &PolicyTable, position: usize) -> Vec<String> {
    let statement = &table.statements[position];
    let mut texts = vec![table.action_element(position).summary.to_string()];
    texts.extend(written(&table.patterns, &statement.resource));
    let named = statement.named.of(&table.named).iter();
    texts.extend(named.flat_map(|named| [named.name, named.path()]).map(|span| table.text(span).into_owned()));
    for condition in statement.condition.iter() {
        for (key, instruction) in &condition.code {
            texts.push(key.name.to_string());
            texts.extend(pattern_of(&instruction.test).into_iter().flat_map(|it| written(&condition.patterns, it)));
        }
    }
    texts
}

/// Equal for two statements only if they apply to the same requests with the same effect.
pub fn fingerprint(table: &PolicyTable, position: usize) -> String {
    let (statement, actions) = (&table.statements[position], table.action_element(position));
    let resources = table.patterns.members(&statement.resource).iter().map(|&member| match member {
        Pattern::Template(at) => (table.patterns.glob(member), &table.patterns.template(at).variables[..]),
        _ => (table.patterns.glob(member), &[][..]),
    });
    let named = statement.named.of(&table.named).iter().map(|it| (it.kind, table.text(it.name), table.text(it.path())));
    let parts = (
        (statement.effect, statement.principal, named.collect::<Vec<_>>()),
        (actions.negated, &actions.ranges, &actions.open_patterns),
        (statement.has_resource, statement.not_resource, resources.collect::<Vec<_>>()),
        &statement.condition,
    );
    format!("{parts:?}")
}

/// A value that a draft's own condition gives for a key.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DraftValue {
    /// The draft objects to any other value, as with `StringNotEquals`. Of several for a key, such a one is offered.
    pub is_expected: bool,
    /// `None` if the test has no value that a request could have.
    pub value: Option<Box<str>>,
}

/// Each key that the statement's condition tests.
pub fn values(table: &PolicyTable, position: usize) -> Vec<(&str, DraftValue)> {
    let Some(condition) = &table.statements[position].condition else { return Vec::new() };
    let tests = condition.code.iter().zip(condition.source.lines());
    let values = tests.map(|((key, instruction), source)| {
        let value = match pattern_of(&instruction.test) {
            _ if source.split(' ').next().is_some_and(|operator| operator.ends_with("Null")) => None,
            Some(pattern) => written(&condition.patterns, pattern).find(|text| !text.contains("${") && text != "*"),
            // The first of a network's addresses stands for it.
            None => source.split('"').nth(1).and_then(|text| text.split('/').next()).map(Into::into),
        };
        (&*key.name, DraftValue { is_expected: instruction.negated, value: value.map(Into::into) })
    });
    values.collect()
}
