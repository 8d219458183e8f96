//! A request that is decided but for the end of its resource's name.
//!
//! `prepare` runs the flow on the start of the name. Where the flow tests a resource pattern, it works out what the
//! rest would have to be like (`tables/rest.rs`), notes that, and takes the test as failed. It then runs the flow again
//! with each test taken as met. The ends of these runs are the leaves of a small tree, so they have the flow's own
//! deciding statements.

use std::fmt;

use smallvec::SmallVec;

use crate::arn::Arn;
use crate::decision::Decision;
use crate::estate::Engine;
use crate::evaluate::{self, Assumed, RestTest};
use crate::request::Request;

/// How often the flow is run to prepare a request. What is left then is decided name by name.
const MOST_RUNS: usize = 24;

/// What [`Engine::prepare`] leaves of a request: a decision, or a few tests on the rest of the name that lead to one.
///
/// `Display` prints them.
///
/// ```
/// use iamtable::{Compiler, Engine, Request};
///
/// let text = r#"{"version": 1, "resources": {"arn:aws:s3:::site": {"account": "111122223333", "policy": {"Statement":
///     {"Sid": "Open", "Effect": "Allow", "Principal": "*", "Action": "s3:GetObject", "Resource": "arn:aws:s3:::site/public/*"}}}}}"#;
/// let engine = Engine::new(Compiler::new().estate("estate.json", text)?)?;
///
/// let prepared = engine.prepare(&Request::new("anonymous", "s3:GetObject").with_resource("arn:aws:s3:::site/"));
/// assert!(prepared.decide("public/index.html").is_allowed() && !prepared.decide("draft.html").is_allowed());
/// assert!(prepared.to_string().starts_with("if the rest is like \"public/*\":\n  allowed"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Limits
///
/// - For a start that does not reach the slash after the bucket, or an access point's `/object/`, and under a policy
///   that leaves more than 24 branches, names are decided in full.
/// - All names share the request's context and its object's facts. Where those differ, state them as unknown, and
///   decide the names that come out indeterminate one by one.
/// - It keeps the policies and the context that it was made with, the time included. To keep one for a connection, make
///   it anew after each update, and state `aws:CurrentTime` and `aws:EpochTime` as unknown.
#[derive(Clone)]
pub struct Prepared<'a> {
    engine: &'a Engine,
    request: Request<'a>,
    /// The first is the root. A test's two branches follow it.
    steps: Vec<Step<'a>>,
}

#[derive(Clone)]
enum Step<'a> {
    /// If it fails, the next step follows.
    Test {
        test: RestTest,
        if_met: usize,
    },
    Decided(Decision<'a>),
    /// The whole name is needed.
    InFull,
}

/// Whether every name that starts so is covered by the same entry of the estate.
fn fixes_holder(start: &str) -> bool {
    Arn::parse(start).is_some_and(|arn| match &start[start.len() - arn.child_length()..] {
        child if arn.is_in_access_point() => child.starts_with("/object/"),
        child => arn.is_in_bucket() && !child.is_empty(),
    })
}

impl<'a> Prepared<'a> {
    pub(crate) fn new(engine: &'a Engine, request: &Request<'a>) -> Self {
        let mut prepared = Self { engine, request: *request, steps: Vec::new() };
        match request.known_resource() {
            None => prepared.steps.push(Step::Decided(engine.decide(request))),
            Some(start) if fixes_holder(start) => prepared.explore(Vec::new(), &mut 0),
            Some(_) => prepared.steps.push(Step::InFull),
        }
        prepared
    }

    /// Adds the steps that follow from these answers. One run of the flow finds the tests up to the end at which all
    /// fail. Then each of them is tried as met, the last first.
    fn explore(&mut self, answers: Vec<(RestTest, bool)>, runs: &mut usize) {
        *runs += 1;
        if *runs > MOST_RUNS {
            return self.steps.push(Step::InFull);
        }
        let (given, first) = (answers.len(), self.steps.len());
        let (decision, Assumed { mut answers, is_void, .. }) =
            evaluate::decide_assuming(self.engine, &self.request, Assumed::new(answers));
        if is_void {
            return self.steps.push(Step::InFull);
        }
        self.steps.extend(answers[given..].iter().map(|(test, _)| Step::Test { test: test.clone(), if_met: 0 }));
        // Unknown keys are named in the order in which they were met, which depends on the name.
        self.steps.push(if decision.unknown_keys.len() > 1 { Step::InFull } else { Step::Decided(decision) });
        for asked in (given..answers.len()).rev() {
            answers.truncate(asked + 1);
            answers[asked].1 = true;
            let (at, branch) = (first + asked - given, self.steps.len());
            self.explore(answers.clone(), runs);
            match &mut self.steps[at..] {
                // The test makes no difference.
                [_, Step::Decided(one), Step::Decided(other)] if one.is_same(other) => {
                    self.steps.pop();
                    self.steps.remove(at);
                }
                [Step::Test { if_met, .. }, ..] => *if_met = branch,
                _ => {}
            }
        }
    }

    /// The decision for the resource whose name goes on with `rest`. It equals that of [`Engine::decide`], and
    /// allocates nothing. If the request had no resource, or only a pattern for it, `rest` changes nothing.
    #[inline]
    pub fn decide(&self, rest: &str) -> Decision<'a> {
        let mut at = 0;
        loop {
            at = match &self.steps[at] {
                Step::Decided(decision) => return decision.clone(),
                Step::Test { test, if_met } if test.iter().any(|it| it.matches(rest.as_bytes())) => *if_met,
                Step::Test { .. } => at + 1,
                Step::InFull => return self.decide_in_full(rest),
            };
        }
    }

    #[inline(never)]
    fn decide_in_full(&self, rest: &str) -> Decision<'a> {
        let mut name = SmallVec::<[u8; 1280]>::from_slice(self.request.resource().unwrap_or_default().as_bytes());
        name.extend_from_slice(rest.as_bytes());
        evaluate::decide_named(self.engine, &self.request, str::from_utf8(&name).unwrap_or_default())
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, mut at: usize, indent: usize) -> fmt::Result {
        let first = at;
        while let Step::Test { test, if_met } = &self.steps[at] {
            let globs: Vec<_> = test.iter().map(ToString::to_string).collect();
            let word = if at == first { "if" } else { "else if" };
            writeln!(f, "{:indent$}{word} the rest is like {}:", "", globs.join(" or "))?;
            self.write(f, *if_met, indent + 2)?;
            at += 1;
        }
        if at != first {
            writeln!(f, "{:indent$}else:", "")?;
            return self.write(f, at, indent + 2);
        }
        match &self.steps[at] {
            Step::Decided(decision) => writeln!(f, "{:indent$}{decision}", ""),
            _ => writeln!(f, "{:indent$}each name is decided in full", ""),
        }
    }
}

impl fmt::Display for Prepared<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, 0, 0)
    }
}

impl fmt::Debug for Prepared<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Prepared({:?})\n{self}", self.request.resource().unwrap_or_default())
    }
}
