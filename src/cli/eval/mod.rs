//! `iamtable eval`: requests in, decisions out, line for line.

mod answers;
mod blocks;
#[cfg(test)]
mod tests;
mod workers;

use std::io::{self, Write};
use std::path::PathBuf;

use iamtable::{Compiler, Engine};
use iamtable_compiler::input;

use super::common::{Failure, Format, Status, load_estates};
use answers::Job;
use blocks::Blocks;

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  iamtable eval --estate estate.json requests.jsonl > decisions.jsonl

Blank lines are passed over. A line that cannot be used gives {\"error\": \"…\"} in its place, and status 2 at the end.")]
pub struct Args {
    /// An estate in any supported format. Of several, a later one wins
    #[arg(long, value_name = "FILE")]
    estate: Vec<PathBuf>,
    /// One JSON request on each line, or - for standard input
    #[arg(value_name = "REQUESTS")]
    requests: PathBuf,
    /// The output is JSON lines either way
    #[arg(long, value_enum, default_value_t, hide = true)]
    format: Format,
}

pub fn run(args: Args, compiler: Compiler) -> Result<Status, Failure> {
    let engine = Engine::new(load_estates(&compiler, &args.estate)?)?;
    let blocks = Blocks::new(input::open(&args.requests, compiler.limits())?, compiler.limits());
    // The process ends with the job, and freeing a large estate would only delay that.
    let job: &Job = Box::leak(Box::new(Job { compiler, engine, file: input::name_of(&args.requests) }));
    let name = &job.file;
    let (mut answered, mut bad_lines) = (0, 0);
    for answers in workers::start(job, blocks).map_err(|it| Failure::new(format!("cannot start a thread: {it}")))? {
        let answers = answers.map_err(|error| Failure::new(format!("{name}: cannot be read: {error}")))?;
        (answered, bad_lines) = (answered + answers.lines, bad_lines + answers.bad_lines);
        io::stdout().write_all(&answers.text).map_err(Failure::writing)?;
    }
    match bad_lines {
        0 => Ok(Status::Success),
        _ => Err(Failure::new(format!("{name}: {bad_lines} of {answered} lines cannot be used; the output says why"))),
    }
}
