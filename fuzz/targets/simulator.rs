//! Any form gets well-formed XML from the simulator.

#![no_main]

libfuzzer_sys::fuzz_target!(|form: &[u8]| {
    let reply = String::from_utf8(iamtable_fuzz::service::simulate(form)).unwrap();
    roxmltree::Document::parse(&reply).unwrap_or_else(|error| panic!("{error}: {reply}"));
});
