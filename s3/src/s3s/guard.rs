//! The guard's settings, and the steps that every call goes through.

use std::fmt;
use std::net::IpAddr;
use std::sync::Arc;

use http::{Extensions, HeaderMap};
use iamtable_engine::{LiveEngine, Request};
use jiff::Timestamp;
use s3s::access::{S3Access, S3AccessContext};
use s3s::service::S3ServiceBuilder;
use s3s::{S3Error, S3ErrorCode, S3Request, S3Result, s3_error};

use super::borrowed;
use super::connection::{self, IsProxy};
use super::context::Context;
use super::description::Description;
use super::identity::{Identities, Identity};
use super::permit::Permit;
use super::signature::Signature;
use super::storage::Storage;
use super::verdict::Verdict;
use crate::authorizer::Authorizer;
use crate::operation::{Operation, Scope};

type Observer = dyn Fn(&Verdict<'_>) + Send + Sync;

/// Stands between `s3s` and a server's storage, and authorizes every call through the table of operations.
///
/// The engine's estate must name the account of every bucket. To the guard, any other bucket does not exist.
///
/// # What it does
///
/// - It decides every operation through the table, from the parsed input that your storage gets. It denies
///   CreateSession and ListDirectoryBuckets, which the table lacks.
/// - It hands on only the allowed keys of a DeleteObjects, and adds an error for each of the others.
/// - It turns `NoSuchKey` into 403 for a caller who may not list the key, and a denied read of a missing key into 404
///   for one who may.
/// - It reads ACLs from headers and bodies, validates bucket policies, and applies Block Public Access and Object
///   Ownership to what is about to be stored. A new bucket is checked as having all four flags on, as in AWS.
/// - It checks `x-amz-expected-bucket-owner`, and refuses an `x-amz-` header that the signature does not cover.
/// - It refuses a URL presigned with version 4 for more than seven days: 400 `AuthorizationQueryParametersError`. As in
///   AWS, version 2 has no such limit; a Deny on `s3:signatureversion` shuts it out.
/// - It lets an upload's initiator abort it and list its parts.
/// - It tells the client `Access Denied` and no more. `with_observer` gives you the policy and the statement.
///
/// It also takes out of your answers what needs a further permission:
///
/// | In | Shown only with |
/// |---|---|
/// | GetObject, HeadObject: the tag count | `s3:GetObjectTagging`, or `s3:GetObjectVersionTagging` for a version |
/// | The lock's mode and date | `s3:GetObjectRetention` |
/// | The legal hold | `s3:GetObjectLegalHold` |
/// | ListObjects, ListObjectsV2: an object's owner | `s3:GetObjectAcl` on that object. Set `encoding_type` in the answer if you encode its keys |
///
/// # Context keys
///
/// | Keys | From |
/// |---|---|
/// | `aws:SourceIp`, `aws:SecureTransport`, `s3:TlsVersion` | The `Connection`. With `with_trusted_proxies`, from `X-Forwarded-For`, read from the right up to the first stranger, and `X-Forwarded-Proto` |
/// | `aws:CurrentTime`, `aws:EpochTime` | The system's clock |
/// | `aws:RequestedRegion` | `with_region`; by default `us-east-1` |
/// | `aws:UserAgent`, `aws:Referer` | The headers |
/// | `aws:ViaAWSService` | `false`, unless the `Identity` or the `Connection` gives it |
/// | `s3:authType`, `s3:signatureversion`, `s3:x-amz-content-sha256` | The signature. An anonymous request has none |
/// | `s3:signatureAge` | The date of a presigned URL or a form |
/// | `s3:prefix`, `s3:x-amz-acl`, `s3:RequestObjectTag/…`, the encryption and lock keys, and the like | The call's input |
///
/// A key that cannot be known is unknown, not absent, and a call that hangs on it is denied. That is so of the first
/// row without a `Connection` or from a proxy that does not say, of the age of a signature of version 2, and of the
/// version and the age of a form that did not come through `call`.
#[must_use]
pub struct Guard {
    pub(super) engine: Arc<LiveEngine>,
    pub(super) storage: Box<dyn Storage>,
    pub(super) partition: String,
    identities: Box<dyn Identities>,
    anonymous: Arc<Identity>,
    region: String,
    is_proxy: Box<IsProxy>,
    observer: Option<Box<Observer>>,
}

impl Guard {
    /// A guard in `us-east-1` that trusts no proxy.
    pub fn new(engine: Arc<LiveEngine>, identities: impl Identities, storage: impl Storage) -> Self {
        Self {
            engine,
            storage: Box::new(storage),
            partition: "aws".to_owned(),
            identities: Box::new(identities),
            anonymous: Arc::new(Identity::new("anonymous")),
            region: "us-east-1".to_owned(),
            is_proxy: Box::new(|_| false),
            observer: None,
        }
    }

    /// Sets the partition in the ARNs of buckets, such as `aws-cn`.
    pub fn with_partition(self, partition: &str) -> Self {
        Self { partition: partition.to_owned(), ..self }
    }

    /// Sets `aws:RequestedRegion`. The region in a signature is the client's choice, and is not used.
    pub fn with_region(self, region: &str) -> Self {
        Self { region: region.to_owned(), ..self }
    }

    /// Believes `X-Forwarded-For` and `X-Forwarded-Proto` from the peers for which `is_proxy` holds. They must set both.
    pub fn with_trusted_proxies(self, is_proxy: impl Fn(IpAddr) -> bool + Send + Sync + 'static) -> Self {
        Self { is_proxy: Box::new(is_proxy), ..self }
    }

    /// Tells `observer` how each call ended that came as far as a decision, and each key of a DeleteObjects.
    pub fn with_observer(self, observer: impl Fn(&Verdict<'_>) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Box::new(observer)), ..self }
    }

    /// Starts a service that lets anonymous requests reach the guard. It still needs `set_auth`, for signatures.
    /// Hand it each request with [`call`](super::call).
    ///
    /// A custom route of `s3s` does not pass through the guard.
    pub fn into_builder(self) -> S3ServiceBuilder {
        let mut builder = S3ServiceBuilder::new(self);
        builder.set_access(LeaveToGuard);
        builder
    }

    pub(super) async fn identify(&self, operation: Operation, head: Head<'_>) -> S3Result<Caller> {
        let (now, mut context) = (Timestamp::now(), Context::default());
        let signature = head.access_key.map(|key| match operation.name() {
            "PostObject" => (key, Signature::of_form(head.headers, head.extensions.get())),
            _ => (key, Signature::of(head.headers, head.query)),
        });
        let identity = match &signature {
            Some((access_key, signature)) => {
                if let Some(name) = signature.unsigned_header() {
                    return Err(s3_error!(AccessDenied, "the signature does not cover the header {name}"));
                }
                signature.check_lifetime()?;
                self.identities.identify(access_key, signature.session_token().as_deref()).await?
            }
            None => self.anonymous.clone(),
        };
        context.extend(&identity.context);
        connection::describe(head.extensions.get(), head.headers, &*self.is_proxy, &mut context);
        context.add_request_keys(head.headers, &self.region, now);
        if let Some((_, signature)) = signature {
            signature.describe(now, &mut context);
        }
        // The storage takes the request, and the observer is told afterwards.
        let extensions = if self.observer.is_some() { head.extensions.clone() } else { Extensions::new() };
        Ok(Caller { operation, identity, context, now, extensions })
    }

    pub(super) async fn enter(&self, name: &str, head: Head<'_>, mut call: Description) -> S3Result<(Passage, Permit)> {
        let caller = self.identify(find(name)?, head).await?;
        let target = (caller.operation.scope() != Scope::Account).then_some(&call.target);
        let hold = self.storage.hold(caller.operation, target.as_slice(), call.source.as_ref()).await?;
        match self.permit(&caller, &mut call).await {
            Ok(permit) => Ok((Passage { caller, call, _hold: hold }, permit)),
            Err(error) => {
                self.report(&caller, &call, Some(&error));
                Err(error)
            }
        }
    }

    /// Hides that a key is missing from a caller who may not list it.
    pub(super) fn leave<T>(&self, passage: Passage, answer: S3Result<T>) -> S3Result<T> {
        let Passage { caller, call, .. } = &passage;
        let answer = answer.map_err(|error| {
            if !matches!(error.code(), S3ErrorCode::NoSuchKey | S3ErrorCode::NoSuchVersion) {
                return error;
            }
            self.missing_key(&self.engine.snapshot(), caller, call, call.source.is_some()).into()
        });
        self.report(caller, call, answer.as_ref().err());
        answer
    }

    pub(super) fn report(&self, caller: &Caller, call: &Description, error: Option<&S3Error>) {
        if let Some(observer) = &self.observer {
            observer(&Verdict { caller, call, error });
        }
    }
}

impl fmt::Debug for Guard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Guard")
            .field("partition", &self.partition)
            .field("region", &self.region)
            .finish_non_exhaustive()
    }
}

pub(super) fn find(name: &str) -> S3Result<Operation> {
    Operation::from_name(name).ok_or_else(|| s3_error!(AccessDenied, "no rule is known for authorizing {name}"))
}

/// A request without its input.
pub(super) struct Head<'r> {
    headers: &'r HeaderMap,
    query: &'r str,
    extensions: &'r Extensions,
    access_key: Option<&'r str>,
}

impl<'r> Head<'r> {
    pub fn of<T>(request: &'r S3Request<T>) -> Self {
        Self {
            headers: &request.headers,
            query: request.uri.query().unwrap_or_default(),
            extensions: &request.extensions,
            access_key: request.credentials.as_ref().map(|credentials| credentials.access_key.as_str()),
        }
    }
}

/// Who makes a call, and in what circumstances.
#[derive(Debug)]
pub(super) struct Caller {
    pub operation: Operation,
    pub identity: Arc<Identity>,
    pub context: Context,
    pub now: Timestamp,
    pub extensions: Extensions,
}

impl Caller {
    pub fn with_authorizer<T>(&self, engine: &iamtable_engine::Engine, ask: impl FnOnce(Authorizer<'_>) -> T) -> T {
        let (context, session_tags) = (borrowed(&self.context.keys), borrowed(&self.identity.session_tags));
        let request = Request::new(&self.identity.principal, "")
            .with_context(&context)
            .with_unknown(&self.context.unknown)
            .with_session_policies(&self.identity.session_policies)
            .with_session_tags(&session_tags);
        let request = self.identity.federated_by.as_ref().map_or(request, |user| request.with_federated_by(user));
        ask(Authorizer::new(engine, request))
    }
}

/// An allowed call, while the storage serves it.
pub(super) struct Passage {
    pub caller: Caller,
    pub call: Description,
    _hold: Box<dyn Send>,
}

/// By default `s3s` turns every anonymous request away.
struct LeaveToGuard;

#[async_trait::async_trait]
impl S3Access for LeaveToGuard {
    async fn check(&self, _: &mut S3AccessContext<'_>) -> S3Result<()> {
        Ok(())
    }
}
