//! `verify reduction`, with programs in the shell and the example in Python.

use serde_json::json;

use crate::scratch::{Scratch, root};

const MATE: &str = "printf '%s\\n' '#Ox'";
const NO_MATE: &str = "printf '%s\\n' '#Ox#'";

#[test]
fn a_board_whose_limit_on_moves_is_wrong_fails() {
    let scratch = Scratch::new();
    let reduce = r#"input=$(cat); bound=$(echo "$input" | sed -n 's/^# bound: //p')
        echo "$input" | pushfight reduce steiner - --length "$bound""#;
    scratch.write("right.sh", reduce).write("wrong.sh", format!("{reduce} | sed 's/^moves: .*/moves: 0/'"));
    let command = "verify reduction --from steiner --to mate --random 6 --seed 1 --engine auto --reduction";
    let report = scratch.json(&format!("{command} 'sh right.sh'"));
    assert_eq!([&report["yes"], &report["no"], &report["failed"]], [3, 3, 0]);
    scratch.run(&format!("{command} 'sh wrong.sh'")).exits(1);
    scratch.run("verify steiner --all --grid 2 --reduction 'sh wrong.sh'").exits(1);
}

#[test]
fn an_oracle_decides_any_problem() {
    let scratch = Scratch::new();
    scratch.write("inputs/1", "even").write("inputs/2", "odd").write("inputs/3", "other");
    scratch.write("oracle.sh", "grep -q even && echo yes || echo no");
    scratch.write("build.sh", format!("case $(cat) in even) {MATE};; odd) {NO_MATE};; *) exit 77;; esac"));
    let command = "verify reduction inputs --oracle 'sh oracle.sh' --to mate --reduction";
    let report = scratch.json(&format!("{command} 'sh build.sh'"));
    assert_eq!([&report["yes"], &report["no"], &report["skipped"]], [&json!(1); 3]);
    scratch.write("constant.sh", MATE).run(&format!("{command} 'sh constant.sh'")).exits(1);
    let skipping = scratch.write("skip.sh", "exit 77").run(&format!("{command} 'sh skip.sh'"));
    assert_ne!(skipping.code, Some(0), "{skipping:#?}");
}

#[test]
fn a_program_that_hangs_crashes_or_floods_fails_its_case() {
    let scratch = Scratch::new();
    scratch.write("graph", "p edge 3 3\ne 1 2\ne 2 3\ne 3 1");
    for (program, timeout) in [("sleep 100", 0.3), ("sh -c \"kill -SEGV $$\"", 60.0), ("yes", 60.0)] {
        let command = "verify reduction graph --from hamiltonian-cycle --to win --json";
        let run = scratch.run(&format!("{command} --timeout {timeout} --reduction '{program}'"));
        assert_eq!(run.exits(1).json()["failed"], 1, "{program}");
    }
}

#[test]
#[ignore = "needs python3"]
fn the_example_from_vertex_cover_passes_and_its_planted_fault_is_shrunk() {
    let scratch = Scratch::new();
    let program = format!("python3 {}", root("examples/vertex_cover.py").display());
    let command = "verify reduction --from vertex-cover --to win --random 20 --seed 5 --engine search";
    let report = scratch.json(&format!("{command} --reduction '{program}' --back '{program} --back'"));
    assert_eq!([&report["checked"], &report["failed"]], [20, 0]);
    let out = scratch.run(&format!("{command} --reduction '{program} --faulty'")).exits(1).out;
    assert!(out.contains("| p edge 3 3"), "{out}");
}
