//! The distinct requests of one principal's calls, kept so that logs are read only once.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use hashbrown::HashSet;
use iamtable_audit::internal::{Certainty, Needs, Plural, Time, first_problem, needs, some_of};
use iamtable_audit::{Count, Event, Report, Sink};
use iamtable_engine::arn::{Arn, Identity, last_segment};
use iamtable_engine::estate::fit::principal_key;
use iamtable_engine::views::{RequestFields, Survey};
use iamtable_engine::{Engine, Request};

use super::error::SuggestError;

/// The keys that the flow reads whatever the policies say, by how they begin.
const READ_BY_FLOW: [&str; 5] =
    ["iamtable:", "aws:sourcevpc", "aws:principalarn", "aws:resourcetag/", "s3:dataaccesspointarn"];

/// Whose calls are wanted.
pub struct Subject {
    name: String,
    /// Unless only the name is given.
    key: Option<String>,
}

impl Subject {
    pub fn parse(given: &str) -> Result<Self, SuggestError> {
        let arn = Arn::parse(given);
        let (name, key) = match arn.as_ref().and_then(|arn| Some((arn, Identity::of(arn)?))) {
            Some((arn, Identity::Session { role, .. })) => {
                (role, Some(iamtable_engine::arn::role_key(arn, role).concat()))
            }
            _ => (last_segment(given), principal_key(given).ok()),
        };
        if name.is_empty() || name.contains(['*', '?']) || key.is_none() && given.contains([':', '/']) {
            let cause =
                format!("{given:?} is not the name or the ARN of a user or a role, which alone have identity policies");
            return Err(SuggestError::Principal(cause));
        }
        Ok(Self { name: name.into(), key })
    }

    pub fn name(&self) -> &str {
        &self.name
    }
}

/// All of a request but its resource.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape {
    pub action: String,
    pub certainty: Certainty,
    principal: String,
    context: Vec<(String, String)>,
    /// Each with a line for a name.
    unknown: String,
    absent: String,
    owner: Option<String>,
    federated_by: Option<String>,
    passed_endpoint: bool,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Resource {
    /// An ARN, or `*`.
    Literal(Box<str>),
    Like(Box<str>),
    Unknown,
}

impl Shape {
    fn of(request: &Request<'_>, certainty: Certainty) -> (Self, Resource) {
        let fields = RequestFields::of(request);
        let shape = Self {
            action: request.action().into(),
            certainty,
            principal: request.principal().into(),
            context: request.context().iter().map(|&(key, value)| (key.into(), value.into())).collect(),
            unknown: fields.unknown.join("\n"),
            absent: fields.absent.join("\n"),
            owner: fields.resource_account.map(String::from),
            federated_by: fields.federated_by.map(String::from),
            passed_endpoint: fields.passed_endpoint,
        };
        let like = || fields.resource_like.map_or(Resource::Unknown, |pattern| Resource::Like(pattern.into()));
        (shape, request.resource().map_or_else(like, |name| Resource::Literal(name.into())))
    }

    /// Visits the request for each resource. The caller's policies count as known, as they are once it has the suggestion.
    pub fn each<'r>(&self, resources: &'r BTreeSet<Resource>, mut visit: impl FnMut(&Request<'_>, &'r Resource)) {
        let context: Vec<_> = self.context.iter().map(|(key, value)| (&**key, &**value)).collect();
        let unknown: Vec<_> = self.unknown.lines().filter(|name| *name != "identity").collect();
        let absent: Vec<_> = self.absent.lines().collect();
        let mut request = Request::new(&self.principal, &self.action)
            .with_context(&context)
            .with_unknown(&unknown)
            .with_absent(&absent);
        request = self.owner.as_deref().into_iter().fold(request, Request::with_resource_account);
        request = self.federated_by.as_deref().into_iter().fold(request, Request::with_federated_by);
        request = if self.passed_endpoint { request.with_endpoint_passed() } else { request };
        for resource in resources {
            match resource {
                Resource::Literal(name) => visit(&request.with_resource(name), resource),
                Resource::Like(pattern) => visit(&request.with_resource_like(pattern), resource),
                Resource::Unknown => visit(&request, resource),
            }
        }
    }
}

pub struct Call {
    caller: String,
    time: Time,
    was_denied: bool,
    unknown_operation: Option<String>,
    checks: Vec<(Shape, Resource)>,
}

impl Call {
    fn of(needs: &Needs<'_>) -> Self {
        Self {
            caller: needs.caller.into(),
            time: needs.time,
            was_denied: needs.was_denied,
            unknown_operation: needs.is_unknown.then(|| needs.operation.into()),
            checks: needs.requests.iter().map(|(request, certainty)| Shape::of(request, *certainty)).collect(),
        }
    }
}

pub struct Calls {
    pub subject: Subject,
    /// In lower case. The others, such as the time, would only make equal requests differ.
    read_keys: HashSet<String>,
    /// The ARN of each user or role of that name, by its key.
    callers: BTreeMap<String, String>,
    /// Those that the log does not show as denied.
    pub count: u64,
    pub period: Option<(Time, Time)>,
    pub requests: BTreeMap<Shape, BTreeSet<Resource>>,
    pub denied_count: u64,
    pub denied_actions: BTreeSet<String>,
    pub unknown_operations: BTreeSet<String>,
}

impl Calls {
    pub fn new(engine: &Engine, subject: Subject) -> Self {
        let mut read_keys = HashSet::new();
        Survey(engine).each_key(|key| _ = read_keys.insert(key.to_ascii_lowercase()));
        Self {
            subject,
            read_keys,
            callers: BTreeMap::new(),
            count: 0,
            period: None,
            requests: BTreeMap::new(),
            denied_count: 0,
            denied_actions: BTreeSet::new(),
            unknown_operations: BTreeSet::new(),
        }
    }

    fn add_call(&mut self, call: Call) {
        let Ok(key) = principal_key(&call.caller) else { return };
        let is_subject = match &self.subject.key {
            Some(wanted) => *wanted == key,
            None => last_segment(&call.caller).eq_ignore_ascii_case(&self.subject.name),
        };
        if !is_subject {
            return;
        }
        // Only some records show a role's path.
        let known = self.callers.entry(key).or_default();
        if call.caller.len() > known.len() {
            *known = call.caller;
        }
        let (first, last) = self.period.unwrap_or((call.time, call.time));
        self.period = Some((first.min(call.time), last.max(call.time)));
        if call.was_denied {
            self.denied_count += 1;
            return self.denied_actions.extend(call.checks.into_iter().take(1).map(|(shape, _)| shape.action));
        }
        self.count += 1;
        self.unknown_operations.extend(call.unknown_operation);
        for (mut shape, resource) in call.checks {
            shape.context.retain(|(key, _)| {
                let key = key.to_ascii_lowercase();
                self.read_keys.contains(&key) || READ_BY_FLOW.iter().any(|start| key.starts_with(start))
            });
            self.requests.entry(shape).or_default().insert(resource);
        }
    }

    /// A policy from no calls would take everything away, only because the logs were the wrong ones.
    pub fn only_caller(&self, given: &str, report: &Report) -> Result<&str, SuggestError> {
        let callers: Vec<_> = self.callers.values().collect();
        let records = Plural(report.count(Count::Records) + report.count(Count::Filtered), "record");
        Err(SuggestError::Principal(match (&callers[..], first_problem(report)) {
            ([only], _) => return Ok(only),
            ([], None) => format!("no call by {given} is among the {records}"),
            ([], Some(problem)) => {
                format!("no call by {given} is among the {records}, and some cannot be read: {problem}")
            }
            (several, _) => format!("{given:?} may be {}: give the ARN", some_of(several.iter(), 3)),
        }))
    }
}

impl Sink for Calls {
    type Chunk = Vec<Call>;

    fn add(chunk: &mut Vec<Call>, event: &Event<'_>) {
        needs(event, |needs| chunk.push(Call::of(&needs)));
    }

    fn take(&mut self, chunk: Vec<Call>) -> io::Result<()> {
        chunk.into_iter().for_each(|call| self.add_call(call));
        Ok(())
    }
}
