//! Two policies, their comparison, and the reference evaluator to hold it against. The fuzzer uses this too.

use std::time::Duration;

use iamtable::analysis::{Compare, Comparison};
use iamtable::{Compiler, Policy, PolicyKind};
use iamtable_reference::random::Generator;
use iamtable_reference::{Document, Estate, Request, Verdict};
use serde_json::{Value, json};

/// A debug build on a busy machine must not pass the limit.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// A document from its statements. Where they do not say, they allow everything.
pub fn document(statements: Value) -> Value {
    let mut statements = if let Value::Array(statements) = statements { statements } else { vec![statements] };
    for statement in &mut statements {
        for (element, value) in [("Effect", "Allow"), ("Action", "*"), ("Resource", "*")] {
            if statement.get(element).or(statement.get(format!("Not{element}"))).is_none() {
                statement[element] = value.into();
            }
        }
    }
    json!({ "Version": "2012-10-17", "Statement": statements })
}

pub fn compile(name: &str, document: &Value) -> Policy {
    Compiler::new().policy(name, &document.to_string()).unwrap_or_else(|error| panic!("{error}: {document}"))
}

pub fn compare(kind: &str, old: &Value, new: &Value) -> Comparison {
    let compare = Compare::new(PolicyKind::from_name(kind).unwrap()).with_time_limit(PATIENCE);
    compare.run(&compile("old.json", old), &compile("new.json", new)).unwrap()
}

/// Which of the lists `gained`, `lost` and `lifted` a request belongs in.
fn list_of(verdicts: [Verdict; 2]) -> Option<&'static str> {
    match verdicts {
        [old, new] if old == new => None,
        [_, Verdict::Allowed] => Some("gained"),
        [Verdict::Allowed, _] => Some("lost"),
        [Verdict::ExplicitDeny, _] => Some("lifted"),
        _ => None,
    }
}

/// An SCP without an Allow stands beside full access.
fn in_force(kind: &str, policy: &Value) -> Value {
    let statements = policy["Statement"].as_array().unwrap();
    let is_unlimited = kind == "scp" && statements.iter().all(|statement| statement["Effect"] == "Deny");
    if is_unlimited { document([&statements[..], &[json!({})]].concat().into()) } else { policy.clone() }
}

pub struct Pair {
    pub comparison: Comparison,
    json: Value,
    documents: [Document; 2],
    pub estate: Estate,
    pub case: String,
}

impl Pair {
    /// Has the reference confirm each witness.
    pub fn new(seed: u64, kind: &str, old: &Value, new: &Value) -> Self {
        let comparison = compare(kind, old, new);
        let pair = Self {
            json: serde_json::to_value(&comparison).unwrap(),
            case: format!("seed {seed}, {kind}\nold {old}\nnew {new}\n{comparison}"),
            comparison,
            documents: [old, new].map(|it| Document::from_json(&in_force(kind, it)).unwrap()),
            estate: Estate::from_json(&json!({ "version": 1 })).unwrap(),
        };
        for list in ["gained", "lost", "lifted"] {
            for witness in pair.json[list].as_array().unwrap() {
                let found = pair.list_in(&estate_for(witness), &Request::from_json(&witness["request"]).unwrap());
                assert_eq!(found, Some(list), "{witness}\n{}", pair.case);
            }
        }
        pair
    }

    pub fn list_in(&self, estate: &Estate, request: &Request) -> Option<&'static str> {
        list_of([self.documents[0].decide(estate, request)?, self.documents[1].decide(estate, request)?])
    }

    pub fn is_exact(&self) -> bool {
        self.json.get("reason").or(self.json.get("incomplete")).is_none()
    }

    pub fn lists(&self, list: &str) -> bool {
        self.json[list] != json!([])
    }

    /// Each random request on which the two differ must have a witness of its kind. Tells how many did.
    pub fn try_requests(&self, dice: &Generator, kind: &str, count: usize) -> usize {
        let requests = (0..count).filter_map(|_| possible_request(dice, kind));
        let lists =
            requests.filter_map(|it| Some((self.list_in(&self.estate, &Request::from_json(&it).unwrap())?, it)));
        lists.inspect(|(list, request)| assert!(self.lists(list), "{list}: {request}\n{}", self.case)).count()
    }
}

/// One that makes the witness's premise true.
fn estate_for(witness: &Value) -> Estate {
    let mut estate = json!({ "version": 1 });
    for premise in witness["premise"].as_str().into_iter().flat_map(|text| text.split(", and ")) {
        if let Some(arn) = premise.strip_suffix(" has a permissions boundary") {
            estate["principals"][arn]["boundary"] = document(json!({}));
        } else {
            let account = witness["request"]["principal"].as_str().unwrap().split(':').nth(4).unwrap();
            estate["accounts"][account]["canonicalId"] = premise.rsplit(' ').next().into();
        }
    }
    Estate::from_json(&estate).unwrap()
}

/// A random request, less what `docs/compare.md` says that no request has.
fn possible_request(dice: &Generator, kind: &str) -> Option<Value> {
    let mut request = dice.request();
    let principal = request["principal"].as_str()?.to_string();
    let has_policies = ["user/", "role/"].iter().any(|kind| principal.contains(kind));
    request.as_object_mut()?.retain(|field, _| !["sessionPolicies", "object"].contains(&&**field));
    request["context"].as_object_mut()?.retain(|key, value| {
        let is_list =
            ["tagkeys", "calledvia", "orgpaths", "nameslist"].iter().any(|end| key.to_lowercase().ends_with(end));
        let is_of_account = ["aws:principalarn", "aws:principalaccount"].contains(&&*key.to_lowercase());
        !key.starts_with("iamtable:") && !is_of_account && (is_list || !value.is_array())
    });
    // A real role has one path. Without any, a session matches every role of its name at once.
    if principal.contains(":assumed-role/") {
        request["context"]["iamtable:RolePath"] = (*dice.choose(&["/", "/ops/"])).into();
    }
    (has_policies || kind != "identity").then_some(request)
}
