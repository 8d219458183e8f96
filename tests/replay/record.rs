//! A log of one record, from what a case says of it. Each also gives the case's options.

use serde_json::{Value, json};

const USER: &str = "arn:aws:iam::111122223333:user/ops";

/// A null removes the member.
fn lay_over(base: &mut Value, changes: &Value) {
    match (base.as_object_mut(), changes.as_object()) {
        (Some(members), Some(changes)) => {
            changes.iter().for_each(|(name, value)| lay_over(members.entry(name).or_insert(Value::Null), value));
            members.retain(|_, value| !value.is_null());
        }
        _ => *base = changes.clone(),
    }
}

fn flatten(name: &str, value: Value, record: &mut Value) {
    match value {
        Value::Object(members) => {
            members.into_iter().for_each(|(own, it)| flatten(&format!("{name}.{own}"), it, record))
        }
        value => record[name] = value,
    }
}

/// The values are the parameters, and then changes to a user's direct call.
pub fn of_cloudtrail(event: &str, values: &[Value]) -> (String, Value) {
    let (source, name) = event.split_once(':').unwrap();
    let mut record = json!({
        "userIdentity": { "type": "IAMUser", "arn": USER, "accountId": "111122223333", "principalId": "AIDA1", "accessKeyId": "AKIA1" },
        "eventTime": "2026-03-01T00:00:00Z", "eventSource": format!("{source}.amazonaws.com"), "eventName": name,
        "awsRegion": "eu-west-1", "sourceIPAddress": "203.0.113.1", "userAgent": "cli", "eventType": "AwsApiCall",
        "recipientAccountId": "111122223333", "requestParameters": values.first(),
    });
    values.iter().skip(1).for_each(|changes| lay_over(&mut record, changes));
    let options = record.clone();
    record.as_object_mut().unwrap().retain(|name, _| !name.starts_with("--"));
    // A record that a tool has rewritten may have lost any field that it lacks.
    if options["--export"] == true {
        record["userIdentity"] = record["userIdentity"].to_string().into();
    }
    if options["--flat"] == true {
        let identity = record.as_object_mut().unwrap().remove("userIdentity").unwrap();
        flatten("userIdentity", identity, &mut record);
    }
    (record.to_string(), options)
}

/// The values are changes to a user's read over TLS.
pub fn of_access_log(operation: &str, values: &[Value]) -> (String, Value) {
    let mut fields = json!({
        "address": "192.0.2.1", "requester": USER, "key": "k", "request": "GET /k HTTP/1.1", "status": "200", "error": "-",
        "referer": "-", "version": "-", "signature": "SigV4", "cipher": "TLS_AES_128_GCM_SHA256", "authentication": "AuthHeader",
        "tls": "TLSv1.3", "accessPoint": "-", "end": "-",
    });
    values.iter().for_each(|changes| lay_over(&mut fields, changes));
    let line = "0wner b [01/Mar/2026:00:00:00 +0000] {address} {requester} ID OPERATION {key} \"{request}\" {status} {error} 1 1 7 6 \
                \"{referer}\" \"cli\" {version} aG9zdA== {signature} {cipher} {authentication} b.s3.eu-west-1.amazonaws.com {tls} \
                {accessPoint} {end}";
    let texts = fields.as_object().unwrap().iter().filter_map(|(name, value)| Some((name, value.as_str()?)));
    let line =
        texts.fold(line.replace("OPERATION", operation), |line, (name, it)| line.replace(&format!("{{{name}}}"), it));
    (line, fields)
}
