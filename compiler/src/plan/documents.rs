//! A policy's text, also where Terraform will render it only during apply.

use serde_json::{Map, Value, json};

use super::instances::{Instance, Instances};
use super::model::{Document, UNKNOWN_VALUE};
use super::value::Attribute;
use crate::json::Node;
use crate::policy::CURRENT_VERSION;

pub const AFTER_APPLY: Document = Document::Unknown("its policy is known only after apply");
/// How many documents may be merged into one.
const MOST_DOCUMENTS: usize = 64;

impl<'a> Instances<'a> {
    /// The document in an attribute of `from`, or `None` if it is not set.
    pub fn document(
        &self,
        from: &Instance<'a>,
        value: Attribute<'a>,
        expression: Option<&'a Node<'a>>,
    ) -> Option<Document> {
        if !value.is_unknown() {
            return value.text().map(|text| Document::Known(text.into()));
        }
        let rendered = expression.and_then(|it| self.origin(from, it)).and_then(|(source, attribute)| {
            let document = self.render(source, &mut { MOST_DOCUMENTS })?;
            Some(written(&document, attribute == Some("minified_json")))
        });
        Some(rendered.unwrap_or(AFTER_APPLY))
    }

    /// What an `aws_iam_policy_document` will give, if the shape of that is known.
    fn render(&self, source: &Instance<'a>, budget: &mut usize) -> Option<Value> {
        *budget = budget.checked_sub(1)?;
        let values = source.after.filter(|_| source.is_data && source.kind == "aws_iam_policy_document")?;
        if let Some(text) = values.get("json").text() {
            return serde_json::from_str(text).ok();
        }
        let own = values.get("statement").items().into_iter().map(statement).collect::<Option<Vec<_>>>()?;
        let mut layers = self.merged(source, ["source_json", "source_policy_documents"], budget)?;
        layers.push(own);
        layers.extend(self.merged(source, ["override_json", "override_policy_documents"], budget)?);
        let mut statements = Vec::<Value>::new();
        for layer in &layers {
            let earlier = statements.len();
            for statement in layer {
                let sid = statement.get("Sid").filter(|sid| *sid != "");
                if sid.is_some_and(|sid| sid == UNKNOWN_VALUE) && layers.len() > 1 {
                    return None;
                }
                match statements[..earlier].iter_mut().find(|kept| sid.is_some() && kept.get("Sid") == sid) {
                    Some(kept) => *kept = statement.clone(),
                    None => statements.push(statement.clone()),
                }
            }
        }
        let unnamed = statements.iter_mut().filter(|it| it.get("Sid").is_some_and(|sid| sid == UNKNOWN_VALUE));
        unnamed.filter_map(Value::as_object_mut).for_each(|it| _ = it.remove("Sid"));
        let version = Some(values.get("version")).filter(|it| !it.is_unknown())?.text().unwrap_or(CURRENT_VERSION);
        Some(json!({ "Version": version, "Statement": statements }))
    }

    /// The statements of each document that is merged in.
    fn merged(&self, source: &Instance<'a>, [one, many]: [&str; 2], budget: &mut usize) -> Option<Vec<Vec<Value>>> {
        let (values, mut layers) = (source.after?, Vec::new());
        for (attribute, given) in [(one, vec![values.get(one)]), (many, values.get(many).items())] {
            let is_deferred = |it: &&Instance<'a>| it.after.is_some_and(|values| values.get("json").is_unknown());
            for value in &given {
                let document = match value.text() {
                    Some(text) => serde_json::from_str(text).ok()?,
                    None if !value.is_unknown() => continue,
                    // References come in no order, so they tell the source of one unknown item, and not of two.
                    None if given.iter().filter(|it| it.is_unknown()).count() > 1 => return None,
                    None if attribute == many && values.get(many).is_unknown() => return None,
                    None => {
                        let origins = self.origins(source, source.expression(attribute)?)?;
                        let deferred: Vec<_> = origins.iter().map(|origin| origin.0).filter(is_deferred).collect();
                        let is_plain = origins.iter().all(|origin| origin.0.kind == source.kind);
                        let ([only], true) = (&deferred[..], is_plain) else { return None };
                        self.render(only, budget)?
                    }
                };
                layers.push(match document.get("Statement") {
                    Some(Value::Array(statements)) => statements.clone(),
                    statement => statement.cloned().into_iter().collect(),
                });
            }
        }
        Some(layers)
    }
}

pub fn written(document: &Value, is_minified: bool) -> Document {
    let text = if is_minified { document.to_string() } else { format!("{document:#}") };
    if text.contains(UNKNOWN_VALUE) { Document::Partial(text.into()) } else { Document::Known(text.into()) }
}

pub fn text_or_unknown(value: Attribute<'_>) -> Option<&str> {
    if value.is_unknown() { Some(UNKNOWN_VALUE) } else { value.text() }
}

/// In these blocks `&{…}` is a policy variable, as Terraform would take `${…}` for its own.
fn texts(list: Attribute<'_>) -> Vec<Value> {
    list.items().into_iter().map(|it| text_or_unknown(it).unwrap_or_default().replace("&{", "${").into()).collect()
}

fn append(object: &mut Map<String, Value>, key: &str, values: Vec<Value>) {
    if let Value::Array(kept) = object.entry(key).or_insert(json!([])) {
        kept.extend(values);
    }
}

fn statement(block: Attribute<'_>) -> Option<Value> {
    let effect = Some(block.get("effect")).filter(|it| !it.is_unknown())?.text().unwrap_or("Allow");
    let mut statement = json!({ "Effect": effect });
    if let Some(sid) = text_or_unknown(block.get("sid")) {
        statement["Sid"] = sid.into();
    }
    for (element, attribute) in [
        ("Action", "actions"),
        ("NotAction", "not_actions"),
        ("Resource", "resources"),
        ("NotResource", "not_resources"),
    ] {
        if let values @ [_, ..] = &texts(block.get(attribute))[..] {
            statement[element] = values.into();
        }
    }
    for (element, attribute) in [("Principal", "principals"), ("NotPrincipal", "not_principals")] {
        let mut by_type = Map::new();
        for principals in block.get(attribute).items() {
            match principals.get("type").text() {
                Some(kind) => append(&mut by_type, kind, texts(principals.get("identifiers"))),
                None => append(&mut by_type, "AWS", vec![UNKNOWN_VALUE.into()]),
            }
        }
        if !by_type.is_empty() {
            let is_everyone = by_type.len() == 1 && by_type.get("*") == Some(&json!(["*"]));
            statement[element] = if is_everyone { "*".into() } else { by_type.into() };
        }
    }
    for condition in block.get("condition").items() {
        let (test, key) = (text_or_unknown(condition.get("test"))?, text_or_unknown(condition.get("variable"))?);
        let keys = &mut statement["Condition"][test];
        if keys.is_null() {
            *keys = json!({});
        }
        append(keys.as_object_mut()?, key, texts(condition.get("values")));
    }
    Some(statement)
}
