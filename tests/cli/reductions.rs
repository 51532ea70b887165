//! `verify --reduction`, on programs that are right, wrong and unruly.

use serde_json::json;

use crate::scratch::{Scratch, root};
use crate::verify::cases;

const SWEEP: &str = "--random 3 --seed 2 --engine auto";

fn with_script(script: &str) -> Scratch {
    Scratch::with(&[("reduce.sh", script), ("p.txt", "0 0\n3 2\n")])
}

#[test]
fn a_right_program_passes() {
    let scratch = Scratch::new();
    let steiner = format!("steiner {SWEEP} --reduction 'pushfight reduce steiner - --length 1'");
    assert_eq!(cases(&scratch, &steiner, 0, &["agree"]), json!([[true], [true], [true]]));
    let q3sat =
        format!("q3sat {SWEEP} --variables 2 --clauses 2 --reduction 'pushfight reduce q3sat - --json'");
    assert_eq!(cases(&scratch, &q3sat, 0, &["agree"]), json!([[true], [true], [true]]));
}

#[test]
#[ignore = "needs python3"]
fn the_example_program_passes() {
    let scratch = Scratch::new();
    let program = root("examples/steiner_reduction.py");
    scratch.write("own.py", std::fs::read(program).unwrap());
    assert_eq!(scratch.json("verify steiner --all --grid 2 --reduction 'python3 own.py'")["checked"], 15);
}

#[test]
fn a_wrong_board_is_shrunk_and_can_be_repeated() {
    // It forgets the third point and all after it.
    let scratch = with_script("head -2 | pushfight reduce steiner -");
    scratch.write("p.txt", "0 0\n3 1\n5 4\n1 6\n");
    let found =
        cases(&scratch, "steiner p.txt --engine auto --reduction 'sh reduce.sh'", 1, &["file", "repeat"]);
    let [file, repeat] = [0, 1].map(|field| found[0][field].as_str().unwrap());
    let points: pushfight::reduce::steiner::PointSet = scratch.read(file).parse().unwrap();
    assert_eq!(points.points().len(), 3);
    assert!(points.points().iter().all(|point| point.x <= 2 && point.y <= 2), "{points}");
    assert!(scratch.shell(repeat).exits(1).out.contains("FAILED"));
}

#[test]
fn a_wrong_board_does_not_shrink_into_a_crash() {
    // White always wins, but it takes a formula with a variable.
    let scratch = with_script("grep -q '^[ea]' && echo '#O.x'");
    scratch.write("f.qdimacs", "p cnf 2 2\ne 1 2 0\n1 0\n-1 0\n");
    let table = scratch.run("verify q3sat f.qdimacs --reduction 'sh reduce.sh'").exits(1).out;
    assert!(table.contains("shrunk: the formula is false"), "{table}");
}

#[test]
fn an_unruly_program_fails_its_case_with_its_message() {
    for (script, words) in [
        ("echo out of ideas >&2; exit 4", "out of ideas"),
        ("kill -SEGV $$", "SIGSEGV"),
        ("true", "printed nothing"),
        ("echo 'O?x'", "its output:1:2"),
        ("yes", "printed more than"),
    ] {
        let scratch = with_script(script);
        scratch.write("p.txt", "0 0\n");
        let found = cases(&scratch, "steiner p.txt --reduction 'sh reduce.sh'", 1, &["reason"]);
        assert!(found[0][0].as_str().unwrap().contains(words), "{script}: {found}");
    }
    let missing = cases(&with_script(""), "steiner p.txt --reduction no-such-program", 1, &["reason"]);
    assert!(missing[0][0].as_str().unwrap().contains("no-such-program"), "{missing}");
}

#[test]
fn a_program_that_hangs_fails_and_is_ended_with_its_children() {
    let scratch = with_script("mkfifo pipe; (echo started > log; exec sleep 600) 3<> pipe & wait");
    let found = cases(&scratch, "steiner p.txt --reduction 'sh reduce.sh' --timeout 2", 1, &["reason"]);
    assert!(found[0][0].as_str().unwrap().contains("did not end"), "{found}");
    assert_eq!(scratch.read("log"), "started\n");
    // Opening the pipe blocks unless the child still holds its other end.
    scratch.shell("timeout 0.3 sh -c ': > pipe'").exits(124);
}

#[test]
fn own_boards_take_no_construction() {
    let run = Scratch::new().run("verify q3sat --random 1 --moves 3 --reduction cat");
    run.fails(2, "--moves shapes the built-in reduction");
}
