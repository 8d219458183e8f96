//! ACLs as they are stored, and as S3's API shows them.

use iamtable::{Acl, CannedAcl, Engine, Grant, Grantee, Permission};
use s3s::dto;
use serde::{Deserialize, Serialize};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Names", into = "Names")]
pub struct StoredGrant(pub Grant<'static>);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Names {
    /// An account's id, or a group's URI.
    grantee: String,
    permission: String,
}

impl TryFrom<Names> for StoredGrant {
    type Error = String;

    fn try_from(Names { grantee, permission }: Names) -> Result<Self, String> {
        let permission =
            Permission::from_name(&permission).ok_or_else(|| format!("{permission:?} is no permission"))?;
        let grantee = match Grantee::from_uri(&grantee) {
            Some(group) => group,
            None if grantee.contains('/') => return Err(format!("{grantee:?} is no group")),
            None => Grantee::Account(grantee.into()),
        };
        Ok(Self(Grant::new(grantee, permission)))
    }
}

impl From<StoredGrant> for Names {
    fn from(StoredGrant(grant): StoredGrant) -> Self {
        let grantee = match &grant.grantee {
            Grantee::Account(id) => id,
            group => group.uri().unwrap_or_default(),
        };
        Self { grantee: grantee.to_owned(), permission: grant.permission.as_str().to_owned() }
    }
}

/// Spells an ACL out. A canned one, or none, includes its owner's full control.
pub fn expand(acl: Option<Acl<'_>>, owner: &str, bucket_owner: &str) -> Vec<StoredGrant> {
    let acl = acl.unwrap_or(Acl::Canned(CannedAcl::Private));
    let listed = acl.grants(bucket_owner).map(|grant| StoredGrant(grant.to_static()));
    if matches!(acl, Acl::Grants(_)) {
        return listed.collect();
    }
    let names_owner = |grant: &StoredGrant| matches!(&grant.0.grantee, Grantee::Account(id) if id == owner);
    let full_control = StoredGrant(Grant::new(Grantee::Account(owner.to_owned().into()), Permission::FullControl));
    std::iter::once(full_control).chain(listed.filter(|grant| !names_owner(grant))).collect()
}

pub fn unwrapped(grants: &[StoredGrant]) -> Vec<Grant<'static>> {
    grants.iter().map(|grant| grant.0.clone()).collect()
}

/// An account that the estate gives no canonical id goes by its account id.
fn shown_id(engine: &Engine, account: &str) -> Option<String> {
    Some(engine.canonical_id(account).unwrap_or(account).to_owned())
}

pub fn shown_owner(engine: &Engine, owner: &str) -> Option<dto::Owner> {
    Some(dto::Owner { id: shown_id(engine, owner), display_name: None })
}

/// S3 names an account's root by its canonical id, and any other caller by its ARN.
pub fn shown_initiator(engine: &Engine, principal: &str) -> dto::Initiator {
    let root = principal.strip_prefix("arn:aws:iam::").and_then(|rest| rest.strip_suffix(":root"));
    dto::Initiator { id: shown_id(engine, root.unwrap_or(principal)), display_name: None }
}

/// The grants that are in effect, as GetBucketAcl and GetObjectAcl give them.
pub fn shown(engine: &Engine, bucket_arn: &str, grants: &[StoredGrant]) -> Option<Vec<dto::Grant>> {
    let hides_public = engine.public_access_block(bucket_arn).ignore_public_acls;
    let is_hidden = |grant: &Grant| hides_public && Acl::Grants(std::slice::from_ref(grant)).is_public();
    let show = |grant: &Grant| {
        let (type_, id) = match &grant.grantee {
            Grantee::Account(account) => (dto::Type::CANONICAL_USER, shown_id(engine, account)),
            _ => (dto::Type::GROUP, None),
        };
        let (type_, uri) = (dto::Type::from_static(type_), grant.grantee.uri().map(Into::into));
        dto::Grant {
            grantee: Some(dto::Grantee { type_, id, uri, display_name: None, email_address: None }),
            permission: Some(dto::Permission::from_static(grant.permission.as_str())),
        }
    };
    Some(grants.iter().map(|grant| &grant.0).filter(|grant| !is_hidden(grant)).map(show).collect())
}
