//! What `suggest` takes from an audit. These are functions, so that the public types do not carry them.

use iamtable_engine::Engine;

use crate::audit::Audit;
use crate::findings::Report;
use crate::judge::Needs;
use crate::render::Event;

/// As it is now.
pub fn estate(audit: &Audit) -> &Engine {
    &audit.current
}

/// The audit without its proposal, on the calls of the users and roles of this name.
pub fn for_principal(audit: &Audit, name: &str) -> Audit {
    let mut audit = audit.clone();
    (audit.proposal, audit.wants_possible) = (None, true);
    audit.filter = audit.filter.with_principal(name);
    audit
}

/// The first record or file that could not be read, with its place and cause.
pub fn first_problem(report: &Report) -> Option<String> {
    report.problems.0.first().map(|problem| format!("{}:{}: {}", problem.file, problem.line, problem.cause))
}

/// Visits what the event's call needed, if it is a call and its record names the caller.
pub fn needs(event: &Event<'_>, mut visit: impl FnMut(Needs<'_>)) {
    event.with_needs(&mut visit);
}
