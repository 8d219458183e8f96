//! Answers that follow from the policies alone: what a change opens up, and who can reach what.

#![warn(missing_docs)]
