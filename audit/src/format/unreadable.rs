//! Why a record cannot be used.

use super::json::SyntaxError;

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Unreadable {
    #[error("{0}")]
    Damaged(&'static str),
    #[error("it is over the limit {0}={1}")]
    Over(iamtable_compiler::Limit, u64),
    #[error(transparent)]
    Syntax(#[from] SyntaxError),
    #[error("the record has no {0}")]
    Missing(&'static str),
    #[error("the row has {found} cells, and the header {wanted}")]
    Cells { found: usize, wanted: usize },
    #[error("{0} is not an account's id. If a spreadsheet has rounded it, export the logs again")]
    Account(super::Field),
    #[error("eventTime is not a date and time")]
    Time,
    #[error(transparent)]
    Request(#[from] iamtable_engine::RequestError),
}
