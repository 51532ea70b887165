//! `pushfight test`, and the statements that the `verify` commands find in their files.

use std::fs;
use std::os::unix::fs::symlink;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::scratch::{Scratch, files};
use crate::verify::cases;

const WASTES_4: &str = "door: a2 left\n-####-\n#oooo#\n-..Yo-\n-####-\n";
const FORK: &str =
    "door: a1 left in\ndoor: b3 up north\ndoor: d1 right east\n-#####\n##.###\n##o###\n#....#\n-####-\n";
const TRUE: &str = "p cnf 2 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 0\n";

/// A file of each kind that has statements. Each has the text around a statement, a false one, the true one, and
/// what a failure says was found.
fn samples() -> Vec<(&'static str, String, &'static str, &'static str, &'static str)> {
    let around = |before: &str, after: &str| format!("{before}@{after}");
    vec![
        ("formula", around("c a remark\nc expect: ", &format!("\n{TRUE}")), "false", "true", "true"),
        (
            "gadget",
            around("; a remark\nexpect: ", &format!("\n{WASTES_4}")),
            "wastes 3",
            "wastes 4",
            "wastes 4",
        ),
        (
            "json",
            around("{\"rows\": [\"#.O.o.x\"],\n \"expect\": [\"", "\"]}"),
            "fewest 3",
            "fewest 2",
            "fewest 2",
        ),
        (
            "passage",
            around("way: in to east\nway: ", &format!(" ; a remark\n{FORK}")),
            "in to win",
            "in to north",
            "White can take the way `in to north`, which is not in the contract",
        ),
        ("points", around("# a remark\n# expect: ", "\n0 0\n3 1\n"), "length 99", "length 4", "length 4"),
        (
            "position",
            around("moves: 1\nexpect: fewest 2,  ", " ; a remark\n#.O.o.x"),
            "mate yes",
            "mate no",
            "mate no",
        ),
    ]
}

fn report(scratch: &Scratch, arguments: &str, code: i32) -> Value {
    scratch.run(&format!("test {arguments} --json")).exits(code).json()
}

fn column(report: &Value, field: &str) -> Vec<Value> {
    report["cases"].as_array().unwrap().iter().map(|case| case[field].clone()).collect()
}

#[test]
fn a_false_statement_of_each_kind_fails_and_is_corrected_in_place() {
    let scratch = Scratch::new();
    // The names have no endings, so only the content tells the kinds.
    for (name, text, wrong, ..) in samples() {
        scratch.write(format!("set/{name}"), text.replace('@', wrong));
    }
    let failed = report(&scratch, "set", 1);
    assert_eq!(column(&failed, "kind"), ["formula", "gadget", "position", "gadget", "points", "position"]);
    let table = scratch.run("test set").exits(1).out;
    for ((name, _, wrong, _, found), mismatches) in
        samples().into_iter().zip_eq(column(&failed, "mismatches"))
    {
        // No line of the passage's file is the missing way, so the first way from that door is named.
        let (line, stated) = if name == "passage" { (1, "way: in to east") } else { (2, wrong) };
        assert_eq!(mismatches, json!([{"line": line, "stated": stated, "found": found}]));
        let message = format!("FAILED set/{name}:{line}: the file expects `{stated}`; found: {found}");
        assert!(table.contains(&message), "{message}\n{table}");
    }
    assert_eq!(column(&report(&scratch, "set --update", 0), "updated"), [true; 6]);
    for (name, text, _, right, _) in samples() {
        assert_eq!(scratch.read(format!("set/{name}")), text.replace('@', right));
    }
    assert_eq!(column(&report(&scratch, "set --update --thorough", 0), "updated"), [false; 6]);
}

#[test]
fn a_file_that_states_nothing_fails_until_it_is_updated() {
    let scratch = Scratch::new();
    let stretched = scratch.read("instances/gadgets/wastes-odd.pf");
    let contract = stretched.lines().find(|line| line.starts_with("expect:")).unwrap().to_owned() + "\n";
    let stretched = stretched.replace(&contract, "").replace("sizes: 1 to 12", "sizes: 1 to 2");
    let sections = "NAME : pair\nDIMENSION : 2\nNODE_COORD_SECTION\n1 0 0\n2 3 1\nEOF\n";
    let samples = [
        ("; a row\r\n#.O.o.x", "expect: mate yes\r\nexpect: fewest 2\r\nexpect: win 1\r\n"),
        (
            "\u{feff}.OX.....oxY....Oox.....OX.\n",
            "expect: mate no\nexpect: fewest none\nexpect: undecided 2\n",
        ),
        (
            "{\n  \"moves\": 0,\n  \"rows\": [\"#O.x\"]\n}",
            "\n  \"expect\": [\"mate no\", \"fewest 1\", \"loss 0\"],",
        ),
        (WASTES_4, "expect: wastes 4\n"),
        (&stretched, &contract),
        (FORK, "way: in to east\nway: in to north\n"),
        ("x,y\n0,0\n0.3,0.15\n", "# expect: length 0.45\n"),
        ("2\n2\n0 0\n1 0\n2\n0 0\n1 1\n", "# expect: length 1\n# expect: length 2\n"),
        (sections, "# expect: length 4\n"),
        (TRUE, "c expect: true\n"),
    ];
    for (text, added) in samples {
        scratch.write("file", text);
        assert!(scratch.run("test file").exits(1).out.contains("states nothing; --update"), "{text}");
        assert_eq!(scratch.read("file"), text);
        scratch.run("test file --update").exits(0);
        let updated = scratch.read("file");
        let is_added = |line: &&str| !text.contains(*line);
        match text == FORK {
            // The ways from the other doors are recorded too.
            true => assert!(updated.contains(added) && updated.ends_with(FORK), "{updated}"),
            false => assert_eq!(
                updated.replacen(added, "", 1),
                text,
                "{:?}",
                updated.lines().filter(is_added).collect_vec()
            ),
        }
        assert!(updated.contains(added), "{updated}");
        scratch.run("test file").exits(0);
    }
}

#[test]
fn a_wrong_value_of_a_game_becomes_the_true_one() {
    let scratch = Scratch::new();
    for (file, right, wrong) in [
        ("win-in-3", "win 3", "win 2"),
        ("win-in-3", "win 3", "loss 7"),
        ("win-in-3", "win 3", "draw"),
        ("draw", "draw", "win 1"),
        ("standard-win-in-2", "win 2", "win 1"),
    ] {
        let text = scratch.read(format!("instances/games/{file}.pf"));
        assert!(text.contains(right));
        let position = text.lines().filter(|line| !line.starts_with("expect")).join("\n");
        scratch.write("game.pf", format!("expect: {wrong}\n{position}"));
        scratch.run("test game.pf --update").exits(0);
        assert_eq!(scratch.read("game.pf"), format!("expect: {right}\n{position}"), "{wrong}");
    }
}

#[test]
fn an_update_keeps_links_and_compression_and_records_nothing_unknown() {
    let scratch = Scratch::with(&[
        ("real/row.pf", "expect: mate no\n#O.x\n"),
        ("set/packed.pf", "expect: mate no\n#O.x\n"),
    ]);
    symlink("../real/row.pf", scratch.path("set/link.pf")).unwrap();
    scratch.shell("gzip set/packed.pf").exits(0);
    scratch.run("test set --update --timeout 0").exits(3);
    assert!(scratch.read("real/row.pf").contains("mate no"));
    scratch.run("test set --update").exits(0);
    assert!(scratch.path("set/link.pf").is_symlink());
    assert_eq!(
        scratch.shell("cat real/row.pf; gzip -dc set/packed.pf.gz").out,
        "expect: mate yes\n#O.x\n".repeat(2)
    );
    assert_eq!(files(&scratch.path("set")).len(), 2);
    assert!(
        scratch.shell("echo '#O.x' | pushfight test - --update").exits(2).out.contains("no regular file")
    );
}

#[test]
fn an_update_records_nothing_that_a_second_opinion_disputes() {
    let scratch = Scratch::with(&[("row.pf", "#.O.o.x\n"), ("liar.sh", "echo 's UNSATISFIABLE'; exit 20")]);
    assert!(
        scratch.run("test row.pf --update --solver 'bash liar.sh'").exits(1).out.contains("external says")
    );
    assert_eq!(scratch.read("row.pf"), "#.O.o.x\n");
}

#[test]
fn certificates_and_tables_are_checked() {
    let scratch = Scratch::new();
    let certificate = scratch.read("instances/certificates/corridor.cert");
    scratch.write("set/good", &certificate).run("table instances/games/win-in-3.pf -o set/values").exits(0);
    assert_eq!(column(&report(&scratch, "set", 0), "kind"), ["certificate", "table"]);
    scratch.shell("pushfight test - < set/values && gzip -c set/good | pushfight test -").exits(0);

    let mut table = fs::read(scratch.path("set/values")).unwrap();
    let middle = table.len() / 2;
    table[middle] ^= 1;
    scratch.write("set/values", table).write("set/good", certificate.replace("fewest 2", "fewest 3"));
    assert_eq!(column(&report(&scratch, "set --update", 1), "agree"), [false, false]);
}

#[test]
fn other_files_are_named_and_a_damaged_one_is_an_error() {
    let scratch = Scratch::with(&[
        ("set/.hidden/row.pf", "expect: mate no\n#O.x"),
        ("set/README.md", "State an answer so:\n\n    expect: mate yes\n"),
        ("set/VERSION", "3\n"),
        ("set/notes.txt", "We expect these to pass.\n"),
        ("set/over.pf", "winner: white\n#O.x"),
        ("set/package.json", "{\"name\": \"other\"}"),
    ]);
    scratch.write("set/picture.png", b"\x89PNG\r\n\x1a\n\0\0");
    scratch
        .shell("mkfifo set/pipe; pushfight encode mate instances/mate/corridor.pf --moves 2 -o set/query.cnf")
        .exits(0);
    let others = [
        ".hidden",
        "README.md",
        "VERSION",
        "notes.txt",
        "over.pf",
        "package.json",
        "picture.png",
        "pipe",
        "query.cnf",
    ];
    let run = scratch.run("test set --json").exits(1);
    assert!(run.err.contains("no file was checked"), "{run:?}");
    assert_eq!(run.json()["others"], json!(others.map(|name| format!("set/{name}"))));

    scratch.write("set/row.pf", "expect: mate yes\n#O.x");
    let table = scratch.run("test set").exits(0).out;
    assert!(
        table.contains("left out: set/README.md\n")
            && table.contains("1 checked, 0 failed, 0 unknown, 9 left out"),
        "{table}"
    );
    scratch.run("test set --shard 2/2").exits(1);
    for (name, text, cause) in [
        ("typo.pf", "#O?x", "typo.pf:1:3"),
        ("typo.txt", "expect: mate yes\n#O?x", "typo.txt:2:3"),
        ("cut.json", "{\"rows\": [", "cut.json:1"),
        ("remark.json", "// mine\n{\"rows\": [\"#O.x\"]}", "remark.json:2:1"),
        ("points.txt", "# expect: lenght 4\n0 0\n3 1", "points.txt:1:11"),
        ("points.txt", "# expect: length 4\n0 0\n3 one", "points.txt:3"),
        ("two.txt", "# expect: length 1\n2\n2\n0 0\n1 0\n2\n0 0\n1 1\n", "must state 2 lengths"),
        ("formula.txt", "c expect: maybe\np cnf 0 0", "formula.txt:1:11"),
    ] {
        let run = scratch.write(format!("set/{name}"), text).run("test set --json").exits(2);
        assert!(run.err.contains(cause), "{run:#?}");
        assert_eq!((&run.json()["checked"], &run.json()["unread"]), (&json!(1), &json!(1)));
        fs::remove_file(scratch.path("set").join(name)).unwrap();
    }
    symlink("gone", scratch.path("set/link")).unwrap();
    assert!(scratch.run("test set").exits(2).err.contains("set/link"));
}

#[test]
fn links_to_folders_are_followed_and_each_file_is_checked_once() {
    let scratch = Scratch::with(&[("away/wrong.pf", &format!("expect: wastes 3\n{WASTES_4}"))]);
    fs::create_dir(scratch.path("set")).unwrap();
    for (link, target) in
        [("set/a", "../away"), ("set/b", "../away"), ("set/c.pf", "a/wrong.pf"), ("set/loop", ".")]
    {
        symlink(target, scratch.path(link)).unwrap();
    }
    for command in ["test set away away/wrong.pf", "verify engines set away", "verify gadgets set"] {
        let report = scratch.run(&format!("{command} --json")).exits(1).json();
        assert_eq!(column(&report, "name"), ["set/a/wrong.pf"], "{command}");
    }
}

#[test]
fn the_junit_report_has_every_outcome_and_keeps_names_as_text() {
    let odd = "set/<a> & \"b\"\u{1b}.pf";
    let scratch = Scratch::with(&[
        (odd, "\nexpect: mate no\n#O.x"),
        ("set/good.pf", "expect: mate yes\n#O.x"),
        ("set/typo.pf", "?"),
    ]);
    scratch.run("test set --junit out/report.xml").exits(1);
    let text = scratch.read("out/report.xml");
    let document = roxmltree::Document::parse(&text).unwrap();
    let suite = document.descendants().find(|node| node.has_tag_name("testsuite")).unwrap();
    assert_eq!(["tests", "failures", "errors"].map(|name| suite.attribute(name).unwrap()), ["3", "1", "1"]);
    let outcome = |case: roxmltree::Node| {
        let element = case.first_element_child().map_or("", |child| child.tag_name().name());
        format!("{} {} {element}", case.attribute("name").unwrap(), case.attribute("line").unwrap_or("-"))
    };
    let outcomes = suite.children().filter(|node| node.has_tag_name("testcase")).map(outcome).collect_vec();
    assert_eq!(outcomes, ["set/<a> & \"b\"\u{fffd}.pf 2 failure", "set/good.pf - ", "set/typo.pf - error"]);

    scratch.run("test set/good.pf --timeout 0 --junit report.xml").exits(3);
    assert!(scratch.read("report.xml").contains("<error message=\"unknown: "));
    scratch.run("test set --junit set/good.pf").fails(2, "end the name in .xml");
}

#[test]
fn each_verify_command_checks_what_its_files_state() {
    let scratch = Scratch::new();
    for (name, text, wrong, ..) in samples() {
        let ending = if ["gadget", "passage"].contains(&name) { ".pf" } else { "" };
        scratch.write(format!("set/{name}{ending}"), text.replace('@', wrong));
    }
    let stated = |command: &str| {
        let found = cases(&scratch, command, 1, &["name", "mismatches"]);
        found
            .as_array()
            .unwrap()
            .iter()
            .map(|case| (case[0].clone(), case[1][0]["stated"].clone()))
            .collect_vec()
    };
    assert_eq!(stated("steiner set --engine auto"), [(json!("set/points"), json!("length 99"))]);
    assert_eq!(stated("q3sat set --engine search"), [(json!("set/formula"), json!("false"))]);
    assert_eq!(stated("engines set")[0], (json!("set/gadget.pf"), json!("wastes 3")));
    assert!(scratch.run("verify engines set").exits(1).out.contains("left out: set/points\n"));
    scratch.write("both.pf", format!("expect: wastes 4, mate yes\n{WASTES_4}"));
    assert_eq!(stated("gadgets both.pf"), [(json!("both.pf"), json!("mate yes"))]);
    scratch.run("verify steiner instances/q3sat").fails(2, "holds no point set");
}

#[test]
fn a_length_is_in_the_units_of_its_file() {
    let scratch = Scratch::with(&[("p.txt", "# expect: length 0.4\n0 0\n0.3 0.1\n")]);
    assert_eq!(cases(&scratch, "steiner p.txt --scale 20 --engine auto", 0, &["length"]), json!([[8]]));
    scratch.run("test p.txt").exits(0);
    scratch
        .write("p.txt", "# expect: length 8\n0 0\n0.3 0.1\n")
        .run("verify steiner p.txt --scale 20 --engine auto")
        .exits(1);
}

#[test]
fn a_command_names_the_statements_that_it_leaves() {
    let scratch = Scratch::with(&[
        ("two.txt", "# expect: length 1\n# expect: length 9\n2\n2\n0 0\n1 0\n2\n0 0\n1 1\n"),
        ("p.txt", "# expect: length 9\n0 0\n1.2 0\n"),
        ("both.pf", &format!("expect: wastes 4, mate yes\n{WASTES_4}")),
    ]);
    scratch
        .shell("(echo 'expect: draw'; pushfight reduce steiner instances/steiner/pair.txt) > own.pf")
        .exits(0);
    for (command, left) in [
        ("verify steiner two.txt --problem 1 --engine auto", "two.txt:2: `length 9`"),
        ("verify steiner p.txt --round --engine auto", "p.txt:1: `length 9`"),
        ("verify steiner instances/steiner/pair.txt --board own.pf --engine auto", "own.pf:1: `draw`"),
        ("verify engines instances/mate/steiner.pf --rule trees", "`fewest 7`"),
        ("gadget describe both.pf", "both.pf:1: `mate yes`"),
    ] {
        let notes = scratch.run(command).exits(0).err;
        assert!(notes.contains(&format!("{left} is not checked here")), "{command}: {notes}");
    }
}

/// Shrinking would check some hundred other positions, and none of those has the false statement.
#[test]
fn a_false_statement_is_not_shrunk() {
    let solver = "echo >> runs; echo 's UNSATISFIABLE'; exit 20";
    let scratch = Scratch::with(&[("count.sh", solver)]);
    let solver_runs = |answer: &str, code| {
        scratch.write("runs", "").write("row.pf", format!("expect: mate {answer}\n#oO.xx.x"));
        scratch.run("verify engines row.pf --depth 0 --solver 'bash count.sh'").exits(code);
        scratch.read("runs").len()
    };
    assert_eq!(solver_runs("yes", 1), solver_runs("no", 0));
    assert_ne!(scratch.read("runs"), "");
}

#[test]
fn an_outside_solver_that_lies_is_caught() {
    let scratch = Scratch::with(&[("row.pf", "#.O.o.x\n"), ("none.pf", "moves: 1\n#.O.o.x\n")]);
    let verify = |script: &str, file: &str| {
        scratch
            .write("mock.sh", script)
            .run(&format!("verify engines {file} --solver 'bash mock.sh' --failures out"))
    };
    let always_no = verify("echo 's UNSATISFIABLE'; exit 20", "row.pf").exits(1).out;
    assert!(
        always_no.contains("external says") && always_no.contains("--solver 'bash mock.sh'"),
        "{always_no}"
    );
    assert!(verify("echo 's SATISFIABLE'; echo 'v -1 0'; exit 10", "none.pf").exits(1).out.contains("model"));
    assert!(verify("echo 'out of luck' >&2; exit 1", "row.pf").exits(3).out.contains("out of luck"));
    scratch.run("verify engines row.pf --solver no-such-solver").exits(2);
}

#[test]
#[ignore = "needs Debian's cadical and cbc"]
fn honest_outside_solvers_join_the_cross_check() {
    let scratch = Scratch::new();
    for solver in ["cadical", "cbc"] {
        let report = scratch.json(&format!("verify engines --random 8 --seed 1 --solver {solver}"));
        let confirmed =
            column(&report, "engines").into_iter().filter(|engines| engines.to_string().contains("external"));
        assert_eq!(confirmed.count(), 8, "{solver}");
    }
}
