//! Deciding a call with its objects' facts unknown, and fetching those that it turns out to hang on.

use iamtable_engine::{Engine, Estate, Object};
use s3s::{S3Error, S3Result, s3_error};

use super::description::{Description, Stores};
use super::guard::{Caller, Guard};
use super::permit::Permit;
use super::storage::{Location, ObjectAcl};
use super::{Pairs, borrowed};
use crate::call::Call;
use crate::fact::Fact;
use crate::operation::{Operation, Scope};
use crate::refusal::{ErrorCode, Refusal};
use crate::target::Target;

/// What has been fetched of one object. `None` is not yet.
#[derive(Default)]
struct Fetched {
    acl: Option<Option<ObjectAcl>>,
    tags: Option<Pairs>,
}

impl Fetched {
    fn with_target<T>(&self, bare: Target<'_>, ask: impl FnOnce(Target<'_>) -> T) -> T {
        let object: Option<Object> = self.acl.as_ref().and_then(Option::as_ref).map(ObjectAcl::object);
        let tags = borrowed(self.tags.as_deref().unwrap_or_default());
        let (lacks_acl, lacks_tags) = (self.acl.is_none(), self.tags.is_none());
        ask(Target { object: object.as_ref(), existing_tags: &tags, lacks_acl, lacks_tags, ..bare })
    }
}

impl Guard {
    /// Everything between knowing the caller and serving the call, on one snapshot of the policies.
    pub(super) async fn permit(&self, caller: &Caller, call: &mut Description) -> S3Result<Permit> {
        let engine = self.engine.snapshot();
        if matches!(call.stores, Stores::Bucket) {
            // The policy of a bucket that already has the name has no say in who may create one.
            let mut removal = Estate::new();
            removal.remove_resource(&call.target.bucket_arn(&self.partition));
            let without_bucket = engine.with(removal).map_err(S3Error::internal_error)?;
            self.judge(&without_bucket, caller, call).await?;
            return self.admit(&engine, caller, call, Vec::new());
        }
        if caller.operation.scope() != Scope::Account {
            self.find_bucket(&engine, &call.target)?;
        }
        if let Some(source) = &call.source {
            self.find_bucket(&engine, source)?;
        }

        let upload = match &call.upload_id {
            Some(id) => self.storage.upload(&call.target, id).await?,
            None => Some(Vec::new()),
        };
        let lacks_upload = upload.is_none();
        call.inherit(upload.unwrap_or_default())?;
        call.count_retention_days(caller.now)?;
        let source_tags = self.judge(&engine, caller, call).await?;
        if lacks_upload {
            return Err(s3_error!(NoSuchUpload, "no such upload is in progress for this key"));
        }
        self.admit(&engine, caller, call, source_tags)
    }

    /// The engine takes a bucket that it lacks for the caller's own, so such a bucket must not reach it.
    pub(super) fn find_bucket<'e>(&self, engine: &'e Engine, location: &Location) -> S3Result<&'e str> {
        let owner = engine.resource_account(&location.bucket_arn(&self.partition));
        owner.ok_or_else(|| s3_error!(NoSuchBucket, "the bucket does not exist"))
    }

    fn check_expected_owners(&self, engine: &Engine, call: &Description) -> S3Result<()> {
        let expectations =
            [(Some(&call.target), &call.expected_owner), (call.source.as_ref(), &call.expected_source_owner)];
        for (is_source, (location, expected)) in [false, true].into_iter().zip(expectations) {
            if let Some((location, expected)) = location.zip(expected.as_ref())
                && self.find_bucket(engine, location)? != expected
            {
                let refusal = Refusal::new(ErrorCode::AccessDenied, "the bucket's owner is not the expected one");
                return Err(refusal.on_source(is_source).into());
            }
        }
        Ok(())
    }

    /// Gives the tags of the copy's source, if they were fetched.
    pub(super) async fn judge(&self, engine: &Engine, caller: &Caller, call: &Description) -> S3Result<Pairs> {
        self.check_expected_owners(engine, call)?;
        let (mut target, mut source) = (Fetched::default(), Fetched::default());
        loop {
            let authorize = |call: &Call| caller.with_authorizer(engine, |authorizer| authorizer.authorize(call));
            let Err(refusal) = self.with_call(caller, call, &target, &source, authorize) else {
                return Ok(source.tags.unwrap_or_default());
            };
            let mut has_learnt = self.fetch(&call.target, [Fact::Acl, Fact::Tags], &refusal, &mut target).await?;
            if let Some(location) = &call.source {
                has_learnt |= self.fetch(location, [Fact::SourceAcl, Fact::SourceTags], &refusal, &mut source).await?;
            }
            if !has_learnt {
                let fetched = if refusal.is_on_source() { source } else { target };
                return Err(self.deny(engine, caller, call, refusal, fetched).await?.into());
            }
        }
    }

    /// Which calls of a DeleteObjects are allowed whatever their objects' facts are. It looks only at those that differ
    /// from the first in the key alone, and leaves the rest to [`Self::judge`].
    pub(super) fn surely_deletable(&self, engine: &Engine, caller: &Caller, calls: &[Description]) -> Vec<bool> {
        let Some(first) = calls.first() else { return Vec::new() };
        let is_owner_expected = self.check_expected_owners(engine, first).is_ok();
        let keys: Vec<_> = calls.iter().map(|call| &*call.target.key).collect();
        let allowed = self.with_call(caller, first, &Fetched::default(), &Fetched::default(), |call| {
            caller.with_authorizer(engine, |authorizer| authorizer.allows_deleting(call, &keys))
        });
        let is_alike = |call: &Description| {
            call.target.version_id == first.target.version_id && call.parameters == first.parameters
        };
        calls.iter().zip(allowed).map(|(call, is_allowed)| is_allowed && is_owner_expected && is_alike(call)).collect()
    }

    fn with_call<T>(
        &self,
        caller: &Caller,
        call: &Description,
        target: &Fetched,
        source: &Fetched,
        authorize: impl FnOnce(&Call) -> T,
    ) -> T {
        let parameters: Vec<_> =
            call.parameters.iter().map(|(parameter, value)| (*parameter, value.as_str())).collect();
        let tags = borrowed(&call.tags);
        target.with_target(call.target.target(&self.partition), |target| {
            let whole = Call::new(caller.operation, target).with_parameters(&parameters).with_tags(&tags);
            let whole = Call { initiator: call.initiator.as_deref(), ..whole };
            match &call.source {
                Some(from) => {
                    source.with_target(from.target(&self.partition), |from| authorize(&whole.with_copy_source(from)))
                }
                None => authorize(&whole),
            }
        })
    }

    /// Says whether it fetched anything. Nothing is fetched twice, so deciding comes to an end.
    async fn fetch(
        &self,
        object: &Location,
        [acl, tags]: [Fact; 2],
        refusal: &Refusal,
        fetched: &mut Fetched,
    ) -> S3Result<bool> {
        let needs_acl = refusal.needs(acl) && fetched.acl.is_none();
        if needs_acl {
            fetched.acl = Some(self.storage.acl(object).await?);
        }
        let needs_tags = refusal.needs(tags) && fetched.tags.is_none();
        if needs_tags {
            fetched.tags = Some(self.storage.tags(object).await?);
        }
        Ok(needs_acl || needs_tags)
    }

    /// A caller who may list a key is told that it is missing, even if it could not have read it.
    async fn deny(
        &self,
        engine: &Engine,
        caller: &Caller,
        call: &Description,
        refusal: Refusal,
        fetched: Fetched,
    ) -> S3Result<Refusal> {
        let read = Operation::GET_OBJECT;
        let is_read = refusal.is_on_source() || caller.operation.action() == read.action();
        if !is_read || ![Some(read.action()), read.version_action()].contains(&refusal.action()) {
            return Ok(refusal);
        }
        let if_missing = self.missing_key(engine, caller, call, refusal.is_on_source());
        if if_missing.code() == ErrorCode::AccessDenied {
            return Ok(refusal);
        }
        let exists = match fetched.acl {
            Some(acl) => acl.is_some(),
            None => self.storage.acl(call.location(refusal.is_on_source())).await?.is_some(),
        };
        Ok(if exists { refusal } else { if_missing })
    }

    pub(super) fn missing_key(&self, engine: &Engine, caller: &Caller, call: &Description, is_source: bool) -> Refusal {
        let missing = call.location(is_source).target(&self.partition);
        caller.with_authorizer(engine, |authorizer| authorizer.missing_key(missing)).on_source(is_source)
    }
}
