//! What a log store calls CloudTrail's fields. To add one, write its table and list it in `DIALECTS`.
//!
//! Names are compared by their letters and digits alone. So CloudTrail's own also stand for Athena's `eventname`, the
//! console's `Event name`, `event_name`, and a flattened `userIdentity.arn`.

mod elastic;
mod ocsf;

use std::sync::LazyLock;

use bumpalo::Bump;
use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::format::cloudtrail::Parameters;
use crate::format::json::Value;
use crate::format::{Field, Fields};

static DIALECTS: LazyLock<[Dialect; 3]> = LazyLock::new(|| {
    let own: Vec<_> = Field::ALL.iter().map(|field| (field.as_str(), *field)).collect();
    [Dialect::new(&own, None), Dialect::new(ocsf::NAMES, Some(ocsf::REST)), Dialect::new(elastic::NAMES, None)]
});

pub type Path = SmallVec<[u8; 96]>;

/// Adds a name's letters and digits.
pub fn extend(path: &mut Path, name: &str) {
    path.extend(name.bytes().filter(u8::is_ascii_alphanumeric).map(|byte| byte.to_ascii_lowercase()));
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Node {
    /// The fields that stand at this path.
    pub own: Fields,
    /// Those in the structure that stands here.
    pub below: Fields,
}

pub struct Dialect {
    nodes: HashMap<Box<[u8]>, Node>,
    /// The fields that it has a name for.
    pub named: Fields,
    /// The member that keeps all the others under CloudTrail's names.
    pub rest: Option<&'static str>,
}

impl Dialect {
    fn new(names: &[(&str, Field)], rest: Option<&'static str>) -> Self {
        let mut dialect = Self { nodes: HashMap::new(), named: Fields::NONE, rest };
        for &(name, field) in names {
            let (mut path, field, mut parts) = (Path::new(), Fields::of(&[field]), name.split('.').peekable());
            while let Some(part) = parts.next() {
                extend(&mut path, part);
                let node = dialect.nodes.entry(path[..].into()).or_default();
                if parts.peek().is_some() { node.below.add(field) } else { node.own.add(field) }
            }
            dialect.named.add(field);
        }
        dialect
    }

    pub fn cloudtrail() -> &'static Self {
        &DIALECTS[0]
    }

    /// The one in which the members have a place for the event's name.
    pub fn of<'a>(members: Parameters<'a>, arena: &'a Bump) -> Option<&'static Self> {
        DIALECTS.iter().find(|dialect| dialect.has_name(&Path::new(), members, arena))
    }

    fn has_name<'a>(&self, above: &Path, members: Parameters<'a>, arena: &'a Bump) -> bool {
        members.0.iter().any(|&(name, value)| {
            let mut path = above.clone();
            extend(&mut path, name);
            match (self.node(&path).filter(|_| path.len() > above.len()), value) {
                (Some(node), _) if node.own.has(Field::Name) => true,
                // A table's header does not show what its columns hold.
                (Some(node), Value::Null) => node.below.has(Field::Name),
                (Some(node), _) if node.below.has(Field::Name) => match super::structure(value, arena) {
                    Some(Value::Nested(json)) => self.has_name(&path, Parameters::of(json, arena), arena),
                    _ => false,
                },
                _ => false,
            }
        })
    }

    pub fn node(&self, path: &[u8]) -> Option<Node> {
        self.nodes.get(path).copied()
    }

    /// Whether a field is there under a name that CloudTrail does not write.
    pub fn renames_any(&self, members: Parameters<'_>) -> bool {
        members.0.iter().any(|(name, _)| {
            let mut path = Path::new();
            extend(&mut path, name.split('.').next().unwrap_or_default());
            let is_own = || Field::ALL.iter().any(|field| field.as_str().split('.').next() == Some(name));
            self.node(&path).is_some() && !is_own()
        })
    }
}
