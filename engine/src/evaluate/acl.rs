//! S3's owners, ACLs and Block Public Access.

use super::Evaluation;
use super::target::{Ownership, TargetKind};
use crate::acl::{Acl, Grant, Grantee, Permission, PublicAccessBlock};
use crate::action::Kind;
use crate::caller::CallerKind;
use crate::estate::accounts::AccountRecord;
use crate::estate::records::ResourceRecord;
use crate::truth::{Input, Truth};

const LOG_DELIVERY: &str = "logging.s3.amazonaws.com";

/// The account whose consent the request needs: the object's owner in the object context, else the resource's.
pub(super) struct Owner {
    pub is_caller: Truth,
    /// Whether the resource policy is this account's, and so can grant.
    pub holds_policy: Truth,
}

fn is_account(name: &str, account: &str, record: &AccountRecord) -> bool {
    !account.is_empty() && (name == account || record.canonical_id.as_deref() == Some(name))
}

impl<'a, 's> Evaluation<'a, 's> {
    #[inline(always)]
    pub(super) fn bucket_with_acls(&self) -> Option<&'a ResourceRecord> {
        self.target.record.filter(|record| record.has_acls())
    }

    #[inline(always)]
    pub(super) fn in_object_context(&self) -> bool {
        matches!(self.action.traits.kind, Kind::OnObject(_))
            && self.target.kind == TargetKind::Object
            && self.bucket_with_acls().is_some()
    }

    pub(super) fn object_owner(&self) -> &'s str {
        self.request.object.and_then(|object| object.owner).unwrap_or(self.target.owner)
    }

    #[inline(always)]
    pub(super) fn owner(&self) -> Owner {
        let of_resource = Owner { is_caller: self.target.in_callers_account, holds_policy: Truth::TRUE };
        if self.request.object.is_none() && !self.request.lacks(Input::Object) {
            return of_resource;
        }
        if self.in_object_context() {
            return self.owner_of_object();
        }
        let may_have_acls = matches!(self.action.traits.kind, Kind::OnObject(_));
        match self.unknown_resource(|counts| counts.with_acls) & may_have_acls.into() {
            Truth::FALSE => of_resource,
            unknown => Owner { is_caller: unknown, holds_policy: unknown },
        }
    }

    fn owner_of_object(&self) -> Owner {
        let (caller, target) = (self.caller, self.target);
        if self.request.lacks(Input::Object) {
            let unknown = Truth::unknown(Input::Object);
            return Owner { is_caller: unknown & (!caller.account.is_empty()).into(), holds_policy: unknown };
        }
        match self.request.object.and_then(|object| object.owner) {
            Some(owner) => Owner {
                is_caller: is_account(owner, caller.account, caller.home).into(),
                holds_policy: self.unknown_owner() | is_account(owner, target.owner, target.home).into(),
            },
            None => Owner { is_caller: target.in_callers_account, holds_policy: Truth::TRUE },
        }
    }

    /// The bucket's ACL if it can grant the action, the permission that it takes, and whether the object allows that.
    pub(super) fn bucket_acl(&self) -> Option<(Acl<'a>, Permission, Truth)> {
        let acl = self.bucket_with_acls()?.acl.as_ref()?.get();
        let is_new = self.request.object.is_none() && !self.request.lacks(Input::Object);
        match (self.action.traits.kind, self.target.kind) {
            (Kind::OnBucket(permission), TargetKind::Bucket) => Some((acl, permission, Truth::TRUE)),
            (Kind::PutObject, TargetKind::Object) if is_new => Some((acl, Permission::Write, Truth::TRUE)),
            // An unknown object may not exist yet.
            (Kind::PutObject, TargetKind::Object) if self.request.lacks(Input::Object) => {
                Some((acl, Permission::Write, Truth::unknown(Input::Object)))
            }
            (Kind::PutObject | Kind::DeleteObject, TargetKind::Object) => {
                Some((acl, Permission::Write, self.owner_of_object().is_caller))
            }
            _ => None,
        }
    }

    pub(super) fn acl_allow(&self) -> Truth {
        match self.action.traits.kind {
            Kind::OnObject(Some(_)) if self.in_object_context() && self.request.lacks(Input::Object) => {
                Truth::unknown(Input::Object)
            }
            Kind::OnObject(Some(needed)) if self.in_object_context() => {
                self.request.object.map_or(Truth::FALSE, |object| self.grants(object.acl, needed))
            }
            Kind::OnObject(Some(_)) | Kind::OnBucket(_) | Kind::PutObject | Kind::DeleteObject => {
                let by_bucket = self.bucket_acl().map(|(acl, needed, fits)| fits & self.grants(acl, needed));
                by_bucket.unwrap_or_else(|| self.unknown_resource(|counts| counts.with_acls))
            }
            _ => Truth::FALSE,
        }
    }

    /// Unknown if the resource's owner is, and otherwise false.
    fn unknown_owner(&self) -> Truth {
        if self.target.ownership == Ownership::Unknown { Truth::unknown(Input::ResourceAccount) } else { Truth::FALSE }
    }

    /// An owner that is unknown may be the caller, and may be an account that ignores public grants.
    fn grants(&self, acl: Acl, needed: Permission) -> Truth {
        let grants_if = |owner, counts_public: bool| {
            acl.grants(owner).any(|it| (counts_public || !it.grantee.is_public()) && self.is_granted(&it, needed))
        };
        match self.unknown_owner() {
            Truth::FALSE => grants_if(self.target.owner, true).into(),
            _ if grants_if("", !self.engine.accounts.all_blocks.ignore_public_acls) => Truth::TRUE,
            unknown => unknown & grants_if(self.caller.account, true).into(),
        }
    }

    pub(super) fn is_granted(&self, grant: &Grant, needed: Permission) -> bool {
        let caller = self.caller;
        let names_caller = match &grant.grantee {
            group if group.is_public() && self.public_access_block().ignore_public_acls => false,
            Grantee::AllUsers => true,
            Grantee::AuthenticatedUsers => caller.kind != CallerKind::Anonymous,
            Grantee::LogDelivery => caller.kind == CallerKind::Service && caller.name == LOG_DELIVERY,
            Grantee::Account(name) => is_account(name, caller.account, caller.home),
        };
        names_caller && (grant.permission == needed || grant.permission == Permission::FullControl)
    }

    /// The strictest of the access point's, the bucket's and the account's flags.
    fn public_access_block(&self) -> PublicAccessBlock {
        let of_record = self.target.record.map(|record| record.block).unwrap_or_default();
        of_record.union(self.target.home.block).union(self.access_point.map(|point| point.block).unwrap_or_default())
    }

    #[inline(always)]
    pub(super) fn is_shut_out_of_public_bucket(&self) -> Truth {
        if self.target.in_callers_account.surely() || self.caller.kind == CallerKind::Service {
            return Truth::FALSE;
        }
        let public = self.resource_policy().first().and_then(|policy| match self.target.kind {
            TargetKind::Bucket | TargetKind::Object => policy.table.facts.public_on_bucket,
            // S3 never counts an access point as public if only a VPC can reach it.
            TargetKind::AccessPoint if self.access_point.is_some_and(|point| point.is_for_a_vpc()) => None,
            TargetKind::AccessPoint => policy.table.facts.public_on_access_point,
            _ => None,
        });
        let by_unknown_owner = || self.unknown_owner() & self.engine.accounts.all_blocks.restrict_public_buckets.into();
        Truth::from(public.is_some())
            .and(|| by_unknown_owner() | self.public_access_block().restrict_public_buckets.into())
            .and(|| !self.target.in_callers_account)
    }
}
