//! Requests through an S3 access point, which the access point and its bucket must both allow.

use smallvec::SmallVec;

use super::given::Value;
use super::target::{Target, TargetKind};
use super::{Evaluation, Observer};
use crate::acl::PublicAccessBlock;
use crate::action::{Kind, Service};
use crate::arn::Arn;
use crate::caller::CallerKind;
use crate::decision::RequestError;
use crate::decision::{Decision, Outcome, Rule};
use crate::estate::records::ResourceRecord;
use crate::truth::{Input, Truth};

pub(super) struct AccessPoint<'a> {
    pub arn: &'a str,
    pub account: &'a str,
    /// Its own flags, its bucket's, and those of their accounts.
    pub block: PublicAccessBlock,
    record: Option<&'a ResourceRecord>,
    /// `None` if nothing tells which bucket it is.
    pub bucket: Option<&'a str>,
    /// Whichever of the two the request's resource is in.
    pub named: &'a str,
    /// The object's key with a slash before it, or nothing.
    path: &'a str,
}

impl AccessPoint<'_> {
    pub fn is_for_a_vpc(&self) -> bool {
        self.record.is_some_and(|record| record.vpc.is_some())
    }

    pub fn origin(&self) -> Option<&'static str> {
        self.record.map(|record| if record.vpc.is_some() { "VPC" } else { "Internet" })
    }
}

/// Splits an ARN into the entry that covers it and the rest.
fn split(text: &str) -> Option<(Arn<'_>, &str, &str)> {
    let arn = Arn::parse(text)?;
    let (holder, rest) = text.split_at_checked(text.len() - arn.child_length())?;
    Some((arn, holder, rest))
}

/// The stricter of two decisions.
fn stricter<'a>(first: Decision<'a>, second: Decision<'a>) -> Decision<'a> {
    let rank = |decision: &Decision| {
        [Outcome::Allowed, Outcome::Indeterminate, Outcome::ImplicitDeny].iter().position(|it| *it == decision.outcome)
    };
    let (mut kept, other) =
        if rank(&second).unwrap_or(3) > rank(&first).unwrap_or(3) { (second, first) } else { (first, second) };
    if !kept.outcome.is_denied() {
        kept.assumptions |= other.assumptions;
        kept.unknown_inputs |= other.unknown_inputs;
        for key in other.unknown_keys {
            if !kept.unknown_keys.iter().any(|listed| std::ptr::eq(*listed, key)) {
                kept.unknown_keys.push(key);
            }
        }
    }
    kept
}

impl<'a, 's> Evaluation<'a, 's> {
    #[inline(always)]
    pub(super) fn access_point_used(&self) -> Option<AccessPoint<'s>> {
        let may_use =
            self.target.kind == TargetKind::AccessPoint || self.given.may_have(&self.engine.keys.access_point_arn);
        if may_use { self.find_access_point() } else { None }
    }

    #[cold]
    fn find_access_point(&self) -> Option<AccessPoint<'s>> {
        let given = match self.target.kind {
            TargetKind::AccessPoint => None,
            TargetKind::Bucket | TargetKind::Object if self.action.traits.kind != Kind::ManagesAccessPoint => {
                let Value::One(given) = self.given.get(&self.engine.keys.access_point_arn) else { return None };
                Some(given)
            }
            _ => return None,
        };
        let (_, holder, rest) = split(self.target.arn)?;
        let (parsed, arn, _) = split(given.map_or(Some(holder), |given| str::from_utf8(given).ok())?)?;
        let record = self.engine.resources.get(arn.as_bytes());
        let (bucket, path) = match given {
            Some(_) => (Some(holder), rest),
            None => (record.and_then(|record| record.bucket.as_deref()), rest.strip_prefix("/object").unwrap_or(rest)),
        };
        let account = record.and_then(|record| record.account.as_deref()).unwrap_or(parsed.account);
        let block = [Some(arn), bucket]
            .into_iter()
            .filter_map(|holder| {
                Target::resolve(self.engine, self.request, self.action.traits, self.caller, Some(holder?))
            })
            .flat_map(|target| target.record.map(|record| record.block).into_iter().chain([target.home.block]))
            .fold(PublicAccessBlock::default(), PublicAccessBlock::union);
        parsed.is_in_access_point().then_some(AccessPoint { arn, account, block, record, bucket, named: holder, path })
    }

    /// Unknown if the request may have come through an access point of the estate without saying so.
    #[inline]
    pub(super) fn passes_unnamed_access_point(&self) -> Truth {
        if self.engine.census.access_points == 0 { Truth::TRUE } else { !self.uses_unnamed_access_point() }
    }

    /// Unknown if an unknown input could name an access point, and otherwise false.
    pub(super) fn uses_unnamed_access_point(&self) -> Truth {
        let traits = self.action.traits;
        match self.target.kind {
            _ if self.access_point.is_some() || traits.kind == Kind::ManagesAccessPoint => Truth::FALSE,
            TargetKind::Unknown if traits.service == Service::S3 && self.engine.census.access_points > 0 => {
                Truth::unknown(Input::Resource)
            }
            _ if !self.target.is_in_bucket() => Truth::FALSE,
            _ => match self.given(&self.engine.keys.access_point_arn) {
                Value::Unknown(unknown) => unknown,
                _ => Truth::FALSE,
            },
        }
    }

    #[cold]
    pub(super) fn decide_through(&self, point: &AccessPoint<'_>, mut observer: Observer<'a, '_>) -> Decision<'a> {
        let mut decide_on = |holder: Option<&str>, infix: &str| {
            let mut text = SmallVec::<[u8; 1280]>::new();
            [holder.unwrap_or_default(), infix, point.path].iter().for_each(|it| text.extend_from_slice(it.as_bytes()));
            let Some(mut target) = Target::resolve(self.engine, self.request, self.action.traits, self.caller, holder)
            else {
                return Decision::malformed(RequestError::Resource);
            };
            if holder.is_some() {
                (target.arn, target.name) = (str::from_utf8(&text).unwrap_or_default(), self.target.name);
            }
            if target.kind == TargetKind::Bucket && !point.path.is_empty() {
                target.kind = TargetKind::Object;
            }
            let evaluation = Evaluation { target: &target, access_point: Some(point), ..*self };
            let mut decision = evaluation.decide();
            if target.kind == TargetKind::AccessPoint {
                decision = stricter(decision, evaluation.admits(point));
            }
            observer.iter_mut().for_each(|observe| observe(&evaluation, &decision));
            decision
        };
        let of_point = decide_on(Some(point.arn), if point.path.is_empty() { "" } else { "/object" });
        stricter(of_point, decide_on(point.bucket, ""))
    }

    /// What an access point decides whatever the policies say.
    fn admits(&self, point: &AccessPoint<'_>) -> Decision<'a> {
        let from_its_vpc =
            match (point.record.and_then(|record| record.vpc.as_deref()), self.load(&self.engine.keys.source_vpc)) {
                (None, _) => Truth::TRUE,
                (Some(_), Value::Unknown(unknown)) => unknown,
                (Some(vpc), source) => matches!(source, Value::One(source) if source == vpc.as_bytes()).into(),
            };
        match from_its_vpc {
            Truth::FALSE => self.deny_by_rule(Outcome::ExplicitDeny, Rule::AccessPointOrigin),
            _ if self.caller.kind == CallerKind::Anonymous => {
                self.deny_by_rule(Outcome::ImplicitDeny, Rule::AccessPointOrigin)
            }
            Truth::TRUE => Decision::new(Outcome::Allowed),
            unknown => self.indeterminate(unknown),
        }
    }
}
