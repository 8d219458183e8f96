//! A policy before and after an edit.

use serde_json::{Value, json};

use super::Generator;
use super::policy::PolicyType;
use super::resources::ResourceKind;

impl Generator {
    /// The type's name, the old policy and the new one.
    pub fn edited_policy(&self) -> (&'static str, Value, Value) {
        let (name, policy_type) = self.pick(&[
            ("identity", PolicyType::Identity),
            ("identity", PolicyType::Identity),
            ("resource", PolicyType::Endpoint),
            ("trust", PolicyType::Resource(ResourceKind::Role, "")),
        ]);
        let statement = || {
            let mut statement = self.statement(policy_type);
            // Broad statements meet more requests, and leave the difference to their conditions.
            for element in ["Action", "Resource"] {
                if statement.get(element).is_some() && self.percent(40) {
                    statement[element] = "*".into();
                }
            }
            statement
        };
        let old = self.several(1, 4, statement);
        let mut new = old.clone();
        for _ in 0..self.between(1, 2) {
            let (position, other) = (self.below(new.len()), statement());
            match self.pick(&["Action", "Resource", "Principal", "Condition", "Condition", "add", "remove"]) {
                "remove" if new.len() > 1 => _ = new.remove(position),
                "Condition" => new[position]["Condition"] = self.conditions(),
                element if new[position].get(element).and(other.get(element)).is_some() => {
                    new[position][element] = other[element].clone();
                }
                _ => new.push(other),
            }
        }
        let policy = |statements| json!({ "Version": "2012-10-17", "Statement": statements });
        (name, policy(old), policy(new))
    }

    /// One of the choices.
    pub fn choose<'a, T>(&self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len())]
    }
}
