//! What a file is cut into.

use std::ops::Range;

use iamtable_compiler::Limit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    /// JSON that is a record of CloudTrail, or holds one.
    Record,
    /// A table's row as JSON, with every column.
    Row,
    /// A row of CSV.
    Cells,
    /// A row of `aws athena get-query-results`.
    Datums,
    /// Of an access log, without its end.
    Line,
    /// CloudTrail's proof of integrity, which holds no events.
    Digest,
    /// What an exporting tool adds of its own.
    Marker,
    /// The end of a list that is only part of a query's result.
    Page,
    /// Something in a record's place, and what is wrong with it.
    Damaged(&'static str),
    Over(Limit),
}

#[derive(Debug)]
pub struct Frame {
    pub span: Range<usize>,
    pub piece: Piece,
}
