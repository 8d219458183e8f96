//! The state of one compilation, and the policies that it meets in files of any kind.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bumpalo::Bump;
use iamtable_engine::PolicyType;
use iamtable_engine::estate::fit::misfit;
use iamtable_engine::tables::PolicyTable;

use crate::error::{Error, Source};
use crate::fault::{Code, Fault};
use crate::json::{self, Node};
use crate::limits::{Limit, Limits};
use crate::lower::Lowerer;
use crate::{input, policy};

/// A fault in the text being read, or an error that already names another.
pub(crate) enum Problem {
    Here(Fault),
    Elsewhere(Error),
}

/// The text of each file that was opened.
pub type Texts = BTreeMap<PathBuf, String>;

impl From<Fault> for Problem {
    fn from(fault: Fault) -> Self {
        Self::Here(fault)
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        Self::Elsewhere(error)
    }
}

impl Source<'_> {
    pub(crate) fn locate<T>(&self, result: Result<T, impl Into<Problem>>) -> Result<T, Error> {
        result.map_err(|problem| match problem.into() {
            Problem::Here(fault) => self.error(fault),
            Problem::Elsewhere(error) => error,
        })
    }
}

pub(crate) struct Reader<'a> {
    pub arena: &'a Bump,
    pub limits: Limits,
    /// The files that were read, or that stand in for those on disk.
    pub opened: Texts,
    lowerer: Lowerer<'a>,
}

impl<'a> Reader<'a> {
    pub fn new(arena: &'a Bump, limits: &Limits) -> Self {
        Self { arena, limits: *limits, opened: Texts::new(), lowerer: Lowerer::default() }
    }

    pub fn open(&mut self, path: &Path, limit: Limit) -> Result<Source<'a>, Error> {
        let text = match self.opened.entry(path.into()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => slot.insert(input::read(path, &self.limits, limit)?),
        };
        Ok(Source::new(self.arena.alloc_str(&input::name_of(path)), self.arena.alloc_str(text)))
    }

    pub fn parse(&self, source: &Source<'a>) -> Result<&'a Node<'a>, Error> {
        Ok(self.arena.alloc(source.locate(json::parse(self.arena, source.text, &self.limits))?))
    }

    /// Compiles a policy document, and checks that it has a meaning as a policy of this type.
    pub fn document(
        &mut self,
        source: &Source<'a>,
        node: &'a Node<'a>,
        policy_type: Option<PolicyType>,
    ) -> Result<Arc<PolicyTable>, Problem> {
        policy::check_limits(node, &self.limits)?;
        let table = self.lowerer.policy(source.text, node)?;
        if let Some((position, cause)) = policy_type.and_then(|policy_type| misfit(&table, policy_type)) {
            let statement = node.get("Statement").and_then(|all| all.one_or_many().get(position)).unwrap_or(node);
            return Err(Fault::new(Code::MissingElement, statement.at, format!("this statement {cause}")).into());
        }
        Ok(table)
    }
}
