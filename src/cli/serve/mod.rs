//! `iamtable serve`: decisions over HTTP.

mod connections;
mod decide;
mod estate;
mod hook;
mod log;
mod metrics;
mod routes;
mod server;
mod simulator;
mod token;
mod watch;

use std::net::SocketAddr;
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use iamtable::Compiler;
use iamtable_engine::arn::is_account_id;

use super::common::{Failure, Status, pair};
use estate::Estates;
use log::DecisionLog;
use server::{Limits, Server};
use token::Token;

const HOOKS: &str = "MinIO's and RustFS's hooks";
const LIMITS: &str = "Limits on clients";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  iamtable serve --estate estate.json --account 111122223333
  curl --data @request.json http://127.0.0.1:8181/v1/decide
  aws iam simulate-custom-policy --endpoint-url http://127.0.0.1:8181 --region us-east-1 \\
      --policy-input-list \"$(cat policy.json)\" --action-names s3:GetObject

Routes: POST /v1/decide, /v1/minio, /v1/rustfs and /; GET /healthz and /metrics.
It reloads the estate when its files change, and on SIGHUP.")]
pub struct Args {
    /// An estate in any supported format. Of several, a later one wins
    #[arg(long, value_name = "FILE")]
    estate: Vec<PathBuf>,
    /// Port 0 picks one. Any address but loopback needs a token
    #[arg(long, value_name = "ADDRESS:PORT", default_value = "127.0.0.1:8181")]
    listen: SocketAddr,
    /// A file with the token that every request must carry. The variable IAMTABLE_TOKEN may give it instead
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// Append each request of /v1/decide and the hooks, with its decision, in a form that `eval` replays
    #[arg(long, value_name = "FILE")]
    decision_log: Option<PathBuf>,

    /// The account of their users and buckets. The default is the estate's, if its users and roles are all in one
    #[arg(long, value_name = "ID", value_parser = account, help_heading = HOOKS)]
    account: Option<String>,
    /// A context key for all their requests, such as aws:RequestedRegion=eu-west-1
    #[arg(long, value_name = "KEY=VALUE", value_parser = pair, help_heading = HOOKS)]
    context: Vec<(String, String)>,
    /// Believe an address that came from X-Forwarded-For or the like. Only for a server behind a proxy that sets them all
    #[arg(long, help_heading = HOOKS)]
    trust_forwarded: bool,

    /// The longest body
    #[arg(long, value_name = "BYTES", default_value = "8388608", help_heading = LIMITS)]
    max_body: NonZeroUsize,
    /// The most decisions in one call
    #[arg(long, value_name = "N", default_value = "10000", help_heading = LIMITS)]
    max_batch: NonZeroUsize,
    /// The most connections. Others wait
    #[arg(long, value_name = "N", default_value = "512", help_heading = LIMITS)]
    max_connections: NonZeroU32,
    /// A connection is closed when it has gone this long without completing a call
    #[arg(long, value_name = "SECONDS", default_value = "30", help_heading = LIMITS)]
    timeout: NonZeroU32,
}

fn account(text: &str) -> Result<String, &'static str> {
    if is_account_id(text) { Ok(text.into()) } else { Err("an account's id has twelve digits") }
}

pub fn run(args: Args, compiler: Compiler) -> Result<Status, Failure> {
    let token = Token::read(args.token_file.as_deref())?;
    if token.is_none() && !args.listen.ip().to_canonical().is_loopback() {
        let advice = "give one with --token-file FILE or the variable IAMTABLE_TOKEN";
        return Err(Failure::new(format!("{} is not loopback, so it needs a token: {advice}", args.listen.ip())));
    }
    let estates = Estates::load(compiler.clone(), args.estate)?;
    let server = Arc::new(Server {
        compiler,
        estates,
        token,
        log: args.decision_log.map(DecisionLog::open).transpose()?,
        hooks: hook::Settings { account: args.account, context: args.context, trusts_forwarded: args.trust_forwarded },
        limits: Limits {
            body: args.max_body.get(),
            batch: args.max_batch.get(),
            connections: args.max_connections.get().min(1 << 20),
            timeout: Duration::from_secs(args.timeout.get().into()),
        },
        metrics: Default::default(),
        is_stopping: Default::default(),
    });
    watch::start(server.clone()).map_err(|error| Failure::new(format!("cannot watch the estate: {error}")))?;
    connections::serve(args.listen, server)?;
    Ok(Status::Success)
}
