//! `decide`, `prepare` and the typed context answer as the reference evaluator does, on estates and requests that the
//! fuzzer steers.

#![no_main]

#[path = "../../tests/properties/same.rs"]
mod same;

use iamtable::{Compiler, Engine};
use iamtable_reference::random::Generator;
use iamtable_reference::{Estate, Request};

libfuzzer_sys::fuzz_target!(|choices: &[u8]| {
    let (compiler, generator, turn) = (Compiler::new(), Generator::guided(choices), choices.len());
    let has_overlaps = turn % 4 == 1;
    let requests = [(); 12].map(|()| {
        let mut request =
            if has_overlaps { generator.request_among_overlapping_patterns() } else { generator.request() };
        if let Some(start) = request["resource"].as_str().filter(|_| has_overlaps) {
            request["resource"] = format!("{start}{}", generator.key_among_overlapping_patterns()).into();
        }
        request
    });
    let estate = match turn % 4 {
        0 => generator.estate(),
        1 => generator.estate_of_overlapping_patterns(),
        _ => generator.bare_estate(),
    };
    let engine = Engine::new(compiler.estate("fuzzed", &estate.to_string()).unwrap()).unwrap();
    let model = Estate::from_json(&estate).unwrap();
    for (source, other) in requests.iter().zip(requests.iter().rev()) {
        let case = || format!("{source} against {estate}");
        compiler.request(&source.to_string(), &engine).unwrap().with(|request| {
            let decision = engine.decide(request);
            // The reference takes no request with unknown inputs.
            if source["unknown"][0].is_null() {
                let expected = model.decide(&Request::from_json(source).unwrap());
                assert_eq!(decision.outcome().as_str(), expected.as_str(), "{}", case());
            }
            same::check_prepared(&engine, request, other["resource"].as_str().unwrap_or_default(), turn / 4, case);
            same::check_typed_context(&engine, request, &decision, case);
        });
    }
});
