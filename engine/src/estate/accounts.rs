//! For each account, its settings and the guardrails that it inherits, flattened from the organisations' trees.

use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashTable;
use smallvec::SmallVec;

use super::entries::{Account, PolicyRef};
use super::error::EstateError;
use super::organization::{Node, Organization};
use crate::acl::PublicAccessBlock;
use crate::arn::is_account_id;
use crate::bytes;
use crate::decision::PolicyType;
use crate::tables::{Filter, Meter, Policy, Sought};

/// AWS allows five levels of units.
pub const DEEPEST_TREE: usize = 56;

/// A level of the tree whose SCPs do not allow everything.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub id: Box<str>,
    pub policies: Box<[Policy]>,
}

/// The policies of every level that have a Deny, each once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Denying {
    pub filter: Filter,
    pub policies: Vec<Policy>,
}

impl Denying {
    fn add(&mut self, policy: &Policy) {
        if !self.policies.iter().any(|listed| Arc::ptr_eq(&listed.table, &policy.table)) {
            self.policies.push(policy.clone());
            self.filter = Filter::of(&self.policies);
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Guardrails {
    pub denying_scps: Denying,
    pub levels: Vec<Level>,
    pub denying_rcps: Denying,
}

#[derive(Debug, Default)]
#[repr(C)] // What every request reads comes first.
pub(crate) struct AccountRecord {
    id: SmallVec<[u8; 16]>,
    /// See [`Filter::always_allowed`].
    pub scps_allow: u64,
    /// The Denies of its SCPs that can apply to its callers, and those of its RCPs that can on its own resources.
    pub scp_denies: Filter,
    pub own_rcp_denies: Filter,
    pub guardrails: Arc<Guardrails>,
    pub block: PublicAccessBlock,
    pub is_member: bool,
    pub canonical_id: Option<Box<str>>,
    pub organization: Option<Box<str>>,
    pub path: Option<Box<str>>,
}

/// What the accounts' records are made from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Structure {
    pub settings: BTreeMap<Box<str>, Account>,
    pub organizations: BTreeMap<Box<str>, Organization>,
    /// The root that every account is under while there is no organisation.
    pub assumed_root: Option<Node>,
}

#[derive(Debug, Default)]
pub(crate) struct Accounts {
    records: HashTable<AccountRecord>,
    /// The record of each account that has none of its own.
    other: AccountRecord,
    /// The record of a caller or a resource without an account.
    none: AccountRecord,
    /// Every RCP with a Deny, for a resource whose owner is unknown.
    pub all_rcps: Denying,
    /// Each flag that any account has on, for the same.
    pub all_blocks: PublicAccessBlock,
    pub structure: Structure,
}

impl AccountRecord {
    pub fn id(&self) -> &str {
        str::from_utf8(&self.id).unwrap_or_default()
    }
}

type Resolve<'r> = &'r dyn Fn(&PolicyRef, PolicyType, &str) -> Result<Policy, EstateError>;

/// An account id has twelve digits, which two words cover.
#[inline(always)]
fn hash(id: &[u8]) -> u64 {
    bytes::mix(bytes::word(id, 0), bytes::word(id, id.len().saturating_sub(8)))
}

impl Accounts {
    #[inline(always)]
    pub fn get(&self, id: &(impl AsRef<[u8]> + ?Sized)) -> &AccountRecord {
        let id = id.as_ref();
        match self.records.find(hash(id), |_| true) {
            _ if id.is_empty() => &self.none,
            Some(record) if bytes::same_name(&record.id, id) => record,
            Some(_) => self.get_after_collision(id),
            None => &self.other,
        }
    }

    #[cold]
    fn get_after_collision(&self, id: &[u8]) -> &AccountRecord {
        self.records.find(hash(id), |record| *record.id == *id).unwrap_or(&self.other)
    }

    pub fn build(structure: Structure, resolve: Resolve) -> Result<Self, EstateError> {
        let mut accounts = Self::default();
        for organization in structure.organizations.values() {
            let (id, root) = (&*organization.id, &organization.root);
            accounts.descend(root, Some(id), &format!("{id}/"), &Arc::default(), 0, resolve)?;
            if let Some(management) = &organization.management_account {
                let record = accounts.record(management);
                if record.organization.as_deref().is_some_and(|other| other != id) {
                    return Err(EstateError::new(management, "the account is in two organisations"));
                }
                record.path.get_or_insert_with(|| format!("{id}/{}/", root.id).into());
                (record.organization, record.is_member, record.guardrails) = (Some(id.into()), true, Arc::default());
            }
        }
        if let Some(root) = structure.assumed_root.as_ref().filter(|_| structure.organizations.is_empty()) {
            accounts.other.guardrails = accounts.descend(root, None, "", &Arc::default(), 0, resolve)?;
            accounts.other.is_member = true;
        }
        for (id, settings) in &structure.settings {
            let record = accounts.record(id);
            (record.canonical_id, record.block) = (settings.canonical_id.clone(), settings.block);
            accounts.all_blocks = accounts.all_blocks.union(settings.block);
        }
        for record in accounts.records_mut() {
            let Guardrails { denying_scps, levels, denying_rcps } = &*record.guardrails;
            record.scps_allow = Filter::always_allowed(levels.iter().map(|level| &*level.policies));
            (record.scp_denies, record.own_rcp_denies) = (denying_scps.filter, denying_rcps.filter);
        }
        Ok(Self { structure, ..accounts })
    }

    fn record(&mut self, id: &str) -> &mut AccountRecord {
        let (id, other) = (id.as_bytes(), &self.other);
        let entry = self.records.entry(hash(id), |record| *record.id == *id, |record| hash(&record.id));
        let (guardrails, is_member) = (other.guardrails.clone(), other.is_member);
        entry.or_insert_with(|| AccountRecord { id: id.into(), guardrails, is_member, ..Default::default() }).into_mut()
    }

    /// Gives the guardrails at `node`. Accounts that add none to their unit's share the unit's.
    fn descend(
        &mut self,
        node: &Node,
        organization: Option<&str>,
        path_above: &str,
        above: &Arc<Guardrails>,
        depth: usize,
        resolve: Resolve,
    ) -> Result<Arc<Guardrails>, EstateError> {
        if depth > DEEPEST_TREE {
            return Err(EstateError::new(
                &node.id,
                format!("the organisation is more than {DEEPEST_TREE} levels deep"),
            ));
        }
        let link = |policies: &[PolicyRef], policy_type| -> Result<Box<[Policy]>, _> {
            policies.iter().map(|policy| resolve(policy, policy_type, &node.id)).collect()
        };
        let (scps, rcps) = (link(&node.scps, PolicyType::Scp)?, link(&node.rcps, PolicyType::Rcp)?);
        let mut guardrails = above.clone();
        for scp in scps.iter().filter(|scp| scp.filter.has(Sought::Deny)) {
            Arc::make_mut(&mut guardrails).denying_scps.add(scp);
        }
        for rcp in rcps.iter().filter(|rcp| rcp.filter.has(Sought::Deny)) {
            Arc::make_mut(&mut guardrails).denying_rcps.add(rcp);
            self.all_rcps.add(rcp);
        }
        if !node.is_open && !scps.iter().any(|scp| scp.table.facts.allows_all) {
            Arc::make_mut(&mut guardrails).levels.push(Level { id: node.id.clone(), policies: scps });
        }
        if is_account_id(&node.id) {
            let record = self.record(&node.id);
            if record.is_member {
                return Err(EstateError::new(&node.id, "the account is in an organisation twice"));
            }
            if !node.children.is_empty() {
                return Err(EstateError::new(&node.id, "an account cannot have children"));
            }
            (record.is_member, record.guardrails) = (true, guardrails.clone());
            (record.organization, record.path) = organization.map(|id| (id.into(), path_above.into())).unzip();
        }
        let path = format!("{path_above}{}/", node.id);
        for child in &node.children {
            self.descend(child, organization, &path, &guardrails, depth + 1, resolve)?;
        }
        Ok(guardrails)
    }

    /// Each account's, and under an empty id those of the accounts that have no record.
    pub fn guardrails(&self) -> impl Iterator<Item = (&str, &Guardrails)> {
        let records = self.records.iter().chain([&self.other]);
        records.map(|record| (record.id(), &*record.guardrails))
    }

    /// In the order of [`Self::guardrails`].
    pub fn records_mut(&mut self) -> impl Iterator<Item = &mut AccountRecord> {
        self.records.iter_mut().chain([&mut self.other])
    }

    pub fn policies(&self) -> impl Iterator<Item = &Policy> {
        self.records.iter().chain([&self.other]).flat_map(|record| record.guardrails.policies())
    }

    pub fn measure(&self, meter: &mut Meter) {
        // The structure holds about as much again as the records made from it.
        meter.bytes += size_of::<Self>() + self.records.allocation_size() + self.records.len() * size_of::<Node>();
        for record in self.records.iter().chain([&self.other]) {
            let texts = [&record.canonical_id, &record.organization, &record.path].into_iter().flatten();
            meter.bytes += texts.map(|text| text.len()).sum::<usize>();
            if meter.first_sight(&record.guardrails) {
                for policy in record.guardrails.policies() {
                    meter.bytes += size_of::<Policy>();
                    meter.policy(policy);
                }
            }
        }
    }
}

impl Guardrails {
    fn policies(&self) -> impl Iterator<Item = &Policy> {
        let allowing = self.levels.iter().flat_map(|level| &level.policies);
        self.denying_scps.policies.iter().chain(&self.denying_rcps.policies).chain(allowing)
    }
}

impl Structure {
    /// The node with this id, or every root.
    fn targets(&mut self, target: Option<&str>) -> Vec<&mut Node> {
        if let (true, Some(root)) = (self.organizations.is_empty(), &mut self.assumed_root) {
            if let Some(account) = target.filter(|id| is_account_id(id) && root.find(id).is_none()) {
                root.children.push(Node::new(account));
            }
            return match target {
                Some(id) => root.find(id).into_iter().collect(),
                None => vec![root],
            };
        }
        let roots = self.organizations.values_mut().map(|organization| &mut organization.root);
        match target {
            Some(id) => roots.filter_map(|root| root.find(id)).collect(),
            None => roots.collect(),
        }
    }

    pub fn attach(
        &mut self,
        policy_type: PolicyType,
        target: Option<&str>,
        policy: &PolicyRef,
    ) -> Result<(), EstateError> {
        let nodes = self.targets(target);
        if nodes.is_empty() {
            let cause = match target {
                Some(id) => format!("it cannot be attached to {id}, which is in no organisation of the estate"),
                None => "it cannot be attached, as the estate has no organisation".into(),
            };
            return Err(EstateError::new(policy.name(), cause));
        }
        for node in nodes {
            node.policies(policy_type).retain(|attached| attached.name() != policy.name());
            node.policies(policy_type).push(policy.clone());
        }
        Ok(())
    }

    pub fn detach(&mut self, policy_type: PolicyType, target: &str, name: &str) -> Result<(), EstateError> {
        let mut found = false;
        for node in self.targets(Some(target)) {
            found |= node.policies(policy_type).extract_if(.., |attached| attached.name() == name).count() > 0;
        }
        if found {
            Ok(())
        } else {
            Err(EstateError::new(target, format!("no {policy_type} {name:?} is attached to it")))
        }
    }
}
