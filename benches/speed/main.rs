//! The benchmarks behind `docs/performance.md`: `cargo bench`, or `cargo bench -- steiner games` for some.
//!
//! They need Debian's `cadical`, and the published problems in `../shared/data` or `$PUSHFIGHT_DATA`.

mod baseline;
mod boards;
mod games;
mod mates;
mod measure;
mod steiner;

use std::process::Command;

const BENCHMARKS: [(&str, fn()); 12] = [
    ("steiner", steiner::published),
    ("variants", steiner::variants),
    ("baseline", steiner::against_the_baseline),
    ("solvers", steiner::solvers_alone),
    ("kernel", mates::kernel),
    ("standard", mates::standard),
    ("dense", mates::dense),
    ("growth", mates::growth),
    ("games", games::exact_values),
    ("deep", games::deep_values),
    ("forced", games::forced_play),
    ("formulas", games::formulas),
];

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let names = BENCHMARKS.map(|benchmark| benchmark.0);
    assert!(wanted.iter().all(|name| names.contains(&name.as_str())), "the benchmarks are {names:?}");
    for (name, run) in BENCHMARKS {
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
