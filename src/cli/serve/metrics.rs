//! Counts, in Prometheus's text format.

use std::fmt::Write;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use hyper::StatusCode;
use iamtable::Outcome;
use iamtable_engine::named;

use super::estate::State;

named! {
    Route {
        Decide = "decide",
        Minio = "minio",
        Rustfs = "rustfs",
        Simulator = "simulator",
        Health = "healthz",
        Metrics = "metrics",
        Other = "other",
    }
}

/// The upper bounds of the histogram, in microseconds.
const BOUNDS: [u64; 7] = [10, 30, 100, 1_000, 10_000, 100_000, 1_000_000];
const STATUSES: [&str; 3] = ["2xx", "4xx", "5xx"];

#[derive(Default)]
struct OfRoute {
    calls: [AtomicU64; STATUSES.len()],
    durations: [AtomicU64; BOUNDS.len() + 1],
    nanoseconds: AtomicU64,
}

#[derive(Default)]
pub struct Metrics {
    routes: [OfRoute; Route::ALL.len()],
    /// By outcome, and last the requests that could not be used.
    decisions: [AtomicU64; Outcome::ALL.len() + 1],
    pub connections: AtomicU64,
}

impl Metrics {
    pub fn count_call(&self, route: Route, status: StatusCode, time: Duration) {
        let own = &self.routes[route as usize];
        own.calls[usize::from(status.is_client_error()) + 2 * usize::from(status.is_server_error())]
            .fetch_add(1, Relaxed);
        own.durations[BOUNDS.partition_point(|bound| Duration::from_micros(*bound) < time)].fetch_add(1, Relaxed);
        own.nanoseconds.fetch_add(time.as_nanos() as u64, Relaxed);
    }

    /// `None` for a request that could not be used.
    pub fn count_decision(&self, outcome: Option<Outcome>) {
        self.decisions[outcome.map_or(Outcome::ALL.len(), |it| it as usize)].fetch_add(1, Relaxed);
    }

    pub fn text(&self, estate: &State) -> String {
        let mut out = String::new();
        let mut family = |name: &str, kind: &str, help: &str, samples: Vec<(String, f64)>| {
            _ = writeln!(out, "# HELP iamtable_{name} {help}\n# TYPE iamtable_{name} {kind}");
            samples.iter().for_each(|(rest, value)| _ = writeln!(out, "iamtable_{name}{rest} {value}"));
        };
        let value = |counter: &AtomicU64| counter.load(Relaxed) as f64;
        let (mut calls, mut durations) = (Vec::new(), Vec::new());
        for (route, own) in Route::ALL.iter().zip(&self.routes) {
            let by_status = STATUSES.iter().zip(&own.calls);
            calls.extend(
                by_status.map(|(status, it)| (format!("{{route=\"{route}\",status=\"{status}\"}}"), value(it))),
            );
            let bounds = BOUNDS.iter().map(|bound| (*bound as f64 / 1e6).to_string()).chain(["+Inf".into()]);
            let mut total = 0.0;
            for (bound, count) in bounds.zip(&own.durations) {
                total += value(count);
                durations.push((format!("_bucket{{route=\"{route}\",le=\"{bound}\"}}"), total));
            }
            durations.push((format!("_sum{{route=\"{route}\"}}"), value(&own.nanoseconds) / 1e9));
            durations.push((format!("_count{{route=\"{route}\"}}"), total));
        }
        let outcomes = Outcome::ALL.iter().map(|outcome| outcome.as_str()).chain(["error"]).zip(&self.decisions);
        let decisions = outcomes.map(|(name, count)| (format!("{{decision=\"{name}\"}}"), value(count))).collect();
        let reloads = [("ok", estate.generation - 1), ("failed", estate.failures)];
        let reloads = reloads.map(|(result, count)| (format!("{{result=\"{result}\"}}"), count as f64));
        let one = |value: f64| vec![(String::new(), value)];
        family("requests_total", "counter", "Calls over HTTP.", calls);
        family("request_duration_seconds", "histogram", "From a call's headers to its answer.", durations);
        family("decisions_total", "counter", "Decisions of /v1/decide and the hooks.", decisions);
        family("reloads_total", "counter", "Reloads of the estate.", reloads.into());
        family(
            "estate_stale",
            "gauge",
            "1 while the estate's files are broken.",
            one(estate.error.iter().len() as f64),
        );
        family("connections", "gauge", "Open connections.", one(value(&self.connections)));
        out
    }
}
