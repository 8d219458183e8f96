//! One result of validation.

use std::fmt;
use std::ops::Range;

use crate::error::Source;
use crate::fault::Fault;

/// An error, for which AWS would refuse a policy, or a warning of a likely mistake.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    fault: Fault,
    line: usize,
    column: usize,
}

impl Finding {
    pub(crate) fn new(source: &Source, fault: Fault) -> Self {
        let (line, column) = source.position(fault.at.start);
        Self { fault, line, column }
    }

    /// Whether AWS would refuse the policy for this.
    pub fn is_error(&self) -> bool {
        !self.fault.code.is_warning()
    }

    /// `error` or `warning`.
    pub fn severity(&self) -> &'static str {
        if self.is_error() { "error" } else { "warning" }
    }

    /// The kind of finding, such as `unknown-action`. Codes are stable.
    pub fn code(&self) -> &'static str {
        self.fault.code.as_str()
    }

    /// What is wrong, in words that may change.
    pub fn message(&self) -> &str {
        &self.fault.message
    }

    /// The bytes of the text that it is about.
    pub fn span(&self) -> Range<usize> {
        self.fault.at.start as usize..self.fault.at.end as usize
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}[{}]: {}", self.line, self.column, self.severity(), self.code(), self.message())
    }
}

/// The message, where it is only a warning beside other work.
pub fn as_warning(finding: &Finding) -> String {
    format!("{}{}", if finding.is_error() { "AWS would refuse this: " } else { "" }, finding.message())
}
