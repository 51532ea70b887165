//! `basis`, `--check` and `--engine bounds`.

use serde_json::{Value, json};

use crate::certificates::open_field;
use crate::scratch::Scratch;

const STEINER: &str = "instances/mate/steiner.pf";

#[test]
fn an_answer_says_what_it_rests_on() {
    let scratch = Scratch::new();
    let cases = [
        (format!("mate {STEINER}"), ["replay", "replay", "certificate"]),
        (format!("mate {STEINER} --fewest --engine bounds"), ["engine", "certificate", "certificate"]),
        (format!("mate {STEINER} --moves 6 --engine bounds"), ["engine", "certificate", "certificate"]),
        (format!("mate {STEINER} --moves 6 --engine sat"), ["engine", "engine", "certificate"]),
        (format!("solve {STEINER}"), ["replay", "replay", "certificate"]),
        ("solve instances/games/black-loses.pf".into(), ["engine", "engine", "certificate"]),
    ];
    for (command, expected) in cases {
        let basis = |flag| scratch.json(&format!("{command} {flag}"))["basis"].clone();
        assert_eq!(["--check never", "", "--check always"].map(basis), expected, "{command}");
    }
    for command in ["mate", "solve"] {
        let unknown =
            scratch.run(&format!("{command} instances/mate/opening.pf --timeout 0 --json")).exits(3);
        assert_eq!(unknown.json().get("basis"), Some(&Value::Null));
    }
}

#[test]
fn a_batch_checks_each_answer() {
    let scratch = Scratch::with(&[("list", &format!("{STEINER}\ninstances/mate/opening.pf\n"))]);
    for command in ["mate", "solve --depth 1"] {
        let rows = scratch.run(&format!("{command} --batch list --check always --json")).exits(0).rows();
        assert_eq!(rows.iter().map(|row| &row["basis"]).collect::<Vec<_>>(), ["certificate"; 2]);
    }
}

#[test]
fn an_answer_whose_check_does_not_fit_is_left_to_the_engine() {
    let scratch = Scratch::with(&[("list", "field.pf\n"), ("field.pf", &open_field())]);
    for arguments in ["field.pf", "--batch list"] {
        let run = scratch.run(&format!("mate {arguments} --check always --memory 16 --json")).exits(3);
        assert_eq!((&run.json()["answer"], &run.json()["basis"]), (&json!("no"), &json!("engine")));
        assert!(run.json()["unchecked"].is_string() && run.err.contains("left to the engine"), "{run:?}");
    }
}

#[test]
fn the_bounds_alone_are_unknown_where_they_do_not_meet() {
    // The bounds count one move for the hole in the row. But the only pawn beside it is in the row too.
    let scratch = Scratch::with(&[("apart.pf", "moves: 1\n#Oo.x\n##o##\n")]);
    let answer = scratch.run("mate apart.pf --engine bounds --json").exits(3).json();
    assert_eq!((&answer["answer"], &answer["reason"]), (&json!("unknown"), &json!("bounds-apart")));
    scratch.run("solve apart.pf --engine bounds").fails(2, "invalid value");
}
