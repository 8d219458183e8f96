//! Lays the requests' text out side by side, in the order of the file.
//!
//! A string for each field would lie wherever the allocator had a gap. The cache misses from that would add the same
//! time to the engine and to the floor, and so bring their ratio closer to one than it is.
//!
//! A request with session policies, session tags, an object or the like keeps its own strings.

use iamtable::Request;
use serde_json::Value;

const PLAIN_FIELDS: [&str; 5] = ["principal", "action", "resource", "resourceAccount", "context"];

/// Lends `run` the same requests. `lines` holds the JSON of each. One with further fields stays where it is.
pub fn with_packed<'a, T>(
    requests: &[Request],
    lines: impl Iterator<Item = &'a str>,
    run: impl FnOnce(&[Request]) -> T,
) -> T {
    let text: String = requests.iter().flat_map(strings).collect();
    let mut rest = text.as_str();
    let mut copy_of = |original: &str| {
        let copy;
        (copy, rest) = rest.split_at(original.len());
        copy
    };
    let (mut heads, mut pairs) = (Vec::new(), Vec::new());
    for request in requests {
        let (principal, action) = (copy_of(request.principal()), copy_of(request.action()));
        heads.push((principal, action, request.resource().map(&mut copy_of), pairs.len()));
        pairs.extend(request.context().iter().map(|(key, value)| (copy_of(key), copy_of(value))));
    }

    let forms: Vec<_> = lines.map(Form::of).collect();
    let packed =
        requests.iter().zip(heads).zip(&forms).map(|((request, (principal, action, resource, first)), form)| {
            let Form::Plain { resource_account } = form else { return *request };
            let packed = Request::new(principal, action).with_context(&pairs[first..first + request.context().len()]);
            let packed = resource.into_iter().fold(packed, Request::with_resource);
            resource_account.as_deref().into_iter().fold(packed, Request::with_resource_account)
        });
    run(&packed.collect::<Vec<_>>())
}

fn strings<'a>(request: &Request<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
    let context = request.context().iter().flat_map(|&(key, value)| [key, value]);
    [request.principal(), request.action()].into_iter().chain(request.resource()).chain(context)
}

enum Form {
    Plain { resource_account: Option<String> },
    Other,
}

impl Form {
    fn of(line: &str) -> Self {
        match serde_json::from_str(line) {
            Ok(Value::Object(fields)) if fields.keys().all(|name| PLAIN_FIELDS.contains(&name.as_str())) => {
                let resource_account = fields.get("resourceAccount").and_then(Value::as_str).map(str::to_owned);
                Self::Plain { resource_account }
            }
            _ => Self::Other,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packing_moves_the_text_and_changes_nothing() {
        let context = [("aws:TagKeys", "é"), ("aws:TagKeys", "")];
        let requests = [
            Request::new("ana", "s3:GetObject").with_resource("*").with_resource_account("111122223333"),
            Request::new("ben", "s3:PutObject").with_context(&context),
            Request::new("cy", "s3:ListBucket").with_context(&context[..1]).with_unknown(&["identity"]),
        ];
        let lines = [r#"{"resourceAccount":"111122223333"}"#, r#"{"context":{}}"#, r#"{"unknown":["identity"]}"#];
        with_packed(&requests, lines.into_iter(), |packed| {
            assert_eq!(format!("{packed:?}"), format!("{requests:?}"));
            let distance = packed[1].principal().as_ptr().addr() - packed[0].principal().as_ptr().addr();
            assert_eq!(distance, "anas3:GetObject*".len());
        });
    }
}
