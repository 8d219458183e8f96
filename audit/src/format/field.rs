//! The fields of a CloudTrail record that the audit reads, by their own names.

use iamtable_engine::named;

named! {
    Field {
        Version = "eventVersion",
        EventId = "eventID",
        RequestId = "requestID",
        EventType = "eventType",
        Time = "eventTime",
        Source = "eventSource",
        Name = "eventName",
        Region = "awsRegion",
        SourceIp = "sourceIPAddress",
        UserAgent = "userAgent",
        ErrorCode = "errorCode",
        ErrorMessage = "errorMessage",
        Recipient = "recipientAccountId",
        Endpoint = "vpcEndpointId",
        EndpointAccount = "vpcEndpointAccountId",
        FromConsole = "sessionCredentialFromConsole",
        Parameters = "requestParameters",
        Response = "responseElements",
        Resources = "resources",
        TlsVersion = "tlsDetails.tlsVersion",
        SignatureVersion = "additionalEventData.SignatureVersion",
        AuthenticationMethod = "additionalEventData.AuthenticationMethod",
        CipherSuite = "additionalEventData.CipherSuite",
        InferenceRegion = "additionalEventData.inferenceRegion",
        StatedService = "additionalEventData.service",
        BearerToken = "additionalEventData.callWithBearerToken",
        Kind = "userIdentity.type",
        Arn = "userIdentity.arn",
        Account = "userIdentity.accountId",
        PrincipalId = "userIdentity.principalId",
        AccessKey = "userIdentity.accessKeyId",
        UserName = "userIdentity.userName",
        InvokedBy = "userIdentity.invokedBy",
        Provider = "userIdentity.identityProvider",
        SourceArn = "userIdentity.inScopeOf.sourceArn",
        SourceAccount = "userIdentity.inScopeOf.sourceAccount",
        IssuedTo = "userIdentity.inScopeOf.credentialsIssuedTo",
        Issuer = "userIdentity.sessionContext.sessionIssuer.arn",
        Created = "userIdentity.sessionContext.attributes.creationDate",
        Mfa = "userIdentity.sessionContext.attributes.mfaAuthenticated",
        SourceIdentity = "userIdentity.sessionContext.sourceIdentity",
        RoleDelivery = "userIdentity.sessionContext.ec2RoleDelivery",
        AssumedRoot = "userIdentity.sessionContext.assumedRoot",
        FederatedProvider = "userIdentity.sessionContext.webIdFederationData.federatedProvider",
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fields(u64);

impl Fields {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self::of(Field::ALL);

    pub const fn of(fields: &[Field]) -> Self {
        match fields {
            [] => Self::NONE,
            [first, rest @ ..] => Self(1 << *first as u32 | Self::of(rest).0),
        }
    }

    pub fn has(self, field: Field) -> bool {
        self.0 >> field as u32 & 1 == 1
    }

    pub fn add(&mut self, more: Self) {
        self.0 |= more.0;
    }

    pub fn without(self, others: Self) -> Self {
        Self(self.0 & !others.0)
    }

    pub fn iter(self) -> impl Iterator<Item = Field> {
        let rests = std::iter::successors(Some(self.0), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|rest| *rest != 0).map(|rest| Field::ALL[rest.trailing_zeros() as usize])
    }
}
