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
    for moves in ["33", "unlimited"] {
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

const ALTERNATOR: &str =
    "door: b1 down a\ndoor: a1 left b\ndoor: a2 up c\ndoor: b2 right d\n-##-\n#..#\n#o.#\n-##-\n";

#[test]
fn a_machine_is_described_stated_and_found_again() {
    let scratch = Scratch::new();
    scratch.write("drawn.pf", ALTERNATOR);
    let transitions = json!([[0, "a", "b", 1], [1, "c", "d", 0]]);
    let machine = json!({"states": 2, "transitions": transitions, "known_as": "symmetric self-closing door"});
    assert_eq!(
        scratch.json("gadget describe drawn.pf -o stated.pf --diagram machine.svg")["machine"],
        machine
    );
    assert!(scratch.read("machine.svg").contains("c to d"));
    scratch.run("verify gadgets stated.pf").exits(0);
    scratch.run("gadget find --like stated.pf -o found.pf").exits(0);
    assert_eq!(scratch.json("gadget describe found.pf")["machine"], machine);

    scratch.write("wrong.pf", scratch.read("stated.pf").replace("1 -> 0", "1 -> 1"));
    let contract = scratch.run("gadget describe wrong.pf --json").exits(1).json()["contract"].take();
    assert_eq!(contract["run"].as_array().unwrap()[..2], ["a to b", "c to d"]);
    assert_eq!(scratch.json("gadget find --like 1-toggle --squares 5")["answer"], "none");
    scratch.run("gadget find --like teleporter").fails(2, "the known gadgets are");
    scratch.run("gadget describe stated.pf -o never.pf --timeout 0").exits(3);
    assert!(!scratch.path("never.pf").exists());
}

#[test]
fn a_passage_with_unlimited_moves_is_refused() {
    let scratch = Scratch::new();
    scratch.write("diode.pf", "moves: unlimited\ndoor: a1 left in\ndoor: c1 right out\nway: in to out\n...");
    scratch.run("verify gadgets diode.pf").fails(2, "nothing can waste unlimited moves");
}

#[test]
fn the_flags_of_a_figure_need_a_figure() {
    let scratch = Scratch::new();
    let describe = "gadget describe instances/gadgets/clause.pf";
    scratch.run(&format!("{describe} --path --width 5cm --grayscale --labels regions -o x.tex")).exits(0);
    assert!(scratch.read("x.tex").contains("[walk]"));
    scratch.run(&format!("{describe} --path -o x.html")).fails(2, "--path shapes a figure");
    scratch.run(&format!("{describe} --turns 99 -o y.svg")).fails(2, "no turn 99");
    assert!(!scratch.path("y.svg").exists());
}

#[test]
fn boards_of_corridors_have_the_answers_of_their_formulas() {
    let scratch = Scratch::new();
    for flags in ["--moves 0", "--moves 1 --corridors", "--moves 3 --corridors"] {
        let report =
            scratch.json(&format!("verify q3sat --random 8 --seed 3 --variables 3 --engine search {flags}"));
        let answers = report["cases"].as_array().unwrap().iter().map(|case| case["game"].as_bool());
        assert!(
            answers.clone().any(|game| game == Some(true)) && answers.clone().any(|game| game == Some(false))
        );
    }
    let formula = "instances/q3sat/paper.qdimacs";
    scratch
        .run(&format!("reduce q3sat {formula} --moves 0 --gadgets instances/gadgets/clause.pf"))
        .fails(2, "takes no gadget");
}
