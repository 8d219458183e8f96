//! What the steps of laying a plan over an estate share.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use iamtable_compiler::plan::model::{Change, Document, Fact, Holding, Name, PolicyId};
use iamtable_compiler::plan::partial;
use iamtable_compiler::{Compiler, unknown};
use iamtable_engine::estate::fit::misfit;
use iamtable_engine::views::{PolicyTable, Survey};
use iamtable_engine::{Engine, Estate, Policy, PolicyType};

use crate::judge::statements::{Prints, address};

pub struct Step<'a> {
    pub address: String,
    pub change: &'a Change,
}

impl Step<'_> {
    /// If its new holder is unknown, that may be the old one, which then does not lose the policy.
    pub fn may_stay(&self) -> bool {
        self.change.added().flat_map(Fact::holders).any(|holder| holder.name == Name::Unknown)
    }

    pub fn removes(&self, fact: &Fact) -> bool {
        self.change.removed().any(|removed| std::ptr::eq(removed, fact))
    }
}

/// What the report must know beside the two engines.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// The changes that cannot be judged in full, each with the reason.
    pub unknown: BTreeSet<(Box<str>, Box<str>)>,
    /// By whether a policy is taken away, its name and its table.
    addresses: HashMap<(bool, Box<str>, usize), BTreeSet<Box<str>>>,
    /// The principals and resources that got an entry, although their tags are not known.
    pub untagged: HashSet<Box<str>>,
    /// By table, the guardrails that are attached more widely than they may be, each with the accounts that it surely binds.
    pub(super) unplaced: HashMap<usize, HashSet<String>>,
    /// The management account, if guardrails at an assumed root take it in.
    pub(super) exempt: Option<String>,
}

impl Notes {
    pub fn addresses(&self, is_removed: bool, policy: &Policy) -> BTreeSet<Box<str>> {
        self.addresses.get(&(is_removed, policy.name().into(), address(policy))).cloned().unwrap_or_default()
    }

    /// For an SCP or an RCP.
    pub fn may_not_bind(&self, policy: &Policy, account: &str) -> bool {
        self.exempt.as_deref() == Some(account)
            || !self.unplaced.is_empty()
                && self.unplaced.get(&address(policy)).is_some_and(|sure| !sure.contains(account))
    }
}

pub struct Work<'a> {
    pub given: &'a Engine,
    /// The given estate's policies, by holder.
    pub held: HashMap<&'a str, Vec<(PolicyType, &'a Policy)>>,
    pub before: Estate,
    pub after: Estate,
    pub notes: Notes,
    /// The estate's managed policies that get a new text, each with its new table.
    pub redefined: HashSet<(String, usize)>,
    compiler: Compiler,
    /// One text gives one table, so that what stays is seen to stay.
    compiled: HashMap<String, Result<Policy, String>>,
    prints: Prints,
}

impl<'a> Work<'a> {
    pub fn new(given: &'a Engine, compiler: Compiler) -> Self {
        let mut held = HashMap::<_, Vec<_>>::new();
        Survey(given)
            .holdings()
            .iter()
            .for_each(|it| held.entry(it.holder).or_default().push((it.policy_type, it.policy)));
        let (before, after, notes, redefined, compiled, prints) = Default::default();
        Self { given, held, before, after, notes, redefined, compiler, compiled, prints }
    }

    pub fn note(&mut self, at: &str, reason: &str) {
        self.notes.unknown.insert((at.into(), reason.into()));
    }

    /// Records that the resource at this address brings the policy, or takes it away.
    pub fn credit(&mut self, at: &str, is_removed: bool, policy: &Policy) {
        self.notes.addresses.entry((is_removed, policy.name().into(), address(policy))).or_default().insert(at.into());
    }

    pub fn are_alike(&mut self, one: &Policy, other: &Policy) -> bool {
        self.prints.of(one).to_vec() == self.prints.of(other)
    }

    pub fn compile(&mut self, name: &str, text: &str, policy_type: PolicyType) -> Result<Policy, String> {
        let compiler = &self.compiler;
        let compile = || compiler.policy(name, text).map_err(|error| error.message().to_string());
        let policy = self.compiled.entry_ref(text).or_insert_with(compile).clone()?;
        match misfit(PolicyTable::of(&policy), policy_type) {
            Some((position, cause)) => Err(format!("statement {} {cause}", position + 1)),
            None => Ok(renamed(name, &policy)),
        }
    }

    pub fn unknown(&mut self, name: &str, policy_type: PolicyType) -> Option<Policy> {
        let name = &name[..name.floor_char_boundary(2048)];
        let make = || unknown::policy(name, policy_type).map_err(|error| error.to_string());
        let is_of_resource = matches!(policy_type, PolicyType::Resource | PolicyType::Rcp | PolicyType::Endpoint);
        self.compiled.entry(format!("\0{is_of_resource}{name}")).or_insert_with(make).clone().ok()
    }

    /// `changed_at` is the address at which it is new, where a document that cannot be used is noted.
    pub fn policy(
        &mut self,
        name: &str,
        document: &Document,
        kind: PolicyType,
        changed_at: Option<&str>,
    ) -> Option<Policy> {
        let cannot = |cause| format!("its policy cannot be evaluated: {cause}");
        let compiled = match document {
            Document::Known(text) => self.compile(name, text, kind).map_err(cannot),
            Document::Partial(text) => match partial::bounded(text, name) {
                Some(text) => self.compile(name, &text, kind).map_err(cannot),
                None => return self.unknown(name, kind),
            },
            Document::Unknown(_) => return self.unknown(name, kind),
            Document::Elsewhere => Err(format!("neither the plan nor the estate has the text of {name}")),
        };
        let noted = compiled.inspect_err(|reason| changed_at.iter().for_each(|at| self.note(at, reason)));
        noted.ok().or_else(|| self.unknown(name, kind))
    }

    /// A managed policy is cited by its own name, and any other by its address.
    pub fn held_policy(&mut self, step: &Step<'_>, holding: &Holding, is_new: bool) -> Option<Policy> {
        let (id, kind) = (holding.slot.policy(), holding.policy_type());
        let fits = |policy: &&Policy| misfit(PolicyTable::of(policy), kind).is_none();
        let in_estate = id.filter(|_| holding.document == Document::Elsewhere).and_then(|id| {
            // A customer's policy may share its short name with one of AWS's.
            self.given.policy(id.key.known()?).filter(fits)
        });
        let name = id.map_or(step.address.clone(), |id| name_of(id, &step.address));
        in_estate.cloned().or_else(|| self.policy(&name, &holding.document, kind, is_new.then_some(&step.address)))
    }
}

pub fn name_of(id: &PolicyId, at: &str) -> String {
    let arn = id.key.known().filter(|key| key.starts_with("arn:"));
    arn.or(id.aliases.last().map(String::as_str)).unwrap_or(at).into()
}

/// Every name that an estate may have a policy under.
pub fn names_of(id: &PolicyId) -> impl Iterator<Item = &str> {
    id.key.known().into_iter().chain(id.aliases.iter().map(String::as_str))
}

pub fn renamed(name: &str, policy: &Policy) -> Policy {
    PolicyTable::to_policy(name, PolicyTable::of(policy).clone())
}
