//! Context keys, resolved to the place that their value comes from.

use std::sync::{Arc, LazyLock};

use super::tag_keys::TagFamily;
use crate::context::ContextKey;
use crate::values::Form;

/// Where a key's value comes from. All but the first two are derived from the estate and the request where possible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Context,
    /// The context, whose value is unknown unless it has the key's [form](Key::form).
    CheckedContext,
    PrincipalArn,
    PrincipalAccount,
    PrincipalType,
    Username,
    Userid,
    PrincipalIsAwsService,
    PrincipalServiceName,
    PrincipalServiceNamesList,
    PrincipalOrgId,
    PrincipalOrgPaths,
    PrincipalTag,
    ResourceAccount,
    S3ResourceAccount,
    ResourceOrgId,
    ResourceOrgPaths,
    ResourceTag,
    /// A service's own key for a resource's tag.
    ServiceTag,
    DataAccessPointArn,
    DataAccessPointAccount,
    AccessPointNetworkOrigin,
    /// Nowhere: the key stands for content that is not known.
    Unknown,
}

/// A name that ends in a slash stands for a family of keys.
const DERIVED: &[(&str, Slot)] = &[
    ("aws:PrincipalArn", Slot::PrincipalArn),
    ("aws:PrincipalAccount", Slot::PrincipalAccount),
    ("aws:PrincipalType", Slot::PrincipalType),
    ("aws:username", Slot::Username),
    ("aws:userid", Slot::Userid),
    ("aws:PrincipalIsAWSService", Slot::PrincipalIsAwsService),
    ("aws:PrincipalServiceName", Slot::PrincipalServiceName),
    ("aws:PrincipalServiceNamesList", Slot::PrincipalServiceNamesList),
    ("aws:PrincipalOrgID", Slot::PrincipalOrgId),
    ("aws:PrincipalOrgPaths", Slot::PrincipalOrgPaths),
    ("aws:PrincipalTag/", Slot::PrincipalTag),
    ("aws:ResourceAccount", Slot::ResourceAccount),
    ("s3:ResourceAccount", Slot::S3ResourceAccount),
    ("aws:ResourceOrgID", Slot::ResourceOrgId),
    ("aws:ResourceOrgPaths", Slot::ResourceOrgPaths),
    ("aws:ResourceTag/", Slot::ResourceTag),
    ("s3:DataAccessPointArn", Slot::DataAccessPointArn),
    ("s3:DataAccessPointAccount", Slot::DataAccessPointAccount),
    ("s3:AccessPointNetworkOrigin", Slot::AccessPointNetworkOrigin),
    (UNKNOWN_CONTENT, Slot::Unknown),
];

#[derive(Clone, Debug)]
pub struct Key {
    /// As the policy spells it.
    pub name: Arc<str>,
    pub slot: Slot,
    /// The type in which AWS always gives it.
    pub form: Form,
    tag_start: u8,
    /// For [`Slot::ServiceTag`], a position in [`TagFamily::all`].
    tag_family: u8,
    /// Its number as a [`ContextKey`], or zero.
    pub(crate) typed: u8,
}

impl Key {
    pub fn new(name: &str) -> Self {
        let family = name.find('/').map_or(name, |slash| &name[..=slash]);
        let derived = DERIVED.iter().find(|(derived, _)| derived.eq_ignore_ascii_case(family));
        let of_service = || TagFamily::all().iter().position(|it| it.name.eq_ignore_ascii_case(family));
        let (slot, tag_start, tag_family) = match derived {
            Some((_, slot)) => (*slot, family.len() as u8, 0),
            None => match family.ends_with('/').then(of_service).flatten() {
                Some(position) => (Slot::ServiceTag, family.len() as u8, position as u8),
                None => (Slot::Context, 0, 0),
            },
        };
        let typed = ContextKey::new(name).map_or(0, |key| key.number() as u8);
        Self { name: name.into(), slot, form: Form::Text, tag_start, tag_family, typed }
    }

    /// A key that only the context gives gets this form.
    pub fn with_form(self, form: Form) -> Self {
        match (self.slot, form) {
            (Slot::Context, Form::Text) => self,
            (Slot::Context, _) => Self { slot: Slot::CheckedContext, form, ..self },
            _ => self,
        }
    }

    pub(crate) fn tag_family(&self) -> &'static TagFamily {
        &TagFamily::all()[usize::from(self.tag_family)]
    }

    /// For a key of a tag family, the tag's name.
    pub fn tag(&self) -> &str {
        &self.name[self.tag_start.into()..]
    }
}

/// `true` says that a federated user's session is one of the console, in which it may call IAM.
pub const CONSOLE_SESSION: &str = "iamtable:ConsoleSession";
/// `true` says that the KMS key is managed by AWS, so that RCPs do not apply to it.
pub const AWS_MANAGED_KEY: &str = "iamtable:AwsManagedKey";
/// The path of a session's role that the estate lacks. A star in it stands for what is not known.
pub const ROLE_PATH: &str = "iamtable:RolePath";
/// Listed as unknown, it lets a role's ARN stand for a session of any name in `aws:userid`.
pub const SESSION_NAME: &str = "iamtable:SessionName";
/// Listed as unknown, it says that session tags may replace the principal's own.
pub const SESSION_TAGS: &str = "iamtable:SessionTags";
/// The keys that begin so are unknown whatever a request says. The rest of the name tells what is not known.
pub const UNKNOWN_CONTENT: &str = "iamtable:unknown/";

/// The keys that the flow itself reads.
pub(crate) struct FlowKeys {
    pub source_vpce: Key,
    pub source_vpc: Key,
    pub access_point_arn: Key,
    pub console_session: Key,
    pub aws_managed_key: Key,
    pub role_path: Key,
}

impl FlowKeys {
    pub fn get() -> &'static Self {
        static KEYS: LazyLock<FlowKeys> = LazyLock::new(|| FlowKeys {
            source_vpce: Key::new("aws:SourceVpce"),
            source_vpc: Key::new("aws:SourceVpc"),
            access_point_arn: Key::new("s3:DataAccessPointArn"),
            console_session: Key::new(CONSOLE_SESSION),
            aws_managed_key: Key::new(AWS_MANAGED_KEY),
            role_path: Key::new(ROLE_PATH),
        });
        &KEYS
    }
}
