//! Which IAM checks each S3 operation needs.
//!
//! Find the [`Operation`], describe the [`Call`], and go through its [`Checks`]:
//!
//! ```
//! use iamtable_s3::{Call, Operation, Parameter, Target};
//!
//! let put = Operation::from_name("PutObject").ok_or("deny what the table lacks")?;
//! let call = Call::new(put, Target::object("photos", "cat.jpg")).with_parameters(&[(Parameter::Acl, "private")]);
//! let checks = call.checks()?;
//! assert!(checks.iter().map(|check| check.action()).eq(["s3:PutObject", "s3:PutObjectAcl"]));
//! assert!(checks.iter().all(|check| check.resource() == "arn:aws:s3:::photos/cat.jpg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A server hands the call to an [`Authorizer`], which decides all of its checks and answers with S3's error codes.

#![warn(missing_docs)]

mod admission;
mod authorizer;
mod call;
mod check;
mod error;
mod fact;
mod operation;
mod parameter;
mod plan;
mod refusal;
mod row;
#[cfg(feature = "s3s")]
pub mod s3s;
mod table;
mod target;
mod text;
mod writer;

pub use authorizer::Authorizer;
pub use call::Call;
pub use check::{Check, Checks};
pub use error::CallError;
pub use fact::Fact;
pub use operation::{Operation, Scope};
pub use parameter::Parameter;
pub use refusal::{ErrorCode, Refusal};
pub use target::Target;

#[cfg(all(doctest, feature = "server"))]
#[doc = include_str!("../../docs/embedding.md")]
struct EmbeddingGuide;
