//! The context keys that a question settles. All others are unknown.

use super::error::AccessError;

#[derive(Clone, Debug, Default)]
pub struct Context {
    values: Vec<(String, String)>,
    absent: Vec<String>,
}

/// The same, as a request borrows it.
#[derive(Default)]
pub struct Settled<'a> {
    pub values: Vec<(&'a str, &'a str)>,
    pub absent: Vec<&'a str>,
}

impl Context {
    pub fn give(&mut self, key: &str, value: &str) {
        // A request takes a key for multivalued only if it is spelt alike each time.
        let earlier = self.values.iter().map(|(name, _)| &**name).find(|name| name.eq_ignore_ascii_case(key));
        self.values.push((earlier.unwrap_or(key).into(), value.into()));
    }

    pub fn rule_out(&mut self, key: &str) {
        self.absent.push(key.into());
    }

    pub fn settled(&self) -> Result<Settled<'_>, AccessError> {
        let values: Vec<_> = self.values.iter().map(|(key, value)| (&**key, &**value)).collect();
        let absent: Vec<_> = self.absent.iter().map(String::as_str).collect();
        let given = values.iter().map(|(key, _)| *key).filter(|key| !key.contains(':') || key.ends_with('*'));
        let ruled_out = absent.iter().copied().filter(|key| !key.contains(':') && *key != "*");
        match given.chain(ruled_out).next() {
            Some(key) => Err(AccessError(format!("{key:?} is not a context key such as aws:SourceIp"))),
            None => Ok(Settled { values, absent }),
        }
    }
}

/// What one side of a request adds to its lists.
#[derive(Clone, Debug, Default)]
pub struct Gaps {
    pub unknown: Vec<&'static str>,
    pub absent: Vec<&'static str>,
}
