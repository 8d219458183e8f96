//! What a bucket's settings let an authorized caller store: Block Public Access and Object Ownership.

use iamtable_engine::{Acl, CannedAcl, Engine, Grantee, ObjectOwnership, Permission, Policy, PublicAccessBlock};

use crate::authorizer::Authorizer;
use crate::refusal::{ErrorCode, Refusal};
use crate::target::Target;
use crate::text::Text;
use crate::writer::{Writer, is_account};

struct Settings<'a> {
    owner: &'a str,
    ownership: ObjectOwnership,
    /// The strictest of the access point's, the bucket's and the account's.
    block: PublicAccessBlock,
    acl: Acl<'a>,
}

/// The strictest flags of the access point, the bucket and the account apply.
///
/// These methods come after [`authorize`](Self::authorize), and before the server stores anything. Each takes a target
/// that names the bucket itself, with [`Target::with_access_point`] if the call came through one.
impl<'a> Authorizer<'a> {
    /// Checks the ACL of a new object, if the call has one, and gives the object's owner, to be stored for
    /// [`Object::with_owner`](iamtable_engine::Object::with_owner). That is an account id, a service's name, or S3's
    /// canonical id for anonymous uploads. It is the bucket's owner under `BucketOwnerEnforced`, and under
    /// `BucketOwnerPreferred` for the canned `bucket-owner-full-control`. Otherwise it is the writer.
    ///
    /// # Errors
    ///
    /// `AccessControlListNotSupported` under `BucketOwnerEnforced`, unless the ACL gives full control to the bucket's
    /// owner and nothing to anyone else. `AccessDenied` for a public ACL under `BlockPublicAcls`.
    pub fn admit_object(&self, target: Target<'a>, acl: Option<Acl<'_>>) -> Result<&'a str, Refusal> {
        let (bucket, writer) = (self.settings(target)?, self.writer());
        let is_handed_over = matches!(acl, Some(Acl::Canned(CannedAcl::BucketOwnerFullControl)));
        if bucket.ownership == ObjectOwnership::BucketOwnerEnforced {
            let is_equivalent = match acl {
                None => true,
                Some(Acl::Canned(CannedAcl::Private)) => writer.account() == Some(bucket.owner),
                Some(acl @ Acl::Grants(grants)) => {
                    let has_full_control = grants.iter().any(|grant| grant.permission == Permission::FullControl);
                    has_full_control && !grants_to_others(self.engine, acl, bucket.owner)
                }
                Some(_) => is_handed_over,
            };
            return if is_equivalent { Ok(bucket.owner) } else { Err(acls_are_disabled()) };
        }
        acl.map_or(Ok(()), |acl| refuse_public_acl(acl, bucket.block))?;
        let is_preferred = bucket.ownership == ObjectOwnership::BucketOwnerPreferred;
        Ok(if is_preferred && is_handed_over { bucket.owner } else { writer.owner() })
    }

    /// Checks the ACL of a PutBucketAcl or a PutObjectAcl.
    ///
    /// # Errors
    ///
    /// `AccessControlListNotSupported` under `BucketOwnerEnforced`. `AccessDenied` for a public ACL under
    /// `BlockPublicAcls`.
    pub fn admit_acl(&self, target: Target<'_>, acl: Acl<'_>) -> Result<(), Refusal> {
        let bucket = self.settings(target)?;
        if bucket.ownership == ObjectOwnership::BucketOwnerEnforced {
            return Err(acls_are_disabled());
        }
        refuse_public_acl(acl, bucket.block)
    }

    /// Checks the policy of a PutBucketPolicy. This does not validate it.
    ///
    /// # Errors
    ///
    /// `AccessDenied` for a public policy under `BlockPublicPolicy`.
    pub fn admit_policy(&self, target: Target<'_>, policy: &Policy) -> Result<(), Refusal> {
        if self.settings(target)?.block.block_public_policy && policy.is_public() {
            return Err(Refusal::new(ErrorCode::AccessDenied, "the policy is public, and BlockPublicPolicy is on"));
        }
        Ok(())
    }

    /// Checks the mode of a PutBucketOwnershipControls.
    ///
    /// # Errors
    ///
    /// `InvalidBucketAclWithObjectOwnership` for `BucketOwnerEnforced` while the bucket's ACL grants to others.
    pub fn admit_ownership(&self, target: Target<'_>, ownership: ObjectOwnership) -> Result<(), Refusal> {
        let bucket = self.settings(target)?;
        refuse_shared_acl(self.engine, &Settings { ownership, ..bucket })
    }

    /// Checks the settings that a CreateBucket starts with, and gives the account that will own the bucket. In AWS the
    /// defaults are `private`, `BucketOwnerEnforced` and [`PublicAccessBlock::ALL`].
    ///
    /// # Errors
    ///
    /// `InvalidBucketAclWithObjectOwnership` for `BucketOwnerEnforced` with an ACL that grants to others.
    /// `InvalidBucketAclWithBlockPublicAccessError` for a public ACL under `BlockPublicAcls`, in `block` or on the
    /// account. `AccessDenied` for a caller without an account.
    pub fn admit_bucket(
        &self,
        acl: Acl<'_>,
        ownership: ObjectOwnership,
        block: PublicAccessBlock,
    ) -> Result<&'a str, Refusal> {
        let owner = self.writer().account().ok_or_else(has_no_owner)?;
        let block = block.union(account_block(self.engine, owner));
        refuse_shared_acl(self.engine, &Settings { owner, ownership, block, acl })?;
        let code = ErrorCode::InvalidBucketAclWithBlockPublicAccessError;
        refuse_public_acl(acl, block).map(|()| owner).map_err(|_| Refusal::new(code, PUBLIC_ACL))
    }

    fn writer(&self) -> Writer<'a> {
        Writer::of(self.caller.principal())
    }

    fn settings<'t>(&self, target: Target<'t>) -> Result<Settings<'t>, Refusal>
    where
        'a: 't,
    {
        if target.is_access_point() {
            let reason = "the bucket behind the access point must be named, as its settings apply";
            return Err(Refusal::new(ErrorCode::InvalidBucketName, reason));
        }
        let (engine, mut text) = (self.engine, Text::default());
        let arn = target.write_bucket_arn(&mut text)?.of(text.as_str());
        let owner = engine.resource_account(arn).or(target.account).or(self.writer().account());
        let owner = owner.ok_or_else(has_no_owner)?;
        let of_access_point = target.access_point()?.map(|(arn, _)| engine.public_access_block(arn));
        let block = engine.public_access_block(arn).union(account_block(engine, owner));
        Ok(Settings {
            owner,
            ownership: engine.object_ownership(arn),
            block: block.union(of_access_point.unwrap_or_default()),
            acl: engine.bucket_acl(arn),
        })
    }
}

const PUBLIC_ACL: &str = "the ACL is public, and BlockPublicAcls is on";

/// An account's own flags, which also cover a bucket that the estate lacks.
fn account_block(engine: &Engine, account: &str) -> PublicAccessBlock {
    let mut text = Text::default();
    engine.public_access_block(text.push(&["arn:aws:iam::", account, ":root"]).of(text.as_str()))
}

fn grants_to_others(engine: &Engine, acl: Acl<'_>, owner: &str) -> bool {
    // EC2's grantee has no public name, so this ACL lists no grant.
    matches!(acl, Acl::Canned(CannedAcl::AwsExecRead))
        || !acl
            .grants(owner)
            .all(|grant| matches!(&grant.grantee, Grantee::Account(name) if is_account(engine, name, owner)))
}

fn refuse_public_acl(acl: Acl<'_>, block: PublicAccessBlock) -> Result<(), Refusal> {
    if block.block_public_acls && acl.is_public() {
        return Err(Refusal::new(ErrorCode::AccessDenied, PUBLIC_ACL));
    }
    Ok(())
}

fn refuse_shared_acl(engine: &Engine, bucket: &Settings<'_>) -> Result<(), Refusal> {
    if bucket.ownership == ObjectOwnership::BucketOwnerEnforced && grants_to_others(engine, bucket.acl, bucket.owner) {
        let reason = "ACLs cannot be disabled while the bucket's ACL grants to others";
        return Err(Refusal::new(ErrorCode::InvalidBucketAclWithObjectOwnership, reason));
    }
    Ok(())
}

fn acls_are_disabled() -> Refusal {
    Refusal::new(ErrorCode::AccessControlListNotSupported, "the bucket's Object Ownership is BucketOwnerEnforced")
}

fn has_no_owner() -> Refusal {
    Refusal::new(ErrorCode::AccessDenied, "no account is known to own the bucket, and the caller has none")
}
