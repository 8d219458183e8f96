//! The context keys that a line gives a value, and those that it shows to be absent.

use std::net::IpAddr;

use bumpalo::Bump;
use iamtable_engine::bytes;

use crate::format::access_log::Line;
use crate::replay::caller::CallerKind;
use crate::replay::keys::{Keys, OF_SERVICES, OF_SESSIONS};
use crate::replay::s3::add_signature_keys;
use crate::values::text::address;

const OF_SIGNATURES: &[&str] = &["s3:authType", "s3:signatureversion", "s3:signatureAge", "s3:x-amz-content-sha256"];

pub fn add_keys<'a>(
    line: &Line<'a>,
    region: &'a str,
    caller: Option<CallerKind>,
    keys: &mut Keys<'a>,
    arena: &'a Bump,
) {
    keys.set("aws:RequestedRegion", region);
    add_signature_keys(line.tls_version, line.signature_version, line.authentication, keys);
    caller.into_iter().for_each(|kind| keys.limit_to(kind, false));
    match caller {
        None | Some(CallerKind::Service) => {}
        Some(CallerKind::Anonymous) => {
            [OF_SESSIONS, OF_SIGNATURES, OF_SERVICES].into_iter().for_each(|list| keys.set_absent(list));
        }
        Some(_) => keys.set_absent(OF_SERVICES),
    }
    let is_secure = !line.tls_version.is_empty() || line.cipher.is_some_and(|cipher| !cipher.is_empty());
    if is_secure {
        keys.set("aws:SecureTransport", "true");
    }

    // A dash for a call from inside AWS, or on a line that only accompanies a request, does not prove that a key was absent.
    let Some((text, address)) = address(line.address, arena) else { return };
    if caller == Some(CallerKind::Service) {
        return;
    }
    // Through a VPC endpoint the address is the caller's own, and is not aws:SourceIp.
    if !is_private(address) {
        keys.set("aws:SourceIp", text);
    }
    if line.target.is_empty() {
        return;
    }
    if !is_secure && line.cipher.is_some() {
        keys.set("aws:SecureTransport", "false");
        keys.set_absent(&["s3:TlsVersion"]);
    }
    if let Some([referer, agent]) = line.headers {
        keys.set_or_absent("aws:Referer", referer);
        keys.set_or_absent("aws:UserAgent", agent);
    }
}

fn is_private(address: IpAddr) -> bool {
    match address {
        IpAddr::V4(address) => address.is_private() || matches!(address.octets(), [100, 64..=127, ..]),
        IpAddr::V6(address) => address.is_unique_local(),
    }
}

/// The region in the name of one of AWS's hosts, or nothing.
pub fn region(host: &str) -> &str {
    let host = host.strip_suffix(":443").or(host.strip_suffix(":80")).unwrap_or(host);
    let Some(rest) = host.strip_suffix(".amazonaws.com").or(host.strip_suffix(".amazonaws.com.cn")) else { return "" };
    let rest = rest.strip_suffix(".vpce").unwrap_or(rest);
    let label = &rest[bytes::find_last(rest.as_bytes(), b'.').map_or(0, |dot| dot + 1)..];
    let label = label.strip_prefix("s3-").map_or(label, |rest| rest.strip_prefix("website-").unwrap_or(rest));
    let label = label.strip_prefix("fips-").unwrap_or(label);
    let is_region =
        label.ends_with(|last: char| last.is_ascii_digit()) && label.bytes().filter(|it| *it == b'-').nth(1).is_some();
    if is_region { label } else { "" }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_regional_host_gives_a_region() {
        for (host, expected) in [
            ("b.s3.eu-west-1.amazonaws.com", "eu-west-1"),
            ("s3-eu-west-1.amazonaws.com:443", "eu-west-1"),
            ("b.s3.dualstack.us-gov-west-1.amazonaws.com", "us-gov-west-1"),
            ("b.s3-website-us-east-1.amazonaws.com", "us-east-1"),
            ("b.bucket.vpce-1-a.s3.us-east-2.vpce.amazonaws.com", "us-east-2"),
            ("b.s3.cn-north-1.amazonaws.com.cn", "cn-north-1"),
            ("eu-west-1.s3.amazonaws.com", ""),
            ("s3-external-1.amazonaws.com", ""),
            ("b.s3-accelerate.amazonaws.com", ""),
            ("files.eu-west-1.example.com", ""),
        ] {
            assert_eq!(region(host), expected, "{host}");
        }
    }
}
