//! Comparisons against the reference evaluator. `IAMTABLE_SEEDS=5000` tries that many pairs.

use iamtable::analysis::Verdict as Answer;
use iamtable_reference::Request;
use iamtable_reference::random::Generator;
use serde_json::{Value, json};

use super::document;
use super::pair::Pair;

fn seeds(default_count: u64) -> std::ops::Range<u64> {
    0..std::env::var("IAMTABLE_SEEDS").map_or(default_count, |count| count.parse().unwrap())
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
        differing += pair.try_requests(&dice, kind, 150) as u64;
    }
    println!("{exact} exact answers, and {differing} requests that differ");
    assert!(exact * 100 >= seeds(300).end * 95 && differing > exact);
}

#[test]
fn a_role_has_one_path() {
    let role = |path| json!({ "AWS": format!("arn:aws:iam::111122223333:role{path}deploy") });
    let (old, new) = (document(json!({ "NotPrincipal": role("/") })), document(json!({ "Principal": role("/ops/") })));
    let pair = Pair::new(0, "resource", &old, &new);
    assert!(pair.is_exact() && !pair.lists("gained"), "{}", pair.case);
    assert!(pair.try_requests(&Generator::new(0), "resource", 300) > 0);
}
