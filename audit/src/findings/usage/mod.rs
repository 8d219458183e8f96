//! Which of the estate's grants the calls relied on, or may have.
//!
//! | A call that the log does not show as denied | Counts as relying on |
//! |---|---|
//! | Any | Every statement and grant that applies to it or may, even if another would do. Also the caller's statements that cover `iam:PassRole`, which CloudTrail does not record |
//! | To S3 | Also those for what an unlogged header would need, such as `s3:PutObjectTagging`, except `s3:GetObject` for `If-Match` |
//! | By an unidentified caller | All that the principals of its account have for the action |
//! | On an unknown resource | All that the bucket, or else each resource of the service, has for the action |
//! | That the estate denies | All that its caller and its resource have for the action |

mod grants;

use bumpalo::Bump;
use hashbrown::{HashMap, HashSet};
use iamtable_engine::catalogue::Catalogue;
use iamtable_engine::governor;
use iamtable_engine::views::{Reliance, Trace};

pub use self::grants::Grants;
use self::grants::{GrantId, Side, id_of};
use crate::findings::unused::{Unused, UnusedHolder};
use crate::judge::Judgement;
use crate::replay::{CallerKind, Check, Filter, Verdict};

/// A call to any service may need this, and no record of a call that succeeded shows it.
const NEVER_LOGGED: &str = "iam:PassRole";

pub struct Usage<'a> {
    grants: &'a Grants<'a>,
    relied: HashSet<(usize, GrantId)>,
    /// By holder.
    calls: Vec<u64>,
    /// For each action, the holders and groups of holders that [`Self::spare`] has been through.
    spared: HashMap<Box<str>, HashSet<(usize, usize)>>,
}

impl<'a> Usage<'a> {
    pub fn new(grants: &'a Grants<'a>) -> Self {
        Self { grants, relied: HashSet::new(), calls: vec![0; grants.holders.len()], spared: HashMap::new() }
    }

    pub fn add(&mut self, judgement: &Judgement<'_>) {
        let (grants, call, estate) = (self.grants, judgement.call, judgement.estate);
        let is_identified = call.caller.is_some_and(|caller| caller.kind != CallerKind::Unidentified);
        // An unidentified caller goes by its account, and so stands for all of that account's principals.
        let name = call.listed.or(call.caller.map(|caller| caller.principal));
        let callers = name.map_or(&[][..], |name| grants.named(Side::Principal, name));
        // IAM's own actions on a role do not meet its trust policy.
        let guarded = call.checks.iter().filter(|check| service_of(check.action) != "iam");
        let known = guarded.filter_map(Check::holder).take(1);
        let targets = known.flat_map(|arn| grants.named(Side::Resource, arn));
        callers.iter().filter(|_| is_identified).chain(targets).for_each(|holder| self.calls[*holder] += 1);
        if call.verdict == Verdict::Denied {
            return;
        }

        self.spare(callers, NEVER_LOGGED);
        let candidates =
            call.candidates.iter().flat_map(|ids| &Catalogue::get().entries()[ids.clone()]).map(|entry| entry.name);
        // There may be thousands, so each caller goes through them once.
        let is_new = !call.candidates.is_empty()
            && self.spared.entry_ref(call.operation).or_default().insert((callers.first().map_or(0, |it| !it), 0));
        for action in candidates.filter(|_| is_new) {
            self.spare(callers, action);
            self.spare(grants.named(Side::Resource, service_of(action)), action);
        }
        // If the estate denies what AWS did not, it cannot tell what AWS went by.
        let is_denied = judgement.current.as_ref().is_some_and(|ruling| ruling.decision.outcome().is_denied());
        let replay = judgement.replay().filter(|_| !is_denied);
        for check in call.checks.iter().chain(call.possible).copied().chain(call.further_checks()) {
            let resources = self.resources(&check);
            if let Some(replay) = &replay {
                let (request, _) = replay.request(&check, estate);
                drop(Trace(estate).decide(&request, &mut |grant| self.rely(&grant, callers, resources)));
            }
            if replay.is_none() || !is_identified {
                self.spare(callers, check.action);
            }
            if replay.is_none() || check.resource.is_none() {
                resources.into_iter().for_each(|holders| self.spare(holders, check.action));
            }
        }
    }

    /// The holders that the check's resource may be, and its access point or the resource that governs it.
    fn resources(&self, check: &Check<'_>) -> [&'a [usize]; 2] {
        let named = |name| self.grants.named(Side::Resource, name);
        let service = governor::service_of_resources(service_of(check.action));
        let resource = check.holder().unwrap_or(service);
        // The record of a copy through an access point does not name the bucket behind it.
        let is_behind_access_point = service == "s3" && resource.contains(":accesspoint/");
        let above = governor::of(resource);
        let other = check.access_point.or(above.as_deref());
        [named(if is_behind_access_point { service } else { resource }), other.map_or(&[], named)]
    }

    fn rely(&mut self, grant: &Reliance<'_>, callers: &[usize], resources: [&[usize]; 2]) {
        let holders = match (grant, Side::of(grant)) {
            (Reliance::Grant { bucket, .. }, _) => [self.grants.named(Side::Resource, bucket), &[]],
            (_, Some(Side::Principal)) => [callers, &[]],
            (_, Some(Side::Resource)) => resources,
            (_, None) => return,
        };
        self.relied.extend(holders.into_iter().flatten().map(|holder| (*holder, id_of(grant))));
    }

    /// Counts as relied on all that the holders have for an action.
    fn spare(&mut self, holders: &[usize], action: &str) {
        let Some(&first) = holders.first() else { return };
        if !self.spared.entry_ref(action).or_default().insert((first, holders.len())) {
            return;
        }
        for &holder in holders {
            let grants = self.grants.holders[holder].grants.iter();
            let needed = grants.filter(|grant| self.grants.covers(grant, action));
            self.relied.extend(needed.map(|grant| (holder, id_of(grant))));
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.relied.extend(other.relied);
        self.calls.iter_mut().zip(other.calls).for_each(|(calls, more)| *calls += more);
    }

    /// What is left, of the principals and actions that the filter names.
    pub fn unused(&self, filter: &Filter) -> Unused {
        let (mut arena, actions) = (Bump::new(), filter.listed_actions());
        let is_wanted = |grant| actions.as_ref().is_none_or(|all| all.iter().any(|it| self.grants.covers(grant, it)));
        let holders = self.grants.holders.iter().enumerate().filter_map(|(index, holder)| {
            arena.reset();
            let is_principal = holder.side == Side::Principal;
            filter.admits_holder(is_principal.then_some(holder.arn), &arena).then_some(())?;
            let left = (1..).zip(&holder.grants).filter(|(_, grant)| !self.relied.contains(&(index, id_of(grant))));
            let left = left.filter(|(_, grant)| is_wanted(grant));
            Some(UnusedHolder {
                holder: holder.arn.into(),
                kind: if is_principal { "principal" } else { "resource" }.into(),
                calls: self.calls[index],
                grants: holder.grants.len() as u64,
                unused: left.map(|(number, grant)| self.grants.describe(number, grant)).collect(),
            })
        });
        Unused::new(holders.collect())
    }
}

fn service_of(action: &str) -> &str {
    action.split(':').next().unwrap_or(action)
}
