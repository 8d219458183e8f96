//! The command line: one module for each command.

mod access;
mod audit;
mod check;
mod common;
mod compare;
mod completions;
mod eval;
mod limits;
#[cfg(feature = "serve")]
mod serve;
mod suggest;
mod tables;
mod test;
mod validate;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use iamtable::Compiler;

use common::Status;

/// Decides AWS IAM and S3 requests as AWS does, and audits logs against policies
#[derive(Parser)]
#[command(name = "iamtable", version, max_term_width = 120)]
#[command(after_help = "\
Examples:
  iamtable audit --propose-scp draft.json logs/
  iamtable validate --type bucket policy.json
  iamtable check --help

Exit status: 0 for success, 1 for a finding, 2 for input that cannot be used.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    limits: limits::Args,
}

#[derive(Subcommand)]
enum Command {
    /// Replay logs against an estate, or against a proposed change to it
    Audit(Box<audit::Args>),
    /// Decide one request, and say why
    Check(Box<check::Args>),
    /// Tell whether a new policy, or a plan, allows anything that the old does not
    Compare(compare::Args),
    /// Decide a file of requests, one JSON line out for each line in
    Eval(eval::Args),
    /// Decide over HTTP: for any client, for MinIO and RustFS, and as AWS's policy simulator
    #[cfg(feature = "serve")]
    Serve(serve::Args),
    /// Run files of cases
    Test(test::Args),
    /// Tell whether AWS would accept policies, and warn of likely mistakes
    Validate(validate::Args),
    /// List everyone who can do an action on a resource
    WhoCan(access::WhoArgs),
    /// List all that one principal can do
    WhatCan(access::WhatArgs),
    /// Write a small policy that keeps a principal's logged calls working
    Suggest(suggest::Args),
    /// Print an estate's compiled tables, for debugging
    Tables(tables::Args),
    /// Print a script that completes commands and flags in a shell
    Completions(completions::Args),
}

pub fn main() -> ExitCode {
    let Cli { command, limits } = Cli::parse();
    // The Parquet crate panics on some damage, and the report then names the file.
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if std::thread::current().name() != Some("parquet") {
            report_panic(panic);
        }
    }));
    let compiler = Compiler::with_limits(limits.get());
    let result = match command {
        Command::Audit(args) => audit::run(*args, compiler),
        Command::Check(args) => check::run(*args, compiler),
        Command::Compare(args) => compare::run(args, compiler),
        Command::Eval(args) => eval::run(args, compiler),
        #[cfg(feature = "serve")]
        Command::Serve(args) => serve::run(args, compiler),
        Command::Test(args) => test::run(args, compiler),
        Command::Validate(args) => validate::run(args, compiler),
        Command::WhoCan(args) => access::who_can(args, compiler),
        Command::WhatCan(args) => access::what_can(args, compiler),
        Command::Suggest(args) => suggest::run(args, compiler),
        Command::Tables(args) => tables::run(args, compiler),
        Command::Completions(args) => completions::run(args, Cli::command()),
    };
    let status = result.unwrap_or_else(|failure| {
        // If standard error is closed too, the status is all that is left.
        let _ = writeln!(std::io::stderr(), "error: {failure}");
        Status::BadInput
    });
    ExitCode::from(status as u8)
}
