//! A JSON tree in an arena, in which every value knows its place in the text and no key can occur twice.

pub(crate) mod mistakes;
mod parse;
mod syntax;

pub use parse::{parse, parse_all};

pub use crate::fault::Place;
use crate::fault::{Code, Fault, unknown};
use mistakes::intrinsic;

#[derive(Clone, Copy, Debug)]
pub enum Value<'a> {
    Null,
    Bool(bool),
    /// As written, so that no digit is lost.
    Number(&'a str),
    String(&'a str),
    List(&'a [Node<'a>]),
    Object(&'a [Member<'a>]),
}

#[derive(Clone, Copy, Debug)]
pub struct Node<'a> {
    pub value: Value<'a>,
    pub at: Place,
}

#[derive(Clone, Copy, Debug)]
pub struct Member<'a> {
    pub key: &'a str,
    pub key_at: Place,
    pub node: Node<'a>,
}

impl<'a> Node<'a> {
    pub fn wrong_type(&self, what: &str, expected: &str) -> Fault {
        if let Some(function) = intrinsic(self) {
            let message = format!("{function} is a CloudFormation placeholder. Give the rendered text");
            return Fault::new(Code::Placeholder, self.at, message);
        }
        let found = match self.value {
            Value::Null => "null",
            Value::Bool(_) => "a Boolean",
            Value::Number(_) => "a number",
            Value::String(_) => "a string",
            Value::List(_) => "a list",
            Value::Object(_) => "an object",
        };
        Fault::new(Code::WrongType, self.at, format!("{what} must be {expected}, not {found}"))
    }

    pub fn as_str(&self) -> Option<&'a str> {
        if let Value::String(text) = self.value { Some(text) } else { None }
    }

    pub fn string(&self, what: &str) -> Result<&'a str, Fault> {
        self.as_str().ok_or_else(|| self.wrong_type(what, "a string"))
    }

    /// A string, a number or a Boolean, as text.
    pub fn scalar(&self, what: &str) -> Result<&'a str, Fault> {
        match self.value {
            Value::String(text) | Value::Number(text) => Ok(text),
            Value::Bool(value) => Ok(if value { "true" } else { "false" }),
            _ => Err(self.wrong_type(what, "a string, a number or a Boolean")),
        }
    }

    pub fn boolean(&self, what: &str) -> Result<bool, Fault> {
        if let Value::Bool(value) = self.value { Ok(value) } else { Err(self.wrong_type(what, "true or false")) }
    }

    pub fn list(&self, what: &str) -> Result<&'a [Self], Fault> {
        if let Value::List(items) = self.value { Ok(items) } else { Err(self.wrong_type(what, "a list")) }
    }

    /// The items of a list, or else the value itself.
    pub fn one_or_many(&self) -> &[Self] {
        if let Value::List(items) = self.value { items } else { std::slice::from_ref(self) }
    }

    pub fn object(&self, what: &str) -> Result<&'a [Member<'a>], Fault> {
        if let Value::Object(members) = self.value { Ok(members) } else { Err(self.wrong_type(what, "an object")) }
    }

    /// A member of an object, unless it is null.
    pub fn get(&self, key: &str) -> Option<&'a Self> {
        let Value::Object(members) = self.value else { return None };
        members.iter().find(|member| member.key == key).map(|it| &it.node).filter(|it| !matches!(it.value, Value::Null))
    }

    /// How many strings, numbers and other plain values it holds.
    pub fn leaves(&self) -> usize {
        match self.value {
            Value::List(items) => items.iter().map(Self::leaves).sum(),
            Value::Object(members) => members.iter().map(|member| member.node.leaves()).sum(),
            _ => 1,
        }
    }

    /// The first character, for a fault of the value as a whole.
    pub fn opening(&self) -> Place {
        Place { start: self.at.start, end: self.at.start + 1 }
    }

    pub fn missing(&self, what: &str, key: &str) -> Fault {
        Fault::new(Code::MissingElement, self.opening(), format!("{what} needs {key}"))
    }

    pub fn required(&self, what: &str, key: &str) -> Result<&'a Self, Fault> {
        self.object(what)?;
        self.get(key).ok_or_else(|| self.missing(what, &format!("{key:?}")))
    }

    /// The members of an object that may have only these keys, in the same order. Null counts as left out.
    pub fn fields<const N: usize>(&self, what: &str, keys: [&str; N]) -> Result<[Option<&'a Self>; N], Fault> {
        let mut found = [None; N];
        for member in self.object(what)? {
            let Some(position) = keys.iter().position(|key| *key == member.key) else {
                return Err(Fault::new(Code::UnknownElement, member.key_at, unknown("field", member.key, &keys)));
            };
            found[position] = Some(&member.node).filter(|node| !matches!(node.value, Value::Null));
        }
        Ok(found)
    }
}

/// The items of a list that may be left out.
pub fn items<'a>(node: Option<&Node<'a>>, what: &str) -> Result<&'a [Node<'a>], Fault> {
    node.map_or(Ok(&[]), |node| node.list(what))
}

/// The members of an object that may be left out.
pub fn members<'a>(node: Option<&Node<'a>>, what: &str) -> Result<&'a [Member<'a>], Fault> {
    node.map_or(Ok(&[]), |node| node.object(what))
}
