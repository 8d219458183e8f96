//! Asks for memory before it is read, so that the cache misses of one request overlap instead of following one another.

const LINE: usize = 64;

/// Where a value was when this was made. It is only ever a hint, so it may outlive the value.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Address(usize);

impl Address {
    #[inline(always)]
    pub fn of<T: ?Sized>(value: &T) -> Self {
        Self(std::ptr::from_ref(value).addr())
    }

    /// How many cache lines further on `other` is, or zero if that is too far to say.
    pub fn lines_to(self, other: Self) -> i32 {
        ((other.0 / LINE).wrapping_sub(self.0 / LINE) as isize).try_into().unwrap_or(0)
    }

    #[inline(always)]
    pub fn lines_on(self, lines: i32) -> Self {
        Self(self.0.wrapping_add_signed((lines as isize).wrapping_mul(LINE as isize)))
    }

    /// Starts to load so many cache lines from here on.
    #[inline(always)]
    pub fn prefetch(self, lines: usize) {
        (0..lines).for_each(|line| prefetch(self.0.wrapping_add(line * LINE)));
    }
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "docs/performance.md gives the gain; safe Rust has no prefetch")]
#[inline(always)]
fn prefetch(address: usize) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: the instruction needs only SSE, which every x86-64 processor has. It is defined for any address, mapped
    // or not, and neither reads nor writes anything that the program can observe.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::without_provenance(address)) }
}

#[cfg(not(target_arch = "x86_64"))]
fn prefetch(_: usize) {}
