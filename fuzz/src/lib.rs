//! What the fuzz targets share.

pub mod service;

/// The routes of `iamtable serve` belong to the command, and no library exports them.
#[path = "../../src/cli"]
#[allow(dead_code, reason = "only the routes are called")]
mod cli {
    pub mod common;
    pub mod serve {
        pub mod decide;
        pub mod estate;
        pub mod hook;
        pub mod log;
        pub mod metrics;
        pub mod server;
        pub mod simulator;
        pub mod token;
    }
}

use std::io::{Cursor, sink};
use std::num::NonZeroUsize;
use std::sync::LazyLock;

use iamtable::audit::{Audit, Count, Csv, JsonLines, Logs, Proposal, Report};
use iamtable::{Compiler, Engine, Request};

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples");
pub const ROLE: &str = "arn:aws:iam::111122223333:role/loader";
pub const BUCKET: &str = "arn:aws:s3:::reports";

/// Decides and explains a few requests, and prints the tables.
pub fn exercise(engine: &Engine) {
    let context = [("aws:SourceIp", "192.0.2.1"), ("aws:SecureTransport", "true"), ("s3:prefix", "é/")];
    for principal in [ROLE, "arn:aws:iam::444455556666:root", "111122223333", "anonymous"] {
        for (action, unknown) in [("s3:GetObject", &[][..]), ("s3:Unlisted", &["*", "object"][..])] {
            let request = Request::new(principal, action).with_context(&context).with_unknown(unknown);
            let request = request.with_resource("arn:aws:s3:::reports/home/é.csv");
            let explanation = engine.explain(&request);
            assert_eq!(explanation.decision().outcome(), engine.decide(&request).outcome());
            assert!(!explanation.to_string().is_empty());
        }
    }
    assert!(!format!("{engine:?}").is_empty());
}

pub static ENGINE: LazyLock<Engine> =
    LazyLock::new(|| Engine::new(Compiler::new().load(format!("{EXAMPLES}/estate.json")).unwrap()).unwrap());

static AUDIT: LazyLock<Audit> = LazyLock::new(|| {
    let draft = |name| Compiler::new().load_policy(format!("{EXAMPLES}/{name}")).unwrap();
    let proposal = Proposal::new()
        .with_scp(None, draft("draft-scp.json"))
        .with_bucket_policy("example-reports", draft("draft-bucket-policy.json"));
    Audit::new(&ENGINE).with_proposal(proposal).unwrap().with_unused_grants().with_threads(NonZeroUsize::MIN)
});

/// Audits the bytes as one log, and writes every form of output.
pub fn audit(log: Vec<u8>) {
    let is_csv = log.len().is_multiple_of(2);
    let logs = Logs::new().with_reader("fuzzed", Cursor::new(log));
    let report = match is_csv {
        true => AUDIT.run_with(logs, &mut Csv::new(sink())),
        false => AUDIT.run_with(logs, &mut JsonLines::new(sink())),
    };
    report.iter().for_each(check_report);
}

/// Each record is counted once, no text drives a terminal, and the report opens again.
pub fn check_report(report: &Report) {
    use Count::{Agree, Disagree, Indeterminate, NoVerdict, Skipped, Unreadable};
    let outcomes = [Unreadable, Skipped, NoVerdict, Agree, Disagree, Indeterminate].map(|count| report.count(count));
    assert_eq!(report.count(Count::Records), outcomes.iter().sum::<u64>());
    assert!(!report.to_string().contains('\u{1b}'));
    let json = serde_json::to_string(report).unwrap();
    assert_eq!(serde_json::to_string(&serde_json::from_str::<Report>(&json).unwrap()).unwrap(), json);
}
