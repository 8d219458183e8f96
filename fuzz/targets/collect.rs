//! No files panic the reader of iam-collect's folders, or an engine made from them. Each begins with `--- PATH`.

#![no_main]

use std::path::Path;

use iamtable::{Engine, Limits};
use iamtable_compiler::portable::compile;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let folder = Path::new("fuzzed");
    let files = text.split("\n--- ").filter_map(|file| file.split_once('\n'));
    let files = files.map(|(path, text)| (Path::new("iam-data").join(path), text.into()));
    let Ok((estate, _)) = compile(folder, files.collect(), &Limits::default()) else { return };
    assert!(estate.warnings().all(|warning| !warning.is_empty()));
    Engine::new(estate).iter().for_each(iamtable_fuzz::exercise);
});
