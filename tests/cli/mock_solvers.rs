//! Outside solvers that misbehave. None may cause an answer, or outlive the question.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};

use crate::scratch::{MATE, Scratch};
use crate::stopping::{assert_unknown, signal};

fn questions() -> [String; 2] {
    ["mate", "solve --depth 1"].map(|command| format!("{command} {MATE} --json --solver 'bash mock.sh'"))
}

#[test]
fn a_solver_that_fails_gives_unknown() {
    let scratch = Scratch::new();
    for (script, words) in [
        ("kill -KILL $$", "signal"),
        ("echo 'out of luck' >&2; exit 1", "out of luck"),
        ("true", "without an answer"),
        ("echo 's UNKNOWN'", "without an answer"),
        ("echo 'Usage: mock FILE'", "no status line"),
        ("echo 's UNSATISFIABLE'; kill -KILL $$", "signal"),
        ("echo 's UNSATISFIABLE'; exit 10", "without an answer"),
        ("echo 's SATISFIABLE'; echo 's UNSATISFIABLE'; exit 20", "contradicts"),
        ("echo 's SATISFIABLE'; echo 'v 1 two 0'; exit 10", "expected a literal"),
        ("echo 's SATISFIABLE'; exit 10", "no model"),
    ] {
        for question in questions() {
            let run = scratch.write("mock.sh", script).run(&question);
            assert!(run.out.contains(words), "{script}: {run:#?}");
            assert_unknown(run, "solver-gave-up");
        }
    }
}

#[test]
fn a_false_model_is_rejected() {
    let scratch = Scratch::new();
    for model in ["-1", "$(seq -s ' ' 99999)", "1000000000 -1000000000"] {
        for question in questions() {
            scratch.write("mock.sh", format!("echo 's SATISFIABLE'; echo v {model} 0; exit 10"));
            scratch.run(&question).fails(1, "model");
        }
    }
}

/// The mock's child holds a named pipe open, so the pipe ends when the child does.
#[test]
fn a_solver_and_its_children_are_not_left_running() {
    const PARENT: &str = "exec > pipe; (sleep 100; echo survived) & echo started";
    for question in questions() {
        let signals = ["INT", "TERM", "QUIT", "USR1", "USR2", "XCPU"].map(|name| ("wait", Some(name)));
        for (ending, sent) in signals.into_iter().chain([("exit 1", None)]) {
            let scratch = Scratch::new();
            scratch.write("mock.sh", format!("{PARENT}; {ending}")).shell("mkfifo pipe; mkdir tmp").exits(0);
            let child = scratch.command(&question).env("TMPDIR", scratch.path("tmp")).spawn().unwrap();
            let mut pipe = BufReader::new(File::open(scratch.path("pipe")).unwrap());
            let mut heard = String::new();
            pipe.read_line(&mut heard).unwrap();
            match sent {
                Some(name) => assert_unknown(signal(&scratch, child, name), "interrupted"),
                None => assert_eq!(child.wait_with_output().unwrap().status.code(), Some(3)),
            }
            pipe.read_to_string(&mut heard).unwrap();
            assert_eq!((heard.as_str(), scratch.path("tmp").read_dir().unwrap().count()), ("started\n", 0));
        }
    }
}

#[test]
fn a_solver_that_hangs_is_stopped_and_its_files_are_removed() {
    let scratch = Scratch::new();
    scratch.write("mock.sh", "sleep 100; echo 's UNSATISFIABLE'").shell("mkdir scratch").exits(0);
    for question in questions() {
        assert_unknown(
            scratch.shell(&format!("TMPDIR=scratch pushfight {question} --timeout 0.3")),
            "timeout",
        );
        assert_eq!(scratch.path("scratch").read_dir().unwrap().count(), 0);
    }
}

/// The mock sends the signal itself, so it comes while the question is open.
#[test]
#[cfg(target_os = "linux")]
fn a_run_under_nohup_survives_a_hang_up() {
    let scratch = Scratch::new();
    scratch.write("mock.sh", "kill -HUP $PPID; sleep 0.3; echo 's UNSATISFIABLE'; exit 20");
    let question = "pushfight mate x.pf --moves 1 --json --solver 'bash mock.sh'";
    scratch.write("x.pf", "#O.x");
    assert_eq!(scratch.shell(&format!("nohup {question}")).exits(0).json()["answer"], "no");
    assert_unknown(scratch.shell(&format!("env --default-signal=HUP {question}")), "interrupted");
}

#[test]
fn an_ilp_solver_is_believed_only_with_a_solution_that_fits_or_a_clean_no() {
    let scratch = Scratch::new();
    let ask = |script: &str| {
        scratch
            .write("mock.sh", script)
            .run(&format!("mate {MATE} --json --engine ilp --solver 'bash mock.sh'"))
    };
    for (script, words) in [
        ("echo Infeasible - objective value 0; kill -KILL $$", "signal"),
        ("echo Integer infeasible - objective value 0", "runs out of time"),
        ("echo cutoff was changed to 0; echo Infeasible - objective value 0", "cutoff"),
        ("echo Stopped on time - objective value 2; echo 0 x1 1 0", "stopped early"),
        ("echo Usage: mock FILE", "no status line"),
    ] {
        let run = ask(script);
        assert!(run.out.contains(words), "{script}: {run:#?}");
        assert_unknown(run, "solver-gave-up");
    }
    for (values, words) in [("", "breaks row"), ("0 x1 7 0", "the value 7"), ("0 x99999999 1 0", "lacks")] {
        ask(&format!("echo Optimal - objective value 0; echo {values}")).fails(1, words);
    }
}

#[test]
fn glucose_may_give_its_status_and_its_model_in_different_places() {
    let scratch = Scratch::new();
    scratch.write("x.pf", "#O.x").write("mock.sh", "echo s UNSATISFIABLE; : > $2; exit 20");
    assert_eq!(scratch.json("mate x.pf --moves 1 --solver 'bash mock.sh {} {model}'")["answer"], "no");
}
