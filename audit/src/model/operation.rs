//! One operation, and the action that it needs.

/// Where a record's parameters hold something.
#[derive(Clone, Copy, Debug)]
pub struct Selector {
    /// Names with dots between them.
    pub path: &'static str,
    /// Its value shows that something was sent, but is not the text that is wanted, unless it is an ARN.
    pub is_sign_only: bool,
}

#[derive(Debug)]
pub struct Action {
    /// With its service's prefix.
    pub name: Box<str>,
    /// A position among the service's sets of keys.
    pub keys: usize,
    /// The position of each resource type that it takes, and of the keys that it has on that type.
    pub types: Vec<(usize, usize)>,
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
    pub keys: Vec<KeyParameter>,
    pub tags: Vec<(TagForm, Selector)>,
    pub further: Vec<Further>,
    /// The value of `iam:PassedToService`.
    pub passes_role_to: Option<&'static str>,
    /// The names of its parameters, if another operation has its name and its event source.
    pub parameters: Vec<&'static str>,
}
