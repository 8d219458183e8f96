//! What the decision flow needs to know about an action. It all follows from the name, listed or not.

use crate::acl::Permission;

/// The services that have rules of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Service {
    S3,
    Kms,
    Sts,
    Iam,
    Other,
}

/// The actions that have rules of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Ordinary,
    GetCallerIdentity,
    GetSessionToken,
    /// Governed by the role's trust policy.
    AssumeRole,
    /// The same, for a caller that an identity provider vouches for.
    AssumeRoleFederated,
    RetireGrant,
    /// No policy can open it to another account.
    SameAccountOnly,
    ListAllMyBuckets,
    BucketPolicy,
    ManagesAccessPoint,
    PutObject,
    DeleteObject,
    /// A bucket's ACL can grant it.
    OnBucket(Permission),
    /// It needs the grant of the object's owner, which the object's ACL can give if there is a permission for it.
    OnObject(Option<Permission>),
}

#[derive(Clone, Copy, Debug)]
pub struct Traits {
    pub service: Service,
    pub kind: Kind,
    pub supports_rcps: bool,
    /// A bit of a [`Filter`](crate::tables::Filter): the action's place in [`DIRECT`], or else its service's.
    pub class: u8,
}

/// S3's actions on data, which are most of what a server or a log asks about. Tables answer for them in one step.
pub const DIRECT: [&str; 16] = [
    "GetObject",
    "PutObject",
    "ListBucket",
    "DeleteObject",
    "GetObjectVersion",
    "DeleteObjectVersion",
    "ListBucketVersions",
    "GetObjectTagging",
    "PutObjectTagging",
    "GetObjectAttributes",
    "GetObjectAcl",
    "PutObjectAcl",
    "AbortMultipartUpload",
    "ListMultipartUploadParts",
    "ListBucketMultipartUploads",
    "GetBucketLocation",
];

/// The class of a service's other actions. Services share classes.
pub fn service_class(service: &str) -> u8 {
    let hash = service.bytes().fold(0u32, |hash, byte| (hash ^ u32::from(byte | 0x20)).wrapping_mul(0x9e37_79b1));
    (DIRECT.len() + (hash >> 16) as usize % (64 - DIRECT.len())) as u8
}

const READ: Option<Permission> = Some(Permission::Read);
const READ_ACP: Option<Permission> = Some(Permission::ReadAcp);
const WRITE_ACP: Option<Permission> = Some(Permission::WriteAcp);

const S3_KINDS: &[(&str, Kind)] = &[
    ("ListAllMyBuckets", Kind::ListAllMyBuckets),
    ("GetBucketPolicy", Kind::BucketPolicy),
    ("PutBucketPolicy", Kind::BucketPolicy),
    ("DeleteBucketPolicy", Kind::BucketPolicy),
    ("PutObject", Kind::PutObject),
    ("DeleteObject", Kind::DeleteObject),
    ("ListBucket", Kind::OnBucket(Permission::Read)),
    ("ListBucketVersions", Kind::OnBucket(Permission::Read)),
    ("ListBucketMultipartUploads", Kind::OnBucket(Permission::Read)),
    ("GetBucketAcl", Kind::OnBucket(Permission::ReadAcp)),
    ("PutBucketAcl", Kind::OnBucket(Permission::WriteAcp)),
    ("GetObject", Kind::OnObject(READ)),
    ("GetObjectVersion", Kind::OnObject(READ)),
    ("GetObjectAttributes", Kind::OnObject(READ)),
    ("GetObjectVersionAttributes", Kind::OnObject(READ)),
    ("GetObjectTorrent", Kind::OnObject(READ)),
    ("GetObjectVersionTorrent", Kind::OnObject(READ)),
    ("GetObjectVersionForReplication", Kind::OnObject(None)),
    ("GetObjectAcl", Kind::OnObject(READ_ACP)),
    ("GetObjectVersionAcl", Kind::OnObject(READ_ACP)),
    ("PutObjectAcl", Kind::OnObject(WRITE_ACP)),
    ("PutObjectVersionAcl", Kind::OnObject(WRITE_ACP)),
];

const STS_KINDS: &[(&str, Kind)] = &[
    ("GetCallerIdentity", Kind::GetCallerIdentity),
    ("GetSessionToken", Kind::GetSessionToken),
    ("AssumeRole", Kind::AssumeRole),
    ("TagSession", Kind::AssumeRole),
    ("SetSourceIdentity", Kind::AssumeRole),
    ("SetContext", Kind::AssumeRole),
    ("AssumeRoleWithSAML", Kind::AssumeRoleFederated),
    ("AssumeRoleWithWebIdentity", Kind::AssumeRoleFederated),
];

fn look_up<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|(listed, _)| listed.eq_ignore_ascii_case(name)).map(|(_, value)| *value)
}

impl Traits {
    pub(crate) fn of_service(prefix: &str, supports_rcps: bool) -> Self {
        let services = [("s3", Service::S3), ("kms", Service::Kms), ("sts", Service::Sts), ("iam", Service::Iam)];
        Self {
            service: look_up(&services, prefix).unwrap_or(Service::Other),
            kind: Kind::Ordinary,
            supports_rcps,
            class: service_class(prefix),
        }
    }

    pub(crate) fn with_verb(self, verb: &str) -> Self {
        let names_access_point = || verb.as_bytes().windows(11).any(|part| part.eq_ignore_ascii_case(b"AccessPoint"));
        let kind = match self.service {
            Service::S3 if names_access_point() => Some(Kind::ManagesAccessPoint),
            Service::S3 => look_up(S3_KINDS, verb),
            Service::Sts => look_up(STS_KINDS, verb),
            Service::Kms => look_up(&[("RetireGrant", Kind::RetireGrant)], verb),
            Service::Iam | Service::Other => None,
        };
        let direct = DIRECT.iter().position(|it| self.service == Service::S3 && it.eq_ignore_ascii_case(verb));
        Self { kind: kind.unwrap_or(Kind::Ordinary), class: direct.map_or(self.class, |at| at as u8), ..self }
    }

    pub fn assumes_role(self) -> bool {
        matches!(self.kind, Kind::AssumeRole | Kind::AssumeRoleFederated)
    }
}

/// A request's action, resolved.
#[derive(Clone, Copy, Debug)]
pub struct Action<'a> {
    pub name: &'a str,
    /// Its number in the catalogue, if it is listed.
    pub id: Option<u16>,
    pub traits: Traits,
}

impl<'a> Action<'a> {
    pub fn service_name(&self) -> &'a str {
        self.name.split(':').next().unwrap_or_default()
    }
}
