//! The policy files of a resource's folder. AWS holds what is in them, so one that has no meaning here is unknown.

use std::path::Path;

use iamtable_engine::views::{Loading, PolicyTable};
use iamtable_engine::{Policy, PolicyType};

use super::Collect;
use crate::error::{Error, Source};
use crate::estate::gaps;
use crate::fault::Code;
use crate::json::{Node, Value};
use crate::policy::check_limits;
use crate::reader::Problem;

/// A document, and the text that it is in.
pub(super) type Document<'a> = (Source<'a>, &'a Node<'a>);

/// The ways in which AWS says that there is no policy.
pub(super) fn is_nothing(node: &Node) -> bool {
    matches!(node.value, Value::Null | Value::String("") | Value::Object([]))
}

impl<'a> Collect<'a, '_> {
    /// The document in a value, which may be a string.
    pub(super) fn document(&self, source: &Source<'a>, node: &'a Node<'a>) -> Result<Document<'a>, Error> {
        let found = self.reader.find(source, node)?;
        Ok((found.inner.unwrap_or_else(|| Source::new(source.name, source.text)), found.node))
    }

    /// Gives `None` if the file is not there, or says that there is no policy.
    pub(super) fn policy(
        &mut self,
        folder: &Path,
        file: &str,
        name: &str,
        policy_type: PolicyType,
    ) -> Result<Option<Policy>, Error> {
        let path = folder.join(file);
        if self.files.0.get(&path).is_some_and(|text| text.trim().is_empty()) {
            let cause = format!("{}: the file with the policy of {name} is empty", path.display());
            return self.unread(name, policy_type, &cause).map(Some);
        }
        let policy = self.with(folder, file, |this, source, root| {
            if is_nothing(root) {
                return Ok(None);
            }
            let mut document = this.document(source, root)?;
            if policy_type == PolicyType::Resource {
                document = this.with_principals(document)?;
            }
            let policy = match this.compile(&document, name, policy_type)? {
                Ok(policy) if policy_type == PolicyType::Resource => this.with_share(&document, policy)?,
                Ok(policy) => policy,
                Err(cause) => this.unread(name, policy_type, &cause)?,
            };
            Ok(Some(policy))
        });
        Ok(policy?.flatten())
    }

    /// The same for a policy that AWS always has. iam-collect writes no file when it is denied a policy.
    pub(super) fn required_policy(
        &mut self,
        folder: &Path,
        file: &str,
        name: &str,
        policy_type: PolicyType,
    ) -> Result<Policy, Error> {
        match self.policy(folder, file, name, policy_type)? {
            Some(policy) => Ok(policy),
            None => {
                let cause = format!("{}: the policy of {name} was not collected", folder.join(file).display());
                self.unread(name, policy_type, &cause)
            }
        }
    }

    pub(super) fn unread(&mut self, name: &str, policy_type: PolicyType, cause: &str) -> Result<Policy, Error> {
        gaps::unread(self.reader, &mut self.estate, (name, policy_type), cause)
    }

    /// The inner error is why it has no meaning. Only a limit, which the user can raise, refuses the estate.
    pub(super) fn compile(
        &mut self,
        (source, node): &Document<'a>,
        name: &str,
        policy_type: PolicyType,
    ) -> Result<Result<Policy, String>, Error> {
        source.locate(check_limits(node, &self.reader.limits))?;
        match self.reader.document(source, node, Some(policy_type)) {
            Ok(table) => Ok(Ok(PolicyTable::to_policy(name, table))),
            Err(Problem::Here(fault)) if fault.code != Code::TooLarge => {
                Ok(Err(format!("{}. The policy of {name} is not read", source.error(fault))))
            }
            Err(problem) => source.locate(Err(problem)),
        }
    }

    /// A statement without a Principal is kept, as one that names nobody.
    fn with_principals(&mut self, (source, root): Document<'a>) -> Result<Document<'a>, Error> {
        let lacks = |it: &&Node| it.get("Effect").is_some() && it.get("Principal").or(it.get("NotPrincipal")).is_none();
        let (mut text, mut copied) = (String::new(), 0);
        for statement in root.get("Statement").map_or(&[][..], Node::one_or_many).iter().filter(lacks) {
            let warning =
                format!("{}: this statement has no Principal, and applies to nobody", source.place(statement.at.start));
            Loading(&mut self.estate).warn(warning);
            text.extend([&source.text[copied..statement.opening().end as usize], "\"Principal\":{},"]);
            copied = statement.opening().end as usize;
        }
        if copied == 0 {
            return Ok((source, root));
        }
        let amended = Source::new(source.name, self.reader.arena.alloc_str(&(text + &source.text[copied..])));
        self.document(&amended, self.reader.parse(&amended)?)
    }
}
