//! `iamtable audit`: logs in, a report out.

mod options;
mod output;
mod partial;
pub mod progress;

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::Path;

use iamtable::audit::{Audit, AuditError, Count, Csv, JsonLines, Logs, Report};
use iamtable::{Compiler, Engine, Limit};
use iamtable_compiler::input;
use serde_json::Value;

pub use self::options::Args;
use self::options::{EventsFormat, FailOn};
use self::output::{Output, spare_logs};
use super::common::{Failure, Format, Status, load_estates, warn};

pub fn run(args: Args, compiler: Compiler) -> Result<Status, Failure> {
    if args.html.is_some() && args.html == args.events {
        return Err(Failure::new("--html and --events need different files"));
    }
    // Files are listed before an output can appear among them, and outputs are tried before the long wait.
    let logs = args.outputs().try_fold(Logs::find(&args.logs)?, spare_logs)?;
    let page = args.html.as_deref().map(Output::create).transpose()?;
    logs.warnings().for_each(warn);
    let report = if args.merge { merge(&logs, &args, &compiler)? } else { audit(logs, &args, &compiler)? };
    if let Some(mut page) = page {
        page.write_all(report.html().as_bytes()).map_err(|error| page.failure(error))?;
        page.commit()?;
    }
    let is_stdout_taken = args.outputs().any(|path| path == Path::new("-"));
    let out: Box<dyn Write> = if is_stdout_taken { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
    write_report(&report, args.format, out).map_err(Failure::writing)?;

    let has = |counts: &[Count]| counts.iter().any(|count| report.count(*count) > 0);
    // A gate in CI must not pass because it was pointed at the wrong files.
    let has_nothing = report.count(Count::Records) == report.count(Count::Unreadable);
    if has_nothing && has(FailOn::Unreadable.counts()) && !has(&[Count::Filtered]) {
        return Err(Failure::new("no record could be read"));
    }
    let fails = args.fail_on.iter().any(|kind| has(kind.counts()));
    let is_untested = args.fail_on.contains(&FailOn::Untested) && has(&[Count::Untested]);
    if has_nothing && !args.fail_on.is_empty() && !is_untested {
        let cause = if has(&[Count::Filtered]) { "the filter keeps no record" } else { "the logs hold no records" };
        return Err(Failure::new(format!("{cause}, so --fail-on has nothing to judge")));
    }
    let is_gated = args.fail_on.iter().any(|kind| kind.needs_proposal());
    if !fails && is_gated && !args.allow_unknown && report.unknown_changes().next().is_some() {
        warn(
            "--fail-on cannot pass, as the plan has changes that are not fully known. To accept them, add --allow-unknown",
        );
        return Ok(Status::Finding);
    }
    Ok(if fails { Status::Finding } else { Status::Success })
}

fn audit(logs: Logs, args: &Args, compiler: &Compiler) -> Result<Report, Failure> {
    let audit = set_up(args, compiler)?;
    let events = args.events.as_deref().map(Output::create).transpose()?;
    let has_events_on_stdout = args.events.as_deref() == Some(Path::new("-"));
    let (audit, _bar) = if has_events_on_stdout { (audit, None) } else { progress::attach(audit, &logs) };
    // Freeing a large estate piece by piece would only delay the report.
    let audit = ManuallyDrop::new(audit);
    let Some(mut events) = events else { return Ok(audit.run(logs)?) };
    let result = match args.events_format() {
        EventsFormat::Json => audit.run_with(logs, &mut JsonLines::new(&mut events)),
        EventsFormat::Csv => audit.run_with(logs, &mut Csv::new(&mut events)),
    };
    match result {
        Ok(report) => events.commit().map(|()| report),
        Err(AuditError::Events(error)) => Err(events.failure(error)),
        Err(error) => Err(error.into()),
    }
}

fn set_up(args: &Args, compiler: &Compiler) -> Result<Audit, Failure> {
    let (engine, setup) = (Engine::new(load_estates(compiler, &args.estate)?)?, args.setup(compiler)?);
    if setup.changes.is_empty() {
        refuse_idle_gate(args)?;
    }
    if !setup.unused && args.fail_on.contains(&FailOn::Unused) {
        return Err(Failure::new("--fail-on unused needs --estate"));
    }
    Ok(setup.audit(&engine, compiler, &mut warn)?)
}

fn refuse_idle_gate(args: &Args) -> Result<(), Failure> {
    const ADVICE: &str = "give --proposed or one of the --propose options";
    match args.fail_on.iter().filter(|kind| kind.needs_proposal()).count() {
        0 => {}
        idle if idle < args.fail_on.len() => {
            warn(format!("--fail-on newly-… and untested can never fail here: {ADVICE}"))
        }
        _ => return Err(Failure::new(format!("--fail-on can never fail here: {ADVICE}"))),
    }
    Ok(())
}

fn merge(saved: &Logs, args: &Args, compiler: &Compiler) -> Result<Report, Failure> {
    if saved.size().is_none() {
        return Err(Failure::new("--merge takes files and folders, not standard input, a pipe or a bucket"));
    }
    let (mut merged, mut has_proposal) = (Report::default(), None);
    for path in saved.paths() {
        let name = input::name_of(path);
        let refuse = |error| Failure::new(format!("{name}: not the output of `iamtable audit --format json`: {error}"));
        let json: Value =
            serde_json::from_str(&input::read(path, compiler.limits(), Limit::FileBytes)?).map_err(refuse)?;
        let has_own = json["hasProposal"] == true;
        merged.merge(serde_json::from_value(json).map_err(refuse)?);
        if *has_proposal.get_or_insert(has_own) != has_own {
            return Err(Failure::new(format!("{name}: reports with and without a proposal cannot be merged")));
        }
    }
    if has_proposal != Some(true) {
        refuse_idle_gate(args)?;
    }
    Ok(merged)
}

fn write_report(report: &Report, format: Format, out: impl Write) -> io::Result<()> {
    let mut out = io::BufWriter::with_capacity(64 << 10, out);
    match format {
        Format::Text => write!(out, "{report}")?,
        Format::Json => {
            serde_json::to_writer_pretty(&mut out, report)?;
            writeln!(out)?;
        }
    }
    out.flush()
}
