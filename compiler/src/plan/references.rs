//! Follows an unknown attribute to the resource that it comes from. A plan lists what an expression refers to, and not
//! the expression, so one that refers to a single resource is taken to pass that resource's attribute on.

use super::address::{Step, steps};
use super::instances::{Instance, Instances};
use super::value::Attribute;
use crate::json::Node;

/// More than any real chain of variables and outputs, and an end to one that loops.
const MOST_HOPS: usize = 32;

/// An instance, and its attribute if the reference shows one.
pub type Origin<'i, 'a> = (&'i Instance<'a>, Option<&'a str>);

/// The block in which an expression stands.
#[derive(Clone)]
struct Scope<'a> {
    module: Vec<Step<'a>>,
    block: Option<&'a Node<'a>>,
    key: Option<&'a str>,
}

/// Each reference is listed along with all that it is part of. This leaves the whole ones.
fn references<'a>(expression: &'a Node<'a>) -> Vec<&'a str> {
    let listed = Attribute::new(expression.get("references"), None).items();
    let mut all: Vec<_> = listed.into_iter().filter_map(Attribute::text).collect();
    all.dedup_by(|later, kept| {
        kept.strip_prefix(*later).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
    });
    all.sort_unstable();
    all.dedup();
    all
}

impl<'a> Instances<'a> {
    /// The one resource that an expression in `from` comes from.
    pub fn origin(&self, from: &Instance<'a>, expression: &'a Node<'a>) -> Option<Origin<'_, 'a>> {
        if let [only] = self.origins(from, expression)?[..] { Some(only) } else { None }
    }

    /// `None` if any reference cannot be followed, as one to a local value cannot.
    pub fn origins(&self, from: &Instance<'a>, expression: &'a Node<'a>) -> Option<Vec<Origin<'_, 'a>>> {
        let scope = Scope { module: from.module.clone(), block: from.block, key: from.key };
        self.follow(&scope, expression, None, &mut { MOST_HOPS * MOST_HOPS }, 0)
    }

    /// `each` is the key of the element that is wanted, when the expression is a `for_each`.
    fn follow(
        &self,
        scope: &Scope<'a>,
        expression: &'a Node<'a>,
        each: Option<&'a str>,
        budget: &mut usize,
        hops: usize,
    ) -> Option<Vec<Origin<'_, 'a>>> {
        let mut all = references(expression);
        let is_indexed =
            all.len() > 1 && all.extract_if(.., |it| matches!(*it, "each.key" | "count.index")).count() > 0;
        let own_key = scope.key.filter(|_| is_indexed).or(each);
        let mut origins = Vec::new();
        for reference in all {
            *budget = budget.checked_sub(1).filter(|_| hops < MOST_HOPS)?;
            let mut next = |scope: &_, expression, each| self.follow(scope, expression, each, budget, hops + 1);
            let resource = |is_data, kind, (name, key): Step<'a>, rest: &[Step<'a>]| {
                let (module, label) = (&scope.module[..], (is_data, kind, name));
                let instance = match key.or(own_key) {
                    Some(key) => self.with_key(module, label, Some(key)).or(self.with_key(module, label, None)),
                    None => self.sole(module, label),
                };
                Some(vec![(instance?, rest.first().map(|step| step.0))])
            };
            origins.extend(match &steps(reference)[..] {
                [("var", _), (name, None), rest @ ..] => {
                    let (outer, expression) = self.argument(&scope.module, name)?;
                    narrowed(next(&outer, expression?, own_key)?, rest)?
                }
                [("each", _), ("value", None), rest @ ..] => {
                    narrowed(next(scope, scope.block?.get("for_each_expression")?, scope.key)?, rest)?
                }
                [("module", _), (name, key), (output, None), rest @ ..] => {
                    let module = [&scope.module[..], &[(*name, *key)]].concat();
                    let expression =
                        self.call(&module)?.get("module")?.get("outputs")?.get(output)?.get("expression")?;
                    narrowed(next(&Scope { module, block: None, key: None }, expression, None)?, rest)?
                }
                [("data", _), (kind, _), name, rest @ ..] => resource(true, kind, *name, rest)?,
                [(kind, _), name, rest @ ..] => resource(false, kind, *name, rest)?,
                _ => return None,
            });
        }
        Some(origins)
    }

    /// The block that calls a module.
    fn call(&self, module: &[Step<'a>]) -> Option<&'a Node<'a>> {
        let (last, outer) = module.split_last()?;
        let call_in = |module: &'a Node<'a>, name| module.get("module_calls")?.get(name);
        call_in(outer.iter().try_fold(self.root_module?, |it, call| call_in(it, call.0)?.get("module"))?, last.0)
    }

    /// What a module's caller gives for a variable, if anything.
    fn argument(&self, module: &[Step<'a>], name: &str) -> Option<(Scope<'a>, Option<&'a Node<'a>>)> {
        let (call, (last, outer)) = (self.call(module)?, module.split_last()?);
        let scope = Scope { module: outer.to_vec(), block: Some(call), key: last.1 };
        Some((scope, call.get("expressions").and_then(|it| it.get(name))))
    }

    /// Whether an unknown attribute is so only because the provider fills it in when it is not set.
    pub fn is_unset(&self, instance: &Instance<'a>, attribute: &str) -> bool {
        let is_empty =
            |holder: &Node<'a>, key| holder.get(key).is_none_or(|it| it.leaves() == 0 || it.as_str() == Some(""));
        let (mut module, Some(mut expression)) = (instance.module.clone(), instance.expression(attribute)) else {
            return instance.block.is_some();
        };
        loop {
            let [reference] = references(expression)[..] else {
                let is_constant = expression.object("").unwrap_or_default().iter().any(|it| it.key == "constant_value");
                return is_constant && is_empty(expression, "constant_value");
            };
            let [("var", _), (name, None)] = steps(reference)[..] else { return false };
            (module, expression) = match self.argument(&module, name) {
                Some((outer, Some(argument))) => (outer.module, argument),
                Some(_) => {
                    let variable = self.call(&module).and_then(|it| it.get("module")?.get("variables")?.get(name));
                    return variable.is_some_and(|it| is_empty(it, "default"));
                }
                None => {
                    let variable = self.variables.filter(|_| module.is_empty()).and_then(|it| it.get(name));
                    return variable.is_some_and(|it| is_empty(it, "value"));
                }
            };
        }
    }
}

/// Takes an attribute of what a variable or an output passes on, which must be one whole resource.
fn narrowed<'i, 'a>(origins: Vec<Origin<'i, 'a>>, rest: &[Step<'a>]) -> Option<Vec<Origin<'i, 'a>>> {
    match (&origins[..], rest) {
        (_, []) => Some(origins),
        ([(instance, None)], [(attribute, None)]) => Some(vec![(instance, Some(attribute))]),
        _ => None,
    }
}
