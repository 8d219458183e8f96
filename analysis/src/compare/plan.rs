//! Compares, for each address of a plan, the policies that it takes away with those that it puts in force.

use std::collections::{BTreeMap, BTreeSet};

use iamtable_compiler::plan::model::{
    Action, Change, Document, Fact, Holder, Holding, Model, PolicyId, Slot, policy_type, without_path,
};
use iamtable_compiler::plan::{self, partial};
use iamtable_compiler::{Compiler, Plan, PolicyKind, unknown};
use iamtable_engine::{Engine, Policy, PolicyType, PublicAccessBlock};
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::Compare;
use super::comparison::{Comparison, Verdict};
use super::differences::Question;
use super::side::{Origin, Side};

/// What a Terraform or OpenTofu plan opens up. It prints for a terminal, and serialises as `iamtable compare --plan` does.
#[derive(Clone, Debug)]
pub struct PlanComparison {
    pub(super) question: Question,
    changes: Vec<PlanChange>,
    /// The addresses whose tags change. Conditions may read those, and no verdict covers that.
    pub(super) retagged: Vec<String>,
}

/// One resource of a plan.
#[derive(Clone, Debug)]
pub struct PlanChange {
    address: String,
    comparison: Comparison,
}

impl PlanChange {
    /// The resource's address, with its modules and its key.
    pub fn address(&self) -> &str {
        &self.address
    }

    /// What changes there.
    pub fn comparison(&self) -> &Comparison {
        &self.comparison
    }
}

impl PlanComparison {
    /// `estate` gives the policies that the plan attaches and does not define, such as AWS's own. It may be empty.
    pub fn of(plan: &Plan, estate: &Engine) -> Self {
        let reader = Reader::new(plan, estate);
        let changes = reader.model.changes.iter().filter(|change| change.action != Action::Keep);
        let mut retagged = reader.model.retagged.clone();
        retagged.extend(changes.clone().filter(|change| is_retagged(change)).map(|change| change.address.clone()));
        let found = changes.map(|change| (&change.address, reader.change(change)));
        Self { retagged, ..Self::new(Question::Change, reader.model, found) }
    }

    /// Asks [`Compare::public`] of each resource and trust policy that is in force after apply, changed or not.
    pub fn public(plan: &Plan) -> Self {
        let empty = Engine::default();
        let reader = Reader::new(plan, &empty);
        let found = reader.model.changes.iter().filter_map(|change| Some((&change.address, reader.public(change)?)));
        Self::new(Question::Public, reader.model, found)
    }

    fn new<'a>(question: Question, model: &'a Model, found: impl Iterator<Item = (&'a String, Comparison)>) -> Self {
        let mut changes: Vec<_> =
            found.map(|(address, comparison)| PlanChange { address: address.clone(), comparison }).collect();
        for (address, reason) in &model.not_understood {
            match changes.iter_mut().find(|change| change.address == *address) {
                Some(change) => change.comparison.absorb(open(question, reason)),
                None => changes.push(PlanChange { address: address.clone(), comparison: open(question, reason) }),
            }
        }
        Self { question, changes, retagged: Vec::new() }
    }

    /// The gravest of the changes' verdicts.
    pub fn verdict(&self) -> Verdict {
        self.changes.iter().map(|change| change.comparison.verdict()).max().unwrap_or(Verdict::NoNewAccess)
    }

    /// Whether every change [passes](Comparison::passes).
    pub fn passes(&self) -> bool {
        self.changes.iter().all(|change| change.comparison.passes())
    }

    /// In the plan's order.
    pub fn changes(&self) -> &[PlanChange] {
        &self.changes
    }
}

fn open(question: Question, reason: &str) -> Comparison {
    Comparison { doubt: Some(reason.into()), ..Comparison::empty(question) }
}

fn is_retagged(change: &Change) -> bool {
    let tags = |facts: &[Fact]| {
        facts.iter().find_map(|it| if let Fact::Exists { tags, .. } = it { Some(tags.clone()) } else { None })
    };
    tags(&change.before).zip(tags(&change.after)).is_some_and(|(before, after)| before != after)
}

/// The same at every address that speaks of the holder.
fn name_of(holder: &Holder) -> String {
    holder.name.known().filter(|name| name.contains(":iam::")).map_or_else(|| holder.name.to_string(), without_path)
}

/// A document, the managed policy that it is the content of, and its holder.
type Text<'a> = (&'a Document, Option<&'a PolicyId>, Option<&'a Holder>);

fn text_of(holding: &Holding) -> Text<'_> {
    (&holding.document, holding.slot.policy(), Some(&holding.holder))
}

struct Reader<'a> {
    model: &'a Model,
    compiler: Compiler,
    estate: &'a Engine,
    /// The users, roles and groups that the plan deletes, and those that it creates.
    deleted: BTreeSet<String>,
    created: BTreeSet<String>,
}

impl<'a> Reader<'a> {
    fn new(plan: &'a Plan, estate: &'a Engine) -> Self {
        let model = plan::model_of(plan);
        let existing = |facts: fn(&Change) -> &[Fact]| -> BTreeSet<_> {
            let all = model.changes.iter().flat_map(facts);
            all.filter_map(|fact| if let Fact::Exists { holder, .. } = fact { Some(name_of(holder)) } else { None })
                .collect()
        };
        let (before, after) = (existing(|change| &change.before), existing(|change| &change.after));
        Self { model, compiler: plan::compiler_of(plan), estate, deleted: &before - &after, created: &after - &before }
    }

    fn change(&self, change: &'a Change) -> Comparison {
        let mut whole = Comparison::empty(Question::Change);
        // The documents before and after, for each holder and each type of policy. A definition has no holder.
        let mut pairs = BTreeMap::<_, [Vec<Text<'a>>; 2]>::new();
        let mut doubts = Vec::new();
        let mut blocks = BTreeMap::<_, [PublicAccessBlock; 2]>::new();
        for (side, fact) in change.removed().map(|fact| (0, fact)).chain(change.added().map(|fact| (1, fact))) {
            let holder = fact.holders().next().map(name_of);
            if holder.as_ref().is_some_and(|holder| self.deleted.contains(holder)) {
                continue;
            }
            match fact {
                Fact::Defines { id, kind, document, .. } => {
                    pairs.entry((None, *kind, false)).or_default()[side].push((document, Some(id), None))
                }
                Fact::Holds(it) => pairs.entry((holder, it.kind, matches!(it.slot, Slot::Boundary(_)))).or_default()
                    [side]
                    .push(text_of(it)),
                Fact::Member { group, .. } => {
                    let held = self.model.changes.iter().flat_map(|it| if side == 0 { &it.before } else { &it.after });
                    let held = held.filter_map(|it| if let Fact::Holds(it) = it { Some(it) } else { None });
                    let held = held.filter(|it| name_of(&it.holder) == name_of(group)).map(text_of);
                    pairs.entry((holder, PolicyKind::Identity, false)).or_default()[side].extend(held);
                    let is_whole = self.created.contains(&name_of(group));
                    doubts.extend(
                        (!is_whole).then(|| format!("the plan may not show all the policies of {}", group.name)),
                    );
                }
                Fact::Only { holder, .. } if side == 1 && !self.created.contains(&name_of(holder)) => {
                    doubts.push(format!(
                        "it takes from {} any policy that it does not list, and one may have a Deny",
                        holder.name
                    ));
                }
                Fact::Block { flags, .. } => blocks.entry(holder).or_default()[side] = *flags,
                Fact::Only { .. } | Fact::Exists { .. } => {}
            }
        }
        if blocks.values().any(|[before, after]| before.union(*after) != *after) {
            doubts.push("it turns off part of Block Public Access, so a public policy or ACL may take effect".into());
        }
        for ((_, kind, is_boundary), texts) in pairs {
            whole.absorb(
                self.pair(&change.address, kind, is_boundary, &texts)
                    .unwrap_or_else(|reason| open(Question::Change, &reason)),
            );
        }
        doubts.iter().for_each(|reason| whole.absorb(open(Question::Change, reason)));
        whole
    }

    fn pair(
        &self,
        address: &str,
        kind: PolicyKind,
        is_boundary: bool,
        texts: &[Vec<Text<'_>>; 2],
    ) -> Result<Comparison, String> {
        let mut sides = [self.side(address, kind, &texts[0])?, self.side(address, kind, &texts[1])?];
        // Without a boundary or an endpoint policy nothing is limited. An SCP's Allow adds to those of its target.
        let is_unlimited = match kind {
            PolicyKind::Scp => !sides.iter().any(Side::has_allow),
            _ => is_boundary || matches!(kind, PolicyKind::Endpoint | PolicyKind::Rcp),
        };
        for (side, _) in sides.iter_mut().zip(texts).filter(|(_, texts)| texts.is_empty()) {
            *side = if is_unlimited { Side::default().beside_full_access() } else { Side::default() };
        }
        Ok(Compare::new(kind).sides(Question::Change, sides))
    }

    fn public(&self, change: &Change) -> Option<Comparison> {
        let mut whole = None;
        for fact in &change.after {
            let Fact::Holds(holding) = fact else { continue };
            if holding.policy_type() == PolicyType::Resource {
                let side = self.side(&change.address, holding.kind, &[text_of(holding)]);
                let found =
                    side.map(|side| Compare::new(holding.kind).sides(Question::Public, [Side::default(), side]));
                let whole = whole.get_or_insert(Comparison::empty(Question::Public));
                whole.absorb(found.unwrap_or_else(|reason| open(Question::Public, &reason)));
            }
        }
        whole
    }

    fn side(&self, address: &str, kind: PolicyKind, texts: &[Text<'_>]) -> Result<Side, String> {
        let policies = texts.iter().map(|text| self.policy(address, kind, *text)).collect::<Result<_, _>>()?;
        let origin =
            if let [(Document::Known(text), ..)] = texts { Some(Origin::Text(text.to_string())) } else { None };
        let holder = texts.first().and_then(|(.., holder)| (*holder)?.name.known()).filter(|arn| !arn.contains('*'));
        let mut side = Side::new(kind, policies);
        (side.origin, side.holder) = (origin, holder.map(String::from));
        Ok(side)
    }

    /// Unknown content goes by the reason that a verdict gives for it.
    fn policy(&self, address: &str, kind: PolicyKind, (document, id, _): Text<'_>) -> Result<Policy, String> {
        let name = id.map_or(address.into(), |id| id.key.to_string());
        let compiled = match document {
            Document::Known(text) => self.compiler.policy(&name, text),
            Document::Partial(text) => {
                let reason = "part of its policy is known only after apply";
                self.compiler.policy(&name, &partial::bounded(text, reason).ok_or(reason)?)
            }
            Document::Unknown(reason) => unknown::policy(reason, policy_type(kind)),
            Document::Elsewhere => {
                let mut names = id
                    .into_iter()
                    .flat_map(|id| id.key.known().into_iter().chain(id.aliases.iter().map(String::as_str)));
                match names.find_map(|name| self.estate.policy(name)) {
                    Some(policy) => Ok(policy.clone()),
                    None => unknown::policy(
                        &format!("neither the plan nor an estate has the content of {name}"),
                        policy_type(kind),
                    ),
                }
            }
        };
        compiled.map_err(|error| format!("its policy cannot be read: {}", error.message()))
    }
}

impl Serialize for PlanChange {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("address", &self.address)?;
        self.comparison.write_fields(&mut map)?;
        map.end()
    }
}

impl Serialize for PlanComparison {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("verdict", self.verdict().as_str())?;
        let mut reasons =
            self.changes.iter().filter_map(|it| Some(format!("{}: {}", it.address, it.comparison.reason()?)));
        if let Some(reason) = reasons.next().filter(|_| self.verdict() == Verdict::Unknown) {
            map.serialize_entry("reason", &reason)?;
        }
        map.serialize_entry("changes", &self.changes)?;
        map.serialize_entry("retagged", &self.retagged)?;
        map.end()
    }
}
