//! What a request states in the `iamtable:` namespace, and which keys it lists as unknown or absent.

use crate::request::Request;
use crate::tables::{ROLE_PATH, glob};

/// Whether a list of keys, families such as `aws:RequestTag/*`, and `*` has this key.
pub fn covers(list: &[&str], name: &str) -> bool {
    list.iter().any(|listed| match listed.strip_suffix('*') {
        Some(family) => name.get(..family.len()).is_some_and(|start| start.eq_ignore_ascii_case(family)),
        None => listed.eq_ignore_ascii_case(name),
    })
}

/// A reserved key is unknown only under its very name, so that `*` goes on meaning AWS's keys.
pub fn is_named_unknown(request: &Request, name: &str) -> bool {
    request.unknown.iter().any(|listed| listed.eq_ignore_ascii_case(name)) && !covers(request.absent, name)
}

/// The first two values that the request's context gives for a key.
pub fn first_values<'a>(request: &Request<'a>, name: &'static str) -> (Option<&'a str>, Option<&'a str>) {
    let mut given = request.context.iter().filter(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| *value);
    (given.next(), given.next())
}

/// A role's path, in which a star stands for what is not known.
#[derive(Clone, Copy)]
pub struct RolePath<'a>(pub &'a str);

impl<'a> RolePath<'a> {
    const ANY: Self = Self("/*");

    /// What cannot be a path tells nothing about it.
    pub fn of(request: &Request<'a>) -> Option<Self> {
        match first_values(request, ROLE_PATH) {
            (None, _) => is_named_unknown(request, ROLE_PATH).then_some(Self::ANY),
            (Some(path), None) if path.starts_with('/') && path.ends_with(['/', '*']) => Some(Self(path)),
            _ => Some(Self::ANY),
        }
    }

    pub fn is_literal(self) -> bool {
        !self.0.contains('*')
    }

    /// In the form of [`glob`]. A path may hold a question mark, which is no wildcard here.
    pub fn glob(self) -> impl Iterator<Item = u8> {
        self.0.bytes().map(|byte| if byte == b'*' { glob::STAR } else { byte })
    }

    /// Patterns, each in two pieces, that together are all that it may be. A path ends with a slash, so a final star
    /// never adds to the role's name.
    pub fn forms(self) -> impl Iterator<Item = [&'a str; 2]> {
        let start = self.0.trim_end_matches('*');
        let (short, long) = ([start, ""], [start, "*/"]);
        start.ends_with('/').then_some(short).into_iter().chain(self.0.ends_with('*').then_some(long))
    }

    /// `None` if the part that is known does not tell.
    pub fn is_service_linked(self) -> Option<bool> {
        const LINKED: &str = "/aws-service-role/";
        let known = self.0.split('*').next().unwrap_or_default();
        match known.starts_with(LINKED) {
            false if !self.is_literal() && LINKED.starts_with(known) => None,
            is_linked => Some(is_linked),
        }
    }
}
