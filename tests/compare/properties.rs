//! Comparisons against the reference evaluator. `IAMTABLE_SEEDS=5000` tries that many pairs.

use iamtable::analysis::{Comparison, Verdict as Answer};
use iamtable_reference::random::Generator;
use iamtable_reference::{Document, Estate, Request, Verdict};
use serde_json::{Value, json};

use super::{compare, document};

fn seeds(default_count: u64) -> std::ops::Range<u64> {
    0..std::env::var("IAMTABLE_SEEDS").map_or(default_count, |count| count.parse().unwrap())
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

struct Pair {
    comparison: Comparison,
    json: Value,
    documents: [Document; 2],
    estate: Estate,
    case: String,
}

impl Pair {
    /// Has the reference confirm each witness.
    fn new(seed: u64, kind: &str, old: &Value, new: &Value) -> Self {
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

    fn list_in(&self, estate: &Estate, request: &Request) -> Option<&'static str> {
        list_of([self.documents[0].decide(estate, request)?, self.documents[1].decide(estate, request)?])
    }

    fn is_exact(&self) -> bool {
        self.json.get("reason").or(self.json.get("incomplete")).is_none()
    }

    fn lists(&self, list: &str) -> bool {
        self.json[list] != json!([])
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

/// A statement from a vocabulary so small that [`all_requests`] has one request of each class.
fn small_statement(dice: &Generator, names_principals: bool) -> Value {
    let negated = |name: &str| format!("{}{name}", dice.choose(&["", "", "", "Not"]));
    let mut statement = json!({ "Effect": dice.choose(&["Allow", "Allow", "Deny"]) });
    statement[negated("Action")] = json!(dice.choose(&["*", "s3:*", "s3:Get*", "s3:GetObject"]));
    let resource = || *dice.choose(&["*", "arn:aws:s3:::b/*", "arn:aws:s3:::b/*z", "arn:aws:s3:::b/z"]);
    statement[negated("Resource")] = json!([resource(), resource()][..*dice.choose(&[1, 1, 2])]);
    if names_principals {
        statement["Principal"] =
            json!({ "AWS": dice.choose(&["*", "111122223333", "arn:aws:iam::111122223333:role/a"]) });
    }
    let (set, if_exists) = (dice.choose(&["", "ForAllValues:", "ForAnyValue:"]), dice.choose(&["", "", "IfExists"]));
    let (operator, key, value) = match dice.choose(&[0, 0, 1, 1, 1, 2, 2, 3]) {
        0 => return statement,
        1 => {
            let values = dice.choose(&[json!("a"), json!("b"), json!(["a", "b"])]).clone();
            (format!("{set}{}{if_exists}", dice.choose(&["StringEquals", "StringNotEquals"])), "aws:TagKeys", values)
        }
        2 => {
            let operator = dice.choose(&["NumericLessThan", "NumericLessThanEquals", "NumericNotEquals"]);
            (format!("{operator}{if_exists}"), "s3:max-keys", json!("10"))
        }
        _ => ("Null".into(), *dice.choose(&["aws:TagKeys", "s3:max-keys"]), json!(dice.choose(&["true", "false"]))),
    };
    statement["Condition"][operator][key] = value;
    statement
}

fn all_requests(principals: &[&str]) -> Vec<Request> {
    let mut requests = vec![json!({})];
    let mut extend = |pointer: &[&str], values: Value| {
        let each = requests
            .iter()
            .flat_map(|request| values.as_array().unwrap().iter().map(move |value| (request.clone(), value)));
        let with = |(mut request, value): (Value, &Value)| {
            *pointer.iter().fold(&mut request, |inner, name| &mut inner[name]) = value.clone();
            request
        };
        requests = each.map(with).collect();
    };
    extend(&["principal"], json!(principals));
    extend(&["action"], json!(["s3:GetObject", "s3:GetObjectAcl", "s3:PutObject", "sqs:SendMessage"]));
    extend(&["resource"], json!(["arn:aws:s3:::b/z", "arn:aws:s3:::b/yz", "arn:aws:s3:::b/y", "arn:aws:s3:::c"]));
    let sets = json!([
        [],
        ["a"],
        ["b"],
        ["c"],
        ["a", "a"],
        ["b", "b"],
        ["c", "d"],
        ["a", "b"],
        ["a", "c"],
        ["b", "c"],
        ["a", "b", "c"]
    ]);
    extend(&["context", "aws:TagKeys"], sets);
    extend(&["context", "s3:max-keys"], json!([[], "9", "10", "11"]));
    requests.iter().map(|request| Request::from_json(request).unwrap()).collect()
}

#[test]
fn small_policies_compare_as_trying_every_request_does() {
    let callers = ["arn:aws:iam::111122223333:role/a", "arn:aws:iam::111122223333:role/b", "anonymous"];
    let requests = [all_requests(&callers[..1]), all_requests(&callers)];
    let mut verdicts = std::collections::BTreeSet::new();
    for seed in seeds(200) {
        let (dice, names_principals) = (Generator::new(seed), seed % 4 == 0);
        let statements =
            |counts| (0..*dice.choose(counts)).map(|_| small_statement(&dice, names_principals)).collect::<Vec<_>>();
        let shared = statements(&[0, 1, 2]);
        let [old, new] = [(); 2].map(|()| document([shared.clone(), statements(&[1, 1, 2])].concat().into()));
        let kind = if names_principals { "resource" } else { dice.choose(&["identity", "identity", "scp"]) };
        let pair = Pair::new(seed, kind, &old, &new);
        let lists: Vec<_> =
            requests[usize::from(names_principals)].iter().filter_map(|it| pair.list_in(&pair.estate, it)).collect();
        assert!(pair.is_exact(), "{}", pair.case);
        for list in ["gained", "lost", "lifted"] {
            assert_eq!(pair.lists(list), lists.contains(&list), "{list}: {}", pair.case);
        }
        verdicts.insert(pair.comparison.verdict());
    }
    assert_eq!(verdicts, [Answer::NoNewAccess, Answer::NewAccess].into());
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
    (has_policies || kind != "identity").then_some(request)
}

#[test]
fn no_random_request_refutes_a_proof() {
    let (mut exact, mut differing) = (0, 0);
    for seed in seeds(300) {
        let dice = Generator::new(seed);
        let (kind, old, new) = dice.edited_policy();
        let pair = Pair::new(seed, kind, &old, &new);
        if !pair.is_exact() {
            println!("{}", pair.case);
            continue;
        }
        exact += 1;
        for request in (0..150).filter_map(|_| possible_request(&dice, kind)) {
            if let Some(list) = pair.list_in(&pair.estate, &Request::from_json(&request).unwrap()) {
                assert!(pair.lists(list), "{list}: {request}\n{}", pair.case);
                differing += 1;
            }
        }
    }
    println!("{exact} exact answers, and {differing} requests that differ");
    assert!(exact * 100 >= seeds(300).end * 95 && differing > exact);
}
