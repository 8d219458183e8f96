//! The folders of users, roles, groups and managed policies.

use std::path::Path;

use iamtable_engine::views::{Entry, Loading};
use iamtable_engine::{PolicyRef, PolicyType, Principal};

use super::Collect;
use crate::error::{Error, Source};
use crate::estate::gaps;
use crate::json::{Node, items};
use crate::reader::Problem;

impl<'a> Collect<'a, '_> {
    pub(super) fn managed_policy(&mut self, folder: &Path, arn: &str) -> Result<(), Error> {
        let has = |file: &&str| self.files.0.contains_key(&folder.join(file));
        let file = ["current-policy.json", "policy.json"].into_iter().find(has).unwrap_or("current-policy.json");
        // Without a document it is as if the folder were not there: another account's copy may serve.
        if let Some(policy) = self.policy(folder, file, arn, PolicyType::Identity)? {
            self.estate.put_policy(arn, policy);
        }
        Ok(())
    }

    fn named(&mut self, source: &Source, node: &Node<'a>) -> Result<PolicyRef, Problem> {
        let (arn, place) = (node.string("a policy's ARN")?, source.place(node.at.start));
        if self.named.insert(arn) {
            gaps::managed_policy(self.reader, &mut self.estate, arn, &place)?;
        }
        Ok(Loading::named_at(arn, place))
    }

    fn inline_policy(&mut self, source: &Source<'a>, holder: &str, entry: &'a Node<'a>) -> Result<PolicyRef, Problem> {
        let name = format!("{holder}#{}", entry.required("an inline policy", "PolicyName")?.string("PolicyName")?);
        let compiled = match entry.get("PolicyDocument") {
            Some(node) => self.compile(&self.document(source, node)?, &name, PolicyType::Identity)?,
            None => Err(format!("{}: the policy {name} was not collected", source.place(entry.at.start))),
        };
        Ok(compiled.or_else(|cause| self.unread(&name, PolicyType::Identity, &cause))?.into())
    }

    pub(super) fn identity_policies(&mut self, folder: &Path, holder: &str) -> Result<Vec<PolicyRef>, Error> {
        let inline = self.with(folder, "inline-policies.json", |this, source, list| {
            let policies = list.list("inline policies")?.iter();
            policies.map(|entry| this.inline_policy(source, holder, entry)).collect::<Result<Vec<_>, _>>()
        })?;
        let managed = self.with(folder, "managed-policies.json", |this, source, list| {
            list.list("managed policies")?.iter().map(|arn| this.named(source, arn)).collect::<Result<Vec<_>, _>>()
        })?;
        Ok(inline.into_iter().chain(managed).flatten().collect())
    }

    pub(super) fn principal(
        &mut self,
        folder: &Path,
        arn: &str,
        source: &Source,
        metadata: &Node<'a>,
    ) -> Result<(), Problem> {
        let mut principal =
            self.identity_policies(folder, arn)?.into_iter().fold(Principal::new(), Principal::with_policy);
        principal = self.tags(folder)?.into_iter().fold(principal, |it, (key, value)| it.with_tag(key, value));
        if let Some(id) = metadata.get("id") {
            principal = principal.with_id(id.string("id")?);
        }
        if let Some(boundary) = metadata.get("permissionBoundary").or(metadata.get("permissionsBoundary")) {
            principal = principal.with_boundary(self.named(source, boundary)?);
        }
        let in_groups = self.with(folder, "groups.json", |this, source, list| {
            items(Some(list), "groups")?.iter().try_fold(principal.clone(), |principal, group| {
                let (arn, place) = (group.string("a group's ARN")?, source.place(group.at.start));
                if this.named.insert(arn) {
                    gaps::group(this.reader, &mut this.estate, arn, &place)?;
                }
                Ok(Entry(principal).with_group_at(arn, place))
            })
        })?;
        self.estate.put_principal(arn, in_groups.unwrap_or(principal));
        Ok(())
    }
}
