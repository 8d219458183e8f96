//! The encryption headers, which S3 repeats in its answers. They count in decisions, but nothing is encrypted here.

use http::HeaderMap;

const STEM: &str = "x-amz-server-side-encryption";
/// These are repeated only to the call that sent them. The customer's key itself is never repeated or stored.
const OF_ONE_CALL: [&str; 3] = [
    "x-amz-server-side-encryption-customer-key-md5",
    "x-amz-server-side-encryption-context",
    "x-amz-server-side-encryption-bucket-key-enabled",
];

/// What to store of the headers that the guard decided on: the algorithm and the KMS key's id.
pub fn among(headers: &[(String, String)]) -> Vec<(String, String)> {
    headers.iter().filter(|(name, _)| name.starts_with(STEM)).cloned().collect()
}

pub fn echo(stored: &[(String, String)], sent: &HeaderMap) -> HeaderMap {
    let stored = stored.iter().filter_map(|(name, value)| Some((name.parse().ok()?, value.parse().ok()?)));
    let sent = sent.iter().filter(|(name, _)| OF_ONE_CALL.contains(&name.as_str()));
    sent.map(|(name, value)| (name.clone(), value.clone())).chain(stored).collect()
}
