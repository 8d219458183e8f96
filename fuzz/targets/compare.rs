//! The reference confirms each witness of a comparison, and no request refutes a proof, on policies that the fuzzer steers.

#![no_main]

#[path = "../../tests/compare/pair.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod pair;

use iamtable_reference::random::Generator;

libfuzzer_sys::fuzz_target!(|choices: &[u8]| {
    let dice = Generator::guided(choices);
    let (kind, old, new) = dice.edited_policy();
    let pair = pair::Pair::new(0, kind, &old, &new);
    if pair.is_exact() {
        pair.try_requests(&dice, kind, 24);
    }
});
