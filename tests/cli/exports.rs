//! Exports, and the decoding of stored solver output. None of this needs a solver.

use std::fs;

use itertools::Itertools;

use crate::files::as_saved;
use crate::scratch::{MATE, Scratch, files, root, snapshot};

/// Exports of version 1, each with what a solver wrote for it. They must keep opening, so never remake them.
const STORED: [(&str, &str); 6] = [
    ("v1.cnf", "cadical.out"),
    ("v1.cnf", "minisat.out"),
    ("v1.lp", "cbc.out"),
    ("v1.lp", "glpsol.out"),
    ("v1.mps", "glpsol-raw.out"),
    ("v1.qdimacs", "depqbf.out"),
];

fn fixture(name: &str) -> String {
    fs::read_to_string(root("tests/fixtures").join(name)).unwrap()
}

/// `INSTA_UPDATE=always` rewrites the examples along with the snapshots.
#[test]
fn the_example_exports_are_current() {
    let scratch = Scratch::new();
    scratch.write("row.pf", fs::read(root("encodings/examples/row.pf")).unwrap());
    for (question, format) in
        [("mate", "cnf"), ("mate", "lp"), ("mate", "mps"), ("solve --depth 1", "qdimacs")]
    {
        let export = scratch.run(&format!("encode {question} row.pf --format {format}")).exits(0).out;
        snapshot(&format!("export-{format}"), &export);
        let example = root(&format!("encodings/examples/row.{format}"));
        if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
            fs::write(&example, &export).unwrap();
        }
        assert!(
            fs::read_to_string(example).unwrap() == export,
            "row.{format} is stale; set INSTA_UPDATE=always"
        );
    }
}

#[test]
fn a_file_has_the_bytes_of_standard_output_in_the_format_of_its_name() {
    let scratch = Scratch::new();
    for format in ["cnf", "lp", "mps"] {
        scratch.run(&format!("encode mate {MATE} -o x.{format} --threads 1")).exits(0);
        assert!(
            scratch.read(format!("x.{format}"))
                == scratch.run(&format!("encode mate {MATE} --format {format}")).out
        );
    }
}

#[test]
fn exports_of_version_1_decode_however_they_were_saved() {
    let scratch = Scratch::new();
    for (export, output) in STORED {
        for ((habit, export), (_, output)) in
            as_saved(&fixture(export)).into_iter().zip(as_saved(&fixture(output)))
        {
            let answer = scratch.write("export", export).write("output", output).json("decode export output");
            assert!(answer["answer"] == "yes" && answer["turn"] == "a1-b1,b1-c1", "{habit}: {answer}");
        }
    }
}

#[test]
fn a_model_with_any_one_value_flipped_is_rejected() {
    let scratch = Scratch::new();
    scratch.write("export", fixture("v1.cnf"));
    for flipped in 1..=7 {
        let model = (1..=7).map(|variable| if variable == flipped { -variable } else { variable }).join(" ");
        scratch.write("output", format!("s SATISFIABLE\nv {model} 0\n"));
        scratch.run("decode export output").fails(1, "the model breaks clause");
    }
}

#[test]
fn a_solution_whose_turn_does_not_mate_is_rejected() {
    let scratch = Scratch::new();
    for (export, output) in STORED {
        scratch.write("output", fixture(output));
        scratch.write("export", fixture(export).replace("|#O.x-|", "|#O.x#|"));
        scratch.run("decode export output").fails(1, "the rail beyond c1 blocks the push");
        scratch.write("export", fixture(export).replace("|#O.x-|", "|#O.o-|"));
        scratch.run("decode export output").fails(1, "the turn was rejected");
    }
}

#[test]
fn output_that_settles_nothing_is_no_answer() {
    let scratch = Scratch::new();
    for (export, output) in [
        ("v1.cnf", ""),
        ("v1.cnf", "c killed while solving"),
        ("v1.cnf", "INDET"),
        ("v1.qdimacs", "s cnf -1 1 1"),
        ("v1.lp", "Stopped on time (no integer solution - continuous used) - objective value 0.5"),
        ("v1.mps", "Status:     INTEGER UNDEFINED"),
    ] {
        let run = scratch
            .write("export", fixture(export))
            .write("output", output)
            .run("decode export output --json");
        assert_eq!(run.exits(3).json()["answer"], "unknown", "{output}");
    }
}

#[test]
fn the_wrong_files_are_refused() {
    let scratch = Scratch::new();
    let decode =
        |export: String, output: &str| scratch.write("x", export).write("y", output).run("decode x y");
    decode(fixture("v1.cnf"), "SATISFIABLE").fails(2, "has no model");
    decode(fixture("v1.cnf"), &fixture("cbc.out")).fails(2, "no status line");
    decode(fixture("v1.lp"), &fixture("cadical.out")).fails(2, "no status line");
    decode(fixture("v1.qdimacs"), "s cnf 0 5 6").fails(1, "is for a formula of 5 variables");
    decode(fixture("v1.cnf").replace("export 1", "export 2"), "UNSAT").fails(2, "needs a later pushfight");
}

#[test]
fn each_dumped_query_has_the_answer_that_it_records() {
    let scratch = Scratch::new();
    assert_eq!(
        scratch.json("solve instances/games/loss-in-2.pf --depth 2 --dump-queries a/b")["answer"],
        "loss"
    );
    let answers = files(&scratch.path("a/b")).into_iter().map(|file| {
        let (text, mut solver) = (scratch.read(file), varisat::Solver::new());
        solver.add_dimacs_cnf(text.as_bytes()).unwrap();
        let satisfiable = solver.solve().unwrap();
        assert_eq!(text.lines().next().unwrap().ends_with(": satisfiable"), satisfiable);
        satisfiable
    });
    assert_eq!(answers.unique().count(), 2);
}

#[test]
fn a_status_that_cbc_also_writes_on_a_time_out_needs_confirming() {
    let scratch = Scratch::new();
    scratch.write("x.pf", "#O.x").write("out", "Integer infeasible - objective value 0.6\n");
    for (moves, code, answer) in [(0, 0, "no"), (1, 3, "unknown")] {
        scratch.run(&format!("encode mate x.pf --moves {moves} -o x.lp")).exits(0);
        assert_eq!(scratch.run("decode x.lp out --json").exits(code).json()["answer"], answer);
    }
}
