//! The key of a line, and what its request line shows.

use bumpalo::Bump;
use bumpalo::collections::Vec;
use iamtable_engine::bytes::find;
use iamtable_s3::Parameter;
use percent_encoding::percent_decode_str;

use crate::format::access_log::Line;
use crate::values::Time;
use crate::values::text::{cut, from_bytes, with_separators};

/// The target of a request line, still encoded.
#[derive(Clone, Copy, Debug)]
pub struct Sent<'a> {
    path: &'a str,
    query: &'a str,
}

type Parameters<'a> = &'a [(Parameter, &'a str)];

impl<'a> Sent<'a> {
    /// The source of a copy and the keys of a batch have no request line.
    #[inline]
    pub fn read(target: &'a str) -> Option<Self> {
        let (path, query) = cut(target, b'?');
        (!target.is_empty()).then_some(Self { path, query })
    }

    fn pairs(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let mut rest = self.query;
        std::iter::from_fn(move || {
            let pair;
            (pair, rest) = cut(Some(rest).filter(|rest| !rest.is_empty())?, b'&');
            Some(cut(pair, b'='))
        })
    }

    /// The parameters that bear on authorization, and the version named. A presigned URL has headers among them.
    pub fn parameters(self, arena: &'a Bump) -> (Parameters<'a>, Option<&'a str>) {
        if self.query.is_empty() {
            return (&[], None);
        }
        let (mut parameters, mut version) = (Vec::new_in(arena), None);
        for (name, value) in self.pairs() {
            let (name, value) = (decode_sent(name, arena), || decode_sent(value, arena));
            let is_header = name.get(..6).is_some_and(|start| start.eq_ignore_ascii_case("x-amz-"));
            match if is_header { Parameter::from_header(name) } else { Parameter::from_query(name) } {
                Some(parameter) => parameters.push((parameter, value())),
                None if name == "versionId" => version = Some(value()).filter(|version| !version.is_empty()),
                None => {}
            }
        }
        (parameters.into_bump_slice(), version)
    }

    /// Whether this is a presigned URL that had run out, which S3 also answers with `AccessDenied`.
    pub fn has_expired(self, now: Time, arena: &Bump) -> bool {
        let value = |wanted| self.pairs().find(|(name, _)| *name == wanted).map(|(_, value)| value);
        let of_version_4 = || {
            let signed = Time::parse(with_separators(value("X-Amz-Date")?, arena))?;
            signed.0.checked_add(value("X-Amz-Expires")?.parse().ok()?)
        };
        let of_version_2 = || value("Signature").and(value("Expires"))?.parse().ok();
        of_version_4().or_else(of_version_2).is_some_and(|end| end <= now.0)
    }

    /// Whether the path, with or without the bucket before it, is that of this key.
    fn addresses(self, key: &str, arena: &Bump) -> bool {
        decode(self.path, arena).strip_suffix(key).is_some_and(|start| start.ends_with('/'))
    }
}

/// The object's key, or nothing.
pub fn key<'a>(line: &Line<'a>, sent: Option<Sent<'a>>, arena: &'a Bump) -> &'a str {
    let is_addressed = |key| sent.is_some_and(|sent| sent.addresses(key, arena));
    if line.key.is_empty() {
        // An object may be called "-".
        return if sent.is_some_and(|sent| sent.path.ends_with("/-")) { "-" } else { "" };
    }
    // S3 encodes the path as it was sent once more. The keys of a batch were not sent in a path.
    let once = decode(line.key, arena);
    let key = if once.len() == line.key.len() || line.operation == "BATCH.DELETE.OBJECT" {
        once
    } else {
        let (twice, path) = (decode_sent(once, arena), sent.map_or("", |sent| sent.path));
        if twice != once && !path.ends_with(once) && is_addressed(once) { once } else { twice }
    };
    match key.strip_prefix('/') {
        Some(rest) if !is_addressed(key) && is_addressed(rest) => rest,
        _ => key,
    }
}

/// Percent-decodes. Escapes of ASCII, by far the commonest, keep text valid and let it be copied in whole runs.
fn decode<'a>(text: &'a str, arena: &'a Bump) -> &'a str {
    let Some(mut at) = find(text.as_bytes(), b'%') else { return text };
    let (mut decoded, mut rest) = (bumpalo::collections::String::with_capacity_in(text.len(), arena), text);
    loop {
        let digit = |offset: usize| char::from(*rest.as_bytes().get(at + offset)?).to_digit(16);
        let (Some(high @ 0..8), Some(low)) = (digit(1), digit(2)) else {
            return from_bytes(Vec::from_iter_in(percent_decode_str(text), arena).into_bump_slice(), arena);
        };
        decoded.push_str(&rest[..at]);
        decoded.push(char::from((16 * high + low) as u8));
        rest = &rest[at + 3..];
        let Some(next) = find(rest.as_bytes(), b'%') else { break };
        at = next;
    }
    decoded.push_str(rest);
    decoded.into_bump_str()
}

/// In a URL, S3 reads a plus as a space.
fn decode_sent<'a>(text: &'a str, arena: &'a Bump) -> &'a str {
    let has_plus = find(text.as_bytes(), b'+').is_some();
    decode(if has_plus { arena.alloc_str(&text.replace('+', " ")) } else { text }, arena)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn decoding_agrees_with_the_usual_crate(text in "([aé]{0,20}%[2CcA3g9%]{0,2}){0,5}") {
            let (arena, expected) = (Bump::new(), percent_decode_str(&text).decode_utf8_lossy());
            prop_assert_eq!(decode(&text, &arena), expected);
        }
    }
}
