//! The parts of an ARN, and of the ARNs that name principals.

use crate::bytes;

/// A view of `arn:partition:service:region:account:resource`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arn<'a> {
    pub partition: &'a str,
    pub service: &'a str,
    pub region: &'a str,
    pub account: &'a str,
    pub resource: &'a str,
}

/// Splits at the first `separator`. For the short parts of an ARN a plain loop beats `str::split_once`.
#[inline]
fn cut(text: &str, separator: u8) -> Option<(&str, &str)> {
    let at = text.bytes().position(|byte| byte == separator)?;
    Some((text.get(..at)?, text.get(at + 1..)?))
}

/// Where the first five colons are, if the text is an ARN.
#[inline(always)]
fn colons(text: &[u8]) -> Option<[usize; 5]> {
    if !text.starts_with(b"arn:") {
        return None;
    }
    let mut places = bytes::places(text, b':');
    let colons = [(); 5].map(|()| {
        let lowest = places.trailing_zeros() as usize;
        places &= places.wrapping_sub(1);
        lowest
    });
    if colons[4] < 64 {
        return Some(colons);
    }
    let mut all = memchr::memchr_iter(b':', text);
    Some([all.next()?, all.next()?, all.next()?, all.next()?, all.next()?])
}

impl<'a> Arn<'a> {
    #[inline]
    pub fn parse(text: &'a str) -> Option<Self> {
        let [partition, service, region, account, resource] = colons(text.as_bytes())?;
        let part = |colon: usize, end| text.get(colon + 1..end);
        Some(Self {
            partition: part(partition, service)?,
            service: part(service, region)?,
            region: part(region, account)?,
            account: part(account, resource)?,
            resource: part(resource, text.len())?,
        })
    }

    /// The account that owns the resource, if the ARN tells. AWS's own managed resources name `aws`.
    pub fn owner(&self) -> Option<&'a str> {
        Some(self.account).filter(|account| !matches!(*account, "" | "aws"))
    }

    /// Whether this names a bucket or an object in one.
    pub fn is_in_bucket(&self) -> bool {
        self.service == "s3" && self.region.is_empty() && self.account.is_empty()
    }

    /// Whether this names an S3 access point or an object behind one.
    pub fn is_in_access_point(&self) -> bool {
        self.service == "s3" && !self.account.is_empty() && self.resource.starts_with("accesspoint/")
    }

    pub fn is_role(&self) -> bool {
        self.service == "iam" && self.resource.starts_with("role/")
    }

    pub fn is_service_linked_role(&self) -> bool {
        self.service == "iam" && self.resource.starts_with("role/aws-service-role/")
    }

    /// How many bytes at the end of the ARN name something under the resource that holds the policy.
    #[inline]
    pub fn child_length(&self) -> usize {
        let after_name = |rest: &str| bytes::find(rest.as_bytes(), b'/').map_or(0, |at| rest.len() - at);
        match self.service {
            "s3" if self.is_in_bucket() => after_name(self.resource),
            "s3" => self.resource.strip_prefix("accesspoint/").map_or(0, after_name),
            "dynamodb" => {
                let resource = self.resource.as_bytes();
                let index = memchr::memchr_iter(b'/', resource).find(|at| resource[*at..].starts_with(b"/index/"));
                index.map_or(0, |at| resource.len() - at)
            }
            _ => 0,
        }
    }
}

/// Whether the bytes have the `arn:` prefix and six parts.
pub fn is_arn(text: &[u8]) -> bool {
    colons(text).is_some()
}

pub fn is_account_id(text: &str) -> bool {
    text.len() == 12 && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// What a principal's ARN names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Identity<'a> {
    Root,
    User,
    /// `path` begins and ends with a slash.
    Role {
        path: &'a str,
        name: &'a str,
    },
    Session {
        role: &'a str,
        session: &'a str,
    },
    FederatedUser,
    Provider,
}

impl<'a> Identity<'a> {
    pub fn of(arn: &Arn<'a>) -> Option<Self> {
        // An issuer's URL may end in a slash, as Microsoft's do.
        let has_issuer = arn.resource.strip_prefix("oidc-provider/").is_some_and(|issuer| !issuer.is_empty());
        if arn.account.is_empty() || !arn.region.is_empty() || arn.resource.ends_with('/') && !has_issuer {
            return None;
        }
        let Some((kind, rest)) = cut(arn.resource, b'/') else {
            return (arn.service == "iam" && arn.resource == "root").then_some(Self::Root);
        };
        match (arn.service, kind) {
            ("iam", "user") => Some(Self::User),
            ("iam", "role") => {
                let name = last_segment(rest);
                Some(Self::Role { path: &arn.resource[kind.len()..arn.resource.len() - name.len()], name })
            }
            ("iam", "saml-provider" | "oidc-provider") => Some(Self::Provider),
            ("sts", "assumed-role") => cut(rest, b'/')
                .filter(|(role, session)| !role.is_empty() && !session.bytes().any(|byte| byte == b'/'))
                .map(|(role, session)| Self::Session { role, session }),
            ("sts", "federated-user") => Some(Self::FederatedUser),
            _ => None,
        }
    }
}

/// The user or role whose policies a caller has. A session's ARN does not tell its role's path.
pub fn holder_of(caller: &str) -> Option<String> {
    let arn = Arn::parse(caller)?;
    match Identity::of(&arn)? {
        Identity::User | Identity::Role { .. } => Some(caller.into()),
        Identity::Session { role, .. } => Some(format!("arn:{}:iam::{}:role/{role}", arn.partition, arn.account)),
        _ => None,
    }
}

pub fn last_segment(text: &str) -> &str {
    bytes::find_last(text.as_bytes(), b'/').map_or(text, |slash| &text[slash + 1..])
}

/// The pieces of a role's key: the ARN of its sessions up to their name. It leaves the path out, as those ARNs do.
pub fn role_key<'a>(arn: &Arn<'a>, name: &'a str) -> [&'a str; 6] {
    ["arn:", arn.partition, ":sts::", arn.account, ":assumed-role/", name]
}

/// In place of an account, it says that AWS itself owns the resource and lets every account use it.
pub const AWS_ACCOUNT: &str = "aws";
/// The account of origin access identities. They have no policies, so a bucket's alone lets them in.
pub const CLOUDFRONT_ACCOUNT: &str = "cloudfront";
