//! PostObject: the fields that `s3s` dropped go back into the input, which is then decided and stored like any other.

use s3s::dto::{ETag, PostObjectInput, PostObjectOutput, Tagging};
use s3s::xml::{Deserialize, Deserializer};
use s3s::{S3Request, S3Response, S3Result, s3_error};

use super::fields::{FILE_NAME, Fields};
use crate::s3s::describe;
use crate::s3s::guard::{Guard, Head};

const LONGEST_KEY: usize = 1024;

impl Guard {
    pub(in crate::s3s) async fn upload_form(
        &self,
        mut request: S3Request<PostObjectInput>,
    ) -> S3Result<S3Response<PostObjectOutput>> {
        match request.extensions.get() {
            Some(fields) => restore(fields, &mut request.input)?,
            None if request.input.key.contains(FILE_NAME) => {
                return Err(s3_error!(NotImplemented, "this server does not replace {FILE_NAME}"));
            }
            None => {}
        }
        // `s3s` checks the length only of a key in a path.
        if request.input.key.len() > LONGEST_KEY {
            return Err(s3_error!(KeyTooLongError, "a key has at most {LONGEST_KEY} bytes"));
        }
        let call = describe::post_object(&mut request.input)?;
        let (passage, permit) = self.enter("PostObject", Head::of(&request), call).await?;
        request.extensions.insert(permit);
        let answer = self.storage.post_object(request).await;
        self.leave(passage, answer.map(show_etag))
    }
}

fn restore(fields: &Fields, input: &mut PostObjectInput) -> S3Result<()> {
    // A browser sends the inputs that were left blank too.
    let filled = |name| fields.get(name).filter(|value| !value.is_empty());
    let twice = |name| s3_error!(InvalidArgument, "the form has both {name} and x-amz-{name}");
    if let Some(acl) = filled("acl")
        && input.acl.replace(acl.to_owned().into()).is_some_and(|other| other.as_str() != acl)
    {
        return Err(twice("acl"));
    }
    if let Some(xml) = filled("tagging")
        && input.tagging.replace(as_header(xml)?).is_some()
    {
        return Err(twice("tagging"));
    }
    Ok(())
}

fn as_header(xml: &str) -> S3Result<String> {
    let mut reader = Deserializer::new(xml.as_bytes());
    let tagging = Tagging::deserialize(&mut reader).and_then(|tagging| reader.expect_eof().map(|()| tagging));
    let tagging = tagging.map_err(|_| s3_error!(MalformedXML, "the field tagging must hold a Tagging element"))?;
    let pairs = tagging.tag_set.into_iter().map(|tag| (tag.key.unwrap_or_default(), tag.value.unwrap_or_default()));
    Ok(form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish())
}

/// `s3s` sends no `ETag` header here, and writes the bare value into the redirect and the XML, where S3 has quotes.
fn show_etag(mut response: S3Response<PostObjectOutput>) -> S3Response<PostObjectOutput> {
    if let Some(etag) = &mut response.output.e_tag {
        let quoted = format!("\"{}\"", etag.value().trim_matches('"'));
        response.headers.extend(quoted.parse().ok().map(|value| (http::header::ETAG, value)));
        *etag = ETag::Strong(quoted);
    }
    response
}
