use std::convert::Infallible;
use std::fmt::{self, Write};
use std::process::Command;

use itertools::Itertools;

use super::boards;
use crate::boards::Family;
use crate::encode::cnf::{Cnf, Lit, Quantifier, Sink};
use crate::encode::qbf;

use crate::game::{MoveLimit, Position, Value, brute};
use crate::reduce::q3sat::Formula;
use crate::runtime::Budget;

/// Takes either form of the formula. Gates become clauses over the innermost variables.
struct Prenex {
    has_gates: bool,
    quantifier: Quantifier,
    prefix: Vec<(Quantifier, Lit)>,
    gates: Vec<Lit>,
    matrix: Cnf,
}

impl Sink for Prenex {
    fn fresh(&mut self, name: fmt::Arguments<'_>) -> Lit {
        let literal = self.matrix.fresh(name);
        self.prefix.push((self.quantifier, literal));
        literal
    }

    fn clause(&mut self, literals: &[Lit]) {
        self.matrix.clause(literals);
    }

    fn quantify(&mut self, quantifier: Quantifier) {
        self.quantifier = quantifier;
    }

    fn or_gate(&mut self, inputs: &[Lit]) -> Option<Lit> {
        let gate = self.has_gates.then(|| self.matrix.fresh(format_args!("gate")))?;
        inputs.iter().for_each(|&input| self.matrix.clause(&[!input, gate]));
        self.matrix.clause(&[inputs, &[!gate]].concat());
        self.gates.push(gate);
        Some(gate)
    }
}

fn qdimacs(position: &Position, moves: u32, depth: u32, has_gates: bool) -> String {
    let (prefix, gates, matrix) = Default::default();
    let mut sink = Prenex { has_gates, quantifier: Quantifier::Exists, prefix, gates, matrix };
    let Ok(()) = qbf::encode(position, moves, depth, &mut sink, || Ok::<_, Infallible>(()));
    assert!(sink.prefix.len() as u64 <= qbf::size(position, moves, depth).max(1));
    let mut text = format!("p cnf {} {}\n", sink.matrix.variables(), sink.matrix.clauses().len());
    let prefix = sink.prefix.iter().copied().chain(sink.gates.iter().map(|&gate| (Quantifier::Exists, gate)));
    for (quantifier, block) in &prefix.chunk_by(|variable| variable.0) {
        let letter = if quantifier == Quantifier::Exists { 'e' } else { 'a' };
        writeln!(text, "{letter} {} 0", block.map(|variable| variable.1.dimacs()).format(" ")).unwrap();
    }
    for clause in sink.matrix.clauses() {
        writeln!(text, "{} 0", clause.iter().map(|literal| literal.dimacs()).format(" ")).unwrap();
    }
    text
}

/// Checks both forms, and returns how many boards were no win, and how many were won at each depth.
fn check(family: &Family, count: u64, moves: &[u32], depth: u32, is_true: impl Fn(&str) -> bool) -> [u32; 3] {
    let mut spread = [0; 3];
    for ((position, context), &moves) in boards(family, count).zip(moves.iter().cycle()) {
        let limit = MoveLimit::AtMost(moves.into());
        let won = match brute::value(&position, limit, Some(depth), &Budget::default()).unwrap() {
            Value::Win(turns) => turns,
            _ => 0,
        };
        spread[won as usize] += 1;
        // With gates innermost, a solver tries every choice of the opponent's, so those must be few.
        let forms = (1..=depth)
            .cartesian_product([false, true])
            .filter(|&(depth, gates)| !gates || depth + moves < 3);
        for (depth, has_gates) in forms {
            let truth = is_true(&qdimacs(&position, moves, depth, has_gates));
            assert_eq!(
                truth,
                (1..=depth).contains(&won),
                "{moves} moves, depth {depth}, gates {has_gates}, {context}"
            );
        }
    }
    spread
}

const NARROW: Family = Family { widths: 3..=3, heights: 2..=2, letters: "....oxX", holes: 0..=0, rails: 0.8 };

#[test]
fn the_quantified_formula_is_true_exactly_for_a_win_in_one() {
    let is_true = |text: &str| text.parse::<Formula>().unwrap().truth(&Budget::default()).unwrap();
    let spread = check(&NARROW, 30, &[0], 1, is_true);
    assert!(spread[0] > 0 && spread[1] > 0, "{spread:?}");
}

#[test]
#[ignore = "needs depqbf"]
fn depqbf_finds_the_formula_true_exactly_for_a_win_within_the_depth() {
    let is_true = |text: &str| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let code =
            Command::new("depqbf").arg(file.path()).output().expect("depqbf is installed").status.code();
        assert!(matches!(code, Some(10 | 20)), "{code:?}");
        code == Some(10)
    };
    let spread = check(&NARROW, 120, &[0, 1, 1], 2, is_true);
    assert!(!spread.contains(&0), "{spread:?}");
}
