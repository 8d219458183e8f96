//! The grammar of a policy: from a JSON tree to its statements and their elements.

mod bounds;
pub mod crossing;
pub mod keys;
pub mod operator;
pub mod principal;
pub mod text;

use iamtable_engine::catalogue::Catalogue;
use iamtable_engine::tables::Effect;

use crate::fault::{Code, Faults, quoted, unknown};
use crate::json::mistakes::intrinsic;
use crate::json::{Member, Node, Place, Value};

pub use bounds::check_limits;

pub const CURRENT_VERSION: &str = "2012-10-17";
/// AWS's own `FullAWSAccess`.
pub const FULL_ACCESS: &str =
    r#"{"Version": "2012-10-17", "Statement": [{"Effect": "Allow", "Action": "*", "Resource": "*"}]}"#;
const VERSIONS: [&str; 2] = [CURRENT_VERSION, "2008-10-17"];

/// `Action`, `Resource` or `Principal`, or its `Not` form.
#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub negated: bool,
    pub member: &'a Member<'a>,
}

impl<'a> Element<'a> {
    /// The same as [`strings`](Self::strings), once the other values have been reported.
    pub fn texts(self) -> impl Iterator<Item = (&'a str, Place)> {
        self.member.node.one_or_many().iter().filter_map(|item| Some((item.as_str()?, item.at)))
    }

    /// Its strings, each with its place.
    pub fn strings(self, faults: &mut Faults) -> impl Iterator<Item = (&'a str, Place)> {
        let items = self.member.node.one_or_many().iter();
        items.filter_map(move |item| Some((faults.keep(item.string(self.member.key))?, item.at)))
    }
}

pub struct Statement<'a> {
    pub node: &'a Node<'a>,
    pub sid: Option<&'a Node<'a>>,
    pub effect: Effect,
    pub principal: Option<Element<'a>>,
    pub action: Option<Element<'a>>,
    pub resource: Option<Element<'a>>,
    pub condition: Option<&'a Member<'a>>,
}

/// What could be read of a policy. It is whole only if there were no faults.
pub struct Document<'a> {
    pub version: Option<&'a Node<'a>>,
    pub statements: Vec<Statement<'a>>,
}

fn elements<'a, const N: usize>(
    node: &'a Node<'a>,
    what: &str,
    names: [&str; N],
    faults: &mut Faults,
) -> Option<[Option<&'a Member<'a>>; N]> {
    if intrinsic(node).is_some() {
        faults.0.push(node.wrong_type(what, "an object"));
        return None;
    }
    let mut found = [None; N];
    for member in faults.keep(node.object(what))? {
        match names.iter().position(|name| *name == member.key) {
            Some(position) => found[position] = Some(member),
            None => faults.add(Code::UnknownElement, member.key_at, unknown("element", member.key, &names)),
        }
    }
    Some(found)
}

impl<'a> Document<'a> {
    pub fn read(node: &'a Node<'a>, faults: &mut Faults) -> Self {
        let before = faults.0.len();
        let Some([version, id, statements]) = elements(node, "a policy", ["Version", "Id", "Statement"], faults) else {
            return Self { version: None, statements: Vec::new() };
        };
        if statements.is_none() && faults.0.len() == before {
            faults.0.push(node.missing("a policy", "a Statement"));
        }
        let version = version.map(|member| &member.node);
        if let Some((node, text)) = version.and_then(|node| Some((node, faults.keep(node.string("Version"))?)))
            && !VERSIONS.contains(&text)
        {
            faults.add(
                Code::InvalidVersion,
                node.at,
                format!("Version must be \"{CURRENT_VERSION}\", not {}", quoted(text)),
            );
        }
        id.map(|id| faults.keep(id.node.string("Id")));
        let statements = statements.map_or(&[][..], |member| member.node.one_or_many());
        Self { version, statements: statements.iter().filter_map(|node| Statement::read(node, faults)).collect() }
    }

    /// In the older version, which is also the default, `${…}` is plain text.
    pub fn has_variables(&self) -> bool {
        self.version.and_then(Node::as_str) == Some(CURRENT_VERSION)
    }
}

impl<'a> Statement<'a> {
    /// Whether all its actions may be MinIO's own, which need no `Resource`.
    pub fn is_for_minio(&self) -> bool {
        let is_minios = |action: &str| match action.to_ascii_lowercase().split_once(':') {
            Some(("admin", _)) | Some(("kms", "createkey" | "listkeys")) => true,
            Some(("kms", _)) => Catalogue::get().find(action).is_none(),
            _ => false,
        };
        let actions = self.action.filter(|action| !action.negated && action.texts().next().is_some());
        actions.is_some_and(|actions| actions.texts().all(|(action, _)| is_minios(action)))
    }

    fn read(node: &'a Node<'a>, faults: &mut Faults) -> Option<Self> {
        const NAMES: [&str; 9] = [
            "Effect",
            "Action",
            "Resource",
            "Condition",
            "Sid",
            "Principal",
            "NotAction",
            "NotResource",
            "NotPrincipal",
        ];
        let before = faults.0.len();
        let [effect, action, resource, condition, sid, principal, not_action, not_resource, not_principal] =
            elements(node, "a statement", NAMES, faults)?;
        // After a misspelt element, its absence is no news.
        if faults.0.len() == before {
            faults.0.extend(effect.is_none().then(|| node.missing("a statement", "an Effect")));
            faults
                .0
                .extend(action.or(not_action).is_none().then(|| node.missing("a statement", "an Action or NotAction")));
        }
        let effect = match effect.map(|member| &member.node) {
            Some(Node { value: Value::String("Allow"), .. }) => Effect::Allow,
            Some(Node { value: Value::String("Deny"), .. }) | None => Effect::Deny,
            Some(other) => {
                faults.add(Code::InvalidEffect, other.at, "Effect must be \"Allow\" or \"Deny\", in exactly that case");
                Effect::Deny
            }
        };
        let sid = sid.map(|member| &member.node).filter(|sid| faults.keep(sid.string("Sid")).is_some());
        let mut either = |plain: Option<&'a Member<'a>>, negated: Option<&'a Member<'a>>| {
            if let Some((plain, negated)) = plain.zip(negated) {
                let message = format!("a statement takes {} or {}, not both", plain.key, negated.key);
                faults.add(Code::ConflictingElements, negated.key_at, message);
            }
            plain.or(negated).map(|member| Element { negated: plain.is_none(), member })
        };
        let (principal, action) = (either(principal, not_principal), either(action, not_action));
        Some(Self { node, sid, effect, principal, action, resource: either(resource, not_resource), condition })
    }
}
