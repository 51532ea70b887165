//! Running out of time or memory, and Ctrl-C: always "unknown" with bounds, and exit 3.

use std::process::Child;

use pushfight::reduce::steiner::{self, PointSet};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::desk::{Desk, MATE, OPENING, Run};

/// A Steiner board of 60 points, whose fewest moves no engine finds, and a command for each engine.
fn hard_questions(desk: &Desk) -> Vec<String> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let points = PointSet::new((0..60).map(|_| (rng.random_range(0..30), rng.random_range(0..30)))).unwrap();
    desk.write("hard.pf", steiner::board(&points, 100).unwrap().instance().to_string());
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
pub fn signal(desk: &Desk, child: Child, name: &str) -> Run {
    // The process is not waited for until later, so its id stays its own.
    desk.shell(&format!("kill -{name} {0}; kill -{name} {0}", child.id())).exits(0);
    Run::new(name, child.wait_with_output().unwrap())
}

#[test]
fn every_engine_stops_at_the_timeout() {
    let desk = Desk::new();
    for question in hard_questions(&desk) {
        assert_unknown(desk.run(&format!("{question} --timeout 0.3 --json")), "timeout");
    }
    desk.write("wide.pf", format!("O{}x", vec!["o".repeat(500); 500].join("\n")));
    assert_unknown(desk.run("mate wide.pf --engine classes --moves unlimited --timeout 0 --json"), "timeout");
}

#[test]
#[cfg(target_os = "linux")]
fn every_engine_stops_at_ctrl_c() {
    let desk = Desk::new();
    for question in hard_questions(&desk) {
        let mut child = desk.command(&format!("{question} --json")).spawn().unwrap();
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
        assert_unknown(signal(&desk, child, "INT"), "interrupted");
    }
}

#[test]
fn too_little_memory_is_unknown() {
    let desk = Desk::new();
    hard_questions(&desk);
    for question in ["mate hard.pf --fewest --engine sat".into(), format!("solve {OPENING} --engine sat")] {
        assert_unknown(desk.run(&format!("{question} --memory 1 --json")), "memory");
    }
}

#[test]
fn a_stopped_proof_leaves_no_file() {
    let desk = Desk::new();
    hard_questions(&desk);
    assert_unknown(desk.run("mate hard.pf --proof out.drat --timeout 0.3 --json"), "timeout");
    let left = std::fs::read_dir(desk.path("")).unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(left.filter(|name| name != "instances").collect::<Vec<_>>(), ["hard.pf"]);
}

#[test]
fn a_batch_goes_on_after_a_case_times_out() {
    let desk = Desk::new();
    desk.write("list", format!("{OPENING}\n{MATE}"));
    let rows = desk.run("solve --batch list --timeout 2 --threads 1 --json").exits(3).rows();
    assert_eq!([&rows[0]["answer"], &rows[1]["answer"]], ["unknown", "win"]);
}
