//! An S3 server on `s3s-fs` that authorizes every call with iamtable. `docs/server.md` is its manual.

mod access_log;
mod buckets;
mod credentials;
mod disk;
mod encryption;
mod error;
mod grants;
mod index;
mod keys;
mod listing;
mod locks;
mod objects;
mod preflight;
mod records;
mod routes;
mod serve;
mod store;
mod unguarded;
mod upgrade;

use std::io::Write;
use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser;
use iamtable::s3::s3s::Guard;
use iamtable::{Compiler, Engine, Estate, LiveEngine};
use s3s::service::S3ServiceBuilder;

use crate::access_log::AccessLog;
use crate::credentials::Credentials;
use crate::disk::Disk;
use crate::error::{Failure, Result};
use crate::store::Store;

/// An S3 server that decides requests as AWS does
#[derive(Parser)]
#[command(name = "server")]
struct Options {
    /// Where buckets and objects are kept
    #[arg(long, value_name = "DIR")]
    root: PathBuf,
    /// Principals, accounts and organisations, in any format that iamtable loads. May be repeated
    #[arg(long, value_name = "FILE", required_unless_present = "print_estate")]
    estate: Vec<PathBuf>,
    /// JSON of the form {"ACCESS KEY": {"secretKey": "…", "principal": "ARN"}}
    #[arg(long, value_name = "FILE", required_unless_present = "print_estate")]
    credentials: Option<PathBuf>,
    /// The address to listen on. Port 0 picks a free one
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:8014")]
    listen: SocketAddr,
    /// Append an S3 server access log to this file
    #[arg(long, value_name = "FILE")]
    access_log: Option<PathBuf>,
    /// Believe X-Forwarded-For and X-Forwarded-Proto from this peer. May be repeated
    #[arg(long, value_name = "IP")]
    trusted_proxy: Vec<IpAddr>,
    /// Print the stored buckets as an estate, for `iamtable audit` and `iamtable check`, and exit
    #[arg(long, conflicts_with_all = ["estate", "credentials"])]
    print_estate: bool,
    /// For measuring, on loopback only: serve nothing but GetObject, to every signed request
    #[arg(long, conflicts_with = "access_log")]
    without_authorization: bool,
}

fn main() -> ExitCode {
    match run(Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            error::report(&failure);
            ExitCode::from(2)
        }
    }
}

fn run(options: Options) -> Result<()> {
    let Some(credentials) = &options.credentials else {
        let estate = buckets::as_estate(&Disk::to_read(&options.root))?;
        return writeln!(std::io::stdout(), "{estate:#}").map_err(Failure::of("standard output"));
    };
    if options.without_authorization && !options.listen.ip().is_loopback() {
        return Err(Failure::new("--without-authorization", "this needs a loopback address to listen on"));
    }
    let engine = Arc::new(LiveEngine::new(load(&options.estate)?));
    let credentials = Credentials::load(credentials)?;
    let log = options.access_log.as_deref().map(AccessLog::open).transpose()?;
    let store = Store::open(&options.root, engine.clone())?;

    let mut builder = if options.without_authorization {
        S3ServiceBuilder::new(unguarded::Unguarded(store))
    } else {
        let proxies: Vec<_> = options.trusted_proxy.iter().map(IpAddr::to_canonical).collect();
        let mut guard = Guard::new(engine.clone(), credentials.clone(), store);
        if log.is_some() {
            guard = guard.with_observer(move |verdict| access_log::observe(&engine.snapshot(), verdict));
        }
        guard.with_trusted_proxies(move |peer| proxies.contains(&peer)).into_builder()
    };
    builder.set_auth(credentials);
    serve::run(options.listen, builder.build(), log)
}

fn load(paths: &[PathBuf]) -> Result<Engine> {
    let mut estate = Estate::new();
    for path in paths {
        estate.merge(Compiler::new().load(path).map_err(Failure::of("--estate"))?);
    }
    estate.warnings().for_each(error::warn);
    Engine::new(estate).map_err(Failure::of("--estate"))
}
