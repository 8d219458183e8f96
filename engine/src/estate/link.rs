//! Applies an estate to an engine: gathers the changes, then resolves names and makes records of what they touch.

use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashSet;

use super::Engine;
use super::accounts::{Accounts, Structure};
use super::entries::{Attached, PolicyRef, Principal, Resource};
use super::error::EstateError;
use super::fit::{bucket_arn, check_resource, group_key, misfit, principal_key};
use super::map::{Keyed, SharedMap};
use super::records::{HolderRecord, PrincipalRecord, ResourceRecord};
use super::{Change, Estate, Setting, stand_in};
use crate::acl::ObjectOwnership;
use crate::arn::Arn;
use crate::decision::PolicyType;
use crate::tables::{Filter, Policy};

/// Sorted, so that of several errors the same one is always reported. `None` removes the record.
type Entries<T> = BTreeMap<Box<str>, Option<T>>;

#[derive(Default)]
struct Pending {
    changed_policies: HashSet<Box<str>>,
    groups: Entries<Vec<PolicyRef>>,
    /// By key, each with its ARN.
    principals: Entries<(Box<str>, Principal)>,
    resources: Entries<Box<Resource>>,
    endpoints: Entries<Vec<PolicyRef>>,
    structure: Option<Structure>,
}

pub(crate) fn apply(mut engine: Engine, estate: Estate) -> Result<Engine, EstateError> {
    let mut pending = Pending::default();
    let needed = stand_in::needed(&estate.stand_ins, &estate.changes).filter(|it| !it.is_defined_in(&engine));
    let stand_ins: Vec<_> = needed.map(|stand_in| stand_in.change.clone()).collect();
    for change in stand_ins.into_iter().chain(estate.changes) {
        pending.gather(&mut engine, change)?;
    }
    pending.gather_dependents(&engine);

    for (arn, entry) in pending.groups {
        let record = entry.map(|policies| link_holder(&engine.policies, &arn, &policies, PolicyType::Identity));
        engine.groups.set(arn.as_bytes(), record.transpose()?);
    }
    for (id, entry) in pending.endpoints {
        let record = entry.map(|policies| link_holder(&engine.policies, &id, &policies, PolicyType::Endpoint));
        engine.endpoints.set(id.as_bytes(), record.transpose()?);
    }
    engine.principals.reserve(pending.principals.len().saturating_sub(engine.principals.len()));
    engine.resources.reserve(pending.resources.len().saturating_sub(engine.resources.len()));
    for (key, entry) in pending.principals {
        let record = entry.map(|(arn, principal)| link_principal(&engine, &key, arn, principal)).transpose()?;
        engine.principals.set(key.as_bytes(), record);
    }
    for (arn, entry) in pending.resources {
        let record = entry.map(|resource| link_resource(&engine.policies, &arn, *resource)).transpose()?;
        let census = Arc::make_mut(&mut engine.census);
        engine.resources.get(arn.as_bytes()).inspect(|old| census.count(old, -1));
        record.iter().for_each(|new| census.count(new, 1));
        engine.resources.set(arn.as_bytes(), record);
    }
    if let Some(structure) = pending.structure {
        let resolve = |policy: &_, policy_type, holder: &_| resolve(&engine.policies, policy, policy_type, holder);
        engine.accounts = Arc::new(Accounts::build(structure, &resolve)?);
    }
    Ok(engine)
}

impl Pending {
    fn structure(&mut self, engine: &Engine) -> &mut Structure {
        self.structure.get_or_insert_with(|| engine.accounts.structure.clone())
    }

    fn gather(&mut self, engine: &mut Engine, change: Change) -> Result<(), EstateError> {
        fn set<T>(map: &mut BTreeMap<Box<str>, T>, key: Box<str>, entry: Option<T>) {
            match entry {
                Some(entry) => map.insert(key, entry),
                None => map.remove(&key),
            };
        }
        match change {
            Change::Policy(name, policy) => {
                engine.policies.set(name.as_bytes(), policy.map(|policy| Policy::new(&name, policy.table, true)));
                self.changed_policies.insert(name);
            }
            Change::Group(arn, policies) => drop(self.groups.insert(group_key(&arn), policies)),
            Change::Principal(arn, principal) => {
                let key = principal_key(&arn).map_err(|cause| EstateError::new(&arn, cause))?;
                self.principals.insert(key.into(), principal.map(|principal| (arn, principal)));
            }
            Change::Resource(arn, resource) => drop(self.resources.insert(arn, resource)),
            Change::Setting(arn, setting) => self.change_setting(engine, &arn, setting)?,
            Change::Endpoint(id, policy) => drop(self.endpoints.insert(id, policy.map(|policy| vec![policy]))),
            Change::Account(id, account) => set(&mut self.structure(engine).settings, id, account),
            Change::Organization(id, entry) => {
                set(&mut self.structure(engine).organizations, id, entry.map(|organization| *organization));
            }
            Change::Attach(kind, target, policy) => self.structure(engine).attach(kind, target.as_deref(), &policy)?,
            Change::Detach(kind, target, name) => self.structure(engine).detach(kind, &target, &name)?,
            Change::AssumeRoot(root) => {
                self.structure(engine).assumed_root.get_or_insert(*root);
            }
        }
        Ok(())
    }

    fn change_setting(&mut self, engine: &Engine, arn: &str, setting: Setting) -> Result<(), EstateError> {
        let current = || engine.resources.get(arn.as_bytes()).map(|record| record.to_entry().into());
        match (self.resources.entry(arn.into()).or_insert_with(current), setting) {
            (None, Setting::Policy(None)) => {}
            (entry, Setting::Policy(policy)) => entry.get_or_insert_default().policy = policy,
            (None, _) => return Err(EstateError::new(arn, "the estate has no such resource")),
            (Some(resource), Setting::Acl(acl)) => resource.acl = Some(acl),
            (Some(resource), Setting::Ownership(ownership)) => resource.ownership = Some(ownership),
            (Some(resource), Setting::Block(block)) => resource.block = block,
        }
        Ok(())
    }

    /// Marks the records that use a changed policy or group, so that they are linked again.
    fn gather_dependents(&mut self, engine: &Engine) {
        fn mark<R: Keyed, T>(map: &SharedMap<R>, entries: &mut Entries<T>, stale: impl Fn(&R) -> Option<T>) {
            for record in map.iter() {
                if let Some(entry) = stale(record) {
                    entries.entry(String::from_utf8_lossy(record.key()).into()).or_insert(Some(entry));
                }
            }
        }
        let changed = |policy: &Policy| policy.label.managed && self.changed_policies.contains(policy.name());
        if !self.changed_policies.is_empty() {
            let holder = |record: &HolderRecord| record.policies.iter().any(changed).then(|| record.to_entry());
            mark(&engine.groups, &mut self.groups, holder);
            mark(&engine.endpoints, &mut self.endpoints, holder);
            mark(&engine.resources, &mut self.resources, |record| {
                record.policy.iter().any(changed).then(|| record.to_entry().into())
            });
            self.structure.get_or_insert_with(|| engine.accounts.structure.clone());
        }
        if !self.changed_policies.is_empty() || !self.groups.is_empty() {
            mark(&engine.principals, &mut self.principals, |record| {
                let is_stale = record.policies.iter().chain(&record.boundary).any(changed)
                    || record.groups.iter().any(|group| self.groups.contains_key(group));
                is_stale.then(|| (record.arn.clone(), record.to_entry()))
            });
        }
    }
}

fn resolve(
    managed: &SharedMap<Policy>,
    attached: &PolicyRef,
    policy_type: PolicyType,
    holder: &str,
) -> Result<Policy, EstateError> {
    let policy = match &attached.0 {
        Attached::Inline(policy) => policy,
        Attached::Managed(reference) => managed.get(reference.name.as_bytes()).ok_or_else(|| {
            EstateError::at(reference, holder, format!("the estate has no policy named {:?}", reference.name))
        })?,
    };
    let Some((statement, cause)) = misfit(&policy.table, policy_type) else { return Ok(policy.clone()) };
    let cause =
        format!("statement {} of its {policy_type} policy {:?} {cause}", policy.table.sid(statement), policy.name());
    Err(match &attached.0 {
        Attached::Inline(_) => EstateError::new(holder, cause),
        Attached::Managed(reference) => EstateError::at(reference, holder, cause),
    })
}

fn link_holder(
    managed: &SharedMap<Policy>,
    name: &str,
    policies: &[PolicyRef],
    policy_type: PolicyType,
) -> Result<HolderRecord, EstateError> {
    let policies = policies.iter().map(|policy| resolve(managed, policy, policy_type, name));
    Ok(HolderRecord { name: name.into(), policies: policies.collect::<Result<_, _>>()? })
}

fn link_principal(engine: &Engine, key: &str, arn: Box<str>, entry: Principal) -> Result<PrincipalRecord, EstateError> {
    let link = |policy, policy_type| resolve(&engine.policies, policy, policy_type, &arn);
    let own = entry.policies.iter().map(|policy| link(policy, PolicyType::Identity));
    let mut policies = own.collect::<Result<smallvec::SmallVec<_>, _>>()?;
    for group in &entry.groups {
        let missing = || EstateError::at(group, &arn, format!("the estate has no group {:?}", group.name));
        policies
            .extend(engine.groups.get(group_key(&group.name).as_bytes()).ok_or_else(missing)?.policies.iter().cloned());
    }
    policies.shrink_to_fit();
    let boundary = entry.boundary.as_ref().map(|policy| link(policy, PolicyType::Boundary)).transpose()?;
    Ok(PrincipalRecord {
        key: key.as_bytes().into(),
        filter: Filter::of(&policies),
        own_policies: entry.policies.len() as u32,
        is_service_linked: Arn::parse(&arn).is_some_and(|parsed| parsed.is_service_linked_role()),
        has_path: arn.bytes().filter(|byte| *byte == b'/').count() > 1,
        account_length: Arn::parse(key).map_or(0, |parsed| parsed.account.len() as u32),
        boundary_filter: Filter::of(&boundary),
        boundary_allows: Filter::always_allowed(boundary.iter().map(std::slice::from_ref)),
        boundary,
        policies,
        tags: entry.tags.frozen(),
        id: entry.id,
        groups: entry.groups.iter().map(|group| group_key(&group.name)).collect(),
        arn,
    })
}

fn link_resource(managed: &SharedMap<Policy>, arn: &str, entry: Resource) -> Result<ResourceRecord, EstateError> {
    let parsed = check_resource(arn, &entry).map_err(|cause| EstateError::new(arn, cause))?;
    let bucket = entry.bucket.as_deref().map(|bucket| bucket_arn(&parsed, bucket).into());
    let implied =
        if entry.acl.is_some() { ObjectOwnership::ObjectWriter } else { ObjectOwnership::BucketOwnerEnforced };
    Ok(ResourceRecord {
        arn: arn.as_bytes().into(),
        policy: entry.policy.map(|policy| resolve(managed, &policy, PolicyType::Resource, arn)).transpose()?,
        owner: entry.account.as_deref().unwrap_or_default().as_bytes().into(),
        account: entry.account,
        ownership: entry.ownership.unwrap_or(implied),
        block: entry.block,
        has_ownership: entry.ownership.is_some(),
        acl: entry.acl,
        tags: entry.tags.frozen(),
        bucket,
        vpc: entry.vpc,
    })
}
