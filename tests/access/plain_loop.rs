//! `who-can` against a plain loop of `decide`, on the workload in `../shared`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;

use iamtable::analysis::{Access, WhoCan};
use iamtable::{Outcome, Request};
use serde_json::Value;

use crate::{engine, speaks_for};

#[test]
#[ignore = "needs ../shared"]
fn who_can_equals_a_plain_loop_on_the_workload() {
    let folder = tempfile::tempdir().unwrap();
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/workload/generate.py");
    assert!(
        Command::new("python3").arg(script).arg(folder.path()).args(["--requests", "100"]).status().unwrap().success()
    );
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let estate: Value = serde_json::from_str(&read("estate.json")).unwrap();
    let principals: Vec<_> = estate["principals"].as_object().unwrap().keys().collect();
    let (engine, mut outcomes) = (engine(estate.clone()), BTreeMap::<_, usize>::new());

    for (line, number) in read("requests.jsonl").lines().zip(0..) {
        let request: Value = serde_json::from_str(line).unwrap();
        let [action, resource] = ["action", "resource"].map(|field| request[field].as_str().unwrap());
        let asked = if action.starts_with("s3:") { resource.split('/').next().unwrap() } else { resource };
        // Every other request keeps its context.
        let context = request["context"].as_object().unwrap().iter().filter(|_| number % 2 == 0);
        let context: Vec<_> = context.map(|(key, value)| (&**key, value.as_str().unwrap())).collect();
        let question = WhoCan::new(&engine).with_action(action).with_resource(asked);
        let report =
            context.iter().fold(question, |question, (key, value)| question.with_context(key, value)).run().unwrap();

        let mut found: BTreeMap<&str, Vec<&Access>> = BTreeMap::new();
        let entries = report.access().iter().filter(|entry| speaks_for(entry, resource));
        entries.for_each(|entry| found.entry(entry.principal()).or_default().push(entry));
        for principal in &principals {
            // The entry of a bucket or a user says that it has no other tags.
            let of_resource = (action.starts_with("s3:") || resource == "*").then_some("aws:ResourceTag/*");
            let of_user = principal.contains(":user/").then_some("aws:PrincipalTag/*");
            let absent: &[_] = &of_resource.into_iter().chain(of_user).collect::<Vec<_>>();
            let plain = Request::new(principal, action).with_resource(resource).with_context(&context);
            let decision = engine.decide(&plain.with_unknown(&["*"]).with_absent(absent));
            let entries = found.remove(principal.as_str()).unwrap_or_default();
            let best = entries.iter().map(|entry| entry.outcome()).min();
            assert_eq!(best, Some(decision.outcome()).filter(|it| !it.is_denied()), "{principal}: {line}");
            for entry in entries.iter().filter(|entry| entry.resource() == resource) {
                assert_eq!(entry.depends_on().collect::<BTreeSet<_>>(), decision.depends_on().collect(), "{line}");
            }
            *outcomes.entry(best).or_default() += 1;
        }
    }
    println!("{outcomes:?}");
    assert!([None, Some(Outcome::Allowed), Some(Outcome::Indeterminate)].iter().all(|it| outcomes[it] > 1000));
}
