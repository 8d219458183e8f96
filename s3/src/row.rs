//! What the table says about one operation.

use crate::parameter::{Parameter, ParameterSet};

#[derive(Debug)]
pub(crate) struct Row {
    pub name: &'static str,
    pub scope: Scope,
    pub action: &'static str,
    /// The action that replaces `action` when the call names a version.
    pub version_action: Option<&'static str>,
    /// The parameters that the operation takes. All others are ignored.
    pub parameters: ParameterSet,
    /// The keys that the tags in the request give.
    pub request_tags: Option<TagKeys>,
    pub sees_existing_tags: bool,
    /// Whether the initiator of the upload needs no policy for it.
    pub is_open_to_initiator: bool,
    /// The value of `s3:ObjectCreationOperation`.
    pub creates_object: Option<bool>,
    pub extras: &'static [Extra],
    /// CloudTrail's name, where it is not the API's.
    pub event_name: Option<&'static str>,
    /// The names in server access logs, the usual one first.
    pub log_names: &'static [&'static str],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TagKeys {
    /// The family of keys for the values, ending in `/*`.
    pub values: &'static str,
    /// The multivalued key for the names.
    pub names: &'static str,
}

/// A further action that a call may need.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extra {
    pub action: &'static str,
    pub on: Subject,
    pub when: Trigger,
}

/// What a check is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Target,
    /// The object that the call is about to create.
    NewObject,
    /// The ACL of that object.
    NewAcl,
    /// The object now at the target's key, which a conditional write reads.
    Current,
    /// The object that a copy reads.
    Source,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Trigger {
    /// Nothing in the call tells, so the stricter reading holds.
    Presumed,
    AnyOf(ParameterSet),
    /// The parameter is given with any value but this one.
    OtherThan(Parameter, &'static str),
    /// The call grants something to someone.
    SharedAcl,
    /// The call sets tags, or copies them.
    Tags,
    CopiedTags,
}

impl Row {
    const fn new(name: &'static str, scope: Scope, action: &'static str) -> Self {
        Self {
            name,
            scope,
            action,
            version_action: None,
            parameters: ParameterSet::of(&[]),
            request_tags: None,
            sees_existing_tags: false,
            is_open_to_initiator: false,
            creates_object: None,
            extras: &[],
            event_name: None,
            log_names: &[],
        }
    }

    pub const fn versioned(self, action: &'static str) -> Self {
        Self { version_action: Some(action), ..self }
    }

    pub const fn takes(self, parameters: ParameterSet) -> Self {
        Self { parameters: self.parameters.union(parameters), ..self }
    }

    pub const fn request_tags(self, keys: TagKeys) -> Self {
        Self { request_tags: Some(keys), ..self }
    }

    pub const fn existing_tags(self) -> Self {
        Self { sees_existing_tags: true, ..self }
    }

    pub const fn open_to_initiator(self) -> Self {
        Self { is_open_to_initiator: true, ..self }
    }

    pub const fn creates_object(self, creates: bool) -> Self {
        Self { creates_object: Some(creates), ..self }
    }

    pub const fn extras(self, extras: &'static [Extra]) -> Self {
        Self { extras, ..self }
    }

    pub const fn event(self, name: &'static str) -> Self {
        Self { event_name: Some(name), ..self }
    }

    pub const fn logs(self, log_names: &'static [&'static str]) -> Self {
        Self { log_names, ..self }
    }
}

pub(crate) const fn account(name: &'static str, action: &'static str) -> Row {
    Row::new(name, Scope::Account, action)
}

pub(crate) const fn bucket(name: &'static str, action: &'static str) -> Row {
    Row::new(name, Scope::Bucket, action)
}

pub(crate) const fn object(name: &'static str, action: &'static str) -> Row {
    Row::new(name, Scope::Object, action)
}

/// The kind of resource that an operation's actions are checked on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scope {
    /// No bucket: the resource is `*`.
    Account,
    /// A bucket. Lists are of this kind.
    Bucket,
    /// An object. DeleteObjects is of this kind: it is checked once for each key.
    Object,
}
