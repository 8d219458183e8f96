//! Policies whose content is not known, in whole or in part.
//!
//! No request can give a value for a key that begins with `iamtable:unknown/`, so a statement that tests one may or may
//! not apply. A policy of which nothing is known allows and denies everything under such a key.

use bumpalo::Bump;
use iamtable_engine::tables::{PolicyTable, UNKNOWN_CONTENT};
use iamtable_engine::{Policy, PolicyType};
use serde_json::{Value, json};

use crate::error::{Error, Source};
use crate::limits::Limits;
use crate::reader::Reader;

/// The condition key that `dependsOn` lists for the unknown thing of this name.
pub fn key(name: &str) -> String {
    format!("{UNKNOWN_CONTENT}{name}")
}

/// The other way round: the unknown thing that an entry of `dependsOn` names, if it is such a key.
pub fn name_in(key: &str) -> Option<&str> {
    key.strip_prefix(UNKNOWN_CONTENT)
}

/// A `Condition` element that may or may not hold.
pub fn condition(name: &str) -> Value {
    json!({ "StringEquals": { key(name): "applies" } })
}

/// Statements that may allow and may deny anything, in a policy of this type.
pub fn statements(name: &str, policy_type: PolicyType) -> [Value; 2] {
    ["Allow", "Deny"].map(|effect| {
        let mut statement = json!({ "Effect": effect, "Action": "*", "Resource": "*", "Condition": condition(name) });
        if matches!(policy_type, PolicyType::Resource | PolicyType::Rcp | PolicyType::Endpoint) {
            statement["Principal"] = "*".into();
        }
        statement
    })
}

/// A policy of this name and type, of which nothing is known. A trust policy is a resource policy.
///
/// It fails only for a name of absurd length.
pub fn policy(name: &str, policy_type: PolicyType) -> Result<Policy, Error> {
    Reader::new(&Bump::new(), &Limits::new()).unknown(name, policy_type)
}

impl Reader<'_> {
    /// The same as [`policy`], sharing its tables with the rest of a compilation.
    pub(crate) fn unknown(&mut self, name: &str, policy_type: PolicyType) -> Result<Policy, Error> {
        let text = json!({ "Version": "2012-10-17", "Statement": statements(name, policy_type) }).to_string();
        let source = Source::new(self.arena.alloc_str(name), self.arena.alloc_str(&text));
        let root = self.parse(&source)?;
        Ok(PolicyTable::to_policy(name, source.locate(self.document(&source, root, Some(policy_type)))?))
    }
}

#[cfg(test)]
mod tests {
    use iamtable_engine::{
        Engine, Estate, Node, Organization, Outcome, Principal, PublicAccessBlock, Request, Resource,
    };

    use super::*;
    use crate::Compiler;

    const USER: &str = "arn:aws:iam::111122223333:user/ana";

    fn engine(unknown: PolicyType) -> Engine {
        let text = r#"{"Statement": [{"Effect": "Allow", "Action": "s3:*", "Resource": "*"},
            {"Effect": "Deny", "Action": "s3:DeleteObject", "Resource": "*"}]}"#;
        let (known, draft) = (Compiler::new().policy("Known", text).unwrap(), policy("draft", unknown).unwrap());
        let (mut user, mut account) = (Principal::new().with_policy(known), Node::new("111122223333"));
        let block = PublicAccessBlock::ALL;
        let mut bucket = Resource::new().with_account("111122223333").with_public_access_block(block);
        match unknown {
            PolicyType::Identity => user = user.with_policy(draft),
            PolicyType::Boundary => user = user.with_boundary(draft),
            PolicyType::Scp => account = account.with_scps([draft.into()]),
            PolicyType::Rcp => account = account.with_rcps([draft.into()]),
            _ => bucket = bucket.with_policy(draft),
        }
        let mut estate = Estate::new();
        estate.put_principal(USER, user).put_resource("arn:aws:s3:::data", bucket);
        estate.put_organization(Organization::new("o-example1234", Node::new("r-ab12").with_child(account)));
        Engine::new(estate).unwrap()
    }

    #[test]
    fn only_what_an_unknown_policy_could_change_is_left_open() {
        use PolicyType::{Boundary, Identity, Rcp, Resource, Scp};
        let context = [("iamtable:unknown/draft", "no")];
        let request =
            |who, action| Request::new(who, action).with_resource("arn:aws:s3:::data/a").with_context(&context);
        for policy_type in [Identity, Boundary, Resource, Scp, Rcp] {
            let engine = engine(policy_type);
            assert!(engine.decide(&request(USER, "s3:GetObject")).depends_on().eq(["iamtable:unknown/draft"]));
            assert_eq!(engine.decide(&request(USER, "s3:DeleteObject")).outcome(), Outcome::ExplicitDeny);
            let expected = if policy_type == Resource { Outcome::Indeterminate } else { Outcome::ImplicitDeny };
            assert_eq!(engine.decide(&request("anonymous", "s3:GetObject")).outcome(), expected, "{policy_type}");
        }
    }
}
