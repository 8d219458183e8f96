//! No text panics the reader of Terraform plans, or the validation, comparison or audit of a plan.

#![no_main]

use std::num::NonZeroUsize;

use iamtable::analysis::PlanComparison;
use iamtable::audit::{Audit, Logs, Proposal};
use iamtable::{Compiler, Engine};
use iamtable_fuzz::{ENGINE, check_report};

const LOG: &[u8] = include_bytes!("../../examples/access-logs/2026-03-04-20-00-00-EXAMPLE");

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(plan) = Compiler::new().plan("fuzzed", text) else { return };
    assert!(plan.validate().iter().all(|found| !found.finding().message().is_empty()));
    let engine = if text.len().is_multiple_of(2) { &ENGINE } else { &Engine::default() };
    let comparison =
        if text.len().is_multiple_of(3) { PlanComparison::public(&plan) } else { PlanComparison::of(&plan, engine) };
    assert!(!comparison.to_string().is_empty());
    if let Ok(audit) = Audit::new(engine).with_proposal(Proposal::new().with_plan(plan)) {
        check_report(&audit.with_threads(NonZeroUsize::MIN).run(Logs::new().with_reader("log", LOG)).unwrap());
    }
});
