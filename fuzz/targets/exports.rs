//! As `cloudtrail`, with a corpus of its own: what log stores export, as CSV, as JSON and packed.

#![no_main]

libfuzzer_sys::fuzz_target!(|export: &[u8]| iamtable_fuzz::audit(export.to_vec()));
