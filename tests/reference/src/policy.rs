//! Policy documents, and whether a statement applies to a request.

use serde_json::Value;

use crate::condition::Condition;
use crate::context::Context;
use crate::json::{self, Parsed};
use crate::pattern::{ArnPattern, Pattern, Syntax};
use crate::principal::{Naming, Principal};

pub struct Policy {
    pub statements: Vec<Statement>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    Allow,
    Deny,
}

pub struct Statement {
    pub effect: Effect,
    pub principals: Option<Element<Principal>>,
    actions: Element<Pattern>,
    resources: Option<Element<ArnPattern>>,
    pub conditions: Vec<Condition>,
}

/// An element such as `Action`, or its `Not` form.
pub struct Element<T> {
    pub negated: bool,
    pub entries: Vec<T>,
}

impl Policy {
    pub fn parse(document: &Value) -> Parsed<Self> {
        let variables = document["Version"] == "2012-10-17";
        let statements = document.get("Statement").ok_or("a policy needs a Statement")?;
        Ok(Self { statements: json::list(statements, |statement| Statement::parse(statement, variables))? })
    }

    pub fn denies(&self, context: &Context) -> bool {
        self.strongest(Effect::Deny, context).is_some()
    }

    pub fn allows(&self, context: &Context) -> bool {
        self.strongest(Effect::Allow, context).is_some()
    }

    /// The strongest way in which a statement with this effect applies to the caller.
    pub fn strongest(&self, effect: Effect, context: &Context) -> Option<Naming> {
        let applies = |statement: &&Statement| {
            statement.effect == effect
                && statement.covers_action(context)
                && statement.covers_resource(context)
                && statement.conditions.iter().all(|condition| condition.holds(context))
        };
        self.statements.iter().filter(applies).filter_map(|statement| statement.names_caller(context)).max()
    }
}

impl Statement {
    fn parse(statement: &Value, variables: bool) -> Parsed<Self> {
        let effect = match statement["Effect"].as_str() {
            Some("Allow") => Effect::Allow,
            Some("Deny") => Effect::Deny,
            _ => return Err("Effect must be Allow or Deny".to_owned()),
        };
        let action = |entry: &Value| {
            Ok(Pattern::parse(&json::text(entry)?.to_ascii_lowercase(), Syntax { wildcards: true, variables: false }))
        };
        let resource = |entry: &Value| Ok(ArnPattern::parse(&json::text(entry)?, variables));
        Ok(Self {
            effect,
            principals: Element::parse(statement, "Principal", Principal::parse_all)?,
            actions: Element::parse(statement, "Action", |entries| json::list(entries, action))?
                .ok_or("a statement needs Action or NotAction")?,
            resources: Element::parse(statement, "Resource", |entries| json::list(entries, resource))?,
            conditions: Condition::parse_all(&statement["Condition"], variables)?,
        })
    }

    fn covers_action(&self, context: &Context) -> bool {
        self.actions.covers(|pattern| pattern.matches(&context.request.action, context))
    }

    fn covers_resource(&self, context: &Context) -> bool {
        // Neither a key policy's statement without a resource nor MinIO's grant without one holds on a key.
        let is_void = context.target.is_key && (self.principals.is_some() || self.effect == Effect::Allow);
        let Some(resources) = &self.resources else { return !is_void };
        let resource = context.target.arn;
        // AWS's own examples grant this action on `arn:aws:s3:::*`, although it takes no resource.
        let every_bucket = (resource == "*" && context.request.action == "s3:listallmybuckets")
            .then(|| format!("arn:{}:s3:::*", context.caller.partition));
        // Of two readings, the one that gives less access.
        let match_restricts = (self.effect == Effect::Deny) != resources.negated;
        resources.covers(|pattern| {
            let matches =
                |arn| pattern.matches(arn, context) || (match_restricts && pattern.matches_across_colons(arn, context));
            matches(resource) || every_bucket.as_deref().is_some_and(matches)
        })
    }

    fn names_caller(&self, context: &Context) -> Option<Naming> {
        let caller = context.caller;
        let Some(principals) = &self.principals else { return Some(Naming::Direct) };
        let listed = principals.entries.iter().filter_map(|principal| principal.names(caller)).max();
        if !principals.negated {
            return listed;
        }
        let spared = match self.effect {
            Effect::Allow => listed.is_some(),
            Effect::Deny => listed == Some(Naming::Direct) && caller.boundary().is_none(),
        };
        (!spared).then_some(Naming::Direct)
    }
}

impl<T> Element<T> {
    fn parse(statement: &Value, name: &str, entries: impl Fn(&Value) -> Parsed<Vec<T>>) -> Parsed<Option<Self>> {
        match (statement.get(name), statement.get(format!("Not{name}"))) {
            (None, None) => Ok(None),
            (Some(listed), None) => Ok(Some(Self { negated: false, entries: entries(listed)? })),
            (None, Some(listed)) => Ok(Some(Self { negated: true, entries: entries(listed)? })),
            (Some(_), Some(_)) => Err(format!("a statement cannot have both {name} and Not{name}")),
        }
    }

    fn covers(&self, matches: impl Fn(&T) -> bool) -> bool {
        self.entries.iter().any(matches) != self.negated
    }
}
