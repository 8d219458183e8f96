//! The command line of the benchmark harness.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use iamtable_bench::compare::{Comparison, Effort};
use iamtable_bench::error::{Error, Result};
use iamtable_bench::input::{self, Source};
use iamtable_bench::logs;
use iamtable_bench::output::{Format, write_file};
use iamtable_bench::proofs::Proofs;
use iamtable_bench::server::decisions::{self, DecisionRates};
use iamtable_bench::server::{self, ServerRates};
use iamtable_bench::targets::{self, Targets};
use iamtable_bench::workload::{Shape, Workload};
use serde_json::Value;

/// Benchmarks for iamtable. Build with --release
#[derive(Parser)]
enum Command {
    /// Write a synthetic estate.json and requests.jsonl
    Generate {
        /// Where to write them
        folder: PathBuf,
        #[command(flatten)]
        shape: Shape,
        /// Also write the traffic as gzipped CloudTrail files and S3 server access logs
        #[arg(long)]
        logs: bool,
    },
    /// Time iamtable beside the look-up floor, the reference evaluator and other engines
    Compare {
        /// The estate
        #[arg(long, value_name = "FILE")]
        estate: PathBuf,
        /// One JSON request a line
        #[arg(long, value_name = "FILE")]
        requests: PathBuf,
        #[command(flatten)]
        effort: Effort,
        /// How to print the report
        #[arg(long, default_value = "text")]
        format: Format,
    },
    /// Time `iamtable compare` on identity policies: each against itself, shuffled and shortened, and against a baseline
    Proofs {
        /// A JSON object of policies by name, which may be gzipped
        policies: PathBuf,
        /// The name of one of them
        #[arg(long, default_value = "arn:aws:iam::aws:policy/ReadOnlyAccess")]
        baseline: String,
        /// How to print the report
        #[arg(long, default_value = "text")]
        format: Format,
    },
    /// Measure `iamtable serve`: decisions a second beside its health route, and reloads under that load
    Serve {
        #[command(flatten)]
        options: decisions::Options,
        /// How to print the report
        #[arg(long, default_value = "text")]
        format: Format,
    },
    /// Measure the example S3 server's requests a second, with and without authorization
    Server {
        #[command(flatten)]
        options: server::Options,
        /// How to print the report
        #[arg(long, default_value = "text")]
        format: Format,
    },
    /// Measure every speed and memory target. Exits with 1 if one is missed
    Targets {
        #[command(flatten)]
        options: Box<targets::Options>,
        /// Also write an SVG chart
        #[arg(long, value_name = "FILE")]
        chart: Option<PathBuf>,
        /// How to print the report
        #[arg(long, default_value = "text")]
        format: Format,
    },
}

fn main() -> ExitCode {
    run(Command::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

fn run(command: Command) -> Result<ExitCode> {
    match command {
        Command::Generate { folder, shape, logs } => {
            let workload = Workload::generate(shape);
            if logs {
                logs::write(&workload, &folder)?;
            }
            workload.write(&folder)?;
        }
        Command::Compare { estate, requests, effort, format } => {
            let (engine, requests) = (input::load(&estate)?, Source::read(&requests)?);
            let comparison = Comparison::run(&engine, input::estate_json(&estate)?.as_ref(), &requests, effort)?;
            print(format, &comparison, &comparison.to_json())?;
        }
        Command::Proofs { policies, baseline, format } => {
            let proofs = Proofs::measure(&policies, &baseline)?;
            print(format, &proofs, &proofs.to_json())?;
        }
        Command::Serve { options, format } => {
            let rates = DecisionRates::measure(&options)?;
            print(format, &rates, &rates.to_json())?;
        }
        Command::Server { options, format } => {
            let rates = ServerRates::measure(&options)?;
            print(format, &rates, &rates.to_json())?;
        }
        Command::Targets { options, chart, format } => {
            let targets = Targets::measure(&options, |stage| eprintln!("measuring {stage}"))?;
            print(format, &targets, &targets.to_json())?;
            if let Some(path) = chart {
                write_file(&path, targets.to_svg())?;
            }
            return Ok(ExitCode::from(u8::from(targets.any_missed())));
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn print(format: Format, text: &impl std::fmt::Display, json: &Value) -> Result<()> {
    if cfg!(debug_assertions) {
        eprintln!("warning: this is a debug build, so its timings say little; use --release");
    }
    let written = match format {
        Format::Text => write!(io::stdout(), "{text}"),
        Format::Json => writeln!(io::stdout(), "{json:#}"),
    };
    written.map_err(|error| Error::Failed(format!("cannot write the report: {error}")))
}
