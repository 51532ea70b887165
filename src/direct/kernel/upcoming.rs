//! Prefetches the next block of positions a little at a time, so that memory is read while the present block
//! is worked on.
//!
//! This is only a hint to the processor, and is given only on x86-64.

use fearless_simd::Simd;

use super::masks::Masks;

/// The number of positions in a cache line.
const IN_A_CACHE_LINE: usize = 2;

/// The positions of the next block that have not been prefetched yet.
pub(super) struct Upcoming<'a>(pub(super) &'a [Masks]);

impl Upcoming<'_> {
    /// Prefetches this many more positions.
    #[inline(always)]
    pub(super) fn prefetch<const POSITIONS: usize>(&mut self, _simd: impl Simd) {
        let Some((_positions, rest)) = self.0.split_first_chunk::<POSITIONS>() else { return };
        self.0 = rest;
        #[cfg(target_arch = "x86_64")]
        if let Some(sse2) = _simd.level().as_sse2() {
            for index in 0..POSITIONS / IN_A_CACHE_LINE {
                prefetch(sse2, &_positions[index * IN_A_CACHE_LINE]);
            }
        }
    }
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline]
    fn prefetch(_sse2: Sse2, masks: &Masks) {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(masks).cast());
    }
);
