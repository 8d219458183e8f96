//! The typed values of conditions. Policies' values are parsed when compiled, and requests' only when a test needs them.

pub mod address;
pub mod binary;
pub mod decimal;
mod form;
pub mod instant;

pub use form::Form;

/// Whether two texts are equal once each character is in lower case.
pub fn eq_ignoring_case(left: &[u8], right: &[u8]) -> bool {
    if left.eq_ignore_ascii_case(right) {
        return true;
    }
    if left.is_ascii() && right.is_ascii() {
        return false;
    }
    match (str::from_utf8(left), str::from_utf8(right)) {
        (Ok(left), Ok(right)) => {
            left.chars().flat_map(char::to_lowercase).eq(right.chars().flat_map(char::to_lowercase))
        }
        _ => false,
    }
}

#[inline]
pub fn parse_bool(text: &[u8]) -> Option<bool> {
    match text.len() {
        4 if text.eq_ignore_ascii_case(b"true") => Some(true),
        5 if text.eq_ignore_ascii_case(b"false") => Some(false),
        _ => None,
    }
}

/// Splits `text` after its leading digits.
fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

/// The value of a run of digits, unless it is empty or overflows.
fn integer(digits: &[u8]) -> Option<i64> {
    let append = |value: i64, digit: &u8| value.checked_mul(10)?.checked_add(i64::from(digit - b'0'));
    digits.iter().try_fold(0, append).filter(|_| !digits.is_empty())
}

/// Takes a leading sign off, and gives it as 1 or -1.
fn split_sign(text: &[u8]) -> (i8, &[u8]) {
    match text {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] => (1, rest),
        _ => (1, text),
    }
}
