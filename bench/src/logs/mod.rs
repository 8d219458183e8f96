//! The synthetic logs that the crate's own workload would leave, with iamtable's decisions as their verdicts.
//!
//! The CloudTrail files are gzipped, in a folder for each account and region, with at most 2,000 records each. The
//! requests to S3 among them make the access logs.

mod access_log;
mod call;
mod cloudtrail;

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::input::{compile, with_requests};
use crate::output::write_file;
use crate::workload::Workload;
use crate::workload::random::Random;
use call::Call;

pub const CLOUDTRAIL_FOLDER: &str = "cloudtrail";
pub const ACCESS_LOG_FOLDER: &str = "s3-access";

const RECORDS_PER_TRAIL_FILE: usize = 2000;
const LINES_PER_ACCESS_LOG: usize = 10_000;

/// How many records of each kind were written.
pub struct Written {
    pub cloudtrail: usize,
    pub access_log: usize,
}

/// Writes a CloudTrail record for each request of a generated workload, and an access log line for each one to S3.
pub fn write(workload: &Workload, folder: &Path) -> Result<Written> {
    let (trail_folder, access_folder) = (folder.join(CLOUDTRAIL_FOLDER), folder.join(ACCESS_LOG_FOLDER));
    if let Some(taken) = [&trail_folder, &access_folder].into_iter().find(|folder| folder.exists()) {
        let taken = taken.display();
        return Err(Error::Failed(format!("{taken} exists already; remove it, so that old and new logs do not mix")));
    }
    let (engine, estate) = (compile(&workload.estate)?, workload.estate.json()?);
    with_requests(&engine, &workload.requests, |requests| {
        let calls: Vec<_> =
            requests.iter().map(|request| Call::new(request, engine.decide(request).is_allowed(), &estate)).collect();
        let s3_calls: Vec<_> = calls.iter().filter(|call| call.bucket().is_some()).collect();
        write_trail(&calls, &trail_folder)?;
        write_access_logs(&s3_calls, &access_folder)?;
        Ok(Written { cloudtrail: calls.len(), access_log: s3_calls.len() })
    })
}

/// CloudTrail delivers the records of each account and region in files of their own.
fn write_trail(calls: &[Call], folder: &Path) -> Result<()> {
    let mut streams = BTreeMap::<_, Vec<_>>::new();
    for call in calls {
        streams.entry((call.owner, call.context("aws:RequestedRegion"))).or_default().push(call);
    }
    let mut files = Vec::new();
    for (stream, calls) in &mut streams {
        calls.sort_by_key(|call| call.time());
        files.extend(calls.chunks(RECORDS_PER_TRAIL_FILE).map(|calls| (*stream, calls)));
    }
    files.into_par_iter().enumerate().try_for_each(|(number, ((account, region), calls))| {
        let random = &mut Random::new(number as u64);
        let start = calls[0].time();
        let (day, minute, unique) = (start.format("%Y/%m/%d"), start.format("%Y%m%dT%H%MZ"), token(16, random));
        let name = format!("{account}_CloudTrail_{region}_{minute}_{unique}.json.gz");
        let path = folder.join(format!("AWSLogs/{account}/CloudTrail/{region}/{day}/{name}"));
        let records: Vec<_> = calls.iter().map(|call| cloudtrail::record(call, random)).collect();
        let mut gzip = GzEncoder::new(Vec::new(), Compression::default());
        let compressed = write!(gzip, r#"{{"Records":[{}]}}"#, records.join(",")).and_then(|()| gzip.finish());
        write_file(&path, compressed.map_err(Error::in_file(&path))?)
    })
}

fn write_access_logs(calls: &[&Call], folder: &Path) -> Result<()> {
    calls.par_chunks(LINES_PER_ACCESS_LOG).enumerate().try_for_each(|(number, calls)| {
        let random = &mut Random::new(number as u64);
        let name = format!("{}-{:016X}", calls[0].time().format("%Y-%m-%d-%H-%M-%S"), random.bits());
        write_file(&folder.join(name), calls.iter().map(|call| access_log::line(call, random)).collect::<String>())
    })
}

/// Random letters and digits. AWS's ids look like this, and do not compress.
fn token(length: usize, random: &mut Random) -> String {
    const ALPHABET: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
    (0..length).map(|_| char::from(*random.pick(ALPHABET))).collect()
}
