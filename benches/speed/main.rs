//! The benchmarks behind `docs/performance.md`: `cargo bench`, or `cargo bench -- steiner games` for some.
//!
//! Some need Debian's `cadical`. They use the published problems in `../shared/data` or `$PUSHFIGHT_DATA` if those are
//! there, and otherwise say so.

mod baseline;
mod boards;
mod certificates;
mod cliffs;
mod games;
mod mates;
mod measure;
mod sliding;
mod solvers;
mod steiner;
mod tables;

use std::process::Command;

/// A benchmark's name, and the function that runs it.
type Benchmark = (&'static str, fn());

const GROUPS: [&[Benchmark]; 8] = [
    steiner::BENCHMARKS,
    mates::BENCHMARKS,
    sliding::BENCHMARKS,
    cliffs::BENCHMARKS,
    games::BENCHMARKS,
    solvers::BENCHMARKS,
    certificates::BENCHMARKS,
    tables::BENCHMARKS,
];

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let names: Vec<&str> = GROUPS.concat().iter().map(|benchmark| benchmark.0).collect();
    assert!(wanted.iter().all(|name| names.contains(&name.as_str())), "the benchmarks are {names:?}");
    for (name, run) in GROUPS.concat() {
        if wanted == [name] {
            println!("\n## {name}");
            run();
        } else if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            // A process of its own keeps what others allocated out of its peak memory.
            let status = std::env::current_exe().and_then(|program| Command::new(program).arg(name).status());
            assert!(status.is_ok_and(|status| status.success()), "the benchmark {name} failed");
        }
    }
}
