//! Every other way to a decision against `decide`, which the rest of these tests hold against the reference.

use std::iter::repeat_with;

use iamtable::{
    ContextKey, ContextValue, Decision, Engine, Request, RequestBuf, RequestError, ResolvedAction, ResolvedPrincipal,
};
use iamtable_reference as reference;
use iamtable_reference::random::{Generator, decide_filled};
use serde_json::Value;

use crate::{Compiled, REQUESTS_PER_ESTATE, is_borne_out, scenario, seeds};

/// In all that a decision tells.
fn assert_same(found: &Decision, expected: &Decision, case: impl Fn() -> String) {
    macro_rules! compare {
        ($($part:ident),*) => { assert_eq!(($(found.$part()),*), ($(expected.$part()),*), "{}", case()) };
    }
    compare!(outcome, policy_type, policy, statement, rule, s3_context, account, error);
    let is_same = found.depends_on().eq(expected.depends_on()) && found.assumptions().eq(expected.assumptions());
    assert!(is_same, "{found:?} against {expected:?}: {}", case());
}

/// The typed value that stands for exactly this text.
fn typed(key: ContextKey, text: &str) -> ContextValue<'_> {
    fn exactly<T: std::str::FromStr + ToString>(text: &str) -> Option<T> {
        text.parse().ok().filter(|value: &T| value.to_string() == text)
    }
    let time = match key.name() {
        "aws:EpochTime" => exactly(text).and_then(|second| jiff::Timestamp::from_second(second).ok()),
        _ => exactly::<jiff::Timestamp>(text),
    };
    let time = time.filter(|time| time.subsec_nanosecond() == 0 && time.as_second() >= 0);
    let address = exactly(text).filter(|address: &std::net::IpAddr| address.to_canonical() == *address);
    (time.map(|time| ContextValue::Time(time.into())))
        .or(address.map(ContextValue::Address))
        .or(exactly(text).map(ContextValue::Flag))
        .or(exactly(text).map(ContextValue::Integer))
        .unwrap_or(ContextValue::Text(text))
}

/// Moves each key that has a typed form and one value out of the text. Tells how many that were.
fn check_typed_context(engine: &Engine, request: &Request, expected: &Decision, case: impl Fn() -> String) -> usize {
    let context = request.context();
    let is_single = |name: &str| context.iter().filter(|(other, _)| other.eq_ignore_ascii_case(name)).count() == 1;
    let (mut values, mut texts) = (Vec::new(), Vec::new());
    for &(name, text) in context {
        match ContextKey::new(name).filter(|_| is_single(name)) {
            Some(key) => values.push((key, typed(key, text))),
            None => texts.push((name, text)),
        }
    }
    let request = request.with_typed_context(&values);
    assert_same(&engine.decide(&request.with_context(&texts)), expected, || format!("typed, {}", case()));
    if !values.is_empty() {
        assert_eq!(engine.decide(&request).error(), Some(RequestError::RepeatedKey), "{}", case());
    }
    values.len()
}

/// Cuts the name in two at a place that `turn` picks, and after its first slash. Each start is tried with its own rest, and
/// with that of `other`.
fn check_prepared(engine: &Engine, request: &Request, other: &str, turn: usize, case: impl Fn() -> String) {
    let Some(name) = request.resource() else {
        return assert_same(&engine.prepare(request).decide("x"), &engine.decide(request), case);
    };
    let after_account = name.match_indices(':').nth(4).map_or(0, |(at, _)| at + 1);
    let anywhere = name.floor_char_boundary(after_account + turn % (name.len() - after_account + 1));
    let others_rest = other.split_once('/').map_or("", |(_, rest)| rest);
    for cut in name.match_indices('/').map(|(at, _)| at + 1).take(1).chain([anywhere]) {
        let (start, own_rest) = name.split_at(cut);
        let prepared = engine.prepare(&request.with_resource(start));
        for rest in [own_rest, others_rest] {
            let name = format!("{start}{rest}");
            let case = || format!("{rest:?} after {prepared:?}{}", case());
            assert_same(&prepared.decide(rest), &engine.decide(&request.with_resource(&name)), case);
        }
    }
}

#[test]
fn a_prepared_request_gives_the_same_decision_under_patterns_that_overlap() {
    let mut with_tests = 0;
    for seed in seeds(200) {
        let generator = Generator::new(seed);
        let compiled = Compiled::new(&generator.estate_of_overlapping_patterns()).unwrap();
        for _ in 0..10 {
            let source = generator.request_among_overlapping_patterns();
            compiled.request(&source).unwrap().with(|request| {
                let prepared = compiled.engine.prepare(request);
                with_tests += usize::from(prepared.to_string().starts_with("if the rest"));
                for rest in (0..30).map(|_| generator.key_among_overlapping_patterns()) {
                    let name = format!("{}{rest}", request.resource().unwrap());
                    let case = || format!("seed {seed}: {rest:?} after {prepared:?}{source}");
                    assert_same(&prepared.decide(&rest), &compiled.engine.decide(&request.with_resource(&name)), case);
                }
            });
        }
    }
    assert!(with_tests > seeds(200).count() * 3, "only {with_tests} had tests left");
}

/// Making a request costs more than checking it, so those without unknowns serve for several estates.
const ESTATES_PER_POOL: u64 = 25;
const POOL: usize = if cfg!(debug_assertions) { 200 } else { 1600 };

struct Pooled {
    source: Value,
    plain: reference::Request,
    compiled: RequestBuf,
}

fn check_paths(engine: &Engine, sources: &[&Value], buffers: &[&RequestBuf], seed: u64) -> usize {
    let parts: Vec<_> = buffers.iter().map(|buffer| buffer.parts()).collect();
    let requests: Vec<_> = parts.iter().map(|parts| parts.request()).collect();
    let (batch, mut buffer) = (engine.decide_many(&requests), engine.decide_many(&requests[..9]));
    engine.decide_into(&requests, &mut buffer);
    assert_eq!([batch.len(), buffer.len()], [requests.len(); 2]);
    let (mut other, mut typed_values) = ("", 0);
    for (turn, (source, request)) in sources.iter().zip(&requests).enumerate() {
        let case = || format!("seed {seed}: {source}");
        let decision = engine.decide(request);
        [&batch[turn], &buffer[turn]].into_iter().for_each(|found| assert_same(found, &decision, case));
        if cfg!(debug_assertions) || turn % 5 == 0 {
            assert_same(engine.explain(request).decision(), &decision, case);
        }
        let is_open = decision.outcome().as_str() == "indeterminate";
        assert_eq!(decision.depends_on().next().is_some(), is_open, "{}", case());
        typed_values += check_typed_context(engine, request, &decision, case);
        check_prepared(engine, request, other, turn * 7 + seed as usize, case);
        other = request.resource().filter(|name| name.starts_with("arn:aws:s3:::")).unwrap_or(other);
    }
    typed_values
}

#[test]
fn every_path_gives_the_decision_of_the_reference() {
    let (mut pool, mut known, mut vague, mut typed_values) = (Vec::<Pooled>::new(), 0, 0, 0);
    for seed in seeds(30) {
        let (generator, estate) = scenario(seed);
        let (compiled, model) = (Compiled::new(&estate).unwrap(), reference::Estate::from_json(&estate).unwrap());
        let outcome = |request: &RequestBuf| request.with(|request| compiled.engine.decide(request).outcome().as_str());
        if pool.is_empty() || seed % ESTATES_PER_POOL == 0 {
            let of_pool = Generator::new(!(seed / ESTATES_PER_POOL));
            let parse = |source| {
                let plain = reference::Request::from_json(&source).unwrap();
                Pooled { plain, compiled: compiled.request(&source).unwrap(), source }
            };
            pool = repeat_with(|| of_pool.request()).take(POOL).map(parse).collect();
        }
        for pooled in &mut pool {
            // A name stands for this estate's policy.
            if pooled.source["sessionPolicies"].as_array().is_some_and(|policies| policies.iter().any(Value::is_string))
            {
                pooled.compiled = compiled.request(&pooled.source).unwrap();
            }
            assert_eq!(
                outcome(&pooled.compiled),
                model.decide(&pooled.plain).as_str(),
                "seed {seed}: {}",
                pooled.source
            );
        }

        let with_unknowns = repeat_with(|| generator.request_with_unknowns(&model)).take(REQUESTS_PER_ESTATE);
        let with_unknowns: Vec<_> = with_unknowns.map(|source| (compiled.request(&source).unwrap(), source)).collect();
        for (request, source) in with_unknowns.iter().filter(|(request, _)| outcome(request) != "indeterminate") {
            let Some(truth) = decide_filled(&model, source, &generator.filling(source)) else { continue };
            assert!(is_borne_out(outcome(request), truth), "seed {seed}: {source}");
        }

        let all = pool.iter().map(|it| (&it.compiled, &it.source)).chain(with_unknowns.iter().map(|it| (&it.0, &it.1)));
        let (buffers, sources): (Vec<_>, Vec<_>) = all.unzip();
        typed_values += check_paths(&compiled.engine, &sources, &buffers, seed);
        (known, vague) = (known + pool.len(), vague + with_unknowns.len());
    }
    println!("{known} cases without unknowns and {vague} with them, {typed_values} typed values");
    assert!(typed_values > known + vague);
}

#[test]
fn resolved_names_give_the_same_decisions_in_any_engine() {
    for seed in seeds(20) {
        let (generator, estate) = scenario(seed);
        let (compiled, other) = (Compiled::new(&estate).unwrap(), Compiled::new(&generator.estate()).unwrap());
        for _ in 0..REQUESTS_PER_ESTATE {
            compiled.request(&generator.request()).unwrap().with(|source| {
                let fill = |request| {
                    Request::with_context(request, source.context()).with_resource(source.resource().unwrap())
                };
                let principal = ResolvedPrincipal::new(&compiled.engine, source.principal());
                let action = ResolvedAction::new(source.action());
                let plain = fill(Request::new(source.principal(), source.action()));
                let resolved = fill(Request::resolved(&principal, &action));
                for engine in [&compiled.engine, &other.engine] {
                    let decide = |request: Request| engine.decide(&request).to_string();
                    assert_eq!(decide(resolved), decide(plain), "seed {seed}");
                    assert_eq!(decide(resolved.with_action("sqs:New")), decide(plain.with_action("sqs:New")));
                }
            });
        }
    }
}
