//! Compares and searches the short texts of a request.
//!
//! `memcmp` and `memchr` cost a call and a branch on the length, which a processor cannot predict. These read
//! overlapping pieces instead, so that all usual lengths take one path.

use wide::u8x16;

#[inline(always)]
fn piece<const N: usize>(text: &[u8], at: usize) -> [u8; N] {
    text.get(at..).and_then(<[u8]>::first_chunk).copied().unwrap_or([0; N])
}

/// Eight bytes, with the first lowest. Zero if there are fewer.
#[inline(always)]
pub fn word(text: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(piece(text, at))
}

/// Equality, for ARNs and other long texts.
#[inline(always)]
pub fn same(left: &[u8], right: &[u8]) -> bool {
    if left.len() != right.len() {
        return false;
    }
    let Some(last) = left.len().checked_sub(16) else { return same_name(left, right) };
    let equal = |at| u8x16::from_array(piece(left, at)).simd_eq(u8x16::from_array(piece(right, at)));
    // ARNs begin alike, so the end tells soonest.
    equal(last).to_bitmask() == 0xffff
        && (equal(0) & equal(last.min(16)) & equal(last.min(32))).to_bitmask() == 0xffff
        && (last <= 48 || left[48..] == right[48..])
}

/// Equality, for actions, keys, account ids and other short texts.
#[inline(always)]
pub fn same_name(left: &[u8], right: &[u8]) -> bool {
    if left.len() != right.len() {
        return false;
    }
    let Some(last @ ..=16) = left.len().checked_sub(8) else { return left == right };
    let difference = |at| word(left, at) ^ word(right, at);
    difference(0) | difference(last.min(8)) | difference(last) == 0
}

#[inline(always)]
pub fn strip_prefix<'t>(text: &'t [u8], prefix: &[u8]) -> Option<&'t [u8]> {
    text.split_at_checked(prefix.len()).filter(|(start, _)| same(start, prefix)).map(|(_, rest)| rest)
}

/// How many bytes the two have in common at their start.
#[inline(always)]
pub fn common_length(left: &[u8], right: &[u8]) -> usize {
    let (length, mut at) = (left.len().min(right.len()), 0);
    let Some(last) = length.checked_sub(8) else {
        return left.iter().zip(right).take_while(|(left, right)| left == right).count();
    };
    loop {
        match word(left, at) ^ word(right, at) {
            0 if at == last => return length,
            0 => at = last.min(at + 8),
            difference => return at + difference.trailing_zeros() as usize / 8,
        }
    }
}

/// One bit for each of the sixteen bytes from `at` that is `byte`.
#[inline(always)]
fn marks(text: &[u8], at: usize, byte: u8) -> u32 {
    u8x16::from_array(piece(text, at)).simd_eq(u8x16::splat(byte)).to_bitmask()
}

/// One bit for each place of `byte` among the first 64 bytes.
#[inline(always)]
pub fn places(text: &[u8], byte: u8) -> u64 {
    let Some(last) = text.len().checked_sub(16) else {
        return text.iter().rev().fold(0, |bits, other| bits << 1 | u64::from(*other == byte));
    };
    [0, 16, 32, 48].into_iter().map(|at| last.min(at)).fold(0, |bits, at| bits | u64::from(marks(text, at, byte)) << at)
}

/// The first place of `byte`, which is expected within 64 bytes.
#[inline(always)]
pub fn find(text: &[u8], byte: u8) -> Option<usize> {
    match places(text, byte) {
        0 => text.get(64..).and_then(|rest| memchr::memchr(byte, rest)).map(|at| 64 + at),
        places => Some(places.trailing_zeros() as usize),
    }
}

/// The last place of `byte`, which is expected within 32 bytes of the end.
#[inline(always)]
pub fn find_last(text: &[u8], byte: u8) -> Option<usize> {
    let Some(from) = text.len().checked_sub(32) else { return memchr::memrchr(byte, text) };
    match marks(text, from, byte) | marks(text, from + 16, byte) << 16 {
        0 => memchr::memrchr(byte, &text[..from]),
        marks => Some(from + marks.ilog2() as usize),
    }
}

/// The first place, from `start` on, where two bytes follow one another.
#[inline(always)]
pub fn find_pair(text: &[u8], mut start: usize, [first, second]: [u8; 2]) -> Option<usize> {
    let Some(last) = text.len().checked_sub(17) else {
        return (start..text.len().saturating_sub(1)).find(|at| text[*at] == first && text[at + 1] == second);
    };
    while start < last + 16 {
        let at = start.min(last);
        match (marks(text, at, first) & marks(text, at + 1, second)) >> (start - at) {
            0 => start = at + 16,
            marks => return Some(start + marks.trailing_zeros() as usize),
        }
    }
    None
}

/// Folds a product, so that every bit of both factors reaches every bit of the result.
#[inline(always)]
pub fn fold_product(left: u64, right: u64) -> u64 {
    let product = u128::from(left) * u128::from(right);
    product as u64 ^ (product >> 64) as u64
}

/// A hash of a whole text. All usual ARNs take one path, through four pieces that may overlap.
#[inline(always)]
pub fn hash(text: &[u8], seeds: [u64; 2]) -> u64 {
    let sixteen = |piece: &[u8; 16], state: u64| {
        let both = u128::from_le_bytes(*piece);
        fold_product(both as u64 ^ seeds[0], (both >> 64) as u64 ^ state)
    };
    let state = seeds[1].wrapping_add(text.len() as u64);
    let Some(last @ ..=48) = text.len().checked_sub(16) else {
        let (pieces, rest) = text.as_chunks();
        let mut padded = [0; 16];
        padded[..rest.len()].copy_from_slice(rest);
        return fold_product(pieces.iter().chain([&padded]).fold(state, |state, it| sixteen(it, state)), seeds[1]);
    };
    let at = |at: usize, turn: u32| sixteen(&piece(text, last.min(at)), state.rotate_left(turn));
    fold_product(at(0, 0) ^ at(16, 13), at(32, 29) ^ at(48, 43))
}

/// A byte other than zero that stands for a bucket's ARN. Names differ mostly at their end.
#[inline(always)]
pub fn bucket_tag(arn: &[u8]) -> u8 {
    let end = arn.last_chunk().map_or(0, |end| u64::from_le_bytes(*end));
    ((end.wrapping_add(arn.len() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8).max(1)
}

/// One bit for each of sixteen bytes that is `byte`.
#[inline(always)]
pub fn lanes_with(lanes: [u8; 16], byte: u8) -> u32 {
    u8x16::from_array(lanes).simd_eq(u8x16::splat(byte)).to_bitmask()
}

/// A hash of two words.
#[inline(always)]
pub fn mix(left: u64, right: u64) -> u64 {
    fold_product(left ^ 0x243f_6a88_85a3_08d3, right ^ 0x9e37_79b9_7f4a_7c15)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every length up to beyond the longest special case, with a mark at every place.
    fn marked() -> impl Iterator<Item = (Vec<u8>, Vec<u8>, usize)> {
        (1..100).flat_map(|length| {
            (0..length).map(move |at| {
                let mut text = vec![b'a'; length];
                text[at] = b'/';
                (vec![b'a'; length], text, at)
            })
        })
    }

    #[test]
    fn a_difference_at_any_place_is_seen() {
        for (plain, text, at) in marked() {
            for same in [same, same_name] {
                assert!(same(&text, &text.clone()) && !same(&plain, &text) && !same(&plain, &plain[1..]), "{at}");
            }
            assert_eq!((common_length(&plain, &text), common_length(&plain, &plain[..at])), (at, at));
            assert_eq!(strip_prefix(&text, &plain[..at]), Some(&text[at..]));
            assert_eq!((strip_prefix(&text, &plain[..=at]), strip_prefix(&plain[..at], &plain)), (None, None));
        }
    }

    #[test]
    fn a_byte_at_any_place_is_found() {
        for (plain, text, at) in marked() {
            assert_eq!((find(&text, b'/'), find_last(&text, b'/')), (Some(at), Some(at)));
            assert_eq!((find(&plain, b'/'), find_last(&plain, b'/')), (None, None));
            assert_eq!((find(&plain, b'a'), find_last(&plain, b'a')), (Some(0), Some(plain.len() - 1)));
            assert_eq!(places(&text, b'/'), 1u64.checked_shl(at as u32).unwrap_or(0));
            for start in 0..=text.len() {
                let expected = Some(at).filter(|at| (start..text.len() - 1).contains(at));
                assert_eq!(find_pair(&text, start, *b"/a"), expected);
            }
        }
    }
}
