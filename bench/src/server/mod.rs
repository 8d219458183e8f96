//! The example S3 server's requests a second on loopback, with and without authorization.
//!
//! The load is signed GetObject calls over 8 connections. Each passes an SCP, a boundary, an identity policy and a
//! bucket policy of 21 statements. Both servers verify the signature and read the object in the same way, so the
//! difference is the whole guard. They take turns of one second, and each figure is the median of nine.

mod client;
pub mod decisions;
mod instance;
mod running;

use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{fmt, thread};

use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::output::table;
use crate::targets::process::build;
use crate::timing::{Timing, cores};
use client::{Client, signed};
use instance::{Instance, OBJECT, READER};

const TURN: Duration = Duration::from_secs(1);

#[derive(Debug, clap::Args)]
pub struct Options {
    /// The server's binary. By default the harness builds the release binary
    #[arg(long, value_name = "FILE")]
    server: Option<PathBuf>,
    /// Connections, each with one request in flight
    #[arg(long, default_value_t = 8, value_parser = clap::value_parser!(u16).range(1..=256))]
    connections: u16,
    /// Turns of a second for each server. Each figure is their median
    #[arg(long, default_value_t = 9, value_parser = clap::value_parser!(u16).range(1..=100))]
    rounds: u16,
}

pub struct ServerRates {
    with: Timing,
    without: Timing,
    connections: u16,
}

impl ServerRates {
    pub fn measure(options: &Options) -> Result<Self> {
        let binary =
            options.server.clone().map_or_else(|| build("-p iamtable-s3 --features server --example server"), Ok)?;
        let servers = [Instance::with_authorization(&binary)?, Instance::without_authorization(&binary)?];
        let mut samples = [Vec::new(), Vec::new()];
        // The first round warms the servers up.
        for round in 0..=options.rounds {
            for (server, samples) in servers.iter().zip(&mut samples) {
                let nanoseconds = nanoseconds_per_request(server, options.connections)?;
                samples.extend((round > 0).then_some(nanoseconds));
            }
        }
        let [with, without] = samples.map(Timing::of);
        Ok(Self { with, without, connections: options.connections })
    }

    pub fn to_json(&self) -> Value {
        json!({
            "requestsPerSecond": { "withAuthorization": 1e9 / self.with.median, "withoutAuthorization": 1e9 / self.without.median },
            "connections": self.connections,
            "cores": cores(),
        })
    }
}

fn nanoseconds_per_request(server: &Instance, connections: u16) -> Result<f64> {
    let (request, start) = (signed(server.address, READER, "GET", OBJECT, "")?, Instant::now());
    let load = || -> Result<u32> {
        let (mut client, mut answered) = (Client::connect(server.address)?, 0);
        while answered == 0 || start.elapsed() < TURN {
            client.expect(&request, 200)?;
            answered += 1;
        }
        Ok(answered)
    };
    let answered = thread::scope(|scope| {
        let clients: Vec<_> = (0..connections).map(|_| scope.spawn(load)).collect();
        clients
            .into_iter()
            .map(|client| client.join().map_err(|_| Error::plain("a client panicked"))?)
            .sum::<Result<u32>>()
    })?;
    Ok(start.elapsed().as_nanos() as f64 / f64::from(answered))
}

impl fmt::Display for ServerRates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |(name, timing): (&str, Timing)| {
            let [median, lowest, highest] =
                [timing.median, timing.slowest, timing.fastest].map(|it| format!("{:.0}", 1e9 / it));
            [name.to_owned(), median, lowest, highest]
        };
        let rows = [("With authorization", self.with), ("Without", self.without)].map(row);
        writeln!(f, "{}", table(["GetObject", "Requests a second", "Lowest", "Highest"], rows))?;
        writeln!(
            f,
            "Ratio: {:.2}. Connections: {}. Cores: {}",
            self.without.median / self.with.median,
            self.connections,
            cores()
        )
    }
}
