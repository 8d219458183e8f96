//! An organisation as iam-collect stores it: flat lists of units and accounts, each with its parent.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use hashbrown::HashMap;
use iamtable_engine::views::Loading;
use iamtable_engine::{Node as Level, Organization, Policy, PolicyRef, PolicyType};

use super::Collect;
use super::members::Unread;
use crate::error::{Error, Source};
use crate::fault::{Code, Fault};
use crate::json::{Member, Node, items};
use crate::limits::{Limit, over};
use crate::policy::FULL_ACCESS;
use crate::reader::Problem;

/// For each parent, the id and the level of each child.
type Children<'a> = BTreeMap<&'a str, Vec<(&'a str, Level)>>;

struct Guardrails<'a> {
    by_arn: HashMap<&'a str, Policy>,
    /// Whether SCPs are turned on, if the folder says.
    has_scps: Option<bool>,
}

/// Gives `None` if more than `room` levels lie below.
fn grow(id: &str, level: Level, children: &mut Children, room: u64) -> Option<Level> {
    let mut below = children.remove(id).into_iter().flatten();
    below.try_fold(level, |level, (id, child)| Some(level.with_child(grow(id, child, children, room.checked_sub(1)?)?)))
}

impl<'a> Collect<'a, '_> {
    pub(super) fn organization(&mut self, folder: &Path) -> Result<(), Error> {
        let by_arn = self.guardrails(folder)?;
        let read = self.with(folder, "metadata.json", |this, source, metadata| {
            let text = |key| metadata.required("an organisation", key)?.string(key);
            let (id, management) = (text("id")?, text("rootAccountId")?);
            let turned_on = metadata.get("features").and_then(|features| features.get("SERVICE_CONTROL_POLICY"));
            let has_scps = turned_on.map(|flag| flag.boolean("a feature")).transpose()?;
            let (mut guardrails, mut children) = (Guardrails { by_arn, has_scps }, Children::new());
            let units = this.levels(folder, ("ous.json", "parent"), &mut guardrails, &mut children)?;
            let accounts = this.levels(folder, ("accounts.json", "ou"), &mut guardrails, &mut children)?;
            let (Some(_), Some(listed)) = (&units, &accounts) else {
                let (may_have_others, accounts) = (accounts.is_none(), accounts.unwrap_or_default());
                let unread = Unread { file: source.name, management: Some(management), accounts, may_have_others };
                this.members.unread.insert(id, unread);
                return Ok(());
            };
            this.members.placed.extend(listed.iter().chain([&id, &management]));
            let root = this.tree(source, metadata, children)?;
            this.estate.put_organization(Organization::new(id, root).with_management_account(management));
            Ok(())
        });
        read.map(drop)
    }

    /// Adds the units or the accounts to their parents, and gives their ids if the file is there.
    fn levels(
        &mut self,
        folder: &Path,
        (file, parent_key): (&str, &str),
        guardrails: &mut Guardrails<'a>,
        children: &mut Children<'a>,
    ) -> Result<Option<BTreeSet<&'a str>>, Error> {
        self.with(folder, file, |this, source, list| {
            for entry in list.object(file)? {
                let parent = entry.node.get(parent_key).map_or(Ok(""), |parent| parent.string(parent_key))?;
                children.entry(parent).or_default().push((entry.key, this.level(source, entry, guardrails)?));
            }
            Ok(list.object(file)?.iter().map(|entry| entry.key).collect())
        })
    }

    fn tree(&mut self, source: &Source, metadata: &Node, mut children: Children<'a>) -> Result<Level, Problem> {
        let Some([(root_id, root)]) = children.remove("").and_then(|roots| <[_; 1]>::try_from(roots).ok()) else {
            return Err(metadata.missing("an organisation", "exactly one root in ous.json").into());
        };
        let listed: BTreeSet<_> = children.values().flatten().map(|(id, _)| *id).chain([root_id]).collect();
        let missing: Vec<_> = children.keys().copied().filter(|parent| !listed.contains(parent)).collect();
        for unit in missing {
            let name = source.name;
            let warning =
                format!("{name}: ous.json lacks the unit {unit}, so the requests of its accounts are left open");
            Loading(&mut self.estate).warn(warning);
            children.entry(root_id).or_default().push((unit, self.unknown_level(unit, unit)?));
        }
        let limits = &self.reader.limits;
        let root = grow(root_id, root, &mut children, limits.get(Limit::OrganizationDepth)).ok_or_else(|| {
            let message = format!("the depth of the organisation is {}", over(limits, Limit::OrganizationDepth));
            Fault::new(Code::TooLarge, metadata.opening(), message)
        })?;
        match children.keys().next() {
            Some(parent) => {
                Err(metadata.missing("an organisation", &format!("the unit {parent} under its root")).into())
            }
            None => Ok(root),
        }
    }

    fn level(
        &mut self,
        source: &Source,
        entry: &Member<'a>,
        guardrails: &mut Guardrails<'a>,
    ) -> Result<Level, Problem> {
        let rcps = self.attached(source, items(entry.node.get("rcps"), "rcps")?, PolicyType::Rcp, guardrails)?;
        let (level, scps) = (Level::new(entry.key).with_rcps(rcps), items(entry.node.get("scps"), "scps")?);
        Ok(match (guardrails.has_scps, scps) {
            (Some(false), _) | (None, []) => level,
            // While SCPs are turned on, AWS keeps at least one on each level.
            (Some(true), []) => {
                let cause =
                    format!("{}: the SCPs of {} were not collected", source.place(entry.key_at.start), entry.key);
                level.with_scps([self.unread(entry.key, PolicyType::Scp, &cause)?.into()])
            }
            _ => level.with_scps(self.attached(source, scps, PolicyType::Scp, guardrails)?),
        })
    }

    fn attached(
        &mut self,
        source: &Source,
        arns: &[Node<'a>],
        policy_type: PolicyType,
        guardrails: &mut Guardrails<'a>,
    ) -> Result<Vec<PolicyRef>, Problem> {
        let mut policies = Vec::new();
        for node in arns {
            let arn = node.string("a policy's ARN")?;
            if !guardrails.by_arn.contains_key(arn) {
                let policy = match policy_type {
                    PolicyType::Rcp if is_full_access(node) => continue,
                    _ if is_full_access(node) => self.reader.policy(&Source::new(arn, FULL_ACCESS), "FullAWSAccess")?,
                    _ => {
                        let cause = format!("{}: the folder lacks the policy {arn}", source.place(node.at.start));
                        self.unread(arn, policy_type, &cause)?
                    }
                };
                guardrails.by_arn.insert(arn, policy);
            }
            policies.extend(guardrails.by_arn.get(arn).cloned().map(PolicyRef::from));
        }
        Ok(policies)
    }

    /// The SCPs and RCPs, by ARN.
    fn guardrails(&mut self, folder: &Path) -> Result<HashMap<&'a str, Policy>, Error> {
        let (mut policies, files) = (HashMap::new(), self.files);
        for (list, policy_type) in [("scps", PolicyType::Scp), ("rcps", PolicyType::Rcp)] {
            let list = folder.join(list);
            for own in files.under(&list).filter(|path| path.ends_with("metadata.json")).filter_map(Path::parent) {
                self.with(own, "metadata.json", |this, _, metadata| {
                    let arn = metadata.required("a policy's metadata", "arn")?.string("arn")?;
                    let name = metadata.get("name").and_then(Node::as_str).unwrap_or(arn);
                    policies.extend(this.policy(own, "policy.json", name, policy_type)?.map(|policy| (arn, policy)));
                    Ok(())
                })?;
            }
        }
        Ok(policies)
    }
}

/// Whether an ARN is that of AWS's own SCP or RCP that allows everything, which needs no collecting.
fn is_full_access(arn: &Node) -> bool {
    arn.as_str().is_some_and(|arn| arn.ends_with("/p-FullAWSAccess") || arn.ends_with("/p-RCPFullAWSAccess"))
}
