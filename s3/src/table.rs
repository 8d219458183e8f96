//! The table of S3's operations.
//!
//! The actions follow "Required permissions for Amazon S3 API operations" in the S3 User Guide and, for operations that
//! it lacks, the API Reference. The context keys follow the Service Authorization Reference.

use crate::parameter::Parameter::{self, *};
use crate::parameter::ParameterSet;
use crate::row::Subject::{Current, NewAcl, NewObject, Source, Target};
use crate::row::Trigger::{AnyOf, CopiedTags, OtherThan, Presumed, SharedAcl, Tags};
use crate::row::{Extra, Row, Subject, TagKeys, Trigger, account, bucket, object};

const fn set(parameters: &[Parameter]) -> ParameterSet {
    ParameterSet::of(parameters)
}

const fn extra(action: &'static str, on: Subject, when: Trigger) -> Extra {
    Extra { action, on, when }
}

pub(crate) const GRANTS: ParameterSet = set(&[GrantRead, GrantWrite, GrantReadAcp, GrantWriteAcp, GrantFullControl]);
const ACL: ParameterSet = GRANTS.union(set(&[Acl]));
const LIST: ParameterSet = set(&[Prefix, Delimiter, MaxKeys]);
const RETENTION: ParameterSet =
    set(&[LockMode, RetainUntilDate, RemainingRetentionDays, EventHold, EventHoldDays, EventHoldYears]);
const STORAGE: ParameterSet = set(&[Encryption, KmsKeyId, CustomerAlgorithm, StorageClass, WebsiteRedirectLocation]);
const CONDITIONAL: ParameterSet = set(&[IfMatch, IfNoneMatch]);

const OBJECT_TAGS: TagKeys = TagKeys { values: "s3:RequestObjectTag/*", names: "s3:RequestObjectTagKeys" };
const BUCKET_TAGS: TagKeys = TagKeys { values: "aws:RequestTag/*", names: "aws:TagKeys" };

const SET_ACL: Extra = extra("s3:PutObjectAcl", NewAcl, AnyOf(ACL));
const SET_TAGS: Extra = extra("s3:PutObjectTagging", NewObject, Tags);
const SET_RETENTION: Extra = extra("s3:PutObjectRetention", NewObject, AnyOf(RETENTION));
const SET_LEGAL_HOLD: Extra = extra("s3:PutObjectLegalHold", NewObject, AnyOf(set(&[LegalHold])));
const READ_SOURCE_TAGS: Extra = extra("s3:GetObjectTagging", Source, CopiedTags);
const COMPARE_ETAG: Extra = extra("s3:GetObject", Current, AnyOf(set(&[IfMatch])));
const COMPARE_ETAG_TO_DELETE: Extra = extra("s3:GetObject", Current, OtherThan(IfMatch, "*"));
const BYPASS: Extra = extra("s3:BypassGovernanceRetention", Target, OtherThan(BypassGovernanceRetention, "false"));

/// The forms that extra actions take when their object is named by version.
pub(crate) const EXTRA_VERSION_ACTIONS: [(&str, &str); 2] = [
    ("s3:GetObjectAttributes", "s3:GetObjectVersionAttributes"),
    ("s3:GetObjectTagging", "s3:GetObjectVersionTagging"),
];

const fn read(name: &'static str) -> Row {
    object(name, "s3:GetObject").versioned("s3:GetObjectVersion").existing_tags()
}

/// The later calls of a multipart upload take these parameters too: they are those that the upload was created with.
const fn write(name: &'static str, creates_object: bool) -> Row {
    let parameters = ACL.union(RETENTION).union(STORAGE).union(set(&[LegalHold, Tagging]));
    object(name, "s3:PutObject").takes(parameters).request_tags(OBJECT_TAGS).creates_object(creates_object)
}

const fn delete(name: &'static str) -> Row {
    object(name, "s3:DeleteObject")
        .versioned("s3:DeleteObjectVersion")
        .takes(set(&[IfMatch, BypassGovernanceRetention]))
        .extras(&[BYPASS, COMPARE_ETAG_TO_DELETE])
}

/// The places of the rows that other calls borrow: a missing key is a list, and a copy's source is a read.
pub(crate) const LIST_OBJECTS: usize = 0;
pub(crate) const GET_OBJECT: usize = 3;

#[rustfmt::skip]
pub(crate) static TABLE: &[Row] = &[
    // Listing objects
    bucket("ListObjects", "s3:ListBucket").logs(&["REST.GET.BUCKET"]).takes(LIST),
    bucket("ListObjectsV2", "s3:ListBucket").logs(&["REST.GET.BUCKET"]).takes(LIST),
    bucket("ListObjectVersions", "s3:ListBucketVersions").logs(&["REST.GET.BUCKETVERSIONS"]).takes(LIST),

    // Reading objects
    read("GetObject").logs(&["REST.GET.OBJECT", "WEBSITE.GET.OBJECT", "REST.COPY.OBJECT_GET", "REST.COPY.PART_GET", "REST.GET.PART"]),
    read("HeadObject").logs(&["REST.HEAD.OBJECT", "WEBSITE.HEAD.OBJECT", "REST.HEAD.PART"]),
    read("SelectObjectContent").logs(&["REST.POST.SELECT"]),
    read("GetObjectTorrent").logs(&["REST.GET.TORRENT"]),
    read("GetObjectAttributes").logs(&["REST.GET.OBJECT_ATTRIBUTES"])
        .extras(&[extra("s3:GetObjectAttributes", Target, Presumed)]),
    read("GetPart").extras(&[extra("s3:GetIncompleteUpload", Target, Presumed)]),

    // Writing and deleting objects
    write("PutObject", true).logs(&["REST.PUT.OBJECT"])
        .takes(CONDITIONAL)
        .extras(&[SET_ACL, SET_TAGS, SET_RETENTION, SET_LEGAL_HOLD, COMPARE_ETAG]),
    write("PostObject", true).logs(&["REST.POST.OBJECT"])
        .takes(CONDITIONAL)
        .extras(&[SET_ACL, SET_TAGS, SET_RETENTION, SET_LEGAL_HOLD, COMPARE_ETAG]),
    write("CopyObject", true).logs(&["REST.COPY.OBJECT"])
        .takes(CONDITIONAL)
        .takes(set(&[CopySource, MetadataDirective, TaggingDirective, AnnotationDirective]))
        .extras(&[READ_SOURCE_TAGS, SET_ACL, SET_TAGS, SET_RETENTION, SET_LEGAL_HOLD, COMPARE_ETAG]),
    delete("DeleteObject").logs(&["REST.DELETE.OBJECT", "BATCH.DELETE.OBJECT"]),
    delete("DeleteObjects").logs(&["REST.POST.MULTI_OBJECT_DELETE"]),
    object("RestoreObject", "s3:RestoreObject").logs(&["REST.POST.RESTORE"]),
    object("UpdateObjectEncryption", "s3:UpdateObjectEncryption").takes(set(&[Encryption, KmsKeyId])).existing_tags(),

    // Multipart uploads
    write("CreateMultipartUpload", false).logs(&["REST.POST.UPLOADS"])
        .extras(&[SET_ACL, SET_TAGS, SET_RETENTION, SET_LEGAL_HOLD]),
    write("UploadPart", false).logs(&["REST.PUT.PART"]),
    write("UploadPartCopy", false).logs(&["REST.COPY.PART"]).takes(set(&[CopySource])),
    write("CompleteMultipartUpload", true).logs(&["REST.POST.UPLOAD"]).takes(CONDITIONAL).extras(&[COMPARE_ETAG]),
    object("AbortMultipartUpload", "s3:AbortMultipartUpload").logs(&["REST.DELETE.UPLOAD"]).open_to_initiator(),
    object("ListParts", "s3:ListMultipartUploadParts").logs(&["REST.GET.UPLOAD"]).open_to_initiator(),
    bucket("ListMultipartUploads", "s3:ListBucketMultipartUploads").logs(&["REST.GET.UPLOADS"]),

    // An object's ACL, tags, lock and annotations
    object("GetObjectAcl", "s3:GetObjectAcl").logs(&["REST.GET.ACL"])
        .versioned("s3:GetObjectVersionAcl").existing_tags(),
    object("PutObjectAcl", "s3:PutObjectAcl").logs(&["REST.PUT.ACL"])
        .versioned("s3:PutObjectVersionAcl").existing_tags().takes(ACL).takes(set(&[StorageClass])),
    object("GetObjectTagging", "s3:GetObjectTagging").logs(&["REST.GET.OBJECT_TAGGING"])
        .versioned("s3:GetObjectVersionTagging").existing_tags(),
    object("PutObjectTagging", "s3:PutObjectTagging").logs(&["REST.PUT.OBJECT_TAGGING"])
        .versioned("s3:PutObjectVersionTagging").existing_tags().request_tags(OBJECT_TAGS),
    object("DeleteObjectTagging", "s3:DeleteObjectTagging").logs(&["REST.DELETE.OBJECT_TAGGING"])
        .versioned("s3:DeleteObjectVersionTagging").existing_tags(),
    object("GetObjectRetention", "s3:GetObjectRetention").logs(&["REST.GET.RETENTION"]),
    object("PutObjectRetention", "s3:PutObjectRetention").logs(&["REST.PUT.RETENTION"])
        .takes(RETENTION).takes(set(&[BypassGovernanceRetention])).extras(&[BYPASS]),
    object("GetObjectLegalHold", "s3:GetObjectLegalHold").logs(&["REST.GET.LEGAL_HOLD"]),
    object("PutObjectLegalHold", "s3:PutObjectLegalHold").logs(&["REST.PUT.LEGAL_HOLD"]).takes(set(&[LegalHold])),
    object("GetObjectAnnotation", "s3:GetObjectAnnotation")
        .versioned("s3:GetObjectVersionAnnotation").existing_tags(),
    object("PutObjectAnnotation", "s3:PutObjectAnnotation")
        .versioned("s3:PutObjectVersionAnnotation").existing_tags().takes(set(&[ObjectIfMatch])),
    object("DeleteObjectAnnotation", "s3:DeleteObjectAnnotation")
        .versioned("s3:DeleteObjectVersionAnnotation").existing_tags()
        .takes(set(&[ObjectIfMatch, BypassGovernanceRetention])).extras(&[BYPASS]),
    object("ListObjectAnnotations", "s3:ListObjectAnnotations")
        .versioned("s3:ListObjectVersionAnnotations").existing_tags()
        .takes(set(&[AnnotationPrefix, MaxAnnotationResults])),

    // Buckets
    bucket("HeadBucket", "s3:ListBucket").logs(&["REST.HEAD.BUCKET"]),
    bucket("CreateBucket", "s3:CreateBucket").logs(&["REST.PUT.BUCKET"])
        .takes(ACL).takes(set(&[BucketLockEnabled, ObjectOwnership, BucketNamespace, LocationConstraint]))
        .request_tags(BUCKET_TAGS)
        .extras(&[
            extra("s3:PutBucketAcl", Target, SharedAcl),
            extra("s3:PutBucketObjectLockConfiguration", Target, OtherThan(BucketLockEnabled, "false")),
            extra("s3:PutBucketVersioning", Target, OtherThan(BucketLockEnabled, "false")),
            extra("s3:PutBucketOwnershipControls", Target, AnyOf(set(&[ObjectOwnership]))),
            extra("s3:TagResource", Target, Tags),
        ]),
    bucket("DeleteBucket", "s3:DeleteBucket").logs(&["REST.DELETE.BUCKET"]),

    // A bucket's settings. Only the policy, the website and the metadata tables have a Delete action.
    bucket("GetBucketPolicy", "s3:GetBucketPolicy").logs(&["REST.GET.BUCKETPOLICY"]),
    bucket("PutBucketPolicy", "s3:PutBucketPolicy").logs(&["REST.PUT.BUCKETPOLICY"]),
    bucket("DeleteBucketPolicy", "s3:DeleteBucketPolicy").logs(&["REST.DELETE.BUCKETPOLICY"]),
    bucket("GetBucketPolicyStatus", "s3:GetBucketPolicyStatus").logs(&["REST.GET.POLICY_STATUS"]),
    bucket("GetBucketAcl", "s3:GetBucketAcl").logs(&["REST.GET.ACL"]),
    bucket("PutBucketAcl", "s3:PutBucketAcl").logs(&["REST.PUT.ACL"]).takes(ACL),
    bucket("GetBucketOwnershipControls", "s3:GetBucketOwnershipControls").logs(&["REST.GET.OWNERSHIP_CONTROLS"]),
    bucket("PutBucketOwnershipControls", "s3:PutBucketOwnershipControls").logs(&["REST.PUT.OWNERSHIP_CONTROLS"]),
    bucket("DeleteBucketOwnershipControls", "s3:PutBucketOwnershipControls").logs(&["REST.DELETE.OWNERSHIP_CONTROLS"]),
    bucket("GetPublicAccessBlock", "s3:GetBucketPublicAccessBlock").logs(&["REST.GET.PUBLIC_ACCESS_BLOCK"])
        .event("GetBucketPublicAccessBlock"),
    bucket("PutPublicAccessBlock", "s3:PutBucketPublicAccessBlock").logs(&["REST.PUT.PUBLIC_ACCESS_BLOCK"])
        .event("PutBucketPublicAccessBlock"),
    bucket("DeletePublicAccessBlock", "s3:PutBucketPublicAccessBlock").logs(&["REST.DELETE.PUBLIC_ACCESS_BLOCK"])
        .event("DeleteBucketPublicAccessBlock"),
    bucket("GetBucketAbac", "s3:GetBucketAbac"),
    bucket("PutBucketAbac", "s3:PutBucketAbac"),
    bucket("GetBucketAccelerateConfiguration", "s3:GetAccelerateConfiguration").logs(&["REST.GET.ACCELERATE"])
        .event("GetAccelerateConfiguration"),
    bucket("PutBucketAccelerateConfiguration", "s3:PutAccelerateConfiguration").logs(&["REST.PUT.ACCELERATE"])
        .event("PutAccelerateConfiguration"),
    bucket("GetBucketCors", "s3:GetBucketCORS").logs(&["REST.GET.CORS"]),
    bucket("PutBucketCors", "s3:PutBucketCORS").logs(&["REST.PUT.CORS"]),
    bucket("DeleteBucketCors", "s3:PutBucketCORS").logs(&["REST.DELETE.CORS"]),
    bucket("GetBucketDefaultStorageClass", "s3:GetBucketDefaultStorageClass"),
    bucket("PutBucketDefaultStorageClass", "s3:PutBucketDefaultStorageClass"),
    bucket("GetBucketEncryption", "s3:GetEncryptionConfiguration").logs(&["REST.GET.ENCRYPTION"]),
    bucket("PutBucketEncryption", "s3:PutEncryptionConfiguration").logs(&["REST.PUT.ENCRYPTION"]),
    bucket("DeleteBucketEncryption", "s3:PutEncryptionConfiguration").logs(&["REST.DELETE.ENCRYPTION"]),
    bucket("GetBucketLifecycleConfiguration", "s3:GetLifecycleConfiguration").logs(&["REST.GET.LIFECYCLE"]),
    bucket("PutBucketLifecycleConfiguration", "s3:PutLifecycleConfiguration").logs(&["REST.PUT.LIFECYCLE"]),
    bucket("GetBucketLifecycle", "s3:GetLifecycleConfiguration").logs(&["REST.GET.LIFECYCLE"]),
    bucket("PutBucketLifecycle", "s3:PutLifecycleConfiguration").logs(&["REST.PUT.LIFECYCLE"]),
    bucket("DeleteBucketLifecycle", "s3:PutLifecycleConfiguration").logs(&["REST.DELETE.LIFECYCLE"]),
    bucket("GetBucketLocation", "s3:GetBucketLocation").logs(&["REST.GET.LOCATION"]),
    bucket("GetBucketLogging", "s3:GetBucketLogging").logs(&["REST.GET.LOGGING_STATUS"]),
    bucket("PutBucketLogging", "s3:PutBucketLogging").logs(&["REST.PUT.LOGGING_STATUS"]),
    bucket("GetBucketNotificationConfiguration", "s3:GetBucketNotification").logs(&["REST.GET.NOTIFICATION"]),
    bucket("PutBucketNotificationConfiguration", "s3:PutBucketNotification").logs(&["REST.PUT.NOTIFICATION"]),
    bucket("GetBucketNotification", "s3:GetBucketNotification").logs(&["REST.GET.NOTIFICATION"]),
    bucket("PutBucketNotification", "s3:PutBucketNotification").logs(&["REST.PUT.NOTIFICATION"]),
    bucket("GetObjectLockConfiguration", "s3:GetBucketObjectLockConfiguration")
        .logs(&["REST.GET.OBJECT_LOCK_CONFIGURATION"]).event("GetBucketObjectLockConfiguration"),
    bucket("PutObjectLockConfiguration", "s3:PutBucketObjectLockConfiguration")
        .logs(&["REST.PUT.OBJECT_LOCK_CONFIGURATION"]).event("PutBucketObjectLockConfiguration"),
    bucket("GetBucketReplication", "s3:GetReplicationConfiguration").logs(&["REST.GET.REPLICATION"]),
    bucket("PutBucketReplication", "s3:PutReplicationConfiguration").logs(&["REST.PUT.REPLICATION"])
        .takes(set(&[ReplicationPause])),
    bucket("DeleteBucketReplication", "s3:PutReplicationConfiguration").logs(&["REST.DELETE.REPLICATION"]),
    bucket("GetBucketRequestPayment", "s3:GetBucketRequestPayment").logs(&["REST.GET.REQUEST_PAYMENT"]),
    bucket("PutBucketRequestPayment", "s3:PutBucketRequestPayment").logs(&["REST.PUT.REQUEST_PAYMENT"]),
    bucket("GetBucketTagging", "s3:GetBucketTagging").logs(&["REST.GET.TAGGING"]),
    bucket("PutBucketTagging", "s3:PutBucketTagging").logs(&["REST.PUT.TAGGING"]),
    bucket("DeleteBucketTagging", "s3:PutBucketTagging").logs(&["REST.DELETE.TAGGING"]),
    bucket("GetBucketVersioning", "s3:GetBucketVersioning").logs(&["REST.GET.VERSIONING"]),
    bucket("PutBucketVersioning", "s3:PutBucketVersioning").logs(&["REST.PUT.VERSIONING"]),
    bucket("GetBucketWebsite", "s3:GetBucketWebsite").logs(&["REST.GET.WEBSITE"]),
    bucket("PutBucketWebsite", "s3:PutBucketWebsite").logs(&["REST.PUT.WEBSITE"]),
    bucket("DeleteBucketWebsite", "s3:DeleteBucketWebsite").logs(&["REST.DELETE.WEBSITE"]),
    bucket("GetBucketAnalyticsConfiguration", "s3:GetAnalyticsConfiguration").logs(&["REST.GET.ANALYTICS"]),
    bucket("PutBucketAnalyticsConfiguration", "s3:PutAnalyticsConfiguration").logs(&["REST.PUT.ANALYTICS"]),
    bucket("DeleteBucketAnalyticsConfiguration", "s3:PutAnalyticsConfiguration").logs(&["REST.DELETE.ANALYTICS"]),
    bucket("ListBucketAnalyticsConfigurations", "s3:GetAnalyticsConfiguration").logs(&["REST.GET.ANALYTICS"]),
    bucket("GetBucketIntelligentTieringConfiguration", "s3:GetIntelligentTieringConfiguration")
        .logs(&["REST.GET.INTELLIGENT_TIERING"]),
    bucket("PutBucketIntelligentTieringConfiguration", "s3:PutIntelligentTieringConfiguration")
        .logs(&["REST.PUT.INTELLIGENT_TIERING"]),
    bucket("DeleteBucketIntelligentTieringConfiguration", "s3:PutIntelligentTieringConfiguration")
        .logs(&["REST.DELETE.INTELLIGENT_TIERING"]),
    bucket("ListBucketIntelligentTieringConfigurations", "s3:GetIntelligentTieringConfiguration")
        .logs(&["REST.GET.INTELLIGENT_TIERING"]),
    bucket("GetBucketInventoryConfiguration", "s3:GetInventoryConfiguration").logs(&["REST.GET.INVENTORY"]),
    bucket("PutBucketInventoryConfiguration", "s3:PutInventoryConfiguration").logs(&["REST.PUT.INVENTORY"])
        .takes(set(&[InventoryField])),
    bucket("DeleteBucketInventoryConfiguration", "s3:PutInventoryConfiguration").logs(&["REST.DELETE.INVENTORY"]),
    bucket("ListBucketInventoryConfigurations", "s3:GetInventoryConfiguration").logs(&["REST.GET.INVENTORY"]),
    bucket("GetBucketMetricsConfiguration", "s3:GetMetricsConfiguration").logs(&["REST.GET.METRICS"]),
    bucket("PutBucketMetricsConfiguration", "s3:PutMetricsConfiguration").logs(&["REST.PUT.METRICS"]),
    bucket("DeleteBucketMetricsConfiguration", "s3:PutMetricsConfiguration").logs(&["REST.DELETE.METRICS"]),
    bucket("ListBucketMetricsConfigurations", "s3:GetMetricsConfiguration").logs(&["REST.GET.METRICS"]),
    bucket("CreateBucketMetadataConfiguration", "s3:CreateBucketMetadataTableConfiguration"),
    bucket("CreateBucketMetadataTableConfiguration", "s3:CreateBucketMetadataTableConfiguration"),
    bucket("GetBucketMetadataConfiguration", "s3:GetBucketMetadataTableConfiguration"),
    bucket("GetBucketMetadataTableConfiguration", "s3:GetBucketMetadataTableConfiguration"),
    bucket("DeleteBucketMetadataConfiguration", "s3:DeleteBucketMetadataTableConfiguration"),
    bucket("DeleteBucketMetadataTableConfiguration", "s3:DeleteBucketMetadataTableConfiguration"),
    bucket("UpdateBucketMetadataAnnotationTableConfiguration", "s3:UpdateBucketMetadataAnnotationTableConfiguration"),
    bucket("UpdateBucketMetadataInventoryTableConfiguration", "s3:UpdateBucketMetadataInventoryTableConfiguration"),
    bucket("UpdateBucketMetadataJournalTableConfiguration", "s3:UpdateBucketMetadataJournalTableConfiguration"),

    // No bucket. The account's Block Public Access goes by CloudTrail's names, as the API's are the bucket's too.
    account("ListBuckets", "s3:ListAllMyBuckets").logs(&["REST.GET.SERVICE"]),
    account("GetAccountPublicAccessBlock", "s3:GetAccountPublicAccessBlock"),
    account("PutAccountPublicAccessBlock", "s3:PutAccountPublicAccessBlock"),
    account("DeleteAccountPublicAccessBlock", "s3:PutAccountPublicAccessBlock"),
    account("WriteGetObjectResponse", "s3-object-lambda:WriteGetObjectResponse"),
];
