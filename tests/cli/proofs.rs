//! `decode --proof`. The stored proofs are cadical's, for an export of version 1, so never remake them.

use std::fs;

use itertools::Itertools;

use crate::scratch::{Scratch, files, root};

const STORED: [&str; 4] = ["no.drat", "no-binary.drat", "no.lrat", "no-binary.lrat"];

/// `no.cnf` asks this position for a mate in 2 moves. It takes 3.
const POSITION: &str = "instances/mate/three-moves.pf";

fn with_stored_proofs() -> Scratch {
    let scratch = Scratch::new();
    for file in files(&root("tests/fixtures/proofs")) {
        scratch.write(file.file_name().unwrap(), fs::read(&file).unwrap());
    }
    scratch
}

#[track_caller]
fn assert_certified(scratch: &Scratch, arguments: &str) {
    let answer = scratch.json(&format!("decode {arguments}"));
    assert!(answer["answer"] == "no" && answer["certified"] == true, "{arguments}: {answer}");
}

#[test]
fn each_form_of_a_proof_is_accepted() {
    let scratch = with_stored_proofs();
    scratch.write("silent.out", "");
    for proof in STORED {
        assert_certified(&scratch, &format!("no.cnf no.out --proof {proof}"));
        assert_certified(&scratch, &format!("no.cnf silent.out --proof {proof}"));
        let piped = scratch.shell(&format!("gzip < {proof} | pushfight decode no.cnf no.out --proof -"));
        assert!(piped.exits(0).out.contains("refutation of 2 moves checked"), "{proof}");
    }
    assert!(scratch.json("decode no.cnf no.out").get("certified").is_none());
}

#[test]
fn our_own_proofs_are_accepted() {
    let scratch = Scratch::with(&[("out", "s UNSATISFIABLE"), ("stuck.pf", "o.x")]);
    for question in ["instances/mate/opening.pf", "instances/mate/steiner.pf --moves 5", "stuck.pf"] {
        scratch.run(&format!("mate {question} --proof x.drat.xz")).exits(0);
        scratch.run(&format!("encode mate {question} -o x.cnf")).exits(0);
        assert_certified(&scratch, "x.cnf out --proof x.drat.xz");
    }
}

#[test]
fn a_proof_that_is_cut_off_is_rejected() {
    let scratch = with_stored_proofs();
    scratch.shell("gzip -k no.drat").exits(0);
    for proof in STORED.into_iter().chain(["no.drat.gz"]) {
        let whole = fs::read(scratch.path(proof)).unwrap();
        for kept in [0, 1, 5, whole.len() / 2, whole.len() - 2] {
            let run = scratch.write("part", &whole[..kept]).run("decode no.cnf no.out --proof part");
            run.fails(1, "part does not refute no.cnf");
        }
    }
}

#[test]
fn a_proof_for_another_export_is_rejected() {
    let scratch = with_stored_proofs();
    // With no status in the output, only the proof can be at fault.
    scratch.write("no.out", "");
    // The first has a mate, and the second has none.
    for question in [&format!("{POSITION} --moves 3"), "instances/mate/steiner.pf --moves 6"] {
        scratch.run(&format!("encode mate {question} -o x.cnf")).exits(0);
        for proof in STORED {
            scratch.run(&format!("decode x.cnf no.out --proof {proof}")).fails(1, "does not refute x.cnf");
        }
    }
}

#[test]
fn an_export_must_have_only_the_clauses_of_its_question() {
    let scratch = with_stored_proofs();
    let export = scratch.write("no.out", "").read("no.cnf");
    for edited in [export.replace("c moves: 2", "c moves: 3"), export.clone() + "1 0\n-1 0\n"] {
        scratch.write("x.cnf", edited).run("decode x.cnf no.out --proof no.drat").fails(1, "does not belong");
    }
    scratch.write("x.cnf", export.replace("c moves: 2", "c moves: 4000000000"));
    scratch.run("decode x.cnf no.out --proof no.drat").fails(2, "the limit is");
    let (others, clauses): (Vec<_>, Vec<_>) = export.lines().partition(|line| line.starts_with(['c', 'p']));
    scratch.write("x.cnf", others.iter().chain(clauses.iter().rev()).join("\r\n"));
    assert_certified(&scratch, "x.cnf no.out --proof no.drat");
}

#[test]
fn a_proof_is_never_ignored() {
    let scratch = with_stored_proofs();
    let [export, output] =
        ["v1.cnf", "cadical.out"].map(|name| fs::read(root("tests/fixtures").join(name)).unwrap());
    scratch.write("yes.cnf", export).write("yes.out", output);
    scratch.run("decode yes.cnf yes.out --proof no.drat").fails(1, "has the mate a1-b1,b1-c1");
    for question in ["mate --format wcnf", "mate --format opb24", "mate --format lp", "solve --depth 1"] {
        scratch.run(&format!("encode {question} {POSITION} -o x")).exits(0);
        scratch.run("decode x no.out --proof no.drat").fails(2, "only for a cnf export");
    }
    scratch.run("decode no.cnf no.out --proof missing").fails(2, "cannot read missing");
    scratch.run("decode no.cnf - --proof -").fails(2, "standard input");
    scratch.run("decode no.cnf no.out --proof no.cnf").fails(1, "is this a DRAT or LRAT proof?");
    let answer = scratch.run("decode no.cnf no.out --proof no.drat --timeout 0 --json").exits(3).json();
    assert!(answer["answer"] == "unknown" && answer["certified"] == false, "{answer}");
}

/// Each solver writes `proof` for `x.cnf`.
fn check_solvers_proofs(solvers: &[&str]) {
    let scratch = Scratch::new();
    let mut verdicts = Vec::new();
    for family in ["steiner --points 4 --grid 8", "dense --side 4 --holes 2", "standard --depth 0"] {
        let positions = scratch.run(&format!("generate {family} --count 6 -o made")).exits(0).out;
        for (position, solver) in positions.lines().cartesian_product(solvers) {
            scratch.run(&format!("encode mate {position} -o x.cnf")).exits(0);
            let mates = scratch.read(position).contains("mate yes");
            scratch.shell(&format!("{solver} x.cnf proof > out")).exits(if mates { 10 } else { 20 });
            if mates {
                scratch.write("out", "").run("decode x.cnf out --proof proof").fails(1, "not refute");
            } else {
                assert_certified(&scratch, "x.cnf out --proof proof");
            }
            verdicts.push(mates);
        }
    }
    assert!(!verdicts.iter().all_equal());
}

#[test]
#[ignore = "needs cadical"]
fn cadicals_drat_is_checked() {
    check_solvers_proofs(&["cadical", "cadical --no-binary"]);
}

/// With `--factor`, it defines new variables, which takes RAT.
#[test]
#[ignore = "needs cadical 3, such as conda-forge's, under the name cadical-lrat"]
fn a_recent_cadicals_lrat_and_drat_are_checked() {
    check_solvers_proofs(&[
        "cadical-lrat --lrat",
        "cadical-lrat --lrat --no-binary",
        "cadical-lrat --lrat --factor -P1",
        "cadical-lrat --factor -P1",
    ]);
}
