//! `gadget`, `verify gadgets`, `verify paper`, and boards from other gadgets.

use serde_json::{Value, json};

use crate::scratch::{Scratch, root};

const FOUR: &str = "door: a2 left\n-####-\n#oooo#\n-..Yo-\n-####-\n";

#[test]
fn a_failed_contract_gives_a_line_that_plays_and_a_page() {
    let scratch = Scratch::new();
    scratch.write("wrong.pf", format!("expect: wastes 3\n{FOUR}"));
    let report = scratch.run("verify gadgets instances/gadgets/wastes-4.pf wrong.pf --picture x.html --json");
    let cases = report.exits(1).json()["cases"].take();
    assert_eq!([&cases[0]["agree"], &cases[1]["agree"]], [true, false]);
    assert_eq!(cases[1]["repeat"], "pushfight verify gadgets wrong.pf");
    let line: Vec<&str> = cases[1]["line"].as_array().unwrap().iter().filter_map(Value::as_str).collect();
    scratch.write("board.pf", cases[1]["board"].as_str().unwrap());
    assert!(scratch.run(&format!("show board.pf {}", line.join(" "))).exits(0).out.contains("Black wins"));
    assert!(scratch.read("x.html").contains("Black can force a mate"));

    let described = scratch.run("gadget describe wrong.pf -o y.html --json").exits(1).json();
    assert_eq!((&described["wastes"], &described["contract"]["line"]), (&json!(4), &cases[1]["line"]));
    assert!(line.iter().all(|turn| scratch.read("y.html").contains(turn.split(',').next().unwrap())));
}

#[test]
fn bad_files_are_reported_and_the_rest_are_checked() {
    let scratch = Scratch::new();
    scratch.write("some/a.pf", format!("expect: wastes 4\n{FOUR}")).write("some/b.pf", FOUR);
    scratch.write("some/deep/c.pf", format!("expect: wastes 4\n{}", FOUR.replace("left", "lefty")));
    let run = scratch.run("verify gadgets some --json").exits(2);
    assert_eq!((&run.json()["checked"], &run.json()["unread"]), (&json!(1), &json!(2)));
    assert!(run.err.contains("b.pf: it has no contract") && run.err.contains("c.pf:2:10"), "{}", run.err);
    scratch.run("verify gadgets instances/q3sat").fails(2, "holds no .pf file");
}

#[test]
fn work_beyond_the_budget_is_unknown() {
    let scratch = Scratch::new();
    for command in [
        "verify gadgets instances/gadgets/wastes-4.pf",
        "gadget describe instances/gadgets/clause.pf",
        "gadget find --wastes 1 -o never.pf",
        "verify paper",
    ] {
        let out = scratch.run(&format!("{command} --timeout 0")).exits(3).out;
        assert!(out.contains("unknown") && !out.contains("none"), "{out}");
    }
    assert!(!scratch.path("never.pf").exists());
}

#[test]
fn a_passage_is_described_as_json_and_drawn() {
    let scratch = Scratch::new();
    let described =
        scratch.json("gadget describe instances/gadgets/existential.pf --size 3 --way 2 -o x.tikz");
    let entrance = &described["entrances"][0];
    assert_eq!((&entrance["door"], &entrance["chooser"]), (&json!("in"), &json!("white")));
    let pushed_out: Value =
        entrance["ways"].as_array().unwrap().iter().map(|way| way["pushed_out"].clone()).collect();
    assert_eq!(pushed_out, json!([{"lower": 4}, {"upper": 3}]));
    assert!(scratch.read("x.tikz").contains("{upper}"));
    scratch.run("gadget describe instances/gadgets/clause.pf --size 9").fails(2, "sizes are 0 to 3");
    scratch.run("gadget describe instances/gadgets/clause.pf -o x.png").fails(2, ".svg");
    scratch.run("show instances/gadgets/clause.pf -o y.tikz").exits(0);
}

#[test]
fn a_found_gadget_serves_in_the_reduction() {
    let scratch = Scratch::new();
    assert_eq!(scratch.json("gadget find --wastes 3 --seed 2 -o three.pf")["answer"], "found");
    scratch.run("verify gadgets three.pf").exits(0);
    let board = |more: &str| {
        scratch.run(&format!("reduce q3sat instances/q3sat/paper.qdimacs --moves 3 {more}")).exits(0).out
    };
    assert_ne!(board("--gadgets three.pf"), board(""));
    scratch
        .run("reduce q3sat instances/q3sat/paper.qdimacs --gadgets three.pf")
        .fails(2, "those given waste 3");

    let none = scratch.json("gadget find --wastes 1 --squares 4");
    assert_eq!((&none["answer"], &none["covered"]["boards"]), (&json!("none"), &json!(9)));
    for moves in ["0", "33", "unlimited"] {
        scratch
            .run(&format!("reduce q3sat instances/q3sat/paper.qdimacs --moves {moves}"))
            .fails(2, "no gadget");
    }
}

#[test]
fn a_changed_copy_changes_the_board_and_its_checks() {
    let scratch = Scratch::new();
    scratch.run("gadget copy mine").exits(0);
    scratch.run("gadget copy mine").fails(2, "exists already");
    let board =
        |more: &str| scratch.run(&format!("reduce q3sat instances/q3sat/paper.qdimacs {more}")).exits(0).out;
    assert_eq!(board("--gadgets mine"), board(""));
    // The 24th lemma is that of a clause with no hole.
    scratch.run("verify gadgets --gadgets mine --shard 24/38").exits(0);
    scratch.write("mine/clause.pf", scratch.read("mine/clause.pf").replace("#.o.#\n-", "#...#\n-"));
    assert_ne!(board("--gadgets mine"), board(""));
    let failed = scratch.run("verify gadgets --gadgets mine --shard 24/38").exits(1).out;
    assert!(failed.contains("repeat: pushfight verify gadgets --gadgets mine"), "{failed}");
}

#[test]
fn the_papers_counts_are_reported_for_each_size() {
    let report = Scratch::new().json("verify paper --squares 4");
    let boards: Value =
        report["cases"].as_array().unwrap().iter().map(|case| case["boards"].clone()).collect();
    assert_eq!((boards, &report["failed"]), (json!([1, 1, 2, 5]), &json!(0)));
}

#[test]
#[ignore = "needs the published data"]
fn the_published_wasting_gadgets_hold_as_they_are() {
    let folder = root("../shared/data/wasting");
    let report = Scratch::new().json(&format!("verify gadgets '{}'", folder.display()));
    assert_eq!((&report["checked"], &report["failed"]), (&json!(9), &json!(0)));
}
