//! The `sat` and `ilp` engines alone.

pub const BENCHMARKS: &[crate::Benchmark] = &[("solvers", crate::steiner::solvers_alone)];
