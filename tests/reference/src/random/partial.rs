//! Resources and role paths of which only a pattern is known (`docs/rules.md`: "A resource that is partly known").

use std::iter::repeat_with;

use serde_json::{Value, json};

use super::Generator;
use super::keys::Values;
use super::names::{ACCOUNTS, HOME, iam_arn};
use super::resources::ResourceKind;
use crate::arn::split_holder;
use crate::pattern::is_like;

pub const ROLE_PATH: &str = "iamtable:RolePath";
pub const PATHS: [&str; 4] = ["/", "/ops/", "/ops/web/", "/aws-service-role/ecs.amazonaws.com/"];
const USERS: usize = 30;
const QUEUE: &str = "arn:aws:sqs:us-east-1:111122223333:jobs";

impl Generator {
    /// A pattern that the ARN matches.
    pub(super) fn resource_like(&self, arn: &str) -> String {
        let mut parts: Vec<String> = arn.splitn(6, ':').map(str::to_owned).collect();
        for (part, chance) in parts.iter_mut().zip([0, 0, 0, 10, 15, 85]) {
            if !part.is_empty() && self.percent(chance) {
                *part = self.with_wildcards(part);
            }
        }
        parts.join(":")
    }

    /// A resource of this kind that matches the pattern: one that estates know, or else one that is made up.
    pub(super) fn instance(&self, pattern: &str, kind: ResourceKind) -> Option<String> {
        let fits =
            |arn: &String| pattern.splitn(6, ':').zip(arn.splitn(6, ':')).all(|(like, part)| is_like(like, part));
        let known = repeat_with(|| self.resource(kind)).take(40).find(|arn| arn != "*" && fits(arn));
        // In S3 a made-up name could turn a bucket into an object, which its actions do not take.
        let is_free = !pattern.contains(":s3:") || !split_holder(pattern).0.contains(['*', '?']);
        if !is_free || (known.is_some() && self.percent(60)) {
            return known;
        }
        let fill = |character| match character {
            '*' => self.pick(&["", "", "a", "red", "/", "home/ann/", "é", "aws-service-role/", ACCOUNTS[1]]).to_owned(),
            '?' => self.pick(&["a", "1", "é", "/"]).to_owned(),
            literal => literal.to_string(),
        };
        Some(pattern.chars().map(fill).collect())
    }

    /// An estate in which each user's answer hangs on a few resource patterns.
    pub fn estate_that_tests_resources(&self) -> Value {
        let mut estate = json!({ "version": 1 });
        for number in 0..USERS {
            let patterns = self.several(1, 20, || self.arn_pattern(&self.resource(self.resource_kind())));
            let (effect, element) = (self.pick(&["Allow", "Deny"]), self.pick(&["Resource", "NotResource"]));
            let mut statements = vec![json!({ "Effect": effect, "Action": "*", element: patterns })];
            statements.extend((effect == "Deny").then(|| json!({ "Effect": "Allow", "Action": "*", "Resource": "*" })));
            let policy = json!({ "Version": "2012-10-17", "Statement": statements });
            estate["principals"][iam_arn(HOME, &format!("user/{number}/ann"))] = json!({ "policies": [policy] });
        }
        estate
    }

    /// A request for [that estate](Self::estate_that_tests_resources) with `resourceLike`.
    pub fn request_with_vague_resource(&self) -> Value {
        let kind = self.resource_kind();
        let resource = self.resource(kind);
        if resource == "*" || resource.contains(":accesspoint/") {
            return self.request_with_vague_resource();
        }
        json!({
            "principal": iam_arn(HOME, &format!("user/{}/ann", self.below(USERS))),
            "action": self.action(kind),
            "resourceLike": self.resource_like(&resource),
            "context": { "aws:RequestTag/team": "blue", "aws:PrincipalTag/team": "red" },
        })
    }

    /// An estate without principals, in which one queue is open to callers by tests of `aws:PrincipalArn`.
    pub fn estate_that_tests_role_arns(&self) -> Value {
        let statement = || {
            let (operator, entries) = self.test(Values::CallerArn);
            let qualifier = self.pick(&["", "", "", "ForAnyValue:", "ForAllValues:"]);
            let (key, entries) = match self.percent(10) {
                true => ("aws:SourceArn", json!("${aws:PrincipalArn}")),
                false => ("aws:PrincipalArn", entries.into()),
            };
            let operator = if key == "aws:SourceArn" { "ArnLike".into() } else { format!("{qualifier}{operator}") };
            json!({ "Effect": "Allow", "Principal": "*", "Action": "*", "Condition": { operator: { key: entries } } })
        };
        // Enough of them need a match for the policy to be indexed.
        let is_narrow =
            |it: &Value| !["Not", "Null", "ForAll"].iter().any(|word| it["Condition"].to_string().contains(word));
        let statements = match self.percent(20) {
            true => repeat_with(statement).filter(is_narrow).take(12).collect(),
            false => vec![statement()],
        };
        json!({ "version": 1, "resources": { QUEUE: { "policy": { "Version": "2012-10-17", "Statement": statements } } } })
    }

    /// A request for [that estate](Self::estate_that_tests_role_arns) by a role whose path is partly known.
    pub fn request_with_vague_path(&self) -> Value {
        let path = self.pick(&["/*", "/*", "/ops/*", "/o*", "/*/", "/aws-service-role/*"]);
        let context = json!({ ROLE_PATH: path, "aws:SourceArn": self.role(HOME) });
        json!({ "principal": self.session(HOME), "action": "sqs:SendMessage", "resource": QUEUE, "context": context })
    }

    pub(super) fn path_like(&self, pattern: &str) -> &'static str {
        self.pick(&PATHS.into_iter().filter(|path| is_like(pattern, path)).collect::<Vec<_>>())
    }
}
