//! From a plan's JSON to its model.

use hashbrown::HashMap;
use iamtable_engine::arn::Arn;

use super::instances::{Instance, Instances, Side};
use super::model::{Action, Change, Document, Fact, Holding, Model, Tree};
use super::names::{Context, View};
use super::providers::Providers;
use super::types;
use super::value::Attribute;
use crate::fault::Fault;
use crate::json::{Node, items};

pub fn model<'a>(root: &'a Node<'a>) -> Result<Model, Fault> {
    let instances = Instances::read(root)?;
    let providers = Providers::read(root, &instances);
    let mut context = Context { instances, providers, definitions: HashMap::new() };
    // A data source that reads a policy which the plan edits must not hide the edit.
    let (data, managed): (Vec<_>, Vec<_>) = context.instances.all.iter().partition(|it| it.is_data);
    let views =
        data.iter().chain(&managed).flat_map(|it| [Side::Before, Side::After].map(|side| context.view(it, side)));
    let definitions = views.flatten().filter_map(|view| Some((view.side, view.definition()?)));
    let definitions = definitions.map(|(side, it)| ((side, it.0.key.clone()), it)).collect();
    context.definitions = definitions;

    let mut model = Model::default();
    for instance in &context.instances.all {
        instance.before.inspect(|values| add_to_tree(&mut model.tree, instance, *values));
        if !instance.is_data {
            model.add(&context, instance);
        }
    }
    for entry in items(root.get("deferred_changes"), "deferred_changes")? {
        let text = |key| entry.get("resource_change")?.get(key)?.as_str();
        let name = text("type").and_then(|it| it.strip_prefix("aws_")).unwrap_or_default();
        if types::carrier(name).is_some() || types::may_bear_on_access(name) && !types::is_harmless(name) {
            let address = text("address").unwrap_or_default().into();
            model.not_understood.push((address, "its change is put off to a later plan".into()));
        }
    }
    Ok(model)
}

impl Model {
    fn add<'a>(&mut self, context: &Context<'a>, instance: &Instance<'a>) {
        let views = [Side::Before, Side::After].map(|side| context.view(instance, side));
        let Some(latest) = views[1].or(views[0]) else { return };
        let (address, name, mut action) = (instance.address.clone(), latest.type_name(), instance.action);
        let differs = |attribute: &str| match views {
            [Some(before), Some(after)] => before.get(attribute).differs_from(after.get(attribute)),
            _ => false,
        };
        let is_identity = matches!(name, "iam_user" | "iam_role" | "iam_group");
        if action == Action::Update && !is_identity && (differs("tags") || differs("tags_all")) {
            self.retagged.push(address.clone());
        }
        if action == Action::Update && is_identity && (differs("name") || differs("path")) {
            return self.not_understood.push((address, "it is renamed, so policies that name it may miss it".into()));
        }
        if name == "s3_bucket" && action == Action::Create {
            self.new_buckets.extend(latest.resource(types::BUCKET).known().map(String::from));
        }
        if name == "s3_bucket" && action == Action::Update && (differs("acl") || differs("grant")) {
            self.not_understood.push((address.clone(), "a change to a bucket's ACL is not evaluated".into()));
        }
        let is_written = |attribute: &str| {
            matches!(action, Action::Create | Action::Replace) || action == Action::Update && differs(attribute)
        };
        let has_acl = matches!(name, "s3_object" | "s3_bucket_object" | "s3_object_copy")
            || name == "s3_bucket" && action != Action::Update;
        let is_shared =
            latest.get("acl").text().is_some_and(|acl| !["", "private", "bucket-owner-full-control"].contains(&acl));
        if has_acl && (is_shared && is_written("acl") || !latest.get("grant").items().is_empty() && is_written("grant"))
        {
            self.not_understood.push((address.clone(), "its ACL may admit others, and is not evaluated".into()));
        }
        let is_open = |it: Attribute<'_>| it.is_unknown() || it.text() == Some("NONE");
        if name == "lambda_function_url"
            && is_open(latest.get("authorization_type"))
            && is_written("authorization_type")
        {
            self.not_understood
                .push((address.clone(), "a URL without authorization may let anyone call the function".into()));
        }
        let [Some(before), Some(mut after)] = views.map(|view| view.map_or(Some(Vec::new()), View::facts)) else {
            if action != Action::Keep && bears_on_access(instance, views) {
                self.not_understood
                    .push((address, format!("{} may bear on access, and is not evaluated", instance.kind)));
            }
            return;
        };
        let is_left = name.ends_with("_exclusive") || views[0].is_some_and(|it| it.get("skip_destroy").is_true());
        match (action, &before[..]) {
            (Action::Delete, _) if is_left => (action, after) = (Action::Keep, before.clone()),
            (Action::Delete, [Fact::Holds(held)]) if types::leaves_a_policy(name) => {
                let document = Document::Unknown("the policy that it leaves behind is known only after apply");
                after.push(Fact::Holds(Holding { document, ..held.clone() }));
            }
            _ => {}
        }
        // The old policy, attachment or role stays beside the new one.
        let before = if action == Action::Replace && is_left { Vec::new() } else { before };
        if !before.is_empty() || !after.is_empty() {
            self.changes.push(Change { address, action, before, after });
        }
    }
}

/// For a type that is not understood.
fn bears_on_access(instance: &Instance<'_>, views: [Option<View<'_, '_>>; 2]) -> bool {
    let Some(name) = ["aws_", "awscc_"].iter().find_map(|it| instance.kind.strip_prefix(it)) else { return false };
    let values = |attribute: &str| views.map(|view| view.map(|it| it.get(attribute)).unwrap_or_default());
    let differs = |attribute: &str| {
        let [before, after] = values(attribute);
        before.differs_from(after)
    };
    let mut attributes = views.iter().flatten().flat_map(|view| view.values.members());
    let is_only_retagged = instance.action == Action::Update
        && views[1].is_some_and(|after| !after.values.has_unknown())
        && !views
            .iter()
            .flatten()
            .flat_map(|it| it.values.members())
            .any(|it| !it.0.starts_with("tags") && differs(it.0));
    !types::is_harmless(name)
        && !is_only_retagged
        && (types::may_bear_on_access(name)
            || types::DOCUMENT_ATTRIBUTES.into_iter().any(differs)
            || attributes
                .any(|(key, value)| value.text().is_some_and(|it| it.contains("\"Statement\"")) && differs(key)))
}

fn add_to_tree<'a>(tree: &mut Tree, instance: &Instance<'a>, values: Attribute<'a>) {
    let Some(name) = instance.kind.strip_prefix("aws_organizations_") else { return };
    let manager = values.get("arn").text().and_then(Arn::parse).map(|arn| arn.account).filter(|it| *it != "aws");
    tree.management_account = tree.management_account.take().or(manager.map(Into::into));
    let accounts = values.get("accounts").items().into_iter().filter_map(|it| it.get("id").text()).map(String::from);
    match (name, values.get("id").text()) {
        // A member account is shown none.
        ("organization", _) => {
            tree.accounts = tree.accounts.take().or(Some(accounts.collect()).filter(|it: &Vec<_>| !it.is_empty()))
        }
        ("organizational_unit" | "account", Some(id)) => {
            tree.parents.extend(values.get("parent_id").text().map(|parent| (id.into(), parent.into())));
            tree.parents.extend(accounts.map(|account| (account, id.into())));
        }
        _ => {}
    }
}
