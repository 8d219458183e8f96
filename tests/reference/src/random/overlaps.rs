//! Policies on one bucket whose patterns come from so few characters that most of them overlap.

use serde_json::{Value, json};

use super::Generator;

const BUCKET: &str = "arn:aws:s3:::bb";
const USER: &str = "arn:aws:iam::111111111111:user/a";

impl Generator {
    /// Some have enough statements, or patterns in a list, to be indexed.
    pub fn estate_of_overlapping_patterns(&self) -> Value {
        let most = self.pick(&[3, 3, 6, 40]);
        let policy = |principal: Option<&str>| {
            let mut statements = self.several(1, most, || self.overlapping_statement());
            statements.iter_mut().zip(principal.iter().cycle()).for_each(|(it, who)| it["Principal"] = (*who).into());
            json!({ "Version": "2012-10-17", "Statement": statements })
        };
        json!({
            "version": 1,
            "principals": { USER: { "policies": [policy(None)] } },
            "resources": { BUCKET: { "account": self.pick(&["111111111111", "222222222222"]), "policy": policy(Some("*")) } },
        })
    }

    fn overlapping_statement(&self) -> Value {
        let pieces = ["a", "b", "é", "/", "*", "*", "?", "${aws:username}", "${s3:prefix}", "${*}"];
        let pattern = || {
            let bucket = self.pick(&["bb/", "bb/", "bb/", "b*", "b?/", "*", "cc/"]);
            format!("arn:aws:s3:::{bucket}{}", self.several(0, 4, || self.pick(&pieces)).concat())
        };
        let mut statement = json!({ "Effect": self.pick(&["Allow", "Allow", "Deny"]), "Action": "s3:GetObject" });
        let element = if self.percent(10) { "NotResource" } else { "Resource" };
        statement[element] = self.several(1, self.pick(&[1, 1, 3, 30]), pattern).into();
        let key = self.pick(&["s3:prefix", "aws:Referer"]);
        self.maybe_set(20, &mut statement, "Condition", || json!({ "StringEquals": { key: "a" } }));
        statement
    }

    /// Its resource is the start of an object's name.
    pub fn request_among_overlapping_patterns(&self) -> Value {
        let start = format!("{BUCKET}/{}", self.pick(&["", "", "a", "a/", "bé"]));
        let mut request = json!({ "principal": USER, "action": "s3:GetObject", "resource": start });
        match self.below(3) {
            0 => request["unknown"] = json!(["s3:prefix", "aws:Referer"]),
            1 => request["context"] = json!({ "s3:prefix": self.pick(&["a", "*", "b/"]) }),
            _ => {}
        }
        request
    }

    pub fn key_among_overlapping_patterns(&self) -> String {
        self.several(0, 5, || self.pick(&["a", "b", "é", "/", "*"])).concat()
    }
}
