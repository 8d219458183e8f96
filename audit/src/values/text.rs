//! Small readings and rewritings of a record's text. What they make lives in the thread's arena.

use std::net::IpAddr;

use bumpalo::Bump;
use iamtable_engine::arn::Arn;
use iamtable_engine::bytes::find;
use iamtable_engine::tables::glob;
use smallvec::SmallVec;

#[inline(always)]
pub fn concat<'a>(arena: &'a Bump, parts: &[&str]) -> &'a str {
    let mut text = bumpalo::collections::String::with_capacity_in(parts.iter().map(|part| part.len()).sum(), arena);
    parts.iter().for_each(|part| text.push_str(part));
    text.into_bump_str()
}

/// A stray byte in a user agent must not hide a call.
#[inline]
pub fn from_bytes<'a>(bytes: &'a [u8], arena: &'a Bump) -> &'a str {
    simdutf8::basic::from_utf8(bytes).unwrap_or_else(|_| arena.alloc_str(&String::from_utf8_lossy(bytes)))
}

/// What comes before the first `separator`, and what comes after it.
#[inline]
pub fn cut(text: &str, separator: u8) -> (&str, &str) {
    find(text.as_bytes(), separator).map_or((text, ""), |at| (&text[..at], &text[at + 1..]))
}

/// Whether the text matches a pattern with `*` and `?`.
pub fn is_like(pattern: &str, text: &str) -> bool {
    glob::matches(&pattern.bytes().map(glob::wildcard).collect::<SmallVec<[u8; 256]>>(), text.as_bytes())
}

/// An object's bucket, an index's table, or else the resource itself.
pub fn holder(resource: &str) -> &str {
    &resource[..resource.len() - Arn::parse(resource).map_or(0, |arn| arn.child_length())]
}

pub fn partition_of_region(region: &str) -> &'static str {
    match region {
        _ if region.starts_with("cn-") => "aws-cn",
        _ if region.starts_with("us-gov-") => "aws-us-gov",
        _ if region.starts_with("eusc-") => "aws-eusc",
        _ => "aws",
    }
}

/// An address as conditions take it, unless the text is something else, such as a service's name.
pub fn address<'a>(text: &'a str, arena: &'a Bump) -> Option<(&'a str, IpAddr)> {
    if let Some(address) = version_4(text.as_bytes()) {
        return Some((text, address.into()));
    }
    let written = IpAddr::V6(text.parse().ok()?);
    let address = written.to_canonical();
    Some((if address == written { text } else { arena.alloc_str(&address.to_string()) }, address))
}

/// As the standard parser, in a third of the time.
#[inline]
fn version_4(text: &[u8]) -> Option<[u8; 4]> {
    let (mut octets, mut rest) = ([0; 4], text);
    for (index, octet) in octets.iter_mut().enumerate() {
        rest = if index == 0 { rest } else { rest.strip_prefix(b".")? };
        let digit = |byte: u8| byte - b'0';
        (*octet, rest) = match *rest {
            [a @ b'1'..=b'2', b @ b'0'..=b'9', c @ b'0'..=b'9', ref rest @ ..] => {
                ((100 * digit(a)).checked_add(10 * digit(b) + digit(c))?, rest)
            }
            [a @ b'1'..=b'9', b @ b'0'..=b'9', ref rest @ ..] => (10 * digit(a) + digit(b), rest),
            [a @ b'0'..=b'9', ref rest @ ..] => (digit(a), rest),
            _ => return None,
        };
    }
    rest.is_empty().then_some(octets)
}

/// Turns `20131102T010628Z` into RFC 3339.
pub fn with_separators<'a>(time: &'a str, arena: &'a Bump) -> &'a str {
    if time.len() != 16 || !time.is_ascii() || &time[8..9] != "T" {
        return time;
    }
    concat(arena, &[&time[..4], "-", &time[4..6], "-", &time[6..11], ":", &time[11..13], ":", &time[13..]])
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn addresses_are_read_as_the_standard_library_reads_them(text in r"([0-3]?[0-9]{1,2}\.){3}[0-9.]{0,3}") {
            prop_assert_eq!(address(&text, &Bump::new()).map(|(_, address)| address), text.parse().ok());
        }
    }
}
