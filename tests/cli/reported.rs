//! Files of the kinds that other programs write, and that bug reports about other tools describe.

use itertools::Itertools;

use crate::files::as_saved;
use crate::scratch::MATE;
use crate::typed::with_fixtures;

const START: &str = ".OX.....oxX....Oox.....OX.";

#[test]
fn each_solvers_file_gives_the_mate_however_it_is_saved() {
    let scratch = with_fixtures("reported");
    for (export, output) in [
        ("pos.lp", "cplex.sol"),
        ("pos.lp", "gurobi.json"),
        ("pos.lp", "xpress.asc"),
        ("pos.wcnf", "z3.out"),
        ("pos.opb", "z3.out"),
        ("pos.wcnf", "anytime.out"),
        ("pos.opb", "timestamps.out"),
    ] {
        for (habit, bytes) in as_saved(&scratch.read(output)) {
            let answer = scratch.write("saved", bytes).json(&format!("decode {export} saved"));
            assert!(answer["answer"] == "yes" && answer["moves"] == 2, "{output}, {habit}: {answer}");
        }
    }
}

#[test]
fn what_is_no_solution_gives_no_answer() {
    let scratch = with_fixtures("reported");
    scratch.run("decode pos.lp cbc.log").fails(2, "give cbc's solution file");
    scratch.write("out", "sat\n   2").run("decode pos.wcnf out").fails(2, "Z3 print it with -model");
    scratch.write("out", "o 2\nv 0101").run("decode pos.wcnf out").exits(3);
    scratch.write("out", r#"{"SolutionInfo": {"Status": 9}}"#).run("decode pos.lp out").exits(3);
    scratch
        .write("out", r#"{"SolutionInfo": {"Status": 3}}"#)
        .run("decode pos.lp out")
        .fails(1, "White mates");
    scratch.write("out", "Optimize a model with 1 rows, 1 columns and 1 nonzeros\nModel is infeasible");
    scratch.run("decode pos.lp out").fails(1, "is for a program of 1 rows");
    scratch.write("out", "0.00/0.01\tc found 'p cnf 3 4' header\n0.00/0.01\ts UNSATISFIABLE");
    scratch.run("decode pos.wcnf out").fails(1, "is for a formula of 3 variables");
}

#[test]
fn a_data_frames_header_and_index_are_no_points() {
    let scratch = with_fixtures("reported");
    assert_eq!(scratch.json("reduce steiner indexed.csv")["moves"], 11 + 3);
    let run = scratch.run("reduce steiner numbered-header.csv --json").exits(0);
    assert!(run.json()["moves"] == 16 + 3 && run.err.contains("may be a data frame's header"), "{run:#?}");
}

#[test]
fn padded_gzip_and_parallel_zstd_are_read() {
    let scratch = with_fixtures("reported");
    for file in ["padded.pf.gz", "parallel.pf.zst"] {
        assert_eq!(scratch.json(&format!("show {file}")), scratch.json("show pos.pf"));
    }
}

#[test]
fn a_shared_game_is_the_position_after_its_turns() {
    let scratch = with_fixtures("reported");
    let after_one = scratch.json(&format!("show {START} d3-c3,c2-d2"));
    assert_eq!(scratch.json("show history.pf"), after_one);

    let expected = scratch.json(&format!("show {START} d3-c3,c2-d2 e4-d4"));
    let game = format!("{START};d3-c3,c2-d2;e4-d4");
    let address = format!("https://example.org/pushfight/?a=b#history={game}");
    let escaped = address.replace(';', "%3B").replace(',', "%2c");
    for form in [game.clone(), format!("#history={game}"), format!("{address}&tab=1"), escaped] {
        assert_eq!(scratch.json(&format!("show '{form}'")), expected, "{form}");
        for (habit, bytes) in as_saved(&format!("{form} ; a remark\n")) {
            assert_eq!(scratch.write("game", bytes).json("show game"), expected, "{form}, {habit}");
        }
        scratch
            .write("list", format!("{form} a remark\n# {address}"))
            .run("encode mate --batch list -o out")
            .exits(0);
        assert_eq!(scratch.read("out/manifest.tsv").lines().count(), 2);
        assert_eq!(scratch.json("mate --batch list")["position"], form);
    }

    scratch.write("remark", format!("{START} ; d3-c3,c2-d2"));
    assert_eq!(scratch.json("show remark"), scratch.json(&format!("show {START}")));
    scratch.write("table", format!("position;turn\n{START};d3-c3,c2-d2"));
    assert_eq!(scratch.json("mate --batch table")["position"], START);
    scratch.run(&format!("show '{START};d3-c3,c2-d2;c3-d3'")).fails(2, "turn 2 is illegal");
    scratch.run(&format!("show '{START};d3-c3,c2-'")).fails(2, "position:1:28");
}

#[test]
fn a_finished_game_is_never_answered_in_silence() {
    let scratch = with_fixtures("reported");
    let letters = scratch.read("finished.pf");
    for case in ["finished.pf", &letters, "--batch finished.pf"] {
        let run = scratch.run(&format!("mate {case}")).exits(0);
        assert!(run.err.contains("a finished game that Black has won"), "{run:#?}");
    }
    scratch.run(&format!("mate '#history={}'", letters.trim())).fails(2, "Black has won");
    let mate = scratch.json(&format!("mate {MATE}"));
    let game = format!("{MATE};{}", mate["turn"].as_str().unwrap());
    scratch.run(&format!("mate '{game}'")).fails(2, "White has won");
    scratch.write("list", game).run("mate --batch list").exits(2);
}

#[test]
fn a_minimized_index_is_the_position_that_ververs_tools_give() {
    let scratch = with_fixtures("reported");
    for (index, letters) in [
        (0_u64, ".Yo...............oOOOxxXX"),
        (123_456_789, ".Yo....XO.o..x.X.O..O...x."),
        (40_000_000_000, "O..O..OYo...X...X....x.x.o"),
        (60_123_456_789, "....x.X..Y..ox..oOO.OX...."),
        (86_208_131_519, "xOOOXoo...XYx............."),
    ] {
        assert_eq!(scratch.json(&format!("show +{index}")), scratch.json(&format!("show {letters}")));
        let turned = letters.chars().rev().join("");
        assert_eq!(scratch.json(&format!("show -{index}")), scratch.json(&format!("show {turned}")));
    }
    assert_eq!(scratch.json("show minimized.txt"), scratch.json("show +123456789"));
    scratch.run("show +86208131520").fails(2, "Verver's minimized index");
    let table = scratch.run("mate --batch minimized.txt").exits(0).out;
    assert!(table.starts_with(".Yo....XO.o..x.X.O..O...x.\t"), "{table}");
}
