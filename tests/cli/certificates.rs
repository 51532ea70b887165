//! `--certificate` and `check`, and the certificates that are shipped.

use pushfight::format::Instance;
use pushfight::{Budget, certificate};
use serde_json::json;

use crate::scratch::{Scratch, files, root};

/// A standard position that is lost in 2, whose certificate has over a hundred nodes.
const LOSS_IN_2: &str = "......O.O.x..O..xXY...oXo.";

/// A position with no mate in its 7 moves. The search sees that at once, but there are billions of turns to list.
pub fn open_field() -> String {
    let rail = "#".repeat(32);
    let field = format!("#{}#\n", ".".repeat(30)).repeat(29);
    let pawns = format!("#oooooo{}#", ".".repeat(24));
    format!(
        "moves: 7\n{rail}\n{pawns}\n{field}####.{}\n#Oxo.......x\n###o########\n############\n",
        &rail[5..]
    )
}

#[test]
fn the_shipped_certificates_prove_their_claims_about_the_reductions_boards() {
    let scratch = Scratch::new();
    let shipped = [
        ("corridor", "show instances/mate/corridor.pf -o board.pf", "fewest 2"),
        ("q3sat-paper", "reduce q3sat instances/q3sat/paper.qdimacs -o board.pf", "win within 40"),
        ("q3sat-swapped", "reduce q3sat instances/q3sat/swapped.qdimacs -o board.pf", "loss within 38"),
        ("steiner-corners", "reduce steiner instances/steiner/corners.csv -o board.pf", "fewest 8"),
    ];
    assert_eq!(files(&root("instances/certificates")).len(), shipped.len());
    for (name, command, claim) in shipped {
        let file = format!("instances/certificates/{name}.cert");
        let checked = scratch.json(&format!("check {file}"));
        assert_eq!((&checked["valid"], &checked["claim"]), (&json!(true), &json!(claim)));
        scratch.run(command).exits(0);
        let inspection = certificate::check_file(scratch.path(file), &Budget::default()).unwrap();
        assert_eq!(inspection.statement.position, Instance::read(scratch.path("board.pf")).unwrap().position);
    }
}

#[test]
fn every_kind_of_answer_gets_a_certificate_with_any_engine() {
    let scratch = Scratch::new();
    for (question, claim) in [
        ("mate instances/mate/corridor.pf --moves 2 --engine sat", "mate yes"),
        ("mate instances/mate/corridor.pf --moves 1 --engine ilp", "mate no"),
        ("mate instances/mate/corridor.pf --moves 1 --fewest", "mate no"),
        ("mate instances/mate/steiner.pf --fewest --engine search", "fewest 7"),
        ("mate instances/mate/opening.pf --fewest", "fewest none"),
        ("mate instances/mate/opening.pf --moves unlimited --engine classes", "mate no"),
        ("solve instances/games/win-in-3.pf --depth 5 --engine sat", "win 3"),
        ("solve instances/games/loss-in-2.pf --depth 2", "loss 2"),
        ("solve instances/games/stuck.pf", "loss within 0"),
        ("solve instances/mate/corridor.pf --moves 2", "win within 1"),
        ("solve instances/games/draw.pf --depth 3", "undecided 3"),
        ("solve instances/games/draw.pf", "draw"),
        (&format!("solve {LOSS_IN_2} --depth 2"), "loss 2"),
    ] {
        assert_eq!(scratch.json(&format!("{question} --certificate x.cert.gz"))["certificate"], "x.cert.gz");
        assert!(std::fs::read(scratch.path("x.cert.gz")).unwrap().starts_with(&[0x1f, 0x8b]));
        let checked = scratch.json("check x.cert.gz");
        assert_eq!((&checked["valid"], &checked["claim"]), (&json!(true), &json!(claim)), "{question}");
    }
}

#[test]
fn a_formulas_board_is_certified_by_zones() {
    let scratch = Scratch::new();
    for (formula, claim) in [("paper", "win within"), ("swapped", "loss within")] {
        for moves in [1, 2, 5] {
            scratch
                .run(&format!("reduce q3sat instances/q3sat/{formula}.qdimacs --moves {moves} -o board.pf"))
                .exits(0);
            scratch.run("solve board.pf --certificate x.cert").exits(0);
            let checked = scratch.json("check x.cert");
            assert!(checked["claim"].as_str().unwrap().starts_with(claim), "{checked}");
            assert!(
                checked["trusts"].as_array().unwrap().contains(&json!("the partition lemma")),
                "{checked}"
            );
        }
    }
}

#[test]
fn each_file_gets_a_line_and_the_worst_decides_the_exit_code() {
    let scratch = Scratch::new();
    let good = scratch.read("instances/certificates/corridor.cert");
    scratch.write("good", &good).write("false", good.replace("fewest 2", "fewest 3")).write("none", "#O.x");
    scratch.write("cut", good.replace("end\n", ""));

    let run = scratch.run("check good false none cut missing --json").exits(1);
    let rows = run.rows();
    assert!(rows.iter().map(|row| &row["valid"]).eq(&[true, false, false, false, false]));
    assert!(rows[1]["reason"].as_str().unwrap().starts_with("line 3: White mates by"));
    assert!(rows[2]["error"].as_str().unwrap().contains("no certificate"));
    assert!(rows[3]["reason"].as_str().unwrap().contains("cut short"));
    assert!(scratch.run("check false").exits(1).out.starts_with("false: invalid: `fewest 3` for White"));
    scratch.run("check good none").exits(2);
    scratch.run("check missing").fails(2, "cannot read missing");
    assert!(scratch.shell("pushfight check - < good").exits(0).out.starts_with("-: valid"));

    let unknown = scratch.run("check good --timeout 0 --json").exits(3).json();
    assert_eq!((&unknown["valid"], &unknown["reason"]), (&json!(null), &json!("timeout")));
}

#[test]
fn a_cut_off_or_endless_file_is_refused() {
    let scratch = Scratch::new();
    scratch.run("solve instances/games/draw.pf --certificate draw.gz").exits(0);
    let packed = std::fs::read(scratch.path("draw.gz")).unwrap();
    scratch.write("cut.gz", &packed[..packed.len() - 1]).run("check cut.gz").fails(2, "cut short");
    scratch.shell("cat /dev/zero | pushfight check - --memory 64").fails(2, "too long");
    scratch.shell("(head -1 instances/certificates/corridor.cert; yes turns) | pushfight check -").exits(1);
}

#[test]
fn an_answer_whose_certificate_does_not_fit_is_printed_and_leaves_no_file() {
    let scratch = Scratch::new();
    scratch.write("row.pf", open_field());
    let run = scratch.run("mate row.pf --memory 16 --certificate row.cert --json").exits(3);
    assert_eq!((&run.json()["answer"], &run.json()["certificate"]), (&json!("no"), &json!(null)));
    assert!(run.err.contains("the answer is known, but row.cert was not written: out of memory"), "{run:?}");
    assert!(!scratch.path("row.cert").exists());

    let run = scratch.run(&format!("solve {LOSS_IN_2} --timeout 0 --certificate row.cert")).exits(3);
    assert!(run.err.contains("the answer is unknown") && !scratch.path("row.cert").exists());
}

#[test]
fn a_bad_name_is_refused_before_the_work() {
    let scratch = Scratch::new();
    let mate = |more: &str| scratch.run(&format!("mate instances/mate/corridor.pf --certificate {more}"));
    mate("-").fails(2, "needs a file");
    mate("other.pf").fails(2, "end the name in .cert");
    mate("no/such/folder.cert").fails(2, "cannot write");
    scratch.run("mate --batch list --certificate x.cert").fails(2, "cannot be used with");
}
