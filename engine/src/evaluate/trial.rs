//! Chosen statements, each tried alone on a request: whether it applies, and if that is open, on what.

use smallvec::SmallVec;

use super::Applicable;
use super::Evaluation;
use super::given::Value;
use super::matching::Filled;
use super::naming::Naming;
use crate::decision::RequestError;
use crate::decision::{Decision, PolicyType, Rule};
use crate::estate::Engine;
use crate::estate::records::ResourceRecord;
use crate::request::Request;
use crate::tables::{Effect, Key, Pattern, Patterns, Policy, PolicyTable, Statement, Test};
use crate::truth::{Input, Truth};

pub type Names<'a> = SmallVec<[&'a str; 8]>;

/// A statement that covers a request's action, in a policy that binds the request or may.
pub struct Trial<'a, 't> {
    evaluation: &'t Evaluation<'a, 't>,
    policy_type: PolicyType,
    table: &'a PolicyTable,
    statement: &'a Statement,
}

/// Decides, and visits the statements that `chosen` gives by position for each policy, perhaps more than once.
pub fn each<'a, T, I: IntoIterator<Item = (usize, T)>>(
    engine: &'a Engine,
    request: &Request<'a>,
    chosen: impl Fn(PolicyType, &'a Policy) -> I,
    mut visit: impl FnMut(T, &Trial<'a, '_>),
) -> Decision<'a> {
    let mut observe = |evaluation: &Evaluation<'a, '_>, decision: &Decision<'a>| {
        for (policy_type, policy) in evaluation.policies().filter(|_| decision.rule != Some(Rule::FixedAction)) {
            let table = &*policy.table;
            for (position, tag) in chosen(policy_type, policy) {
                if let Some(statement) = table.statements.get(position)
                    && evaluation.covers_action(table, position)
                {
                    visit(tag, &Trial { evaluation, policy_type, table, statement });
                }
            }
        }
    };
    super::decide(engine, request, Some(&mut observe))
}

/// Decides, and if the decision is `wanted`, visits each statement that applies or may, perhaps more than once.
pub fn each_applicable<'a>(
    engine: &'a Engine,
    request: &Request<'a>,
    wanted: impl Fn(&Decision<'a>) -> bool,
    mut visit: impl FnMut(Applicable<'a>, &Trial<'a, '_>),
) -> Decision<'a> {
    let mut observe = |evaluation: &Evaluation<'a, '_>, decision: &Decision<'a>| {
        if !wanted(decision) || decision.rule == Some(Rule::FixedAction) {
            return;
        }
        evaluation.each_that_may_apply(|policy_type, policy, position, truth| {
            let (table, statement) = (&*policy.table, &policy.table.statements[position]);
            let (is_deny, is_sure) = (statement.effect == Effect::Deny, truth.surely());
            let found = Applicable { policy_type, policy, statement: position, is_deny, is_sure };
            visit(found, &Trial { evaluation, policy_type, table, statement });
        });
    };
    super::decide(engine, request, Some(&mut observe))
}

/// The statements of a policy that apply to a request or may, in order, each with whether it surely does. The policy need
/// not be in force, and every way of naming the caller counts.
pub fn alone<'a>(
    engine: &'a Engine,
    policy: &'a Policy,
    request: &Request<'a>,
) -> Result<Vec<(usize, bool)>, RequestError> {
    let (table, mut found) = (&*policy.table, Vec::new());
    let mut observe = |evaluation: &Evaluation<'a, '_>, _: &Decision<'a>| {
        // Through an access point, the same object is evaluated under a second name too.
        if request.resource().is_some_and(|resource| resource != evaluation.target.arn)
            && evaluation.access_point.is_some()
        {
            return;
        }
        evaluation.candidates(table, &mut |position| {
            let truth = evaluation.applies(table, &table.statements[position as usize], &Naming::ANY);
            found.extend(truth.possibly().then_some((position as usize, truth.surely())));
        });
    };
    let error = super::decide(engine, request, Some(&mut observe)).error();
    found.sort_unstable();
    found.dedup();
    error.map_or(Ok(found), Err)
}

impl<'a> Trial<'a, '_> {
    /// Whom the policy is in force for, as a [`Holding`](crate::views::Holding) names it. Empty if that is not known.
    pub fn holder(&self) -> &'a str {
        let (caller, target) = (self.evaluation.caller, self.evaluation.target);
        match self.policy_type {
            PolicyType::Scp => caller.account,
            PolicyType::Rcp => self.evaluation.lasting(target.owner),
            PolicyType::Identity | PolicyType::Boundary => caller.record.map_or("", |record| &record.arn),
            PolicyType::Resource if let Some(record) = self.governor() => record.name(),
            PolicyType::Resource => target.record.map_or("", |record| record.name()),
            _ => "",
        }
    }

    /// The entry that holds the policy, if that is not the resource's own.
    fn governor(&self) -> Option<&'a ResourceRecord> {
        let is_tried = |policy: &Policy| std::ptr::eq(&*policy.table, self.table);
        self.evaluation.governor().filter(|record| record.policy.as_ref().is_some_and(is_tried))
    }

    /// `None` if that depends on something unknown.
    pub fn applies(&self) -> Option<bool> {
        let truth = self.binds().and(|| self.evaluation.applies(self.table, self.statement, &Naming::ANY));
        (truth.surely() || !truth.possibly()).then_some(truth.surely())
    }

    /// The resource or its pattern, or nothing. Through an access point, the bucket's policy sees the bucket's ARN.
    pub fn resource(&self) -> &str {
        self.evaluation.target.arn
    }

    /// Whether its entries are those of a `NotResource`.
    pub fn has_not_resource(&self) -> bool {
        self.statement.not_resource
    }

    /// Visits the entries of its `Resource` or `NotResource` as globs, with their positions. Variables are filled in, an
    /// unknown one with a pattern for all that it may be, and an entry with an absent one is left out.
    pub fn each_resource(&self, mut visit: impl FnMut(usize, &[u8])) {
        let patterns = &self.table.patterns;
        for (position, member) in patterns.members(&self.statement.resource).iter().enumerate() {
            let Pattern::Template(template) = *member else {
                visit(position, patterns.glob(*member));
                continue;
            };
            let mut filled = Filled::new();
            if self.evaluation.fill(patterns, patterns.template(template), &mut filled).possibly() {
                visit(position, &filled);
            }
        }
    }

    fn binds(&self) -> Truth {
        match self.policy_type {
            PolicyType::Scp => !self.evaluation.caller.is_service_linked,
            PolicyType::Rcp => self.evaluation.rcps().0,
            _ => Truth::TRUE,
        }
    }

    /// What the unknown tests depend on. Unlike a decision, this names a tag's key and not the entry that would hold it.
    pub fn open_on(&self) -> Names<'a> {
        let Self { evaluation, table, statement, .. } = *self;
        let mut names = Names::new();
        self.name(self.binds() & evaluation.principal_test(table, statement, &Naming::ANY), &mut names);
        let variables = variables(&table.patterns, &statement.resource);
        self.name_test(evaluation.resource_test(table, statement), variables, &mut names);
        for condition in statement.condition.iter() {
            for (key, instruction) in &condition.code {
                let pattern = match &instruction.test {
                    Test::String(it) | Test::StringIgnoringCase(it) | Test::Arn(it) | Test::BoolText(it) => it,
                    _ => &Pattern::Any,
                };
                let keys = [key].into_iter().chain(self::variables(&condition.patterns, pattern));
                self.name_test(evaluation.run(condition, key, instruction), keys, &mut names);
            }
        }
        names
    }

    fn name_test(&self, truth: Truth, keys: impl Iterator<Item = &'a Key>, names: &mut Names<'a>) {
        if truth.surely() || !truth.possibly() {
            return;
        }
        let mut is_named = false;
        for key in keys {
            if let Value::Unknown(cause) = self.evaluation.load(key)
                && [Input::Identity, Input::Resource].map(Truth::unknown).contains(&cause)
            {
                is_named = true;
                names.push(&key.name);
            }
        }
        let entries = [Input::Identity.name(), Input::Resource.name()];
        let decision = self.evaluation.indeterminate(truth);
        names.extend(decision.depends_on().filter(|name| !is_named || !entries.contains(name)));
    }

    fn name(&self, truth: Truth, names: &mut Names<'a>) {
        self.name_test(truth, std::iter::empty(), names);
    }
}

/// The keys of the policy variables in a pattern.
fn variables<'a>(patterns: &'a Patterns, pattern: &'a Pattern) -> impl Iterator<Item = &'a Key> {
    let templates = patterns.members(pattern).iter().filter_map(|member| match member {
        Pattern::Template(position) => Some(patterns.template(*position)),
        _ => None,
    });
    templates.flat_map(|template| &template.variables).map(|variable| &variable.key)
}
