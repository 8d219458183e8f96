//! What a release offered, every later one offers. Each release has a folder here, which is never edited.

#[rustfmt::skip]
#[path = "v0_1_0/api.rs"]
mod v0_1_0;
#[rustfmt::skip]
#[path = "v0_1_1/api.rs"]
mod v0_1_1;

#[cfg(feature = "cli")]
mod commands;
mod features;
#[cfg(feature = "cli")]
#[path = "../support/mod.rs"]
mod support;
