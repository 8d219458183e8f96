//! iamtable's own estate format.

use std::path::Path;

use hashbrown::{HashMap, HashSet};
use iamtable_engine::arn::is_account_id;
use iamtable_engine::estate::fit::{check_resource, misfit, principal_key};
use iamtable_engine::views::{Entry, Loading, PolicyTable};
use iamtable_engine::{Account, Estate, Organization, PolicyRef, PolicyType, Principal, Resource};

use super::acl::{OwnedAcl, read_block, read_ownership};
use crate::error::Source;
use crate::fault::{Code, Fault, quoted, within};
use crate::json::{Member, Node, Place, Value, items, members};
use crate::limits::Limit;
use crate::printed::is_document;
use crate::reader::{Problem, Reader};

const FIELDS: [&str; 8] =
    ["version", "policies", "organizations", "accounts", "groups", "principals", "resources", "endpoints"];

struct Native<'a, 'r> {
    reader: &'r mut Reader<'a>,
    source: &'r Source<'a>,
    /// What this file defines. Only a name that it does not, or that does not fit, needs to carry its place.
    policies: HashMap<&'a str, iamtable_engine::Policy>,
    groups: HashSet<&'a str>,
    members: HashSet<&'a str>,
}

fn refuse(at: Place, message: impl Into<String>) -> Fault {
    Fault::new(Code::InvalidValue, at, message)
}

pub(crate) fn account_id(text: &str, at: Place) -> Result<&str, Fault> {
    if is_account_id(text) {
        Ok(text)
    } else {
        Err(refuse(at, format!("{} is not a twelve-digit account id", quoted(text))))
    }
}

pub(super) fn tags<'a>(node: Option<&Node<'a>>) -> Result<Vec<(&'a str, &'a str)>, Fault> {
    members(node, "tags")?.iter().map(|tag| Ok((tag.key, tag.node.scalar("a tag's value")?))).collect()
}

pub(super) fn read<'a>(
    reader: &mut Reader<'a>,
    source: &Source<'a>,
    root: &'a Node<'a>,
    folder: Option<&Path>,
) -> Result<Estate, Problem> {
    // A later version may have fields that this one lacks, so the version is the first thing to check.
    if let Some(version) = root.get("version").filter(|version| !matches!(version.value, Value::Number("1"))) {
        let found = version.at.of(source.text);
        return Err(refuse(version.at, format!("this iamtable reads estates of version 1, not {found}")).into());
    }
    let [version, policies, organizations, accounts, groups, principals, resources, endpoints] =
        root.fields("an estate", FIELDS)?;
    version.ok_or_else(|| root.missing("an estate", "\"version\": 1"))?;
    let mut file = Native { reader, source, policies: HashMap::new(), groups: HashSet::new(), members: HashSet::new() };
    let mut estate = Estate::new();

    for entry in members(policies, "policies")? {
        let policy = file.managed_policy(entry, folder)?;
        estate.put_policy(entry.key, policy.clone());
        file.policies.insert(entry.key, policy);
    }
    let mut ids = HashSet::new();
    for node in items(organizations, "organizations")? {
        let id = node.required("an organisation", "id")?;
        if !ids.insert(id.string("id")?) {
            return Err(refuse(id.at, "this organisation is listed twice").into());
        }
        estate.put_organization(file.organization(id.string("id")?, node)?);
    }
    for entry in members(accounts, "accounts")? {
        estate.put_account(account_id(entry.key, entry.key_at)?, account(&entry.node)?);
    }
    for entry in members(groups, "groups")? {
        let [policies] = entry.node.fields("a group", ["policies"])?;
        estate.put_group(entry.key, file.policy_list(policies, entry.key, PolicyType::Identity)?);
        file.groups.insert(entry.key);
    }
    let mut keys = HashSet::new();
    for entry in members(principals, "principals")? {
        if !keys.insert(principal_key(entry.key).map_err(|cause| refuse(entry.key_at, cause))?) {
            return Err(refuse(entry.key_at, "the account has another role of this name, under another path").into());
        }
        estate.put_principal(entry.key, file.principal(entry)?);
    }
    for entry in members(resources, "resources")? {
        estate.put_resource(entry.key, file.resource(entry)?);
    }
    for entry in members(endpoints, "endpoints")? {
        match entry.node.fields("an endpoint", ["policy"])? {
            [Some(policy)] => {
                estate.put_endpoint(entry.key, file.policy(policy, || entry.key.into(), PolicyType::Endpoint)?)
            }
            [None] => estate.remove_endpoint(entry.key),
        };
    }
    Ok(estate)
}

fn account(node: &Node) -> Result<Account, Fault> {
    let [canonical_id, block] = node.fields("an account", ["canonicalId", "publicAccessBlock"])?;
    let account = Account::new().with_public_access_block(block.map(read_block).transpose()?.unwrap_or_default());
    match canonical_id {
        Some(id) => Ok(account.with_canonical_id(id.string("canonicalId")?)),
        None => Ok(account),
    }
}

impl<'a> Native<'a, '_> {
    fn managed_policy(
        &mut self,
        entry: &'a Member<'a>,
        folder: Option<&Path>,
    ) -> Result<iamtable_engine::Policy, Problem> {
        let Some(path) = entry.node.as_str().filter(|text| !is_document(text)) else {
            return Ok(PolicyTable::to_policy(
                entry.key,
                self.reader.returned_document(self.source, &entry.node, None)?,
            ));
        };
        let at = entry.node.at;
        let folder = folder.ok_or_else(|| refuse(at, "a policy can be given by its path only in an estate file"))?;
        let file =
            self.reader.open(&folder.join(path), Limit::PolicyBytes).map_err(|error| refuse(at, error.to_string()))?;
        Ok(self.reader.policy(&file, entry.key)?)
    }

    fn policy(
        &mut self,
        node: &'a Node<'a>,
        name: impl Fn() -> String,
        policy_type: PolicyType,
    ) -> Result<PolicyRef, Problem> {
        let fits = |policy| misfit(PolicyTable::of(policy), policy_type).is_none();
        match node.value {
            Value::String(name) if self.policies.get(name).is_some_and(fits) => Ok(PolicyRef::named(name)),
            Value::String(name) if !is_document(name) => Ok(Loading::named_at(name, self.source.place(node.at.start))),
            Value::Object(_) | Value::String(_) => Ok(PolicyTable::to_policy(
                &name(),
                self.reader.returned_document(self.source, node, Some(policy_type))?,
            )
            .into()),
            _ => Err(node.wrong_type("a policy", "a document or the name of one").into()),
        }
    }

    /// An inline policy is named after its holder and its place in the list.
    fn policy_list(
        &mut self,
        list: Option<&Node<'a>>,
        holder: &str,
        policy_type: PolicyType,
    ) -> Result<Vec<PolicyRef>, Problem> {
        let numbered = items(list, "a set of policies")?.iter().zip(1..);
        numbered.map(|(node, number)| self.policy(node, || format!("{holder}#{number}"), policy_type)).collect()
    }

    fn principal(&mut self, entry: &'a Member<'a>) -> Result<Principal, Problem> {
        let [id, policies, groups, boundary, own_tags] =
            entry.node.fields("a principal", ["id", "policies", "groups", "boundary", "tags"])?;
        let policies = self.policy_list(policies, entry.key, PolicyType::Identity)?;
        let mut principal = policies.into_iter().fold(Principal::new(), Principal::with_policy);
        if let Some(id) = id {
            principal = principal.with_id(id.string("id")?);
        }
        for group in items(groups, "groups")? {
            principal = match group.string("a group")? {
                arn if self.groups.contains(arn) => principal.with_group(arn),
                arn => Entry(principal).with_group_at(arn, self.source.place(group.at.start)),
            };
        }
        if let Some(boundary) = boundary {
            let name = || format!("{}#boundary", entry.key);
            principal = principal.with_boundary(self.policy(boundary, name, PolicyType::Boundary)?);
        }
        Ok(tags(own_tags)?.into_iter().fold(principal, |principal, (key, value)| principal.with_tag(key, value)))
    }

    fn resource(&mut self, entry: &'a Member<'a>) -> Result<Resource, Problem> {
        const FIELDS: [&str; 8] =
            ["account", "policy", "tags", "acl", "objectOwnership", "publicAccessBlock", "bucket", "vpc"];
        let [account, policy, own_tags, acl, ownership, block, bucket, vpc] =
            entry.node.fields("a resource", FIELDS)?;
        let mut resource =
            tags(own_tags)?.into_iter().fold(Resource::new(), |it, (key, value)| it.with_tag(key, value));
        if let Some(account) = account {
            resource = resource.with_account(account_id(account.string("account")?, account.at)?);
        }
        if let Some(policy) = policy {
            resource = resource.with_policy(self.policy(policy, || entry.key.into(), PolicyType::Resource)?);
        }
        if let Some(acl) = acl {
            resource = resource.with_acl(OwnedAcl::read(acl)?.get());
        }
        if let Some(ownership) = ownership {
            resource = resource.with_object_ownership(read_ownership(ownership)?);
        }
        if let Some(block) = block {
            resource = resource.with_public_access_block(read_block(block)?);
        }
        if let Some(bucket) = bucket {
            resource = resource.with_bucket(bucket.string("bucket")?);
        }
        if let Some(vpc) = vpc {
            resource = resource.with_vpc(vpc.string("vpc")?);
        }
        check_resource(entry.key, &resource).map_err(|cause| refuse(entry.key_at, cause))?;
        Ok(resource)
    }

    fn organization(&mut self, id: &str, node: &'a Node<'a>) -> Result<Organization, Problem> {
        let [_, management, root] = node.fields("an organisation", ["id", "managementAccount", "root"])?;
        let root = root.ok_or_else(|| node.missing("an organisation", "\"root\""))?;
        let organization = Organization::new(id, self.level(root, 0)?);
        Ok(match management {
            Some(node) => organization.with_management_account(account_id(node.string("managementAccount")?, node.at)?),
            None => organization,
        })
    }

    fn level(&mut self, node: &'a Node<'a>, depth: usize) -> Result<iamtable_engine::Node, Problem> {
        const WHAT: &str = "a root, unit or account";
        within(&self.reader.limits, Limit::OrganizationDepth, depth, "the depth of the organisation", node.at)?;
        let [_, scps, rcps, children] = node.fields(WHAT, ["id", "scps", "rcps", "children"])?;
        let id_node = node.required(WHAT, "id")?;
        let id = id_node.string("id")?;
        // An account id that has lost a digit, or has the console's dashes, would otherwise be a unit, and its account free of SCPs.
        if id.bytes().all(|byte| byte.is_ascii_digit() || b"- ".contains(&byte))
            && !self.members.insert(account_id(id, id_node.at)?)
        {
            return Err(refuse(id_node.at, "this account is in an organisation already").into());
        }
        let mut level = iamtable_engine::Node::new(id).with_rcps(self.policy_list(rcps, id, PolicyType::Rcp)?);
        if scps.is_some() {
            level = level.with_scps(self.policy_list(scps, id, PolicyType::Scp)?);
        }
        for child in items(children, "children")? {
            if is_account_id(id) {
                return Err(refuse(child.at, "an account cannot have children").into());
            }
            level = level.with_child(self.level(child, depth + 1)?);
        }
        Ok(level)
    }
}
