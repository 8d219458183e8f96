//! The partition, Region and account in which a resource lies, which a plan shows only in passing.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use iamtable_engine::arn::{Arn, is_account_id};

use super::instances::{Instance, Instances};
use super::value::Attribute;
use crate::json::Node;

/// `*` stands for what the plan does not show.
#[derive(Clone, Copy, Debug)]
pub struct Location<'a> {
    pub partition: &'a str,
    pub region: &'a str,
    pub account: &'a str,
}

/// All that has been seen for one configuration of the provider.
#[derive(Default)]
struct Seen<'a> {
    regions: BTreeSet<&'a str>,
    accounts: BTreeSet<&'a str>,
}

#[derive(Default)]
pub struct Providers<'a> {
    partition: Option<&'a str>,
    /// By the provider's key. Without aliases there is one, which every module inherits.
    seen: HashMap<&'a str, Seen<'a>>,
    has_several: bool,
}

fn sole<'a>(values: &BTreeSet<&'a str>) -> Option<&'a str> {
    values.first().copied().filter(|_| values.len() == 1)
}

impl<'a> Providers<'a> {
    pub fn read(root: &'a Node<'a>, instances: &Instances<'a>) -> Self {
        let root = Attribute::new(Some(root), None);
        let all = root.get("configuration").get("provider_config").members();
        let configured: Vec<_> = all
            .filter(|(_, it)| it.get("name").text() == Some("aws") && it.get("expressions").node().is_some())
            .collect();
        let mut this = Self { has_several: configured.len() > 1, ..Self::default() };
        let value = |expression: Attribute<'a>| match expression.get("references").items()[..] {
            [only] => root.get("variables").get(only.text().and_then(|it| it.strip_prefix("var.")).unwrap_or("")),
            _ => Attribute::default(),
        };
        for (key, provider) in configured {
            let seen = this.seen.entry(if this.has_several { key } else { "" }).or_default();
            let (given, is_of_root) = (provider.get("expressions"), provider.get("module_address").text().is_none());
            let by_variable = value(given.get("region")).get("value").text().filter(|_| is_of_root);
            seen.regions.extend(given.get("region").get("constant_value").text().or(by_variable));
            let allowed = given.get("allowed_account_ids").get("constant_value").items();
            seen.accounts.extend(allowed.into_iter().filter_map(Attribute::text));
            let role =
                given.get("assume_role").items().pop().and_then(|it| it.get("role_arn").get("constant_value").text());
            seen.accounts.extend(role.and_then(Arn::parse).map(|arn| arn.account));
        }
        for instance in &instances.all {
            let Some(values) = instance.before else { continue };
            // A data source may describe another account's resource, and an organisation's ARNs name its manager.
            let is_own = !instance.is_data && !instance.kind.starts_with("aws_organizations_");
            let arn = values.get("arn").text().and_then(Arn::parse);
            this.partition = this.partition.or(arn.as_ref().map(|arn| arn.partition));
            let account = match instance.kind {
                "aws_caller_identity" => values.get("account_id").text(),
                _ => arn.filter(|_| is_own).map(|arn| arn.account),
            };
            if let Some(key) = this.key(instance) {
                this.seen.entry(key).or_default().accounts.extend(account.filter(|it| is_account_id(it)));
            }
        }
        this
    }

    fn key(&self, instance: &Instance<'a>) -> Option<&'a str> {
        if self.has_several { instance.block?.get("provider_config_key")?.as_str() } else { Some("") }
    }

    pub fn locate(&self, instance: &Instance<'a>, values: Attribute<'a>) -> Location<'a> {
        let seen = self.key(instance).and_then(|key| self.seen.get(key));
        let region = values.get("region").text().or_else(|| sole(&seen?.regions)).unwrap_or("*");
        let partition = self.partition.unwrap_or(match region {
            _ if region.starts_with("cn-") => "aws-cn",
            _ if region.starts_with("us-gov-") => "aws-us-gov",
            _ => "aws",
        });
        let own = instance.before.and_then(|it| Arn::parse(it.get("arn").text()?)).map(|arn| arn.account);
        let account = own.filter(|it| is_account_id(it)).or_else(|| sole(&seen?.accounts)).unwrap_or("*");
        Location { partition, region, account }
    }
}
