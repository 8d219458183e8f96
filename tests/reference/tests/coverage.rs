//! The generator must reach every part of the language, and each part must decide some requests.

use std::collections::{BTreeMap, BTreeSet};

use iamtable_reference::random::{Generator, shrink};
use iamtable_reference::{Estate, Request, Verdict};
use serde_json::{Value, json};

const OPERATORS: &str = "StringEquals StringNotEquals StringEqualsIgnoreCase StringNotEqualsIgnoreCase StringLike \
    StringNotLike NumericEquals NumericNotEquals NumericLessThan NumericLessThanEquals NumericGreaterThan \
    NumericGreaterThanEquals DateEquals DateNotEquals DateLessThan DateLessThanEquals DateGreaterThan \
    DateGreaterThanEquals Bool BinaryEquals BinaryNotEquals IpAddress NotIpAddress ArnEquals ArnNotEquals ArnLike \
    ArnNotLike Null";

/// Calls `visit` on every field, at any depth.
fn walk<'a>(value: &'a Value, visit: &mut impl FnMut(&'a str, &'a Value)) {
    value.as_array().into_iter().flatten().for_each(|entry| walk(entry, visit));
    for (name, field) in value.as_object().into_iter().flatten() {
        visit(name, field);
        walk(field, visit);
    }
}

fn without(value: &Value, removed: &str) -> Value {
    match value {
        Value::Array(entries) => entries.iter().map(|entry| without(entry, removed)).collect(),
        Value::Object(fields) => {
            let kept = fields.iter().filter(|(name, _)| *name != removed);
            kept.map(|(name, field)| (name.clone(), without(field, removed))).collect()
        }
        scalar => scalar.clone(),
    }
}

/// An estate and requests for it.
fn scenario(seed: u64) -> Value {
    let generator = Generator::new(seed);
    json!({ "estate": generator.estate(), "requests": (0..100).map(|_| generator.request()).collect::<Vec<_>>() })
}

fn verdicts(scenario: &Value) -> Vec<Verdict> {
    let estate = Estate::from_json(&scenario["estate"]).unwrap();
    let requests = scenario["requests"].as_array().unwrap();
    requests.iter().map(|request| estate.decide(&Request::from_json(request).unwrap())).collect()
}

#[test]
fn estates_use_every_element_and_every_form_of_every_operator() {
    let estates: Value = (0..150).map(|seed| Generator::new(seed).estate()).collect();
    let mut longest = BTreeMap::new();
    walk(&estates, &mut |name, field| {
        let length = longest.entry(name).or_insert(0);
        *length = field.as_array().map_or(1, Vec::len).max(*length);
    });

    let elements =
        "Sid Action NotAction Resource NotResource Principal NotPrincipal AWS Service Federated CanonicalUser";
    let mut expected: Vec<String> = elements.split(' ').map(str::to_owned).collect();
    for operator in OPERATORS.split(' ') {
        for qualifier in ["", "ForAnyValue:", "ForAllValues:"] {
            expected.push(format!("{qualifier}{operator}"));
            expected.extend((operator != "Null").then(|| format!("{qualifier}{operator}IfExists")));
        }
    }
    expected.retain(|name| !longest.contains_key(name.as_str()));
    assert!(expected.is_empty(), "never generated: {expected:?}");

    for (list, length) in [("Statement", 256), ("Action", 64), ("Resource", 64), ("aws:SourceIp", 32)] {
        assert!(longest[list] > length, "the longest {list} has {} entries", longest[list]);
    }
    let text = estates.to_string();
    for syntax in ["${aws:username}", ", 'red'}", "${*}", "${?}", "${$}", "2008-10-17"] {
        assert!(text.contains(syntax), "never generated: {syntax}");
    }
}

#[test]
fn every_outcome_is_common_and_every_kind_of_caller_meets_it() {
    let callers =
        [":root", ":user/", ":role/", ":assumed-role/", ":federated-user/", "-provider/", "cloudtrail.", "anonymous"];
    let mut all = Vec::new();
    let mut met = BTreeSet::new();
    for scenario in (0..60).map(scenario) {
        for (request, verdict) in scenario["requests"].as_array().unwrap().iter().zip(verdicts(&scenario)) {
            let principal = request["principal"].as_str().unwrap();
            met.extend(callers.iter().filter(|caller| principal.contains(*caller)).map(|caller| (*caller, verdict)));
            all.push(verdict);
        }
    }
    for verdict in [Verdict::Allowed, Verdict::ImplicitDeny, Verdict::ExplicitDeny] {
        let count = all.iter().filter(|found| **found == verdict).count();
        assert!(count * 8 > all.len(), "{verdict:?} is {count} of {}", all.len());
        for caller in callers {
            assert!(met.contains(&(caller, verdict)), "{caller} never meets {verdict:?}");
        }
    }
}

#[test]
fn every_field_changes_some_verdict() {
    let fields = "scps rcps managementAccount endpoints boundary groups tags canonicalId Condition Version acl object \
        objectOwnership IgnorePublicAcls RestrictPublicBuckets bucket vpc s3:DataAccessPointArn sessionPolicies \
        sessionTags federatedBy resourceAccount iamtable:ConsoleSession iamtable:AwsManagedKey iamtable:RolePath";
    for field in fields.split(' ') {
        let matters = |scenario: Value| verdicts(&scenario) != verdicts(&without(&scenario, field));
        assert!((0..300).map(scenario).any(matters), "{field} never matters");
    }
}

#[test]
fn shrinking_keeps_only_what_fails() {
    let case = json!({ "a/b": [1, 2, { "fault": 3, "other": 4 }, 5], "c": 6 });
    assert_eq!(shrink(case, |case| case.to_string().contains("fault")), json!({ "a/b": [{ "fault": 3 }] }));
}
