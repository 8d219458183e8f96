//! The benchmark harness of iamtable. `docs/performance.md` gives the figures, and each module its method. Not a public interface.

pub mod compare;
pub mod error;
pub mod floor;
pub mod heap;
pub mod input;
pub mod logs;
pub mod output;
mod packing;
#[cfg(feature = "peers")]
mod peers;
pub mod proofs;
pub mod server;
pub mod targets;
pub mod timing;
pub mod workload;
