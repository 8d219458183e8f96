//! Any body gets JSON from `/v1/decide` and a plain yes or no from each hook, and none opens an object that a Deny covers.

#![no_main]

use iamtable_fuzz::service;
use serde_json::Value;

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    serde_json::from_slice::<Value>(&service::decide(body)).unwrap();
    let input = serde_json::from_slice::<Value>(body).ok().and_then(|it| it.get("input").cloned()).unwrap_or_default();
    for (reply, resource) in [(service::minio(body), &input), (service::rustfs(body), &input["resource"])] {
        let is_allowed = serde_json::from_slice::<Value>(&reply).unwrap()["result"].as_bool().unwrap();
        let is_locked = resource["bucket"] == "locked" && resource["object"].as_str().is_some_and(|it| !it.is_empty());
        let is_on_object = input["action"].as_str().is_some_and(|it| it.starts_with("s3:") && it.contains("Object"));
        assert!(!(is_allowed && is_locked && is_on_object));
    }
});
