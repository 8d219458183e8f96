//! ListObjects and ListObjectsV2.

use base64_simd::URL_SAFE_NO_PAD;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use s3s::dto::*;
use s3s::{S3, S3ErrorCode, S3Request, S3Result, s3_error};

use crate::index::{Page, Query};
use crate::store::Store;
use crate::{grants, keys};

pub const IN_KEY: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.').remove(b'~');
const LONGEST_PAGE: i32 = 1000;

/// How an answer spells keys. XML cannot carry every character, so clients ask for them percent-encoded.
#[derive(Clone, Copy)]
struct Spelling {
    is_encoded: bool,
}

impl Spelling {
    fn of(encoding: Option<&EncodingType>) -> S3Result<Self> {
        match encoding.map(EncodingType::as_str) {
            None | Some(EncodingType::URL) => Ok(Self { is_encoded: encoding.is_some() }),
            Some(_) => Err(s3_error!(InvalidArgument, "the only encoding type is url")),
        }
    }

    fn show(self, text: &str) -> String {
        if self.is_encoded { utf8_percent_encode(text, IN_KEY).to_string() } else { text.to_owned() }
    }

    fn show_unless_empty(self, text: &str) -> Option<String> {
        (!text.is_empty()).then(|| self.show(text))
    }

    fn prefixes(self, page: &Page) -> Option<Vec<CommonPrefix>> {
        Some(page.prefixes.iter().map(|prefix| CommonPrefix { prefix: Some(self.show(prefix)) }).collect())
    }
}

pub fn page_length(asked: Option<i32>) -> S3Result<usize> {
    let length = asked.unwrap_or(LONGEST_PAGE).min(LONGEST_PAGE);
    length.try_into().map_err(|_| s3_error!(InvalidArgument, "the length of a page cannot be negative"))
}

impl Store {
    pub async fn list(&self, request: S3Request<ListObjectsInput>) -> S3Result<ListObjectsOutput> {
        let input = &request.input;
        let spelling = Spelling::of(input.encoding_type.as_ref())?;
        let [prefix, delimiter, after] =
            [&input.prefix, &input.delimiter, &input.marker].map(|text| text.as_deref().unwrap_or_default());
        let query = Query { bucket: &input.bucket, prefix, delimiter, after, most: page_length(input.max_keys)? };
        let page = self.objects.index.page(&query);
        Ok(ListObjectsOutput {
            name: Some(input.bucket.clone()),
            prefix: Some(spelling.show(prefix)),
            delimiter: spelling.show_unless_empty(delimiter),
            marker: Some(spelling.show(after)),
            max_keys: input.max_keys.or(Some(LONGEST_PAGE)),
            encoding_type: input.encoding_type.clone(),
            is_truncated: Some(page.resume_after.is_some()),
            // Without a delimiter, clients go on from the last key.
            next_marker: page.resume_after.as_ref().filter(|_| !delimiter.is_empty()).map(|last| spelling.show(last)),
            common_prefixes: spelling.prefixes(&page),
            contents: Some(self.describe(&request, &input.bucket, &page.keys, spelling, true).await?),
            request_charged: None,
        })
    }

    pub async fn list_v2(&self, request: S3Request<ListObjectsV2Input>) -> S3Result<ListObjectsV2Output> {
        let input = &request.input;
        let spelling = Spelling::of(input.encoding_type.as_ref())?;
        let [prefix, delimiter, start_after] =
            [&input.prefix, &input.delimiter, &input.start_after].map(|text| text.as_deref().unwrap_or_default());
        let resumed = input.continuation_token.as_deref().map(read_token).transpose()?;
        let after = resumed.as_deref().unwrap_or_default().max(start_after);
        let query = Query { bucket: &input.bucket, prefix, delimiter, after, most: page_length(input.max_keys)? };
        let page = self.objects.index.page(&query);
        let with_owners = input.fetch_owner == Some(true);
        let contents = self.describe(&request, &input.bucket, &page.keys, spelling, with_owners).await?;
        Ok(ListObjectsV2Output {
            name: Some(input.bucket.clone()),
            prefix: Some(spelling.show(prefix)),
            delimiter: spelling.show_unless_empty(delimiter),
            start_after: spelling.show_unless_empty(start_after),
            continuation_token: input.continuation_token.clone(),
            max_keys: input.max_keys.or(Some(LONGEST_PAGE)),
            encoding_type: input.encoding_type.clone(),
            is_truncated: Some(page.resume_after.is_some()),
            next_continuation_token: page.resume_after.as_ref().map(|last| URL_SAFE_NO_PAD.encode_to_string(last)),
            key_count: (contents.len() + page.prefixes.len()).try_into().ok(),
            common_prefixes: spelling.prefixes(&page),
            contents: Some(contents),
            request_charged: None,
        })
    }

    /// A listing locks no key, so an object may be gone by now. The guard takes out the owners that the caller may not see.
    async fn describe<T: Clone>(
        &self,
        request: &S3Request<T>,
        bucket: &str,
        keys: &[String],
        spelling: Spelling,
        with_owners: bool,
    ) -> S3Result<Vec<Object>> {
        let mut objects = Vec::new();
        for key in keys {
            let input = HeadObjectInput { bucket: bucket.into(), key: keys::stored_name(key), ..Default::default() };
            let head = match self.files.head_object(request.clone().map_input(|_| input)).await {
                Ok(response) => response.output,
                Err(error) if *error.code() == S3ErrorCode::NoSuchKey => continue,
                Err(_) if !self.objects.exists(bucket, key, None)? => continue,
                Err(error) => return Err(error),
            };
            let facts = if with_owners { self.objects.facts_without_lock(bucket, key)? } else { None };
            let facts = facts.map(|facts| self.in_effect(bucket, facts)).transpose()?;
            objects.push(Object {
                key: Some(spelling.show(key)),
                size: head.content_length,
                last_modified: head.last_modified,
                e_tag: head.e_tag,
                storage_class: Some(ObjectStorageClass::from_static(ObjectStorageClass::STANDARD)),
                owner: facts.and_then(|facts| grants::shown_owner(&self.engine.snapshot(), &facts.owner)),
                ..Default::default()
            });
        }
        Ok(objects)
    }
}

fn read_token(token: &str) -> S3Result<String> {
    let last = URL_SAFE_NO_PAD.decode_to_vec(token).ok().and_then(|bytes| String::from_utf8(bytes).ok());
    last.ok_or_else(|| s3_error!(InvalidArgument, "the continuation token is not one of this server's"))
}
