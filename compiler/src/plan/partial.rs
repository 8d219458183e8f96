//! Makes a policy that can be evaluated from a document that is known in part.

use serde_json::{Map, Value, json};

use super::model::UNKNOWN_VALUE;
use crate::unknown;

/// A statement with unknown values becomes two: one for where it surely applies, and one for where it may, which tests
/// the [unknown key](unknown::key) of `name`. `None` if the text is no document.
pub fn bounded(text: &str, name: &str) -> Option<String> {
    let mut document: Value = serde_json::from_str(text).ok()?;
    let (statements, mut bounded) = (document.get_mut("Statement")?, Vec::new());
    for statement in statements.as_array()? {
        if !has_unknown(statement) {
            bounded.push(statement.clone());
            continue;
        }
        let (mut sure, mut possible) = (Some(Map::new()), Map::new());
        for (element, value) in statement.as_object()? {
            let (least, most) = bounds(element, value);
            sure = sure.zip(least).map(|(sure, least)| sure.into_iter().chain([least]).collect());
            possible.extend([most]);
        }
        let mut possible = Value::Object(possible);
        for (operator, test) in unknown::condition(name).as_object()? {
            let condition = possible.as_object_mut()?.entry("Condition").or_insert(json!({})).as_object_mut()?;
            condition.entry(operator).or_insert(json!({})).as_object_mut()?.extend(test.as_object()?.clone());
        }
        bounded.extend(sure.map(Value::Object).into_iter().chain([possible]));
    }
    *statements = bounded.into();
    Some(document.to_string())
}

fn has_unknown(value: &Value) -> bool {
    match value {
        Value::Array(items) => items.iter().any(has_unknown),
        Value::Object(members) => members.iter().any(|(key, value)| key == UNKNOWN_VALUE || has_unknown(value)),
        value => value == UNKNOWN_VALUE,
    }
}

/// `None` if nothing is left.
fn known_part(value: &Value) -> Option<Value> {
    match value {
        Value::Array(items) => Some(items.iter().filter_map(known_part).collect()).filter(|it| *it != json!([])),
        Value::Object(members) => {
            let known: Map<_, _> =
                members.iter().filter_map(|(key, it)| Some((key.clone(), known_part(it)?))).collect();
            (!known.is_empty()).then_some(known.into())
        }
        value => (value != UNKNOWN_VALUE).then(|| value.clone()),
    }
}

type Element = (String, Value);

/// An element at its narrowest, if it then matches anything, and at its widest.
fn bounds(element: &str, value: &Value) -> (Option<Element>, Element) {
    let with = |value| (element.to_string(), value);
    match element.strip_prefix("Not") {
        _ if !has_unknown(value) => (Some(with(value.clone())), with(value.clone())),
        _ if element == "Condition" => {
            // A test with an unknown part may hold or fail, whatever its operator.
            let mut known = value.as_object().cloned().unwrap_or_default();
            known.remove(UNKNOWN_VALUE);
            for tests in known.values_mut().filter_map(Value::as_object_mut) {
                tests.retain(|key, values| key != UNKNOWN_VALUE && !has_unknown(values));
            }
            known.retain(|_, tests| *tests != json!({}));
            (None, with(known.into()))
        }
        Some(plain) => (None, known_part(value).map_or((plain.into(), "*".into()), with)),
        None => (known_part(value).map(with), with("*".into())),
    }
}
