//! Cuts a line at its spaces, in one pass of vector instructions.

use wide::u8x16;

/// The words of one line. It is kept from line to line for its memory.
#[derive(Debug, Default)]
pub struct Words(Vec<[usize; 2]>);

impl Words {
    /// The start and the end of each word.
    #[inline]
    pub fn of(&mut self, line: &[u8]) -> &[[usize; 2]] {
        self.0.clear();
        let (blocks, rest) = line.as_chunks();
        let mut last = [b'.'; 64];
        last[..rest.len()].copy_from_slice(rest);
        last[rest.len()] = b' ';
        let mut start = 0;
        for (index, block) in blocks.iter().chain([&last]).enumerate() {
            let mut spaces = spaces(block);
            while spaces != 0 {
                let end = 64 * index + spaces.trailing_zeros() as usize;
                if start < end {
                    self.0.push([start, end]);
                }
                (start, spaces) = (end + 1, spaces & (spaces - 1));
            }
        }
        &self.0
    }
}

#[inline(always)]
fn spaces(block: &[u8; 64]) -> u64 {
    let bits = |chunk: &[u8; 16]| u64::from(u8x16::from_array(*chunk).simd_eq(u8x16::splat(b' ')).to_bitmask());
    block.as_chunks().0.iter().rev().fold(0, |all, chunk| all << 16 | bits(chunk))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn the_words_are_those_of_the_standard_library(line in "([aé]{0,40} {0,2}){0,9}") {
            let mut words = Words::default();
            let found = words.of(line.as_bytes()).iter().map(|&[start, end]| &line[start..end]);
            prop_assert!(found.eq(line.split_whitespace()));
        }
    }
}
