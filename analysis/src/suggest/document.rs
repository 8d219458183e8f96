//! From grants to policy documents, each within AWS's limit.

use std::collections::{BTreeMap, BTreeSet};

use bumpalo::Bump;
use iamtable_compiler::{Limits, json};
use iamtable_engine::Policy;
use iamtable_engine::views::PolicyTable;
use serde::ser::{Serialize, Serializer};
use serde_json::Value;

use super::grants::{Grants, Terms};
use crate::access::actions::{level, service};

/// AWS's limit on a managed policy, in characters without whitespace.
const LIMIT: usize = 6144;
const FRAME: usize = r#"{"Version":"2012-10-17","Statement":[]}"#.len();
/// For the number that makes a `Sid` unique.
const SPARE: usize = "Part1000000".len();
const ELEMENTS: [&str; 7] = ["Sid", "Effect", "Action", "NotAction", "Resource", "NotResource", "Condition"];

/// It serialises with its elements in the usual order.
#[derive(Clone, PartialEq)]
struct Statement(serde_json::Map<String, Value>);

impl Serialize for Statement {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(ELEMENTS.iter().filter_map(|name| self.0.get_key_value(*name)))
    }
}

#[derive(serde::Serialize)]
#[serde(rename_all = "PascalCase")]
struct Document {
    version: &'static str,
    statement: Vec<Statement>,
}

impl Statement {
    fn new<'a>(elements: impl IntoIterator<Item = (&'a str, Value)>) -> Self {
        Self(elements.into_iter().map(|(name, value)| (name.into(), value)).collect())
    }

    /// With the comma after it.
    fn size(&self) -> usize {
        serde_json::to_string(self).map_or(0, |text| text.chars().count() + 1)
    }

    /// Halves its longer list until each part fits in a policy. A negated list cannot be shared out.
    fn split(self) -> Vec<Self> {
        let list = |name| Some((name, self.0.get(name)?.as_array().filter(|list| list.len() > 1)?));
        let longer =
            ["Action", "Resource"].into_iter().filter_map(list).max_by_key(|(name, _)| self.0[*name].to_string().len());
        let Some((name, list)) = longer.filter(|_| FRAME + SPARE + self.size() > LIMIT) else { return vec![self] };
        let halves = list.chunks(list.len().div_ceil(2)).map(|half| {
            let mut part = self.clone();
            part.0.insert(name.into(), half.into());
            part
        });
        halves.flat_map(Self::split).collect()
    }
}

/// Under the older version, `${` is plain text.
pub fn in_current_version(text: &str, has_variables: bool) -> String {
    if has_variables { text.into() } else { text.replace("${", "${$}{") }
}

/// A part of a present policy. A number becomes a string, which means the same and loses no digit.
fn copy(text: &str, has_variables: bool) -> Value {
    fn value_of(node: &json::Node<'_>, has_variables: bool) -> Value {
        match node.value {
            json::Value::Null => Value::Null,
            json::Value::Bool(flag) => flag.into(),
            json::Value::Number(text) | json::Value::String(text) => in_current_version(text, has_variables).into(),
            json::Value::List(items) => items.iter().map(|item| value_of(item, has_variables)).collect(),
            json::Value::Object(members) => {
                members.iter().map(|it| (it.key, value_of(&it.node, has_variables))).collect()
            }
        }
    }
    // The text has been compiled. If it were unreadable all the same, no policy would take the null.
    json::parse(&Bump::new(), text, &Limits::new()).map_or(Value::Null, |node| value_of(&node, has_variables))
}

fn one_or_many<'a>(texts: impl IntoIterator<Item = &'a String>) -> Value {
    match &texts.into_iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [only] => (*only).into(),
        several => several.into(),
    }
}

fn letters(text: &str) -> String {
    let capitalised =
        |word: &str| word.get(..1).unwrap_or_default().to_ascii_uppercase() + word.get(1..).unwrap_or_default();
    text.split(|it: char| !it.is_ascii_alphanumeric()).map(capitalised).collect()
}

/// Such as `ReadS3`, `UseEc2`, or `PerhapsWrite` for actions of several services.
fn sid(terms: &Terms, actions: &BTreeSet<&String>) -> String {
    let only = |names: BTreeSet<&str>| names.first().filter(|_| names.len() == 1).map(|name| letters(name));
    let level = only(actions.iter().map(|action| level(action).as_str()).collect());
    let service = only(actions.iter().map(|action| service(action)).collect());
    let start = if terms.is_perhaps { "Perhaps" } else { "" };
    format!("{start}{}{}", level.as_deref().unwrap_or("Use"), service.as_deref().unwrap_or("Services"))
}

fn allow(terms: &Terms, actions: &BTreeSet<&String>, resources: &BTreeSet<&String>) -> Statement {
    let resources = match &terms.not_resource {
        Some(excluded) => ("NotResource", one_or_many(excluded)),
        None => ("Resource", one_or_many(resources.iter().copied())),
    };
    let condition = terms.condition.as_ref().map(|(text, has_variables)| ("Condition", copy(text, *has_variables)));
    let start = [
        ("Sid", sid(terms, actions).into()),
        ("Effect", "Allow".into()),
        ("Action", one_or_many(actions.iter().copied())),
    ];
    Statement::new(start.into_iter().chain([resources]).chain(condition))
}

type Sets<'a> = BTreeMap<&'a String, BTreeSet<&'a String>>;

/// The keys that have each set.
fn by_set<'a>(sets: Sets<'a>) -> BTreeMap<BTreeSet<&'a String>, BTreeSet<&'a String>> {
    let mut keys: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    sets.into_iter().for_each(|(key, set)| _ = keys.entry(set).or_default().insert(key));
    keys
}

/// A statement for each set of resources or for each set of actions, whichever is shorter.
fn allows(terms: &Terms, resources_of: &BTreeMap<String, BTreeSet<String>>) -> Vec<Statement> {
    let mut actions_on = Sets::new();
    for (action, resources) in resources_of {
        resources.iter().for_each(|resource| _ = actions_on.entry(resource).or_default().insert(action));
    }
    let resources_of =
        by_set(resources_of.iter().map(|(action, resources)| (action, resources.iter().collect())).collect());
    let by_resources: Vec<_> =
        resources_of.iter().map(|(resources, actions)| allow(terms, actions, resources)).collect();
    let by_actions: Vec<_> =
        by_set(actions_on).iter().map(|(actions, resources)| allow(terms, actions, resources)).collect();
    let size = |statements: &[Statement]| statements.iter().map(Statement::size).sum::<usize>();
    if by_actions.is_empty() || size(&by_resources) <= size(&by_actions) { by_resources } else { by_actions }
}

fn denies(present: &[Policy]) -> Vec<Statement> {
    let mut denies = Vec::new();
    for table in present.iter().map(PolicyTable::of) {
        for span in &table.denies {
            let copied = copy(&table.text(*span), table.facts.has_variables);
            let deny = Statement(copied.as_object().cloned().unwrap_or_default());
            denies.extend(Some(deny).filter(|deny| !denies.contains(deny)));
        }
    }
    denies
}

fn make_sids_unique(statements: &mut [Statement]) {
    let mut taken = BTreeSet::new();
    for sid in statements.iter_mut().filter_map(|statement| statement.0.get_mut("Sid")) {
        let stem = letters(sid.as_str().unwrap_or_default());
        let mut names = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}Part{number}")));
        *sid = names.find(|name| !name.is_empty() && taken.insert(name.clone())).into();
    }
}

/// The text of each document. The Denies of the present policies are among them.
pub fn write(grants: &Grants, present: &[Policy]) -> Vec<String> {
    let granting = grants.allows.iter().flat_map(|(terms, resources_of)| allows(terms, resources_of));
    let mut statements: Vec<_> = granting.chain(denies(present)).flat_map(Statement::split).collect();
    if statements.is_empty() {
        // IAM takes no policy without a statement, and this one is about no action.
        let elements = [("Sid", "NothingIsNeeded"), ("Effect", "Deny"), ("NotAction", "*"), ("Resource", "*")];
        statements.push(Statement::new(elements.map(|(name, text)| (name, text.into()))));
    }
    make_sids_unique(&mut statements);
    let mut documents: Vec<(usize, Vec<Statement>)> = Vec::new();
    for statement in statements {
        let size = statement.size();
        match documents.iter_mut().find(|(used, _)| used + size <= LIMIT) {
            Some((used, others)) => {
                *used += size;
                others.push(statement);
            }
            None => documents.push((FRAME + size, vec![statement])),
        }
    }
    let text = |(_, statement)| serde_json::to_string_pretty(&Document { version: "2012-10-17", statement });
    documents.into_iter().flat_map(text).collect()
}
