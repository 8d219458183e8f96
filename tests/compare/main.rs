//! `compare`: verdicts, witnesses, and the command. All policies but those in `shared` are synthetic.

mod command;
mod pair;
mod properties;
mod public;
mod shared;
#[path = "../support/mod.rs"]
mod support;
mod verdicts;

use pair::{PATIENCE, compare, compile, document};
