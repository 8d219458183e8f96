//! The output of `aws iam get-account-authorization-details`. Fields that bear on no decision are passed over.

use crate::json::mistakes::LISTS;
use std::borrow::Cow;

use hashbrown::HashSet;
use iamtable_engine::arn::Arn;
use iamtable_engine::estate::fit::principal_key;
use iamtable_engine::views::{Loading, PolicyTable};
use iamtable_engine::{Estate, PolicyRef, PolicyType, Principal, Resource};

use super::gaps;
use crate::error::Source;
use crate::fault::{Code, Fault};
use crate::json::{Node, Value, items};
use crate::reader::{Problem, Reader};

struct Details<'a, 'r> {
    reader: &'r mut Reader<'a>,
    source: &'r Source<'a>,
    /// The managed policies and groups that it defines, or has a stand-in for.
    known: HashSet<Cow<'a, str>>,
    estate: Estate,
}

pub(super) fn read<'a>(reader: &mut Reader<'a>, source: &Source<'a>, pages: &'a [Node<'a>]) -> Result<Estate, Problem> {
    let mut details = Details { reader, source, known: HashSet::new(), estate: Estate::new() };
    for list in LISTS {
        for page in pages {
            page.object("a page of authorization details")?;
            for entry in items(page.get(list), list)? {
                let arn = entry.required(&format!("an entry of {list}"), "Arn")?;
                match list {
                    "Policies" => details.managed_policy(arn.string("Arn")?, entry)?,
                    "GroupDetailList" => {
                        let policies = details.policies(arn.string("Arn")?, entry)?;
                        details.estate.put_group(arn.string("Arn")?, policies);
                        details.known.insert(arn.string("Arn")?.into());
                    }
                    _ => details.principal(arn, entry)?,
                }
            }
        }
    }
    Ok(details.estate)
}

/// `last` is the last value of a file in any format.
pub(super) fn warn_if_cut_short(estate: &mut Estate, source: &Source, last: &Node) {
    let flag = last.get("IsTruncated").filter(|flag| matches!(flag.value, Value::Bool(true)));
    if let Some(sign) = flag.or(last.get("NextToken")) {
        let place = source.place(sign.at.start);
        let warning =
            format!("{place}: AWS has more pages. Unless another estate holds them, their principals have no policies");
        Loading(estate).warn(warning);
    }
}

/// Tags as AWS lists them.
fn listed_tags<'a>(list: Option<&Node<'a>>) -> Result<Vec<(&'a str, &'a str)>, Fault> {
    let value = |tag: &Node<'a>| tag.get("Value").map_or(Ok(""), |value| value.string("Value"));
    items(list, "Tags")?.iter().map(|tag| Ok((tag.required("a tag", "Key")?.string("Key")?, value(tag)?))).collect()
}

impl<'a> Details<'a, '_> {
    fn managed_policy(&mut self, arn: &'a str, entry: &'a Node<'a>) -> Result<(), Problem> {
        let default_id = entry.get("DefaultVersionId").and_then(Node::as_str);
        let is_default = |version: &&Node| match version.get("IsDefaultVersion") {
            Some(flag) => matches!(flag.value, Value::Bool(true)),
            None => default_id.is_some() && version.get("VersionId").and_then(Node::as_str) == default_id,
        };
        let version = items(entry.get("PolicyVersionList"), "PolicyVersionList")?.iter().find(is_default);
        let Some(document) = version.and_then(|version| version.get("Document")) else { return Ok(()) };
        let table = self.reader.returned_document(self.source, document, Some(PolicyType::Identity))?;
        self.estate.put_policy(arn, PolicyTable::to_policy(arn, table));
        self.known.insert(arn.into());
        Ok(())
    }

    fn named(&mut self, node: &Node<'a>) -> Result<PolicyRef, Problem> {
        let arn = node.string("a policy's ARN")?;
        if self.known.insert(arn.into()) {
            gaps::managed_policy(self.reader, &mut self.estate, arn, &self.source.place(node.at.start))?;
        }
        Ok(PolicyRef::named(arn))
    }

    fn inline_policy(&mut self, holder: &str, entry: &'a Node<'a>) -> Result<PolicyRef, Problem> {
        let name = format!("{holder}#{}", entry.required("an inline policy", "PolicyName")?.string("PolicyName")?);
        let Some(document) = entry.get("PolicyDocument") else {
            let cause = format!("{}: the policy {name} has no document", self.source.place(entry.at.start));
            return Ok(gaps::unread(self.reader, &mut self.estate, (&name, PolicyType::Identity), &cause)?.into());
        };
        let table = self.reader.returned_document(self.source, document, Some(PolicyType::Identity))?;
        Ok(PolicyTable::to_policy(&name, table).into())
    }

    fn policies(&mut self, holder: &str, entry: &'a Node<'a>) -> Result<Vec<PolicyRef>, Problem> {
        let mut policies = Vec::new();
        for list in ["UserPolicyList", "RolePolicyList", "GroupPolicyList"] {
            for inline in items(entry.get(list), list)? {
                policies.push(self.inline_policy(holder, inline)?);
            }
        }
        for attached in items(entry.get("AttachedManagedPolicies"), "AttachedManagedPolicies")? {
            policies.push(self.named(attached.required("an attached policy", "PolicyArn")?)?);
        }
        Ok(policies)
    }

    fn principal(&mut self, arn_node: &Node<'a>, entry: &'a Node<'a>) -> Result<(), Problem> {
        let arn = arn_node.string("Arn")?;
        principal_key(arn).map_err(|cause| Fault::new(Code::InvalidValue, arn_node.at, cause))?;
        let (partition, account) = Arn::parse(arn).map_or(("", ""), |parsed| (parsed.partition, parsed.account));
        let mut principal = Principal::new();
        for group in items(entry.get("GroupList"), "GroupList")? {
            let group_arn = format!("arn:{partition}:iam::{account}:group/{}", group.string("a group's name")?);
            principal = principal.with_group(&group_arn);
            if self.known.insert(group_arn.clone().into()) {
                gaps::group(self.reader, &mut self.estate, &group_arn, &self.source.place(group.at.start))?;
            }
        }
        principal = self.policies(arn, entry)?.into_iter().fold(principal, Principal::with_policy);
        if let Some(id) = entry.get("UserId").or(entry.get("RoleId")) {
            principal = principal.with_id(id.string("a principal's id")?);
        }
        if let Some(boundary) = entry.get("PermissionsBoundary") {
            principal =
                principal.with_boundary(self.named(boundary.required("a boundary", "PermissionsBoundaryArn")?)?);
        }
        let mut resource = Resource::new();
        for (key, value) in listed_tags(entry.get("Tags"))? {
            (principal, resource) = (principal.with_tag(key, value), resource.with_tag(key, value));
        }
        if let Some(trust) = entry.get("AssumeRolePolicyDocument") {
            let table = self.reader.returned_document(self.source, trust, Some(PolicyType::Resource))?;
            resource = resource.with_policy(PolicyTable::to_policy(arn, table));
        }
        self.estate.put_principal(arn, principal).put_resource(arn, resource);
        Ok(())
    }
}
