//! Files of cases: requests with the decision that each should get.

use std::path::Path;

use bumpalo::Bump;
use iamtable_engine::{Engine, Estate, Outcome};

use crate::error::{Error, Source};
use crate::fault::{Code, Fault, unknown};
use crate::json::Node;
use crate::json::mistakes::{self, Kind};
use crate::reader::{Problem, Reader};
use crate::{Compiler, Limit, RequestBuf, estate, request};

pub struct Suite {
    pub engine: Engine,
    pub cases: Vec<Case>,
}

pub struct Case {
    pub name: String,
    /// The file, line and column.
    pub place: String,
    pub request: RequestBuf,
    /// `None` for a denial of either kind.
    pub expected: Option<Outcome>,
}

impl Case {
    pub fn accepts(&self, outcome: Outcome) -> bool {
        self.expected.map_or(outcome.is_denied(), |expected| expected == outcome)
    }

    pub fn expectation(&self) -> &'static str {
        self.expected.map_or("denied", Outcome::as_str)
    }
}

pub fn load(compiler: &Compiler, path: &Path) -> Result<Vec<Suite>, Error> {
    let arena = Bump::new();
    let mut reader = Reader::new(&arena, compiler.limits());
    let source = reader.open(path, Limit::FileBytes)?;
    let folder = path.parent().unwrap_or(Path::new(""));
    let suites = reader.parse(&source)?.one_or_many().iter();
    suites.map(|node| source.locate(suite(compiler, &mut reader, &source, node, folder))).collect()
}

fn suite<'a>(
    compiler: &Compiler,
    reader: &mut Reader<'a>,
    source: &Source<'a>,
    node: &'a Node<'a>,
    folder: &Path,
) -> Result<Suite, Problem> {
    mistakes::expect(Kind::Cases, node)?;
    let [estate, ..] = node.fields("a suite", ["estate", "cases", "name"])?;
    let estate = match estate.map(|estate| (estate, estate.as_str())) {
        Some((_, Some(path))) => compiler.load(folder.join(path))?,
        Some((inline, None)) => estate::read_value(reader, source, inline, Some(folder))?,
        None => Estate::new(),
    };
    let engine = Engine::new(estate).map_err(Error::from)?;
    let mut cases = Vec::new();
    for case in node.required("a suite", "cases")?.list("cases")? {
        let [name, ..] = case.fields("a case", ["name", "request", "expect"])?;
        cases.push(Case {
            name: name.map_or(Ok("unnamed"), |name| name.string("name"))?.into(),
            place: source.place(case.at.start),
            request: request::read(reader, source, case.required("a case", "request")?, &engine)?,
            expected: expectation(case.required("a case", "expect")?)?,
        });
    }
    Ok(Suite { engine, cases })
}

fn expectation(node: &Node) -> Result<Option<Outcome>, Fault> {
    const NAMES: [&str; 5] = ["allowed", "explicitDeny", "implicitDeny", "indeterminate", "denied"];
    match node.string("expect")? {
        name if NAMES.contains(&name) => Ok(Outcome::from_name(name)),
        name => Err(Fault::new(Code::InvalidValue, node.at, unknown("decision", name, &NAMES))),
    }
}
