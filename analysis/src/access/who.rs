//! `who-can`: from a question to the resources to try.

use std::sync::Arc;

use iamtable_audit::internal::{Model, Number, some_of};
use iamtable_engine::Engine;
use iamtable_engine::arn::{Arn, is_account_id};
use iamtable_engine::catalogue::Catalogue;
use iamtable_engine::views::Survey;

use super::actions::{self, Asked};
use super::caller::{Asking, Caller, Kind, root};
use super::chains;
use super::context::Context;
use super::entry::Access;
use super::error::AccessError;
use super::overlap::{covers, is_wild};
use super::scope::{Scope, holder, is_child, names_for, takes_no_resource};
use super::search::{Ask, Memory, Search, Target};
use super::threads::share_out;
use super::unlisted::{Seeker, Unlisted};
use super::who_report::WhoCanReport;

/// Each is tried with every caller.
const MOST_RESOURCES: usize = 2000;

/// Asks who can do some actions on some resources, through the whole of AWS's decision flow.
///
/// Every context key that the question does not settle is unknown, so access is either allowed in every context or
/// indeterminate.
///
/// ```
/// use iamtable::analysis::WhoCan;
/// use iamtable::{Compiler, Engine};
///
/// let text = r#"{"version": 1, "resources": {"arn:aws:s3:::site": {"account": "111122223333", "policy": {"Statement":
///     {"Effect": "Allow", "Principal": "*", "Action": "s3:GetObject", "Resource": "arn:aws:s3:::site/public/*"}}}}}"#;
/// let engine = Engine::new(Compiler::new().estate("estate.json", text)?)?;
///
/// let report = WhoCan::new(&engine).with_action("s3:Get*").with_resource("arn:aws:s3:::site").run()?;
/// let public = report.access().iter().find(|access| access.principal() == "anonymous").unwrap();
/// assert_eq!((public.action(), public.resource()), ("s3:GetObject", "arn:aws:s3:::site/public/*"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct WhoCan<'a> {
    engine: &'a Engine,
    actions: Vec<String>,
    resources: Vec<String>,
    owner: Option<String>,
    context: Context,
    follows_roles: bool,
}

impl<'a> WhoCan<'a> {
    /// A question about this estate. It needs an action and a resource.
    pub fn new(engine: &'a Engine) -> Self {
        let (actions, resources) = (Vec::new(), Vec::new());
        Self { engine, actions, resources, owner: None, context: Context::default(), follows_roles: false }
    }

    /// Adds an action, or with `*` and `?` all that match and take the resource.
    pub fn with_action(mut self, pattern: &str) -> Self {
        self.actions.push(pattern.into());
        self
    }

    /// Adds an ARN, a pattern of ARNs, or `*`. A bucket stands for its objects too.
    pub fn with_resource(mut self, resource: &str) -> Self {
        self.resources.push(resource.into());
        self
    }

    /// Names the owner of the resources for which neither the estate nor the ARN does.
    pub fn with_resource_account(self, account: &str) -> Self {
        Self { owner: Some(account.into()), ..self }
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

    /// Also finds those who can get the access by assuming one role after another.
    pub fn through_roles(self) -> Self {
        Self { follows_roles: true, ..self }
    }

    /// Answers the question, on a thread for each core.
    ///
    /// # Errors
    ///
    /// If an action, a resource or a key is malformed, if no action takes a resource, or if the answer is too large.
    pub fn run(&self) -> Result<WhoCanReport, AccessError> {
        self.check()?;
        let ((actions, mut gaps), context) = (actions::expand(&self.actions)?, self.context.settled()?);
        let search = Search::new(self.engine, &context);
        let mut run =
            Run { search: &search, owner: self.owner.as_deref(), access: Vec::new(), lacks: Lacks::default() };
        for resource in &self.resources {
            let is_asked = match is_wild(holder(resource)) {
                true => run.on_pattern(resource, &actions)?,
                false => run.on_one(resource, &actions, Some(&mut gaps)),
            };
            if !is_asked {
                return Err(AccessError(format!(
                    "no action that matches {} takes {resource}",
                    self.actions.join(" or ")
                )));
            }
            search.tally.check()?;
        }
        let Run { mut access, lacks, .. } = run;
        gaps.extend(lacks.describe());
        if self.follows_roles {
            chains::follow(&search, &mut access, &mut gaps);
            search.tally.check()?;
        }
        let question = format!("{} on {}", self.actions.join(" or "), some_of(self.resources.iter(), 3));
        Ok(WhoCanReport::new(question, access, gaps))
    }

    fn check(&self) -> Result<(), AccessError> {
        let malformed = self.resources.iter().find(|resource| *resource != "*" && Arn::parse(resource).is_none());
        Err(AccessError(match (malformed, self.owner.as_deref()) {
            _ if self.actions.is_empty() || self.resources.is_empty() => "give an action and a resource".into(),
            (Some(resource), _) => {
                format!("resource {resource:?} must be \"*\" or an ARN with six parts, such as arn:aws:s3:::bucket")
            }
            (_, Some(owner)) if !is_account_id(owner) => format!("{owner:?} is not an account id of twelve digits"),
            _ => return Ok(()),
        }))
    }
}

impl std::fmt::Debug for WhoCan<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("WhoCan")
            .field("actions", &self.actions)
            .field("resources", &self.resources)
            .finish_non_exhaustive()
    }
}

/// The resources of which the estate does not tell all.
#[derive(Default)]
struct Lacks {
    policy: Vec<String>,
    owner: Vec<String>,
    object_acls: Vec<String>,
    key_grants: Vec<String>,
    entries: Vec<String>,
    partners: Vec<String>,
}

impl Lacks {
    fn note(&mut self, target: &Target<'_>) {
        let is_key =
            Arn::parse(target.resource).is_some_and(|arn| arn.service == "kms" && arn.resource.starts_with("key/"));
        let lists = [
            (&mut self.policy, target.lacks_policy),
            (&mut self.owner, target.owner.is_none() && target.resource != "*"),
            (&mut self.object_acls, target.has_object_acls && target.asks.iter().any(|ask| is_child(&ask.1.pattern))),
            (&mut self.key_grants, is_key),
        ];
        lists.into_iter().filter(|(_, holds)| *holds).for_each(|(list, _)| list.push(holder(target.resource).into()));
    }

    fn describe(self) -> impl Iterator<Item = String> {
        let sentences = [
            (self.policy, "The estate lacks the policy of", "which may admit anyone and deny anyone"),
            (self.owner, "Nothing names the owner of", "so each account may be it"),
            (self.object_acls, "ACLs are on in", "so an object may have another owner, or an ACL that admits anyone"),
            (self.key_grants, "KMS grants are not modelled for", "and may admit others"),
            (self.entries, "The estate may lack resources that match", "whose policies may admit anyone"),
            (self.partners, "The estate may lack users and roles of", "to which that account may delegate its access"),
        ];
        sentences.into_iter().filter(|(names, ..)| !names.is_empty()).map(|(mut names, before, after)| {
            names.sort_unstable();
            names.dedup();
            format!("{before} {}, {after}.", some_of(names.iter(), 3))
        })
    }
}

struct Run<'r> {
    search: &'r Search<'r>,
    owner: Option<&'r str>,
    access: Vec<Access>,
    lacks: Lacks,
}

impl Run<'_> {
    /// Tells whether any action was tried. With `remarks`, one that is named is tried even if it takes no such resource.
    fn on_one(&mut self, resource: &str, actions: &[Asked], mut remarks: Option<&mut Vec<String>>) -> bool {
        let mut asks = Vec::new();
        for action in actions {
            let mut names = names_for(&action.name, resource);
            if let Some(remarks) = remarks.as_mut().filter(|_| names.is_empty() && action.is_named) {
                let remark =
                    || format!("{} is not known to take {resource}, and was tried on it as given.", action.name);
                remarks.extend(Catalogue::get().find(&action.name).map(|_| remark()));
                names.push(resource.into());
            }
            asks.extend(
                names.into_iter().map(|name| (action.name.clone(), Scope::new(self.search.engine, name, self.owner))),
            );
        }
        self.try_everyone(resource, asks)
    }

    fn try_everyone(&mut self, resource: &str, asks: Vec<Ask>) -> bool {
        if asks.is_empty() {
            return false;
        }
        let search = self.search;
        let target = Target::new(search.engine, resource, self.owner.filter(|_| resource != "*"), asks);
        self.lacks.note(&target);
        self.lacks.partners.extend(search.partners(&target).cloned());
        self.access.extend(search.outsiders(&target, &mut Memory::default()));
        let found = share_out(&search.accounts_for(&target), |account, memory| {
            search.in_account(account, &target, &target.asks, memory)
        });
        self.access.extend(found.into_iter().flatten());
        true
    }

    /// For a pattern that may match any number of the estate's resources, and of others.
    fn on_pattern(&mut self, pattern: &str, actions: &[Asked]) -> Result<bool, AccessError> {
        let engine = self.search.engine;
        let (without, actions): (Vec<_>, Vec<_>) = actions.iter().cloned().partition(|it| takes_no_resource(&it.name));
        let on_nothing =
            without.into_iter().filter(|_| pattern == "*").map(|it| (it.name, Scope::new(engine, "*".into(), None)));
        let mut is_asked = self.try_everyone("*", on_nothing.collect());

        let child = &pattern[holder(pattern).len()..];
        let matching =
            Survey(engine).resources().filter(|arn| covers(holder(pattern), arn)).map(|arn| format!("{arn}{child}"));
        let mut listed: Vec<_> =
            matching.filter(|arn| actions.iter().any(|it| !names_for(&it.name, arn).is_empty())).collect();
        if listed.len() > MOST_RESOURCES {
            let [count, most] = [listed.len(), MOST_RESOURCES].map(|count| Number(count as u64));
            return Err(AccessError(format!(
                "{pattern} matches {count} of the estate's resources: ask about at most {most}"
            )));
        }
        listed.sort_unstable();
        for resource in &listed {
            is_asked |= self.on_one(resource, &actions, None);
            self.search.tally.check()?;
        }
        let partition = self.search.partition(pattern);
        let fits = |action: &&Asked| !Unlisted::patterns(&action.name, pattern, partition).is_empty();
        let actions: Vec<_> = actions.iter().filter(fits).collect();
        if !actions.is_empty() {
            let mut services = actions.iter().map(|action| actions::service(&action.name));
            if services.any(|service| service == "sts" || Model::get().may_have_policy(service, None)) {
                self.lacks.entries.push(pattern.into());
            }
            self.on_unlisted(pattern, &actions);
        }
        Ok(is_asked || !actions.is_empty())
    }

    fn on_unlisted(&mut self, pattern: &str, actions: &[&Asked]) {
        let (search, engine) = (self.search, self.search.engine);
        let unlisted = Unlisted::new(engine, search.context, false);
        let accounts: Vec<_> = search.accounts.iter().collect();
        let found = share_out(&accounts, |(account, members), memory: &mut Memory| {
            let root = Asking::new(&root(search.partition(pattern), account));
            let root = match members.is_empty() {
                true => Caller::account(&root.principal.clone(), false, vec![root]),
                false => Caller::insider(Kind::Root, root),
            };
            let callers = members.iter().map(|arn| Caller::of_estate(engine, arn)).chain([root]);
            let mut found = Vec::new();
            for Caller { who, askings } in callers.take_while(|_| !search.tally.is_full()) {
                let who = Arc::new(who);
                for seeker in askings.iter().filter_map(|asking| Seeker::new(engine, asking)) {
                    for action in actions {
                        let areas = unlisted.find(&seeker, &action.name, pattern, &mut memory.intersections).access;
                        search.add(&who, &action.name, areas, memory, &mut found);
                    }
                }
            }
            found
        });
        self.access.extend(found.into_iter().flatten());
    }
}
