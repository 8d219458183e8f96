//! `iamtable who-can` and `iamtable what-can`.

use std::io::{self, BufWriter, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;

use iamtable::analysis::{WhatCan, WhoCan, WhoCanReport};
use iamtable::{Compiler, Engine};

use super::common::{Failure, Format, Status, load_estates, pair};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  Who can read which prefixes of a bucket?
    iamtable who-can --estate estate.json --action s3:GetObject --resource arn:aws:s3:::reports
  Who can change it in any way over TLS, if need be by assuming roles?
    iamtable who-can --estate estate.json --action 's3:Put*' --action 's3:Delete*' --resource arn:aws:s3:::reports \\
        --context aws:SecureTransport=true --through-roles")]
pub struct WhoArgs {
    /// Such as s3:GetObject or 's3:Put*'. May be repeated
    #[arg(long, value_name = "PATTERN", required = true)]
    action: Vec<String>,
    /// An ARN, a pattern of ARNs, or '*'. A bucket stands for its objects too. May be repeated
    #[arg(long, value_name = "ARN", required = true)]
    resource: Vec<String>,
    /// The resource's owner, if neither the estate nor the ARN names it
    #[arg(long, value_name = "ID")]
    resource_account: Option<String>,
    /// Also list those who get the access by assuming roles, with the chain
    #[arg(long)]
    through_roles: bool,
    #[command(flatten)]
    shared: SharedArgs,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  iamtable what-can --estate estate.json --principal arn:aws:iam::111122223333:role/loader
  iamtable what-can --estate estate.json --principal anonymous --action 's3:*'")]
pub struct WhatArgs {
    /// The ARN or name of a user or role of the estate; a session's or root's ARN; a service's name; or "anonymous"
    #[arg(long)]
    principal: String,
    /// Only these actions, such as 's3:*'. May be repeated
    #[arg(long, value_name = "PATTERN")]
    action: Vec<String>,
    #[command(flatten)]
    shared: SharedArgs,
}

#[derive(clap::Args)]
struct SharedArgs {
    /// An estate in any supported format. Of several, a later one wins
    #[arg(long, value_name = "FILE", required = true)]
    estate: Vec<PathBuf>,
    /// A context key. Those that are not given are unknown
    #[arg(long, value_name = "KEY=VALUE", value_parser = pair)]
    context: Vec<(String, String)>,
    /// Take a context key to be absent, or a family such as 'aws:RequestTag/*', or with '*' all that are not given
    #[arg(long, value_name = "KEY")]
    absent: Vec<String>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl SharedArgs {
    /// Freeing a large estate piece by piece would only delay the exit.
    fn engine(&self, compiler: &Compiler) -> Result<ManuallyDrop<Engine>, Failure> {
        Ok(ManuallyDrop::new(Engine::new(load_estates(compiler, &self.estate)?)?))
    }
}

pub fn who_can(args: WhoArgs, compiler: Compiler) -> Result<Status, Failure> {
    let engine = args.shared.engine(&compiler)?;
    let mut question = args.action.iter().map(String::as_str).fold(WhoCan::new(&engine), WhoCan::with_action);
    question = args.resource.iter().map(String::as_str).fold(question, WhoCan::with_resource);
    question = args.resource_account.as_deref().into_iter().fold(question, WhoCan::with_resource_account);
    question = args.shared.context.iter().fold(question, |question, (key, value)| question.with_context(key, value));
    question = args.shared.absent.iter().map(String::as_str).fold(question, WhoCan::with_absent);
    let report = if args.through_roles { question.through_roles() } else { question }.run()?;
    print_with(|out| match args.shared.format {
        Format::Text => write!(out, "{report}"),
        Format::Json => write_entries(out, &report),
    })
}

pub fn what_can(args: WhatArgs, compiler: Compiler) -> Result<Status, Failure> {
    let engine = args.shared.engine(&compiler)?;
    let mut question = WhatCan::new(&engine, &args.principal);
    question = args.action.iter().map(String::as_str).fold(question, WhatCan::with_action);
    question = args.shared.context.iter().fold(question, |question, (key, value)| question.with_context(key, value));
    let report = args.shared.absent.iter().map(String::as_str).fold(question, WhatCan::with_absent).run()?;
    print_with(|out| match args.shared.format {
        Format::Text => write!(out, "{report}"),
        Format::Json => serde_json::to_writer_pretty(&mut *out, &report).map_err(io::Error::from).and(writeln!(out)),
    })
}

type Out = BufWriter<io::Stdout>;

fn print_with(write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<Status, Failure> {
    let mut out = BufWriter::with_capacity(64 << 10, io::stdout());
    write(&mut out).and_then(|()| out.flush()).map(|()| Status::Success).map_err(Failure::writing)
}

/// There may be very many entries, so each gets one line.
fn write_entries(out: &mut Out, report: &WhoCanReport) -> io::Result<()> {
    write!(out, "{{\n  \"access\": [")?;
    for (position, entry) in report.access().iter().enumerate() {
        out.write_all(if position == 0 { b"\n    " } else { b",\n    " })?;
        serde_json::to_writer(&mut *out, entry)?;
    }
    writeln!(out, "\n  ],\n  \"gaps\": {}\n}}", report.gaps().collect::<serde_json::Value>())
}
