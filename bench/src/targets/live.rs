//! Replacing bucket policies in a running engine.
//!
//! A replacement runs from the policy's text until the old one is freed, and the figure is the mean over every bucket
//! policy of the estate. The reader takes a new snapshot for each request, in turns of 100 ms, six of each kind in a
//! round.

use std::hint::black_box;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use iamtable::{Compiler, Engine, Estate, LiveEngine, Request};

use super::row::{Bound, Row};
use crate::error::{Error, Result};
use crate::input::{Source, compile, with_requests};
use crate::timing::{Contender, Timing, cores, medians};
use crate::workload::Workload;

const UPDATE_EVERY: Duration = Duration::from_millis(10);
/// Turns are short and many, so that a busy spell on the machine falls on both kinds alike.
const READERS_TURN: Duration = Duration::from_millis(100);
const TURNS_IN_A_ROUND: u32 = 6;
/// The reader looks at the clock once for this many requests.
const STRIDE: usize = 256;

/// A bucket's ARN, and the text of its policy.
type BucketPolicy = (String, String);

pub fn rows(size: &str, engine: Engine, workload: &Workload, rounds: u16) -> Result<[Row; 2]> {
    let replacing = (format!("Compiling / replacing a bucket policy, {size}"), Bound::AtLeast(500.0));
    let reading = (format!("Reader with 100 updates a second / none, {size}"), Bound::AtLeast(0.85));
    let policies = bucket_policies(&workload.estate);
    if policies.is_empty() {
        let reason = "this needs bucket policies that are written out in an estate of iamtable's own format";
        return Ok([replacing, reading].map(|(measure, target)| Row::not_run(measure, target, reason)));
    }
    let live = LiveEngine::new(engine);

    let replace_all = || policies.iter().try_for_each(|policy| replace(&live, policy));
    let contenders =
        [Contender::fallible(1, || compile(&workload.estate)), Contender::fallible(policies.len(), replace_all)];
    let [whole, one] = medians(contenders, rounds)?;
    let detail = format!("{:.1} ms / {:.1} µs, the mean of {} policies", whole / 1e6, one / 1e3, policies.len());
    let replacing = Row::measured(replacing.0, replacing.1, whole / one, detail);

    if cores() < 2 {
        return Ok([replacing, Row::not_run(reading.0, reading.1, "this needs two cores")]);
    }
    let engine = Engine::clone(&live.snapshot());
    let [alone, beside, updates] =
        with_requests(&engine, &workload.requests, |requests| rates(&live, requests, &policies, rounds))?;
    let detail = format!("{beside:.0} / {alone:.0} decisions a second, with {updates:.0} updates a second");
    Ok([replacing, Row::measured(reading.0, reading.1, beside / alone, detail)])
}

fn bucket_policies(estate: &Source) -> Vec<BucketPolicy> {
    let estate = estate.json().unwrap_or_default();
    let resources = estate["resources"].as_object().into_iter().flatten();
    let buckets = resources.filter(|(arn, entry)| arn.contains(":s3:::") && entry["policy"].is_object());
    buckets.map(|(arn, entry)| (arn.clone(), entry["policy"].to_string())).collect()
}

/// From the policy's text until every new decision sees it, and the old one is freed.
fn replace(live: &LiveEngine, (arn, text): &BucketPolicy) -> Result<()> {
    let mut changes = Estate::new();
    changes.set_resource_policy(arn, Some(Compiler::new().policy(arn, text).map_err(Error::plain)?.into()));
    live.update(changes).map_err(Error::plain)
}

/// The medians of decisions a second without the writer, of the same with it, and of its updates a second.
fn rates(live: &LiveEngine, requests: &[Request], policies: &[BucketPolicy], rounds: u16) -> Result<[f64; 3]> {
    let mut samples: [Vec<f64>; 3] = Default::default();
    let mut policies = policies.iter().cycle();
    let mut strides = requests.chunks(STRIDE).cycle();
    read(live, &mut strides);
    for _ in 0..u32::from(rounds) * TURNS_IN_A_ROUND {
        samples[0].push(read(live, &mut strides));
        let is_done = AtomicBool::new(false);
        let (beside, updates) = thread::scope(|scope| {
            let writer = scope.spawn(|| write(live, &mut policies, &is_done));
            let beside = read(live, &mut strides);
            is_done.store(true, Ordering::Relaxed);
            (beside, writer.join())
        });
        samples[1].push(beside);
        samples[2].push(updates.map_err(|_| Error::plain("the writer panicked"))??);
    }
    Ok(samples.map(|samples| Timing::of(samples).median))
}

/// Takes a new snapshot for each request, as a server does.
fn read<'a>(live: &LiveEngine, strides: impl Iterator<Item = &'a [Request<'a>]>) -> f64 {
    let (start, mut decided) = (Instant::now(), 0);
    for stride in strides.take_while(|_| start.elapsed() < READERS_TURN) {
        for request in stride {
            black_box(&live.snapshot().decide(request));
        }
        decided += stride.len();
    }
    decided as f64 / start.elapsed().as_secs_f64()
}

/// Keeps to a timetable, so that a late update does not lower the rate.
fn write<'a>(live: &LiveEngine, policies: impl Iterator<Item = &'a BucketPolicy>, is_done: &AtomicBool) -> Result<f64> {
    let (start, mut updates) = (Instant::now(), 0);
    for policy in policies.take_while(|_| !is_done.load(Ordering::Relaxed)) {
        replace(live, policy)?;
        updates += 1;
        thread::sleep((UPDATE_EVERY * updates).saturating_sub(start.elapsed()));
    }
    Ok(f64::from(updates) / start.elapsed().as_secs_f64())
}
