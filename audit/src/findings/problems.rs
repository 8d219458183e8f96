//! What could not be read. All of it is counted elsewhere; the first few are named here.

use serde::{Deserialize, Serialize};

const LISTED: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Problem {
    pub file: String,
    /// The offset in the decompressed text.
    pub byte: u64,
    pub line: u64,
    pub cause: String,
}

/// The first problems by file name and offset, whatever the order in which they were met.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Problems(pub Vec<Problem>);

impl Problems {
    /// Whether a problem at that place would be listed.
    pub fn has_room_for(&self, file: &str, byte: u64) -> bool {
        self.0.get(LISTED - 1).is_none_or(|last| (file, byte) <= (&last.file, last.byte))
    }

    pub fn add(&mut self, problem: Problem) {
        self.0.insert(self.0.partition_point(|listed| *listed < problem), problem);
        self.0.truncate(LISTED);
    }
}
