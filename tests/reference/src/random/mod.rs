//! Seeded, synthetic estates and requests, as JSON.
//!
//! Policies and requests draw on one small vocabulary, so that statements often apply and every outcome is common.
//!
//! ```
//! use iamtable_reference::{Estate, Request, random::Generator};
//!
//! let generator = Generator::new(7);
//! let estate = generator.estate();
//! assert_eq!(estate, Generator::new(7).estate());
//! let verdict = Estate::from_json(&estate)?.decide(&Request::from_json(&generator.request())?);
//! println!("{}", verdict.as_str());
//! # Ok::<(), String>(())
//! ```

mod acl;
mod condition;
mod dice;
mod estate;
mod filling;
mod keys;
mod names;
mod overlaps;
mod pairs;
mod partial;
mod pattern;
mod policy;
mod request;
mod resources;
mod shrink;
mod unknowns;

pub use dice::Generator;
pub use filling::decide_filled;
pub use shrink::shrink;
