//! The share of the requests that the slower engines decide.
//!
//! It is spread evenly over the file, so they work in less memory than iamtable, which decides all. A request that a
//! peer fails on counts against its agreement and is left out of its time.

use serde_json::Value;

use crate::error::Result;
use crate::input::Source;

/// Three lists of the same length.
#[derive(Default)]
pub struct Sample {
    pub requests: Vec<Value>,
    pub lines: Vec<usize>,
    /// What iamtable decided.
    pub outcomes: Vec<&'static str>,
}

impl Sample {
    /// Takes at most `size` requests at equal distances. `outcomes` has one entry for each request in `source`.
    pub fn take(source: &Source, outcomes: &[&'static str], size: usize) -> Result<Self> {
        let mut sample = Self::default();
        let stride = outcomes.len().div_ceil(size.max(1)).max(1);
        for ((number, line), &outcome) in source.lines().zip(outcomes).step_by(stride) {
            sample.requests.push(serde_json::from_str(line).map_err(|error| source.error(number, error))?);
            sample.lines.push(number);
            sample.outcomes.push(outcome);
        }
        Ok(sample)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_spans_the_file_and_keeps_line_numbers() {
        let source = Source::new("requests", "0\n\n1\n2\n3\n4\n".to_owned());
        let sample = Sample::take(&source, &["a", "b", "c", "d", "e"], 3).unwrap();
        assert_eq!(sample.requests, [0, 2, 4]);
        assert_eq!(sample.lines, [1, 4, 6]);
        assert_eq!(sample.outcomes, ["a", "c", "e"]);
    }
}
