//! The compiler's entry points.

use std::path::Path;

use bumpalo::Bump;
use iamtable_engine::{Engine, Estate, Policy};

use crate::error::{Error, Source};
use crate::fault::within;
use crate::json::Place;
use crate::limits::{Limit, Limits};
use crate::reader::Reader;
use crate::request::RequestBuf;
use crate::validate::{Finding, PolicyKind, validate};
use crate::{estate, input, portable, request};

/// Compiles policies, estates and requests from JSON. It keeps nothing between calls.
///
/// ```
/// use iamtable::{Compiler, PolicyKind};
///
/// let text = r#"{"Version": "2012-10-17", "Statement": {"Effect": "Allow", "Action": "s3:GetObjcet", "Resource": "*"}}"#;
/// let compiler = Compiler::new();
/// assert_eq!(compiler.policy("Read", text)?.name(), "Read");
/// assert_eq!(compiler.validate(PolicyKind::Identity, text)[0].code(), "unknown-action");
///
/// let error = compiler.policy("read.json", &text.replace("Effect", "Efect")).unwrap_err();
/// assert_eq!(error.to_string(), r#"read.json:1:41: unknown element "Efect"; did you mean "Effect"?"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Compiler {
    limits: Limits,
}

impl Compiler {
    /// A compiler with the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// A compiler with other limits.
    pub fn with_limits(limits: Limits) -> Self {
        Self { limits }
    }

    /// The limits that it keeps to.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Compiles a policy of any type. Decisions and errors cite it by `name`.
    ///
    /// The text may also be the output of an AWS command that returns one, such as `aws s3api get-bucket-policy`, a
    /// JSON string, or percent-encoded.
    pub fn policy(&self, name: &str, text: &str) -> Result<Policy, Error> {
        Reader::new(&Bump::new(), &self.limits).policy(&Source::new(name, text), name)
    }

    /// Compiles a policy file, and names the policy after it.
    pub fn load_policy(&self, path: impl AsRef<Path>) -> Result<Policy, Error> {
        self.policy(&input::name_of(path.as_ref()), &input::read(path.as_ref(), &self.limits, Limit::PolicyBytes)?)
    }

    /// Compiles an estate in any supported format. Errors cite it by `name`.
    ///
    /// This reads no file, so an estate that gives a policy by its path needs [`load`](Self::load).
    pub fn estate(&self, name: &str, text: &str) -> Result<Estate, Error> {
        estate::read(&mut Reader::new(&Bump::new(), &self.limits), &Source::new(name, text), None)
    }

    /// Compiles an estate from a file in any supported format, or from a folder that iam-collect wrote.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Estate, Error> {
        Ok(portable::load(path.as_ref(), &self.limits)?.0)
    }

    /// Every reason for which AWS would refuse the text as a new policy of this kind, and every likely mistake, in the
    /// order of the text. If none [is an error](Finding::is_error), the policy also compiles.
    pub fn validate(&self, kind: PolicyKind, text: &str) -> Vec<Finding> {
        validate(kind, None, text, &self.limits)
    }

    /// The same for the policy of one bucket, given by name, in which all of its resources must lie.
    pub fn validate_bucket_policy(&self, bucket: &str, text: &str) -> Vec<Finding> {
        validate(PolicyKind::Bucket, Some(bucket), text, &self.limits)
    }

    /// Reads a request from JSON. A session policy given by name is the one that `engine` has.
    pub fn request(&self, text: &str, engine: &Engine) -> Result<RequestBuf, Error> {
        let (arena, source) = (Bump::new(), Source::new("request", text));
        let mut reader = Reader::new(&arena, &self.limits);
        source.locate(within(&self.limits, Limit::LineBytes, text.len(), "the request", Place::default()))?;
        let root = reader.parse(&source)?;
        source.locate(request::read(&mut reader, &source, root, engine))
    }
}
