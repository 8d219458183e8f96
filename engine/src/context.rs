//! Context keys that are looked up once, and values that need not be printed for the engine to parse.

use std::fmt;
use std::net::IpAddr;
use std::time::{SystemTime, UNIX_EPOCH};

/// The keys of a connection, its credentials and an S3 call that have one value. No key has the number zero.
pub(crate) const NAMES: [&str; 32] = [
    "",
    "aws:CurrentTime",
    "aws:EpochTime",
    "aws:MultiFactorAuthAge",
    "aws:MultiFactorAuthPresent",
    "aws:Referer",
    "aws:RequestedRegion",
    "aws:SecureTransport",
    "aws:SourceAccount",
    "aws:SourceArn",
    "aws:SourceIdentity",
    "aws:SourceIp",
    "aws:SourceVpc",
    "aws:SourceVpce",
    "aws:TokenIssueTime",
    "aws:UserAgent",
    "aws:ViaAWSService",
    "aws:VpcSourceIp",
    "s3:authType",
    "s3:delimiter",
    "s3:max-keys",
    "s3:prefix",
    "s3:signatureAge",
    "s3:signatureversion",
    "s3:TlsVersion",
    "s3:versionid",
    "s3:x-amz-acl",
    "s3:x-amz-content-sha256",
    "s3:x-amz-copy-source",
    "s3:x-amz-server-side-encryption",
    "s3:x-amz-server-side-encryption-aws-kms-key-id",
    "s3:x-amz-storage-class",
];

/// A context key that has been looked up, for [`Request::with_typed_context`](crate::Request::with_typed_context).
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ContextKey(u8);

impl ContextKey {
    pub(crate) const SECURE_TRANSPORT: Self = {
        let mut number = 0;
        while !matches!(NAMES[number].as_bytes(), b"aws:SecureTransport") {
            number += 1;
        }
        Self(number as u8)
    };

    /// Knows the keys of a connection, its credentials and an S3 call that have one value, such as `aws:SourceIp`,
    /// `aws:CurrentTime`, `aws:SecureTransport` and `s3:prefix`. Give any other key as text.
    pub fn new(name: &str) -> Option<Self> {
        (1..).zip(&NAMES[1..]).find(|(_, known)| known.eq_ignore_ascii_case(name)).map(|(number, _)| Self(number))
    }

    /// As AWS spells it.
    #[inline]
    pub fn name(self) -> &'static str {
        NAMES[self.number()]
    }

    #[inline(always)]
    pub(crate) fn number(self) -> usize {
        usize::from(self.0) % NAMES.len()
    }
}

impl fmt::Debug for ContextKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The value of a [`ContextKey`]. It counts as the text that AWS would give for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ContextValue<'a> {
    /// Any text.
    Text(&'a str),
    /// An IPv4 address that is mapped into IPv6 counts as the former.
    Address(IpAddr),
    /// In whole seconds, from 1970 to 9999. `aws:EpochTime` has it as a number, and other keys in RFC 3339.
    Time(SystemTime),
    /// `true` or `false`.
    Flag(bool),
    /// A whole number.
    Integer(i64),
}

/// `None` for a time that AWS's form cannot hold.
pub(crate) fn seconds(time: SystemTime) -> Option<i64> {
    const YEAR_10000: i64 = 253_402_300_800;
    time.duration_since(UNIX_EPOCH).ok()?.as_secs().try_into().ok().filter(|seconds| *seconds < YEAR_10000)
}

impl ContextValue<'_> {
    pub(crate) fn print(self, key: ContextKey, out: &mut impl fmt::Write) -> fmt::Result {
        match self {
            Self::Text(text) => out.write_str(text),
            Self::Address(address) => write!(out, "{}", address.to_canonical()),
            Self::Flag(flag) => write!(out, "{flag}"),
            Self::Integer(integer) => write!(out, "{integer}"),
            Self::Time(time) => match seconds(time) {
                None => out.write_str("out of range"),
                Some(seconds) if key.name() == "aws:EpochTime" => write!(out, "{seconds}"),
                Some(seconds) => {
                    let [year, month, day] = crate::values::instant::date_of(seconds / 86_400);
                    let [hour, minute, second] = [seconds / 3600 % 24, seconds / 60 % 60, seconds % 60];
                    write!(out, "{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z")
                }
            },
        }
    }
}
