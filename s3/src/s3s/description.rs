//! A call, as read from the input that the storage will get.

use jiff::Timestamp;
use s3s::dto::AccessControlPolicy;
use s3s::{S3Result, s3_error};

use super::Pairs;
use super::storage::Location;
use crate::parameter::Parameter;

/// Stands among an upload's headers for the principal that began it. No client can send it there.
pub(super) const INITIATOR: &str = "initiator";

const SECONDS_IN_A_DAY: u64 = 86_400;

#[derive(Clone, Debug, Default)]
pub(super) struct Description {
    pub target: Location,
    pub source: Option<Location>,
    pub parameters: Vec<(Parameter, String)>,
    /// The tags in the body.
    pub tags: Pairs,
    pub upload_id: Option<String>,
    pub initiator: Option<String>,
    pub expected_owner: Option<String>,
    pub expected_source_owner: Option<String>,
    pub stores: Stores,
}

/// What the call is about to store, which the bucket's settings must admit.
#[derive(Clone, Debug, Default)]
pub(super) enum Stores {
    #[default]
    Nothing,
    Object,
    Bucket,
    /// With the ACL in the body, if it is not in the headers.
    Acl(Option<AccessControlPolicy>),
    Policy(String),
    Ownership(Vec<String>),
}

impl Description {
    pub fn parameter(&self, wanted: Parameter) -> Option<&str> {
        self.parameters.iter().find(|(parameter, _)| *parameter == wanted).map(|(_, value)| value.as_str())
    }

    pub fn location(&self, is_source: bool) -> &Location {
        self.source.as_ref().filter(|_| is_source).unwrap_or(&self.target)
    }

    /// Takes on the initiator and the headers that a multipart upload was created with.
    pub fn inherit(&mut self, headers: Pairs) -> S3Result<()> {
        for (name, value) in headers {
            if name == INITIATOR {
                self.initiator = Some(value);
                continue;
            }
            let parameter = Parameter::from_header(&name);
            let parameter = parameter.ok_or_else(|| s3_error!(InternalError, "the upload has a strange header"))?;
            self.parameters.push((parameter, value));
        }
        Ok(())
    }

    pub fn count_retention_days(&mut self, now: Timestamp) -> S3Result<()> {
        let Some(date) = self.parameter(Parameter::RetainUntilDate) else { return Ok(()) };
        let until: Timestamp =
            date.parse().map_err(|_| s3_error!(InvalidArgument, "the retain-until date is malformed"))?;
        // Rounded up: retention that was asked for 30 days a moment ago is for 30 days.
        let days = u64::try_from(until.as_second() - now.as_second()).unwrap_or(0).div_ceil(SECONDS_IN_A_DAY);
        self.parameters.push((Parameter::RemainingRetentionDays, days.to_string()));
        Ok(())
    }
}
