//! Deciding allocates nothing.

use iamtable::{Compiler, Engine, RequestBuf};
use iamtable_reference::random::Generator;
use serde_json::Value;

/// Decides each request, and tells how many were decided.
fn decide_without_allocating(estate: &Value, requests: impl Iterator<Item = Value>) -> usize {
    let compiler = Compiler::new();
    let engine = Engine::new(compiler.estate("estate", &estate.to_string()).unwrap()).unwrap();
    let requests: Vec<RequestBuf> = requests.map(|it| compiler.request(&it.to_string(), &engine).unwrap()).collect();
    for request in &requests {
        let parts = request.parts();
        let counted = allocation_counter::measure(|| drop(std::hint::black_box(engine.decide(&parts.request()))));
        assert_eq!(counted.count_total, 0, "{request:?}");

        let name = parts.request().resource().unwrap_or_default();
        let (start, rest) = name.split_at(name.find('/').map_or(0, |slash| slash + 1));
        let prepared = engine.prepare(&parts.request().with_resource(start));
        let counted = allocation_counter::measure(|| drop(std::hint::black_box(prepared.decide(rest))));
        assert_eq!(counted.count_total, 0, "prepared: {request:?}");
    }
    requests.len()
}

#[test]
fn the_counter_sees_an_allocation() {
    assert_eq!(allocation_counter::measure(|| drop(std::hint::black_box(vec![1]))).count_total, 1);
}

#[test]
fn no_case_allocates() {
    let mut decided = 0;
    for file in std::fs::read_dir("tests/cases").unwrap() {
        let suites: Vec<Value> = serde_json::from_slice(&std::fs::read(file.unwrap().path()).unwrap()).unwrap();
        for suite in suites {
            let requests = suite["cases"].as_array().unwrap().iter().map(|case| case["request"].clone());
            decided += decide_without_allocating(&suite["estate"], requests);
        }
    }
    assert!(decided >= 260);
}

#[test]
fn no_random_request_allocates() {
    for generator in (0..12).map(Generator::new) {
        assert_eq!(decide_without_allocating(&generator.estate(), (0..200).map(|_| generator.request())), 200);
    }
}
