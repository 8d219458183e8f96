//! Elastic's AWS integration, where `event.original` was not kept.

use crate::format::Field::{self, *};

pub const NAMES: &[(&str, Field)] = &[
    ("@timestamp", Time),
    ("event.action", Name),
    ("event.provider", Source),
    ("event.id", EventId),
    ("cloud.region", Region),
    ("source.address", SourceIp),
    ("user_agent.original", UserAgent),
    ("user.id", PrincipalId),
    ("tls.cipher", CipherSuite),
    ("aws.cloudtrail.event_version", Version),
    ("aws.cloudtrail.event_type", EventType),
    ("aws.cloudtrail.error_code", ErrorCode),
    ("aws.cloudtrail.error_message", ErrorMessage),
    ("aws.cloudtrail.request_id", RequestId),
    ("aws.cloudtrail.recipient_account_id", Recipient),
    ("aws.cloudtrail.vpc_endpoint_id", Endpoint),
    ("aws.cloudtrail.resources", Resources),
    ("aws.cloudtrail.request_parameters", Parameters),
    ("aws.cloudtrail.response_elements", Response),
    ("aws.cloudtrail.flattened.request_parameters", Parameters),
    ("aws.cloudtrail.flattened.response_elements", Response),
    ("aws.cloudtrail.user_identity.type", Kind),
    ("aws.cloudtrail.user_identity.arn", Arn),
    ("aws.cloudtrail.user_identity.access_key_id", AccessKey),
    ("aws.cloudtrail.user_identity.invoked_by", InvokedBy),
    ("aws.cloudtrail.user_identity.session_context.mfa_authenticated", Mfa),
    ("aws.cloudtrail.user_identity.session_context.creation_date", Created),
    ("aws.cloudtrail.user_identity.session_context.session_issuer.arn", Issuer),
];
