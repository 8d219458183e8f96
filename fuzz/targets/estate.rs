//! No text panics the estate loaders or an engine made from them, and both readers of requests agree.

#![no_main]

use iamtable::{Compiler, Engine};
use iamtable_compiler::quick::RequestLines;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let compiler = Compiler::new();
    let (estate, request) = text.split_once("\n---\n").unwrap_or((text, ""));
    let Ok(Ok(engine)) = compiler.estate("fuzzed", estate).map(Engine::new) else { return };
    iamtable_fuzz::exercise(&engine);
    let explained = compiler.request(request, &engine).map(|it| it.with(|it| engine.explain(it).to_string()));
    let (line, mut quick) = (format!("{request}\n"), RequestLines::new(compiler.limits(), 1));
    if quick.push(&line) == Some(line.len()) {
        quick.drain(|requests| {
            let readable = requests.iter().filter(|it| engine.decide(it).error().is_none());
            readable.for_each(|it| assert_eq!(&engine.explain(it).to_string(), explained.as_ref().unwrap()));
        });
    }
});
