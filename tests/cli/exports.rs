//! Exports, and the decoding of stored solver output. None of this needs a solver.

use std::collections::BTreeSet;
use std::fs;

use itertools::Itertools;

use crate::files::as_saved;
use crate::scratch::{MATE, OPENING, Scratch, files, root, snapshot};
use crate::typed::with_typed_files;

/// Exports of version 1, each with what a solver wrote for it. They must keep opening, so never remake them.
const STORED: [(&str, &str); 14] = [
    ("v1.cnf", "cadical.out"),
    ("v1.cnf", "minisat.out"),
    ("v1.lp", "cbc.out"),
    ("v1.lp", "glpsol.out"),
    ("v1.mps", "glpsol-raw.out"),
    ("v1.qdimacs", "depqbf.out"),
    ("v1.lp", "solvers/highs.out"),
    ("v1.lp", "solvers/highs-pretty.out"),
    ("v1.mps", "solvers/highs-sparse.out"),
    ("v1.lp", "solvers/cbc-csv.out"),
    ("solvers/v1-names-last.lp", "solvers/scip.out"),
    ("solvers/v1.opb", "solvers/clasp.out"),
    ("solvers/v1.wcnf", "solvers/rc2.out"),
    ("solvers/v1.qcir", "solvers/qcir.out"),
];

const MATE_FORMATS: [&str; 6] = ["cnf", "lp", "mps", "opb", "opb24", "wcnf"];

fn fixture(name: &str) -> String {
    fs::read_to_string(root("tests/fixtures").join(name)).unwrap()
}

/// Each example's question and file, with the first words of the variables that show its encoding at work.
const EXAMPLES: [(&str, &str, &str); 9] = [
    ("mate moves.pf", "moves.cnf", "from to path piece king push lane"),
    ("mate moves.pf", "moves.wcnf", "from path"),
    ("mate moves.pf", "moves.opb", "from path"),
    ("mate moves.pf", "moves.opb24", "from path"),
    ("mate moves.pf", "moves.lp", "from to flow piece king push lane"),
    ("mate moves.pf", "moves.mps", "from flow"),
    ("mate set.pf", "set.cnf", "link root goal region pieces walk holes"),
    ("solve game.pf", "game.qdimacs", "from pushed won bit cut foul"),
    ("solve game.pf", "game.qcir", "from bit cut"),
];

/// `INSTA_UPDATE=always` rewrites the examples along with the snapshots.
#[test]
fn the_example_exports_are_current() {
    let scratch = Scratch::new();
    let folder = root("encodings/examples");
    for position in ["moves.pf", "set.pf", "game.pf"] {
        scratch.write(position, fs::read(folder.join(position)).unwrap());
        scratch.run(&format!("verify engines {position}")).exits(0);
    }
    for (question, name, variables) in EXAMPLES {
        scratch.run(&format!("encode {question} -o {name}")).exits(0);
        let export = scratch.read(name);
        let names = export.lines().filter(|line| line.contains(" var ")).flat_map(str::split_whitespace);
        let words: BTreeSet<&str> = names.collect();
        assert!(variables.split(' ').all(|word| words.contains(word)), "{name} has only {words:?}");
        if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
            fs::write(folder.join(name), &export).unwrap();
        }
        assert!(
            fs::read_to_string(folder.join(name)).unwrap() == export,
            "{name} is stale; set INSTA_UPDATE=always"
        );
    }
}

/// Questions on either side of each threshold at which an encoding changes its method.
const RANGE_OF_QUESTIONS: [&str; 15] = [
    "mate two-moves.pf --moves 0",
    "mate two-moves.pf --moves 2",
    "mate two-moves.pf --moves 3",
    "mate two-moves.pf --moves 4",
    "mate corridor.pf --moves 2",
    "mate steiner.pf --moves 3",
    "mate steiner.pf --moves 7",
    "mate steiner.pf --moves 20",
    "mate walled-field.pf --moves 14",
    "solve hole.pf --moves 1 --depth 1",
    "solve corridor.pf --moves 0 --depth 2",
    "solve corridor.pf --moves 1 --depth 3",
    "solve steiner.pf --moves 2 --depth 1",
    "solve two-moves.pf --moves 1 --depth 2",
    "solve two-moves.pf --moves 2 --depth 2",
];

/// Each question in each of its formats, as a batch of one: the command, the manifest's two sizes, and the export.
fn range_of_exports(scratch: &Scratch) -> impl Iterator<Item = (String, [usize; 2], String)> {
    RANGE_OF_QUESTIONS.into_iter().flat_map(move |question| {
        let (command, position, options) = question.splitn(3, ' ').collect_tuple().unwrap();
        let formats: &[&str] = if command == "mate" { &MATE_FORMATS } else { &["qdimacs", "qcir"] };
        formats.iter().map(move |format| {
            scratch.write("list", format!("instances/mate/{position}"));
            scratch
                .run(&format!("encode {command} --batch list {options} --format {format} -o out"))
                .exits(0);
            let size =
                ["variables", "clauses"].map(|column| manifest(scratch, "out", column).parse().unwrap());
            let export = scratch.read(format!("out/{}", manifest(scratch, "out", "file")));
            (format!("{question} --format {format}"), size, export)
        })
    })
}

#[test]
fn each_encoding_keeps_its_size() {
    let mut table = format!("{:<58} variables  clauses\n", "encode");
    for (command, [variables, clauses], export) in range_of_exports(&Scratch::new()) {
        let count = |is_counted: fn(&str) -> bool| export.lines().filter(|line| is_counted(line)).count();
        let written = match command.rsplit(' ').next().unwrap() {
            "lp" => count(|line| line.starts_with(" r")),
            "mps" => count(|line| line.starts_with(" E ") || line.starts_with(" L ")),
            "opb" | "opb24" => count(|line| line.contains(">= ") && line.ends_with(';')),
            "qcir" => count(|line| line.contains(" = ")),
            _ => count(|line| !line.starts_with(['c', 'p', 'e', 'a'])),
        };
        assert_eq!([count(|line| line.contains(" var ")), written], [variables, clauses], "{command}");
        // These have the sizes of the formats before them.
        if !command.ends_with("mps") && !command.ends_with("opb24") {
            table += &format!("{command:<58} {variables:>9} {clauses:>8}\n");
        }
    }
    snapshot("encoding-sizes", &table);
}

#[test]
fn no_clause_has_a_variable_twice() {
    for (command, _, export) in range_of_exports(&Scratch::new()) {
        let lines = export.lines().filter(|line| !line.starts_with(['c', 'p', '*', '#', '\\']));
        for line in lines {
            let words = line.split([' ', '(', ')', ',']).filter(|word| !word.is_empty());
            let is_distinct = match command.rsplit(' ').next().unwrap() {
                "cnf" | "qdimacs" => words.map(|word| word.trim_start_matches('-')).all_unique(),
                "wcnf" => words.skip(1).map(|word| word.trim_start_matches('-')).all_unique(),
                "qcir" => words.into_iter().all_unique(),
                _ => words.filter(|word| word.starts_with('x')).all_unique(),
            };
            assert!(is_distinct, "{command}: {line}");
        }
    }
}

#[test]
fn opb24_differs_from_opb_in_its_header() {
    let scratch = Scratch::new();
    let [old, new] = ["opb", "opb24"].map(|format| {
        scratch.run(&format!("encode mate {MATE} --format {format} -o x.opb")).exits(0);
        scratch.read("x.opb")
    });
    let sum =
        |line: &str| line.split(' ').filter_map(|word| word.parse::<i32>().ok()).map(i32::abs).sum::<i32>();
    let greatest = old.lines().filter(|line| line.ends_with(';')).map(sum).max().unwrap();
    let added = format!(" #equal= 0 intsize= {}\n", format!("{greatest:b}").len());
    assert!(new == old.replacen('\n', &added, 1).replace("format: opb", "format: opb24"));
    let stored = fixture("solvers/v1.opb").replacen('\n', &added, 1).replace("format: opb", "format: opb24");
    scratch.write("x.opb", stored).write("out", fixture("solvers/clasp.out"));
    assert_eq!(scratch.json("decode x.opb out")["turn"], "a1-b1,b1-c1");
}

#[test]
fn a_file_has_the_bytes_of_standard_output_in_the_format_of_its_name() {
    let scratch = Scratch::new();
    for format in MATE_FORMATS {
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
    // cbc's CSV has no status, so it claims no solution.
    for (export, output) in STORED.into_iter().filter(|pair| !pair.1.contains("csv")) {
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
        ("v1.cnf", "v 1 2 3"),
        ("v1.lp", "name,solution\nx1,0.5"),
        ("v1.lp", "Model status\nTime limit reached"),
        ("v1.lp", "solution status: time limit reached\nno solution available"),
        ("v1.lp", "no solution available"),
        ("solvers/v1.opb", "o 1\ns UNKNOWN"),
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
        let text = scratch.read(file);
        let mut solver = varisat::Solver::new();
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

#[test]
fn solver_output_in_every_style_decodes() {
    let scratch = with_typed_files();
    let model = scratch.read("all-models.out").lines().filter_map(|line| line.strip_prefix("v ")).join("");
    let false_model = (1..=58).map(|variable| -variable).join(" ");
    scratch
        .write("glucose.out", &model)
        .write("better.out", format!("v {false_model} 0\no 1\nv {model}\ns OPTIMUM FOUND"));
    scratch.write("excel.csv", scratch.read("cbc.csv").replace(',', ";").replace(";1", ";1,0"));
    for output in ["highs.sol", "scip.sol", "miplib.sol", "cbc.csv", "excel.csv"] {
        assert_eq!(scratch.json(&format!("decode corridor.lp {output}"))["moves"], 2, "{output}");
    }
    for output in ["all-models.out", "glucose.out", "better.out"] {
        assert_eq!(scratch.json(&format!("decode corridor.cnf {output}"))["moves"], 2, "{output}");
    }
    assert_eq!(scratch.run("decode corridor.lp stopped.sol --json").exits(3).json()["answer"], "unknown");
}

#[test]
fn an_answer_without_a_witness_gets_a_second_opinion() {
    let scratch = with_typed_files();
    scratch.run("decode corridor.lp stale.sol").fails(1, "White mates with");
    for (question, output) in [
        ("mate --format cnf", "s UNSATISFIABLE"),
        ("mate --format wcnf", "s UNSATISFIABLE"),
        ("mate --format opb", "solution status: infeasible"),
        ("mate --format opb24", "solution status: infeasible"),
        ("mate --format lp", "Model status\nInfeasible"),
        ("mate --format mps", "=infeas="),
        ("solve --depth 1 --format qdimacs", "s cnf 0"),
        ("solve --depth 1 --format qcir", "r UNSAT"),
    ] {
        let decode = |position: &str, options: &str| {
            scratch.write("out", output).run(&format!("encode {question} {position} -o x")).exits(0);
            scratch.run(&format!("decode x out {options}"))
        };
        decode(MATE, "").fails(1, "says no, but White");
        assert!(decode(OPENING, "").exits(0).out.contains("confirmed"), "{question}");
        if question.starts_with("mate") {
            let trusted = decode(OPENING, "--timeout 0 --json").exits(0).json();
            assert!(trusted["answer"] == "no" && trusted["confirmed"] == false, "{question}: {trusted}");
        }
    }
    scratch.write("out", "s cnf 1").run(&format!("encode solve {OPENING} --depth 1 -o x")).exits(0);
    scratch.run("decode x out").fails(1, "says yes, but there is no win");
}

/// Each output says "no" truly, so only its size can show that it is another export's.
#[test]
fn every_size_that_a_solver_repeats_is_compared() {
    let scratch = Scratch::new();
    for (export, line, size) in [
        ("v1.cnf", "c found 'p cnf 7 {}' header", 16),
        ("v1.cnf", "|  Number of variables:    {}    |", 7),
        ("v1.cnf", "c |  Number of clauses:    {}    |", 16),
        ("v1.cnf", "c -- header says num vars:    {}", 7),
        ("v1.cnf", "c -- header says num clauses:    {}", 16),
        ("solvers/v1.wcnf", "c formula: 7 vars, 16 hard, {} soft", 1),
        ("solvers/v1.opb", "original problem has 7 variables (7 bin, 0 int, 0 cont) and {} constraints", 16),
        ("v1.lp", "Rows:       {}", 16),
        ("v1.lp", "Columns:    {} (3 integer, 3 binary)", 11),
        ("v1.lp", "      3 x{}    1    0", 11),
        ("v1.mps", "s mip {} 11 n 0", 16),
        ("v1.mps", "# Columns {}", 11),
        ("v1.mps", "c Non-zeros:  {}", 31),
    ] {
        let is_logical = export.ends_with("cnf");
        let status = if is_logical { "s UNSATISFIABLE" } else { "Status:     INTEGER EMPTY" };
        let decode = |size: u32| {
            let output = format!("{}\n{status}", line.replace("{}", &size.to_string()));
            scratch
                .write("x", fixture(export).replace("|#O.x-|", "|#O.x#|"))
                .write("out", output)
                .run("decode x out")
        };
        decode(size).exits(0);
        decode(size + 2).fails(1, &format!("has {size}"));
    }
}

#[test]
fn no_long_run_of_comments_comes_before_the_end_of_an_lp_file() {
    let scratch = Scratch::new();
    scratch
        .write("tall.pf", format!("#O.x\n{}", "-x\n".repeat(3000)))
        .run("encode mate tall.pf -o x.lp")
        .exits(0);
    let export = scratch.read("x.lp");
    assert_eq!(
        export.split("\nEnd\n").next().unwrap().lines().filter(|line| line.starts_with('\\')).count(),
        1000
    );
    scratch.write("out", "Infeasible - objective value 0").run("decode x.lp out").fails(1, "a3001");
}

#[test]
fn an_export_past_the_limit_is_refused_before_anything_is_written() {
    let scratch = Scratch::new();
    for format in ["lp", "mps"] {
        scratch
            .run(&format!("encode mate {MATE} --moves 400000000 --format {format}"))
            .fails(2, "the limit is");
    }
    for format in ["qdimacs", "qcir"] {
        let command = format!("encode solve {MATE} --moves 40000 --depth 9000 --format {format}");
        scratch.run(&command).fails(2, "the limit is");
    }
}

fn manifest(scratch: &Scratch, folder: &str, column: &str) -> String {
    let text = scratch.read(format!("{folder}/manifest.tsv"));
    let mut rows = text.lines().map(|line| line.split('\t').collect_vec());
    let place = rows.next().unwrap().iter().position(|name| *name == column).unwrap();
    rows.map(|row| row[place]).join(" ")
}

#[test]
fn a_batch_has_an_export_and_the_known_answer_for_each_position() {
    let scratch = Scratch::new();
    for (name, expected) in [("a/x", "fewest 2"), ("b/x", "mate yes"), ("=c", "win 2"), ("d", "undecided 1")]
    {
        scratch.write(format!("{name}.pf"), format!("expect: {expected}\n#.O.o.x"));
    }
    scratch.write("list", format!("a/x.pf\nb/x.pf\n=c.pf\nd.pf\n{MATE}"));
    for (question, expected) in [
        ("mate", "sat sat unsat unsat unknown"),
        ("mate --moves 1", "unsat unknown unsat unsat unknown"),
        ("mate --moves 3", "sat sat unknown unknown unknown"),
        ("solve --depth 1", "sat sat unsat unsat unknown"),
        ("solve --depth 2", "sat sat sat unknown unknown"),
        ("solve --depth 2 --moves 1", "unknown unknown unknown unknown unknown"),
    ] {
        scratch.run(&format!("encode {question} --batch list -o out")).exits(0);
        assert_eq!(manifest(&scratch, "out", "expected"), expected, "{question}");
    }
    scratch.run("encode mate --batch list --format opb -o whole").exits(0);
    assert_eq!(manifest(&scratch, "whole", "optimum"), "2 - - - -");
    for (file, position) in manifest(&scratch, "whole", "file").split(' ').zip(scratch.read("list").lines()) {
        let single = scratch.run(&format!("encode mate {position} --format opb")).out;
        assert!(scratch.read(format!("whole/{file}")) == single, "{file}");
    }
    let shards =
        "for i in 1 2 3; do pushfight encode mate --batch list --format opb --shard $i/3 -o parts & done";
    scratch.shell(&format!("{shards}; wait; diff -r whole parts")).exits(0);
    scratch.run("encode mate --batch list --shard 2/3 --compress xz -o second").exits(0);
    assert_eq!(
        manifest(&scratch, "second", "file"),
        "000002-x.cnf.xz 000005-O_o___O_Y___X____Xox_O__x_.cnf.xz"
    );
    scratch.write("list", "missing.pf\nd.pf").run("encode mate --batch list -o rest").fails(2, "list:1:1");
    assert_eq!(manifest(&scratch, "rest", "file"), "000002-d.cnf");
}

#[test]
fn each_position_of_a_batch_takes_its_question_from_its_file() {
    let scratch = Scratch::with(&[
        ("short.pf", "moves: 1\nexpect: fewest 2\n#.O.o.x"),
        ("ample.pf", "moves: 3\nexpect: fewest 2, win 1\n#.O.o.x"),
        ("never.pf", "expect: mate no, undecided 3\n#O#X#"),
        ("mates", "short.pf\nample.pf\nnever.pf"),
        ("games", "ample.pf\nnever.pf\ninstances/games/loss-in-2.pf\ninstances/games/win-in-3.pf\nshort.pf"),
    ]);
    for (question, code, remark, column, values, expected) in [
        ("mate --batch mates", 0, "", "moves", "1 3 2", "unsat sat unsat"),
        (
            "mate --batch mates --format wcnf",
            0,
            "short.pf: its moves are raised",
            "moves",
            "2 3 2",
            "sat sat unsat",
        ),
        (
            "mate --batch mates --format wcnf",
            0,
            "never.pf: its hard clauses",
            "optimum",
            "2 2 -",
            "sat sat unsat",
        ),
        ("mate --batch mates --format wcnf --moves 1", 0, "", "moves", "1 1 1", "unsat unsat unsat"),
        (
            "mate --batch mates --format wcnf --slack 2",
            2,
            "never.pf: --slack needs",
            "moves",
            "4 4",
            "sat sat",
        ),
        ("mate --batch mates --slack -1", 2, "never.pf", "moves", "1 1", "unsat unsat"),
        ("mate --batch mates --slack -3", 2, "fewer than 0 moves", "moves", "", ""),
        (
            "solve --batch games",
            2,
            "short.pf: the position has no",
            "depth",
            "1 3 2 3",
            "sat unsat unsat sat",
        ),
    ] {
        let run = scratch.run(&format!("encode {question} -o out")).exits(code);
        assert!(run.err.contains(remark) && run.err.is_empty() == remark.is_empty(), "{run:#?}");
        assert_eq!(
            [column, "expected"].map(|name| manifest(&scratch, "out", name)),
            [values, expected],
            "{question}"
        );
    }
}

#[test]
fn a_shard_keeps_the_rows_of_a_manifest_without_sizes() {
    let earlier = "file\texpected\toptimum\tmoves\tdepth\tposition\n000001-0.cnf\tunknown\t-\t2\t-\t0\n";
    let scratch = Scratch::with(&[("out/manifest.tsv", earlier), ("out/000001-0.cnf", ""), ("list", "0\n1")]);
    scratch.run("encode mate --batch list --shard 2/2 -o out").exits(0);
    assert_eq!(manifest(&scratch, "out", "position"), "0 1");
    assert!(manifest(&scratch, "out", "clauses").starts_with("- "));
}
