//! Writing and checking certificates.

pub const BENCHMARKS: &[crate::Benchmark] = &[];
