//! Every other way to a decision against `decide`, which the rest of these tests hold against the reference.

use std::iter::repeat_with;

use iamtable::{Engine, Request, RequestBuf, ResolvedAction, ResolvedPrincipal};
use iamtable_reference as reference;
use iamtable_reference::random::Generator;
use serde_json::Value;

use crate::same::{assert_same, check_prepared, check_typed_context};
use crate::{Compiled, REQUESTS_PER_ESTATE, scenario, seeds};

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
