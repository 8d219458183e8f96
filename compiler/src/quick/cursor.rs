//! The tokens of JSON that can be borrowed as they stand. Anything else gives `None`.

use wide::u8x16;

/// Most keys and values end within one step, so that the loop's branch can be predicted.
const STEP: usize = 32;
/// A longer number might be out of the range that the general parser takes.
const MOST_DIGITS: usize = 18;

/// A place in a line. No token holds a line's end.
pub struct Cursor<'a> {
    text: &'a str,
    pub at: usize,
}

/// One bit for each quote, backslash and control character.
#[inline(always)]
fn stops(bytes: &[u8; STEP]) -> u32 {
    let half = |bytes: &[u8; 16]| {
        let bytes = u8x16::from_array(*bytes);
        // Flipping one bit brings the quote next to the control characters.
        let flipped = bytes ^ u8x16::splat(2);
        (flipped.min(u8x16::splat(b' ')).simd_eq(flipped) | bytes.simd_eq(u8x16::splat(b'\\'))).to_bitmask()
    };
    bytes.as_chunks().0.iter().zip([0, 16]).fold(0, |bits, (bytes, shift)| bits | half(bytes) << shift)
}

#[cold]
fn first_stop(bytes: &[u8]) -> Option<usize> {
    bytes.iter().position(|byte| matches!(byte, b'"' | b'\\' | ..b' '))
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    #[inline(always)]
    fn rest(&self) -> &'a [u8] {
        self.text.as_bytes().get(self.at..).unwrap_or_default()
    }

    /// Passes over `word` if it is next, without any space before it.
    #[inline(always)]
    pub fn word<const N: usize>(&mut self, word: &[u8; N]) -> bool {
        let is_next = self.rest().first_chunk() == Some(word);
        if is_next {
            self.at += N;
        }
        is_next
    }

    /// Passes over any space, and then over `mark` if it is next.
    #[inline(always)]
    pub fn mark(&mut self, mark: u8) -> bool {
        loop {
            match self.text.as_bytes().get(self.at) {
                Some(&byte) if byte == mark => {
                    self.at += 1;
                    return true;
                }
                Some(b' ' | b'\t' | b'\r') => self.at += 1,
                _ => return false,
            }
        }
    }

    #[inline(always)]
    pub fn expect(&mut self, mark: u8) -> Option<()> {
        self.mark(mark).then_some(())
    }

    /// Passes over a separator and the quote after it, if they are next as JSON is usually printed.
    #[inline(always)]
    fn usual_opening(&mut self, separator: u8) -> bool {
        self.word(&[separator, b' ', b'"']) || self.word(&[separator, b'"'])
    }

    /// Passes over the colon of a member, and tells whether a string has opened after it.
    #[inline(always)]
    pub fn opens_string(&mut self) -> Option<bool> {
        if self.usual_opening(b':') {
            return Some(true);
        }
        self.expect(b':')?;
        Some(self.mark(b'"'))
    }

    /// After a member, passes into the next one's key, or else out of the object.
    #[inline(always)]
    pub fn opens_key(&mut self) -> Option<bool> {
        if self.usual_opening(b',') {
            return Some(true);
        }
        if self.mark(b'}') {
            return Some(false);
        }
        (self.mark(b',') && self.mark(b'"')).then_some(true)
    }

    /// The rest of a string that has opened, unless it has an escape.
    #[inline(always)]
    pub fn string(&mut self) -> Option<&'a str> {
        let (_, text) = self.text.split_at_checked(self.at)?;
        let mut rest = text.as_bytes();
        let length = loop {
            let passed = text.len() - rest.len();
            match rest.split_first_chunk().map(|(step, after)| (stops(step), after)) {
                Some((0, after)) => rest = after,
                Some((stops, _)) => break passed + stops.trailing_zeros() as usize,
                None => break passed + first_stop(rest)?,
            }
        };
        self.at += length + 1;
        (text.as_bytes().get(length) == Some(&b'"')).then(|| text.split_at(length).0)
    }

    /// A Boolean, or a short number without a sign or an exponent.
    #[inline(always)]
    pub fn bare_value(&mut self) -> Option<&'a str> {
        let start = self.at;
        if !self.word(b"true") && !self.word(b"false") {
            if !self.word(b"0") {
                self.digits()?;
            }
            if self.word(b".") {
                self.digits()?;
            }
        }
        self.text.get(start..self.at)
    }

    #[inline(always)]
    fn digits(&mut self) -> Option<()> {
        let count = self.rest().iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.at += count;
        (1..=MOST_DIGITS).contains(&count).then_some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_searches_stop_at_the_same_bytes() {
        for (byte, at) in (0..=u8::MAX).flat_map(|byte| (0..STEP).map(move |at| (byte, at))) {
            let mut bytes = [b'a'; STEP];
            bytes[at] = byte;
            assert_eq!(stops(&bytes), first_stop(&bytes).map_or(0, |at| 1 << at));
        }
    }
}
