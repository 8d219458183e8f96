//! Taking out of an answer what S3 shows only to a caller with a further permission.

use http::HeaderMap;
use percent_encoding::percent_decode_str;
use s3s::S3Response;
use s3s::dto::{EncodingType, GetObjectOutput, HeadObjectOutput, ListObjectsOutput, ListObjectsV2Output, Object};
use s3s::header::{
    X_AMZ_OBJECT_LOCK_LEGAL_HOLD, X_AMZ_OBJECT_LOCK_MODE, X_AMZ_OBJECT_LOCK_RETAIN_UNTIL_DATE, X_AMZ_TAGGING_COUNT,
};

use super::description::Description;
use super::guard::{Caller, Guard, find};
use super::storage::Location;

/// Clears the fields of a read, and the raw headers for the same, unless the caller may make the operation.
macro_rules! redact {
    ($guard:ident, $caller:ident, $target:ident, $response:ident, $operation:literal, [$($field:ident),*], $headers:expr) => {
        let is_shown = has_any(&$response.headers, &$headers) $(|| $response.output.$field.is_some())*;
        if is_shown && !$guard.allows($caller, $operation, $target.clone()).await {
            $($response.output.$field = None;)*
            for name in $headers {
                $response.headers.remove(name);
            }
        }
    };
    ($guard:ident, $caller:ident, $target:ident, $response:ident, [$($tag_count:ident)?]) => {
        redact!($guard, $caller, $target, $response, "GetObjectTagging", [$($tag_count)?], [X_AMZ_TAGGING_COUNT]);
        redact!($guard, $caller, $target, $response, "GetObjectRetention", [object_lock_mode, object_lock_retain_until_date],
            [X_AMZ_OBJECT_LOCK_MODE, X_AMZ_OBJECT_LOCK_RETAIN_UNTIL_DATE]);
        redact!($guard, $caller, $target, $response, "GetObjectLegalHold", [object_lock_legal_hold_status],
            [X_AMZ_OBJECT_LOCK_LEGAL_HOLD]);
    };
}

impl Guard {
    pub(super) async fn redact_get(
        &self,
        caller: &Caller,
        target: &Location,
        response: &mut S3Response<GetObjectOutput>,
    ) {
        redact!(self, caller, target, response, [tag_count]);
    }

    /// `s3s` has no field for the tag count here, so a storage can give it only as a header.
    pub(super) async fn redact_head(
        &self,
        caller: &Caller,
        target: &Location,
        response: &mut S3Response<HeadObjectOutput>,
    ) {
        redact!(self, caller, target, response, []);
    }

    pub(super) async fn redact_list(
        &self,
        caller: &Caller,
        target: &Location,
        response: &mut S3Response<ListObjectsOutput>,
    ) {
        let ListObjectsOutput { contents, encoding_type, .. } = &mut response.output;
        self.redact_owners(caller, target, contents.as_deref_mut().unwrap_or_default(), encoding_type.as_ref()).await;
    }

    pub(super) async fn redact_list_v2(
        &self,
        caller: &Caller,
        target: &Location,
        response: &mut S3Response<ListObjectsV2Output>,
    ) {
        let ListObjectsV2Output { contents, encoding_type, .. } = &mut response.output;
        self.redact_owners(caller, target, contents.as_deref_mut().unwrap_or_default(), encoding_type.as_ref()).await;
    }

    async fn redact_owners(
        &self,
        caller: &Caller,
        target: &Location,
        objects: &mut [Object],
        encoding: Option<&EncodingType>,
    ) {
        for object in objects.iter_mut().filter(|object| object.owner.is_some()) {
            let mut key = object.key.clone().unwrap_or_default();
            if encoding.is_some() {
                key = percent_decode_str(&key.replace('+', " ")).decode_utf8_lossy().into_owned();
            }
            if !self.allows(caller, "GetObjectAcl", Location { key, ..target.clone() }).await {
                object.owner = None;
            }
        }
    }

    /// Whether the caller could make this other call. If the storage cannot give a fact, it could not.
    async fn allows(&self, caller: &Caller, operation: &str, target: Location) -> bool {
        let Ok(operation) = find(operation) else { return false };
        let (identity, context) = (caller.identity.clone(), caller.context.clone());
        let caller = Caller { operation, identity, context, now: caller.now, extensions: http::Extensions::new() };
        self.judge(&self.engine.snapshot(), &caller, &Description { target, ..Description::default() }).await.is_ok()
    }
}

fn has_any(headers: &HeaderMap, names: &[http::HeaderName]) -> bool {
    names.iter().any(|name| headers.contains_key(name))
}
