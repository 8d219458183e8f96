//! A suggested policy, with what was checked and what logs cannot show.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

use iamtable_audit::internal::{Escaped, Period, Plural, Time, some_of};
use serde::ser::{Error, Serialize, SerializeMap, Serializer};
use serde_json::Value;

use super::calls::Calls;
use super::grants::Grants;
use super::replay::Replayed;
use crate::compare::Verdict;

/// How many actions a sentence names.
const SHOWN: usize = 12;

pub struct Proof {
    pub verdict: Verdict,
    /// `None` if it adds no access and lifts no Deny.
    pub objection: Option<String>,
}

/// What was found on the way to the policy, and in checking it.
pub struct Evidence {
    pub replayed: Replayed,
    /// `None` if the present policies are not known.
    pub proof: Option<Proof>,
    pub refusals: Vec<String>,
    /// How many records and files could not be read, and the first.
    pub damage: Option<(u64, String)>,
    /// There is an estate, and it lacks the principal.
    pub is_lacking: bool,
    pub is_in_groups: bool,
}

/// The result of a [`Suggest`](crate::Suggest).
///
/// `Display` gives, for a terminal, all but the policies. It serialises to the JSON of `iamtable suggest --format json`.
#[derive(Clone, Debug)]
pub struct Suggestion {
    principal: String,
    policies: Vec<String>,
    calls: u64,
    period: Option<(Time, Time)>,
    requests: u64,
    verdict: Option<Verdict>,
    problems: Vec<String>,
    notes: Vec<String>,
}

fn listing(sentence: &str, actions: &BTreeSet<String>) -> Option<String> {
    (!actions.is_empty()).then(|| format!("{sentence}: {}.", some_of(actions.iter(), SHOWN)))
}

fn problems(evidence: &Evidence) -> Vec<String> {
    let objection = evidence.proof.as_ref().and_then(|proof| proof.objection.as_ref());
    let problems = [
        listing("The replay shows that it may deny calls that work now", &evidence.replayed.broken),
        listing(
            "It denies calls that AWS allowed, as the estate does, which may be out of date",
            &evidence.replayed.unexplained,
        ),
        objection.map(|cause| format!("It is not proved to add nothing to the present policies: {cause}.")),
        evidence.damage.as_ref().map(|(count, first)| {
            format!(
                "Calls may be missing, as {} of the logs could not be read. The first is {first}.",
                Plural(*count, "part")
            )
        }),
    ];
    problems
        .into_iter()
        .flatten()
        .chain(evidence.refusals.iter().map(|it| format!("AWS would refuse it: {it}.")))
        .collect()
}

fn notes(policies: usize, calls: &Calls, grants: &Grants, evidence: &Evidence) -> Vec<String> {
    let perhaps = grants.allows.iter().filter(|(terms, _)| terms.is_perhaps).flat_map(|(_, actions)| actions.keys());
    let denied = format!("Nothing is added for the {} that AWS denied", Plural(calls.denied_count, "call"));
    let unproved = match evidence.is_lacking {
        true => {
            "The estate lacks the principal, so its present conditions and Denies are not kept, and this may grant more."
        }
        false => {
            "Without an estate, the present conditions and Denies are not kept, so this may grant more than they do."
        }
    };
    let notes = [
        evidence.proof.is_none().then(|| unproved.into()),
        (policies > 1)
            .then(|| format!("It takes {policies} managed policies, of 6,144 characters at most. Attach them all.")),
        evidence.is_in_groups.then(|| "It stands in for the policies of the user's groups too.".into()),
        grants.allows.is_empty().then(|| "It grants nothing.".into()),
        listing(&denied, &calls.denied_actions),
        listing(
            "Nothing is added for calls that no present identity policy allows, though a resource's policy may",
            &grants.ungranted,
        ),
        listing(
            "Kept in the Perhaps statements, as records do not show whether they were needed",
            &perhaps.cloned().collect(),
        ),
        listing("Left out, although records do not show whether they were needed", &grants.left_out),
        listing("Not narrowed to a resource, which a record does not show", &grants.unplaced),
        listing("Taken to need the action of their own name, as the model lacks them", &calls.unknown_operations),
        Some(
            "Logs cannot show calls outside their period, such as a yearly job's or an error path's, nor data events \
             (S3 objects, DynamoDB items, SQS messages, Lambda invocations) unless a trail records them."
                .into(),
        ),
    ];
    notes.into_iter().flatten().collect()
}

impl Suggestion {
    pub(super) fn new(
        principal: &str,
        policies: Vec<String>,
        calls: &Calls,
        grants: &Grants,
        evidence: Evidence,
    ) -> Self {
        Self {
            principal: principal.into(),
            calls: calls.count,
            period: calls.period,
            requests: evidence.replayed.requests,
            verdict: evidence.proof.as_ref().map(|proof| proof.verdict),
            problems: problems(&evidence),
            notes: notes(policies.len(), calls, grants, &evidence),
            policies,
        }
    }

    /// The JSON of each policy. There are several if one would pass AWS's limit, and they belong together.
    pub fn policies(&self) -> impl ExactSizeIterator<Item = &str> {
        self.policies.iter().map(String::as_str)
    }

    /// Whether all of the logs were read, AWS would accept the policies, the replay shows no call faring worse, and, if
    /// the estate has the principal, they are proved to add no access and lift no Deny.
    pub fn passes(&self) -> bool {
        self.problems.is_empty()
    }

    /// In sentences, why it does not pass.
    pub fn problems(&self) -> impl Iterator<Item = &str> {
        self.problems.iter().map(String::as_str)
    }

    /// In sentences, what was left out or guessed, and what logs cannot show.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().map(String::as_str)
    }
}

impl Display for Suggestion {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (calls, principal) = (Plural(self.calls, "call"), Escaped(&self.principal));
        match self.passes() {
            true => write!(f, "A policy for {calls} by {principal}")?,
            false => write!(f, "Do not use this as it is. It is made from {calls} by {principal}")?,
        }
        self.period.iter().try_for_each(|(first, last)| write!(f, ", {}", Period(*first, *last)))?;
        writeln!(f, ".")?;
        self.problems().try_for_each(|problem| writeln!(f, "  Problem:  {}", Escaped(problem)))?;
        if self.passes() {
            let proof = if self.verdict.is_some() { " It adds no access and lifts no Deny." } else { "" };
            writeln!(
                f,
                "  Checked:  A replay of {} denies none anew.{proof}",
                Plural(self.requests, "distinct request")
            )?;
        }
        self.notes().try_for_each(|note| writeln!(f, "     Note:  {}", Escaped(note)))
    }
}

impl Serialize for Suggestion {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let policies: Result<Vec<Value>, _> = self.policies().map(serde_json::from_str).collect();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("principal", &self.principal)?;
        map.serialize_entry("policies", &policies.map_err(S::Error::custom)?)?;
        map.serialize_entry("passes", &self.passes())?;
        map.serialize_entry("calls", &self.calls)?;
        map.serialize_entry("first", &self.period.map(|period| period.0))?;
        map.serialize_entry("last", &self.period.map(|period| period.1))?;
        map.serialize_entry("verdict", &self.verdict.map(Verdict::as_str))?;
        map.serialize_entry("problems", &self.problems)?;
        map.serialize_entry("notes", &self.notes)?;
        map.end()
    }
}
