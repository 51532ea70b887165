//! No proof is accepted for a formula that has a model, and every form of a true proof is.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Fault, check};
use crate::backend::{dimacs, proof};
use crate::boards::seeds;
use crate::encode::cnf::{Cnf, Sink};
use crate::format::Source;
use crate::runtime::{Budget, Stop};

/// Each assignment to two variables breaks one clause.
const SQUARE: &str = "1 2 0  1 -2 0  -1 2 0  -1 -2 0";

type Clause = Vec<i64>;

fn formula(text: &str) -> Cnf {
    let read = dimacs::read_clauses(&Source::new("the formula", text), false).unwrap();
    let mut cnf = Cnf::default();
    let variables = read.clauses().flatten().map(|literal| literal.index() + 1).max().unwrap_or(0);
    (0..variables).for_each(|_| _ = cnf.fresh(format_args!("")));
    read.clauses().for_each(|clause| cnf.clause(clause));
    cnf
}

fn list(numbers: &[i64]) -> String {
    numbers.iter().chain(&[0]).join(" ")
}

fn lines(clauses: &[Clause]) -> String {
    clauses.iter().map(|clause| list(clause)).join("\n")
}

/// A proof with one step on each line, in binary.
fn binary(text: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    for line in text.lines() {
        let (mark, numbers) = line.split_once('d').map_or((b'a', line), |(_, numbers)| (b'd', numbers));
        bytes.push(mark);
        for number in numbers.split_whitespace().map(|word| word.parse::<i64>().unwrap()) {
            let mut rest = 2 * number.unsigned_abs() + u64::from(number < 0);
            while rest >= 0x80 {
                bytes.push(rest as u8 | 0x80);
                rest >>= 7;
            }
            bytes.push(rest as u8);
        }
    }
    bytes
}

/// Why a proof is rejected, if it is.
fn fault(formula: &Cnf, proof: impl AsRef<[u8]>, budget: &Budget) -> Option<String> {
    match check(formula, proof.as_ref(), budget) {
        Ok(()) => None,
        Err(Fault::Invalid(cause)) => Some(cause),
        Err(other) => panic!("{other}"),
    }
}

#[track_caller]
fn assert_accepted(clauses: &str, proof: &str) {
    for bytes in [proof.into(), binary(proof)] {
        assert_eq!(fault(&formula(clauses), bytes, &Budget::default()), None, "{proof}");
    }
}

#[track_caller]
fn assert_rejected(clauses: &str, proof: &str, words: &str) {
    let cause = fault(&formula(clauses), proof, &Budget::default()).expect("the proof was accepted");
    assert!(cause.contains(words), "{cause}");
}

#[test]
fn proofs_by_unit_propagation_are_accepted() {
    assert_accepted(SQUARE, "1 0\n0");
    assert_accepted(SQUARE, "d 7 8 0\n3 -3 0\n1 1 0\nd 2 1 0\nd 1 0\n0");
    assert_accepted(SQUARE, "5 1 0 1 2 0\n5 d 1 2 0\n9 0 5 3 4 0");
    assert_accepted(SQUARE, "4 d 0\n5 3 -3 0 0\n6 1 0 1 2 0\n7 0 6 3 4 0");
    assert_accepted(&format!("{} 1 0 -1 0", "2 3 0 ".repeat(49)), "52 0 50 51 0");
}

#[test]
fn text_may_have_remarks_and_any_layout() {
    for proof in [
        "\u{feff}c é\r\n\r\n o proof DRUP\r\n\t1  0 \r\n0\r\ns UNSATISFIABLE",
        "1\n0 0",
        "5 1 0 1 2 0\r6 0 5 3 4 0",
    ] {
        assert_eq!(fault(&formula(SQUARE), proof, &Budget::default()), None, "{proof}");
    }
}

#[test]
fn a_proof_may_define_new_variables() {
    // The new variable stands for "1 and 2".
    for new in [3, 2_000_000_000] {
        let drat = "-N 1 0\n-N 2 0\nN -1 -2 0\n1 0\n0";
        assert_accepted(SQUARE, &drat.replace('N', &new.to_string()));
        let lrat = "5 -N 1 0 0\n6 -N 2 0 0\n7 N -1 -2 0 -5 -6 0\n8 1 0 1 2 0\n9 0 8 3 4 0";
        assert_accepted(SQUARE, &lrat.replace('N', &new.to_string()));
    }
}

#[test]
fn a_deleted_clause_is_neither_used_nor_resolved_with() {
    assert_rejected(SQUARE, "d -1 2 0\nd 1 2 0\n1 0\n0", "line 4");
    assert_rejected(SQUARE, "4 d 2 0\n5 1 0 1 2 0", "there is no clause 2");
    assert_rejected("-3 4 0 -3 -4 0 1 2 0", "3 0", "does not follow");
    assert_rejected("-3 4 0 -3 -4 0 1 2 0", "d -3 4 0\nd -3 -4 0\n3 0", "without the empty clause");
}

/// A checker that forgets a deleted unit for RAT, but keeps it for propagation, accepts these.
#[test]
fn a_deleted_unit_does_not_contradict_its_opposite() {
    assert_rejected("1 0", "d 1 0\n-1 0\n0", "does not follow");
    assert_rejected("1 0 -1 2 0", "d -1 2 0\n-2 0\n0", "does not follow");
    assert_rejected("1 0", "1 d 1 0\n2 -1 0 0\n3 0 1 2 0", "there is no clause 1");
}

#[test]
fn a_fault_is_named_with_its_place() {
    for (proof, words) in [
        ("", "without the empty clause"),
        ("1 0\n", "without the empty clause"),
        ("1 0\nd 1", "line 2, read as DRAT: the proof ends within this step"),
        ("0", "line 1, read as DRAT: the empty clause does not follow"),
        ("1 0\n0\n1 x 0", "line 3, read as DRAT: `x` is no number"),
        ("o 1 1 2 0", "FRAT"),
        ("-2147483648 0", "too large for a literal"),
        ("4 1 0 1 2 0", "read as LRAT: a new clause cannot have the id 4"),
        ("5 0 1 0", "the hinted clause 1 is not unit"),
        ("5 1 0 1 0", "the hints lead to no conflict"),
        ("5 1 0 -9223372036854775808 0", "there is no clause"),
        ("a\x02\0a\0x", "step 3, read as binary DRAT"),
    ] {
        assert_rejected(SQUARE, proof, words);
    }
    let endless_number = [b"a\x02\0a".as_slice(), &[0xff; 20]].concat();
    assert!(fault(&formula(SQUARE), endless_number, &Budget::default()).unwrap().contains("63 bits"));
}

#[test]
fn the_budget_stops_an_endless_proof() {
    let budget = Budget::default();
    budget.interrupt();
    for byte in *b"\n 1a" {
        let result = check(&formula(SQUARE), std::io::BufReader::new(std::io::repeat(byte)), &budget);
        assert!(matches!(result, Err(Fault::Stopped(Stop::Interrupted))), "{byte}: {result:?}");
    }
}

fn random_clause(variables: i64, length: usize, rng: &mut impl Rng) -> Clause {
    (0..length).map(|_| rng.random_range(1..=variables) * if rng.random() { 1 } else { -1 }).collect()
}

fn has_model(clauses: &[Clause], variables: i64) -> bool {
    let holds = |values: u32, literal: i64| (values >> (literal.abs() - 1) & 1 == 1) == (literal > 0);
    (0..1 << variables).any(|values| clauses.iter().all(|clause| clause.iter().any(|&x| holds(values, x))))
}

/// A proof is grown from random steps, of which the checker keeps those that it accepts. Random clauses soon
/// contradict each other, so any step that is accepted wrongly tends to leave clauses without a model.
#[test]
fn no_accepted_step_loses_the_last_model() {
    const VARIABLES: i64 = 5;
    let budget = Budget::default();
    let mut accepted = [0; 2];
    for (seed, is_lrat) in seeds(150).cartesian_product([false, true]) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let given = (0..7).map(|_| random_clause(VARIABLES - 1, rng.random_range(1..=3), rng)).collect_vec();
        if !has_model(&given, VARIABLES) {
            continue;
        }
        let cnf = formula(&lines(&given));
        let mut in_use = (1..).zip(given).collect::<Vec<(i64, Clause)>>();
        let mut proof = String::new();
        for id in 8..200 {
            if in_use.len() > 10 {
                let (id, clause) = in_use.swap_remove(rng.random_range(0..in_use.len()));
                proof += &if is_lrat { format!("1 d {id} 0\n") } else { format!("d {}\n", list(&clause)) };
            }
            let clause = random_clause(VARIABLES, rng.random_range(0..=3), rng);
            let hints = (0..rng.random_range(0..4))
                .map(|_| in_use.choose(rng).unwrap().0 * if rng.random_ratio(1, 3) { -1 } else { 1 })
                .collect_vec();
            let step = if is_lrat {
                format!("{id} {} {}\n", list(&clause), list(&hints))
            } else {
                list(&clause) + "\n"
            };
            let cause = fault(&cnf, proof.clone() + &step, &budget).expect("a false proof was accepted");
            if cause.contains("without the empty clause") {
                proof += &step;
                in_use.push((id, clause));
                accepted[usize::from(is_lrat)] += 1;
                let clauses = in_use.iter().map(|entry| entry.1.clone()).collect_vec();
                assert!(has_model(&clauses, VARIABLES), "seed {seed}:\n{proof}");
            }
        }
    }
    assert!(accepted.iter().all(|&steps| steps > 2000), "{accepted:?}");
}

/// The formula with one clause less has a model, so it is as near as can be to the one that the proof is for.
#[test]
fn a_solvers_proof_is_accepted_only_for_a_formula_without_a_model() {
    const VARIABLES: i64 = 30;
    let budget = Budget::default();
    for seed in seeds(20) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut clauses = Vec::new();
        let mut text = Vec::new();
        while !proof::write_drat(&formula(&lines(&clauses)), usize::MAX, &mut text, &budget).unwrap() {
            clauses.push(random_clause(VARIABLES, 3, rng));
            text.clear();
        }
        let text = String::from_utf8(text).unwrap();
        assert_accepted(&lines(&clauses), &text);
        clauses.pop();
        let satisfiable = formula(&lines(&clauses));
        for whole in [binary(&text), text.into_bytes()] {
            assert!(fault(&satisfiable, &whole, &budget).is_some(), "seed {seed}");
            for _ in 0..100 {
                let mut garbled = whole.clone();
                garbled[rng.random_range(0..whole.len())] =
                    *b"0123456789 -ad\n\0\x81\xff".choose(rng).unwrap();
                garbled.remove(rng.random_range(0..whole.len()));
                assert!(fault(&satisfiable, garbled, &budget).is_some(), "seed {seed}");
            }
        }
    }
}
