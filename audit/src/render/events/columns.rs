//! An event as a row of a table.

use std::borrow::Cow;

use iamtable_compiler::output::RequestJson;
use iamtable_engine::{Outcome, named};

use super::{Fields, Kind};
use crate::judge::Judgement;
use crate::replay::Ruling;

named! {
    /// A column of a table of events.
    #[non_exhaustive]
    Column {
        /// The event's id, or else the request's.
        Id = "id",
        /// As [`Event::outcome`](crate::Event::outcome).
        Outcome = "outcome",
        /// In RFC 3339.
        Time = "time",
        /// The service and the operation.
        Event = "event",
        /// The log's verdict: `allowed`, `denied` or `none`.
        Logged = "logged",
        /// The caller. For a session, its role or user.
        Principal = "principal",
        /// The action of the check that settled the call.
        Action = "action",
        /// The resource of that check.
        Resource = "resource",
        /// The estate's decision.
        Decision = "decision",
        /// The type of the deciding policy, or the type that lacked an Allow.
        PolicyType = "policyType",
        /// The deciding policy.
        Policy = "policy",
        /// The deciding statement.
        Statement = "statement",
        /// The fixed rule that decided, if no statement did.
        Rule = "rule",
        /// What an indeterminate decision depends on, with commas between.
        DependsOn = "dependsOn",
        /// `newlyDenied`, `newlyAllowed` or `newlyIndeterminate`.
        Change = "change",
        /// The proposal's decision.
        ProposedDecision = "proposedDecision",
        /// Its policy type.
        ProposedPolicyType = "proposedPolicyType",
        /// Its policy.
        ProposedPolicy = "proposedPolicy",
        /// Its statement.
        ProposedStatement = "proposedStatement",
        /// What it depends on.
        ProposedDependsOn = "proposedDependsOn",
        /// Why the record was skipped.
        Reason = "reason",
        /// The log that holds an unreadable record.
        File = "file",
        /// That record's offset in the decompressed text.
        Byte = "byte",
        /// What is wrong with it.
        Error = "error",
        /// The check that settled the call, as the JSON of a request. It is by far the longest.
        Request = "request",
        /// The ARN of the policy that AWS's denial message names.
        LoggedPolicy = "loggedPolicy",
        /// The check that the proposal's decision is on, if it is another.
        ProposedRequest = "proposedRequest",
    }
}

pub fn value<'a>(event: &Kind<'a, '_>, column: Column) -> Option<Cow<'a, str>> {
    match (column, event) {
        (Column::Outcome, _) => Some(event.outcome().as_str().into()),
        (Column::Time, _) => event.time().map(|time| time.to_string().into()),
        (_, Kind::Replayed(judgement)) => of_call(judgement, column),
        (Column::Id, Kind::Skipped { id, .. }) => Some((*id).into()),
        (Column::Reason, Kind::Skipped { reason, .. }) => Some(reason.as_str().into()),
        (Column::File, Kind::Unreadable { file, .. }) => Some((*file).into()),
        (Column::Byte, Kind::Unreadable { byte, .. }) => Some(byte.to_string().into()),
        (Column::Error, Kind::Unreadable { cause, .. }) => Some((*cause).into()),
        _ => None,
    }
}

fn of_call<'a>(judgement: &Judgement<'a>, column: Column) -> Option<Cow<'a, str>> {
    let (call, current) = (judgement.call, judgement.current.as_ref());
    let of_proposal = |column| match (judgement.doubted_inputs(), column) {
        (None, _) => of_ruling(judgement.proposed.as_ref()?, column),
        (Some(_), Column::Decision) => Some(Outcome::Indeterminate.as_str().into()),
        (Some(inputs), Column::DependsOn) => joined(inputs),
        (Some(_), _) => None,
    };
    Some(Cow::Borrowed(match column {
        Column::Id => call.id,
        Column::Event => call.operation,
        Column::Logged => call.verdict.as_str(),
        Column::Principal => judgement.caller_name()?,
        Column::Action => judgement.check(current)?.action,
        Column::Resource => judgement.check(current)?.resource?,
        Column::Change => judgement.change?.as_str(),
        Column::Decision if current.is_none() => Outcome::Indeterminate.as_str(),
        Column::DependsOn if current.is_none() => judgement.missing_part(),
        Column::ProposedDecision => return of_proposal(Column::Decision),
        Column::ProposedPolicyType => return of_proposal(Column::PolicyType),
        Column::ProposedPolicy => return of_proposal(Column::Policy),
        Column::ProposedStatement => return of_proposal(Column::Statement),
        Column::ProposedDependsOn => return of_proposal(Column::DependsOn),
        Column::ProposedRequest => return of_ruling(judgement.other_ruling()?, Column::Request),
        Column::LoggedPolicy => call.stated_policy?,
        _ => return of_ruling(current?, column),
    }))
}

fn joined<'a>(names: impl Iterator<Item = &'a str>) -> Option<Cow<'a, str>> {
    names.map(Cow::from).reduce(|names, name| names + ", " + name)
}

fn of_ruling<'a>(ruling: &Ruling<'a>, column: Column) -> Option<Cow<'a, str>> {
    let decision = &ruling.decision;
    Some(match column {
        Column::Decision => decision.outcome().as_str().into(),
        Column::PolicyType => decision.policy_type()?.as_str().into(),
        Column::Policy => decision.policy()?.into(),
        Column::Statement => decision.statement()?,
        Column::Rule => decision.rule()?.as_str().into(),
        Column::DependsOn => joined(decision.depends_on())?,
        Column::Request => serde_json::to_string(&RequestJson(&ruling.request)).ok()?.into(),
        _ => return None,
    })
}
