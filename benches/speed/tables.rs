//! Whole games.

pub const BENCHMARKS: &[crate::Benchmark] = &[];
