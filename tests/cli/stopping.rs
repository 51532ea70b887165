//! Running out of time or memory, and Ctrl-C: always "unknown" with bounds, and exit 3.

use std::process::Child;

use pushfight::reduce::steiner::{self, PointSet};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::scratch::{MATE, OPENING, Run, Scratch};

/// A Steiner board of 60 points, whose fewest moves no engine finds, and a command for each engine.
fn hard_questions(scratch: &Scratch) -> Vec<String> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let points = PointSet::new((0..60).map(|_| (rng.random_range(0..30), rng.random_range(0..30)))).unwrap();
    scratch.write("hard.pf", steiner::board(&points, 100).unwrap().instance().to_string());
    let mate =
        ["auto", "search", "sat", "ilp"].map(|engine| format!("mate hard.pf --fewest --engine {engine}"));
    let solve = ["search", "sat", "ilp"].map(|engine| format!("solve {OPENING} --engine {engine}"));
    mate.into_iter().chain(solve).collect()
}

#[track_caller]
pub fn assert_unknown(run: Run, reason: &str) {
    let run = run.exits(3);
    let answer = run.json();
    let (lower, upper) = (answer["bounds"]["lower"].as_u64(), answer["bounds"]["upper"].as_u64());
    assert!(answer["answer"] == "unknown" && answer["reason"] == reason, "{run:#?}");
    assert!(lower.is_some_and(|lower| upper.is_none_or(|upper| lower <= upper)), "{run:#?}");
}

/// Sends a signal twice at once, as `timeout` does, and waits for the end.
pub fn signal(scratch: &Scratch, child: Child, name: &str) -> Run {
    // The process is not waited for until later, so its id stays its own.
    scratch.shell(&format!("kill -{name} {0}; kill -{name} {0}", child.id())).exits(0);
    Run::new(name, child.wait_with_output().unwrap())
}

#[test]
fn every_engine_stops_at_the_timeout() {
    let scratch = Scratch::new();
    for question in hard_questions(&scratch) {
        assert_unknown(scratch.run(&format!("{question} --timeout 0.3 --json")), "timeout");
    }
    scratch.write("wide.pf", format!("O{}x", vec!["o".repeat(500); 500].join("\n")));
    assert_unknown(
        scratch.run("mate wide.pf --engine classes --moves unlimited --timeout 0 --json"),
        "timeout",
    );
}

#[test]
#[cfg(target_os = "linux")]
fn every_engine_stops_at_ctrl_c() {
    let scratch = Scratch::new();
    for question in hard_questions(&scratch) {
        let mut child = scratch.command(&format!("{question} --json")).spawn().unwrap();
        let status = format!("/proc/{}/status", child.id());
        let catches_interrupt = || {
            let status = std::fs::read_to_string(&status).unwrap();
            let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
            u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
        };
        while !catches_interrupt() {
            assert_eq!(child.try_wait().unwrap(), None, "{question}");
            std::thread::yield_now();
        }
        assert_unknown(signal(&scratch, child, "INT"), "interrupted");
    }
}

#[test]
fn too_little_memory_is_unknown() {
    let scratch = Scratch::new();
    hard_questions(&scratch);
    for question in ["mate hard.pf --fewest --engine sat".into(), format!("solve {OPENING} --engine sat")] {
        assert_unknown(scratch.run(&format!("{question} --memory 1 --json")), "memory");
    }
}

#[test]
fn a_question_that_is_too_large_to_encode_says_its_size() {
    let scratch = Scratch::new();
    let row = format!("#{}#\n", "o.".repeat(700));
    scratch.write("wide.pf", format!("moves: 2\n#O{}#\n{}#x", ".".repeat(1399), row.repeat(700)));
    for engine in ["sat", "ilp"] {
        let command = format!("mate wide.pf --engine {engine}");
        let text = scratch.run(&command).exits(3).out;
        assert!(text.starts_with("unknown: too large to encode: about ") && text.contains(" MiB"), "{text}");
        assert_unknown(scratch.run(&format!("{command} --json")), "too-large");
    }
}

#[test]
fn a_stopped_proof_leaves_no_file() {
    let scratch = Scratch::new();
    hard_questions(&scratch);
    assert_unknown(scratch.run("mate hard.pf --proof out.drat --timeout 0.3 --json"), "timeout");
    let left = std::fs::read_dir(scratch.path("")).unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(left.filter(|name| name != "instances").collect::<Vec<_>>(), ["hard.pf"]);
}

#[test]
fn a_batch_goes_on_after_a_case_times_out() {
    let scratch = Scratch::new();
    scratch.write("list", format!("{OPENING}\n{MATE}"));
    let rows = scratch.run("solve --batch list --timeout 2 --threads 1 --json").exits(3).rows();
    assert_eq!([&rows[0]["answer"], &rows[1]["answer"]], ["unknown", "win"]);
}
