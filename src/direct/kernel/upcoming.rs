//! Asks for the next block of positions a little at a time, so that memory is read while this one is worked on.

use fearless_simd::Simd;

use super::masks::Masks;

/// The positions in a line of the cache.
const IN_A_LINE: usize = 2;

pub(super) struct Upcoming<'a>(pub(super) &'a [Masks]);

impl Upcoming<'_> {
    /// Asks for so many more positions.
    #[inline(always)]
    pub(super) fn ask<const POSITIONS: usize>(&mut self, _simd: impl Simd) {
        let Some((_positions, rest)) = self.0.split_first_chunk::<POSITIONS>() else { return };
        self.0 = rest;
        #[cfg(target_arch = "x86_64")]
        if let Some(sse2) = _simd.level().as_sse2() {
            for line in 0..POSITIONS / IN_A_LINE {
                prefetch(sse2, &_positions[line * IN_A_LINE]);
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
