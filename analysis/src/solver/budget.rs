//! The time and the memory that one comparison may take.

use std::time::{Duration, Instant};

/// For the states of one search.
pub const SEARCH_BYTES: usize = 256 << 20;
/// Each part of a formula takes about 100 bytes, and as much again in the SAT solver.
pub const FORMULA_PARTS: usize = 500_000;

/// Why a search ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spent {
    Time,
    Memory,
}

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// `None` if it is too far off to tell.
    deadline: Option<Instant>,
}

impl Budget {
    pub fn new(time: Duration) -> Self {
        Self { deadline: Instant::now().checked_add(time) }
    }

    pub fn check(self) -> Result<(), Spent> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) { Err(Spent::Time) } else { Ok(()) }
    }
}
