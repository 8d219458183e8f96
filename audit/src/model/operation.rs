//! One operation, and the action that it needs.

use std::sync::OnceLock;

/// Where a record's parameters hold something.
#[derive(Clone, Copy, Debug, Default)]
pub struct Selector {
    /// Names with dots between them.
    pub path: &'static str,
    /// Its value shows that something was sent, but is not the text that is wanted, unless it is an ARN.
    pub is_sign_only: bool,
    /// Only a value that has this counts, and what follows it is a resource's name.
    pub start: Option<&'static str>,
    /// What stands in for it where it is not sent.
    pub default: Option<&'static str>,
}

/// The keys that a service puts in the sessions that it starts, whichever service they then call.
pub const OF_ISSUING_SERVICES: &[&str] = &[
    "ec2:RoleDelivery",
    "ec2:SourceInstanceARN",
    "ssm:SourceInstanceArn",
    "lambda:SourceFunctionArn",
    "glue:CredentialIssuingService",
    "glue:RoleAssumedBy",
    "codebuild:BuildArn",
    "codebuild:ProjectArn",
    "identitystore:*",
    "identitycenter:*",
    "saml:*",
];

/// Context keys that a request can carry.
#[derive(Debug, Default)]
pub struct KeySet {
    /// The service's own.
    pub keys: Vec<&'static str>,
    pub has_request_tags: bool,
    pub has_resource_tags: bool,
}

/// A type of resource that an action takes.
#[derive(Debug)]
pub struct Taken {
    pub kind: usize,
    /// The position among the service's sets of the keys that the resource brings.
    pub keys: usize,
    /// Those and the action's own.
    pub all_keys: OnceLock<KeySet>,
}

#[derive(Debug, Default)]
pub struct Action {
    /// With its service's prefix.
    pub name: Box<str>,
    /// A position among the service's sets of keys.
    pub keys: usize,
    pub types: Vec<Taken>,
    /// Those on a resource of any type.
    pub all_keys: OnceLock<KeySet>,
}

/// When a type of resource is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Created,
    Always,
    IfNamed,
    PerhapsIfNamed,
    Perhaps,
}

/// A type of resource, and for each variable of its ARN the parameters that fill it.
#[derive(Debug)]
pub struct Slot {
    pub kind: usize,
    pub mode: Mode,
    pub variables: Vec<Vec<Selector>>,
    /// The variable that names the resource itself.
    pub own: usize,
}

#[derive(Debug)]
pub enum Trigger {
    Always,
    Tags,
    Parameters(Vec<Selector>),
    /// It is checked in each Region that they name.
    Regions(Vec<Selector>),
}

/// An action that an operation needs beside its own.
#[derive(Debug)]
pub struct Further {
    pub action: Box<str>,
    /// Whether it surely applies once it is triggered.
    pub is_sure: bool,
    pub trigger: Trigger,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TagForm {
    List,
    Map,
    Keys,
    /// Tags that may or may not count as the request's.
    Other,
}

#[derive(Debug)]
pub struct KeyParameter {
    pub key: &'static str,
    pub selectors: Vec<Selector>,
    pub must_be_arn: bool,
    pub is_absent_unless_sent: bool,
}

#[derive(Debug, Default)]
pub struct Operation {
    /// The action that always applies, without its prefix. Empty if the sources do not tell.
    pub action: &'static str,
    /// No SDK has it, so the names of its parameters are guesses, and a missing one proves nothing.
    pub is_guessed: bool,
    pub has_required_parameters: bool,
    /// Without a user's name it acts on the calling user.
    pub defaults_to_caller: bool,
    pub slots: Vec<Slot>,
    /// The parameters that name a resource of any of the action's types.
    pub any_resource: Vec<Selector>,
    /// With one of these, the call is on none of those types.
    pub no_resource: Vec<Selector>,
    pub keys: Vec<KeyParameter>,
    pub tags: Vec<(TagForm, Selector)>,
    pub further: Vec<Further>,
    /// The value of `iam:PassedToService`.
    pub passes_role_to: Option<&'static str>,
    /// The names of its parameters, if another operation has its name and its event source.
    pub parameters: Vec<&'static str>,
    /// Those of them that every call has.
    pub required: Vec<&'static str>,
}
