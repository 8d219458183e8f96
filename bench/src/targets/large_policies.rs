//! One synthetic bucket policy with 10 entries against the same with 10,000.
//!
//! Half of the requests match an entry, spread evenly over all entries; the others match none. The harness checks every
//! decision first. No two address ranges can be merged.

use iamtable::{Engine, Request};
use serde_json::{Value, json};

use super::row::{Bound, Row};
use crate::error::Result;
use crate::input::{Source, compile, with_requests};
use crate::timing::{Contender, medians};
use crate::workload::random::Random;
use crate::workload::{Workload, document};

const ACCOUNT: &str = "111122223333";
const BUCKET: &str = "arn:aws:s3:::large-policy";

/// What the policy has many of.
#[derive(Clone, Copy)]
enum Entries {
    Prefixes,
    Principals,
    Infixes,
    AddressRanges,
}

pub fn rows(count: u32, seed: u64, rounds: u16) -> Result<Vec<Row>> {
    let row = |entries: Entries| {
        let [few, many] = [10, 10_000].map(|size| entries.workload(size, count, &mut Random::new(seed)));
        let [few, many] = time(&few, &many, rounds)?;
        let measure = format!("10,000 / 10 {}", entries.description());
        Ok(Row::measured(measure, Bound::AtMost(3.0), many / few, format!("{many:.0} ns / {few:.0} ns")))
    };
    [Entries::Prefixes, Entries::Principals, Entries::Infixes, Entries::AddressRanges].into_iter().map(row).collect()
}

fn time(few: &Workload, many: &Workload, rounds: u16) -> Result<[f64; 2]> {
    let (small, large) = (compile(&few.estate)?, compile(&many.estate)?);
    with_requests(&small, &few.requests, |to_small| {
        with_requests(&large, &many.requests, |to_large| {
            check(&small, to_small, &few.requests)?;
            check(&large, to_large, &many.requests)?;
            let runs = [(&small, to_small), (&large, to_large)];
            medians(runs.map(|(engine, requests)| Contender::each(requests, |request| engine.decide(request))), rounds)
        })
    })
}

fn check(engine: &Engine, requests: &[Request], source: &Source) -> Result<()> {
    for (serial, (request, (number, line))) in requests.iter().zip(source.lines()).enumerate() {
        if engine.decide(request).is_allowed() != is_hit(serial) {
            return Err(source.error(number, format!("the decision is wrong for {line}")));
        }
    }
    Ok(())
}

/// Half of the requests match an entry, in an order that a branch predictor cannot learn.
fn is_hit(serial: usize) -> bool {
    Random::new(serial as u64).percent(50)
}

impl Entries {
    fn description(self) -> &'static str {
        match self {
            Self::Prefixes => "statements by prefix",
            Self::Principals => "statements by principal",
            Self::Infixes => "infix patterns",
            Self::AddressRanges => "address ranges",
        }
    }

    /// Requests spread evenly over `size` names that the policy lists and as many that it does not.
    fn workload(self, size: usize, count: u32, random: &mut Random) -> Workload {
        let [listed, unlisted] = [0, 1].map(|parity| self.names(size, parity, random));
        let roles = match self {
            Self::Principals => [listed.as_slice(), &unlisted].concat(),
            _ => vec!["reader".to_owned()],
        };
        let estate = json!({
            "version": 1,
            "principals": Value::from_iter(roles.iter().map(|name| (role(name), json!({})))),
            "resources": { BUCKET: { "account": ACCOUNT, "policy": document(self.statements(&listed)) } },
        });
        let requests = (0..count as usize).map(|serial| {
            let name = random.pick(if is_hit(serial) { &listed } else { &unlisted });
            self.request(name, random).to_string() + "\n"
        });
        let name = format!("the policy of {size} {}", self.description());
        Workload { estate: Source::new(&name, estate.to_string()), requests: Source::new(name, requests.collect()) }
    }

    /// Listed networks are even and unlisted ones odd, so no two ranges can be merged.
    fn names(self, size: usize, parity: usize, random: &mut Random) -> Vec<String> {
        let name = |index: usize| match self {
            Self::AddressRanges => format!("10.{}.{}", index / 128, index % 128 * 2 + parity),
            _ => (0..12).map(|_| char::from(b'a' + random.below(26) as u8)).collect(),
        };
        (0..size).map(name).collect()
    }

    fn statements(self, names: &[String]) -> Vec<Value> {
        let allow = |caller: &str, resource: Value| json!({ "Effect": "Allow", "Principal": { "AWS": role(caller) }, "Action": "s3:GetObject", "Resource": resource });
        let objects = |pattern: &str| json!(format!("{BUCKET}/{pattern}"));
        match self {
            Self::Prefixes => names.iter().map(|name| allow("reader", objects(&format!("{name}/*")))).collect(),
            Self::Principals => names.iter().map(|name| allow(name, objects("*"))).collect(),
            Self::Infixes => vec![allow("reader", names.iter().map(|name| objects(&format!("*{name}*"))).collect())],
            Self::AddressRanges => {
                let ranges: Vec<_> = names.iter().map(|network| format!("{network}.0/24")).collect();
                let mut statement = allow("reader", objects("*"));
                statement["Condition"] = json!({ "IpAddress": { "aws:SourceIp": ranges } });
                vec![statement]
            }
        }
    }

    fn request(self, name: &str, random: &mut Random) -> Value {
        let (caller, folder, network) = match self {
            Self::Prefixes => ("reader", name.to_owned(), "192.0.2"),
            Self::Principals => (name, "reports".to_owned(), "192.0.2"),
            Self::Infixes => ("reader", format!("reports/2026-{name}-daily"), "192.0.2"),
            Self::AddressRanges => ("reader", "reports".to_owned(), name),
        };
        json!({
            "principal": format!("arn:aws:sts::{ACCOUNT}:assumed-role/{caller}/task-{:08x}", random.bits() >> 32),
            "action": "s3:GetObject",
            "resource": format!("{BUCKET}/{folder}/shard-{:08x}.avro", random.bits() >> 32),
            "context": { "aws:SourceIp": format!("{network}.{}", random.below(256)) },
        })
    }
}

fn role(name: &str) -> String {
    format!("arn:aws:iam::{ACCOUNT}:role/{name}")
}
