//! Round trips through real solvers and a proof checker, judged by brute force.

use std::collections::BTreeSet;

use itertools::Itertools;
use pushfight::game::{MoveLimit, Position};
use pushfight::{Budget, Value, brute};

use crate::boards::{Family, seeds};
use crate::scratch::{MATE, OPENING, Scratch, root};

const SMALL: Family = Family { widths: 3..=5, heights: 2..=3, letters: "..oooxO-", holes: 1..=2, rails: 0.7 };
const TINY: Family = Family { widths: 2..=3, heights: 2..=2, letters: "....oxX", holes: 0..=1, rails: 0.9 };

/// Squares, moves, depth and number of boards. depqbf's time is exponential in the opponent's choices.
const QBF_SIZES: [(usize, u64, u32, u64); 6] =
    [(6, 0, 3, 40), (6, 1, 1, 40), (6, 2, 1, 40), (6, 3, 1, 20), (6, 1, 2, 40), (6, 2, 2, 20)];

/// depqbf is much slower on a converted circuit, whose gates it must satisfy even after a foul.
const QCIR_SIZES: [(usize, u64, u32, u64); 3] = [(6, 1, 1, 8), (4, 2, 1, 8), (4, 1, 2, 8)];

/// Boards with their limit on moves, and the fewest moves that mate within it. The first have trivial formulas.
fn mate_cases(count: u64) -> Vec<(String, Option<u32>)> {
    let fixed = [("Ox", 0), ("O.x", 0), ("o.x", 2), (MATE, 1), (MATE, 2), (OPENING, 2)];
    let fixed = fixed.map(|(board, moves)| (board.to_owned(), moves));
    let boards = fixed.into_iter().chain(seeds(count).map(|seed| (SMALL.board(seed), seed / 2 % 4)));
    let judge = |(board, moves): (String, u64)| {
        let fewest =
            brute::fewest_moves(&board.parse().unwrap(), MoveLimit::AtMost(moves), &Budget::default());
        (format!("moves: {moves}\n{board}"), fewest.unwrap())
    };
    boards.map(judge).collect()
}

/// Runs a solver, whose exit code says nothing unless it is the shell's for a missing program.
fn solve_and_decode(scratch: &Scratch, export: &str, solver: &str) -> serde_json::Value {
    let run = scratch.shell(&format!("rm -f out; {solver}"));
    assert!(matches!(run.code, Some(0 | 10 | 20 | 30)), "{run:#?}");
    scratch.json(&format!("decode {export} out"))
}

/// A command that runs a script of `tests/solvers`.
fn python(script: &str, arguments: &str) -> String {
    format!("python3 \"{}\" {arguments}", root("tests/solvers").join(script).display())
}

fn round_trips(format: &str, boards: u64, solvers: &[&str]) {
    let scratch = Scratch::new();
    let export = format!("x.{format}");
    for (board, fewest) in mate_cases(boards) {
        scratch.write("x.pf", &board).run(&format!("encode mate x.pf -o {export}")).exits(0);
        for solver in solvers {
            let answer = solve_and_decode(&scratch, &export, solver);
            assert_eq!(answer["answer"], if fewest.is_some() { "yes" } else { "no" }, "{solver}\n{board}");
            if format != "cnf" {
                assert_eq!(answer["moves"].as_u64(), fewest.map(u64::from), "{solver}\n{board}");
            }
        }
    }
}

#[test]
#[ignore = "needs cadical, cryptominisat5 and minisat"]
fn cnf_round_trips() {
    round_trips("cnf", 40, &["cadical x.cnf > out", "cryptominisat5 x.cnf > out", "minisat x.cnf out"]);
}

#[test]
#[ignore = "needs cbc and glpsol"]
fn lp_round_trips() {
    round_trips("lp", 40, &["cbc x.lp solve solu out", "glpsol --lp x.lp -o out", "glpsol --lp x.lp -w out"]);
}

#[test]
#[ignore = "needs cbc and glpsol"]
fn mps_round_trips() {
    round_trips(
        "mps",
        40,
        &["cbc x.mps solve solu out", "glpsol --mps x.mps -o out", "glpsol --freemps x.mps -w out"],
    );
}

#[test]
#[ignore = "needs clasp and cryptominisat5"]
fn lists_of_models_round_trip() {
    round_trips("cnf", 8, &["clasp -n 3 x.cnf > out", "cryptominisat5 --maxsol 3 x.cnf > out"]);
}

#[test]
#[ignore = "needs highspy and PySCIPOpt"]
fn the_python_solvers_round_trip() {
    let [default, pretty] = ["x.lp out", "x.lp out 1"].map(|arguments| python("highs.py", arguments));
    round_trips("lp", 2, &[&default, &pretty, &python("scip.py", "x.lp out")]);
    round_trips("opb", 2, &[&python("scip.py", "x.opb out")]);
}

#[test]
#[ignore = "needs highs and scip"]
fn highs_and_scip_round_trip() {
    for format in ["lp", "mps"] {
        let scip = format!("scip -c 'read x.{format}' -c optimize -c 'write solution out' -c quit");
        round_trips(format, 8, &[&format!("highs x.{format} --solution_file out"), &scip]);
    }
    round_trips("opb", 8, &["scip -f x.opb > out"]);
    round_trips("opb24", 8, &["cp x.opb24 x.opb; scip -f x.opb > out"]);
}

#[test]
#[ignore = "needs clasp"]
fn opb_round_trips() {
    round_trips("opb", 40, &["clasp x.opb > out"]);
}

#[test]
#[ignore = "needs python-sat"]
fn wcnf_round_trips() {
    round_trips("wcnf", 16, &["python3 -m pysat.examples.rc2 -vv x.wcnf > out"]);
    round_trips("wcnf", 0, &["python3 -m pysat.examples.rc2 -vv --vnew x.wcnf > out"]);
}

/// Its stack overflows on a long run of comments, which the names of so many columns would be.
#[test]
#[ignore = "needs cbc"]
fn cbc_reads_a_large_lp_file() {
    let scratch = Scratch::new();
    let board = "pushfight reduce steiner points | pushfight encode mate - --moves 90 -o x.lp";
    scratch.write("points", "0 0\n30 0\n0 12\n30 12").shell(board).exits(0);
    assert!(scratch.read("x.lp").matches("\n\\ var ").count() > 130_000);
    assert!(
        scratch.shell("cbc x.lp export x.mps").exits(0).out.contains("Total time")
            && scratch.path("x.mps").exists()
    );
}

#[test]
#[ignore = "needs depqbf"]
fn qdimacs_round_trips() {
    quantified_round_trips("qdimacs", &QBF_SIZES, 2 * QBF_SIZES.len(), "depqbf --qdo --max-secs=120 x > out");
}

#[test]
#[ignore = "needs depqbf"]
fn depqbf_finds_the_answers_in_the_manifest_of_a_graded_family() {
    let scratch = Scratch::new();
    let games =
        scratch.run("generate game --count 4 --seed 1 --columns 3..4 --moves 1 --depth 1..2 -o games");
    scratch.write("list", games.exits(0).out).run("encode solve --batch list -o out").exits(0);
    let manifest = scratch.read("out/manifest.tsv");
    assert_eq!(manifest.lines().count(), 17);
    for row in manifest.lines().skip(1) {
        let (file, expected) = row.split('\t').next_tuple().unwrap();
        scratch.shell(&format!("depqbf out/{file}")).exits(if expected == "sat" { 10 } else { 20 });
    }
}

/// No QCIR solver is packaged, so a strict converter stands before depqbf.
#[test]
#[ignore = "needs depqbf and python3"]
fn qcir_round_trips() {
    let solver = python("qcir_to_qdimacs.py", "x > y && depqbf --qdo --max-secs=120 y > out");
    quantified_round_trips("qcir", &QCIR_SIZES, QCIR_SIZES.len() + 1, &solver);
}

/// `wanted` pairs of a size and an answer must turn up.
fn quantified_round_trips(format: &str, sizes: &[(usize, u64, u32, u64)], wanted: usize, solver: &str) {
    let scratch = Scratch::new();
    let budget = Budget::default();
    let mut seen = BTreeSet::new();
    let cases = sizes.iter().copied().flat_map(|(area, moves, depth, count)| {
        let boards = (0..).map(|seed| TINY.board(seed));
        let fitting = boards.filter(move |board| board.parse::<Position>().unwrap().board().area() == area);
        fitting.zip(seeds(count)).map(move |(board, _)| (board, MoveLimit::AtMost(moves), depth))
    });
    for (board, moves, depth) in cases {
        let command = format!("encode solve x.pf --moves {moves} --depth {depth} --format {format} -o x");
        scratch.write("x.pf", &board).run(&command).exits(0);
        let answer = solve_and_decode(&scratch, "x", solver);
        let position: Position = board.parse().unwrap();
        let wins = matches!(brute::value(&position, moves, Some(depth), &budget).unwrap(), Value::Win(_));
        assert_eq!(answer["answer"], if wins { "yes" } else { "no" }, "{command}\n{board}");
        if wins {
            let played =
                position.play_within(&answer["turn"].as_str().unwrap().parse().unwrap(), moves).unwrap();
            let is_lost =
                |next| matches!(brute::value(next, moves, Some(depth - 1), &budget), Ok(Value::Loss(_)));
            assert!(played.fallen.is_some() || is_lost(&played.position), "{command}\n{board}");
        }
        seen.insert((moves, depth, wins));
    }
    assert!(seen.len() >= wanted, "the sizes need both a yes and a no: {seen:?}");
}

#[test]
#[ignore = "needs rate"]
fn rate_accepts_each_proof() {
    let scratch = Scratch::new();
    for (board, fewest) in mate_cases(60) {
        let answer = scratch.write("x.pf", &board).json("mate x.pf --proof x.drat");
        assert_eq!(answer["refuted_moves"].is_null(), fewest.is_some(), "{board}");
        let answer =
            if fewest.is_some() { scratch.json("mate x.pf --fewest --proof x.drat") } else { answer };
        assert_eq!(answer["refuted_moves"].is_null(), fewest == Some(0), "{board}");
        if let Some(moves) = answer["refuted_moves"].as_u64() {
            let script = format!("pushfight encode mate x.pf --moves {moves} -o x.cnf && rate x.cnf x.drat");
            assert!(scratch.shell(&script).exits(0).out.contains("s VERIFIED"), "{board}");
        }
    }
}

#[test]
#[ignore = "needs rate"]
fn rate_refuses_a_corrupted_proof() {
    let scratch = Scratch::new();
    scratch.run("mate instances/mate/steiner.pf --moves 6 --proof x.drat").exits(0);
    let proof = scratch.read("x.drat");
    let half = proof.lines().take(proof.lines().count() / 2).join("\n") + "\n0\n";
    for (moves, proof, verdict) in
        [(6, &proof, "s VERIFIED"), (6, &half, "s NOT VERIFIED"), (7, &proof, "s NOT VERIFIED")]
    {
        scratch.run(&format!("encode mate instances/mate/steiner.pf --moves {moves} -o x.cnf")).exits(0);
        let run = scratch.write("y.drat", proof).shell("rate x.cnf y.drat");
        assert!(run.out.contains(verdict), "{run:#?}");
    }
}

#[test]
#[ignore = "needs cadical, clasp, cryptominisat5 and minisat"]
fn outside_solvers_can_replace_varisat() {
    let scratch = Scratch::new();
    for solver in ["cadical -q", "cryptominisat5 --verb 0 {}", "minisat", "minisat {} {model}", "clasp"] {
        for (board, fewest) in mate_cases(12) {
            let limit = board.split_whitespace().nth(1).unwrap();
            let command = format!("mate x.pf --fewest --moves {limit} --solver '{solver}'");
            let moves = scratch.write("x.pf", &board).json(&command)["moves"].as_u64();
            assert_eq!(moves, fewest.map(u64::from), "{solver}\n{board}");
        }
        for (name, value, depth) in
            [("win-without-mate", "win", 1), ("loss-in-2", "loss", 2), ("win-in-3", "win", 3)]
        {
            let answer =
                scratch.json(&format!("solve instances/games/{name}.pf --depth 3 --solver '{solver}'"));
            assert!(answer["answer"] == value && answer["depth"] == depth, "{solver} on {name}: {answer}");
        }
    }
}

fn replace_microlp(solvers: &[&str], boards: u64) {
    let scratch = Scratch::new();
    for solver in solvers {
        for (board, fewest) in mate_cases(boards) {
            let limit = board.split_whitespace().nth(1).unwrap();
            let command = format!("mate x.pf --fewest --moves {limit} --engine ilp --solver '{solver}'");
            let answer = scratch.write("x.pf", &board).json(&command);
            assert!(
                answer["moves"].as_u64() == fewest.map(u64::from) && answer["engine"] == "ilp",
                "{solver}\n{board}"
            );
        }
    }
    assert_eq!(scratch.path("").read_dir().unwrap().count(), 2, "a solver left a file");
}

#[test]
#[ignore = "needs cbc and glpsol"]
fn outside_solvers_can_replace_microlp() {
    replace_microlp(&["cbc", "cbc threads 1", "cbc {} solve solu {model}", "glpsol"], 12);
}

#[test]
#[ignore = "needs highs and scip"]
fn highs_and_scip_can_replace_microlp() {
    replace_microlp(&["highs", "highs --threads 1", "scip", "scip -q", "scip -f {}"], 6);
}
