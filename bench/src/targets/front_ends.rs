//! `iamtable eval` and Python's `decide_table`, against the Rust batch. All run on two threads.
//!
//! `eval` is timed as a whole process on a million lines: the workload's are repeated, and the output is thrown away.
//! `decide_table` gets columns of strings.

use std::cell::RefCell;
use std::fs::File;
use std::hint::black_box;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use iamtable::{Engine, Request};
use tempfile::TempDir;

use super::process::{build_iamtable, run};
use super::row::{Bound, Row};
use crate::error::{Error, Result};
use crate::input::{compile, with_requests};
use crate::timing::{Contender, cores, medians, thread_pool};
use crate::workload::{ESTATE_FILE, REQUESTS_FILE, Shape, Workload};

const EVAL: (&str, Bound) =
    ("`iamtable eval`, the whole process on a million lines, to the Rust batch", Bound::AtMost(2.5));
const TABLE: (&str, Bound) = ("`decide_table` to the Rust batch", Bound::AtMost(1.5));
const LINES: usize = 1_000_000;
const THREADS: usize = 2;

/// A ratio, and the figures that it comes from.
type Measured = Result<(f64, String)>;

/// A failure of either program costs only its row, as they are outside the harness.
pub fn rows(options: &super::Options) -> Result<[Row; 2]> {
    let generated = || Ok(Workload::generate(Shape { accounts: 20, count: options.count, seed: options.seed }));
    let workload = options.accounts_20.as_deref().map_or_else(generated, Workload::read)?;
    let scratch = TempDir::new().map_err(Error::in_file(&std::env::temp_dir()))?;
    if options.accounts_20.is_none() {
        workload.write(scratch.path())?;
    }
    let engine = compile(&workload.estate)?;
    with_requests(&engine, &workload.requests, |requests| {
        let folder = options.accounts_20.as_deref().unwrap_or(scratch.path());
        let race = Race { engine: &engine, requests, folder, rounds: options.effort.rounds };
        let iamtable = options.audit.iamtable.clone().map_or_else(build_iamtable, Ok);
        let python = options.python.as_deref().ok_or_else(|| Error::Failed("this needs --python".to_owned()));
        Ok([
            row(EVAL, iamtable.and_then(|iamtable| race.eval(&iamtable, &workload, scratch.path()))),
            row(TABLE, python.and_then(|python| race.table(python))),
        ])
    })
}

fn row((measure, target): (&str, Bound), measured: Measured) -> Row {
    match measured {
        Ok((ratio, detail)) => Row::measured(measure.to_owned(), target, ratio, detail),
        Err(error) => Row::not_run(measure.to_owned(), target, error),
    }
}

struct Race<'a> {
    engine: &'a Engine,
    requests: &'a [Request<'a>],
    /// Holds the same workload as files.
    folder: &'a Path,
    rounds: u16,
}

impl Race<'_> {
    fn batch(&self) -> Result<Contender<'_>> {
        if cores() < THREADS {
            return Err(Error::Failed("this needs two cores".to_owned()));
        }
        let pool = thread_pool(THREADS)?;
        let pass = move || pool.install(|| drop(black_box(self.engine.decide_many(self.requests))));
        Ok(Contender::new(self.requests.len(), pass))
    }

    /// The workload's lines are repeated, or cut off, to make the million.
    fn eval(&self, iamtable: &Path, workload: &Workload, scratch: &Path) -> Measured {
        let command = |requests: &Path| {
            let mut command = Command::new(iamtable);
            command.args(["eval", "--estate"]).arg(self.folder.join(ESTATE_FILE)).arg(requests);
            command.env("RAYON_NUM_THREADS", THREADS.to_string());
            command
        };
        let answers = run(&mut command(&self.folder.join(REQUESTS_FILE)))?;
        let answers = serde_json::Deserializer::from_slice(&answers).into_iter::<serde_json::Value>();
        self.check(answers.map_while(|answer| answer.ok()?["decision"].as_str().map(str::to_owned)))?;

        let (path, lines) = (scratch.join("million.jsonl"), workload.requests.lines().collect::<Vec<_>>());
        let write = |file: File| {
            let mut file = BufWriter::new(file);
            lines.iter().cycle().take(LINES).try_for_each(|(_, line)| writeln!(file, "{line}"))?;
            // Writing back to the disk must not compete with what is timed.
            file.into_inner()?.sync_all()
        };
        File::create(&path).and_then(write).map_err(Error::in_file(&path))?;
        let eval = Contender::fallible(LINES, || run(command(&path).stdout(Stdio::null())));
        let [ours, batch] = medians([eval, self.batch()?], self.rounds)?;
        Ok((ours / batch, format!("{ours:.0} ns / {batch:.0} ns")))
    }

    fn table(&self, python: &Path) -> Measured {
        let script = RefCell::new(Script::start(python, self.folder)?);
        self.check(script.borrow_mut().ask("decisions")?.split_whitespace().map(str::to_owned))?;
        let contender = |form| {
            let script = &script;
            Contender::fallible(self.requests.len(), move || script.borrow_mut().ask(form))
        };
        let contenders = [contender("strings"), contender("dictionaries"), self.batch()?];
        let [strings, encoded, batch] = medians(contenders, self.rounds)?;
        let detail = format!("{strings:.0} ns / {batch:.0} ns; {encoded:.0} ns with dictionary columns");
        Ok((strings / batch, detail))
    }

    /// Refuses a contender that was fast because it was wrong.
    fn check(&self, outcomes: impl Iterator<Item = String>) -> Result<()> {
        match outcomes.eq(self.requests.iter().map(|request| self.engine.decide(request).outcome().as_str())) {
            true => Ok(()),
            false => Err(Error::Failed("its decisions differ from the library's".to_owned())),
        }
    }
}

/// `python/bench/table.py`, which stays running so that it can take turns with the batch.
struct Script {
    child: Child,
    output: Option<BufReader<ChildStdout>>,
}

impl Script {
    fn start(python: &Path, folder: &Path) -> Result<Self> {
        let script: PathBuf = [env!("CARGO_MANIFEST_DIR"), "../python/bench/table.py"].iter().collect();
        let mut command = Command::new(python);
        command.args([script, folder.join(ESTATE_FILE), folder.join(REQUESTS_FILE)]).arg(THREADS.to_string());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().map_err(Error::in_file(python))?;
        Ok(Self { output: child.stdout.take().map(BufReader::new), child })
    }

    fn ask(&mut self, order: &str) -> Result<String> {
        let mut answer = String::new();
        let mut exchange = || {
            self.child.stdin.as_mut()?.write_all(format!("{order}\n").as_bytes()).ok()?;
            self.output.as_mut()?.read_line(&mut answer).ok().filter(|length| *length > 0)
        };
        exchange().ok_or_else(|| Error::Failed("Python stopped. It needs iamtable and pyarrow".to_owned()))?;
        Ok(answer)
    }
}

impl Drop for Script {
    /// Waiting closes its input, which ends it.
    fn drop(&mut self) {
        _ = self.child.wait();
    }
}
