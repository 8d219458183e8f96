//! Reads the usual kind of request from lines of JSON, and borrows its strings.

use std::ops::Range;

use iamtable_engine::Request;
use iamtable_engine::arn::{AWS_ACCOUNT, is_account_id};

use super::cursor::Cursor;
use crate::limits::{Limit, Limits};

/// The search for a repeated key is quadratic.
const MOST_VALUES: u64 = 64;
/// A list in the context of a request.
const DEPTH: u64 = 3;

/// Whether a request's `resourceAccount` may be this.
pub fn is_resource_account(text: &str) -> bool {
    is_account_id(text) || text == AWS_ACCOUNT
}

/// Less than half the size of a [`Request`].
struct Fields<'a> {
    principal: &'a str,
    action: &'a str,
    resource: Option<&'a str>,
    is_pattern: bool,
    account: Option<&'a str>,
    /// A range of the group's pairs.
    context: Range<usize>,
}

impl<'a> Fields<'a> {
    #[inline]
    fn request(&self, pairs: &'a [(&'a str, &'a str)]) -> Request<'a> {
        let request = Request::new(self.principal, self.action).with_context(&pairs[self.context.clone()]);
        let request = match self.resource {
            Some(pattern) if self.is_pattern => request.with_resource_like(pattern),
            Some(resource) => request.with_resource(resource),
            None => request,
        };
        self.account.map_or(request, |account| request.with_resource_account(account))
    }
}

/// A group of requests that [`Compiler::request`](crate::Compiler::request) would read alike.
pub struct RequestLines<'a> {
    requests: Vec<Fields<'a>>,
    pairs: Vec<(&'a str, &'a str)>,
    longest: u64,
    most_values: usize,
}

impl<'a> RequestLines<'a> {
    pub fn new(limits: &Limits, capacity: usize) -> Self {
        let longest = limits.get(Limit::LineBytes).min(limits.get(Limit::FileBytes));
        Self {
            requests: Vec::with_capacity(capacity),
            pairs: Vec::new(),
            longest: if limits.get(Limit::Nesting) < DEPTH { 0 } else { longest },
            most_values: limits.get(Limit::ContextValues).min(MOST_VALUES) as usize,
        }
    }

    /// Takes the first line of `text`, and gives its length with its end.
    ///
    /// It declines a line that has no end, an escape, a null, an empty list, a rarer field or any fault.
    pub fn push(&mut self, text: &'a str) -> Option<usize> {
        let mut cursor = Cursor::new(text);
        let fields = self.fields(&mut cursor)?;
        (cursor.mark(b'\n') && cursor.at as u64 <= self.longest).then(|| {
            self.requests.push(fields);
            cursor.at
        })
    }

    /// Lends `use_them` the requests, in order, and forgets them.
    pub fn drain(&mut self, use_them: impl FnOnce(&[Request<'_>])) {
        use_them(&self.requests.iter().map(|fields| fields.request(&self.pairs)).collect::<Vec<_>>());
        self.requests.clear();
        self.pairs.clear();
    }

    #[inline(always)]
    fn fields(&mut self, cursor: &mut Cursor<'a>) -> Option<Fields<'a>> {
        let [mut principal, mut action, mut resource, mut like, mut account] = [None; 5];
        let (first, mut has_context) = (self.pairs.len(), false);
        cursor.expect(b'{')?;
        cursor.expect(b'"')?;
        loop {
            match () {
                _ if cursor.word(b"principal\"") => field(cursor, &mut principal)?,
                _ if cursor.word(b"action\"") => field(cursor, &mut action)?,
                _ if cursor.word(b"resource\"") => field(cursor, &mut resource)?,
                _ if !has_context && cursor.word(b"context\"") => {
                    has_context = true;
                    self.context(cursor)?;
                }
                _ if cursor.word(b"resourceLike\"") => field(cursor, &mut like)?,
                _ if cursor.word(b"resourceAccount\"") => field(cursor, &mut account)?,
                _ => return None,
            }
            if !cursor.opens_key()? {
                break;
            }
        }
        (resource.and(like).is_none() && account.is_none_or(is_resource_account)).then_some(Fields {
            principal: principal?,
            action: action?,
            resource: resource.or(like),
            is_pattern: like.is_some(),
            account,
            context: first..self.pairs.len(),
        })
    }

    #[inline(always)]
    fn context(&mut self, cursor: &mut Cursor<'a>) -> Option<()> {
        let first = self.pairs.len();
        cursor.expect(b':')?;
        cursor.expect(b'{')?;
        if !cursor.mark(b'"') {
            return cursor.expect(b'}');
        }
        // A bit for each sort of key seen, which spares most keys the search.
        let mut seen = 0_u64;
        loop {
            let key = cursor.string()?;
            let bit = 1 << ((key.len() + usize::from(key.bytes().last().unwrap_or(0)) * 5) % 64);
            if seen & bit != 0 && self.pairs[first..].iter().any(|(earlier, _)| *earlier == key) {
                return None;
            }
            seen |= bit;
            if cursor.opens_string()? {
                self.pairs.push((key, cursor.string()?));
            } else if cursor.mark(b'[') {
                loop {
                    let value = if cursor.mark(b'"') { cursor.string() } else { cursor.bare_value() };
                    self.pairs.push((key, value?));
                    if !cursor.mark(b',') {
                        break cursor.expect(b']')?;
                    }
                }
            } else {
                self.pairs.push((key, cursor.bare_value()?));
            }
            if self.pairs.len() - first > self.most_values {
                return None;
            }
            if !cursor.opens_key()? {
                return Some(());
            }
        }
    }
}

/// Reads the string of a field that has not been given yet.
#[inline(always)]
fn field<'a>(cursor: &mut Cursor<'a>, slot: &mut Option<&'a str>) -> Option<()> {
    (slot.is_none() && cursor.opens_string()?).then_some(())?;
    *slot = Some(cursor.string()?);
    Some(())
}
