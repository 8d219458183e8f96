//! `iamtable::audit` as a program that embeds it would use it.

use std::io;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use iamtable::audit::{Audit, AuditError, Column, Count, Event, Filter, Logs, Proposal, Report, Sink};
use iamtable::{Compiler, Engine};
use serde_json::Value;

fn audit() -> Audit {
    let compiler = Compiler::new();
    let draft = Proposal::new().with_scp(None, compiler.load_policy("examples/draft-scp.json").unwrap());
    let engine = Engine::new(compiler.load("examples/estate.json").unwrap()).unwrap();
    Audit::new(&engine).with_unused_grants().with_proposal(draft).unwrap().with_threads(NonZeroUsize::new(3).unwrap())
}

fn logs() -> Logs {
    Logs::find(["examples/logs"]).unwrap()
}

#[test]
fn saved_reports_on_readers_merge_into_the_report_on_the_files() {
    let (audit, mut merged) = (audit(), Report::default());
    for path in logs().paths().collect::<Vec<_>>().into_iter().rev() {
        let part = audit.run(Logs::new().with_reader("part", std::fs::File::open(path).unwrap())).unwrap();
        merged.merge(serde_json::from_slice(&serde_json::to_vec(&part).unwrap()).unwrap());
    }
    assert_eq!(merged, audit.run(logs()).unwrap());
    assert_eq!(merged.count(Count::NewlyDenied), 7);
}

/// Holds each column against the same field of the JSON.
struct Comparing(u64);

impl Sink for Comparing {
    type Chunk = u64;

    fn add(chunk: &mut u64, event: &Event<'_>) {
        let mut line = Vec::new();
        event.write_json(&mut line);
        let json: Value = serde_json::from_slice(&line).unwrap();
        for &column in Column::ALL {
            let field = match (column, column.as_str().strip_prefix("proposed")) {
                (Column::Action | Column::Resource, _) => &json["request"][column.as_str()],
                (_, Some(name)) => &json["proposed"][name[..1].to_lowercase() + &name[1..]],
                _ => &json[column.as_str()],
            };
            let cell = event.get(column);
            match field {
                Value::Object(_) => assert_eq!(serde_json::from_str::<Value>(&cell.unwrap()).unwrap(), *field),
                Value::Array(names) => assert!(cell.unwrap().split(", ").eq(names.iter().flat_map(Value::as_str))),
                _ => assert_eq!(cell.as_deref(), field.as_str(), "{column}"),
            }
        }
        *chunk += 1;
    }

    fn take(&mut self, chunk: u64) -> io::Result<()> {
        self.0 += chunk;
        Ok(())
    }
}

#[test]
fn a_sink_gets_every_record_with_the_fields_of_its_json() {
    let mut sink = Comparing(0);
    let report = audit().run_with(logs(), &mut sink).unwrap();
    assert!(sink.0 > 50 && sink.0 == report.count(Count::Records));
}

#[test]
fn progress_reaches_the_size_of_the_logs_and_can_stop_the_audit() {
    let most = Arc::new(AtomicU64::new(0));
    let seen = most.clone();
    let watched = audit().with_progress(move |bytes| {
        seen.fetch_max(bytes, Ordering::Relaxed);
        ControlFlow::Continue(())
    });
    watched.run(logs()).unwrap();
    assert_eq!(Some(most.load(Ordering::Relaxed)), logs().size());
    let stopped = audit().with_progress(|_| ControlFlow::Break(())).run_with(logs(), &mut Comparing(0));
    assert!(matches!(stopped, Err(AuditError::Stopped)));
}

#[test]
fn filters_keep_what_they_name_and_count_the_rest() {
    let all = audit().run(logs()).unwrap().count(Count::Records);
    let kept = |filter| {
        let report = audit().with_filter(filter).run(logs()).unwrap();
        assert_eq!(report.count(Count::Records) + report.count(Count::Filtered), all);
        [report.count(Count::Records), report.count(Count::NewlyDenied)]
    };
    let [before, after] =
        [Filter::with_until, Filter::with_since].map(|with| kept(with(Filter::new(), "2026-03-04").unwrap()));
    assert_eq!([before[0] + after[0], before[1], after[1]], [all, 2, 5]);
    let second = Filter::new().with_since("2026-03-02 03:00:04+01:00").unwrap().with_until("2026-03-02T02:00:05Z");
    assert_eq!(kept(second.unwrap()), [1, 0]);
    for pattern in ["Nightly-*", "arn:aws:iam::*:role/jobs/*", "*:assumed-role/nightly-export/*"] {
        assert_eq!(kept(Filter::new().with_principal(pattern)), [21, 7], "{pattern}");
    }
    assert_eq!(
        kept(Filter::new().with_principal("nightly-export").with_action("S3:Put*").with_action("sqs:*")),
        [14, 7]
    );

    assert!(matches!(Filter::new().with_since("20260301"), Err(AuditError::Time(_))));
    let backwards = Filter::new().with_since("2026-03-02").unwrap().with_until("2026-03-01");
    assert!(matches!(backwards, Err(AuditError::EmptyPeriod)));
}

#[test]
fn an_organization_and_assumptions_may_come_before_or_after_the_proposal() {
    let draft = r#"{"Statement": {"Effect": "Deny", "Action": "s3:PutObject", "Resource": "*",
        "Condition": {"StringEquals": {"aws:PrincipalTag/team": "data"}}}}"#;
    let propose = |audit: Audit| {
        audit.with_proposal(Proposal::new().with_scp(None, Compiler::new().policy("draft", draft).unwrap())).unwrap()
    };
    let supply = |audit: Audit, member| {
        let audit = audit.with_organization("o-example", &[member]).unwrap();
        audit.with_assumption("aws:PrincipalTag/*", Some("data")).unwrap()
    };
    let run = |audit: Audit| audit.run(Logs::find(["examples/logs"]).unwrap()).unwrap();
    let empty = || Audit::new(&Engine::default());
    let report = run(propose(supply(empty(), "111122223333")));
    assert_eq!(report, run(supply(propose(empty()), "111122223333")));
    assert!(report.count(Count::NewlyDenied) >= 7 && report.count(Count::Untested) == 0);
    let outside = run(supply(propose(empty()), "777788889999"));
    assert_eq!([Count::NewlyDenied, Count::Untested].map(|count| outside.count(count)), [0, 1]);
}
