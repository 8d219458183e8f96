//! Answers a block of lines: the usual ones in groups, and each other one by itself.

use iamtable::{Compiler, Decision, Engine, Limit};
use iamtable_compiler::limits;
use iamtable_compiler::output::DecisionJson;
use iamtable_compiler::quick::{DecisionLines, RequestLines};
use iamtable_engine::batch::decide_each;
use serde_json::json;

use super::blocks::Block;

/// How many requests the engine is given at a time.
const GROUP: usize = 256;

pub struct Job {
    pub compiler: Compiler,
    pub engine: Engine,
    /// How messages name the input.
    pub file: String,
}

#[derive(Debug, Default, PartialEq)]
pub struct Answers {
    pub text: Vec<u8>,
    pub lines: usize,
    pub bad_lines: usize,
}

impl Answers {
    fn push(&mut self, answer: Result<String, String>) {
        (self.lines, self.bad_lines) = (self.lines + 1, self.bad_lines + usize::from(answer.is_err()));
        self.text.extend(answer.unwrap_or_else(|message| json!({ "error": message }).to_string()).as_bytes());
        self.text.push(b'\n');
    }
}

/// What one thread keeps from block to block.
pub struct Answerer<'j> {
    job: &'j Job,
    writer: DecisionLines,
}

impl<'j> Answerer<'j> {
    pub fn new(job: &'j Job) -> Self {
        Self { job, writer: DecisionLines::default() }
    }

    pub fn answer(&mut self, block: &Block) -> Answers {
        let mut answers = Answers { text: Vec::with_capacity(block.bytes.len() / 2), ..Answers::default() };
        let mut group = RequestLines::new(self.job.compiler.limits(), GROUP);
        let (mut rest, mut number) = (block.bytes, block.first);
        // The start of `rest`, as far as it is known to be text.
        let mut text = "";
        while !rest.is_empty() {
            if text.is_empty() {
                text = valid_start(rest);
            }
            let (mut count, mut length) = (0, 0);
            while count < GROUP
                && let Some(line) = text.get(length..).and_then(|text| group.push(text))
            {
                (count, length) = (count + 1, length + line);
            }
            self.answer_group(&mut group, number, &mut answers);
            if count < GROUP && length < rest.len() {
                let line = &rest[length..];
                let line = &line[..memchr::memchr(b'\n', line).unwrap_or(line.len())];
                self.job.answer_line(line, number + count, &mut answers);
                (count, length) = (count + 1, length + line.len() + 1);
            }
            (rest, text) = (rest.get(length..).unwrap_or_default(), text.get(length..).unwrap_or_default());
            number += count;
        }
        answers
    }

    fn answer_group(&mut self, group: &mut RequestLines, mut number: usize, answers: &mut Answers) {
        group.drain(|requests| {
            let mut decisions = Vec::with_capacity(requests.len());
            decide_each(&self.job.engine, requests, |decision| decisions.push(decision));
            for run in decisions.chunk_by(|one, next| one.error().or(next.error()).is_none()) {
                match run.first().and_then(Decision::error) {
                    Some(error) => answers.push(Err(format!("{}:{number}: {error}", self.job.file))),
                    None => {
                        self.writer.write(run, &mut answers.text);
                        answers.lines += run.len();
                    }
                }
                number += run.len();
            }
        });
    }
}

fn valid_start(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).or_else(|error| str::from_utf8(&bytes[..error.valid_up_to()])).unwrap_or_default()
}

impl Job {
    /// Takes any line, without its end, and says what is wrong with it.
    pub fn answer_line(&self, line: &[u8], number: usize, answers: &mut Answers) {
        match limits::check(self.compiler.limits(), Limit::LineBytes, line.len(), "the line") {
            Ok(()) if line.trim_ascii().is_empty() => {}
            Ok(()) => answers.push(self.decide(line, number)),
            Err(cause) => answers.push(Err(format!("{}:{number}: {cause}", self.file))),
        }
    }

    fn decide(&self, line: &[u8], number: usize) -> Result<String, String> {
        let Self { compiler, engine, file } = self;
        let text = str::from_utf8(line).map_err(|_| format!("{file}:{number}: the line is not UTF-8 text"))?;
        if text.trim_start().starts_with('[') || text.trim() == "{" {
            return Err(format!("{file}:{number}: expected one whole request on each line, as `jq -c` writes them"));
        }
        let request = compiler.request(text.trim_end(), engine);
        let request =
            request.map_err(|it| format!("{file}:{number}:{}: {}", it.column().unwrap_or(1), it.message()))?;
        request.with(|request| {
            let decision = engine.decide(request);
            match decision.error() {
                Some(error) => Err(format!("{file}:{number}: {error}")),
                None => serde_json::to_string(&DecisionJson(&decision)).map_err(|error| error.to_string()),
            }
        })
    }
}
