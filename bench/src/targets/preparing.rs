//! Filtering a listing with `prepare`, against deciding on each key.
//!
//! 200 of the workload's requests are each put to the whole of their bucket, with 1,000 of the keys that the workload
//! names there.

use std::collections::HashMap;
use std::hint::black_box;

use iamtable::{Engine, Request};

use super::row::{Bound, Row};
use crate::error::{Error, Result};
use crate::input::{Source, with_requests};
use crate::timing::{Contender, medians};

const KEYS: usize = 1000;
const LISTINGS: usize = 200;

/// An object's ARN, as far as the slash after its bucket, and its key.
fn split<'a>(request: &Request<'a>) -> Option<(&'a str, &'a str)> {
    let arn = request.resource().filter(|arn| arn.starts_with("arn:aws:s3:::"))?;
    Some(arn.split_at(arn.find('/')? + 1))
}

/// One of the workload's requests, for the whole bucket, with the objects that any request there names.
struct Listing<'a> {
    request: Request<'a>,
    start_length: usize,
    names: Vec<String>,
}

pub fn rows(engine: &Engine, source: &Source, rounds: u16) -> Result<[Row; 2]> {
    let [filtering, preparing] =
        ["Deciding on 1,000 keys / through prepare", "prepare / one decision"].map(String::from);
    let (faster, cheap) = (Bound::AtLeast(10.0), Bound::AtMost(10.0));
    with_requests(engine, source, |requests| {
        let (mut whole, mut starts, mut by_bucket) = (Vec::new(), Vec::new(), HashMap::<_, Vec<_>>::new());
        for (request, (start, key)) in requests.iter().filter_map(|request| Some((request, split(request)?))) {
            whole.push(*request);
            starts.push(request.with_resource(start));
            by_bucket.entry(start).or_default().push(key);
        }
        if whole.is_empty() {
            let reason = "no request is for an object";
            return Ok([Row::not_run(filtering, faster, reason), Row::not_run(preparing, cheap, reason)]);
        }
        let listings = starts.iter().step_by(starts.len().div_ceil(LISTINGS)).map(|&request| {
            let start = request.resource().unwrap_or_default();
            let names = by_bucket[start].iter().cycle().take(KEYS).map(|key| format!("{start}{key}"));
            Listing { request, start_length: start.len(), names: names.collect() }
        });
        let listings: Vec<_> = listings.collect();

        let by_deciding = |Listing { request, names, .. }: &Listing| {
            names.iter().filter(|name| black_box(&engine.decide(&request.with_resource(name))).is_allowed()).count()
        };
        let by_preparing = |Listing { request, names, start_length }: &Listing| {
            let prepared = engine.prepare(request);
            names.iter().filter(|name| black_box(&prepared.decide(&name[*start_length..])).is_allowed()).count()
        };
        if listings.iter().any(|listing| by_deciding(listing) != by_preparing(listing)) {
            return Err(Error::Failed(format!("{}: prepare and decide differ", source.name)));
        }
        let contenders = [
            Contender::each(&listings, by_deciding),
            Contender::each(&listings, by_preparing),
            Contender::each(&starts, |request| engine.prepare(request)),
            Contender::each(&whole, |request| engine.decide(request)),
        ];
        let [each, filtered, prepare, decide] = medians(contenders, rounds)?;
        let [each, filtered] = [each, filtered].map(|listing| listing / KEYS as f64);
        Ok([
            Row::measured(filtering, faster, each / filtered, format!("{each:.0} ns / {filtered:.1} ns a key")),
            Row::measured(preparing, cheap, prepare / decide, format!("{prepare:.0} ns / {decide:.0} ns")),
        ])
    })
}
