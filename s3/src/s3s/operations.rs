//! The guard as an implementation of `S3`. A method that a later `s3s` adds is not passed on, and so is refused.

use s3s::dto::*;
use s3s::{S3, S3Request, S3Response, S3Result};

use super::describe::describe;
use super::description::Description;
use super::guard::{Guard, Head};

/// Each line names the shape that describes the input and, after `then`, the method that redacts the answer.
macro_rules! operations {
    ($($method:ident($input:ident) -> $output:ident: $shape:ident $(then $redact:ident)?;)*) => {
        #[async_trait::async_trait]
        #[allow(unused_mut, reason = "only some operations change the input or the answer")]
        impl S3 for Guard {
            $(async fn $method(&self, mut request: S3Request<$input>) -> S3Result<S3Response<$output>> {
                let name = stringify!($input).trim_end_matches("Input");
                let call = describe!($shape, request.input);
                let (passage, permit) = self.enter(name, Head::of(&request), call).await?;
                request.extensions.insert(permit);
                let mut answer = self.storage.$method(request).await;
                $(if let Ok(response) = &mut answer {
                    self.$redact(&passage.caller, &passage.call.target, response).await;
                })?
                self.leave(passage, answer)
            })*

            async fn post_object(&self, request: S3Request<PostObjectInput>) -> S3Result<S3Response<PostObjectOutput>> {
                self.upload_form(request).await
            }

            async fn delete_objects(&self, request: S3Request<DeleteObjectsInput>) -> S3Result<S3Response<DeleteObjectsOutput>> {
                self.delete_key_by_key(request).await
            }
        }
    };
}

operations! {
    abort_multipart_upload(AbortMultipartUploadInput) -> AbortMultipartUploadOutput: upload;
    complete_multipart_upload(CompleteMultipartUploadInput) -> CompleteMultipartUploadOutput: complete_upload;
    copy_object(CopyObjectInput) -> CopyObjectOutput: copy_object;
    create_bucket(CreateBucketInput) -> CreateBucketOutput: create_bucket;
    create_bucket_metadata_table_configuration(CreateBucketMetadataTableConfigurationInput)
        -> CreateBucketMetadataTableConfigurationOutput: bucket;
    create_multipart_upload(CreateMultipartUploadInput) -> CreateMultipartUploadOutput: create_upload;
    create_session(CreateSessionInput) -> CreateSessionOutput: nowhere;
    delete_bucket(DeleteBucketInput) -> DeleteBucketOutput: bucket;
    delete_bucket_analytics_configuration(DeleteBucketAnalyticsConfigurationInput)
        -> DeleteBucketAnalyticsConfigurationOutput: bucket;
    delete_bucket_cors(DeleteBucketCorsInput) -> DeleteBucketCorsOutput: bucket;
    delete_bucket_encryption(DeleteBucketEncryptionInput) -> DeleteBucketEncryptionOutput: bucket;
    delete_bucket_intelligent_tiering_configuration(DeleteBucketIntelligentTieringConfigurationInput)
        -> DeleteBucketIntelligentTieringConfigurationOutput: bare_bucket;
    delete_bucket_inventory_configuration(DeleteBucketInventoryConfigurationInput)
        -> DeleteBucketInventoryConfigurationOutput: bucket;
    delete_bucket_lifecycle(DeleteBucketLifecycleInput) -> DeleteBucketLifecycleOutput: bucket;
    delete_bucket_metadata_table_configuration(DeleteBucketMetadataTableConfigurationInput)
        -> DeleteBucketMetadataTableConfigurationOutput: bucket;
    delete_bucket_metrics_configuration(DeleteBucketMetricsConfigurationInput)
        -> DeleteBucketMetricsConfigurationOutput: bucket;
    delete_bucket_ownership_controls(DeleteBucketOwnershipControlsInput) -> DeleteBucketOwnershipControlsOutput: bucket;
    delete_bucket_policy(DeleteBucketPolicyInput) -> DeleteBucketPolicyOutput: bucket;
    delete_bucket_replication(DeleteBucketReplicationInput) -> DeleteBucketReplicationOutput: bucket;
    delete_bucket_tagging(DeleteBucketTaggingInput) -> DeleteBucketTaggingOutput: bucket;
    delete_bucket_website(DeleteBucketWebsiteInput) -> DeleteBucketWebsiteOutput: bucket;
    delete_object(DeleteObjectInput) -> DeleteObjectOutput: delete_object;
    delete_object_tagging(DeleteObjectTaggingInput) -> DeleteObjectTaggingOutput: version;
    delete_public_access_block(DeletePublicAccessBlockInput) -> DeletePublicAccessBlockOutput: bucket;
    get_bucket_accelerate_configuration(GetBucketAccelerateConfigurationInput)
        -> GetBucketAccelerateConfigurationOutput: bucket;
    get_bucket_acl(GetBucketAclInput) -> GetBucketAclOutput: bucket;
    get_bucket_analytics_configuration(GetBucketAnalyticsConfigurationInput)
        -> GetBucketAnalyticsConfigurationOutput: bucket;
    get_bucket_cors(GetBucketCorsInput) -> GetBucketCorsOutput: bucket;
    get_bucket_encryption(GetBucketEncryptionInput) -> GetBucketEncryptionOutput: bucket;
    get_bucket_intelligent_tiering_configuration(GetBucketIntelligentTieringConfigurationInput)
        -> GetBucketIntelligentTieringConfigurationOutput: bare_bucket;
    get_bucket_inventory_configuration(GetBucketInventoryConfigurationInput)
        -> GetBucketInventoryConfigurationOutput: bucket;
    get_bucket_lifecycle_configuration(GetBucketLifecycleConfigurationInput)
        -> GetBucketLifecycleConfigurationOutput: bucket;
    get_bucket_location(GetBucketLocationInput) -> GetBucketLocationOutput: bucket;
    get_bucket_logging(GetBucketLoggingInput) -> GetBucketLoggingOutput: bucket;
    get_bucket_metadata_table_configuration(GetBucketMetadataTableConfigurationInput)
        -> GetBucketMetadataTableConfigurationOutput: bucket;
    get_bucket_metrics_configuration(GetBucketMetricsConfigurationInput) -> GetBucketMetricsConfigurationOutput: bucket;
    get_bucket_notification_configuration(GetBucketNotificationConfigurationInput)
        -> GetBucketNotificationConfigurationOutput: bucket;
    get_bucket_ownership_controls(GetBucketOwnershipControlsInput) -> GetBucketOwnershipControlsOutput: bucket;
    get_bucket_policy(GetBucketPolicyInput) -> GetBucketPolicyOutput: bucket;
    get_bucket_policy_status(GetBucketPolicyStatusInput) -> GetBucketPolicyStatusOutput: bucket;
    get_bucket_replication(GetBucketReplicationInput) -> GetBucketReplicationOutput: bucket;
    get_bucket_request_payment(GetBucketRequestPaymentInput) -> GetBucketRequestPaymentOutput: bucket;
    get_bucket_tagging(GetBucketTaggingInput) -> GetBucketTaggingOutput: bucket;
    get_bucket_versioning(GetBucketVersioningInput) -> GetBucketVersioningOutput: bucket;
    get_bucket_website(GetBucketWebsiteInput) -> GetBucketWebsiteOutput: bucket;
    get_object(GetObjectInput) -> GetObjectOutput: version then redact_get;
    get_object_acl(GetObjectAclInput) -> GetObjectAclOutput: version;
    get_object_attributes(GetObjectAttributesInput) -> GetObjectAttributesOutput: version;
    get_object_legal_hold(GetObjectLegalHoldInput) -> GetObjectLegalHoldOutput: version;
    get_object_lock_configuration(GetObjectLockConfigurationInput) -> GetObjectLockConfigurationOutput: bucket;
    get_object_retention(GetObjectRetentionInput) -> GetObjectRetentionOutput: version;
    get_object_tagging(GetObjectTaggingInput) -> GetObjectTaggingOutput: version;
    get_object_torrent(GetObjectTorrentInput) -> GetObjectTorrentOutput: object;
    get_public_access_block(GetPublicAccessBlockInput) -> GetPublicAccessBlockOutput: bucket;
    head_bucket(HeadBucketInput) -> HeadBucketOutput: bucket;
    head_object(HeadObjectInput) -> HeadObjectOutput: version then redact_head;
    list_bucket_analytics_configurations(ListBucketAnalyticsConfigurationsInput)
        -> ListBucketAnalyticsConfigurationsOutput: bucket;
    list_bucket_intelligent_tiering_configurations(ListBucketIntelligentTieringConfigurationsInput)
        -> ListBucketIntelligentTieringConfigurationsOutput: bare_bucket;
    list_bucket_inventory_configurations(ListBucketInventoryConfigurationsInput)
        -> ListBucketInventoryConfigurationsOutput: bucket;
    list_bucket_metrics_configurations(ListBucketMetricsConfigurationsInput)
        -> ListBucketMetricsConfigurationsOutput: bucket;
    list_buckets(ListBucketsInput) -> ListBucketsOutput: nowhere;
    list_directory_buckets(ListDirectoryBucketsInput) -> ListDirectoryBucketsOutput: nowhere;
    list_multipart_uploads(ListMultipartUploadsInput) -> ListMultipartUploadsOutput: bucket;
    list_object_versions(ListObjectVersionsInput) -> ListObjectVersionsOutput: list;
    list_objects(ListObjectsInput) -> ListObjectsOutput: list then redact_list;
    list_objects_v2(ListObjectsV2Input) -> ListObjectsV2Output: list then redact_list_v2;
    list_parts(ListPartsInput) -> ListPartsOutput: upload;
    put_bucket_accelerate_configuration(PutBucketAccelerateConfigurationInput)
        -> PutBucketAccelerateConfigurationOutput: bucket;
    put_bucket_acl(PutBucketAclInput) -> PutBucketAclOutput: put_bucket_acl;
    put_bucket_analytics_configuration(PutBucketAnalyticsConfigurationInput)
        -> PutBucketAnalyticsConfigurationOutput: bucket;
    put_bucket_cors(PutBucketCorsInput) -> PutBucketCorsOutput: bucket;
    put_bucket_encryption(PutBucketEncryptionInput) -> PutBucketEncryptionOutput: bucket;
    put_bucket_intelligent_tiering_configuration(PutBucketIntelligentTieringConfigurationInput)
        -> PutBucketIntelligentTieringConfigurationOutput: bare_bucket;
    put_bucket_inventory_configuration(PutBucketInventoryConfigurationInput)
        -> PutBucketInventoryConfigurationOutput: put_inventory;
    put_bucket_lifecycle_configuration(PutBucketLifecycleConfigurationInput)
        -> PutBucketLifecycleConfigurationOutput: bucket;
    put_bucket_logging(PutBucketLoggingInput) -> PutBucketLoggingOutput: bucket;
    put_bucket_metrics_configuration(PutBucketMetricsConfigurationInput) -> PutBucketMetricsConfigurationOutput: bucket;
    put_bucket_notification_configuration(PutBucketNotificationConfigurationInput)
        -> PutBucketNotificationConfigurationOutput: bucket;
    put_bucket_ownership_controls(PutBucketOwnershipControlsInput) -> PutBucketOwnershipControlsOutput: put_ownership;
    put_bucket_policy(PutBucketPolicyInput) -> PutBucketPolicyOutput: put_policy;
    put_bucket_replication(PutBucketReplicationInput) -> PutBucketReplicationOutput: bucket;
    put_bucket_request_payment(PutBucketRequestPaymentInput) -> PutBucketRequestPaymentOutput: bucket;
    put_bucket_tagging(PutBucketTaggingInput) -> PutBucketTaggingOutput: bucket;
    put_bucket_versioning(PutBucketVersioningInput) -> PutBucketVersioningOutput: bucket;
    put_bucket_website(PutBucketWebsiteInput) -> PutBucketWebsiteOutput: bucket;
    put_object(PutObjectInput) -> PutObjectOutput: put_object;
    put_object_acl(PutObjectAclInput) -> PutObjectAclOutput: put_object_acl;
    put_object_legal_hold(PutObjectLegalHoldInput) -> PutObjectLegalHoldOutput: put_legal_hold;
    put_object_lock_configuration(PutObjectLockConfigurationInput) -> PutObjectLockConfigurationOutput: bucket;
    put_object_retention(PutObjectRetentionInput) -> PutObjectRetentionOutput: put_retention;
    put_object_tagging(PutObjectTaggingInput) -> PutObjectTaggingOutput: put_object_tags;
    put_public_access_block(PutPublicAccessBlockInput) -> PutPublicAccessBlockOutput: bucket;
    restore_object(RestoreObjectInput) -> RestoreObjectOutput: restore_object;
    select_object_content(SelectObjectContentInput) -> SelectObjectContentOutput: object;
    upload_part(UploadPartInput) -> UploadPartOutput: upload;
    upload_part_copy(UploadPartCopyInput) -> UploadPartCopyOutput: copy_part;
    write_get_object_response(WriteGetObjectResponseInput) -> WriteGetObjectResponseOutput: nowhere;
}
