//! `iamtable serve` on loopback: `/v1/decide` beside the health route, and reloads under that load.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;
use std::{fmt, thread};

use serde_json::{Value, json};

use super::TURN;
use super::client::Client;
use super::running::Running;
use crate::error::{Error, Result};
use crate::output::{figure, table};
use crate::targets::process::{build_iamtable, run};
use crate::timing::{Timing, cores};
use crate::workload::{ESTATE_FILE, Shape, Workload};

const ROUTES: [&str; 2] = ["/healthz", "/v1/decide"];

#[derive(Debug, clap::Args)]
pub struct Options {
    /// The command's binary. By default the harness builds the release binary
    #[arg(long, value_name = "FILE")]
    iamtable: Option<PathBuf>,
    #[command(flatten)]
    shape: Shape,
    /// Connections, each with one request in flight
    #[arg(long, default_value_t = 8, value_parser = clap::value_parser!(u16).range(1..=256))]
    connections: u16,
    /// Turns of a second for each route. Each figure is their median
    #[arg(long, default_value_t = 9, value_parser = clap::value_parser!(u16).range(1..=100))]
    rounds: u16,
    /// How many times the estate is reloaded under load
    #[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u16).range(2..))]
    reloads: u16,
}

pub struct DecisionRates {
    /// For each of [`ROUTES`]: calls a second, and the 50th and 99th percentile of their microseconds.
    routes: [[f64; 3]; 2],
    calls_during_reloads: usize,
    /// Resident memory after each reload. Only Linux tells.
    megabytes: Vec<f64>,
    reloads: u16,
    connections: u16,
}

/// The sorted microseconds of each call that clients make while `meanwhile` runs. A failed call ends the run.
fn under_load(
    address: SocketAddr,
    calls: &[String],
    connections: u16,
    meanwhile: impl FnOnce() -> Result<()>,
) -> Result<Vec<f32>> {
    let is_over = AtomicBool::new(false);
    let load = |connection: usize| -> Result<Vec<f32>> {
        let (mut client, mut times) = (Client::connect(address)?, Vec::new());
        for call in calls.iter().cycle().skip(connection * calls.len() / usize::from(connections)) {
            let start = Instant::now();
            client.expect(call, 200)?;
            times.push(start.elapsed().as_secs_f32() * 1e6);
            if is_over.load(Relaxed) {
                break;
            }
        }
        Ok(times)
    };
    thread::scope(|scope| {
        let clients: Vec<_> = (0..connections.into()).map(|connection| scope.spawn(move || load(connection))).collect();
        let result = meanwhile();
        is_over.store(true, Relaxed);
        let each = clients.into_iter().map(|client| client.join().map_err(|_| Error::plain("a client panicked"))?);
        let mut times = each.collect::<Result<Vec<_>>>()?.concat();
        times.sort_by(f32::total_cmp);
        result.map(|()| times)
    })
}

fn resident_megabytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?.split_whitespace().next()?;
    Some(kilobytes.parse::<f64>().ok()? / 1024.0)
}

impl DecisionRates {
    pub fn measure(options: &Options) -> Result<Self> {
        let (workload, folder) = (Workload::generate(options.shape), tempfile::tempdir().map_err(Error::plain)?);
        workload.write(folder.path())?;
        let mut command = Command::new(options.iamtable.clone().map_or_else(build_iamtable, Ok)?);
        command.args(["serve", "--estate"]).arg(folder.path().join(ESTATE_FILE)).stderr(Stdio::piped());
        let (mut server, address) = Running::start(&mut command)?;
        let decide = |(_, line): (_, &str)| {
            format!("POST /v1/decide HTTP/1.1\r\nhost:{address}\r\ncontent-length:{}\r\n\r\n{line}", line.len())
        };
        let calls = [
            vec![format!("GET /healthz HTTP/1.1\r\nhost:{address}\r\n\r\n")],
            workload.requests.lines().map(decide).collect(),
        ];

        let mut samples: [[Vec<f64>; 3]; 2] = Default::default();
        // The first round warms the server up.
        for round in 0..=options.rounds {
            for (calls, samples) in calls.iter().zip(&mut samples) {
                let rest = || {
                    thread::sleep(TURN);
                    Ok(())
                };
                let times = under_load(address, calls, options.connections, rest)?;
                let percentile = |share: usize| f64::from(times[times.len() * share / 100]);
                let figures = [times.len() as f64 / TURN.as_secs_f64(), percentile(50), percentile(99)];
                samples
                    .iter_mut()
                    .zip(figures)
                    .for_each(|(samples, figure)| samples.extend((round > 0).then_some(figure)));
            }
        }

        let (mut log, mut megabytes) = (server.log(), Vec::new());
        let reload_all = || {
            (0..options.reloads).try_for_each(|_| {
                run(Command::new("sh").args(["-c", &format!("kill -HUP {}", server.id())]))?;
                let line = log.find(|line| !line.starts_with("warning")).unwrap_or_default();
                megabytes.extend(resident_megabytes(server.id()));
                if line.starts_with("reloaded") {
                    Ok(())
                } else {
                    Err(Error::Failed(format!("a reload failed: {line}")))
                }
            })
        };
        let calls_during_reloads = under_load(address, &calls[1], options.connections, reload_all)?.len();
        let routes = samples.map(|route| route.map(|samples| Timing::of(samples).median));
        Ok(Self { routes, calls_during_reloads, megabytes, reloads: options.reloads, connections: options.connections })
    }

    fn ratio(&self) -> f64 {
        self.routes[1][0] / self.routes[0][0]
    }

    pub fn to_json(&self) -> Value {
        let route =
            |[rate, p50, p99]: [f64; 3]| json!({ "perSecond": rate, "p50Microseconds": p50, "p99Microseconds": p99 });
        json!({
            "healthz": route(self.routes[0]),
            "decide": route(self.routes[1]),
            "ratio": self.ratio(),
            "reloads": { "count": self.reloads, "calls": self.calls_during_reloads, "residentMegabytes": self.megabytes },
            "connections": self.connections,
            "cores": cores(),
        })
    }
}

impl fmt::Display for DecisionRates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = ROUTES
            .iter()
            .zip(self.routes)
            .map(|(name, [rate, p50, p99])| [name.to_string(), figure(rate), figure(p50), figure(p99)]);
        writeln!(f, "{}", table(["Route", "Calls a second", "p50, µs", "p99, µs"], rows))?;
        writeln!(
            f,
            "Ratio: {:.2}, to a target of 0.8. Connections: {}. Cores: {}",
            self.ratio(),
            self.connections,
            cores()
        )?;
        writeln!(f, "During {} reloads, all {} calls were answered.", self.reloads, self.calls_during_reloads)?;
        let most = |part: &[f64]| figure(part.iter().copied().fold(0.0, f64::max));
        let fifths: Vec<_> = self.megabytes.chunks(self.megabytes.len().div_ceil(5).max(1)).map(most).collect();
        writeln!(f, "The most resident memory in each fifth of them, in MB: {}", fifths.join(", "))
    }
}
