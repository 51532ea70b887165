use super::*;
use crate::format::mutation::mutants;

const CLEAN: &str = "p cnf 3 2\na 1 0\ne 2 3 0\n1 -2 0\n-1 2 3 0\n";

fn parsed(text: &str) -> Result<Parsed<Formula>, Error> {
    read(&Source::new("f", text))
}

#[test]
fn other_spellings_give_the_clean_formula_without_a_note() {
    for text in [
        CLEAN,
        "\u{feff}c été\r\n  P  CNF\t3 2 \r\n\r\nA 1 0\r\nE 2 3 0\r\n1\t-2 0\r\n-1 +2 3 0",
        "p cnf 3 2 c counts\na 1 0 e 2 0 a 0 e 3 3 0\ncomment\n1 -2 0 -1 2 3 0 # both\n",
        "p cnf 3 2\na 1\ne 2\n3 0\n1\nc between\n-2\n0\n-1 2 3 0\n%\n0\n",
        "p cnf 99999999999999999999999 2\na 1 0\ne 2 3 0\n1 -2 0\n-1 2 3 0\n",
    ] {
        let Parsed { value, notes } = parsed(text).unwrap();
        assert_eq!((value.to_string().as_str(), notes), (CLEAN, Vec::new()), "{text}");
    }
}

#[test]
fn irregular_files_are_read_with_a_note() {
    for (text, formula, note) in [
        ("p cnf 4 3\ne 2 0\n2 0", "p cnf 2 1\ne 2 0\n2 0\n", "promises 3 clauses, and the file has 1"),
        ("p cnf 1 1\ne 2 0\n2 0", "p cnf 2 1\ne 2 0\n2 0\n", "variables up to 1, and the file has 2"),
        ("e 2 0\n2 0", "p cnf 2 1\ne 2 0\n2 0\n", "no `p cnf` header"),
        ("p cnf 2 1\ne 2 0\n2", "p cnf 2 1\ne 2 0\n2 0\n", "f:3:1: no 0 follows"),
        ("p cnf 2 1\ne 2 0\n2 0\n%\n-2 0", "p cnf 2 1\ne 2 0\n2 0\n", "f:5:1: this follows `%`"),
        ("p cnf 2 1\ne 2 0\n2 0\n0", "p cnf 2 2\ne 2 0\n2 0\n0\n", "empty clause"),
        ("p cnf 2 1\na 1 0\n1 2 0", "p cnf 2 1\ne 2 0\na 1 0\n1 2 0\n", "variable 2 is free"),
        ("p cnf 1 1\n2147483647 0", "p cnf 2147483647 1\ne 2147483647 0\n2147483647 0\n", "is free"),
    ] {
        let Parsed { value, notes } = parsed(text).unwrap();
        assert_eq!(value.to_string(), formula);
        assert!(notes.iter().any(|line| line.contains(note)), "{notes:?}");
    }
}

#[test]
fn faults_are_errors_with_their_place() {
    for (text, message) in [
        ("c nothing\n", "f: there is no formula"),
        ("p wcnf 1 1\n1 1 0", "f:1:1: this is a WCNF formula"),
        ("p dnf 1 1\n1 0", "f:1:1: a header is"),
        ("p cnf 1 -1", "f:1:9: a header is"),
        ("p cnf 1 1 0", "f:1:11: a header is"),
        ("p cnf 1 1\n1 0\np cnf 1 1", "f:3:1: a file holds one formula"),
        ("1 0\ne 1 0", "f:2:1: quantifiers must come before"),
        ("e 1 0\na 1 0", "f:2:3: variable 1 is quantified twice"),
        ("e 1 2\n1 2 0", "f:2:1: variable 1 is quantified twice"),
        ("e 1\n-1 0", "f:2:1: a quantifier takes no negative"),
        ("p cnf 2 2\n1 2\n-1 0", "f:2:3: a 0 may be missing"),
        ("1 2\n-1 2\n", "f:1:3: a 0 may be missing"),
        ("1 2147483648 0", "f:1:3: variables are numbered"),
        ("1 -0", "f:1:3: variables are numbered"),
        ("d 2 1 0", "f:1:1: expected a whole number"),
        ("1 0\n% remark\n-1 0", "f:2:1: `%` ends a formula"),
    ] {
        let error = parsed(text).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn mutated_files_are_refused_or_survive_being_written() {
    let read: Vec<_> =
        mutants(&[CLEAN, "c x\np cnf 2 1\n-1 2 0\n%\n0\n"]).filter_map(|file| read(&file).ok()).collect();
    assert!(read.len() > 100);
    for Parsed { value, .. } in read {
        assert_eq!(value.to_string().parse::<Formula>().unwrap(), value);
    }
}
