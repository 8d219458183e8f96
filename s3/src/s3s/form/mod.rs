//! Uploads from a browser's form.
//!
//! `s3s` drops the fields `acl` and `tagging` and the file's name before any hook can see them, so [`call`] reads the
//! fields first. `s3s` then gets them written anew, and so cannot read them in another way.

mod fields;
mod policy;
mod preamble;
mod upload;

use http::header::CONTENT_TYPE;
use http::{HeaderValue, Method, StatusCode};
use mime::Mime;
use s3s::service::S3Service;
use s3s::{Body, HttpError, HttpRequest, HttpResponse, S3Result, s3_error};

pub(super) use fields::Fields;

/// Hands a request to a service that was built from a [`Guard`](super::Guard). Use it in place of `S3Service::call`.
///
/// It makes a browser's form work as in S3: the fields `acl` and `tagging`, the variable `${filename}`, the session
/// token, and the errors of the form's policy. Any other request passes through untouched.
///
/// | In a form | Result |
/// |---|---|
/// | `acl`, and `tagging` as XML | Decided and stored like `x-amz-acl` and `x-amz-tagging`. A blank one is absent |
/// | `${filename}` in any field | The file's name after its last slash or backslash, before the form's policy and the decision see it |
/// | A condition that fails, or a field or the bucket that no condition covers | 403 `AccessDenied`. A file outside `content-length-range` gets 400 |
/// | A policy that is malformed, or whose expiry is not in ISO 8601 | 400 `InvalidPolicyDocument` |
/// | A field given twice, other than `x-amz-meta-…` and `x-ignore-…` | 400 `InvalidArgument` |
/// | Over 20 KB before the file | 400 `MaxPostPreDataLengthExceededError` |
///
/// With `S3Service::call` in its place, `acl` and `tagging` are neither decided nor stored, a key with `${filename}`
/// gets 501, and the form's policy has only the checks of `s3s`. Either way, `s3s` holds the file in memory, and
/// refuses a form that was signed with version 4 longer ago than its `presigned_url_max_skew_time_secs`.
///
/// # Errors
///
/// As `S3Service::call`: only if no response can be made.
pub async fn call(service: &S3Service, mut request: HttpRequest) -> Result<HttpResponse, HttpError> {
    let Some((content_type, mime)) = form_type(&request) else { return service.call(request).await };
    request.headers_mut().insert(CONTENT_TYPE, content_type);
    match prepare(&mut request, &mime).await {
        Ok(()) => service.call(request).await.map(deny_broken_policy),
        Err(error) => error.to_http_response().map_err(|error| HttpError::new(Box::new(error))),
    }
}

fn form_type(request: &HttpRequest) -> Option<(HeaderValue, Mime)> {
    if request.method() != Method::POST {
        return None;
    }
    request.headers().get_all(CONTENT_TYPE).iter().find_map(|value| {
        let mime: Mime = str::from_utf8(value.as_bytes()).ok()?.parse().ok()?;
        (mime.type_() == mime::MULTIPART && mime.subtype() == mime::FORM_DATA).then(|| (value.clone(), mime))
    })
}

async fn prepare(request: &mut HttpRequest, mime: &Mime) -> S3Result<()> {
    let boundary = mime.get_param(mime::BOUNDARY);
    let boundary = boundary.ok_or_else(|| s3_error!(MalformedPOSTRequest, "the form's type names no boundary"))?;
    let (fields, body) = preamble::rewrite(std::mem::take(request.body_mut()), boundary.as_str()).await?;
    policy::check(&fields)?;
    *request.body_mut() = body;
    request.extensions_mut().insert(fields);
    Ok(())
}

/// `s3s` has one error for a policy that is malformed and for one that the form breaks. The first has been ruled out.
fn deny_broken_policy(mut response: HttpResponse) -> HttpResponse {
    const CODE: &str = "<Code>InvalidPolicyDocument</Code>";
    let error = response.body().bytes().filter(|_| response.status() == StatusCode::BAD_REQUEST).unwrap_or_default();
    if let Some(text) = str::from_utf8(&error).ok().filter(|text| text.contains(CODE)) {
        *response.status_mut() = StatusCode::FORBIDDEN;
        *response.body_mut() = Body::from(text.replacen(CODE, "<Code>AccessDenied</Code>", 1));
    }
    response
}
