//! The operations that the server serves. The guard has authorized each call, and checked what it is to store.

use std::time::{Duration, SystemTime};

use http::{HeaderMap, HeaderValue};
use iamtable::s3::s3s::Permit;
use s3s::dto::*;
use s3s::header::X_AMZ_TAGGING_COUNT;
use s3s::{S3, S3Error, S3ErrorCode, S3Request, S3Response, S3Result, s3_error};

use crate::buckets::arn;
use crate::listing::page_length;
use crate::records::{BucketRecord, Facts, Flags, Ownership, UploadRecord, VERSION};
use crate::store::{Store, checked_tags};
use crate::{encryption, grants, keys};

type Answer<T> = S3Result<S3Response<T>>;

fn answer<T>(output: T) -> Answer<T> {
    Ok(S3Response::new(output))
}

fn done<T: Default>(result: S3Result<()>) -> Answer<T> {
    result.map(|()| S3Response::new(T::default()))
}

fn no_policy() -> S3Error {
    s3_error!(NoSuchBucketPolicy, "the bucket has no policy")
}

/// `s3s-fs` lets only the access key that began an upload go on with it. Here the policies decide that.
fn unsigned<T>(request: S3Request<T>) -> S3Request<T> {
    S3Request { credentials: None, ..request }
}

/// `s3s-fs` forgets an upload that fails to complete, and then denies access to it.
fn forgotten(error: S3Error) -> S3Error {
    if *error.code() == S3ErrorCode::AccessDenied { s3_error!(NoSuchUpload, "the upload has ended") } else { error }
}

fn with_headers<T>(headers: HeaderMap, response: S3Response<T>) -> S3Response<T> {
    S3Response { headers, ..response }
}

/// Serves GetObject or HeadObject. The guard takes out the tag count for a caller who may not see it.
macro_rules! read {
    ($store:ident.$method:ident($request:ident)) => {{
        let key = keys::swap(&mut $request.input.key);
        let facts = $store.objects.require(&$request.input.bucket, &key, $request.input.version_id.as_deref())?;
        let mut headers = encryption::echo(&facts.encryption, &$request.headers);
        headers.extend((!facts.tags.is_empty()).then(|| (X_AMZ_TAGGING_COUNT, HeaderValue::from(facts.tags.len()))));
        let mut output = $store.files.$method($request).await?.output;
        output.content_type.get_or_insert_with(|| "binary/octet-stream".into());
        // `s3s-fs` keeps an object's old checksums after an upload in parts, a wrong digest or a crash. A client that
        // checks them could then never read the object.
        (output.checksum_crc32, output.checksum_crc32c, output.checksum_crc64nvme) = (None, None, None);
        (output.checksum_sha1, output.checksum_sha256) = (None, None);
        Ok(S3Response::with_headers(output, headers))
    }};
}

impl Store {
    fn find_source(&self, source: &mut CopySource) -> S3Result<()> {
        let (bucket, key, version_id) = keys::swap_source(source)?;
        self.objects.require(bucket, &key, version_id).map(drop)
    }

    /// Finds an upload, and leaves the stored name in place of `key`.
    fn find_upload(&self, bucket: &str, key: &mut String, id: &str) -> S3Result<UploadRecord> {
        let mut upload = self.objects.upload(bucket, &keys::swap(key), id)?.ok_or_else(|| s3_error!(NoSuchUpload))?;
        // Version 1 of the format has these only among the headers.
        upload.facts.encryption = encryption::among(&upload.headers);
        Ok(upload)
    }
}

#[async_trait::async_trait]
impl S3 for Store {
    // Buckets

    async fn list_buckets(&self, request: S3Request<ListBucketsInput>) -> Answer<ListBucketsOutput> {
        let (account, prefix) = (Permit::of(&request)?.owner(), request.input.prefix.as_deref().unwrap_or_default());
        let show = |record: &BucketRecord| Bucket {
            name: Some(record.name.clone()),
            creation_date: SystemTime::UNIX_EPOCH.checked_add(Duration::from_secs(record.created)).map(Into::into),
            bucket_region: None,
        };
        let owned = self.buckets.of_account(account);
        let records = owned.iter().map(|bucket| &bucket.record).filter(|record| record.name.starts_with(prefix));
        let owner = grants::shown_owner(&self.engine.snapshot(), account);
        answer(ListBucketsOutput { buckets: Some(records.map(show).collect()), owner, ..Default::default() })
    }

    async fn create_bucket(&self, request: S3Request<CreateBucketInput>) -> Answer<CreateBucketOutput> {
        if request.input.object_lock_enabled_for_bucket == Some(true) {
            return Err(s3_error!(NotImplemented, "this server has no Object Lock"));
        }
        let permit = Permit::of(&request)?;
        done(self.buckets.create(BucketRecord {
            version: VERSION,
            name: request.input.bucket.clone(),
            account: permit.owner().to_owned(),
            created: SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs(),
            grants: grants::expand(permit.acl(), permit.owner(), permit.owner()),
            object_ownership: permit.ownership().map(Ownership),
            public_access_block: Some(Flags::ALL),
            policy: None,
        }))
    }

    async fn delete_bucket(&self, request: S3Request<DeleteBucketInput>) -> Answer<DeleteBucketOutput> {
        let bucket = &request.input.bucket;
        let uploads = self.objects.uploads(bucket)?;
        self.buckets.delete(bucket)?;
        // `s3s-fs` keeps their parts outside the bucket's folder.
        for (upload_id, key) in uploads {
            let key = keys::stored_name(&key);
            let input = AbortMultipartUploadInput { bucket: bucket.clone(), key, upload_id, ..Default::default() };
            match self
                .files
                .abort_multipart_upload(unsigned(request.clone().map_input(|_| input)))
                .await
                .map_err(forgotten)
            {
                Err(error) if *error.code() != S3ErrorCode::NoSuchUpload => return Err(error),
                _ => {}
            }
        }
        answer(DeleteBucketOutput::default())
    }

    async fn head_bucket(&self, request: S3Request<HeadBucketInput>) -> Answer<HeadBucketOutput> {
        self.files.head_bucket(request).await
    }

    async fn get_bucket_location(&self, request: S3Request<GetBucketLocationInput>) -> Answer<GetBucketLocationOutput> {
        self.files.get_bucket_location(request).await
    }

    async fn list_objects(&self, request: S3Request<ListObjectsInput>) -> Answer<ListObjectsOutput> {
        answer(self.list(request).await?)
    }

    async fn list_objects_v2(&self, request: S3Request<ListObjectsV2Input>) -> Answer<ListObjectsV2Output> {
        answer(self.list_v2(request).await?)
    }

    // A bucket's settings

    async fn put_bucket_policy(&self, request: S3Request<PutBucketPolicyInput>) -> Answer<PutBucketPolicyOutput> {
        let policy = Permit::of(&request)?.policy().cloned();
        let PutBucketPolicyInput { bucket, policy: text, .. } = request.input;
        done(self.buckets.change(&bucket, |bucket| (bucket.policy, bucket.record.policy) = (policy, Some(text))))
    }

    async fn get_bucket_policy(&self, request: S3Request<GetBucketPolicyInput>) -> Answer<GetBucketPolicyOutput> {
        let policy = self.buckets.get(&request.input.bucket)?.record.policy.clone().ok_or_else(no_policy)?;
        answer(GetBucketPolicyOutput { policy: Some(policy) })
    }

    async fn delete_bucket_policy(
        &self,
        request: S3Request<DeleteBucketPolicyInput>,
    ) -> Answer<DeleteBucketPolicyOutput> {
        done(self.buckets.change(&request.input.bucket, |bucket| (bucket.policy, bucket.record.policy) = (None, None)))
    }

    async fn get_bucket_policy_status(
        &self,
        request: S3Request<GetBucketPolicyStatusInput>,
    ) -> Answer<GetBucketPolicyStatusOutput> {
        let is_public = self.buckets.get(&request.input.bucket)?.policy.as_ref().ok_or_else(no_policy)?.is_public();
        answer(GetBucketPolicyStatusOutput { policy_status: Some(PolicyStatus { is_public: Some(is_public) }) })
    }

    async fn put_bucket_acl(&self, request: S3Request<PutBucketAclInput>) -> Answer<PutBucketAclOutput> {
        let acl = Permit::of(&request)?.acl();
        done(self.buckets.change(&request.input.bucket, |bucket| {
            bucket.record.grants = grants::expand(acl, &bucket.record.account, &bucket.record.account);
        }))
    }

    async fn get_bucket_acl(&self, request: S3Request<GetBucketAclInput>) -> Answer<GetBucketAclOutput> {
        let (record, engine) = (&self.buckets.get(&request.input.bucket)?.record, self.engine.snapshot());
        let stored = Facts {
            owner: record.account.clone(),
            grants: record.grants.clone(),
            tags: Vec::new(),
            encryption: Vec::new(),
        };
        let facts = self.in_effect(&record.name, stored)?;
        let grants = grants::shown(&engine, &arn(&record.name), &facts.grants);
        answer(GetBucketAclOutput { owner: grants::shown_owner(&engine, &facts.owner), grants })
    }

    async fn put_bucket_ownership_controls(
        &self,
        request: S3Request<PutBucketOwnershipControlsInput>,
    ) -> Answer<PutBucketOwnershipControlsOutput> {
        let ownership = Permit::of(&request)?.ownership().map(Ownership);
        done(self.buckets.change(&request.input.bucket, |bucket| bucket.record.object_ownership = ownership))
    }

    async fn get_bucket_ownership_controls(
        &self,
        request: S3Request<GetBucketOwnershipControlsInput>,
    ) -> Answer<GetBucketOwnershipControlsOutput> {
        let ownership = self.buckets.get(&request.input.bucket)?.record.object_ownership;
        let ownership = ownership
            .ok_or_else(|| s3_error!(OwnershipControlsNotFoundError, "the bucket has no ownership controls"))?;
        let rules = vec![OwnershipControlsRule { object_ownership: ObjectOwnership::from_static(ownership.into()) }];
        answer(GetBucketOwnershipControlsOutput { ownership_controls: Some(OwnershipControls { rules }) })
    }

    async fn delete_bucket_ownership_controls(
        &self,
        request: S3Request<DeleteBucketOwnershipControlsInput>,
    ) -> Answer<DeleteBucketOwnershipControlsOutput> {
        done(self.buckets.change(&request.input.bucket, |bucket| bucket.record.object_ownership = None))
    }

    async fn put_public_access_block(
        &self,
        request: S3Request<PutPublicAccessBlockInput>,
    ) -> Answer<PutPublicAccessBlockOutput> {
        let given = &request.input.public_access_block_configuration;
        let flags = Flags {
            block_public_acls: given.block_public_acls.unwrap_or_default(),
            ignore_public_acls: given.ignore_public_acls.unwrap_or_default(),
            block_public_policy: given.block_public_policy.unwrap_or_default(),
            restrict_public_buckets: given.restrict_public_buckets.unwrap_or_default(),
        };
        done(self.buckets.change(&request.input.bucket, |bucket| bucket.record.public_access_block = Some(flags)))
    }

    async fn get_public_access_block(
        &self,
        request: S3Request<GetPublicAccessBlockInput>,
    ) -> Answer<GetPublicAccessBlockOutput> {
        let Some(flags) = self.buckets.get(&request.input.bucket)?.record.public_access_block else {
            let code = S3ErrorCode::Custom("NoSuchPublicAccessBlockConfiguration".into());
            let mut error = S3Error::with_message(code, "the bucket has no public access block");
            error.set_status_code(http::StatusCode::NOT_FOUND);
            return Err(error);
        };
        let configuration = PublicAccessBlockConfiguration {
            block_public_acls: Some(flags.block_public_acls),
            ignore_public_acls: Some(flags.ignore_public_acls),
            block_public_policy: Some(flags.block_public_policy),
            restrict_public_buckets: Some(flags.restrict_public_buckets),
        };
        answer(GetPublicAccessBlockOutput { public_access_block_configuration: Some(configuration) })
    }

    async fn delete_public_access_block(
        &self,
        request: S3Request<DeletePublicAccessBlockInput>,
    ) -> Answer<DeletePublicAccessBlockOutput> {
        done(self.buckets.change(&request.input.bucket, |bucket| bucket.record.public_access_block = None))
    }

    // Objects

    async fn get_object(&self, mut request: S3Request<GetObjectInput>) -> Answer<GetObjectOutput> {
        read!(self.get_object(request))
    }

    async fn head_object(&self, mut request: S3Request<HeadObjectInput>) -> Answer<HeadObjectOutput> {
        read!(self.head_object(request))
    }

    /// A form upload comes here too.
    async fn put_object(&self, mut request: S3Request<PutObjectInput>) -> Answer<PutObjectOutput> {
        let (bucket, key) = (request.input.bucket.clone(), keys::swap(&mut request.input.key));
        let facts = self.new_facts(&bucket, Permit::of(&request)?)?;
        let echo = encryption::echo(&facts.encryption, &request.headers);
        Ok(with_headers(echo, self.objects.replace(&bucket, &key, facts, self.files.put_object(request)).await?))
    }

    async fn copy_object(&self, mut request: S3Request<CopyObjectInput>) -> Answer<CopyObjectOutput> {
        self.find_source(&mut request.input.copy_source)?;
        let (bucket, key) = (request.input.bucket.clone(), keys::swap(&mut request.input.key));
        let facts = self.new_facts(&bucket, Permit::of(&request)?)?;
        let echo = encryption::echo(&facts.encryption, &request.headers);
        self.objects.detach(&bucket, &key)?;
        Ok(with_headers(echo, self.objects.replace(&bucket, &key, facts, self.files.copy_object(request)).await?))
    }

    async fn delete_object(&self, request: S3Request<DeleteObjectInput>) -> Answer<DeleteObjectOutput> {
        let DeleteObjectInput { bucket, key, version_id, if_match, .. } = &request.input;
        if if_match.is_some() {
            return Err(no_conditional_delete());
        }
        done(self.objects.delete(bucket, key, version_id.as_deref()))
    }

    async fn delete_objects(&self, request: S3Request<DeleteObjectsInput>) -> Answer<DeleteObjectsOutput> {
        let DeleteObjectsInput { bucket, delete, .. } = request.input;
        let (mut deleted, mut errors) = (Vec::new(), Vec::new());
        for ObjectIdentifier { key, version_id, e_tag, .. } in delete.objects {
            let result = match e_tag {
                Some(_) => Err(no_conditional_delete()),
                None => self.objects.delete(&bucket, &key, version_id.as_deref()),
            };
            match result {
                Ok(()) if delete.quiet == Some(true) => {}
                Ok(()) => deleted.push(DeletedObject { key: Some(key), version_id, ..Default::default() }),
                Err(error) => {
                    let (code, message) = (Some(error.code().as_str().to_owned()), error.message().map(Into::into));
                    errors.push(Error { key: Some(key), version_id, code, message });
                }
            }
        }
        answer(DeleteObjectsOutput { deleted: Some(deleted), errors: Some(errors), ..Default::default() })
    }

    // An object's ACL and tags

    async fn put_object_acl(&self, request: S3Request<PutObjectAclInput>) -> Answer<PutObjectAclOutput> {
        let PutObjectAclInput { bucket, key, version_id, .. } = &request.input;
        let (acl, record) = (Permit::of(&request)?.acl(), &self.buckets.get(bucket)?.record);
        done(self.objects.change(bucket, key, version_id.as_deref(), |facts| {
            facts.grants = grants::expand(acl, &facts.owner, &record.account);
        }))
    }

    async fn get_object_acl(&self, request: S3Request<GetObjectAclInput>) -> Answer<GetObjectAclOutput> {
        let GetObjectAclInput { bucket, key, version_id, .. } = &request.input;
        let facts = self.objects.require(bucket, key, version_id.as_deref())?;
        let (facts, engine) = (self.in_effect(bucket, facts)?, self.engine.snapshot());
        let grants = grants::shown(&engine, &arn(bucket), &facts.grants);
        answer(GetObjectAclOutput { owner: grants::shown_owner(&engine, &facts.owner), grants, ..Default::default() })
    }

    async fn put_object_tagging(&self, request: S3Request<PutObjectTaggingInput>) -> Answer<PutObjectTaggingOutput> {
        let PutObjectTaggingInput { bucket, key, version_id, .. } = &request.input;
        let tags = checked_tags(Permit::of(&request)?)?;
        done(self.objects.change(bucket, key, version_id.as_deref(), |facts| facts.tags = tags))
    }

    async fn get_object_tagging(&self, request: S3Request<GetObjectTaggingInput>) -> Answer<GetObjectTaggingOutput> {
        let GetObjectTaggingInput { bucket, key, version_id, .. } = &request.input;
        let facts = self.objects.require(bucket, key, version_id.as_deref())?;
        let tag_set = facts.tags.into_iter().map(|(key, value)| Tag { key: Some(key), value: Some(value) }).collect();
        answer(GetObjectTaggingOutput { tag_set, version_id: None })
    }

    async fn delete_object_tagging(
        &self,
        request: S3Request<DeleteObjectTaggingInput>,
    ) -> Answer<DeleteObjectTaggingOutput> {
        let DeleteObjectTaggingInput { bucket, key, version_id, .. } = &request.input;
        done(self.objects.change(bucket, key, version_id.as_deref(), |facts| facts.tags.clear()))
    }

    // Multipart uploads. The guard has found the upload under the call's own bucket and key.

    async fn create_multipart_upload(
        &self,
        mut request: S3Request<CreateMultipartUploadInput>,
    ) -> Answer<CreateMultipartUploadOutput> {
        let (bucket, key) = (request.input.bucket.clone(), keys::swap(&mut request.input.key));
        let permit = Permit::of(&request)?;
        let (facts, headers) = (self.new_facts(&bucket, permit)?, permit.upload_headers().to_vec());
        let echo = encryption::echo(&facts.encryption, &request.headers);
        let output = self.files.create_multipart_upload(unsigned(request)).await?.output;
        let upload = UploadRecord { version: VERSION, key, facts, headers };
        self.objects.begin_upload(&bucket, output.upload_id.as_deref().unwrap_or_default(), &upload)?;
        Ok(S3Response::with_headers(CreateMultipartUploadOutput { key: Some(upload.key), ..output }, echo))
    }

    async fn upload_part(&self, mut request: S3Request<UploadPartInput>) -> Answer<UploadPartOutput> {
        let UploadPartInput { bucket, key, upload_id, .. } = &mut request.input;
        let echo = encryption::echo(&self.find_upload(bucket, key, upload_id)?.facts.encryption, &request.headers);
        Ok(with_headers(echo, self.files.upload_part(unsigned(request)).await.map_err(forgotten)?))
    }

    async fn upload_part_copy(&self, mut request: S3Request<UploadPartCopyInput>) -> Answer<UploadPartCopyOutput> {
        let UploadPartCopyInput { bucket, key, upload_id, copy_source, .. } = &mut request.input;
        self.find_source(copy_source)?;
        let echo = encryption::echo(&self.find_upload(bucket, key, upload_id)?.facts.encryption, &request.headers);
        Ok(with_headers(echo, self.files.upload_part_copy(unsigned(request)).await.map_err(forgotten)?))
    }

    async fn list_parts(&self, mut request: S3Request<ListPartsInput>) -> Answer<ListPartsOutput> {
        let ListPartsInput { bucket, key, upload_id, max_parts, part_number_marker, .. } = &mut request.input;
        let (most, marker) = (page_length(*max_parts)?, part_number_marker.unwrap_or(0));
        let upload = self.find_upload(bucket, key, upload_id)?;
        let owner = self.in_effect(bucket, upload.facts)?.owner;
        let initiator = upload.headers.into_iter().find(|(name, _)| name == "initiator").map(|(_, caller)| caller);

        // `s3s-fs` gives all parts, in the order of its folder.
        let mut output = self.files.list_parts(request).await?.output;
        let mut parts = output.parts.take().unwrap_or_default();
        parts.retain(|part| part.part_number > Some(marker));
        parts.sort_by_key(|part| part.part_number);
        let is_truncated = most > 0 && parts.len() > most;
        parts.truncate(most);
        let engine = self.engine.snapshot();
        answer(ListPartsOutput {
            key: Some(upload.key),
            owner: grants::shown_owner(&engine, &owner),
            initiator: initiator.map(|caller| grants::shown_initiator(&engine, &caller)),
            storage_class: Some(StorageClass::from_static(StorageClass::STANDARD)),
            max_parts: most.try_into().ok(),
            part_number_marker: Some(marker),
            next_part_number_marker: parts.last().and_then(|part| part.part_number),
            is_truncated: Some(is_truncated),
            parts: Some(parts),
            ..output
        })
    }

    async fn complete_multipart_upload(
        &self,
        mut request: S3Request<CompleteMultipartUploadInput>,
    ) -> Answer<CompleteMultipartUploadOutput> {
        let (bucket, id) = (request.input.bucket.clone(), request.input.upload_id.clone());
        let UploadRecord { key, facts, .. } = self.find_upload(&bucket, &mut request.input.key, &id)?;
        let echo = encryption::echo(&facts.encryption, &request.headers);
        let (facts, write) = (self.in_effect(&bucket, facts)?, self.files.complete_multipart_upload(unsigned(request)));
        let mut output = self.objects.replace(&bucket, &key, facts, write).await.map_err(forgotten)?.output;
        self.objects.end_upload(&bucket, &id)?;
        // The work is done by now, but `s3s-fs` wraps its answer in a future.
        if let Some(answer) = output.future.take() {
            output = answer.await?;
        }
        Ok(S3Response::with_headers(CompleteMultipartUploadOutput { key: Some(key), ..output }, echo))
    }

    async fn abort_multipart_upload(
        &self,
        mut request: S3Request<AbortMultipartUploadInput>,
    ) -> Answer<AbortMultipartUploadOutput> {
        keys::swap(&mut request.input.key);
        self.objects.end_upload(&request.input.bucket, &request.input.upload_id)?;
        self.files.abort_multipart_upload(unsigned(request)).await.map_err(forgotten)
    }
}

fn no_conditional_delete() -> S3Error {
    s3_error!(NotImplemented, "this server has no conditional deletes")
}
