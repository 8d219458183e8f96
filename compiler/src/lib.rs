//! Text in, tables out: reads policies, estates and requests, and lowers policies for the engine.
//!
//! This crate is not a public interface. Use the `iamtable` crate, which re-exports what is stable.

pub mod cases;
mod compiler;
mod error;
mod estate;
mod fault;
pub mod full_access;
pub mod input;
pub mod json;
pub mod limits;
mod lower;
pub mod output;
pub mod plan;
mod policy;
pub mod portable;
mod printed;
pub mod quick;
mod reader;
mod request;
pub mod unknown;
pub mod validate;

pub use compiler::Compiler;
pub use error::{Error, Source};
pub use fault::unknown as unknown_name;
pub use limits::{Limit, Limits};
pub use plan::{Plan, PlanFinding};
pub use policy::keys;
pub use request::{RequestBuf, RequestParts};
pub use validate::{Finding, PolicyKind};
