//! The fields of a line that bear on authorization. One that is a dash reads as empty.

use bumpalo::Bump;

use super::words::Words;

const TOO_FEW: &str = "the line has fewer than the 18 fields of an S3 access log";
const MOST_SPACES: usize = 8;
const MONTHS: [&[u8; 3]; 12] =
    [b"Jan", b"Feb", b"Mar", b"Apr", b"May", b"Jun", b"Jul", b"Aug", b"Sep", b"Oct", b"Nov", b"Dec"];

#[derive(Debug, PartialEq, Eq)]
pub struct Line<'a> {
    pub owner: &'a str,
    pub bucket: &'a str,
    /// Without its brackets.
    pub time: &'a str,
    pub address: &'a str,
    pub requester: &'a str,
    pub request_id: &'a str,
    pub operation: &'a str,
    pub key: &'a str,
    /// The path and the query of the request line.
    pub target: &'a str,
    pub status: &'a str,
    pub error: &'a str,
    /// The referer and the user agent, unless quotes inside them hide where one ends.
    pub headers: Option<[&'a str; 2]>,
    pub version: &'a str,
    // Older lines end before these.
    pub signature_version: &'a str,
    pub cipher: Option<&'a str>,
    pub authentication: &'a str,
    pub host: &'a str,
    pub tls_version: &'a str,
    pub access_point: Option<&'a str>,
}

/// Whether the text begins as a line of an access log does: two fields, and a time in brackets.
pub fn recognises(text: &[u8]) -> bool {
    let third = text.split(|byte| *byte == b' ').filter(|field| !field.is_empty()).nth(2);
    matches!(third, Some([b'[', _, _, b'/', _, _, _, b'/', ..]))
}

impl<'a> Line<'a> {
    #[inline]
    pub fn read(text: &'a str, words: &mut Words) -> Result<Self, &'static str> {
        let fields = Fields(text.trim_ascii_end());
        let words = words.of(fields.0.as_bytes());
        let time = match *words {
            [_, _, [start, _], [_, end], ..] => {
                fields.0[start..end].strip_prefix('[').and_then(|it| it.strip_suffix(']'))
            }
            _ => None,
        };
        let time = time.ok_or("the line is neither a JSON object nor from an S3 access log")?;
        let (&[owner, bucket, _, _, address, mut requester], mut rest) = words.split_first_chunk().ok_or(TOO_FEW)?;
        // CloudFront's origin access identities have spaces in their names. An operation has a dot, and no id has.
        if fields.text(requester).ends_with(":cloudfront:user/CloudFront") {
            let is_operation = |word: &Word| fields.text(*word).bytes().take(10).any(|byte| byte == b'.');
            if let Some(more @ 1..) = rest.iter().skip(1).take(MOST_SPACES).position(is_operation) {
                (requester, rest) = ([requester[0], rest[more - 1][1]], &rest[more..]);
            }
        }
        let (&[request_id, operation, key], rest) = rest.split_first_chunk().ok_or(TOO_FEW)?;
        let (target, rest) = fields.request(rest).ok_or("the request line is not followed by a status")?;
        // Two sizes and two durations follow the error.
        let (&[status, error, _, _, _, _], rest) = rest.split_first_chunk().ok_or(TOO_FEW)?;
        let (headers, rest) = fields.headers(rest).ok_or(TOO_FEW)?;
        let mut later = [None; 8];
        for (field, word) in later.iter_mut().zip(rest) {
            *field = Some(fields.text(*word));
        }
        let [version, _, signature_version, cipher, authentication, host, tls_version, access_point] = later;
        Ok(Self {
            owner: fields.text(owner),
            bucket: fields.text(bucket),
            time,
            address: fields.text(address),
            requester: fields.text(requester),
            request_id: fields.text(request_id),
            operation: fields.text(operation),
            key: fields.text(key),
            target,
            status: fields.text(status),
            error: fields.text(error),
            headers,
            version: version.ok_or(TOO_FEW)?,
            signature_version: signature_version.unwrap_or_default(),
            cipher,
            authentication: authentication.unwrap_or_default(),
            host: host.unwrap_or_default(),
            tls_version: tls_version.unwrap_or_default(),
            access_point,
        })
    }

    /// The time in RFC 3339, if it has the log's form. Its numbers are not yet checked.
    pub fn stamp(&self, arena: &'a Bump) -> Option<&'a str> {
        let time: &[u8; 26] = self.time.as_bytes().try_into().ok()?;
        let month = 1 + MONTHS.iter().position(|name| **name == time[3..6])? as u8;
        let stamp = arena.alloc(*b"0000-00-00T00:00:00+00:00");
        stamp[..4].copy_from_slice(&time[7..11]);
        stamp[5..7].copy_from_slice(&[b'0' + month / 10, b'0' + month % 10]);
        stamp[8..10].copy_from_slice(&time[..2]);
        stamp[11..19].copy_from_slice(&time[12..20]);
        if time[21..] == *b"+0000" {
            stamp[19] = b'Z';
            return str::from_utf8(&stamp[..20]).ok();
        }
        stamp[19..22].copy_from_slice(&time[21..24]);
        stamp[23..].copy_from_slice(&time[24..]);
        str::from_utf8(stamp).ok()
    }
}

type Word = [usize; 2];

/// A line. Quotes inside its quoted fields are not escaped, so only what is around them shows where they end.
#[derive(Clone, Copy)]
struct Fields<'a>(&'a str);

impl<'a> Fields<'a> {
    #[inline(always)]
    fn text(self, [start, end]: Word) -> &'a str {
        match &self.0[start..end] {
            "-" => "",
            text => text,
        }
    }

    #[inline(always)]
    fn opens(self, [start, _]: Word) -> bool {
        self.0.as_bytes()[start] == b'"'
    }

    #[inline(always)]
    fn closes(self, [_, end]: Word) -> bool {
        self.0.as_bytes()[end - 1] == b'"'
    }

    /// A field in quotes, or a bare dash.
    #[inline(always)]
    fn quoted(self, words: &[Word]) -> Option<&'a str> {
        let (first, last) = (*words.first()?, *words.last()?);
        if self.opens(first) && self.closes(last) && first[0] + 1 < last[1] {
            return Some(self.text([first[0] + 1, last[1] - 1]));
        }
        (words.len() == 1 && self.text(first).is_empty()).then_some("")
    }

    /// The target of the request line, which ends at the first quote that a status follows, and the words after it.
    #[inline(always)]
    fn request(self, words: &[Word]) -> Option<(&'a str, &[Word])> {
        let is_status = |[start, end]: Word| {
            matches!(self.0.as_bytes()[start..end], [b'-'] | [b'1'..=b'5', b'0'..=b'9', b'0'..=b'9'])
        };
        let is_end = |pair: &[Word]| (self.closes(pair[0]) || !self.opens(words[0])) && is_status(pair[1]);
        let (request, rest) = words.split_at(words.windows(2).position(is_end)? + 1);
        self.quoted(request)?;
        let target = match *request {
            [_, [start, _], .., [protocol, _]] if self.0[protocol..].starts_with("HTTP/") => {
                self.0[start..protocol].trim_ascii_end()
            }
            [_, [start, end]] | [_, [start, _], .., [_, end]] => &self.0[start..end - 1],
            _ => "",
        };
        Some((target, rest))
    }

    /// The referer and the user agent, and the words after them, none of which has a quote.
    #[inline(always)]
    fn headers(self, words: &[Word]) -> Option<(Option<[&'a str; 2]>, &[Word])> {
        let length = words.iter().rposition(|word| self.closes(*word)).map_or(1, |last| last + 1);
        let (both, rest) = words.split_at_checked(length)?;
        let is_bare = !self.opens(both[0]);
        let is_gap = |pair: &[Word]| (is_bare || self.closes(pair[0])) && self.opens(pair[1]);
        let Some(gap) = both.windows(2).position(is_gap) else {
            // The agent is a bare dash, or else the line is cut inside it.
            let (agent, rest) = rest.split_at_checked(1)?;
            return Some((Some([self.quoted(both)?, self.quoted(agent)?]), rest));
        };
        let (referer, agent) = both.split_at(gap + 1);
        let is_ambiguous = !is_bare && agent.windows(2).any(is_gap);
        Some((self.quoted(referer).zip(self.quoted(agent)).filter(|_| !is_ambiguous).map(Into::into), rest))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const HEAD: &str = "o b [06/Feb/2019:00:00:38 +0000] 192.0.2.1 - id REST.GET.OBJECT k";

    fn read(text: &str) -> Result<Line<'_>, &'static str> {
        Line::read(text, &mut Words::default())
    }

    #[test]
    fn either_header_may_be_a_bare_dash_or_hold_quotes() {
        for (headers, expected) in [
            (r#""r" "a b""#, Some(["r", "a b"])),
            ("- -", Some(["", ""])),
            (r#""-" "-""#, Some(["", ""])),
            (r#"- "a""#, Some(["", "a"])),
            (r#""r" -"#, Some(["r", ""])),
            (r#""-" ""a b"""#, Some(["", r#""a b""#])),
            (r#""r" "x" "a""#, None),
        ] {
            let text = format!(r#"{HEAD} "GET /k HTTP/1.1" 200 - 1 2 3 4 {headers} v"#);
            assert_eq!(read(&text).map(|line| (line.headers, line.version)), Ok((expected, "v")), "{headers}");
        }
    }

    proptest! {
            #[test]
            fn text_from_the_caller_cannot_shift_the_other_fields(
                path in r#"[a"é?-]{0,20}"#, referer in r#"[a" 20-]{0,12}"#, agent in r#"[a" 20é-]{0,30}"#,
            ) {
                let text = format!(r#"{HEAD} "GET /{path} HTTP/1.1" 403 E 1 2 3 4 "{referer}" "{agent}" v h SigV4 c a host T -"#);
                let line = read(&text).unwrap();
                prop_assert_eq!([line.status, line.error, line.version, line.host], ["403", "E", "v", "host"]);
                let sent = [&referer, &agent].map(|it| if it == "-" { "" } else { it });
    prop_assert!(line.headers.is_none_or(|found| found == sent));
            }
        }

    #[test]
    fn a_line_cut_before_its_last_required_field_is_refused() {
        let text = format!(r#"{HEAD} "GET /k HTTP/1.1" 200 - 1 2 3 4 "r" "agent b" v"#);
        assert!((0..text.len()).all(|length| read(&text[..length]).is_err()) && read(&text).is_ok());
    }
}
