//! An immutable snapshot of a compiled estate, and the calls that decide against it.

use std::fmt;
use std::sync::Arc;

use crate::acl::{Acl, CannedAcl, ObjectOwnership, PublicAccessBlock};
use crate::arn::Arn;
use crate::batch;
use crate::catalogue::Catalogue;
use crate::decision::Decision;
use crate::estate::accounts::Accounts;
use crate::estate::map::SharedMap;
use crate::estate::records::{Census, HolderRecord, PrincipalRecord, ResourceRecord};
use crate::estate::{self, Estate, EstateError};
use crate::evaluate::{self, Evaluation};
use crate::explanation::Explanation;
use crate::prepared::Prepared;
use crate::request::Request;
use crate::tables::{FlowKeys, Meter, Policy};

/// Decides requests against an estate. It never changes, so any number of threads can share it, and a clone is cheap.
///
/// Its `Debug` form prints the compiled tables.
///
/// ```
/// use iamtable::{Compiler, Engine, Request};
///
/// let text = r#"{"version": 1, "resources": {"arn:aws:s3:::site": {"account": "111122223333", "policy": {"Statement":
///     {"Effect": "Allow", "Principal": "*", "Action": "s3:GetObject", "Resource": "arn:aws:s3:::site/public/*"}}}}}"#;
/// let engine = Engine::new(Compiler::new().estate("estate.json", text)?)?;
///
/// let read = |object| Request::new("anonymous", "s3:GetObject").with_resource(object);
/// assert!(engine.decide(&read("arn:aws:s3:::site/public/index.html")).is_allowed());
/// let batch = engine.decide_many(&[read("arn:aws:s3:::site/public/logo.png"), read("arn:aws:s3:::site/draft.html")]);
/// assert!(batch[0].is_allowed() && !batch[1].is_allowed());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Engine {
    pub(crate) catalogue: &'static Catalogue,
    pub(crate) keys: &'static FlowKeys,
    pub(crate) principals: SharedMap<PrincipalRecord>,
    pub(crate) resources: SharedMap<ResourceRecord>,
    pub(crate) accounts: Arc<Accounts>,
    pub(crate) endpoints: SharedMap<HolderRecord>,
    pub(crate) census: Arc<Census>,
    pub(crate) groups: SharedMap<HolderRecord>,
    pub(crate) policies: SharedMap<Policy>,
}

impl Default for Engine {
    /// An engine with an empty estate.
    fn default() -> Self {
        Self {
            catalogue: Catalogue::get(),
            keys: FlowKeys::get(),
            principals: SharedMap::default(),
            resources: SharedMap::default(),
            accounts: Arc::default(),
            endpoints: SharedMap::default(),
            census: Arc::default(),
            groups: SharedMap::default(),
            policies: SharedMap::default(),
        }
    }
}

impl Engine {
    /// Resolves the estate's names, and builds the look-up tables.
    pub fn new(estate: Estate) -> Result<Self, EstateError> {
        estate::apply(Self::default(), estate)
    }

    /// A new engine with `changes` laid over this one's estate. The two share all that the changes do not touch.
    pub fn with(&self, changes: Estate) -> Result<Self, EstateError> {
        estate::apply(self.clone(), changes)
    }

    /// Decides one request, without locking or allocating. A request that cannot be read is denied.
    pub fn decide<'a>(&'a self, request: &Request<'a>) -> Decision<'a> {
        evaluate::decide(self, request, None)
    }

    /// Decides requests on the threads of the current `rayon` pool, and gives the decisions in the same order.
    pub fn decide_many<'a>(&'a self, requests: &[Request<'a>]) -> Vec<Decision<'a>> {
        let mut decisions = Vec::new();
        self.decide_into(requests, &mut decisions);
        decisions
    }

    /// The same as [`decide_many`](Self::decide_many), in place of what `decisions` holds and in its memory.
    pub fn decide_into<'a>(&'a self, requests: &[Request<'a>], decisions: &mut Vec<Decision<'a>>) {
        batch::decide_into(self, requests, decisions);
    }

    /// Decides all that can be decided of a request whose resource is the start of a name, for many names that go on
    /// from there. It pays once the start reaches past a bucket's name, as `arn:aws:s3:::reports/` does.
    /// An owner that only the ARN names is in the decision only if the start has it whole.
    pub fn prepare<'a>(&'a self, request: &Request<'a>) -> Prepared<'a> {
        Prepared::new(self, request)
    }

    /// Decides one request and says why. This reads every statement that bears on it, and is much slower.
    pub fn explain<'a>(&'a self, request: &Request<'a>) -> Explanation<'a> {
        let (mut reviews, mut caveats) = (Vec::new(), Vec::new());
        let mut observe = |evaluation: &Evaluation<'a, '_>, decision: &Decision<'a>| {
            reviews.push((decision.outcome, evaluation.review(decision)));
            caveats.extend(decision.is_allowed().then(|| evaluation.caveats()).into_iter().flatten());
        };
        let decision = evaluate::decide(self, request, Some(&mut observe));
        reviews.retain(|(outcome, _)| *outcome == decision.outcome);
        let (statements, remarks): (Vec<_>, Vec<_>) = reviews.into_iter().map(|(_, review)| review).unzip();
        caveats.retain(|_| decision.is_allowed());
        let remarks = remarks.into_iter().flatten().chain(caveats).collect();
        Explanation { decision, statements: statements.concat(), remarks }
    }

    /// The record that covers a resource.
    pub(crate) fn resource(&self, arn: &str) -> Option<&ResourceRecord> {
        self.resources.get(&arn.as_bytes()[..arn.len() - Arn::parse(arn)?.child_length()])
    }

    /// The account that the estate names as the owner of a resource. A bucket's entry covers its objects.
    pub fn resource_account(&self, arn: &str) -> Option<&str> {
        let record = self.resource(arn)?;
        record.account.as_deref().or_else(|| Arn::parse(record.name())?.owner())
    }

    /// The stricter of a bucket's or an access point's Block Public Access flags and its account's.
    pub fn public_access_block(&self, arn: &str) -> PublicAccessBlock {
        let account = self.resource_account(arn).or_else(|| Arn::parse(arn)?.owner()).unwrap_or_default();
        self.accounts.get(account).block.union(self.resource(arn).map(|record| record.block).unwrap_or_default())
    }

    /// A bucket's Object Ownership.
    pub fn object_ownership(&self, bucket_arn: &str) -> ObjectOwnership {
        self.resource(bucket_arn).map_or(ObjectOwnership::BucketOwnerEnforced, |record| record.ownership)
    }

    /// A bucket's ACL.
    pub fn bucket_acl(&self, bucket_arn: &str) -> Acl<'_> {
        let stored = self.resource(bucket_arn).and_then(|record| record.acl.as_ref());
        stored.map_or(Acl::Canned(CannedAcl::Private), |acl| acl.get())
    }

    /// The id by which ACLs name an account.
    pub fn canonical_id(&self, account: &str) -> Option<&str> {
        self.accounts.get(account).canonical_id.as_deref()
    }

    /// The estate's managed policy of this name, such as for use as a session policy.
    pub fn policy(&self, name: &str) -> Option<&Policy> {
        self.policies.get(name.as_bytes())
    }

    /// About how many bytes of heap the estate takes, with each shared part counted once.
    pub fn memory_usage(&self) -> usize {
        let mut meter = Meter::default();
        self.policies.measure(&mut meter, |policy, meter| meter.policy(policy));
        self.principals.measure(&mut meter, PrincipalRecord::measure);
        self.resources.measure(&mut meter, ResourceRecord::measure);
        self.groups.measure(&mut meter, HolderRecord::measure);
        self.endpoints.measure(&mut meter, HolderRecord::measure);
        self.accounts.measure(&mut meter);
        meter.bytes
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} principals, {} resources", self.principals.len(), self.resources.len())?;
        let mut policies: Vec<&Policy> = self.policies.iter().chain(self.accounts.policies()).collect();
        let mut holder = |name: &str, held: &[&Policy]| {
            writeln!(f, "{name}: {:?}", held.iter().map(|policy| policy.name()).collect::<Vec<_>>())
        };
        let principals = self.principals.sorted().into_iter();
        let resources = self.resources.sorted().into_iter();
        let endpoints = self.endpoints.sorted().into_iter();
        let holders = (principals.map(|it| (&*it.arn, it.policies.iter().chain(&it.boundary).collect::<Vec<_>>())))
            .chain(resources.map(|it| (it.name(), it.policy.iter().collect())))
            .chain(endpoints.map(|it| (&*it.name, it.policies.iter().collect())));
        for (name, held) in holders {
            holder(name, &held)?;
            policies.extend(held);
        }
        policies.sort_by_key(|policy| (policy.name(), Arc::as_ptr(&policy.table)));
        policies.dedup_by_key(|policy| (policy.name(), Arc::as_ptr(&policy.table)));
        policies.iter().try_for_each(|policy| write!(f, "\n{policy:?}"))
    }
}
