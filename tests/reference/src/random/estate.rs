//! Whole estates.

use serde_json::{Value, json};

use super::Generator;
use super::names::{
    ACCOUNTS, ENDPOINTS, HOME, MANAGED_POLICIES, MANAGEMENT, PARTNER, ROLES, USERS, VPCS, canonical_id, iam_arn,
    unique_id,
};
use super::policy::PolicyType;
use super::resources::{ACCESS_POINT_OWNERS, BUCKETS, ResourceKind, access_point_arn, bucket_arn};
use crate::arn::{governor, split_holder};

impl Generator {
    /// An estate that loads. It lacks some of the callers and resources that requests name.
    pub fn estate(&self) -> Value {
        let mut estate = json!({ "version": 1, "resources": self.resources() });
        for name in MANAGED_POLICIES {
            estate["policies"][name] = self.guardrail(PolicyType::Identity);
        }
        self.maybe_set(75, &mut estate, "organizations", || self.organizations());
        for account in ACCOUNTS {
            let mut settings = json!({});
            self.maybe_set(85, &mut settings, "canonicalId", || canonical_id(account).into());
            self.maybe_set(15, &mut settings, "publicAccessBlock", || self.public_access_block());
            estate["accounts"][account] = settings;

            let group = iam_arn(account, "group/staff");
            estate["groups"][&group] = json!({ "policies": self.identity_policies() });
            for name in USERS.iter().chain(&ROLES).filter(|_| self.percent(if account == HOME { 85 } else { 60 })) {
                let mut identity = self.identity();
                self.maybe_set(70, &mut identity, "id", || unique_id(name).into());
                if USERS.contains(name) {
                    self.maybe_set(50, &mut identity, "groups", || json!([group]));
                }
                estate["principals"][iam_arn(account, name)] = identity;
            }
        }
        for endpoint in &ENDPOINTS[..2] {
            estate["endpoints"][endpoint] = json!({ "policy": self.guardrail(PolicyType::Endpoint) });
        }
        estate
    }

    /// An estate in which each user and role has one policy and nothing limits it, so that no other policy can hide a
    /// wrong match.
    pub fn bare_estate(&self) -> Value {
        let mut estate = json!({ "version": 1 });
        for arn in ACCESS_POINT_OWNERS.map(access_point_arn) {
            estate["resources"][arn] = json!({ "bucket": self.pick(&BUCKETS) });
        }
        for name in MANAGED_POLICIES {
            estate["policies"][name] = self.lone_test();
        }
        for account in ACCOUNTS {
            for name in USERS.iter().chain(&ROLES) {
                let identity = json!({ "id": unique_id(name), "policies": [self.lone_test()], "tags": self.tags() });
                estate["principals"][iam_arn(account, name)] = identity;
            }
        }
        estate
    }

    pub(super) fn identity(&self) -> Value {
        let mut identity = json!({ "policies": self.identity_policies() });
        self.maybe_set(30, &mut identity, "boundary", || self.guardrail_or_name());
        self.maybe_set(70, &mut identity, "tags", || self.tags());
        identity
    }

    fn identity_policies(&self) -> Vec<Value> {
        self.several(0, 3, || {
            if self.percent(35) { self.pick(&MANAGED_POLICIES).into() } else { self.policy(PolicyType::Identity) }
        })
    }

    pub(super) fn guardrail_or_name(&self) -> Value {
        if self.percent(30) { self.pick(&MANAGED_POLICIES).into() } else { self.guardrail(PolicyType::Identity) }
    }

    fn organizations(&self) -> Value {
        let partner_is_member = self.percent(50);
        let inner = self.node("ou-1-b", vec![self.node(HOME, vec![])]);
        let mut outer = vec![inner];
        if partner_is_member {
            outer.push(self.node(PARTNER, vec![]));
        }
        if self.percent(50) {
            outer.push(self.node(MANAGEMENT, vec![]));
        }
        let root = self.node("r-1", vec![self.node("ou-1-a", outer)]);
        let mut organizations = vec![json!({ "id": "o-home", "managementAccount": MANAGEMENT, "root": root })];
        if !partner_is_member && self.percent(60) {
            let root = self.node("r-2", vec![self.node(PARTNER, vec![])]);
            organizations.push(json!({ "id": "o-partner", "managementAccount": "200000000000", "root": root }));
        }
        organizations.into()
    }

    fn node(&self, id: &str, children: Vec<Value>) -> Value {
        let mut node = json!({ "id": id });
        self.maybe_set(30, &mut node, "scps", || self.several(1, 3, || self.guardrail_or_name()).into());
        self.maybe_set(20, &mut node, "rcps", || self.several(1, 2, || self.policy(PolicyType::Rcp)).into());
        if !children.is_empty() {
            node["children"] = children.into();
        }
        node
    }

    fn resources(&self) -> Value {
        use ResourceKind::{Governed, Key, LogGroup, Queue, Role, Table, Topic};

        let mut resources = json!({});
        for arn in BUCKETS.map(bucket_arn) {
            self.maybe_set(90, &mut resources, &arn, || self.bucket(&arn));
        }
        for arn in ACCESS_POINT_OWNERS.map(access_point_arn) {
            resources[&arn] = self.access_point(&arn);
        }
        for kind in [Queue, Topic, Key, Key, Table, Role, Role, Role, Role, LogGroup] {
            let arn = self.resource(kind);
            let (holder, _) = split_holder(&arn);
            self.maybe_set(85, &mut resources, holder, || self.resource_entry(kind, holder));
        }
        for arn in [(); 2].map(|()| self.resource(Governed)) {
            self.maybe_set(30, &mut resources, &arn, || self.resource_entry(Governed, &arn));
            self.maybe_set(85, &mut resources, &governor(&arn).unwrap_or_default(), || {
                self.resource_entry(Governed, &arn)
            });
        }
        resources
    }

    fn resource_entry(&self, kind: ResourceKind, arn: &str) -> Value {
        let mut entry = json!({});
        self.maybe_set(80, &mut entry, "policy", || self.policy(PolicyType::Resource(kind, arn)));
        self.maybe_set(50, &mut entry, "tags", || self.tags());
        entry
    }

    fn bucket(&self, arn: &str) -> Value {
        let owner = self.account();
        let ownerships = ["BucketOwnerEnforced", "BucketOwnerPreferred", "ObjectWriter"];
        let mut bucket = self.resource_entry(ResourceKind::Bucket, arn);
        self.maybe_set(93, &mut bucket, "account", || owner.into());
        self.maybe_set(55, &mut bucket, "acl", || self.bucket_acl(owner));
        self.maybe_set(45, &mut bucket, "objectOwnership", || self.pick(&ownerships).into());
        self.maybe_set(30, &mut bucket, "publicAccessBlock", || self.public_access_block());
        bucket
    }

    fn access_point(&self, arn: &str) -> Value {
        let mut access_point = self.resource_entry(ResourceKind::AccessPoint, arn);
        access_point["bucket"] = self.pick(&BUCKETS).into();
        self.maybe_set(20, &mut access_point, "vpc", || self.pick(&VPCS).into());
        self.maybe_set(25, &mut access_point, "publicAccessBlock", || self.public_access_block());
        access_point
    }
}
