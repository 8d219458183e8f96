//! The patterns of an `Action` element that can match an action which the catalogue lacks.

use super::glob;
use super::pattern::Span;
use crate::bytes;

/// Lower-case globs, sorted by the literal text that they begin with.
#[derive(Debug)]
pub struct OpenPatterns {
    text: Box<[u8]>,
    /// Each glob's literal start, and the length of its rest.
    globs: Box<[(Span, u32)]>,
}

impl OpenPatterns {
    /// `globs` are spans of `text`.
    pub fn new(text: &[u8], globs: &[Span]) -> Self {
        let split = |whole: &Span| {
            let length = glob::literal_length(whole.of(text)) as u32;
            (Span { length, ..*whole }, whole.length - length)
        };
        let mut globs: Box<[_]> = globs.iter().map(split).collect();
        globs.sort_by_key(|(start, _)| start.of(text));
        Self { text: text.into(), globs }
    }

    pub fn globs(&self) -> impl Iterator<Item = &[u8]> {
        self.globs.iter().map(|(start, rest)| Span { length: start.length + rest, ..*start }.of(&self.text))
    }

    /// Walks back through the starts that `name` begins with, and leaps over those between them.
    pub fn matches(&self, name: &[u8]) -> bool {
        let up_to = |globs: &[(Span, u32)], bound: &[u8]| globs.partition_point(|it| it.0.of(&self.text) <= bound);
        let mut globs = &self.globs[..up_to(&self.globs, name)];
        while let [earlier @ .., (start, rest)] = globs {
            let common = bytes::common_length(start.of(&self.text), name);
            let rest = Span { start: start.start + start.length, length: *rest };
            globs = match common == start.length as usize {
                true if glob::matches_from(rest.of(&self.text), name, common) => return true,
                true => earlier,
                false => &earlier[..up_to(earlier, &name[..common])],
            };
        }
        false
    }

    pub(super) fn heap_size(&self) -> usize {
        self.text.len() + size_of_val(&*self.globs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_finds_what_a_scan_does() {
        let word = |number: usize, letters: &[u8]| {
            let digits = (0..number % 5).map(|at| number / 5 / letters.len().pow(at as u32) % letters.len());
            digits.map(|digit| letters[digit]).collect::<Vec<_>>()
        };
        for seed in 0..500 {
            let mut text = Vec::new();
            let globs = (1..seed % 9).map(|at| word(seed * at * 31 + at, &[b'a', b'b', b'c', glob::STAR, glob::ONE]));
            let globs: Vec<_> = globs.map(|glob| Span::push(&mut text, glob)).collect();
            let patterns = OpenPatterns::new(&text, &globs);
            for name in (0..400).map(|number| word(number, b"abc")) {
                assert_eq!(patterns.matches(&name), globs.iter().any(|it| glob::matches(it.of(&text), &name)));
            }
        }
    }
}
