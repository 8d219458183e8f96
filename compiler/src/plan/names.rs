//! The names of holders and of policies, from attributes that may be unknown.

use hashbrown::HashMap;
use iamtable_engine::arn::{Arn, last_segment};

use super::instances::{Instance, Instances, Side};
use super::model::{Document, Holder, HolderKind, Name, PolicyId, without_path};
use super::providers::{Location, Providers};
use super::types;
use super::value::Attribute;
use crate::validate::PolicyKind;

/// A managed policy, or an organisation's. Those that are not IAM policies have no kind.
pub type Definition = (PolicyId, Option<PolicyKind>, Document);

pub struct Context<'a> {
    pub instances: Instances<'a>,
    pub providers: Providers<'a>,
    pub definitions: HashMap<(Side, Name), Definition>,
}

/// One instance on one side of the plan.
#[derive(Clone, Copy)]
pub struct View<'c, 'a> {
    pub context: &'c Context<'a>,
    pub instance: &'c Instance<'a>,
    pub side: Side,
    pub values: Attribute<'a>,
}

impl<'a> Context<'a> {
    pub fn view<'c>(&'c self, instance: &'c Instance<'a>, side: Side) -> Option<View<'c, 'a>> {
        Some(View { context: self, instance, side, values: instance.on(side)? })
    }
}

impl<'c, 'a> View<'c, 'a> {
    pub fn type_name(self) -> &'a str {
        self.instance.kind.strip_prefix("aws_").unwrap_or_default()
    }

    /// What the provider will fill in stays as it was in an update, and is empty in a new resource.
    pub fn get(self, attribute: &str) -> Attribute<'a> {
        let value = self.values.get(attribute);
        if !value.is_unknown() || !self.context.instances.is_unset(self.instance, attribute) {
            return value;
        }
        self.instance.before.filter(|_| !self.instance.is_new()).unwrap_or_default().get(attribute)
    }

    pub fn text(self, attribute: &str) -> Option<&'a str> {
        self.get(attribute).text()
    }

    pub fn document(self, attribute: &str) -> Option<Document> {
        self.context.instances.document(self.instance, self.get(attribute), self.instance.expression(attribute))
    }

    fn location(self) -> Location<'a> {
        self.context.providers.locate(self.instance, self.values)
    }

    /// For a name that the resource itself does not have yet.
    pub fn unnamed(self) -> Name {
        if self.instance.is_new() { Name::New(self.instance.address.clone()) } else { Name::Unknown }
    }

    /// The resource that an unknown attribute comes from.
    fn source(self, attribute: &str) -> Option<Self> {
        let (source, _) = self.context.instances.origin(self.instance, self.instance.expression(attribute)?)?;
        self.context.view(source, Side::After)
    }

    /// The names in an attribute, which is a list or one value. `of_source` names an unknown one after its resource.
    pub fn names(
        self,
        attribute: &str,
        known: impl Fn(&str) -> Name,
        of_source: impl Fn(Self) -> Option<Name>,
    ) -> Vec<Name> {
        let value = self.get(attribute);
        let is_list = attribute.ends_with('s');
        let items = if is_list { value.items() } else { vec![value] };
        let mut names: Vec<_> = items.iter().filter_map(|it| it.text()).map(known).collect();
        let wanted = items.iter().filter(|it| it.is_unknown()).count();
        // Of a list that is unknown as a whole, the items that are written out are not shown.
        let expression = self.instance.expression(attribute).filter(|_| wanted > 0 && !(is_list && value.is_unknown()));
        let origins = expression.and_then(|it| self.context.instances.origins(self.instance, it)).unwrap_or_default();
        let sources = origins.iter().map(|origin| of_source(self.context.view(origin.0, Side::After)?));
        let mut found = sources.collect::<Option<Vec<_>>>().unwrap_or_default();
        found.retain(|name| !names.contains(name));
        names.extend(if found.len() == wanted { found } else { vec![Name::Unknown; wanted.min(1)] });
        names
    }

    /// The ARN of the user, role, group or managed policy that this resource is.
    pub fn iam_arn(self, noun: &str) -> Name {
        let Location { partition, account, .. } = self.location();
        let by_name = || {
            let path = Some(self.get("path")).filter(|it| !it.is_unknown())?.text().unwrap_or("/");
            Some(format!("arn:{partition}:iam::{account}:{noun}{path}{}", self.text("name")?))
        };
        self.text("arn").map(String::from).or_else(by_name).map_or_else(|| self.unnamed(), Name::Known)
    }

    /// This user, role or group, as other addresses name it.
    pub fn own_holder(self, kind: HolderKind) -> Holder {
        let name = self.iam_arn(kind.as_str());
        Holder { kind, name: name.known().map(without_path).map_or(name, Name::Known) }
    }

    /// The users, roles or groups that an attribute names.
    pub fn holders(self, kind: HolderKind, attribute: &str) -> Vec<Holder> {
        let Location { partition, mut account, .. } = self.location();
        // A customer's policy can be attached only in its own account.
        if let Some(arn) = self.text("policy_arn").and_then(Arn::parse).filter(|arn| arn.account != "aws") {
            account = arn.account;
        }
        let known = |name: &str| Name::Known(format!("arn:{partition}:iam::{account}:{kind}/{}", last_segment(name)));
        let of_source = |it: Self| (it.type_name() == format!("iam_{kind}")).then(|| it.own_holder(kind).name);
        self.names(attribute, known, of_source).into_iter().map(|name| Holder { kind, name }).collect()
    }

    /// The key of the policy that this resource defines.
    pub fn policy_key(self) -> Option<Name> {
        match self.type_name() {
            "iam_policy" => Some(self.iam_arn("policy")),
            "organizations_policy" => Some(self.own_id()),
            _ => None,
        }
    }

    pub fn own_id(self) -> Name {
        self.text("id").map_or_else(|| self.unnamed(), |id| Name::Known(id.into()))
    }

    /// The policies that an attribute names, each as the plan defines it on this side, or else taken to be of `kind`.
    pub fn policies(self, attribute: &str, kind: PolicyKind) -> Vec<Definition> {
        let keys = self.names(attribute, |key| Name::Known(key.into()), Self::policy_key);
        let define = |key: Name| {
            let get = |key: &Name| self.context.definitions.get(&(self.side, key.clone())).cloned();
            let without_account = key
                .known()
                .and_then(Arn::parse)
                .map(|it| Name::Known(format!("arn:{}:iam::*:{}", it.partition, it.resource)));
            let is_of_aws = key.known().is_some_and(|arn| arn.contains(":aws:policy/"));
            let defined = get(&key).or_else(|| get(&without_account.filter(|_| !is_of_aws)?));
            defined.filter(|_| key != Name::Unknown).unwrap_or_else(|| {
                let aliases = key.known().map(|arn| last_segment(arn).into()).into_iter().collect();
                let document = if key == Name::Unknown { super::documents::AFTER_APPLY } else { Document::Elsewhere };
                (PolicyId { key, aliases }, Some(kind), document)
            })
        };
        keys.into_iter().map(define).collect()
    }

    /// The resource whose policy this sets, by a template of [`types`].
    pub fn resource(self, template: &str) -> Name {
        let attribute = match self.fill_in(template) {
            Ok(name) => return Name::Known(name),
            Err(attribute) => attribute,
        };
        if self.is_holder() {
            return self.unnamed();
        }
        let Some(source) = self.source(attribute) else { return Name::Unknown };
        let own = types::carrier(source.type_name()).filter(|_| source.is_holder());
        let by_name = match source.type_name() {
            "dynamodb_table" => source.fill_in("dynamodb:{region}:{account}:table/{name}").ok(),
            "kinesis_stream" => source.fill_in("kinesis:{region}:{account}:stream/{name}").ok(),
            "lambda_function" => source.fill_in(types::FUNCTION).ok(),
            _ => own.and_then(|own| source.fill_in(own.holder).ok()),
        };
        // The provider's `random_id` and the like make only a part of a name.
        let is_holder = !source.type_name().is_empty() && source.instance.is_new();
        by_name.map_or_else(|| if is_holder { source.unnamed() } else { Name::Unknown }, Name::Known)
    }

    /// Whether this is the resource itself, and not a setting of one.
    fn is_holder(self) -> bool {
        !["_policy", "_permission", "_block"].iter().any(|suffix| self.type_name().ends_with(suffix))
    }

    /// Fails with the attribute that is missing.
    fn fill_in(self, template: &str) -> Result<String, &str> {
        let Location { partition, region, account } = self.location();
        if let Some(arn) = self.text("arn").filter(|_| self.is_holder() && !template.ends_with("id}")) {
            return Ok(arn.into());
        }
        let mut parts = template.split(['{', '}']);
        let mut name =
            parts.next().filter(|it| !it.is_empty()).map_or(String::new(), |it| format!("arn:{partition}:{it}"));
        while let Some((attribute, after)) = parts.next().zip(parts.next()) {
            let value = match attribute {
                "region" => region,
                "account" => account,
                _ => self.text(attribute).ok_or(attribute)?,
            };
            if value.starts_with("arn:") {
                return Ok(value.into());
            }
            if let ("queue_url", [_, _, host, account, queue]) = (attribute, &value.split('/').collect::<Vec<_>>()[..])
            {
                let region = host.strip_prefix("sqs.").and_then(|it| it.split('.').next()).unwrap_or(region);
                return Ok(format!("arn:{partition}:sqs:{region}:{account}:{queue}"));
            }
            name = name + value + after;
        }
        Ok(name)
    }
}
