//! The parameters of the query protocol. Each is taken once, so that what is left was not understood.

use std::collections::BTreeMap;

use super::fault::Fault;

pub struct Form(BTreeMap<String, String>);

impl Form {
    pub fn read(body: &[u8]) -> Result<Self, Fault> {
        let mut fields = BTreeMap::new();
        for (name, value) in form_urlencoded::parse(body) {
            if fields.insert(name.to_string(), value.into_owned()).is_some() {
                return Err(Fault::new("MalformedQueryString", format!("{name} is given twice")));
            }
        }
        Ok(Self(fields))
    }

    pub fn take(&mut self, name: &str) -> Option<String> {
        self.0.remove(name)
    }

    /// Reads the members of a list, each under its own name.
    pub fn list<T>(
        &mut self,
        name: &str,
        mut member: impl FnMut(&mut Self, &str) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        // An empty list is its bare name.
        if self.0.get(name).is_some_and(String::is_empty) {
            self.take(name);
        }
        let mut members = Vec::new();
        loop {
            let own = format!("{name}.member.{}", members.len() + 1);
            let inner = format!("{own}.");
            if !self.0.contains_key(&own)
                && !self.0.range(inner.clone()..).next().is_some_and(|(it, _)| it.starts_with(&inner))
            {
                return Ok(members);
            }
            let before = self.0.len();
            members.push(member(self, &own)?);
            if self.0.len() == before {
                return Err(Fault::invalid(format!("{own} has no parameter that is supported")));
            }
        }
    }

    pub fn required(&mut self, name: &str) -> Result<String, Fault> {
        self.take(name).ok_or_else(|| Fault::validation(format!("{name} is required")))
    }

    pub fn texts(&mut self, name: &str) -> Result<Vec<String>, Fault> {
        self.list(name, Self::required)
    }

    /// To pass over a parameter could turn a denial into an allow.
    pub fn finish(self) -> Result<(), Fault> {
        self.0
            .keys()
            .next()
            .map_or(Ok(()), |name| Err(Fault::invalid(format!("the parameter {name} is not supported"))))
    }
}
