//! Requests in, decisions out: the compiled tables, the condition machine and AWS's decision flow.
//!
//! This crate is not a public interface. Use the `iamtable` crate, which re-exports what is stable.

pub mod acl;
pub mod action;
pub mod arn;
pub mod batch;
pub mod bytes;
mod caller;
pub mod catalogue;
mod context;
pub mod decision;
mod engine;
pub mod estate;
mod evaluate;
mod explanation;
pub mod governor;
mod live;
mod named;
mod prefetch;
mod prepared;
pub mod request;
mod resolved;
pub mod tables;
mod truth;
pub mod values;
pub mod views;

pub use acl::{Acl, CannedAcl, Grant, Grantee, Object, ObjectOwnership, Permission, PublicAccessBlock};
pub use context::{ContextKey, ContextValue};
pub use decision::{Assumption, Decision, Outcome, PolicyType, RequestError, Rule, S3Context};
pub use estate::{Account, Engine, Estate, EstateError, Node, Organization, PolicyRef, Principal, Resource};
pub use evaluate::trial;
pub use explanation::{Explanation, StatementReview};
pub use live::{LiveEngine, Snapshot};
pub use prepared::Prepared;
pub use request::Request;
pub use resolved::{ResolvedAction, ResolvedPrincipal};
pub use tables::Policy;
