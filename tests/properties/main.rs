//! The engine against the reference evaluator, on synthetic estates.
//!
//! `IAMTABLE_SEEDS=5000` tries that many estates for each property, `70..80` tries those, and `10%` that share of the
//! usual number. A failure prints a shrunken case.

mod paths;
mod same;

use std::env;
use std::iter::repeat_with;
use std::ops::Range;

use iamtable::{Compiler, Engine, RequestBuf};
use iamtable_reference::random::{Generator, decide_filled, shrink};
use iamtable_reference::{self as reference, Verdict};
use serde_json::{Value, json};

const REQUESTS_PER_ESTATE: usize = 200;
const FILLINGS_PER_REQUEST: usize = 6;

fn seeds(default_count: u64) -> Range<u64> {
    let Ok(wanted) = env::var("IAMTABLE_SEEDS") else { return 0..default_count };
    let number = |text: &str| text.parse::<u64>().expect("IAMTABLE_SEEDS is a count, a range or a percentage");
    if let Some(share) = wanted.strip_suffix('%') {
        return 0..(default_count * number(share)).div_ceil(100);
    }
    let (start, end) = wanted.split_once("..").unwrap_or(("0", &wanted));
    number(start)..number(end)
}

/// Full estates exercise the flow, and bare ones the matching.
fn scenario(seed: u64) -> (Generator, Value) {
    let generator = Generator::new(seed);
    let estate = if seed % 3 == 2 { generator.bare_estate() } else { generator.estate() };
    (generator, estate)
}

struct Compiled {
    compiler: Compiler,
    engine: Engine,
}

impl Compiled {
    fn new(estate: &Value) -> Result<Self, String> {
        let compiler = Compiler::new();
        let estate = compiler.estate("synthetic", &estate.to_string()).map_err(|error| error.to_string())?;
        Ok(Self { compiler, engine: Engine::new(estate).map_err(|error| error.to_string())? })
    }

    fn request(&self, request: &Value) -> Result<RequestBuf, String> {
        self.compiler.request(&request.to_string(), &self.engine).map_err(|error| format!("{error} in {request}"))
    }

    fn decide(&self, request: &Value) -> Result<&'static str, String> {
        Ok(self.request(request)?.with(|request| self.engine.decide(request).outcome().as_str()))
    }
}

fn by_engine(estate: &Value, request: &Value) -> Option<&'static str> {
    Compiled::new(estate).ok()?.decide(request).ok()
}

fn by_reference(estate: &Value, request: &Value) -> Option<&'static str> {
    Some(reference::Estate::from_json(estate).ok()?.decide(&reference::Request::from_json(request).ok()?).as_str())
}

#[test]
fn the_engine_decides_as_the_reference_does() {
    for seed in seeds(150) {
        let (generator, estate) = scenario(seed);
        let compiled = Compiled::new(&estate).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let model = reference::Estate::from_json(&estate).unwrap();
        for _ in 0..REQUESTS_PER_ESTATE {
            let request = generator.request();
            let found = compiled.decide(&request).unwrap();
            let expected = model.decide(&reference::Request::from_json(&request).unwrap()).as_str();
            if found != expected {
                let case = shrink(json!({ "estate": estate, "request": request }), |case| {
                    by_reference(&case["estate"], &case["request"]) == Some(expected)
                        && by_engine(&case["estate"], &case["request"]) == Some(found)
                });
                panic!("seed {seed}: the engine says {found} and the reference {expected}: {case}");
            }
        }
    }
}

/// A sure denial whose kind is open is reported as implicit.
fn is_borne_out(answer: &str, filled: Verdict) -> bool {
    filled.as_str() == answer || (answer, filled) == ("implicitDeny", Verdict::ExplicitDeny)
}

/// How many answers were definite, and how many were not.
#[derive(Debug, Default)]
struct Tally(usize, usize);

impl Tally {
    /// Holds each definite answer against the reference's for some fillings.
    fn check(&mut self, seed: u64, generator: &Generator, estate: &Value, requests: impl Iterator<Item = Value>) {
        let compiled = Compiled::new(estate).unwrap();
        let model = reference::Estate::from_json(estate).unwrap();
        for vague in requests {
            let answer = compiled.decide(&vague).unwrap();
            if answer == "indeterminate" {
                self.1 += 1;
                continue;
            }
            self.0 += 1;
            for _ in 0..FILLINGS_PER_REQUEST {
                let filling = generator.filling(&vague);
                let Some(truth) = decide_filled(&model, &vague, &filling) else { continue };
                if !is_borne_out(answer, truth) {
                    let case = shrink(json!({ "estate": estate, "request": vague, "filling": filling }), |case| {
                        let (estate, request) = (&case["estate"], &case["request"]);
                        let Ok(model) = reference::Estate::from_json(estate) else { return false };
                        ["unknown", "resourceLike"].iter().all(|field| request[field] == vague[field])
                            && decide_filled(&model, request, &case["filling"]) == Some(truth)
                            && by_engine(estate, request) == Some(answer)
                    });
                    panic!("seed {seed}: the engine says {answer}, but a filling gives {}: {case}", truth.as_str());
                }
            }
        }
    }

    /// An engine that always gave up would hold the property too.
    fn assert_mostly_definite(&self) {
        assert!(self.0 > self.1 && self.1 > 0, "{self:?}");
    }
}

#[test]
fn a_definite_answer_holds_however_the_unknowns_are_filled_in() {
    let mut tally = Tally::default();
    for seed in seeds(30) {
        let (generator, estate) = scenario(seed);
        let model = reference::Estate::from_json(&estate).unwrap();
        let requests = repeat_with(|| generator.request_with_unknowns(&model));
        tally.check(seed, &generator, &estate, requests.take(REQUESTS_PER_ESTATE));
    }
    tally.assert_mostly_definite();
}

#[test]
fn a_definite_answer_holds_for_each_resource_that_is_like_the_pattern() {
    let mut tally = Tally::default();
    for seed in seeds(20) {
        let generator = Generator::new(seed);
        let estate = generator.estate_that_tests_resources();
        tally.check(seed, &generator, &estate, repeat_with(|| generator.request_with_vague_resource()).take(200));
    }
    tally.assert_mostly_definite();
}

#[test]
fn a_definite_answer_holds_for_each_path_that_the_role_may_have() {
    let mut tally = Tally::default();
    for seed in seeds(300) {
        let generator = Generator::new(seed);
        let estate = generator.estate_that_tests_role_arns();
        tally.check(seed, &generator, &estate, repeat_with(|| generator.request_with_vague_path()).take(20));
    }
    tally.assert_mostly_definite();
}
