//! Other engines, set up to do as little as they can inside the timing.
//!
//! A peer evaluates one set of statements at a time. The code here picks the sets for each request, derives its
//! context keys and combines the answers.
//!
//! All of that is done before the clock starts, as is parsing and translating every statement and building every
//! request. A request carries only the keys that some statement reads. Repeated statements are dropped, and SCP levels
//! that hold the same policies are asked about once.
//!
//! What is timed is one evaluation for each policy type that applies, stopping at the first Deny, and a few Boolean
//! operations to combine the answers. A resource policy is split by how it names the caller (directly, by role, by
//! account), as each grants something different.
//!
//! | Engine | Set-up | Limits |
//! |---|---|---|
//! | `iam-rs` | Reads IAM's language itself. Stops at an explicit deny and collects no match details. Context values are typed ahead | Stand-in ARNs for services, anonymous callers and the resource `*` |
//! | Cedar | One Cedar policy for each statement. A list of actions becomes an action group, and so one look-up. Addresses, numbers and dates in the request are parsed ahead | `?` widens to `*`. Set operators are exact only for equality. Numbers must be integers |

mod caller;
mod cedar;
mod estate;
mod flow;
mod iam_rs;
mod plan;
mod statement;
mod variables;

use serde_json::Value;

use crate::compare::rival::{Rival, Translation};
use estate::Estate;
use flow::{Step, Verdict};
use plan::{Plan, Planner};
use statement::Statement;

/// Sets up every peer for `requests`.
pub fn prepare(estate: &Value, requests: &[Value]) -> Vec<Rival> {
    let estate = Estate::new(estate);
    let mut planner = Planner::new(&estate);
    let plans: Vec<_> = requests.iter().map(|request| planner.plan(request)).collect();
    vec![rival::<iam_rs::IamRs>(&planner, &plans), rival::<cedar::Cedar>(&planner, &plans)]
}

/// Why something could not be handed to a peer.
type Refusal = String;

struct Translated<T> {
    statement: T,
    /// The peer's language has nothing that means quite the same.
    approximate: bool,
}

trait Peer: Default + 'static {
    const NAME: &'static str;
    type Statement;
    type Set: 'static;
    type Request: 'static;

    fn translate(&mut self, statement: &Statement) -> Result<Translated<Self::Statement>, Refusal>;

    /// Called once, after the last statement is translated.
    fn finish_translating(&mut self) -> Result<(), Refusal> {
        Ok(())
    }

    fn set(&self, statements: &[&Self::Statement]) -> Result<Self::Set, Refusal>;

    fn request(&self, plan: &Plan, principal: &str) -> Result<Self::Request, Refusal>;

    /// The only call that is timed. `None` when the peer reports an error.
    fn evaluate(&self, set: &Self::Set, request: &Self::Request) -> Option<Verdict>;
}

fn rival<P: Peer>(planner: &Planner, plans: &[Result<Plan, Refusal>]) -> Rival {
    let mut peer = P::default();
    let mut translation = Translation { statements: planner.statements().len(), ..Translation::default() };
    let mut statements = Vec::new();
    for statement in planner.statements() {
        let translated = peer.translate(statement);
        match &translated {
            Ok(translated) => translation.approximated_statements += usize::from(translated.approximate),
            Err(reason) => translation.refuse_statement(reason),
        }
        statements.push(translated.ok().map(|translated| translated.statement));
    }

    let sets: Result<Vec<_>, _> = peer.finish_translating().and_then(|()| {
        let members = |set: &[usize]| set.iter().filter_map(|&id| statements[id].as_ref()).collect::<Vec<_>>();
        planner.sets().iter().map(|set| peer.set(&members(set))).collect()
    });

    let mut cases = Vec::new();
    for plan in plans {
        let case = sets.as_ref().and(plan.as_ref()).map_err(Refusal::clone).and_then(|plan| {
            let requests: Result<Vec<_>, _> = plan.names.iter().map(|name| peer.request(plan, name)).collect();
            Ok((plan.flow.clone(), requests?))
        });
        cases.push(case.inspect_err(|reason| translation.refuse_request(reason)).ok());
    }

    let sets = sets.unwrap_or_default();
    Rival::new(P::NAME, translation, cases, move |(flow, requests)| {
        flow.decide(|step: &Step| peer.evaluate(&sets[step.set], &requests[step.name]))
    })
}

fn parse_instant(text: &str) -> Option<chrono::DateTime<chrono::Utc>> {
    match text.parse() {
        Ok(seconds) => chrono::DateTime::from_timestamp(seconds, 0),
        Err(_) => text.parse().or_else(|_| format!("{text}T00:00:00Z").parse()).ok(),
    }
}
