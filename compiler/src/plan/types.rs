//! The AWS provider's resource types that bear on access. Names leave out `aws_`.

use crate::validate::PolicyKind::{self, Bucket, Endpoint, Resource};

/// A type that sets the one policy of a resource.
pub struct Carrier {
    pub kind: PolicyKind,
    pub attribute: &'static str,
    /// The holder's ARN without its partition, with `{attribute}`, `{region}` and `{account}` to fill in. The last
    /// attribute may hold the whole ARN, and then an attribute alone is enough.
    pub holder: &'static str,
}

/// Rows whose attribute names are those of the provider's schema. A type that creates the holder itself also has `arn`.
#[rustfmt::skip]
const CARRIERS: &[(&str, PolicyKind, &str, &str)] = &[
    ("acmpca_policy", Resource, "policy", "{resource_arn}"),
    ("api_gateway_rest_api", Resource, "policy", "execute-api:{region}:{account}:{id}"),
    ("api_gateway_rest_api_policy", Resource, "policy", "execute-api:{region}:{account}:{rest_api_id}"),
    ("backup_vault_policy", Resource, "policy", "backup:{region}:{account}:backup-vault:{backup_vault_name}"),
    ("cloudwatch_event_bus_policy", Resource, "policy", "events:{region}:{account}:event-bus/{event_bus_name}"),
    ("cloudwatch_log_destination_policy", Resource, "access_policy", "logs:{region}:{account}:destination:{destination_name}"),
    ("codeartifact_domain_permissions_policy", Resource, "policy_document", "codeartifact:{region}:{account}:domain/{domain}"),
    ("codeartifact_repository_permissions_policy", Resource, "policy_document", "codeartifact:{region}:{account}:repository/{domain}/{repository}"),
    ("codebuild_resource_policy", Resource, "policy", "{resource_arn}"),
    ("dynamodb_resource_policy", Resource, "policy", "{resource_arn}"),
    ("ecr_repository_policy", Resource, "policy", "ecr:{region}:{account}:repository/{repository}"),
    ("ecrpublic_repository_policy", Resource, "policy", "ecr-public::{account}:repository/{repository_name}"),
    ("efs_file_system_policy", Resource, "policy", "elasticfilesystem:{region}:{account}:file-system/{file_system_id}"),
    ("elasticsearch_domain", Resource, "access_policies", DOMAIN),
    ("elasticsearch_domain_policy", Resource, "access_policies", DOMAIN),
    ("glacier_vault", Resource, "access_policy", "glacier:{region}:{account}:vaults/{name}"),
    ("glue_resource_policy", Resource, "policy", "glue:{region}:{account}:catalog"),
    ("kinesis_resource_policy", Resource, "policy", "{resource_arn}"),
    ("kms_external_key", Resource, "policy", "{arn}"),
    ("kms_key", Resource, "policy", "{arn}"),
    ("kms_key_policy", Resource, "policy", "kms:{region}:{account}:key/{key_id}"),
    ("kms_replica_external_key", Resource, "policy", "{arn}"),
    ("kms_replica_key", Resource, "policy", "{arn}"),
    ("media_store_container_policy", Resource, "policy", "mediastore:{region}:{account}:container/{container_name}"),
    ("msk_cluster_policy", Resource, "policy", "{cluster_arn}"),
    ("networkfirewall_resource_policy", Resource, "policy", "{resource_arn}"),
    ("oam_sink_policy", Resource, "policy", "{sink_identifier}"),
    ("opensearch_domain", Resource, "access_policies", DOMAIN),
    ("opensearch_domain_policy", Resource, "access_policies", DOMAIN),
    ("redshift_resource_policy", Resource, "policy", "{resource_arn}"),
    ("redshiftserverless_resource_policy", Resource, "policy", "{resource_arn}"),
    ("s3_access_point", Resource, "policy", "s3:{region}:{account}:accesspoint/{name}"),
    ("s3_bucket", Bucket, "policy", BUCKET),
    ("s3_bucket_policy", Bucket, "policy", BUCKET),
    ("s3control_access_point_policy", Resource, "policy", "{access_point_arn}"),
    ("s3tables_table_bucket_policy", Resource, "resource_policy", "{table_bucket_arn}"),
    // The ARN ends in an id that only the table has.
    ("s3tables_table_policy", Resource, "resource_policy", "s3tables:{region}:{account}:bucket/*/table/*"),
    ("s3vectors_vector_bucket_policy", Resource, "policy", "{vector_bucket_arn}"),
    ("schemas_registry_policy", Resource, "policy", "schemas:{region}:{account}:registry/{registry_name}"),
    ("secretsmanager_secret", Resource, "policy", "{arn}"),
    ("secretsmanager_secret_policy", Resource, "policy", "{secret_arn}"),
    ("sns_topic", Resource, "policy", "sns:{region}:{account}:{name}"),
    ("sns_topic_policy", Resource, "policy", "{arn}"),
    ("sqs_queue", Resource, "policy", "sqs:{region}:{account}:{name}"),
    ("sqs_queue_policy", Resource, "policy", "{queue_url}"),
    ("vpc_endpoint", Endpoint, "policy", "{id}"),
    ("vpc_endpoint_policy", Endpoint, "policy", "{vpc_endpoint_id}"),
    ("vpclattice_resource_policy", Resource, "policy", "{resource_arn}"),
];
pub const BUCKET: &str = "s3:::{bucket}";
pub const FUNCTION: &str = "lambda:{region}:{account}:function:{function_name}";
const DOMAIN: &str = "es:{region}:{account}:domain/{domain_name}";

pub fn carrier(name: &str) -> Option<Carrier> {
    CARRIERS.iter().find(|row| row.0 == name).map(|&(_, kind, attribute, holder)| Carrier { kind, attribute, holder })
}

/// The holder cannot be without a policy, so deleting one of these leaves some other.
pub fn leaves_a_policy(name: &str) -> bool {
    matches!(name, "kms_key_policy" | "sns_topic_policy")
}

/// The attributes in which a type that is not listed may hold a policy.
pub const DOCUMENT_ATTRIBUTES: [&str; 6] =
    ["policy", "access_policies", "access_policy", "policy_document", "resource_policy", "inline_policy"];

/// Whether the name of a type that is not understood suggests that it bears on access.
pub fn may_bear_on_access(name: &str) -> bool {
    const FAMILIES: [&str; 7] =
        ["iam_", "organizations_", "ssoadmin_", "identitystore_group", "ram_", "cloudformation_stack", "controltower_"];
    const WORDS: [&str; 8] = [
        "policy",
        "permission",
        "_grant",
        "s3_bucket_acl",
        "ownership_controls",
        "public_access_block",
        "eks_access_entry",
        "cloudcontrolapi_",
    ];
    FAMILIES.iter().any(|it| name.starts_with(it)) || WORDS.iter().any(|it| name.contains(it))
}

/// Whether a type has nothing to do with who may call AWS, although its name or an attribute suggests so.
pub fn is_harmless(name: &str) -> bool {
    const STARTS: [&str; 26] = [
        "appautoscaling_",
        "autoscaling_",
        "batch_scheduling_",
        "cloudfront_",
        "cloudwatch_log_index_",
        "ec2_transit_gateway_",
        "efs_backup_",
        "emr_managed_scaling_",
        "iam_account_",
        "iam_instance_profile",
        "iam_server_certificate",
        "iam_signing_certificate",
        "iam_user_login_profile",
        "iam_user_ssh_key",
        "iam_virtual_mfa_device",
        "lb_",
        "lightsail_lb_",
        "load_balancer_",
        "networkfirewall_firewall_",
        "networkmanager_",
        "proxy_protocol_",
        "resiliencehub_",
        "route53_traffic_",
        "securityhub_",
        "ses_receipt_",
        "sqs_queue_redrive_",
    ];
    STARTS.iter().any(|it| name.starts_with(it))
        || ["_lifecycle_policy", "_stickiness_policy"].iter().any(|it| name.ends_with(it))
}
