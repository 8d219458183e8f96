//! OPTIONS, which S3 answers before any authorization. No bucket here has CORS rules.

use http::header::ORIGIN;
use http::{HeaderMap, StatusCode};
use s3s::{S3Error, S3ErrorCode};

pub fn refusal(headers: &HeaderMap) -> S3Error {
    let (status, code, message) = if headers.contains_key(ORIGIN) {
        (StatusCode::FORBIDDEN, "AccessForbidden", "CORS is not enabled for this bucket")
    } else {
        (StatusCode::BAD_REQUEST, "BadRequest", "an OPTIONS request needs an Origin header")
    };
    let mut error = S3Error::with_message(S3ErrorCode::Custom(code.into()), message);
    error.set_status_code(status);
    error
}
