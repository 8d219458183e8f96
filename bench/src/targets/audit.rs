//! Whole runs of `iamtable audit`, against tools that only read the same files.
//!
//! The time is that of the whole process, loading the estate included, with the files in the page cache. The audit must
//! replay every synthetic record for the row to count. On a larger machine, `taskset -c 0,1` holds all programs to the
//! same two cores.

use std::cell::RefCell;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use super::process::{build_iamtable, run, run_on_files};
use super::row::{Bound, Row};
use crate::error::{Error, Result};
use crate::logs::{self, ACCESS_LOG_FOLDER, CLOUDTRAIL_FOLDER};
use crate::timing::{Contender, cores, medians, thread_pool};
use crate::workload::{ESTATE_FILE, Shape, Workload};

#[derive(Debug, clap::Args)]
#[group(id = "audit")]
pub struct Options {
    /// The iamtable binary to run [default: build it in release mode]
    #[arg(long, value_name = "FILE")]
    pub(super) iamtable: Option<PathBuf>,
    /// Synthetic CloudTrail records to audit. Those for S3 make the access logs
    #[arg(long, default_value_t = 600_000, value_parser = clap::value_parser!(u32).range(1..))]
    records: u32,
    /// A folder of gzipped CloudTrail files, in place of the synthetic ones
    #[arg(long, value_name = "DIR", requires = "log_estate")]
    cloudtrail: Option<PathBuf>,
    /// A folder of plain S3 server access logs, in place of the synthetic ones
    #[arg(long, value_name = "DIR", requires = "log_estate")]
    s3_access: Option<PathBuf>,
    /// The estate to audit those folders against
    #[arg(long, value_name = "FILE")]
    log_estate: Option<PathBuf>,
}

#[derive(Clone, Copy)]
enum Kind {
    CloudTrail,
    AccessLog,
}

struct Logs {
    estate: PathBuf,
    folder: PathBuf,
    /// Known only for synthetic logs.
    records: Option<usize>,
}

/// A failure here costs only its rows, as they depend on programs outside the harness.
pub fn rows(options: &Options, seed: u64, rounds: u16) -> [Row; 2] {
    let kinds = [Kind::CloudTrail, Kind::AccessLog];
    let not_run = |kind: Kind, error: &Error| Row::not_run(kind.measure(), kind.target(), error);
    let measure = || {
        let iamtable = find_iamtable(options)?;
        let scratch = TempDir::new().map_err(Error::in_file(&std::env::temp_dir()))?;
        let logs = find_logs(options, seed, scratch.path())?;
        Ok([0, 1].map(|index| {
            race(kinds[index], &iamtable, &logs[index], rounds).unwrap_or_else(|error| not_run(kinds[index], &error))
        }))
    };
    measure().unwrap_or_else(|error| kinds.map(|kind| not_run(kind, &error)))
}

fn find_iamtable(options: &Options) -> Result<PathBuf> {
    if cores() < 2 {
        return Err(Error::Failed("this needs two cores".to_owned()));
    }
    let iamtable = options.iamtable.clone().map_or_else(build_iamtable, Ok)?;
    run(Command::new(&iamtable).args(["audit", "--help"]))?;
    Ok(iamtable)
}

fn find_logs(options: &Options, seed: u64, scratch: &Path) -> Result<[Logs; 2]> {
    let given = |folder: &Option<PathBuf>| {
        Some(Logs { estate: options.log_estate.clone()?, folder: folder.clone()?, records: None })
    };
    match [given(&options.cloudtrail), given(&options.s3_access)] {
        [Some(cloudtrail), Some(access_log)] => Ok([cloudtrail, access_log]),
        [cloudtrail, access_log] => {
            let workload = Workload::generate(Shape { count: options.records, seed, ..Shape::DEFAULT });
            workload.write(scratch)?;
            let written = logs::write(&workload, scratch)?;
            let synthetic = |folder, records| Logs {
                estate: scratch.join(ESTATE_FILE),
                folder: scratch.join(folder),
                records: Some(records),
            };
            Ok([
                cloudtrail.unwrap_or_else(|| synthetic(CLOUDTRAIL_FOLDER, written.cloudtrail)),
                access_log.unwrap_or_else(|| synthetic(ACCESS_LOG_FOLDER, written.access_log)),
            ])
        }
    }
}

fn race(kind: Kind, iamtable: &Path, logs: &Logs, rounds: u16) -> Result<Row> {
    let files = kind.files(&logs.folder)?;
    let report = RefCell::new(Vec::new());
    let audit = Contender::fallible(1, || {
        let mut command = Command::new(iamtable);
        command.args(["audit", "--threads", "2", "--estate"]).args([&logs.estate, &logs.folder]);
        Ok(report.replace(run(command.args(["--format", "json"]))?))
    });
    let (pool, [first, second]) = (thread_pool(2)?, halves(&files));
    let paths: Vec<_> = files.into_iter().map(|(_, path)| path).collect();
    let yardstick = Contender::fallible(1, || match kind {
        Kind::CloudTrail => {
            let (first, second) =
                pool.join(|| run_on_files("zcat", &[], &first), || run_on_files("zcat", &[], &second));
            first.and(second)
        }
        Kind::AccessLog => run_on_files("mawk", &["{n[$8]++}"], &paths),
    });
    let [ours, theirs] = medians([audit, yardstick], rounds)?;
    let detail = format!("{:.2} s / {:.2} s; {}", ours / 1e9, theirs / 1e9, summary(&report.borrow(), logs)?);
    Ok(Row::measured(kind.measure(), kind.target(), ours / theirs, detail))
}

/// Refuses an audit that was fast because it left records out.
fn summary(report: &[u8], logs: &Logs) -> Result<String> {
    let report: Value = serde_json::from_slice(report)
        .map_err(|error| Error::Failed(format!("the audit's report is not JSON: {error}")))?;
    let count = |name: &str| report[name].as_u64().unwrap_or_default() as usize;
    let replayed = count("agree") + count("disagree") + count("indeterminate");
    if replayed == 0 || logs.records.is_some_and(|written| replayed != written) {
        let records = logs.records.unwrap_or(count("records"));
        return Err(Error::Failed(format!("the audit replayed {replayed} of {records} records")));
    }
    let origin = if logs.records.is_some() {
        "synthetic records".to_owned()
    } else {
        format!("records in {}", logs.folder.display())
    };
    let outcomes = ["agree", "disagree", "indeterminate"].map(|name| format!("{} {name}", count(name)));
    Ok(format!("{} {origin}: {}", count("records"), outcomes.join(", ")))
}

/// Two lists with nearly equal bytes, so that neither core stands idle.
fn halves(files: &[(u64, PathBuf)]) -> [Vec<PathBuf>; 2] {
    let mut largest_first = files.to_vec();
    largest_first.sort_by(|left, right| right.cmp(left));
    let (mut halves, mut bytes) = ([Vec::new(), Vec::new()], [0, 0]);
    for (size, path) in largest_first {
        let lighter = usize::from(bytes[1] < bytes[0]);
        bytes[lighter] += size;
        halves[lighter].push(path);
    }
    halves
}

impl Kind {
    fn target(self) -> Bound {
        match self {
            Self::CloudTrail => Bound::AtMost(0.7),
            Self::AccessLog => Bound::AtMost(1.0),
        }
    }

    fn measure(self) -> String {
        match self {
            Self::CloudTrail => "CloudTrail audit / zcat on two cores".to_owned(),
            Self::AccessLog => "S3 access log audit / mawk".to_owned(),
        }
    }

    /// The size and path of every file. The audit reads them all, so the yardstick must be able to as well.
    fn files(self, folder: &Path) -> Result<Vec<(u64, PathBuf)>> {
        let mut files = Vec::new();
        // With absolute paths, no file's name can pass for an option.
        let mut folders = vec![std::path::absolute(folder).map_err(Error::in_file(folder))?];
        while let Some(folder) = folders.pop() {
            for entry in fs::read_dir(&folder).map_err(Error::in_file(&folder))? {
                let path = entry.map_err(Error::in_file(&folder))?.path();
                let metadata = fs::metadata(&path).map_err(Error::in_file(&path))?;
                let is_gzipped = path.extension().is_some_and(|extension| extension == "gz");
                match (self, is_gzipped) {
                    _ if metadata.is_dir() => folders.push(path),
                    (Self::CloudTrail, true) | (Self::AccessLog, false) => files.push((metadata.len(), path)),
                    (Self::CloudTrail, false) => {
                        return Err(Error::Failed(format!("{} is not gzipped", path.display())));
                    }
                    (Self::AccessLog, true) => return Err(Error::Failed(format!("{} is gzipped", path.display()))),
                }
            }
        }
        Ok(files)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_are_split_by_size() {
        let files = [(2, "a"), (9, "b"), (3, "c"), (4, "d")].map(|(size, name)| (size, PathBuf::from(name)));
        assert_eq!(halves(&files), [vec![Path::new("b")], ["d", "c", "a"].map(Path::new).to_vec()]);
    }

    #[test]
    fn an_audit_must_replay_every_synthetic_record() {
        let logs = Logs { estate: PathBuf::new(), folder: PathBuf::new(), records: Some(10) };
        let whole = summary(br#"{"records":10,"agree":7,"indeterminate":3}"#, &logs);
        assert_eq!(whole.unwrap(), "10 synthetic records: 7 agree, 0 disagree, 3 indeterminate");
        let partial = summary(br#"{"records":10,"agree":7,"unreadable":3}"#, &logs);
        assert_eq!(partial.unwrap_err().to_string(), "the audit replayed 7 of 10 records");
    }
}
