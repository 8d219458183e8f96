//! `compare`: verdicts, witnesses, and the command. All policies but those in `shared` are synthetic.

mod command;
mod properties;
mod public;
mod shared;
#[path = "../support/mod.rs"]
mod support;
mod verdicts;

use std::time::Duration;

use iamtable::analysis::{Compare, Comparison};
use iamtable::{Compiler, Policy, PolicyKind};
use serde_json::{Value, json};

/// A debug build on a busy machine must not pass the limit.
const PATIENCE: Duration = Duration::from_secs(120);

/// A document from its statements. Where they do not say, they allow everything.
fn document(statements: Value) -> Value {
    let mut statements = if let Value::Array(statements) = statements { statements } else { vec![statements] };
    for statement in &mut statements {
        for (element, value) in [("Effect", "Allow"), ("Action", "*"), ("Resource", "*")] {
            if statement.get(element).or(statement.get(format!("Not{element}"))).is_none() {
                statement[element] = value.into();
            }
        }
    }
    json!({ "Version": "2012-10-17", "Statement": statements })
}

fn compile(name: &str, document: &Value) -> Policy {
    Compiler::new().policy(name, &document.to_string()).unwrap_or_else(|error| panic!("{error}: {document}"))
}

fn compare(kind: &str, old: &Value, new: &Value) -> Comparison {
    let compare = Compare::new(PolicyKind::from_name(kind).unwrap()).with_time_limit(PATIENCE);
    compare.run(&compile("old.json", old), &compile("new.json", new)).unwrap()
}
