//! What a proposal is aimed at, and the ways in which it can miss without a sign.

use iamtable_engine::arn::Arn;
use iamtable_engine::catalogue::Catalogue;
use iamtable_engine::views::{Survey, Trace};
use iamtable_engine::{Engine, PolicyType};

use super::proposal::Step;
use super::proposed::Proposed;
use super::statements::{Changed, Prints, address};
use crate::replay::{Call, Check};

/// The commonest actions, beside those on S3's objects, that a trail records only if it is told to.
const DATA_EVENTS: [&str; 24] = [
    "bedrock:InvokeAgent",
    "bedrock:Retrieve",
    "cloudwatch:PutMetricData",
    "dynamodb:BatchGetItem",
    "dynamodb:BatchWriteItem",
    "dynamodb:DeleteItem",
    "dynamodb:GetItem",
    "dynamodb:PutItem",
    "dynamodb:Query",
    "dynamodb:Scan",
    "dynamodb:UpdateItem",
    "iot:Publish",
    "kinesis:GetRecords",
    "kinesis:PutRecord",
    "kinesis:PutRecords",
    "lambda:InvokeFunction",
    "rds-data:ExecuteStatement",
    "s3:ListBucket",
    "sagemaker:InvokeEndpoint",
    "ses:SendEmail",
    "sns:Publish",
    "sqs:DeleteMessage",
    "sqs:ReceiveMessage",
    "sqs:SendMessage",
];

/// The root, unit or account of an SCP or an RCP, or the bucket of a resource policy.
#[derive(Clone, Copy, Debug)]
pub struct Target<'a> {
    pub policy_type: PolicyType,
    pub name: &'a str,
}

impl Target<'_> {
    pub fn is_in(&self, call: &Call<'_>, engine: &Engine) -> bool {
        let has = |account: &str| Survey(engine).is_under(account, self.name);
        let owns = |check: &Check<'_>| {
            let named = check.resource.and_then(Arn::parse).and_then(|arn| arn.owner());
            named.or(check.owner).or(check.entry.flatten()).is_some_and(has)
        };
        let mut checks = call.checks.iter().chain(call.possible);
        match self.policy_type {
            PolicyType::Scp => call.caller.is_some_and(|caller| has(caller.account)),
            PolicyType::Rcp => has(call.recorded_by) || checks.any(owns),
            _ => checks.any(|check| [check.holder(), check.access_point].contains(&Some(self.name))),
        }
    }
}

impl Proposed {
    pub fn targets(&self) -> impl Iterator<Item = Target<'_>> {
        self.proposal.steps.iter().filter_map(|step| match step {
            Step::Guardrail { policy_type, target, .. } => {
                Some(Target { policy_type: *policy_type, name: target.as_ref()? })
            }
            Step::BucketPolicy { arn, .. } => Some(Target { policy_type: PolicyType::Resource, name: arn }),
            Step::Estate(_) => None,
        })
    }

    /// The names of the policies that a proposed estate defines or edits, and that nothing has.
    pub fn unattached<'a>(&'a self, current: &Engine) -> Vec<&'a str> {
        let mut prints = Prints::default();
        let mut policies = if self.proposal.has_estate() { Survey(&self.engine).unattached() } else { Vec::new() };
        policies.retain(|new| match current.policy(new.name()) {
            Some(old) => address(old) != address(new) && prints.of(old).to_vec() != prints.of(new),
            None => true,
        });
        policies.into_iter().map(|policy| policy.name()).collect()
    }

    /// The names of the drafts that restrict no account, such as an SCP that only allows.
    pub fn idle_drafts(&self) -> impl Iterator<Item = &str> {
        self.proposal.steps.iter().filter_map(|step| {
            let Step::Guardrail { policy, .. } = step else { return None };
            self.added.iter().all(|(_, added)| address(added) != address(policy)).then(|| policy.name())
        })
    }

    /// Whether the statement covers an action that a trail leaves out by default.
    pub fn covers_data_events(&self, statement: &Changed) -> bool {
        let catalogue = Catalogue::get();
        let of_s3 = catalogue.entries()[catalogue.with_prefix(b"s3:")].iter();
        let mut actions = DATA_EVENTS.into_iter().chain(of_s3.filter(|it| it.takes_object()).map(|it| it.name));
        actions.any(|action| Trace(&self.engine).covers_action(&statement.policy, statement.position, action))
    }
}
