//! The resources and data sources of a plan, each with its values and its block in the configuration.

use hashbrown::HashMap;

use super::address::{Step, calls, steps};
use super::model::Action;
use super::value::Attribute;
use crate::fault::{Code, Fault, quoted};
use crate::json::{Node, items, members};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Before,
    After,
}

#[derive(Debug)]
pub struct Instance<'a> {
    pub address: String,
    pub module: Vec<Step<'a>>,
    pub is_data: bool,
    pub kind: &'a str,
    pub key: Option<&'a str>,
    pub action: Action,
    pub before: Option<Attribute<'a>>,
    pub after: Option<Attribute<'a>>,
    /// A resource that is being deleted has none.
    pub block: Option<&'a Node<'a>>,
}

impl<'a> Instance<'a> {
    pub fn on(&self, side: Side) -> Option<Attribute<'a>> {
        if side == Side::Before { self.before } else { self.after }
    }

    pub fn expression(&self, attribute: &str) -> Option<&'a Node<'a>> {
        self.block?.get("expressions")?.get(attribute)
    }

    pub fn is_new(&self) -> bool {
        !self.is_data && matches!(self.action, Action::Create | Action::Replace)
    }
}

/// Whether it is a data source, its type and its name.
pub type Label<'a> = (bool, &'a str, &'a str);

#[derive(Default)]
pub struct Instances<'a> {
    pub all: Vec<Instance<'a>>,
    by_label: HashMap<(Vec<Step<'a>>, Label<'a>), Vec<usize>>,
    by_key: HashMap<(Vec<Step<'a>>, Label<'a>, Option<&'a str>), usize>,
    blocks: HashMap<(Vec<&'a str>, Label<'a>), &'a Node<'a>>,
    pub root_module: Option<&'a Node<'a>>,
    pub variables: Option<&'a Node<'a>>,
}

fn label<'a>(entry: &Node<'a>) -> Result<Label<'a>, Fault> {
    let text = |key| entry.required("a resource", key)?.string(key);
    Ok((entry.get("mode").and_then(Node::as_str) == Some("data"), text("type")?, text("name")?))
}

impl<'a> Instances<'a> {
    pub fn read(root: &'a Node<'a>) -> Result<Self, Fault> {
        let root_module = root.get("configuration").and_then(|it| it.get("root_module"));
        let mut this = Self { root_module, variables: root.get("variables"), ..Self::default() };
        root_module.map_or(Ok(()), |module| this.add_blocks(Vec::new(), module))?;
        for entry in items(root.get("resource_changes"), "resource_changes")? {
            this.add_change(entry)?;
        }
        let state = root.get("prior_state").and_then(|it| it.get("values")?.get("root_module"));
        state.map_or(Ok(()), |module| this.add_data(module))?;
        Ok(this)
    }

    fn add_blocks(&mut self, path: Vec<&'a str>, module: &'a Node<'a>) -> Result<(), Fault> {
        for block in items(module.get("resources"), "resources")? {
            self.blocks.insert((path.clone(), label(block)?), block);
        }
        for call in members(module.get("module_calls"), "module_calls")? {
            let Some(inner) = call.node.get("module") else { continue };
            self.add_blocks([&path[..], &[call.key]].concat(), inner)?;
        }
        Ok(())
    }

    fn add_change(&mut self, entry: &'a Node<'a>) -> Result<(), Fault> {
        let change = entry.required("a resource change", "change")?;
        let listed = change.required("a change", "actions")?;
        let actions: Vec<_> =
            listed.list("actions")?.iter().map(|it| it.string("an action")).collect::<Result<_, _>>()?;
        let action = match actions[..] {
            // What Terraform forgets stays in AWS.
            ["no-op" | "read" | "forget"] => Action::Keep,
            ["create"] | ["create", "forget"] | ["forget", "create"] => Action::Create,
            ["update"] => Action::Update,
            ["delete"] => Action::Delete,
            ["delete", "create"] | ["create", "delete"] => Action::Replace,
            _ => {
                let cause = format!("the actions {} are not known", quoted(&actions.join(", ")));
                return Err(Fault::new(Code::InvalidValue, listed.at, cause));
            }
        };
        let values = |key| {
            let values = change.required(&format!("a change that is a {action}"), key)?;
            values.object(key).map(|_| Some(values))
        };
        let marks = change.get("after_unknown");
        let (before, after) = match action {
            Action::Keep if actions == ["read"] => (None, change.get("after")),
            Action::Keep => {
                (change.get("before").or(change.get("after")), change.get("before").or(change.get("after")))
            }
            Action::Create => (None, values("after")?),
            Action::Delete => (values("before")?, None),
            _ => (values("before")?, values("after")?),
        };
        let before = before.map(|it| Attribute::new(Some(it), None));
        let after = after.map(|it| Attribute::new(Some(it), marks));
        let module = entry.get("module_address").and_then(Node::as_str).unwrap_or_default();
        self.add(entry, module, action, [before, after])
    }

    /// A data source that was read while planning is only in the prior state.
    fn add_data(&mut self, module: &'a Node<'a>) -> Result<(), Fault> {
        let address = module.get("address").and_then(Node::as_str).unwrap_or_default();
        for entry in items(module.get("resources"), "resources")? {
            if label(entry)?.0 {
                self.add(entry, address, Action::Keep, [Some(Attribute::new(entry.get("values"), None)); 2])?;
            }
        }
        items(module.get("child_modules"), "child_modules")?.iter().try_for_each(|child| self.add_data(child))
    }

    fn add(
        &mut self,
        entry: &'a Node<'a>,
        module: &'a str,
        action: Action,
        [before, after]: [Option<Attribute<'a>>; 2],
    ) -> Result<(), Fault> {
        let (label, written) = (label(entry)?, entry.required("a resource", "address")?.string("address")?);
        // Early formats leave the module out.
        let mut address = if written.starts_with(module) { written.into() } else { format!("{module}.{written}") };
        let (module, key) = (calls(module), steps(written).last().and_then(|step| step.1));
        if let Some(deposed) = entry.get("deposed").and_then(Node::as_str) {
            address += &format!(" (deposed {deposed})");
        } else if !self.by_key.contains_key(&(module.clone(), label, key)) {
            self.by_key.insert((module.clone(), label, key), self.all.len());
            self.by_label.entry((module.clone(), label)).or_default().extend(after.map(|_| self.all.len()));
        } else if label.0 {
            return Ok(());
        }
        let block = self.blocks.get(&(module.iter().map(|call| call.0).collect(), label)).copied();
        self.all.push(Instance { address, module, is_data: label.0, kind: label.1, key, action, before, after, block });
        Ok(())
    }

    pub fn with_key(&self, module: &[Step<'a>], label: Label<'a>, key: Option<&'a str>) -> Option<&Instance<'a>> {
        self.by_key.get(&(module.to_vec(), label, key)).map(|at| &self.all[*at])
    }

    /// The instance of a block that has only one after apply.
    pub fn sole(&self, module: &[Step<'a>], label: Label<'a>) -> Option<&Instance<'a>> {
        if let [only] = self.by_label.get(&(module.to_vec(), label))?[..] { Some(&self.all[only]) } else { None }
    }
}
