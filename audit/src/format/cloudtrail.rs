//! The fields of a CloudTrail record that bear on authorization. One that is missing reads as empty.

use bumpalo::Bump;
use bumpalo::collections::Vec;

use crate::format::json::{Cursor, SyntaxError, Value, usual_members};
use crate::format::{Field, Fields};

type Result<T> = std::result::Result<T, SyntaxError>;

#[derive(Debug, Default)]
pub struct Record<'a> {
    pub event_id: &'a str,
    pub request_id: &'a str,
    pub event_type: &'a str,
    pub time: &'a str,
    pub source: &'a str,
    pub name: &'a str,
    pub region: &'a str,
    pub source_ip: &'a str,
    pub user_agent: &'a str,
    pub error_code: &'a str,
    pub error_message: &'a str,
    pub recipient_account: &'a str,
    pub endpoint: &'a str,
    pub endpoint_account: &'a str,
    pub tls_version: &'a str,
    pub signature_version: &'a str,
    pub authentication_method: &'a str,
    pub cipher_suite: &'a str,
    /// Where Bedrock ran a model.
    pub inference_region: &'a str,
    /// Tells apart services that share an event source.
    pub stated_service: &'a str,
    pub used_bearer_token: bool,
    pub is_from_console: bool,
    pub identity: UserIdentity<'a>,
    pub parameters: Parameters<'a>,
    /// Something other than an object stands in their place.
    pub(super) hides_parameters: bool,
    /// An export has moved some of them elsewhere.
    pub lacks_some_parameters: bool,
    pub resources: &'a [Resource<'a>],
    /// The JSON of `responseElements`, which is seldom needed.
    pub response: &'a str,
    /// What an export leaves out. Such a field is unknown, not absent.
    pub dropped: Fields,
    /// A member has a form that CloudTrail does not write.
    pub(super) is_rewritten: bool,
    /// There is a member that is not read here.
    pub(super) has_other_members: bool,
}

#[derive(Debug, Default)]
pub struct UserIdentity<'a> {
    pub kind: &'a str,
    pub arn: &'a str,
    pub account: &'a str,
    pub principal_id: &'a str,
    pub access_key: &'a str,
    pub user_name: &'a str,
    pub invoked_by: &'a str,
    pub provider: &'a str,
    pub source_arn: &'a str,
    pub source_account: &'a str,
    /// The function or instance that holds the credentials.
    pub issued_to: &'a str,
    pub session: Option<Session<'a>>,
}

#[derive(Debug, Default)]
pub struct Session<'a> {
    pub issuer: &'a str,
    pub created: &'a str,
    pub mfa: &'a str,
    pub source_identity: &'a str,
    pub role_delivery: &'a str,
    pub assumed_root: &'a str,
    pub federated_provider: &'a str,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Resource<'a> {
    pub kind: &'a str,
    /// Empty for an entry that has only `ARNPrefix`.
    pub arn: &'a str,
    pub account: &'a str,
}

/// The members of an object, such as `requestParameters`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Parameters<'a>(pub &'a [(&'a str, Value<'a>)]);

impl<'a> Parameters<'a> {
    /// The members of a nested object. One that does not parse shows nothing.
    pub fn of(json: &'a str, arena: &'a Bump) -> Self {
        Self::read(&mut Cursor::new(json, arena), arena).unwrap_or_default()
    }

    pub(super) fn read(cursor: &mut Cursor<'a>, arena: &'a Bump) -> Result<Self> {
        let mut members = Vec::with_capacity_in(8, arena);
        cursor.members(|cursor, name| cursor.value().map(|value| members.push((name, value))))?;
        Ok(Self(members.into_bump_slice()))
    }

    pub fn get(self, name: &str) -> Option<Value<'a>> {
        self.0.iter().find(|(key, _)| *key == name).map(|(_, value)| *value)
    }

    pub fn text(self, name: &str) -> Option<&'a str> {
        match self.get(name)? {
            Value::Text(text) => Some(text),
            Value::Null | Value::Nested(_) => None,
        }
    }

    pub fn nested(self, name: &str) -> Option<&'a str> {
        match self.get(name)? {
            Value::Nested(json) => Some(json),
            Value::Null | Value::Text(_) => None,
        }
    }
}

impl<'a> Record<'a> {
    /// CloudTrail leaves the parameters out if they are too large, and some services do always.
    pub fn lacks_parameters(&self) -> bool {
        self.hides_parameters || self.parameters.text("omitted") == Some("true")
    }

    /// Whether an empty field means that CloudTrail wrote none.
    pub fn shows(&self, field: Field) -> bool {
        !self.dropped.has(field)
    }

    pub fn has_succeeded(&self) -> bool {
        self.error_code.is_empty() && self.shows(Field::ErrorCode)
    }

    /// Reads a record as CloudTrail writes it.
    pub(super) fn read(&mut self, json: &'a str, arena: &'a Bump) -> Result<()> {
        let cursor = &mut Cursor::new(json, arena);
        usual_members!(cursor {
            "eventVersion" => cursor.skip(),
            "userIdentity" => self.read_identity(cursor),
            "eventTime" => cursor.read(&mut self.time),
            "eventSource" => cursor.read(&mut self.source),
            "eventName" => cursor.read(&mut self.name),
            "awsRegion" => cursor.read(&mut self.region),
            "sourceIPAddress" => cursor.read(&mut self.source_ip),
            "userAgent" => cursor.read(&mut self.user_agent),
            "errorCode" => cursor.read(&mut self.error_code),
            "errorMessage" => cursor.read(&mut self.error_message),
            "requestParameters" => self.read_parameters(cursor, arena),
            "responseElements" => cursor.value().map(|value| {
                if let Value::Nested(json) = value {
                    self.response = json;
                }
            }),
            "additionalEventData" => self.read_additional(cursor),
            "requestID" => cursor.read(&mut self.request_id),
            "eventID" => cursor.read(&mut self.event_id),
            "readOnly" => cursor.skip(),
            "resources" => {
 self.is_rewritten |= cursor.at_quoted_structure();
 read_resources(cursor, arena).map(|read| self.resources = read)
 },
            "eventType" => cursor.read(&mut self.event_type),
            "managementEvent" => cursor.skip(),
            "recipientAccountId" => cursor.read(&mut self.recipient_account),
            "sharedEventID" => cursor.skip(),
            "vpcEndpointId" => cursor.read(&mut self.endpoint),
            "vpcEndpointAccountId" => cursor.read(&mut self.endpoint_account),
            "eventCategory" => cursor.skip(),
            "tlsDetails" => self.read_tls(cursor),
            "sessionCredentialFromConsole" => read_flag(cursor, &mut self.is_from_console),
        } else key => self.has_other_members |= key != "apiVersion");
        Ok(())
    }

    fn read_identity(&mut self, cursor: &mut Cursor<'a>) -> Result<()> {
        self.is_rewritten |= cursor.at_quoted_structure();
        self.identity.read(cursor, &mut self.is_rewritten)
    }

    fn read_parameters(&mut self, cursor: &mut Cursor<'a>, arena: &'a Bump) -> Result<()> {
        if cursor.at_object() {
            Parameters::read(cursor, arena).map(|read| self.parameters = read)
        } else {
            self.is_rewritten |= cursor.at_quoted_structure();
            cursor.value().map(|it| self.hides_parameters = it != Value::Null)
        }
    }

    fn read_additional(&mut self, cursor: &mut Cursor<'a>) -> Result<()> {
        self.is_rewritten |= cursor.at_quoted_structure();
        cursor.members(|cursor, key| match key {
            "SignatureVersion" => cursor.read(&mut self.signature_version),
            "AuthenticationMethod" => cursor.read(&mut self.authentication_method),
            "CipherSuite" => cursor.read(&mut self.cipher_suite),
            "inferenceRegion" => cursor.read(&mut self.inference_region),
            "service" => cursor.read(&mut self.stated_service),
            "callWithBearerToken" => read_flag(cursor, &mut self.used_bearer_token),
            _ => cursor.skip(),
        })
    }

    fn read_tls(&mut self, cursor: &mut Cursor<'a>) -> Result<()> {
        self.is_rewritten |= cursor.at_quoted_structure();
        usual_members!(cursor {
            "tlsVersion" => cursor.read(&mut self.tls_version),
            "cipherSuite" => cursor.skip(),
            "clientProvidedHostHeader" => cursor.skip(),
        });
        Ok(())
    }
}

impl<'a> UserIdentity<'a> {
    fn read(&mut self, cursor: &mut Cursor<'a>, is_rewritten: &mut bool) -> Result<()> {
        usual_members!(cursor {
            "type" => cursor.read(&mut self.kind),
            "principalId" => cursor.read(&mut self.principal_id),
            "arn" => cursor.read(&mut self.arn),
            "accountId" => cursor.read(&mut self.account),
            "accessKeyId" => cursor.read(&mut self.access_key),
            "userName" => cursor.read(&mut self.user_name),
            "sessionContext" => {
 *is_rewritten |= cursor.at_quoted_structure();
 self.read_session(cursor)
 },
            "invokedBy" => cursor.read(&mut self.invoked_by),
            "identityProvider" => cursor.read(&mut self.provider),
            "inScopeOf" => self.read_scope(cursor),
        } else key => *is_rewritten |= !matches!(key, "credentialId" | "onBehalfOf" | "invokedByDelegate"));
        Ok(())
    }

    fn read_session(&mut self, cursor: &mut Cursor<'a>) -> Result<()> {
        if cursor.at_object() { self.session.insert(Session::default()).read(cursor) } else { cursor.skip() }
    }

    fn read_scope(&mut self, cursor: &mut Cursor<'a>) -> Result<()> {
        cursor.members(|cursor, key| match key {
            "sourceArn" => cursor.read(&mut self.source_arn),
            "credentialsIssuedTo" => cursor.read(&mut self.issued_to),
            "sourceAccount" => cursor.read(&mut self.source_account),
            _ => cursor.skip(),
        })
    }
}

impl<'a> Session<'a> {
    fn read(&mut self, cursor: &mut Cursor<'a>) -> Result<()> {
        usual_members!(cursor {
            "sessionIssuer" => self.read_issuer(cursor),
            "webIdFederationData" => self.read_federation(cursor),
            "attributes" => self.read_attributes(cursor),
            "sourceIdentity" => cursor.read(&mut self.source_identity),
            "ec2RoleDelivery" => cursor.read(&mut self.role_delivery),
            "assumedRoot" => cursor.read(&mut self.assumed_root),
        });
        Ok(())
    }

    fn read_issuer(&mut self, cursor: &mut Cursor<'a>) -> Result<()> {
        usual_members!(cursor {
            "type" => cursor.skip(),
            "principalId" => cursor.skip(),
            "arn" => cursor.read(&mut self.issuer),
            "accountId" => cursor.skip(),
            "userName" => cursor.skip(),
        });
        Ok(())
    }

    fn read_federation(&mut self, cursor: &mut Cursor<'a>) -> Result<()> {
        cursor.members(|cursor, key| match key {
            "federatedProvider" => cursor.read(&mut self.federated_provider),
            _ => cursor.skip(),
        })
    }

    fn read_attributes(&mut self, cursor: &mut Cursor<'a>) -> Result<()> {
        usual_members!(cursor {
            "creationDate" => cursor.read(&mut self.created),
            "mfaAuthenticated" => cursor.read(&mut self.mfa),
        });
        Ok(())
    }
}

fn read_flag(cursor: &mut Cursor<'_>, flag: &mut bool) -> Result<()> {
    cursor.value().map(|value| *flag = value == Value::Text("true"))
}

fn read_resources<'a>(cursor: &mut Cursor<'a>, arena: &'a Bump) -> Result<&'a [Resource<'a>]> {
    let mut resources = Vec::with_capacity_in(2, arena);
    cursor.items(|cursor| {
        let mut resource = Resource::default();
        usual_members!(cursor {
            "accountId" => cursor.read(&mut resource.account),
            "type" => cursor.read(&mut resource.kind),
            "ARN" => cursor.read(&mut resource.arn),
            "arn" => cursor.read(&mut resource.arn),
        });
        resources.push(resource);
        Ok(())
    })?;
    Ok(resources.into_bump_slice())
}
