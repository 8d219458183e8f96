//! Times `compare` on a collection of identity policies.

use std::fmt;
use std::io::Read;
use std::path::Path;
use std::time::Instant;

use iamtable::analysis::{Compare, Verdict};
use iamtable::{Compiler, Policy, PolicyKind};
use iamtable_reference::random::Generator;
use serde_json::{Map, Value, json};

use crate::error::{Error, Result};
use crate::output::{figure, table};

const TRIALS: [&str; 4] = ["Shuffled", "One statement removed", "The baseline as old", "The baseline as new"];

struct Run {
    policy: String,
    milliseconds: f64,
    is_exact: bool,
    verdict: Verdict,
}

/// For each of [`TRIALS`], its runs from the fastest.
pub struct Proofs([Vec<Run>; TRIALS.len()]);

fn read(path: &Path) -> Result<Map<String, Value>> {
    let mut bytes = std::fs::read(path).map_err(Error::in_file(path))?;
    if bytes.starts_with(&[0x1f, 0x8b]) {
        let packed = std::mem::take(&mut bytes);
        flate2::read::GzDecoder::new(&packed[..]).read_to_end(&mut bytes).map_err(Error::in_file(path))?;
    }
    serde_json::from_slice(&bytes).map_err(|error| Error::plain(format!("{}: {error}", path.display())))
}

impl Proofs {
    /// The file has an object of policies by name, of which `baseline` is one.
    pub fn measure(path: &Path, baseline: &str) -> Result<Self> {
        let compile =
            |name: &str, document: &Value| Compiler::new().policy(name, &document.to_string()).map_err(Error::plain);
        let documents = read(path)?;
        let missing = || Error::plain(format!("{}: no policy is named {baseline}", path.display()));
        let baseline = compile(baseline, documents.get(baseline).ok_or_else(missing)?)?;
        let (dice, mut runs) = (Generator::new(0), <[Vec<Run>; TRIALS.len()]>::default());
        for (name, document) in &documents {
            let own = &document["Statement"];
            let mut statements = own.as_array().cloned().unwrap_or_else(|| vec![own.clone()]);
            for end in (1..statements.len()).rev() {
                statements.swap(end, *dice.choose(&Vec::from_iter(0..=end)));
            }
            let with = |statements: &[Value]| {
                compile(
                    name,
                    &json!({ "Version": document["Version"].as_str().unwrap_or("2008-10-17"), "Statement": statements }),
                )
            };
            let (policy, shuffled) = (compile(name, document)?, with(&statements)?);
            // No policy is empty, so the only statement gives way to one that matches nothing.
            let idle = [json!({ "Effect": "Allow", "NotAction": "*", "Resource": "*" })];
            let shortened = with(if statements.len() > 1 { &statements[1..] } else { &idle })?;
            let pairs = [(&policy, &shuffled), (&policy, &shortened), (&baseline, &policy), (&policy, &baseline)];
            for (runs, (old, new)) in runs.iter_mut().zip(pairs) {
                runs.push(Run::of(name, old, new)?);
            }
        }
        runs.iter_mut().for_each(|runs| runs.sort_by(|one, other| one.milliseconds.total_cmp(&other.milliseconds)));
        Ok(Self(runs))
    }

    pub fn to_json(&self) -> Value {
        let row = |runs: &[Run]| {
            let share =
                |test: fn(&Run) -> bool| 100.0 * runs.iter().filter(|run| test(run)).count() as f64 / runs.len() as f64;
            let percentile = |share: usize| runs[(runs.len() * share).div_ceil(100) - 1].milliseconds;
            json!({
                "pairs": runs.len(),
                "newAccess": runs.iter().filter(|run| run.verdict == Verdict::NewAccess).count(),
                "exactPercent": share(|run| run.is_exact),
                "under100MsPercent": share(|run| run.milliseconds < 100.0),
                "medianMs": percentile(50),
                "p99Ms": percentile(99),
                "mostMs": percentile(100),
                "slowest": runs.last().map(|run| &run.policy),
                "inexact": runs.iter().filter(|run| !run.is_exact).map(|run| &run.policy).collect::<Vec<_>>(),
            })
        };
        TRIALS.iter().zip(&self.0).map(|(name, runs)| (*name, row(runs))).collect()
    }
}

impl Run {
    /// The time includes the witnesses. An answer is exact if no list of them may lack one.
    fn of(name: &str, old: &Policy, new: &Policy) -> Result<Self> {
        let start = Instant::now();
        let comparison = Compare::new(PolicyKind::Identity).run(old, new).map_err(Error::plain)?;
        let milliseconds = start.elapsed().as_secs_f64() * 1e3;
        let json = serde_json::to_value(&comparison).map_err(Error::plain)?;
        let is_exact = json.get("reason").or(json.get("incomplete")).is_none();
        Ok(Self { policy: name.into(), milliseconds, is_exact, verdict: comparison.verdict() })
    }
}

impl fmt::Display for Proofs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let json = self.to_json();
        let rows = TRIALS.map(|name| {
            let [exact, quick, median, p99, most] =
                ["exactPercent", "under100MsPercent", "medianMs", "p99Ms", "mostMs"]
                    .map(|field| figure(json[name][field].as_f64().unwrap_or_default()));
            [name.into(), json[name]["pairs"].to_string(), exact, quick, median, p99, most]
        });
        f.write_str(&table(
            ["Against", "Pairs", "Exact, %", "Under 100 ms, %", "Median, ms", "p99, ms", "Most, ms"],
            rows,
        ))
    }
}
