//! The context keys that a record gives a value, and those that it shows to be absent.

use iamtable_engine::arn::Arn;
use iamtable_engine::inspect;

use super::Event;
use crate::format::cloudtrail::{Parameters, Session};
use crate::format::json::Value;
use crate::model::services::Service;
use crate::replay::call::{Keys, OF_SERVICES, OF_SESSIONS};
use crate::replay::caller::CallerKind;
use crate::values::text::{concat, with_separators};

const OF_ENDPOINTS: &[&str] = &["aws:SourceVpc*", "aws:Vpc*"];
const OF_FORWARDED_CALLS: &[&str] = &["aws:CalledVia*", "kms:ViaService"];

impl<'a> Event<'a> {
    /// The keys of the region and of the caller's credentials.
    pub(super) fn add_session_keys(&self, keys: &mut Keys<'a>) {
        let (record, identity) = (self.record, &self.record.identity);
        keys.set("aws:RequestedRegion", record.region);
        let Some(caller) = self.caller else { return };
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
                keys.set_absent(&[inspect::SERVICE_LINKED_ROLE]);
                keys.set("aws:userid", identity.principal_id);
            }
            _ => keys.set("aws:userid", identity.principal_id),
        }
        let has_own_keys = matches!(caller.kind, CallerKind::User | CallerKind::Root);
        match &identity.session {
            Some(session) => self.add_temporary_keys(session, caller.kind, keys),
            None if has_own_keys && self.is_direct() && !identity.access_key.starts_with("ASIA") => {
                keys.set_absent(OF_SESSIONS);
            }
            None => {}
        }
    }

    fn add_temporary_keys(&self, session: &Session<'a>, kind: CallerKind, keys: &mut Keys<'a>) {
        if kind == CallerKind::RoleSession {
            keys.set("aws:PrincipalArn", session.issuer);
        }
        keys.set("aws:MultiFactorAuthPresent", session.mfa);
        if session.mfa == "false" {
            keys.set_absent(&["aws:MultiFactorAuthAge"]);
        }
        keys.set("aws:TokenIssueTime", with_separators(session.created, self.arena));
        keys.set("aws:FederatedProvider", session.federated_provider);
        keys.set("ec2:RoleDelivery", session.role_delivery);
        keys.set_or_absent("aws:SourceIdentity", session.source_identity);
        keys.set_or_absent("aws:AssumedRoot", session.assumed_root);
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
        self.record.identity.invoked_by.is_empty() && self.address.is_some()
    }

    /// The keys of the way that the request came.
    pub(super) fn add_connection_keys(&self, keys: &mut Keys<'a>) {
        let record = self.record;
        if !record.tls_version.is_empty() {
            keys.set("aws:SecureTransport", "true");
        }
        if self.service == "s3" {
            crate::replay::s3::add_signature_keys(
                record.tls_version,
                record.signature_version,
                record.authentication_method,
                keys,
            );
        }
        let Some(address) = self.address else { return };
        if record.endpoint.is_empty() {
            keys.set("aws:SourceIp", address);
        }
        if !record.identity.invoked_by.is_empty() {
            return;
        }
        if record.endpoint.is_empty() {
            keys.set_absent(OF_ENDPOINTS);
        } else if record.endpoint.starts_with("vpce-") {
            keys.set("aws:SourceVpce", record.endpoint);
            keys.set("aws:VpcSourceIp", address);
            keys.set("aws:VpceAccount", record.endpoint_account);
            keys.set_absent(&["aws:SourceIp"]);
        }
        let bracketed = record.user_agent.strip_prefix('[').and_then(|agent| agent.strip_suffix(']'));
        keys.set("aws:UserAgent", bracketed.filter(|_| self.service == "s3").unwrap_or(record.user_agent));
        keys.set("aws:ViaAWSService", "false");
        keys.set_absent(OF_FORWARDED_CALLS);
        keys.set_absent(OF_SERVICES);
    }

    /// The keys of services other than S3.
    pub(super) fn service_keys(&self, service: &Service) -> Keys<'a> {
        let (mut keys, parameters) = (Keys::new(self.arena), self.record.parameters);
        for listed in &service.parameter_keys {
            match parameters.text(listed.parameter) {
                Some(value) if value != super::resource::HIDDEN => keys.set(listed.key, value),
                None if listed.is_absent_unless_logged && !parameters.0.is_empty() => keys.set_absent(&[listed.key]),
                _ => {}
            }
        }
        match self.service {
            "ec2" => keys.set("ec2:Region", self.record.region),
            "kms" => self.add_kms_keys(&mut keys),
            _ => {}
        }
        keys
    }

    fn add_kms_keys(&self, keys: &mut Keys<'a>) {
        keys.set("kms:CallerAccount", self.callers_account().unwrap_or_default());
        let Some(json) = self.record.parameters.nested("encryptionContext") else { return };
        for &(name, value) in Parameters::of(json, self.arena).0 {
            if let Value::Text(value) = value {
                keys.values.push((concat(self.arena, &["kms:EncryptionContext:", name]), value));
                keys.values.push(("kms:EncryptionContextKeys", name));
            }
        }
        keys.set_absent(&["kms:EncryptionContext*"]);
    }
}
