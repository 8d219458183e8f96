//! The entries of `resources`, under any dialect's names.

use bumpalo::Bump;
use bumpalo::collections::Vec;

use super::dialect::{Path, extend};
use crate::format::cloudtrail::{Parameters, Resource};
use crate::format::json::{Cursor, Value};
use crate::values::text::concat;

/// What does not parse lists nothing, as most records do.
pub fn read<'a>(json: &'a str, arena: &'a Bump) -> &'a [Resource<'a>] {
    let mut resources = Vec::new_in(arena);
    let read = Cursor::new(json, arena).items(|cursor| {
        let mut resource = Resource::default();
        fill(&mut resource, &Path::new(), Parameters::read(cursor, arena)?, arena);
        // The console's Event history gives names, and only a bucket's is a whole ARN's worth.
        match (resource.arn, resource.kind) {
            (arn, _) if arn.is_empty() || arn.starts_with("arn:") => resources.push(resource),
            (name, "AWS::S3::Bucket") => {
                resources.push(Resource { arn: concat(arena, &["arn:aws:s3:::", name]), ..resource })
            }
            _ => {}
        }
        Ok(())
    });
    if read.is_ok() { resources.into_bump_slice() } else { &[] }
}

fn fill<'a>(resource: &mut Resource<'a>, above: &Path, members: Parameters<'a>, arena: &'a Bump) {
    for &(name, value) in members.0 {
        let mut path = above.clone();
        extend(&mut path, name);
        match (&path[..], value) {
            (b"arn" | b"uid" | b"resourcename", Value::Text(text)) => resource.arn = text,
            (b"type" | b"resourcetype", Value::Text(text)) => resource.kind = text,
            (b"accountid" | b"accountuid" | b"owneraccountuid", Value::Text(text)) => resource.account = text,
            (b"owner" | b"owneraccount", Value::Nested(json)) if path.len() > above.len() => {
                fill(resource, &path, Parameters::of(json, arena), arena);
            }
            _ => {}
        }
    }
}
