//! `reduce` and `verify`, through the binary.

use serde_json::{Value, json};

use crate::scratch::{Run, Scratch};

const POINTS: &str = "0 0\n3 2\n";
const TRUE: &str = "p cnf 2 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 0\n";
const FALSE: &str = "p cnf 2 2\ne 2 0\na 1 0\n1 -2 0\n-1 2 0\n";

/// Some fields of each case that `verify` reports, when it ends with this code.
pub fn cases(scratch: &Scratch, line: &str, code: i32, fields: &[&str]) -> Value {
    let report = scratch.run(&format!("verify {line} --json")).exits(code).json();
    let pick = |case: &Value| fields.iter().map(|&field| case[field].clone()).collect::<Value>();
    report["cases"].as_array().unwrap().iter().map(pick).collect()
}

#[test]
fn reduce_writes_the_form_that_the_name_asks_for() {
    let scratch = Scratch::with(&[("p.txt", "0 0\n0.3 0.2\n0 0\n"), ("f.qdimacs", TRUE)]);
    let Run { out: text, err: notes, .. } = scratch.run("reduce steiner p.txt --scale 10").exits(0);
    assert!(text.contains("moves: 8") && notes.contains("repeated points count once"), "{text}{notes}");
    assert_eq!(scratch.json("reduce steiner p.txt --scale 10 --length 4")["moves"], 7);
    for (file, start) in [("b.pf", ";"), ("b.json", "{"), ("b.svg", "<"), ("b.html", "<!")] {
        scratch.run(&format!("reduce q3sat f.qdimacs -o {file}")).exits(0);
        assert!(scratch.read(file).starts_with(start), "{file}");
    }
    assert_eq!(scratch.json("solve b.json")["answer"], "win");
}

#[test]
fn reduce_names_the_remedy_when_there_is_no_tree() {
    let many: String = (0..70).map(|x| format!("{x} {}\n", x * x % 11)).collect();
    let scratch = Scratch::with(&[("many.txt", &many), ("p.txt", POINTS), ("far.txt", "0 0\n1e9 1e9\n")]);
    assert!(scratch.run("reduce steiner many.txt").exits(2).err.contains("--length"));
    assert!(scratch.run("reduce steiner many.txt --length 99").exits(0).out.contains("moves: 102"));
    assert!(scratch.run("reduce steiner p.txt --timeout 0 -o b.pf").exits(3).err.contains("--length"));
    assert!(!scratch.path("b.pf").exists());
    for command in ["reduce", "verify"] {
        assert!(scratch.run(&format!("{command} steiner far.txt")).exits(2).err.contains("limit"));
    }
}

#[test]
fn a_small_point_set_is_confirmed_by_direct_and_solver_engines() {
    let scratch = Scratch::with(&[("p.txt", POINTS)]);
    let found =
        cases(&scratch, "steiner p.txt --picture tree.svg", 0, &["length", "moves", "proof", "engines"]);
    assert_eq!(found, json!([[5, 8, true, ["auto", "search", "sat", "ilp"]]]));
    assert!(scratch.read("tree.svg").contains("p.txt: ok"));
}

#[test]
fn each_case_has_a_certificate_that_check_accepts() {
    let scratch = Scratch::with(&[("p.txt", POINTS), ("t.qdimacs", TRUE), ("f.qdimacs", FALSE)]);
    let fields = ["certificate", "certificate_file"];
    assert_eq!(cases(&scratch, "steiner p.txt --engine auto", 0, &fields), json!([["checked", null]]));
    for (input, claim) in
        [("steiner p.txt", "fewest 8"), ("q3sat t.qdimacs", "win within"), ("q3sat f.qdimacs", "loss within")]
    {
        let found = cases(&scratch, &format!("{input} --engine auto --certificates kept"), 0, &fields);
        let checked = scratch.json(&format!("check {}", found[0][1]));
        assert!(
            checked["valid"] == true && checked["claim"].as_str().unwrap().starts_with(claim),
            "{checked}"
        );
    }
    assert_eq!(crate::scratch::files(&scratch.path("kept")).len(), 3);
    scratch.run("verify steiner p.txt --certificates p.txt/kept").fails(2, "cannot create");
}

#[test]
fn several_problems_need_a_choice() {
    let scratch = Scratch::with(&[("two.txt", "2\n2\n0 0\n1 0\n2\n0 0\n1 1\n")]);
    let notes = scratch.run("verify steiner two.txt").exits(2).err;
    assert!(notes.contains("--problem 1 to 2") && notes.contains("--problem all"), "{notes}");
    assert_eq!(cases(&scratch, "steiner two.txt --problem all", 0, &["length"]), json!([[1], [2]]));
    assert_eq!(cases(&scratch, "steiner two.txt --problem 2", 0, &["name"]), json!([["two.txt problem 2"]]));
}

#[test]
fn an_own_steiner_board_is_judged_by_its_fewest_moves() {
    let scratch = Scratch::with(&[("p.txt", POINTS)]);
    let board = scratch.run("reduce steiner p.txt --length 2").exits(0).out;
    let mirror = |line: &str| {
        if line.starts_with(['#', '-']) { line.chars().rev().collect() } else { line.to_owned() }
    };
    let mirrored = board.lines().map(mirror).collect::<Vec<_>>().join("\n");
    for (text, code, moves, proof) in [
        (board.clone(), 0, json!(8), true),
        (mirrored, 0, json!(8), false),
        (board.replace("#xoxxxxx#", "#x.xxxxx#"), 1, json!(3), false),
        (board.replace("#xoxxxxx#", "#xxxxxxx#"), 1, json!(null), false),
        (board.replace("#oooo.oo#", "#ooooo.o#"), 1, json!(9), false),
    ] {
        scratch.write("own.pf", &text);
        assert_eq!(
            cases(&scratch, "steiner p.txt --board own.pf", code, &["moves", "proof"]),
            json!([[moves, proof]])
        );
    }
    assert!(
        scratch
            .run("verify steiner p.txt --board own.pf")
            .exits(1)
            .out
            .contains("verify steiner p.txt --board own.pf")
    );
    scratch.run("verify steiner p.txt --board own.pf --extra-moves 4").exits(0);
    scratch.run("verify steiner p.txt p.txt --board own.pf").exits(2);
}

#[test]
fn a_formula_is_judged_by_the_game() {
    let scratch = Scratch::with(&[
        ("t.qdimacs", TRUE),
        ("f.qdimacs", FALSE),
        ("x.qdimacs", "p cnf 1 1\ne 1 0\n-1 0\n"),
    ]);
    let fields = ["source", "game", "agree"];
    let both = cases(&scratch, "q3sat t.qdimacs f.qdimacs --engine search", 0, &fields);
    assert_eq!(both, json!([[true, true, true], [false, false, true]]));
    assert_eq!(
        cases(&scratch, "q3sat x.qdimacs", 0, &["values", "engines"]),
        json!([[[-1], ["search", "sat", "ilp"]]])
    );
    scratch.run("reduce q3sat t.qdimacs -o t.pf").exits(0);
    assert_eq!(cases(&scratch, "q3sat f.qdimacs --board t.pf", 1, &fields), json!([[false, true, false]]));
    scratch.write("black.pf", "#PX\nrail: b1 up\nrail: b1 down\nrail: b1 right");
    assert_eq!(
        cases(&scratch, "q3sat t.qdimacs --board black.pf", 0, &["game", "values"]),
        json!([[true, null]])
    );
}

#[test]
fn a_failure_from_a_sweep_is_saved_with_the_command_that_repeats_it() {
    let scratch = Scratch::new();
    let report = scratch
        .run("verify steiner --random 2 --extra-moves 2 --engine auto --failures out --json")
        .exits(1)
        .json();
    let [file, repeat] = ["file", "repeat"].map(|key| report["cases"][0][key].as_str().unwrap());
    assert_eq!((scratch.read(file).as_str(), &report["failed"]), ("0 0\n", &json!(2)));
    assert!(scratch.run(repeat.strip_prefix("pushfight ").unwrap()).exits(1).out.contains("FAILED"));
}

#[test]
fn a_changed_answer_in_a_folder_exits_1() {
    let scratch = Scratch::with(&[
        ("set/b.pf", "expect: mate yes\nexpect: fewest 1\nexpect: win 1\n#O.x"),
        ("set/a/stuck.pf", "moves: 0\nexpect: loss 0\nexpect: mate no\n#O.x"),
        ("set/notes.txt", "no position"),
        ("set/package.json", "{\"name\": \"other\"}"),
    ]);
    assert_eq!(cases(&scratch, "engines set", 0, &["name"]), json!([["set/a/stuck.pf"], ["set/b.pf"]]));
    for wrong in ["mate no", "fewest 2", "fewest none", "win 2", "loss 1", "undecided 1", "draw"] {
        scratch.write("set/b.pf", format!("expect: {wrong}\n#O.x"));
        let table = scratch.run("verify engines set").exits(1).out;
        assert!(
            table.contains(&format!("expects `{wrong}`")) && table.contains("engines set/b.pf"),
            "{table}"
        );
    }
    scratch.write("set/b.pf", "#O?x");
    assert_eq!(cases(&scratch, "engines set", 2, &["agree"]), json!([[true]]));
}

#[test]
fn unknown_and_unconfirmed_cases_do_not_pass() {
    let scratch = Scratch::with(&[("p.txt", "0 0\n40 30\n"), ("f.qdimacs", TRUE)]);
    for line in ["steiner p.txt", "q3sat f.qdimacs", "engines --random 1", "gadgets --shard 1/100"] {
        assert_eq!(cases(&scratch, &format!("{line} --timeout 0"), 3, &["agree"]), json!([[null]]));
    }
    let board = scratch.run("reduce steiner p.txt --length 69").exits(0).out;
    scratch.write("no.pf", &board);
    assert!(scratch.run("verify engines no.pf --engine auto").exits(3).out.contains("no (unconfirmed)"));
    scratch.write("no.pf", format!("expect: fewest 73\n{board}"));
    scratch.run("verify engines no.pf").exits(0);
}

#[test]
fn quick_sweeps_pass() {
    let scratch = Scratch::new();
    for (line, count) in [
        ("steiner --all --points 2", 45),
        ("steiner --random 5 --seed 1 --grid 4", 5),
        ("q3sat --all --variables 1 --clauses 2 --engine search", 33),
        ("q3sat --random 12 --seed 1 --variables 3 --clauses 4", 12),
        ("engines --random 60 --seed 1", 60),
        ("engines --random 4 --standard", 4),
        ("gadgets --shard 1/8", 5),
    ] {
        assert_eq!(scratch.json(&format!("verify {line}"))["checked"], count, "{line}");
    }
}

#[test]
fn shards_add_up_and_threads_change_nothing() {
    let scratch = Scratch::new();
    for sweep in
        ["steiner --all --grid 2", "q3sat --random 7 --variables 3 --engine search", "engines --random 7"]
    {
        let cases = |more: &str| scratch.json(&format!("verify {sweep} {more}"))["cases"].take();
        let shards = [1, 2, 3].map(|shard| cases(&format!("--shard {shard}/3")));
        let count = shards.iter().map(|shard| shard.as_array().unwrap().len()).sum();
        let merged: Value = (0..count).map(|place: usize| shards[place % 3][place / 3].clone()).collect();
        assert_eq!(merged, cases("--threads 1"), "{sweep}");
    }
}

#[test]
fn a_hunt_reports_on_each_rule() {
    let scratch = Scratch::new();
    let report = scratch.json("verify engines --hunt 2 --seed 1 --rule scope,cage");
    let rows = report["cases"].as_array().unwrap();
    assert_eq!(rows.iter().map(|row| &row["name"]).collect::<Vec<_>>(), ["scope", "cage"]);
    let boards: u64 = rows.iter().map(|row| row["boards"].as_u64().unwrap()).sum();
    assert_eq!((&report["checked"], &report["failed"]), (&json!(boards), &json!(0)));
    assert!(scratch.run("verify engines --hunt 0").exits(3).err.contains("cut short"));
    scratch.run("verify engines --hunt 1 --random 5").fails(2, "cannot be used with");
    scratch.run("verify engines --hunt soon").fails(2, "expected seconds");
    // There is no mate to set a bound against.
    scratch.write("shut.pf", "#O.x#").run("verify engines shut.pf --rule sliding").exits(3);
}

#[test]
fn engines_are_chosen_by_work_and_the_summary_says_who_was_left_out() {
    let scratch = Scratch::new();
    let command = "verify q3sat --random 12 --seed 3 --variables 3 --clauses 3";
    let report = scratch.json(command);
    assert_eq!(report["confirmed"], serde_json::json!({"search": 12, "sat": 12}));
    assert_eq!(report["omitted"], serde_json::json!({"ilp": {"too slow for a long sweep": 12}}));

    scratch.write("points", "0 0\n40 30\n").run("reduce steiner points --length 69 -o no.pf").exits(0);
    let text = scratch.run("verify engines no.pf").exits(0).out;
    assert!(text.contains("no answer from search in 1 case: beyond its allowance of work\n"), "{text}");
    assert!(text.contains("no answer from brute in 1 case: too many turns to list\n"), "{text}");

    // The threads change the timing of every case, and nothing in the report.
    let report = |threads| {
        scratch.json(&format!("verify engines --random 8 --seed 5 --squares 26 --threads {threads}"))
    };
    assert_eq!(report(1), report(2));
}
