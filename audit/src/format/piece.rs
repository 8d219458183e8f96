//! What a file is cut into.

use std::ops::Range;

use iamtable_compiler::Limit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    /// Of CloudTrail.
    Record,
    /// Of an access log, without its end.
    Line,
    /// CloudTrail's proof of integrity, which holds no events.
    Digest,
    /// Something in a record's place, and what is wrong with it.
    Damaged(&'static str),
    Over(Limit),
}

#[derive(Debug)]
pub struct Frame {
    pub span: Range<usize>,
    pub piece: Piece,
}
