//! Chooses the processor's vector instructions when the program runs.
//!
//! Only code that is inlined into a `dispatch!` gets those instructions. So the functions of the inner loops are marked
//! `inline(always)`, and use plain loops: the compiler may leave a `sum` or a `fold` as a call.

use std::sync::LazyLock;

use fearless_simd::{Level, Simd};

/// The best that the processor has. `PUSHFIGHT_SIMD=avx2` or `portable` holds the solver to less, for measurements.
pub(super) static LEVEL: LazyLock<Level> =
    LazyLock::new(|| match std::env::var("PUSHFIGHT_SIMD").as_deref() {
        Ok("portable") => Level::baseline(),
        #[cfg(target_arch = "x86_64")]
        Ok("avx2") => Level::new().as_avx2().map_or(Level::baseline(), Level::Avx2),
        _ => Level::new(),
    });

/// The words of a row that one permutation can move.
pub(super) const VECTOR_WORDS: usize = 16;

/// Adds `source[order[i]]` to each `target[i]`. The three have the same length.
#[inline(always)]
pub(super) fn add_permuted<S: Simd>(simd: S, target: &mut [u32], source: &[u32], order: &[u32]) {
    match simd.level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(token) if target.len() == VECTOR_WORDS => {
            x86::with_avx512(token, target, source, order)
        }
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(token) if target.len() == VECTOR_WORDS => x86::with_avx2(token, target, source, order),
        _ => target.iter_mut().zip(order).for_each(|(word, &from)| *word |= source[from as usize]),
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use fearless_simd::prelude::*;
    use fearless_simd::{kernel, u32x8, u32x16};

    kernel!(
        #[inline(always)]
        pub(super) fn with_avx512(token: Avx512, target: &mut [u32], source: &[u32], order: &[u32]) {
            let load = |words: &[u32]| u32x16::from_slice(token, &words[..16]);
            let moved: u32x16<_> =
                _mm512_permutexvar_epi32(load(order).into(), load(source).into()).simd_into(token);
            (load(target) | moved).store_slice(target);
        }
    );

    kernel!(
        #[inline(always)]
        pub(super) fn with_avx2(token: Avx2, target: &mut [u32], source: &[u32], order: &[u32]) {
            let load = |words: &[u32], first: usize| -> __m256i {
                u32x8::from_slice(token, &words[first..first + 8]).into()
            };
            for first in [0, 8] {
                let order = load(order, first);
                let from_low = _mm256_permutevar8x32_epi32(load(source, 0), order);
                let from_high = _mm256_permutevar8x32_epi32(load(source, 8), order);
                let moved =
                    _mm256_blendv_epi8(from_low, from_high, _mm256_cmpgt_epi32(order, _mm256_set1_epi32(7)));
                let joined: u32x8<_> = _mm256_or_si256(load(target, first), moved).simd_into(token);
                joined.store_slice(&mut target[first..first + 8]);
            }
        }
    );
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;

    #[test]
    fn every_level_permutes_alike() {
        let levels = [Some(Level::new()), Some(Level::baseline())].into_iter();
        #[cfg(target_arch = "x86_64")]
        let levels = levels.chain([Level::new().as_avx2().map(Level::Avx2)]);
        let source: Vec<u32> = (0..16).map(|word| 2 << word).collect();
        let order: Vec<u32> = (0..16).map(|word| (7 * word + 3) % 16).collect();
        for level in levels.flatten() {
            let mut target = [1; VECTOR_WORDS];
            dispatch!(level, simd => add_permuted(simd, &mut target, &source, &order));
            assert!(target.iter().zip(&order).all(|(&word, from)| word == 1 | 2 << from), "{level:?}");
        }
    }
}
