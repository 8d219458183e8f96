//! One call to S3, as far as it bears on authorization.

use crate::operation::Operation;
use crate::parameter::Parameter;
use crate::target::Target;

/// An operation with its target and parameters. It borrows all of its text.
#[derive(Clone, Copy, Debug)]
pub struct Call<'a> {
    pub(crate) operation: Operation,
    pub(crate) target: Target<'a>,
    pub(crate) copy_source: Option<Target<'a>>,
    pub(crate) parameters: &'a [(Parameter, &'a str)],
    pub(crate) tags: &'a [(&'a str, &'a str)],
    /// The principal that began the multipart upload which the call names.
    pub(crate) initiator: Option<&'a str>,
}

impl<'a> Call<'a> {
    /// A call without parameters. What the operation has no use for, such as a key on a list, is ignored.
    pub fn new(operation: Operation, target: Target<'a>) -> Self {
        Self { operation, target, copy_source: None, parameters: &[], tags: &[], initiator: None }
    }

    /// Sets the parameters that the call came with. Those that the operation does not take are ignored.
    #[must_use]
    pub fn with_parameters(self, parameters: &'a [(Parameter, &'a str)]) -> Self {
        Self { parameters, ..self }
    }

    /// Sets the object that a copy reads. Without it, the source is read from [`Parameter::CopySource`] and nothing is
    /// known of its owner, ACL or tags. A server sets it, so that the object authorized is the object that it reads.
    #[must_use]
    pub fn with_copy_source(self, source: Target<'a>) -> Self {
        Self { copy_source: Some(source), ..self }
    }

    /// Sets the tags in the body of a PutObjectTagging, PostObject or CreateBucket. Tags in a header are
    /// [`Parameter::Tagging`].
    #[must_use]
    pub fn with_tags(self, tags: &'a [(&'a str, &'a str)]) -> Self {
        Self { tags, ..self }
    }

    /// The object whose tags the call copies.
    pub(crate) fn tag_source(&self) -> Option<Target<'a>> {
        let copies_tags = self.operation.row().parameters.contains(Parameter::TaggingDirective);
        self.copy_source.filter(|_| copies_tags && self.parameter(Parameter::TaggingDirective) != Some("REPLACE"))
    }

    pub(crate) fn parameter(&self, wanted: Parameter) -> Option<&'a str> {
        let given = self.parameters.iter().find(|(parameter, _)| *parameter == wanted);
        given.filter(|_| self.operation.row().parameters.contains(wanted)).map(|(_, value)| *value)
    }
}
