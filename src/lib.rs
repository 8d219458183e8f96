//! Decides AWS IAM and S3 requests as AWS does.
//!
//! A [`Compiler`] turns policies into tables, an [`Estate`] says who holds which policy, and an [`Engine`] decides
//! [`Request`]s against it. Depend on this crate with `default-features = false` to leave the command line out.
//!
//! ```
//! use iamtable::{Compiler, Engine, Estate, Principal, Request};
//!
//! let text = r#"{"Statement": {"Effect": "Allow", "Action": "s3:Get*", "Resource": "arn:aws:s3:::reports/*"}}"#;
//! let reader = Principal::new().with_policy(Compiler::new().policy("ReadReports", text)?);
//! let mut estate = Estate::new();
//! estate.put_principal("arn:aws:iam::111122223333:role/reader", reader);
//! let engine = Engine::new(estate)?;
//!
//! let request = Request::new("arn:aws:sts::111122223333:assumed-role/reader/run1", "s3:GetObject")
//!     .with_resource("arn:aws:s3:::reports/2026.csv")
//!     .with_context(&[("aws:SecureTransport", "true")]);
//! assert!(engine.decide(&request).is_allowed());
//! # Ok::<(), iamtable::Error>(())
//! ```

#![warn(missing_docs)]

#[cfg(feature = "analysis")]
#[doc(inline)]
pub use iamtable_analysis as analysis;
#[cfg(feature = "audit")]
#[doc(inline)]
pub use iamtable_audit as audit;
#[doc(inline)]
pub use iamtable_s3 as s3;

pub use iamtable_compiler::{
    Compiler, Error, Finding, Limit, Limits, Plan, PlanFinding, PolicyKind, RequestBuf, RequestParts,
};
pub use iamtable_engine::{
    Account, Acl, Assumption, CannedAcl, ContextKey, ContextValue, Decision, Engine, Estate, EstateError, Explanation,
    Grant, Grantee, LiveEngine, Node, Object, ObjectOwnership, Organization, Outcome, Permission, Policy, PolicyRef,
    PolicyType, Prepared, Principal, PublicAccessBlock, Request, RequestError, ResolvedAction, ResolvedPrincipal,
    Resource, Rule, S3Context, Snapshot, StatementReview,
};

#[cfg(doctest)]
#[doc = include_str!("../docs/guide.md")]
struct Manual;
