//! `what-can`: tries every action for one principal.

use std::sync::Arc;

use hashbrown::HashMap;
use iamtable_audit::internal::some_of;
use iamtable_engine::arn::{Arn, Identity, is_account_id, last_segment};
use iamtable_engine::views::Survey;
use iamtable_engine::{Engine, PolicyType, Request};

use super::actions;
use super::area::Area;
use super::caller::{Asking, Caller, Kind, kind_of_listed};
use super::context::{Context, Settled};
use super::entry::Access;
use super::error::AccessError;
use super::explore::{Found, Question};
use super::scope::{Scope, names_for, owner_of, takes_no_resource, types};
use super::search::{Memory, Tally};
use super::threads::share_out;
use super::unlisted::{Seeker, Unlisted};
use super::what_report::WhatCanReport;

/// Asks what one principal can do, through the whole of AWS's decision flow.
///
/// Every context key that the question does not settle is unknown.
///
/// ```
/// use iamtable::analysis::WhatCan;
/// use iamtable::{Compiler, Engine};
///
/// let text = r#"{"version": 1, "principals": {"arn:aws:iam::111122223333:role/app": {
///     "policies": [{"Statement": {"Effect": "Allow", "Action": "sqs:ListQueue*", "Resource": "*"}}],
///     "boundary": {"Statement": {"Effect": "Allow", "Action": "sqs:ListQueues", "Resource": "*"}}}}}"#;
/// let engine = Engine::new(Compiler::new().estate("estate.json", text)?)?;
///
/// let report = WhatCan::new(&engine, "app").with_action("sqs:*").run()?;
/// assert!(report.access().iter().map(|access| access.action()).eq(["sqs:ListQueues"]));
/// assert!(report.taken_away().iter().map(|access| access.action()).eq(["sqs:ListQueueTags"]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct WhatCan<'a> {
    engine: &'a Engine,
    principal: String,
    actions: Vec<String>,
    context: Context,
}

impl<'a> WhatCan<'a> {
    /// `principal` is the ARN or the name of one of the estate's users or roles, a session's or a root's ARN, a
    /// service's name, or `anonymous`.
    pub fn new(engine: &'a Engine, principal: &str) -> Self {
        Self { engine, principal: principal.into(), actions: Vec::new(), context: Context::default() }
    }

    /// Asks about the actions that match, and not about all that are known. It may be repeated.
    pub fn with_action(mut self, pattern: &str) -> Self {
        self.actions.push(pattern.into());
        self
    }

    /// Gives a context key. A second value makes it multivalued.
    pub fn with_context(mut self, key: &str, value: &str) -> Self {
        self.context.give(key, value);
        self
    }

    /// Takes a context key to be absent, or a family such as `aws:RequestTag/*`, or with `*` all that are not given.
    pub fn with_absent(mut self, key: &str) -> Self {
        self.context.rule_out(key);
        self
    }

    /// Answers the question, on a thread for each core.
    ///
    /// # Errors
    ///
    /// If the estate lacks the user or role, if an action or a key is malformed, or if the answer is too large.
    pub fn run(&self) -> Result<WhatCanReport, AccessError> {
        let (engine, all) = (self.engine, ["*".into()]);
        let (Caller { who, askings }, context) = (find_caller(engine, &self.principal)?, self.context.settled()?);
        let (actions, mut gaps) = actions::expand(if self.actions.is_empty() { &all } else { &self.actions })?;
        gaps.push(
            "A resource that the estate lacks, in this account or another, may have a policy that grants more, or denies."
                .into(),
        );
        let mut listed: HashMap<&str, Vec<&str>> = HashMap::new();
        for (text, arn) in Survey(engine).resources().filter_map(|text| Some((text, Arn::parse(text)?))) {
            listed.entry(arn.service).or_default().push(text);
        }
        let (asking, unlisted) = (&askings[0], Unlisted::new(engine, &context, true));
        let run = Run { engine, context: &context, asking, seeker: Seeker::new(engine, asking), unlisted, listed };

        let (who, tally) = (Arc::new(who), Tally::default());
        let found = share_out(&actions, |action, memory: &mut Memory| {
            let found = if tally.is_full() { Found::default() } else { run.find(&action.name, memory) };
            tally.add(found.access.len() + found.denials.len());
            [found.access, found.denials].map(|mut areas| {
                areas.sort_unstable();
                areas.dedup();
                let entry = |area| Access {
                    who: who.clone(),
                    action: action.name.clone(),
                    area: memory.share(area),
                    via: [].into(),
                };
                areas.into_iter().map(entry).collect::<Vec<_>>()
            })
        });
        tally.check()?;
        let (mut access, mut taken_away) = (Vec::new(), Vec::new());
        for [allowed, denied] in found {
            access.extend(allowed);
            taken_away.extend(denied);
        }
        let names = actions.iter().map(|action| &*action.name);
        let with_resources = names.filter(|name| types(name).any(|kind| run.listed.contains_key(kind.service)));
        let with_resources = with_resources.map(|name| actions::service(name).into()).collect();
        Ok(WhatCanReport { principal: who.name.to_string(), access, taken_away, gaps, with_resources })
    }
}

impl std::fmt::Debug for WhatCan<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("WhatCan")
            .field("principal", &self.principal)
            .field("actions", &self.actions)
            .finish_non_exhaustive()
    }
}

fn find_caller(engine: &Engine, given: &str) -> Result<Caller, AccessError> {
    let identity = Arn::parse(given).and_then(|arn| Identity::of(&arn));
    if let Some(listed) = Survey(engine).principal_arn(given) {
        return Ok(match identity {
            Some(Identity::Session { .. }) => Caller::insider(Kind::Session, Asking::listed(engine, given, listed)),
            _ => Caller::of_estate(engine, listed),
        });
    }
    let outsider = |kind| Ok(Caller::outsider(kind, given, vec![Asking::new(given)]));
    let mut named: Vec<_> = Survey(engine).principals().filter(|arn| last_segment(arn) == given).collect();
    named.sort_unstable();
    let is_caller = !is_account_id(given) && engine.decide(&Request::new(given, "s3:GetObject")).error().is_none();
    match (identity, &named[..]) {
        (Some(Identity::Root), _) => Ok(Caller::insider(Kind::Root, Asking::new(given))),
        (Some(Identity::Provider), _) => outsider(Kind::Provider),
        (_, [only]) => Ok(Caller::insider(kind_of_listed(only), Asking::listed(engine, only, only))),
        (_, [_, _, ..]) => Err(AccessError(format!("{given:?} may be {}: give the ARN", some_of(named.iter(), 3)))),
        _ if given == "anonymous" => outsider(Kind::Anonymous),
        (None, _) if is_caller && given.contains(".amazonaws.com") => outsider(Kind::Service),
        _ => Err(AccessError(format!("the estate has no user or role {given:?}"))),
    }
}

struct Run<'r> {
    engine: &'r Engine,
    context: &'r Settled<'r>,
    asking: &'r Asking,
    seeker: Option<Seeker<'r>>,
    unlisted: Unlisted<'r>,
    /// The estate's resources, by the service in their ARN.
    listed: HashMap<&'r str, Vec<&'r str>>,
}

impl Run<'_> {
    fn find(&self, action: &str, memory: &mut Memory) -> Found {
        if takes_no_resource(action) {
            return self.explore(action, "*".into(), memory);
        }
        let unlisted = |seeker| self.unlisted.find(seeker, action, "*", &mut memory.intersections);
        let mut all = self.seeker.as_ref().map(unlisted).unwrap_or_default();
        let mut services: Vec<_> = types(action).map(|kind| kind.service).collect();
        services.sort_unstable();
        services.dedup();
        let account = Arn::parse(&self.asking.principal).map(|arn| arn.account);
        for resource in services.into_iter().filter_map(|service| self.listed.get(service)).flatten() {
            // To be denied what another account never offered is no news.
            let is_own = owner_of(self.engine, resource) == account;
            let is_news =
                |area: &Area| is_own || area.answer.grants.iter().any(|it| it.policy_type == PolicyType::Resource);
            for name in names_for(action, resource) {
                let found = self.explore(action, name, memory);
                all.access.extend(found.access);
                all.denials.extend(found.denials.into_iter().filter(is_news));
            }
        }
        all
    }

    fn explore(&self, action: &str, name: String, memory: &mut Memory) -> Found {
        let Self { engine, context, asking, .. } = *self;
        let scope = &Scope::new(engine, name, None);
        Question { engine, context, asking, action, scope, wants_denials: true }.explore(&mut memory.intersections)
    }
}
