//! The answers against the engine's decisions on single requests. `IAMTABLE_SEEDS=500` tries that many estates,
//! and `IAMTABLE_SEEDS=70..100` tries those.

use iamtable::analysis::{Access, WhatCan, WhoCan};
use iamtable::{Engine, Outcome, Request};
use iamtable_reference::random::Generator;
use serde_json::Value;

use crate::{brief, engine, speaks_for};

struct Case<'a> {
    seed: u64,
    estate: &'a Value,
    engine: &'a Engine,
    principal: &'a str,
    action: &'a str,
    resource: &'a str,
    context: Vec<(&'a str, &'a str)>,
}

/// Visits random requests whose resource's owner and policy the estate knows, or which take no resource.
fn each_case(mut visit: impl FnMut(&Case<'_>)) {
    let wanted = std::env::var("IAMTABLE_SEEDS").unwrap_or("25".into());
    let (start, end) = wanted.split_once("..").unwrap_or(("0", &wanted));
    for seed in start.parse().unwrap()..end.parse().unwrap() {
        let generator = Generator::new(seed);
        let estate = if seed % 2 == 0 { generator.estate() } else { generator.estate_that_tests_resources() };
        let engine = &engine(estate.clone());
        for request in (0..120).map(|_| generator.request()) {
            let [principal, action, resource] =
                ["principal", "action", "resource"].map(|it| request[it].as_str().unwrap());
            // These would be the caller's or the resource's own facts, which a question takes from the estate.
            let is_free = |key: &str| {
                !["principal", "resource", "user", "buckettag", "pointtag", "iamtable:"]
                    .iter()
                    .any(|it| key.to_lowercase().contains(it))
            };
            let context = request["context"].as_object().unwrap().iter().filter(|(key, _)| is_free(key));
            let context = context.filter_map(|(key, value)| Some((&**key, value.as_str()?))).collect();
            if resource == "*" || engine.resource_account(resource).is_some() && !resource.contains(['*', '?']) {
                visit(&Case { seed, estate: &estate, engine, principal, action, resource, context });
            }
        }
    }
}

impl Case<'_> {
    fn decide(&self, principal: &str) -> Outcome {
        let request = Request::new(principal, self.action).with_resource(self.resource).with_context(&self.context);
        self.engine.decide(&request).outcome()
    }

    /// The question is about the bucket or the access point, so that it has to find the prefixes.
    fn who_can(&self) -> WhoCan<'_> {
        let end = match self.resource.starts_with("arn:aws:s3:::") {
            true => self.resource.find('/').map(|slash| slash + 1),
            false => self.resource.find("/object/").map(|at| at + "/object/".len()),
        };
        let resource = end.map_or(self.resource.into(), |end| format!("{}*", &self.resource[..end]));
        WhoCan::new(self.engine).with_action(self.action).with_resource(&resource)
    }

    fn principals(&self) -> impl Iterator<Item = &String> {
        self.estate["principals"].as_object().into_iter().flat_map(|principals| principals.keys())
    }

    /// Holds the entries of one caller against its decision, and tells whether they are definite.
    #[track_caller]
    fn check<'e>(&self, principal: &str, entries: impl Iterator<Item = &'e Access> + Clone, is_settled: bool) -> bool {
        let fits = entries.clone().filter(|entry| entry.unlisted_in().is_none() && speaks_for(entry, self.resource));
        let (best, decided) = (fits.clone().map(Access::outcome).min(), self.decide(principal));
        let is_right = match best {
            None => decided.is_denied(),
            Some(Outcome::Allowed) => !decided.is_denied(),
            Some(_) => {
                !is_settled
                    || decided == Outcome::Indeterminate
                    || fits.flat_map(Access::depends_on).any(|it| it == "resource")
            }
        };
        let (Self { seed, action, resource, context, .. }, listed) = (self, entries.map(brief).collect::<Vec<_>>());
        assert!(is_right, "seed {seed}: {principal} {action} {resource} {context:?} is {decided}, but: {listed:#?}");
        best == Some(Outcome::Allowed)
    }
}

#[test]
fn who_can_gives_each_principals_decision_once_the_context_is_settled() {
    let mut allowed = 0;
    each_case(|case| {
        if case.resource == "*" {
            return;
        }
        let question =
            case.context.iter().fold(case.who_can(), |question, (key, value)| question.with_context(key, value));
        let report = question.with_absent("*").run().unwrap();
        for principal in case.principals() {
            let entries = report.access().iter().filter(|entry| entry.principal() == principal);
            allowed += usize::from(case.check(principal, entries, true));
        }
    });
    assert!(allowed > 500, "{allowed}");
}

#[test]
fn who_can_misses_nobody_and_allows_only_what_every_context_does() {
    let mut outsiders = 0;
    each_case(|case| {
        if case.resource == "*" {
            return;
        }
        let report = case.who_can().run().unwrap();
        for principal in case.principals() {
            case.check(principal, report.access().iter().filter(|entry| entry.principal() == principal), false);
        }
        if case.decide(case.principal) == Outcome::Allowed {
            let account = case.principal.split(':').nth(4);
            let stands_for_caller = |listed: &str| match account {
                _ if listed == case.principal || listed == "anonymous" => true,
                Some(account) => listed == "*" || listed.contains(account),
                None => listed == "*.amazonaws.com",
            };
            let is_found =
                report.access().iter().any(|it| stands_for_caller(it.principal()) && speaks_for(it, case.resource));
            let (Case { seed, principal, action, resource, context, .. }, all) =
                (case, report.access().iter().map(brief));
            assert!(
                is_found,
                "seed {seed}: {principal} {action} {resource} {context:?}: {:#?}",
                all.collect::<Vec<_>>()
            );
            outsiders += usize::from(account.is_none());
        }
    });
    assert!(outsiders > 10, "{outsiders}");
}

#[test]
fn what_can_agrees_with_the_decisions_on_resources_that_the_estate_has_and_lacks() {
    let (mut listed, mut unlisted) = (0, 0);
    each_case(|case| {
        let (is_object, is_queue) = (
            case.resource.starts_with("arn:aws:s3:::") && case.resource.contains('/'),
            case.resource.contains(":sqs:"),
        );
        let is_taken = |action: &str| case.action.eq_ignore_ascii_case(action);
        if !(is_object && ["s3:GetObject", "s3:PutObject"].into_iter().any(is_taken)
            || is_queue && is_taken("sqs:SendMessage"))
        {
            return;
        }
        // An access point belongs to one bucket, and so to no bucket that the estate lacks.
        if case.context.iter().any(|(key, _)| key.eq_ignore_ascii_case("s3:DataAccessPointArn")) {
            return;
        }
        for principal in case.principals() {
            let question = WhatCan::new(case.engine, principal).with_action(case.action).with_absent("*");
            let report =
                case.context.iter().fold(question, |it, (key, value)| it.with_context(key, value)).run().unwrap();
            listed += usize::from(case.check(principal, report.access().iter(), true));

            let resource =
                &if is_object { case.resource.replacen('/', "-new/", 1) } else { format!("{}-new", case.resource) };
            if is_queue && resource.split(':').nth(4) != principal.split(':').nth(4) {
                continue;
            }
            let is_own =
                |entry: &&Access| entry.unlisted_in() == principal.split(':').nth(4) && speaks_for(entry, resource);
            let best = report.access().iter().filter(is_own).map(Access::outcome).min();
            let decided = Case { resource, context: case.context.clone(), ..*case }.decide(principal);
            let is_right = best == Some(Outcome::Indeterminate) || best.is_none() == decided.is_denied();
            assert!(is_right, "seed {}: {principal} {resource} {:?} is {decided}: {report}", case.seed, case.context);
            unlisted += usize::from(best == Some(Outcome::Allowed));
        }
    });
    assert!(listed > 20 && unlisted > 20, "{listed} {unlisted}");
}
