//! The context keys that a record gives a value, and those that it shows to be absent.
//!
//! A call is direct if it has an IP address and no `invokedBy`. It is forwarded if a user or root made it, outside the
//! console, and `invokedBy` names another service.
//!
//! | Keys | Value | Absent |
//! |---|---|---|
//! | `aws:CurrentTime`, `aws:EpochTime`, `aws:RequestedRegion` | Always | |
//! | `aws:SourceIp` | The address, if there is no VPC endpoint | A direct call through an endpoint |
//! | `aws:SourceVpce`, `aws:VpcSourceIp`, `aws:VpceAccount` | A direct call through an endpoint | A direct call without one; then `aws:SourceVpc` too |
//! | `aws:SecureTransport`, `s3:TlsVersion` | From `tlsDetails` or a cipher suite. Their lack does not prove plain HTTP | |
//! | `aws:UserAgent` | A direct call | |
//! | `aws:ViaAWSService` | A direct or forwarded call | |
//! | `aws:CalledVia…`, `kms:ViaService` | The second, for a forwarded call | A direct call |
//! | `kms:RequestAlias` | A `keyId` that is an alias | Any other `keyId` |
//! | `kms:GrantIsForAWSResource` | `false` for a direct call | |
//! | `aws:RequestTag/…`, `aws:TagKeys`, `rds:req-tag/…` | The call's tags. In EC2, those for the resource's type | Other tags, unless a launch template may add them |
//! | `aws:SourceArn`, `aws:SourceAccount` | From `inScopeOf` | A direct call; then `aws:SourceOrg…` too |
//! | `aws:MultiFactorAuthPresent`, `aws:TokenIssueTime` | From `sessionContext` | Long-term keys |
//! | `aws:FederatedProvider`, `ec2:RoleDelivery`, `ec2:SourceInstanceARN`, `lambda:SourceFunctionArn` and the like | From `sessionContext` and `inScopeOf` | Any caller but a role. EC2's, also for a session that is not named after an instance |
//! | `aws:SourceIdentity`, `aws:AssumedRoot` | From `sessionContext` | Long-term keys, or a session without them |
//! | `s3:prefix`, `delimiter`, `max-keys`, `versionid`, `x-amz-acl`, `x-amz-copy-source`, `x-amz-storage-class`, `x-amz-server-side-encryption` and its key id | From the parameters | The record has other parameters, and is not a later step of a multipart upload |
//! | Other S3 keys | From the parameters and the signature's details | The operation cannot carry them. `s3:signatureAge`, for a request signed in its header |
//! | `kms:EncryptionContext…`, `kms:CallerAccount`, `ec2:Region`, a provider's `sub` and `aud` | Where logged | |
//! | `aws:PrincipalTag/…`, `aws:ResourceTag/…` | From the estate | The estate has the principal or resource without that tag |
//! | `aws:PrincipalOrg…`, `aws:ResourceOrg…` | From the estate | The estate has an organisation, and the account is outside it |

use iamtable_engine::arn::{Arn, last_segment};
use iamtable_engine::request::SERVICE_LINKED_ROLE;
use iamtable_engine::tables::{AWS_MANAGED_KEY, CONSOLE_SESSION};

use super::Event;
use super::arns::Found;
use super::parameters::Sent;
use crate::format::Field;
use crate::format::cloudtrail::{Parameters, Session};
use crate::format::json::Value;
use crate::replay::caller::CallerKind;
use crate::replay::keys::{Keys, OF_SERVICES, OF_SESSIONS};
use crate::values::text::{concat, with_separators};

const OF_ENDPOINTS: &[&str] = &["aws:SourceVpc*", "aws:Vpc*"];
const OF_INSTANCES: &[&str] = &["ec2:RoleDelivery", "ec2:SourceInstanceARN", "aws:Ec2InstanceSource*"];
const OF_FORWARDED_CALLS: &[&str] = &["aws:CalledVia*", "kms:ViaService"];

impl<'a> Event<'a> {
    /// The keys of the region and of the caller's credentials.
    pub(super) fn add_session_keys(&self, keys: &mut Keys<'a>) {
        let (record, identity) = (self.record, &self.record.identity);
        keys.set("aws:RequestedRegion", record.region);
        let Some(caller) = self.caller else { return };
        let names_no_provider = identity.session.as_ref().is_some_and(|it| it.federated_provider.is_empty());
        keys.limit_to(caller.kind, names_no_provider && record.shows(Field::FederatedProvider));
        match caller.kind {
            CallerKind::Service => {
                keys.set("aws:SourceArn", identity.source_arn);
                keys.set("aws:SourceAccount", identity.source_account);
                return;
            }
            CallerKind::Provider => return self.add_provider_keys(caller.principal, keys),
            CallerKind::Anonymous => return keys.set_absent(OF_SESSIONS),
            // Only a service can use a service-linked role, and its calls show no address of their own.
            CallerKind::Unidentified if self.is_direct() => {
                keys.set_absent(&[SERVICE_LINKED_ROLE]);
                keys.set("aws:userid", identity.principal_id);
            }
            _ => keys.set("aws:userid", identity.principal_id),
        }
        let has_own_keys = matches!(caller.kind, CallerKind::User | CallerKind::Root);
        let is_long_term = match record.shows(Field::Created) {
            true => !identity.access_key.starts_with("ASIA"),
            false => identity.access_key.starts_with("AKIA"),
        };
        match &identity.session {
            Some(session) => self.add_temporary_keys(session, caller.kind, keys),
            None if has_own_keys && self.is_direct() && is_long_term => {
                keys.set_absent(OF_SESSIONS);
            }
            None => {}
        }
    }

    fn add_temporary_keys(&self, session: &Session<'a>, kind: CallerKind, keys: &mut Keys<'a>) {
        match kind {
            CallerKind::RoleSession => self.add_role_keys(session, keys),
            // Only from the console can such a user call IAM at all.
            CallerKind::FederatedUser if self.record.is_from_console || self.record.has_succeeded() => {
                keys.set(CONSOLE_SESSION, "true");
            }
            _ => {}
        }
        keys.set("aws:MultiFactorAuthPresent", session.mfa);
        if session.mfa == "false" {
            keys.set_absent(&["aws:MultiFactorAuthAge"]);
        }
        keys.set("aws:TokenIssueTime", with_separators(session.created, self.arena));
        if kind != CallerKind::Root || self.record.shows(Field::AssumedRoot) {
            keys.set_or_absent("aws:AssumedRoot", session.assumed_root);
        }
    }

    fn add_role_keys(&self, session: &Session<'a>, keys: &mut Keys<'a>) {
        let identity = &self.record.identity;
        keys.set("aws:PrincipalArn", session.issuer);
        keys.set("aws:FederatedProvider", session.federated_provider);
        if self.record.shows(Field::SourceIdentity) {
            keys.set_or_absent("aws:SourceIdentity", session.source_identity);
        }
        keys.set("ec2:RoleDelivery", session.role_delivery);
        match Arn::parse(identity.issued_to).map(|arn| arn.service) {
            Some("lambda") => keys.set("lambda:SourceFunctionArn", identity.issued_to),
            Some("ec2") => keys.set("ec2:SourceInstanceARN", identity.issued_to),
            _ => {}
        }
        // EC2 names a session after its instance, and says how it was delivered.
        if session.role_delivery.is_empty() && !last_segment(identity.arn).starts_with("i-") {
            keys.set_absent(OF_INSTANCES);
        }
    }

    fn add_provider_keys(&self, provider: &'a str, keys: &mut Keys<'a>) {
        let identity = &self.record.identity;
        let prefix = match Arn::parse(provider) {
            Some(arn) => arn.resource.strip_prefix("oidc-provider/").unwrap_or("saml"),
            None => provider,
        };
        keys.set(concat(self.arena, &[prefix, ":sub"]), identity.user_name);
        let response = Parameters::of(self.record.response, self.arena);
        keys.set(concat(self.arena, &[prefix, ":aud"]), response.text("audience").unwrap_or_default());
    }

    /// Whether the caller sent the request itself. A service that calls for it may keep, replace or strip network keys.
    fn is_direct(&self) -> bool {
        self.record.identity.invoked_by.is_empty() && self.record.shows(Field::InvokedBy) && self.address.is_some()
    }

    /// Whether a service called with the caller's own credentials. A role's may instead be the service's, and the
    /// console's calls name a service too.
    fn is_forwarded(&self) -> bool {
        let (record, kind) = (self.record, self.caller.map(|caller| caller.kind));
        matches!(kind, Some(CallerKind::User | CallerKind::Root | CallerKind::FederatedUser))
            && !record.identity.invoked_by.is_empty()
            && !record.is_from_console
            && record.shows(Field::FromConsole)
            && record.identity.invoked_by != record.source
            && record.identity.invoked_by != "signin.amazonaws.com"
    }

    /// The keys of the way that the request came.
    pub(super) fn add_connection_keys(&self, keys: &mut Keys<'a>) {
        let record = self.record;
        if !record.tls_version.is_empty() || !record.cipher_suite.is_empty() {
            keys.set("aws:SecureTransport", "true");
        }
        if self.is_s3 {
            crate::replay::s3::add_signature_keys(
                record.tls_version,
                record.signature_version,
                record.authentication_method,
                keys,
            );
        }
        if self.is_forwarded() {
            keys.set("aws:ViaAWSService", "true");
        }
        let Some(address) = self.address else { return };
        let has_no_endpoint = record.endpoint.is_empty() && record.shows(Field::Endpoint);
        if has_no_endpoint {
            keys.set("aws:SourceIp", address);
        }
        if !self.is_direct() {
            return;
        }
        if has_no_endpoint {
            keys.set_absent(OF_ENDPOINTS);
        } else if record.endpoint.starts_with("vpce-") {
            keys.set("aws:SourceVpce", record.endpoint);
            keys.set("aws:VpcSourceIp", address);
            keys.set("aws:VpceAccount", record.endpoint_account);
            keys.set_absent(&["aws:SourceIp"]);
        }
        let bracketed = record.user_agent.strip_prefix('[').and_then(|agent| agent.strip_suffix(']'));
        keys.set("aws:UserAgent", bracketed.filter(|_| self.is_s3).unwrap_or(record.user_agent));
        keys.set("aws:ViaAWSService", "false");
        keys.set_absent(OF_FORWARDED_CALLS);
        keys.set_absent(OF_SERVICES);
    }

    /// Returns whether it is left open if AWS manages the key.
    pub(super) fn add_kms_keys(&self, sent: &Sent<'a>, found: &Found<'a>, keys: &mut Keys<'a>) -> bool {
        keys.set("kms:CallerAccount", self.callers_account().unwrap_or_default());
        let service = self.record.identity.invoked_by.strip_suffix(".amazonaws.com").filter(|_| self.is_forwarded());
        if let Some(service) = service.filter(|_| !self.record.region.is_empty()) {
            keys.set("kms:ViaService", concat(self.arena, &[service, ".", self.record.region, ".amazonaws.com"]));
        }
        let context = sent.top.nested("encryptionContext").map(|json| Parameters::of(json, self.arena));
        for &(name, value) in context.unwrap_or_default().0 {
            if let Value::Text(value) = value {
                keys.values.push((concat(self.arena, &["kms:EncryptionContext:", name]), value));
                keys.values.push(("kms:EncryptionContextKeys", name));
            }
        }
        // A grant and a re-encryption have theirs under other names.
        if context.is_some() || sent.is_whole && !matches!(self.name, "CreateGrant" | "ReEncrypt" | "RetireGrant") {
            keys.set_absent(&["kms:EncryptionContext*"]);
        }
        // An alias tells. Anyone can read such a key, but only services use it.
        let alias = sent.text("keyId").and_then(|id| id.rsplit(':').next()?.strip_prefix("alias/"));
        if alias.is_some_and(|alias| alias.starts_with("aws/")) {
            keys.set(AWS_MANAGED_KEY, "true");
        }
        let is_key = found.kind.is_none_or(|kind| kind.name == "key") && found.arn != "*";
        alias.is_none() && is_key && (!self.is_direct() || self.is_read())
    }

    /// The keys that only a call to KMS itself shows.
    pub(super) fn add_own_kms_keys(&self, sent: &Sent<'a>, keys: &mut Keys<'a>) {
        // Only the operations that use a key, or describe it, take an alias.
        if let Some(id) = sent.text("keyId") {
            keys.set_or_absent("kms:RequestAlias", id.find("alias/").map_or("", |at| &id[at..]));
        }
        if self.is_direct() && matches!(self.name, "CreateGrant" | "ListGrants" | "RevokeGrant") {
            keys.set("kms:GrantIsForAWSResource", "false");
        }
    }

    pub(super) fn is_read(&self) -> bool {
        ["Get", "List", "Describe"].iter().any(|verb| self.name.starts_with(verb))
    }
}
