//! `iamtable suggest`: logs in, a smaller policy out.

use std::io::{self, Write};
use std::path::PathBuf;

use iamtable::analysis::Suggest;
use iamtable::audit::Logs;
use iamtable::audit::internal::Setup;
use iamtable::{Compiler, Engine};

use super::audit::progress;
use super::common::{Failure, Format, Status, load_estates, print_json, warn};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  Narrow a role's present policies to what it has used:
    iamtable suggest --estate account.json --principal nightly-export logs/ > policy.json
  Write a policy from logs alone:
    iamtable suggest --principal arn:aws:iam::111122223333:role/loader --since 2026-03-01 logs/

The policy goes to standard output, as a list if it takes several, and the notes go to standard error.
The status is 1 if one of its checks fails.")]
pub struct Args {
    /// Logs in any form that `iamtable audit` reads
    #[arg(value_name = "LOG", required = true)]
    logs: Vec<PathBuf>,
    /// The ARN or the name of a user or a role
    #[arg(long)]
    principal: String,
    /// An estate with the principal's present policies, which are then only narrowed. Of several, a later one wins
    #[arg(long, value_name = "FILE")]
    estate: Vec<PathBuf>,
    /// Only records at or after this date or time, in UTC unless it has a zone
    #[arg(long, value_name = "TIME")]
    since: Option<String>,
    /// Only records before this date or time
    #[arg(long, value_name = "TIME")]
    until: Option<String>,
    /// With json, one object has the policies and the notes
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(args: Args, compiler: Compiler) -> Result<Status, Failure> {
    let logs = Logs::find(&args.logs)?;
    logs.warnings().for_each(warn);
    let engine = Engine::new(load_estates(&compiler, &args.estate)?)?;
    let setup = Setup { since: args.since.clone(), until: args.until.clone(), ..Setup::default() };
    let (audit, bar) = progress::attach(setup.audit(&engine, &compiler, &mut warn)?, &logs);
    let suggestion = Suggest::new(&audit, &args.principal).run(logs)?;
    drop(bar);
    if args.format == Format::Json {
        print_json(serde_json::to_string_pretty(&suggestion))?;
    } else {
        print_json(Ok(match &suggestion.policies().collect::<Vec<_>>()[..] {
            [only] => only.to_string(),
            several => format!("[\n{}\n]", several.join(",\n")),
        }))?;
        // If standard error is closed, the status still tells.
        let _ = write!(io::stderr(), "{suggestion}");
    }
    Ok(if suggestion.passes() { Status::Success } else { Status::Finding })
}
