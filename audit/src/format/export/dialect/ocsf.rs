//! OCSF, as Amazon Security Lake writes it in source versions 1 and 2. The mappings are in github.com/ocsf/examples.

use crate::format::Field::{self, *};

pub const REST: &str = "unmapped";

pub const NAMES: &[(&str, Field)] = &[
    ("metadata.product.version", Version),
    ("metadata.uid", EventId),
    ("metadata.event_code", EventType),
    ("time", Time),
    ("time_dt", Time),
    ("cloud.region", Region),
    ("cloud.account.uid", Recipient),
    ("api.operation", Name),
    ("api.service.name", Source),
    ("api.request.uid", RequestId),
    ("api.request.data", Parameters),
    ("api.response.data", Response),
    ("api.response.error", ErrorCode),
    ("api.response.message", ErrorMessage),
    ("http_request.user_agent", UserAgent),
    ("src_endpoint.ip", SourceIp),
    ("src_endpoint.domain", SourceIp),
    ("src_endpoint.uid", Endpoint),
    ("resources", Resources),
    ("actor.invoked_by", InvokedBy),
    ("actor.idp.name", Provider),
    ("actor.idp.name", FederatedProvider),
    ("actor.user.type", Kind),
    ("actor.user.name", UserName),
    // In version 1 this is the principal's id, and `uuid` is the ARN.
    ("actor.user.uid", Arn),
    ("actor.user.uuid", Arn),
    ("actor.user.uid_alt", PrincipalId),
    // Also version 1's `account_uid`.
    ("actor.user.account.uid", Account),
    ("actor.user.credential_uid", AccessKey),
    ("actor.session.issuer", Issuer),
    ("actor.session.created_time", Created),
    ("actor.session.created_time_dt", Created),
    ("actor.session.mfa", Mfa),
    ("actor.session.is_mfa", Mfa),
];
