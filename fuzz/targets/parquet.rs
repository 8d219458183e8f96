//! No Parquet file ends an audit or exhausts its memory, and every row that is read is accounted for.

#![no_main]

use std::panic::{set_hook, take_hook};

libfuzzer_sys::fuzz_target!(
    init: {
        // The parquet crate panics on some damage, which the audit reports as an unreadable file.
        let abort = take_hook();
        set_hook(Box::new(move |panic| {
            let is_ours = panic.location().is_some_and(|place| place.file().contains("audit/src"));
            if is_ours || std::thread::current().name() != Some("parquet") {
                abort(panic);
            }
        }));
    },
    |file: &[u8]| iamtable_fuzz::audit(file.to_vec())
);
