//! Times this checkout, as `now`, beside an earlier commit, as `then`, in one process and in alternating turns.
//!
//! Two versions of a crate cannot share a workspace, so `iamtable-bench targets --against COMMIT` builds this alone.
//! It takes a workload's folder and a number of rounds, and prints nanoseconds a request as JSON.

use std::collections::HashMap;
use std::hint::black_box;
use std::time::Instant;

#[cfg(test)] // So that the workspace can compile and lint this.
use iamtable::{self as now, self as then};
use serde_json::{Value, json};

/// A request's principal, action, resource and context.
type Plain<'a> = (&'a str, &'a str, &'a str, Vec<(&'a str, &'a str)>);
type Pass<'a> = (&'static str, Box<dyn Fn() + 'a>);

/// Gives each context key a list of texts.
fn read(line: &str) -> Value {
    let mut request: Value = serde_json::from_str(line).expect("JSON");
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    for value in request["context"].as_object_mut().into_iter().flat_map(|context| context.values_mut()) {
        *value = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter().map(text).collect();
    }
    request
}

/// Both sides go without its other fields.
fn fields(request: &Value) -> Plain<'_> {
    let text = |name| request[name].as_str().expect("a request with a principal, an action and a resource");
    let context = request["context"].as_object().into_iter().flatten().flat_map(|(key, values)| {
        values.as_array().into_iter().flatten().filter_map(Value::as_str).map(move |value| (&**key, value))
    });
    (text("principal"), text("action"), text("resource"), context.collect())
}

/// The workloads make a session's name up for each request. Here a role has one session.
fn connection(principal: &str) -> &str {
    principal.rsplit_once('/').filter(|_| principal.contains(":assumed-role/")).map_or(principal, |(role, _)| role)
}

fn typed<'a>(&(key, text): &(&str, &'a str)) -> Option<(now::ContextKey, now::ContextValue<'a>)> {
    use now::ContextValue::{Address, Flag, Text, Time};
    let time = || text.parse::<jiff::Timestamp>().ok().map(|time| Time(time.into()));
    let value = text.parse().map(Address).or(text.parse().map(Flag)).ok().or_else(time).unwrap_or(Text(text));
    Some((now::ContextKey::new(key)?, value))
}

macro_rules! side {
    ($version:ident, $folder:expr, $heads:expr) => {{
        let estate = $version::Compiler::new().load(format!("{}/estate.json", $folder)).expect("an estate");
        let requests = $heads.iter().map(|&(principal, action, resource, context)| {
            $version::Request::new(principal, action).with_resource(resource).with_context(context)
        });
        ($version::Engine::new(estate).expect("an estate that links"), requests.collect::<Vec<_>>())
    }};
}

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let (folder, rounds) = (&arguments[0], arguments[1].parse().expect("a number of rounds"));
    let lines = std::fs::read_to_string(format!("{folder}/requests.jsonl")).expect("requests");
    let values: Vec<Value> = lines.lines().filter(|line| !line.trim().is_empty()).map(read).collect();

    // As in the rest of the harness, the requests' text lies side by side.
    let plain: Vec<_> = values.iter().map(fields).collect();
    let mut text = String::new();
    for (principal, action, resource, context) in &plain {
        text.extend([*principal, action, resource].into_iter().chain(context.iter().flat_map(|it| [it.0, it.1])));
    }
    let (mut rest, mut heads, mut pairs) = (&*text, Vec::new(), Vec::new());
    let mut copy = |original: &str| {
        let copy;
        (copy, rest) = rest.split_at(original.len());
        copy
    };
    for (principal, action, resource, context) in &plain {
        heads.push((copy(principal), copy(action), copy(resource), pairs.len()..pairs.len() + context.len()));
        pairs.extend(context.iter().map(|(key, value)| (copy(key), copy(value))));
    }
    let heads: Vec<_> = heads.into_iter().map(|(one, two, three, keys)| (one, two, three, &pairs[keys])).collect();

    let (old, to_old) = side!(then, folder, heads);
    let (new, to_new) = side!(now, folder, heads);
    // A server resolves a principal once for its connection, and an action and a key once for all.
    let (mut principals, mut actions) = (HashMap::new(), HashMap::new());
    for &(principal, action, ..) in &heads {
        principals.entry(connection(principal)).or_insert_with(|| now::ResolvedPrincipal::new(&new, principal));
        actions.entry(action).or_insert_with(|| now::ResolvedAction::new(action));
    }
    let (mut values, mut texts, mut ends) = (Vec::new(), Vec::new(), vec![(0, 0)]);
    for (.., context) in &heads {
        values.extend(context.iter().filter_map(typed));
        texts.extend(context.iter().filter(|entry| now::ContextKey::new(entry.0).is_none()));
        ends.push((values.len(), texts.len()));
    }
    let handled = heads.iter().zip(ends.windows(2)).map(|(&(principal, action, resource, _), ends)| {
        now::Request::resolved(&principals[connection(principal)], &actions[action])
            .with_resource(resource)
            .with_typed_context(&values[ends[0].0..ends[1].0])
            .with_context(&texts[ends[0].1..ends[1].1])
    });
    let handled: Vec<_> = handled.collect();
    let differs = |at: &usize| {
        let expected = old.decide(&to_old[*at]).to_string();
        [&to_new, &handled].iter().any(|requests| new.decide(&requests[*at]).to_string() != expected)
    };
    let differences = (0..heads.len()).filter(differs).count();

    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().expect("two threads");
    let passes: [Pass; 5] = [
        ("thenDecide", Box::new(|| to_old.iter().for_each(|request| _ = black_box(&old.decide(request))))),
        ("nowDecide", Box::new(|| to_new.iter().for_each(|request| _ = black_box(&new.decide(request))))),
        ("nowHandles", Box::new(|| handled.iter().for_each(|request| _ = black_box(&new.decide(request))))),
        ("thenBatch", Box::new(|| _ = black_box(pool.install(|| old.decide_many(&to_old))))),
        ("nowBatch", Box::new(|| _ = black_box(pool.install(|| new.decide_many(&to_new))))),
    ];
    let mut samples = passes.each_ref().map(|_| Vec::new());
    for _ in 0..rounds {
        for ((_, pass), samples) in passes.iter().zip(&mut samples) {
            let start = Instant::now();
            pass();
            samples.push(start.elapsed().as_nanos() as f64 / heads.len() as f64);
        }
    }
    samples.iter_mut().for_each(|samples| samples.sort_by(f64::total_cmp));
    let medians = passes.iter().zip(samples).map(|((name, _), samples)| (*name, json!(samples[rounds / 2])));
    println!("{}", Value::from_iter(medians.chain([("differences", json!(differences))])));
}
