//! `Condition` elements.

use serde_json::{Value, json};

use super::Generator;
use super::keys::{KEYS, Key, Values};

const STRING: [&str; 8] =
    ["Equals", "Equals", "NotEquals", "EqualsIgnoreCase", "NotEqualsIgnoreCase", "Like", "Like", "NotLike"];
const ORDERED: [&str; 6] = ["Equals", "NotEquals", "LessThan", "LessThanEquals", "GreaterThan", "GreaterThanEquals"];
const ARN: [&str; 4] = ["Equals", "NotEquals", "Like", "NotLike"];

impl Generator {
    pub(super) fn conditions(&self) -> Value {
        let mut element = json!({});
        for _ in 0..self.pick(&[1, 1, 1, 1, 2, 2, 3]) {
            let key = self.key();
            // An operator of the wrong type meets request values that do not parse.
            let values = if self.percent(6) { self.key().values } else { key.values };
            let (operator, entries) = self.test(values);
            element[self.qualified(&operator, key)][self.spelling(key.name)] = self.one_or_list(entries);
        }
        element
    }

    /// Most keys hold words, so the others are drawn more often.
    fn key(&self) -> Key {
        let key = self.pick(&KEYS);
        if matches!(key.values, Values::Words(_)) && self.percent(50) { self.pick(&KEYS) } else { key }
    }

    fn qualified(&self, operator: &str, key: Key) -> String {
        let is_qualified = self.percent(if key.is_multivalued { 85 } else { 30 });
        let qualifier = if is_qualified { self.pick(&["ForAnyValue:", "ForAllValues:"]) } else { "" };
        let suffix = if operator != "Null" && self.percent(25) { "IfExists" } else { "" };
        format!("{qualifier}{operator}{suffix}")
    }

    pub(super) fn test(&self, values: Values) -> (String, Vec<Value>) {
        let value = || self.value(values);
        let plain = || self.entries(|| self.maybe_unquoted(value()));
        match values {
            _ if self.percent(7) => {
                ("Null".to_owned(), self.entries(|| self.maybe_unquoted(self.pick(&["true", "false"]).to_owned())))
            }
            Values::Number => (format!("Numeric{}", self.pick(&ORDERED)), plain()),
            Values::Date => (format!("Date{}", self.pick(&ORDERED)), plain()),
            Values::Binary => (self.pick(&["BinaryEquals", "BinaryNotEquals"]).to_owned(), plain()),
            Values::Bool if self.percent(10) => ("Bool".to_owned(), vec!["${aws:SecureTransport}".into()]),
            Values::Bool if self.percent(90) => ("Bool".to_owned(), plain()),
            Values::Address => {
                let ranges = self.padded(|| self.address_range(), || self.narrow_address_range());
                (self.pick(&["IpAddress", "NotIpAddress"]).to_owned(), ranges)
            }
            Values::CallerArn | Values::ResourceArn | Values::AccessPointArn if self.percent(70) => {
                let pattern = || if self.percent(35) { value() } else { self.arn_pattern(&value()) };
                (format!("Arn{}", self.pick(&ARN)), self.padded(pattern, || self.decoy(&value())))
            }
            _ => {
                let name = self.pick(&STRING);
                let wildcards = if name.ends_with("Like") { 65 } else { 4 };
                let pattern = || {
                    let text = if self.percent(wildcards) { self.with_wildcards(&value()) } else { value() };
                    if self.percent(12) { self.with_variable(&text) } else { text }
                };
                (format!("String{name}"), self.padded(pattern, || self.decoy(&value())))
            }
        }
    }

    fn entries(&self, make: impl Fn() -> Value) -> Vec<Value> {
        if self.percent(2) { Vec::new() } else { self.several(1, self.pick(&[1, 2, 3]), make) }
    }

    /// Now and then a long list.
    fn padded(&self, make: impl Fn() -> String, padding: impl Fn() -> String) -> Vec<Value> {
        let mut entries = if self.percent(6) { self.several(10, 60, || padding().into()) } else { Vec::new() };
        for entry in self.entries(|| make().into()) {
            entries.insert(self.between(0, entries.len()), entry);
        }
        entries
    }

    /// Booleans and integers may be written without quotes.
    pub(super) fn maybe_unquoted(&self, text: String) -> Value {
        match text.parse::<Value>() {
            Ok(bare) if (bare.is_boolean() || bare.is_u64()) && self.percent(30) => bare,
            _ => text.into(),
        }
    }
}
