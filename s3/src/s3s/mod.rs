//! Authorization for servers built on `s3s` 0.14. It needs the feature `s3s`.
//!
//! A [`Guard`] wraps the server's implementation of [`S3`](s3s::S3), and passes on only the calls that are allowed. The
//! server says who holds an access key ([`Identities`]), what it has stored about an object ([`Storage`]), and where a
//! request came from ([`Connection`]). With each call it gets a [`Permit`], which says what to store. Requests enter
//! through [`call`].
//!
//! `docs/embedding.md` in the repository builds such a server.

mod acl;
mod admit;
mod connection;
mod context;
mod delete;
mod describe;
mod description;
mod form;
mod guard;
mod identity;
mod judge;
mod operations;
mod permit;
mod redact;
mod signature;
mod storage;
mod verdict;

pub use connection::Connection;
pub use form::call;
pub use guard::Guard;
pub use identity::{Identities, Identity};
pub use permit::Permit;
pub use storage::{Location, ObjectAcl, Storage};
pub use verdict::Verdict;

use s3s::{S3Error, S3ErrorCode};

use crate::refusal::{ErrorCode, Refusal};

/// Names and values: tags, context keys or headers.
type Pairs = Vec<(String, String)>;

fn borrowed(pairs: &[(String, String)]) -> Vec<(&str, &str)> {
    pairs.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect()
}

/// The error for the client. A denial's reason names policies, so it stays behind as the error's source.
impl From<Refusal> for S3Error {
    fn from(refusal: Refusal) -> Self {
        let code = refusal.code();
        let mut error =
            Self::new(S3ErrorCode::from_bytes(code.as_str().as_bytes()).unwrap_or(S3ErrorCode::AccessDenied));
        error.set_status_code(http::StatusCode::from_u16(code.status()).unwrap_or(http::StatusCode::FORBIDDEN));
        error.set_message(match code {
            ErrorCode::AccessDenied => "Access Denied".to_owned(),
            ErrorCode::MethodNotAllowed => "only the bucket's own account may make this call".to_owned(),
            _ => refusal.reason().to_owned(),
        });
        error.set_source(Box::new(refusal));
        error
    }
}
