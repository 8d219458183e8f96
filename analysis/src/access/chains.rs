//! Follows `sts:AssumeRole` backwards, from the roles that have access to whoever can become them.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use iamtable_audit::internal::Number;
use iamtable_engine::Outcome;
use iamtable_engine::views::Survey;

use super::area::Area;
use super::caller::{Kind, Who};
use super::entry::Access;
use super::scope::Scope;
use super::search::{Memory, Search, Target};
use super::threads::share_out;

/// The first is for callers with an account and for services, and the others for identity providers.
const ASSUME: [&str; 3] = ["sts:AssumeRole", "sts:AssumeRoleWithSAML", "sts:AssumeRoleWithWebIdentity"];

/// Who can assume each role.
type Hops = HashMap<Arc<str>, Vec<Access>>;

/// A way to a role.
struct Chain<'h> {
    roles: Vec<Arc<str>>,
    hops: Vec<&'h Access>,
}

/// The role that a caller is, or is a session of, if the estate has the role or its trust policy.
fn role_of<'a>(search: &Search<'a>, who: &'a Who) -> Option<&'a str> {
    let trusting = || Survey(search.engine).resource_entry(&who.name).map(|_| &*who.name);
    matches!(who.kind, Kind::Role | Kind::Session)
        .then(|| Survey(search.engine).principal_arn(&who.name).or_else(trusting))?
}

/// Adds the access that callers get by assuming roles, unless they have it already.
pub fn follow(search: &Search<'_>, access: &mut Vec<Access>, gaps: &mut Vec<String>) {
    let mut by_role: BTreeMap<Arc<str>, Vec<&Access>> = BTreeMap::new();
    for entry in access.iter() {
        role_of(search, &entry.who).into_iter().for_each(|role| by_role.entry(role.into()).or_default().push(entry));
    }
    let hops = find_hops(search, by_role.keys().cloned().collect());
    let untrusting = hops.keys().filter(|role| Survey(search.engine).resource_policy(role).is_none()).count();
    if untrusting > 0 {
        gaps.push(format!(
            "The estate lacks the trust policy of {} of these roles. Each is tried as if it trusted its own account, and may trust others.",
            Number(untrusting as u64)
        ));
    }
    let by_role: Vec<_> = by_role.into_iter().collect();
    let through = share_out(&by_role, |(role, entries), memory: &mut Memory| {
        let chains = if search.tally.is_full() { Vec::new() } else { chains_to(search, role, &hops) };
        search.tally.add(chains.len() * entries.len());
        let pairs = chains.iter().flat_map(|chain| entries.iter().map(move |entry| (chain, *entry)));
        pairs.filter_map(|(chain, entry)| along(chain, entry, memory)).collect::<Vec<_>>()
    });
    access.extend(through.into_iter().flatten());
    keep_best(access);
}

fn find_hops(search: &Search<'_>, mut waiting: Vec<Arc<str>>) -> Hops {
    let mut hops = Hops::new();
    while !waiting.is_empty() {
        let found = share_out(&waiting, |role, memory| who_can_assume(search, role, memory));
        let next: HashSet<Arc<str>> =
            found.iter().flatten().filter_map(|hop| role_of(search, &hop.who)).map(Arc::from).collect();
        hops.extend(waiting.into_iter().zip(found));
        waiting = next.into_iter().filter(|role| !hops.contains_key(role)).collect();
    }
    hops
}

fn who_can_assume(search: &Search<'_>, role: &str, memory: &mut Memory) -> Vec<Access> {
    let asks = ASSUME.map(|action| (action.into(), Scope::new(search.engine, role.into(), None)));
    let target = Target::new(search.engine, role, None, asks.into());
    let mut found = Vec::new();
    for account in search.accounts_for(&target) {
        found.extend(search.in_account(account, &target, &target.asks[..1], memory));
    }
    if target.lacks_policy {
        for hop in &mut found {
            let mut area = Area::clone(&hop.area);
            area.answer.doubt("resourcePolicy");
            hop.area = memory.share(area);
        }
    } else {
        let is_federating = |hop: &Access| matches!(hop.who.kind, Kind::Provider | Kind::Anonymous);
        let outsiders = search.outsiders(&target, memory).into_iter();
        found.extend(outsiders.filter(|hop| is_federating(hop) != (hop.action() == ASSUME[0])));
    }
    found.sort_by(|left, right| left.who.cmp(&right.who));
    found
}

/// For each caller, a shortest chain that is sure, or else a shortest one.
fn chains_to<'h>(search: &Search<'_>, role: &Arc<str>, hops: &'h Hops) -> Vec<Chain<'h>> {
    let (mut chains, mut served) = (Vec::new(), HashSet::new());
    for only_sure in [true, false] {
        let mut reached: HashSet<Arc<str>> = [role.clone()].into();
        let mut waiting = VecDeque::from([Chain { roles: vec![role.clone()], hops: Vec::new() }]);
        while let Some(onward) = waiting.pop_front() {
            for hop in hops.get(&onward.roles[0]).into_iter().flatten() {
                if only_sure && (hop.outcome() != Outcome::Allowed || hop.who.kind == Kind::Session) {
                    continue;
                }
                let chain = || Chain { roles: onward.roles.clone(), hops: [&[hop], &*onward.hops].concat() };
                if hop.principal() != &**role && served.insert(&hop.who) {
                    chains.push(chain());
                }
                if let Some(earlier) = role_of(search, &hop.who).filter(|earlier| !reached.contains(*earlier)) {
                    let mut longer = chain();
                    longer.roles.insert(0, earlier.into());
                    reached.insert(earlier.into());
                    waiting.push_back(longer);
                }
            }
        }
    }
    chains
}

/// What the chain's first caller gets of its last role's access.
fn along(chain: &Chain<'_>, entry: &Access, memory: &mut Memory) -> Option<Access> {
    let mut area = Area::clone(&entry.area);
    let answer = &mut area.answer;
    chain.hops.iter().flat_map(|hop| hop.depends_on()).for_each(|input| answer.doubt(input));
    if chain.hops.iter().skip(1).copied().chain([entry]).any(|step| step.who.kind == Kind::Session) {
        answer.doubt("sts:RoleSessionName");
    }
    let who = chain.hops.first()?.who.clone();
    Some(Access { who, action: entry.action.clone(), area: memory.share(area), via: chain.roles.as_slice().into() })
}

/// Drops each chain that gives a caller nothing beyond what it has directly, or by a better chain.
fn keep_best(access: &mut Vec<Access>) {
    let rank = |entry: &Access| {
        (!entry.via.is_empty(), entry.depends_on().count(), entry.via.len(), entry.area.resource.len())
    };
    access.sort_by(|a, b| (&a.who, &a.action, rank(a)).cmp(&(&b.who, &b.action, rank(b))));
    let mut kept: Vec<Access> = Vec::new();
    for entry in access.drain(..) {
        let mut earlier = kept.iter().rev().take_while(|it| it.who == entry.who && it.action == entry.action);
        let is_no_worse = |it: &Access| it.depends_on().all(|input| entry.depends_on().any(|other| other == input));
        if entry.via.is_empty() || !earlier.any(|it| is_no_worse(it) && it.area.takes_in(&entry.area)) {
            kept.push(entry);
        }
    }
    *access = kept;
}
