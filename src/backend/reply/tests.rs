use itertools::Itertools;

use super::linear::{self, Status};
use super::{Reply, sat};
use crate::encode::cnf::Lit;
use crate::format::Source;
use crate::format::mutation::mutants;

const STAMPS: [&str; 14] = [
    "0.00/0.01\t",
    "12.50 ",
    "0.3s ",
    "1798195280 ",
    "0: ",
    "10:41:20 ",
    "00:00:01.250000 ",
    "Dec 25 10:41:20 ",
    "Fri Dec 25 10:41:20 UTC 2026 ",
    "2026-12-25T10:41:20.1234567Z ",
    "2026-12-25 10:41:20,123 - INFO - ",
    "12/25/2026 10:41:20 AM | ",
    "[2026-12-25 10:41:20] ",
    "[   12.345678] ",
];

/// The text as it is, and with each kind of stamp.
fn stamped(text: &str) -> impl Iterator<Item = Source> {
    let with = move |stamp| text.lines().map(|line| format!("{stamp}{line}")).join("\n");
    [""].into_iter().chain(STAMPS).map(move |stamp| Source::new("out", &with(stamp)))
}

fn literals(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().copied().filter_map(Lit::from_dimacs).collect()
}

#[test]
fn a_logical_reply_is_the_same_under_any_time_stamp() {
    let model = || literals(&[1, -2, 3]);
    for (text, reply) in [
        ("c hello\ns SATISFIABLE\nv 1 -2\nv 3 0", Reply::Yes(model())),
        ("SAT\n1 -2 3 0", Reply::Yes(model())),
        ("o 1\ns OPTIMUM FOUND\nv 10\nv 1", Reply::Yes(model())),
        ("sat\n1 -2 3", Reply::Yes(model())),
        (
            "sat\n(define-fun k!1 () Bool\n  true)\n(define-fun k!2 () Bool false)\n(define-fun k!3 () Bool true)\n 2",
            Reply::Yes(model()),
        ),
        ("sat\n   2", Reply::Yes(Vec::new())),
        ("s UNSATISFIABLE", Reply::No),
        ("unsat\nERROR: model is not available", Reply::No),
        ("timeout", Reply::Unknown(Vec::new())),
        ("c this does not say s UNSATISFIABLE", Reply::Unknown(Vec::new())),
        ("o 3\nv 111\no 2\nv 101", Reply::Unknown(model())),
        ("o 2\nv 101\no 1\nv 00", Reply::Unknown(model())),
        ("o 2\nv x1 -x2 x3\no 1\nv -x1 -x", Reply::Unknown(model())),
        ("o 2\nv 1 -2 3\ns UNKNOWN", Reply::Unknown(model())),
        ("o 2\nv 101\nTerminated", Reply::Unknown(model())),
    ] {
        for source in stamped(text) {
            assert_eq!(sat(&source).as_ref(), Ok(&reply), "{}", source.text());
        }
    }
}

#[test]
fn any_other_prefix_is_named() {
    for prefix in ["job-7 |", "cadical[12]:", "x.cnf\t"] {
        let error =
            sat(&Source::new("out", &format!("{prefix} c hello\n{prefix} s UNSATISFIABLE"))).unwrap_err();
        assert!(error.cause().contains(&format!("`{}`", prefix.trim())), "{error}");
    }
}

/// Files with a line for each value. Those with values give column 2 the value 1, and no other.
const LINEAR_REPLIES: [(&str, Status, bool); 15] = [
    ("Optimal - objective value 1\n  0 x1 0 1\n  1 x2 1 0", Status::Optimal, true),
    ("# Objective value = 1\nx1 -0\nx2 1", Status::Feasible, true),
    (
        "1,\"r1  \",\"E\",\"SB\",1,0\n2,\"x1  \",\"C\",\"SB\",0,1\n3,\"x2  \",\"C\",\"**\",1,0",
        Status::Open,
        true,
    ),
    (" L 1 r1 SB 1.0 .0\n C 2 x1 SB .000 1.000\n C 3 x2 SB 1.000 .000", Status::Open, true),
    ("NAME x\n C x1 0\n C x2 1\n S r1 1\n R x1 1\nENDATA", Status::Open, true),
    (
        "MIP - Integer optimal solution:  Objective =  1\nVariable Name  Solution Value\nx2  1.000",
        Status::Open,
        true,
    ),
    ("sat\n(define-fun x1 () Real\n (/ 1.0 4.0))\n(define-fun x2 () Int\n 1)\n 1", Status::Feasible, true),
    ("unsat\n   0", Status::Infeasible, false),
    ("Gurobi Optimizer version 14\nModel is infeasible", Status::Infeasible, false),
    ("Gurobi Optimizer version 14\nTime limit reached", Status::Open, false),
    ("MIP - Integer infeasible.", Status::Infeasible, false),
    ("MIP - Time limit exceeded, no integer solution.", Status::Open, false),
    ("FICO Xpress v9\n *** Search completed ***\nProblem is integer infeasible", Status::Infeasible, false),
    ("FICO Xpress v9\n *** Search unfinished ***  Time: 0.01", Status::Open, false),
    ("ENDATA", Status::Open, false),
];

#[track_caller]
fn assert_solution(source: &Source, status: Status, has_values: bool) {
    let solution = linear::read(source).unwrap_or_else(|error| panic!("{}\n{error}", source.text()));
    let set = solution.set().iter().join(" ");
    assert_eq!(
        (solution.status, set.as_str()),
        (status, if has_values { "x2" } else { "" }),
        "{}",
        source.text()
    );
}

#[test]
fn a_linear_reply_is_the_same_under_any_time_stamp() {
    for (text, status, has_values) in LINEAR_REPLIES {
        stamped(text).for_each(|source| assert_solution(&source, status, has_values));
    }
}

const DOCUMENTS: [(&str, Status, bool); 8] = [
    (
        "<CPLEXSolutions><CPLEXSolution><header solutionStatusValue='107'/><variables>\
         <variable name='x2' value='1'/></variables></CPLEXSolution><CPLEXSolution><variables>\
         <variable name='x1' value='1'/></variables></CPLEXSolution></CPLEXSolutions>",
        Status::Open,
        true,
    ),
    ("<CPLEXSolution><header solutionStatusValue='103'/></CPLEXSolution>", Status::Infeasible, false),
    (
        r#"{"CPLEXSolution": {"header": {}, "variables": [{"name": "x2", "value": "1.0"}]}}"#,
        Status::Open,
        true,
    ),
    (r#"{"SolutionInfo": {"Status": 2}, "Vars": [{"VarName": "x2", "X": "1"}]}"#, Status::Optimal, true),
    (r#"{"SolutionInfo": {"Status": 9}, "Vars": [{"VarName": "x2", "X": 1e0}]}"#, Status::Open, true),
    (r#"{"SolutionInfo": {"Status": 3}}"#, Status::Infeasible, false),
    (r#"{"SolutionInfo": {"Status": 4}}"#, Status::Infeasible, false),
    (r#"{"SolutionInfo": {"Status": 6}}"#, Status::Open, false),
];

#[test]
fn a_document_gives_its_status_and_its_first_solution() {
    for (text, status, has_values) in DOCUMENTS {
        assert_solution(&Source::new("out", text), status, has_values);
        assert!(linear::read(&Source::new("out", &text[..text.len() - 1])).is_err(), "{text}");
    }
}

#[test]
fn a_damaged_reply_with_a_solution_is_never_a_no() {
    let replies = LINEAR_REPLIES.iter().chain(&DOCUMENTS).filter(|(_, _, has_values)| *has_values);
    let mut samples = replies.map(|(text, ..)| *text).collect_vec();
    samples.push("Dec 25 10:41:20 o 2\n[0.1] v 101\n0.0/0.1 v x1 -x2");
    for source in mutants(&samples) {
        assert_ne!(sat(&source), Ok(Reply::No), "{source:?}");
        assert!(!linear::read(&source).is_ok_and(|read| read.status == Status::Infeasible), "{source:?}");
    }
}
