//! A plain evaluator of AWS requests, written to be read beside AWS's documentation and `docs/rules.md`.
//!
//! It walks parsed policies statement by statement, knows only true and false, and shares no code with the engine.
//! Property tests hold the two equal on the estates that [`random`] makes. It is not a validator: it refuses what it
//! cannot evaluate, and ignores fields that it does not know.
//!
//! ```
//! use iamtable_reference::{Estate, Request, Verdict};
//! use serde_json::json;
//!
//! let estate = Estate::from_json(&json!({ "version": 1 }))?;
//! let request = Request::from_json(&json!({
//!     "principal": "arn:aws:iam::111122223333:root", "action": "iam:ListRoles", "resource": "*"
//! }))?;
//! assert_eq!(estate.decide(&request), Verdict::Allowed);
//! # Ok::<(), String>(())
//! ```

mod alone;
mod arn;
mod caller;
mod condition;
mod context;
mod crossing;
mod estate;
mod flow;
mod json;
mod organization;
mod pattern;
mod policy;
mod principal;
pub mod random;
mod request;
mod s3;
mod tags;
mod target;
mod value;

pub use alone::Document;
pub use estate::Estate;
pub use flow::Verdict;
pub use request::Request;
