//! The secret that admits a client.

use std::path::Path;

use hyper::HeaderMap;
use subtle::ConstantTimeEq;

use crate::cli::common::Failure;

const VARIABLE: &str = "IAMTABLE_TOKEN";

pub struct Token(Vec<u8>);

impl Token {
    pub fn read(file: Option<&Path>) -> Result<Option<Self>, Failure> {
        let (place, bytes) = match (file, std::env::var_os(VARIABLE)) {
            (Some(path), _) => {
                let unreadable = |error| Failure::new(format!("{}: cannot be read: {error}", path.display()));
                (path.display().to_string(), std::fs::read(path).map_err(unreadable)?)
            }
            (None, Some(value)) => (VARIABLE.into(), value.into_encoded_bytes()),
            (None, None) => return Ok(None),
        };
        let token = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes).trim_ascii();
        match !token.is_empty() && token.iter().all(u8::is_ascii_graphic) {
            true => Ok(Some(Self(token.into()))),
            false => Err(Failure::new(format!("{place}: a token must be one word of ASCII letters, digits or signs"))),
        }
    }

    /// MinIO sends it bare, RustFS as a bearer token, and AWS's clients can send it as their session token.
    pub fn is_in(&self, headers: &HeaderMap) -> bool {
        ["authorization", "x-amz-security-token"].iter().filter_map(|name| headers.get(*name)).any(|value| {
            let (scheme, rest) = value.as_bytes().split_at_checked("Bearer ".len()).unwrap_or_default();
            let given = if scheme.eq_ignore_ascii_case(b"Bearer ") { rest } else { value.as_bytes() };
            given.ct_eq(&self.0).into()
        })
    }
}
