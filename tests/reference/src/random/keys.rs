//! Condition keys, and values of each type.

use super::Generator;
use super::names::{ACCOUNTS, ENDPOINTS, ROLES, SERVICES, TAG_VALUES, USERS, VPCS, iam_arn, unique_id};
use super::resources::{ResourceKind, access_point_arn};

#[derive(Clone, Copy, PartialEq)]
pub enum Values {
    Words(&'static [&'static str]),
    UserId,
    CallerArn,
    ResourceArn,
    AccessPointArn,
    Number,
    Date,
    Bool,
    Binary,
    Address,
}

#[derive(Clone, Copy)]
pub struct Key {
    pub name: &'static str,
    pub values: Values,
    /// The chance, in percent, that a request gives it. Derived keys are given too, to show who wins.
    pub given: usize,
    pub is_multivalued: bool,
}

const fn single(name: &'static str, values: Values, given: usize) -> Key {
    Key { name, values, given, is_multivalued: false }
}

const fn multiple(name: &'static str, values: Values, given: usize) -> Key {
    Key { name, values, given, is_multivalued: true }
}

const ORGANIZATIONS: Values = Values::Words(&["o-home", "o-partner"]);
const PATHS: Values =
    Values::Words(&["o-home/r-1/", "o-home/r-1/ou-1-a/", "o-home/r-1/ou-1-a/ou-1-b/", "o-partner/r-2/"]);

pub const KEYS: [Key; 39] = [
    single("aws:PrincipalArn", Values::CallerArn, 12),
    single("aws:PrincipalAccount", Values::Words(&[ACCOUNTS[0], ACCOUNTS[1], "anonymous"]), 6),
    single("aws:PrincipalType", Values::Words(&["Account", "User", "AssumedRole", "FederatedUser", "Anonymous"]), 6),
    single("aws:username", Values::Words(&["ann", "bob"]), 6),
    single("aws:userid", Values::UserId, 10),
    single("aws:PrincipalIsAWSService", Values::Bool, 6),
    single("aws:PrincipalServiceName", Values::Words(&SERVICES), 6),
    multiple("aws:PrincipalServiceNamesList", Values::Words(&SERVICES), 10),
    single("aws:PrincipalOrgID", ORGANIZATIONS, 10),
    multiple("aws:PrincipalOrgPaths", PATHS, 10),
    single("aws:PrincipalTag/team", Values::Words(&TAG_VALUES), 15),
    single("aws:PrincipalTag/stage", Values::Words(&TAG_VALUES), 15),
    single("aws:ResourceAccount", Values::Words(&ACCOUNTS), 6),
    single("s3:ResourceAccount", Values::Words(&ACCOUNTS), 6),
    single("aws:ResourceOrgID", ORGANIZATIONS, 10),
    multiple("aws:ResourceOrgPaths", PATHS, 10),
    single("aws:ResourceTag/team", Values::Words(&TAG_VALUES), 20),
    single("iam:ResourceTag/team", Values::Words(&TAG_VALUES), 8),
    single("s3:BucketTag/team", Values::Words(&TAG_VALUES), 8),
    single("s3:AccessPointTag/team", Values::Words(&TAG_VALUES), 8),
    single("aws:RequestTag/team", Values::Words(&TAG_VALUES), 50),
    single("s3:ExistingObjectTag/team", Values::Words(&TAG_VALUES), 50),
    multiple("aws:TagKeys", Values::Words(&["team", "stage", "red", ""]), 60),
    single("aws:UserAgent", Values::Words(&["cli/2.1", "CLI/2.1", "Straße", "STRASSE", "ΟΔΟΣ", "οδοσ", "a*b"]), 70),
    single("s3:prefix", Values::Words(&["", "home/", "home/ann/", "home/bob/", "red/"]), 60),
    single("aws:SourceVpce", Values::Words(&ENDPOINTS), 20),
    single("aws:SourceVpc", Values::Words(&VPCS), 50),
    single("aws:SourceAccount", Values::Words(&ACCOUNTS), 50),
    single("aws:SourceArn", Values::ResourceArn, 50),
    single("s3:DataAccessPointArn", Values::AccessPointArn, 6),
    single("s3:DataAccessPointAccount", Values::Words(&ACCOUNTS), 3),
    single("s3:AccessPointNetworkOrigin", Values::Words(&["Internet", "VPC"]), 3),
    single("aws:SourceIp", Values::Address, 80),
    single("aws:SecureTransport", Values::Bool, 80),
    single("aws:MultiFactorAuthPresent", Values::Bool, 50),
    single("aws:MultiFactorAuthAge", Values::Number, 60),
    single("s3:max-keys", Values::Number, 60),
    single("aws:CurrentTime", Values::Date, 80),
    single("example:Digest", Values::Binary, 60),
];

/// The reserved keys that are true or false.
pub const FACTS: [&str; 2] = ["iamtable:ConsoleSession", "iamtable:AwsManagedKey"];

pub const MALFORMED: [&str; 6] = ["", "junk", "1.2.3", "2023-02-29", "arn:aws:s3", "1e"];

const NUMBERS: [&str; 13] = [
    "0",
    "-0",
    "10",
    "10",
    "10.0",
    "+1e1",
    "010",
    "3600",
    "-2.5",
    "-25E-1",
    "0.1",
    "100000000000000000000000000000000000000001",
    "100000000000000000000000000000000000000002",
];
const DATES: [&str; 10] = [
    "2024-02-29T00:00:00Z",
    "2024-02-29",
    "1709164800",
    "2024-02-29T01:30:00+01:30",
    "2024-02-28T19:00-05:00",
    "2024-02-29T00:00:00",
    "2024-02-29T00:00:00.000000001Z",
    "2023-12-31T23:59:59.5Z",
    "1969-07-20T20:17:40Z",
    "2100-03-01T00:00:00Z",
];

impl Generator {
    /// A value that policies and requests may both hold.
    pub(super) fn value(&self, values: Values) -> String {
        let account = self.account();
        match values {
            Values::Words(words) => self.pick(words).to_owned(),
            Values::UserId => match self.below(5) {
                0 => unique_id(self.pick(&USERS)),
                1 => format!("{}:run", unique_id(self.pick(&ROLES))),
                2 => format!("{account}:fay"),
                3 => account.to_owned(),
                _ => "anonymous".to_owned(),
            },
            Values::CallerArn => match self.below(8) {
                0 => iam_arn(account, "root"),
                1 => self.federated_user(account),
                2..4 => self.user(account),
                _ => self.role(account),
            },
            Values::ResourceArn => {
                self.resource(self.pick(&[ResourceKind::Bucket, ResourceKind::Topic, ResourceKind::LogGroup]))
            }
            Values::AccessPointArn => access_point_arn(account),
            Values::Number => self.pick(&NUMBERS).to_owned(),
            Values::Date => self.pick(&DATES).to_owned(),
            Values::Bool => self.pick(&["true", "true", "false", "false", "True", "FALSE"]).to_owned(),
            Values::Binary => self.pick(&["YQ==", "YWI=", "YWJj", "+/+/"]).to_owned(),
            Values::Address => self.address(),
        }
    }

    fn address(&self) -> String {
        match self.below(10) {
            0..5 => format!("192.0.2.{}", self.pick(&[0, 1, 127, 128, 255])),
            5..7 => format!("10.{}.0.{}", self.below(4), self.below(256)),
            7..9 => format!("2001:db8:{:x}::{:x}", self.below(3), self.below(3)),
            _ => self.pick(&["0.0.0.0", "255.255.255.255", "::ffff:192.0.2.1", "::", "2001:DB8::1"]).to_owned(),
        }
    }

    pub(super) fn address_range(&self) -> String {
        let address = self.address();
        let prefixes: &[u8] =
            if address.contains(':') { &[0, 31, 32, 48, 127, 128] } else { &[0, 7, 8, 24, 25, 31, 32] };
        if self.percent(20) { address } else { format!("{address}/{}", self.pick(prefixes)) }
    }

    /// Small ranges that touch and overlap, as a long allow-list has.
    pub(super) fn narrow_address_range(&self) -> String {
        format!("10.{}.0.{}/{}", self.below(4), self.below(256), self.between(27, 32))
    }

    pub(super) fn spelling(&self, name: &str) -> String {
        match self.below(20) {
            0 => name.to_lowercase(),
            1 => name.to_uppercase(),
            _ => name.to_owned(),
        }
    }
}
