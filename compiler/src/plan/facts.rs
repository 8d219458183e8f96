//! What each type of resource says about access.

use iamtable_engine::PublicAccessBlock;
use iamtable_engine::arn::{Arn, is_account_id};
use serde_json::json;

use super::documents::{AFTER_APPLY, text_or_unknown, written};
use super::model::HolderKind::{self, Group, Role, User};
use super::model::{Document, Fact, Holder, Holding, Name, PolicyId, Slot, UNKNOWN_VALUE};
use super::names::{Definition, View};
use super::types;
use crate::policy::{CURRENT_VERSION, FULL_ACCESS};
use crate::validate::PolicyKind;

fn holds(holder: &Holder, slot: Slot, kind: PolicyKind, document: Document) -> Fact {
    Fact::Holds(Holding { holder: holder.clone(), slot, kind, document })
}

fn attach(holders: &[Holder], policies: &[Definition], slot: fn(PolicyId) -> Slot) -> Vec<Fact> {
    let pairs = holders.iter().flat_map(|holder| policies.iter().map(move |policy| (holder, policy.clone())));
    pairs.filter_map(|(holder, (id, kind, document))| Some(holds(holder, slot(id), kind?, document))).collect()
}

impl View<'_, '_> {
    /// The policy that this resource or data source defines.
    pub fn definition(self) -> Option<Definition> {
        let (key, mut aliases) = (self.policy_key()?, Vec::new());
        let (kind, attribute) = match (self.type_name(), self.text("type")) {
            ("iam_policy", _) => (Some(PolicyKind::Identity), "policy"),
            (_, None | Some("SERVICE_CONTROL_POLICY")) => (Some(PolicyKind::Scp), "content"),
            (_, Some("RESOURCE_CONTROL_POLICY")) => (Some(PolicyKind::Rcp), "content"),
            _ => (None, "content"),
        };
        aliases.extend(["arn", "name"].into_iter().filter_map(|it| self.text(it)).map(String::from));
        let document = self.document(attribute).filter(|_| !self.get("type").is_unknown());
        Some((PolicyId { key, aliases }, kind, document.unwrap_or(AFTER_APPLY)))
    }

    /// `None` if the type is not understood.
    pub fn facts(self) -> Option<Vec<Fact>> {
        if let Some((id, kind, document)) = self.definition() {
            let attachments = self.text("attachment_count").and_then(|count| count.parse().ok());
            return Some(kind.map(|kind| Fact::Defines { id, kind, document, attachments }).into_iter().collect());
        }
        let managed = || self.policies("policy_arn", PolicyKind::Identity);
        Some(match self.type_name() {
            "iam_policy_attachment" => {
                let holders = [(Role, "roles"), (User, "users"), (Group, "groups")].map(|it| self.holders(it.0, it.1));
                attach(&holders.concat(), &managed(), Slot::Attached)
            }
            "iam_group_membership" => self.members("users", "group"),
            "iam_user_group_membership" => self.members("user", "groups"),
            "organizations_policy_attachment" => self.guardrail(),
            "lambda_permission" => vec![self.permission()],
            "s3_bucket_public_access_block" => vec![self.block()?],
            // It becomes a policy of the roles that Identity Center makes, in accounts that it does not name.
            "ssoadmin_permission_set_inline_policy" => {
                let Some(document) = self.document("inline_policy") else { return Some(Vec::new()) };
                let name = Name::Known("arn:*:iam::*:role/AWSReservedSSO_*".into());
                vec![holds(&Holder { kind: Role, name }, Slot::Inline(self.own_id()), PolicyKind::Identity, document)]
            }
            name => return self.of_identity(name).or_else(|| self.of_resource(name)),
        })
    }

    /// The types that exist for users, roles and groups alike.
    fn of_identity(self, name: &str) -> Option<Vec<Fact>> {
        let name = name.strip_prefix("iam_")?;
        let (kind, rest) =
            [Role, User, Group].into_iter().find_map(|it| Some((it, name.strip_prefix(it.as_str())?)))?;
        let holders = |suffix| self.holders(kind, &format!("{kind}{suffix}"));
        let name_of = |it: Self| it.text("name").map_or_else(|| it.unnamed(), |name| Name::Known(name.into()));
        let only = |is_inline, names: Vec<Name>| {
            holders("_name").into_iter().map(move |holder| Fact::Only { holder, is_inline, names: names.clone() })
        };
        Some(match rest {
            "" => self.identity(kind),
            "_policy" => {
                let inline =
                    |it| Some(holds(it, Slot::Inline(name_of(self)), PolicyKind::Identity, self.document("policy")?));
                holders("").iter().filter_map(inline).collect()
            }
            "_policy_attachment" => {
                attach(&holders(""), &self.policies("policy_arn", PolicyKind::Identity), Slot::Attached)
            }
            "_policies_exclusive" => {
                only(true, self.names("policy_names", |it| Name::Known(it.into()), |it| Some(name_of(it)))).collect()
            }
            "_policy_attachments_exclusive" => {
                let policies = self.policies("policy_arns", PolicyKind::Identity);
                let attached = attach(&holders("_name"), &policies, Slot::Attached);
                only(false, policies.into_iter().map(|it| it.0.key).collect()).chain(attached).collect()
            }
            _ => return None,
        })
    }

    fn identity(self, kind: HolderKind) -> Vec<Fact> {
        let holder = [self.own_holder(kind)];
        // The provider leaves `tags_all` unknown when there are none.
        let tags = Some(self.values.get("tags_all")).filter(|it| it.node().is_some()).unwrap_or(self.get("tags"));
        let pairs = tags.members().map(|(key, value)| (key.into(), value.text().unwrap_or_default().into()));
        let mut facts = vec![Fact::Exists {
            holder: Holder { kind, name: self.iam_arn(kind.as_str()) },
            id: self.text("unique_id").map(Into::into),
            tags: (!tags.has_unknown() && !self.get("tags").has_unknown()).then(|| pairs.collect()),
        }];
        facts.extend(attach(&holder, &self.policies("permissions_boundary", PolicyKind::Identity), Slot::Boundary));
        facts.extend(attach(&holder, &self.policies("managed_policy_arns", PolicyKind::Identity), Slot::Attached));
        facts.extend(self.document("assume_role_policy").map(|it| holds(&holder[0], Slot::Own, PolicyKind::Trust, it)));
        let blocks = self.get("inline_policy").items();
        // The blocks are a set, whose order is not that of the configuration.
        let expression = match self.instance.expression("inline_policy").map(|it| it.one_or_many()) {
            Some([only]) if blocks.len() == 1 => only.get("policy"),
            _ => None,
        };
        for block in blocks {
            let name = block.get("name").text().map_or(Name::Unknown, |name| Name::Known(name.into()));
            let document = self.context.instances.document(self.instance, block.get("policy"), expression);
            facts.extend(document.map(|it| holds(&holder[0], Slot::Inline(name), PolicyKind::Identity, it)));
        }
        facts
    }

    fn members(self, users: &str, groups: &str) -> Vec<Fact> {
        let groups = self.holders(Group, groups);
        let of_user =
            |user: Holder| groups.iter().map(move |it| Fact::Member { user: user.clone(), group: it.clone() });
        self.holders(User, users).into_iter().flat_map(of_user).collect()
    }

    fn guardrail(self) -> Vec<Fact> {
        let of_source = |it: Self| it.type_name().starts_with("organizations_").then(|| it.own_id());
        let targets = self.names("target_id", |id| Name::Known(id.into()), of_source);
        let holders: Vec<_> = targets.into_iter().map(|name| Holder { kind: HolderKind::Target, name }).collect();
        let mut policies = self.policies("policy_id", PolicyKind::Scp);
        for (id, _, document) in policies.iter_mut().filter(|it| it.0.key.known() == Some("p-FullAWSAccess")) {
            *document = written(&serde_json::from_str(FULL_ACCESS).unwrap_or_default(), true);
            id.aliases.push("FullAWSAccess".into());
        }
        attach(&holders, &policies, Slot::Attached)
    }

    fn of_resource(self, name: &str) -> Option<Vec<Fact>> {
        let types::Carrier { kind, attribute, holder } = types::carrier(name)?;
        let holder_kind = if kind == PolicyKind::Endpoint { HolderKind::Endpoint } else { HolderKind::Resource };
        let holder = Holder { kind: holder_kind, name: self.resource(holder) };
        let document = self.document(attribute).filter(|it| *it != Document::Known("{}".into()));
        Some(document.map(|it| holds(&holder, Slot::Own, kind, it)).into_iter().collect())
    }

    /// The statement that Lambda's `AddPermission` writes.
    fn permission(self) -> Fact {
        let value = |attribute| text_or_unknown(self.get(attribute));
        let name = match (self.resource(types::FUNCTION), value("qualifier")) {
            (_, Some(UNKNOWN_VALUE)) => Name::Unknown,
            (Name::Known(arn), Some(qualifier)) => Name::Known(format!("{arn}:{qualifier}")),
            (name, _) => name,
        };
        let principal = match value("principal").unwrap_or(UNKNOWN_VALUE) {
            "*" => json!("*"),
            it if it == UNKNOWN_VALUE || is_account_id(it) || Arn::parse(it).is_some() => json!({ "AWS": it }),
            service => json!({ "Service": service }),
        };
        let resource = name.known().unwrap_or("*");
        let mut statement =
            json!({ "Effect": "Allow", "Principal": principal, "Action": value("action"), "Resource": resource });
        if let Some(sid) = self.text("statement_id") {
            statement["Sid"] = sid.into();
        }
        for (attribute, operator, key) in [
            ("source_arn", "ArnLike", "aws:SourceArn"),
            ("source_account", "StringEquals", "aws:SourceAccount"),
            ("principal_org_id", "StringEquals", "aws:PrincipalOrgID"),
            ("event_source_token", "StringEquals", "lambda:EventSourceToken"),
            ("function_url_auth_type", "StringEquals", "lambda:FunctionUrlAuthType"),
            ("invoked_via_function_url", "Bool", "lambda:InvokedViaFunctionUrl"),
        ] {
            if let Some(value) = value(attribute).filter(|it| *it != "false") {
                statement["Condition"][operator][key] = value.into();
            }
        }
        let document = written(&json!({ "Version": CURRENT_VERSION, "Statement": [statement] }), false);
        holds(&Holder { kind: HolderKind::Resource, name }, Slot::Statement, PolicyKind::Resource, document)
    }

    fn block(self) -> Option<Fact> {
        let flag = |attribute| Some(self.get(attribute)).filter(|it| !it.is_unknown()).map(|it| it.is_true());
        let mut flags = PublicAccessBlock::default();
        (flags.block_public_acls, flags.ignore_public_acls) = (flag("block_public_acls")?, flag("ignore_public_acls")?);
        flags.block_public_policy = flag("block_public_policy")?;
        flags.restrict_public_buckets = flag("restrict_public_buckets")?;
        Some(Fact::Block { bucket: Holder { kind: HolderKind::Resource, name: self.resource(types::BUCKET) }, flags })
    }
}
