//! Tries each caller that could matter on one resource.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use hashbrown::{HashMap, HashSet};
use iamtable_audit::internal::{Model, Number};
use iamtable_engine::arn::{Arn, is_account_id};
use iamtable_engine::views::Survey;
use iamtable_engine::{Account, Engine, Estate, ObjectOwnership};

use super::area::{Area, add_new};
use super::audience::Audience;
use super::caller::{Asking, Caller, Kind, STRANGER, Who, root};
use super::context::Settled;
use super::entry::Access;
use super::error::AccessError;
use super::explore::{Intersections, Question};
use super::scope::{Scope, holder, owner_of};

/// More than anyone could read, and about a gigabyte.
const MOST_ENTRIES: usize = 5_000_000;

/// What one thread keeps from caller to caller.
#[derive(Default)]
pub struct Memory {
    pub intersections: Intersections,
    areas: HashSet<Arc<Area>>,
}

impl Memory {
    pub fn share(&mut self, area: Area) -> Arc<Area> {
        self.areas.get(&area).cloned().unwrap_or_else(|| self.areas.get_or_insert(area.into()).clone())
    }
}

/// Counts entries, so that a question that is too wide ends before the memory does.
#[derive(Default)]
pub struct Tally(AtomicUsize);

impl Tally {
    pub fn add(&self, entries: usize) {
        self.0.fetch_add(entries, Relaxed);
    }

    pub fn is_full(&self) -> bool {
        self.0.load(Relaxed) > MOST_ENTRIES
    }

    pub fn check(&self) -> Result<(), AccessError> {
        let most = Number(MOST_ENTRIES as u64);
        let cause = || format!("the answer has more than {most} entries: ask about fewer actions or resources");
        if self.is_full() { Err(AccessError(cause())) } else { Ok(()) }
    }
}

pub type Ask = (Arc<str>, Scope);

/// A resource, and what is asked about it.
pub struct Target<'a> {
    pub resource: &'a str,
    pub owner: Option<&'a str>,
    pub asks: Vec<Ask>,
    audience: Audience,
    /// It can have a policy, and the estate does not tell whether it has one.
    pub lacks_policy: bool,
    pub has_object_acls: bool,
}

impl<'a> Target<'a> {
    pub fn new(engine: &'a Engine, resource: &'a str, given_owner: Option<&'a str>, asks: Vec<Ask>) -> Self {
        let owner = owner_of(engine, resource).or(given_owner);
        let lacks_policy = Arn::parse(resource).is_some_and(|arn| match arn.service {
            // A role and a key always have one.
            "iam" if arn.is_role() => {
                Survey(engine).resource_policy(resource).is_none() && asks.iter().any(|it| it.0.starts_with("sts:"))
            }
            "kms" if arn.resource.starts_with("key/") => Survey(engine).resource_policy(resource).is_none(),
            service => {
                Survey(engine).resource_entry(holder(resource)).is_none()
                    && Model::get().may_have_policy(service, Some(&arn))
            }
        });
        let bucket = Survey(engine).bucket_of(resource).unwrap_or(holder(resource));
        let has_object_acls = engine.object_ownership(bucket) != ObjectOwnership::BucketOwnerEnforced;
        Self { resource, owner, asks, audience: Audience::of(engine, resource, owner), lacks_policy, has_object_acls }
    }
}

pub struct Search<'a> {
    pub engine: &'a Engine,
    pub context: &'a Settled<'a>,
    /// The users and roles of each account that the estate knows of.
    pub accounts: BTreeMap<&'a str, Vec<&'a str>>,
    pub tally: Tally,
    partition: &'a str,
}

impl<'a> Search<'a> {
    pub fn new(engine: &'a Engine, context: &'a Settled<'a>) -> Self {
        let mut accounts: HashMap<_, _> = Survey(engine).accounts().map(|id| (id, Vec::new())).collect();
        let mut partition = "aws";
        for (text, arn) in Survey(engine).principals().filter_map(|text| Some((text, Arn::parse(text)?))) {
            accounts.entry(arn.account).or_default().push(text);
            partition = arn.partition;
        }
        Self { engine, context, accounts: accounts.into_iter().collect(), tally: Tally::default(), partition }
    }

    pub fn partition<'p>(&'p self, resource: &'p str) -> &'p str {
        Arn::parse(resource).map(|arn| arn.partition).filter(|it| !it.contains(['*', '?'])).unwrap_or(self.partition)
    }

    /// The accounts whose callers may have access.
    pub fn accounts_for<'t>(&'t self, target: &'t Target<'_>) -> Vec<&'t str> {
        let owner = target.owner.filter(|owner| is_account_id(owner));
        let all = self.accounts.keys().copied().filter(|_| target.audience.is_open || owner.is_none());
        let mut accounts: Vec<_> =
            all.chain(owner).chain(target.audience.accounts.iter().map(String::as_str)).collect();
        accounts.sort_unstable();
        accounts.dedup();
        accounts
    }

    /// The accounts beside the owner's organisation that are admitted as a whole, and of which the estate has someone.
    pub fn partners<'t>(&'t self, target: &'t Target<'_>) -> impl Iterator<Item = &'t String> {
        let is_partner =
            |account: &&String| Some(account.as_str()) != target.owner && !Survey(self.engine).is_member(account);
        let is_in_estate =
            |account: &&String| self.accounts.get(account.as_str()).is_some_and(|members| !members.is_empty());
        target.audience.whole_accounts.iter().filter(is_partner).filter(is_in_estate)
    }

    /// The users, roles and root of an account.
    pub fn in_account(&self, account: &str, target: &Target<'_>, asks: &[Ask], memory: &mut Memory) -> Vec<Access> {
        // What is denied to an unidentified caller, in any context, is denied to each of them.
        let (anyone, context) = (Asking::new(account), &Settled::default());
        let is_open = |(action, scope): &&Ask| {
            let question =
                Question { engine: self.engine, context, asking: &anyone, action, scope, wants_denials: false };
            !is_account_id(account) || !question.is_denied()
        };
        let asks: Vec<_> = asks.iter().filter(is_open).collect();
        let mut found = Vec::new();
        if asks.is_empty() || self.tally.is_full() {
            return found;
        }
        let members = self.accounts.get(account).map_or(&[][..], Vec::as_slice);
        let callers = members.iter().map(|arn| Caller::of_estate(self.engine, arn));
        for caller in callers.chain(self.account_itself(account, target)) {
            self.try_caller(self.engine, caller, asks.iter().copied(), memory, &mut found);
        }
        found
    }

    fn account_itself(&self, account: &str, target: &Target<'_>) -> Option<Caller> {
        let root = root(self.partition(target.resource), account);
        if self.accounts.get(account).is_some_and(|members| !members.is_empty()) {
            return Some(Caller::insider(Kind::Root, Asking::new(&root).absent(&["aws:PrincipalTag/*"])));
        }
        let is_in_estate = self.accounts.contains_key(account) || target.owner == Some(account);
        // An account that is there only for some principal's sake is spoken for by that principal.
        (is_in_estate || target.audience.whole_accounts.contains(account))
            .then(|| Caller::account(&root, !is_in_estate, self.root_and_others(account, None, target)))
    }

    /// A guardrail or a condition may stop root, and not the account's other callers.
    fn root_and_others(&self, account: &str, arn: Option<String>, target: &Target<'_>) -> Vec<Asking> {
        let root = Asking::new(&root(self.partition(target.resource), account));
        let askings = [root].into_iter().chain(Asking { arn, ..Asking::new(account) }.linked_or_not());
        askings.map(|asking| self.outside(asking, account, target)).collect()
    }

    /// An account may be in some other organisation, but that only matters if a condition can tell.
    fn outside(&self, asking: Asking, account: &str, target: &Target<'_>) -> Asking {
        let is_in_none = Survey(self.engine).has_organization()
            && !Survey(self.engine).is_member(account)
            && !target.audience.knows_other_organization;
        if is_in_none { asking.absent(&["aws:PrincipalOrgID", "aws:PrincipalOrgPaths"]) } else { asking }
    }

    /// The callers that the policies name and the estate lacks, and stand-ins for those that they do not name.
    pub fn outsiders(&self, target: &Target<'_>, memory: &mut Memory) -> Vec<Access> {
        let mut found = Vec::new();
        if target.resource == "*" {
            return found;
        }
        for (kind, name) in &target.audience.named {
            let Some(caller) = self.named(*kind, name, target) else { continue };
            let engine = (*kind == Kind::CanonicalUser).then(|| self.with_stranger_as(name)).flatten();
            self.try_caller(engine.as_ref().unwrap_or(self.engine), caller, target.asks.iter(), memory, &mut found);
        }
        for caller in self.stand_ins(target) {
            self.try_caller(self.engine, caller, target.asks.iter(), memory, &mut found);
        }
        found
    }

    fn named(&self, kind: Kind, name: &str, target: &Target<'_>) -> Option<Caller> {
        let account = Arn::parse(name).map_or(STRANGER, |arn| arn.account);
        let asking = match (kind, Survey(self.engine).principal_arn(name)) {
            (Kind::Session, Some(role)) => return Some(Caller::insider(kind, Asking::listed(self.engine, name, role))),
            (_, Some(_)) => return None,
            (Kind::Service | Kind::Provider, _) => Asking::new(name),
            (Kind::CanonicalUser, _) => Asking::new(&root(self.partition(target.resource), STRANGER)),
            (Kind::FederatedUser, _) => Asking::new(name).unknown(&["identity", "sessionPolicies"]),
            _ => Asking::new(name).unknown(&["identity"]),
        };
        // Nothing tells whose a canonical id is.
        let asking = if kind == Kind::CanonicalUser { asking } else { self.outside(asking, account, target) };
        Some(Caller::outsider(kind, name, vec![asking]))
    }

    fn with_stranger_as(&self, canonical_id: &str) -> Option<Engine> {
        let mut changes = Estate::new();
        changes.put_account(STRANGER, Account::new().with_canonical_id(canonical_id));
        self.engine.with(changes).ok()
    }

    fn stand_ins(&self, target: &Target<'_>) -> [Caller; 3] {
        let partition = self.partition(target.resource);
        let arn = (!target.audience.knows_any_arn).then(|| format!("arn:{partition}:iam::{STRANGER}:role/any"));
        let service =
            Asking::new("example.amazonaws.com").absent(&["aws:PrincipalArn", "aws:PrincipalAccount", "aws:userid"]);
        let unknown = [(target.lacks_policy, "resourcePolicy"), (target.has_object_acls, "object")];
        let unknown: Vec<_> = unknown.into_iter().filter_map(|(holds, input)| holds.then_some(input)).collect();
        [
            (Kind::Anonymous, "anonymous", vec![Asking::new("anonymous")]),
            (Kind::AnyAccount, "*", self.root_and_others(STRANGER, arn, target)),
            (Kind::AnyService, "*.amazonaws.com", vec![service]),
        ]
        .map(|(kind, name, mut askings)| {
            askings.extend((!unknown.is_empty()).then(|| askings[0].clone().unknown(&unknown)));
            Caller::outsider(kind, name, askings)
        })
    }

    fn try_caller<'k>(
        &self,
        engine: &Engine,
        Caller { who, askings }: Caller,
        asks: impl Iterator<Item = &'k Ask>,
        memory: &mut Memory,
        found: &mut Vec<Access>,
    ) {
        let who = Arc::new(who);
        for (action, scope) in asks {
            let mut areas = Vec::new();
            for asking in &askings {
                let question = Question { engine, context: self.context, asking, action, scope, wants_denials: false };
                add_new(&mut areas, question.explore(&mut memory.intersections).access);
            }
            self.add(&who, action, areas, memory, found);
        }
    }

    pub fn add(
        &self,
        who: &Arc<Who>,
        action: &Arc<str>,
        areas: Vec<Area>,
        memory: &mut Memory,
        found: &mut Vec<Access>,
    ) {
        if !areas.is_empty() {
            self.tally.add(areas.len());
        }
        let entry =
            |area| Access { who: who.clone(), action: action.clone(), area: memory.share(area), via: [].into() };
        found.extend(areas.into_iter().map(entry));
    }
}
