use std::convert::Infallible;
use std::fmt::{self, Write};
use std::process::Command;

use itertools::Itertools;

use super::{MIXED, OPEN, WINDING, boards};
use crate::backend::SatSolver;
use crate::boards::Family;
use crate::encode::builder::Builder;
use crate::encode::cnf::{Cnf, Lit, Quantifier, Sink};
use crate::encode::frame::Frame;
use crate::encode::qbf::{self, Replies, mirror, requirements};
use crate::encode::step::MovableArea;
use crate::game::{MoveLimit, Position, Value, brute};
use crate::reduce::q3sat::Formula;
use crate::runtime::Budget;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Clauses(Replies),
    Gates,
}

const FORMS: [Form; 3] = [Form::Clauses(Replies::Numbers), Form::Clauses(Replies::Mirrored), Form::Gates];

/// Takes any form of the formula. Gates become clauses over the innermost variables.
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

fn qdimacs(position: &Position, moves: u32, depth: u32, form: Form) -> String {
    let (replies, has_gates) =
        if let Form::Clauses(replies) = form { (replies, false) } else { (Replies::Numbers, true) };
    let (prefix, gates, matrix) = Default::default();
    let mut sink = Prenex { has_gates, quantifier: Quantifier::Exists, prefix, gates, matrix };
    let Ok(()) = qbf::encode(position, moves, depth, replies, &mut sink, || Ok::<_, Infallible>(()));
    assert!(sink.prefix.len() as u64 <= qbf::size(position, moves, depth, replies).max(1));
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

/// Checks these forms, and returns how many boards were no win, and how many were won at each depth.
fn check(
    boards: impl Iterator<Item = (Position, String)>,
    moves: &[u32],
    depth: u32,
    forms: &[Form],
    is_true: impl Fn(&str) -> bool,
) -> Vec<u32> {
    let mut spread = vec![0; depth as usize + 1];
    for ((position, context), &moves) in boards.zip(moves.iter().cycle()) {
        let limit = MoveLimit::AtMost(moves.into());
        let won = match brute::value(&position, limit, Some(depth), &Budget::default()).unwrap() {
            Value::Win(turns) => turns,
            _ => 0,
        };
        spread[won as usize] += 1;
        // With gates innermost, a solver tries every choice of the opponent's, so those must be few.
        let forms = (1..=depth)
            .cartesian_product(forms)
            .filter(|&(depth, &form)| form != Form::Gates || depth + moves < 3);
        for (depth, &form) in forms {
            let truth = is_true(&qdimacs(&position, moves, depth, form));
            assert_eq!(
                truth,
                (1..=depth).contains(&won),
                "{moves} moves, depth {depth}, {form:?}, {context}"
            );
        }
    }
    spread
}

const NARROW: Family = Family { widths: 3..=3, heights: 2..=2, letters: "....oxX", holes: 0..=0, rails: 0.8 };
/// Games that last, even without moves.
const KINGS: Family = Family { widths: 4..=4, heights: 2..=2, letters: ".OOXX", holes: 1..=2, rails: 0.95 };

#[test]
fn the_quantified_formula_is_true_exactly_for_a_win_in_one() {
    let is_true = |text: &str| text.parse::<Formula>().unwrap().truth(&Budget::default()).unwrap();
    let spread =
        check(boards(&NARROW, 30), &[0], 1, &[Form::Clauses(Replies::Numbers), Form::Gates], is_true);
    assert!(!spread.contains(&0), "{spread:?}");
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
    let spread = check(boards(&NARROW, 120), &[0, 1, 1], 2, &FORMS, is_true);
    assert!(!spread.contains(&0), "{spread:?}");
    let is_long = |(position, _): &(Position, String)| {
        brute::value(position, MoveLimit::AtMost(0), Some(3), &Budget::default()).unwrap() == Value::Win(3)
    };
    let games = boards(&KINGS, 100).chain(boards(&KINGS, 20_000).filter(is_long).take(4));
    let spread = check(games, &[0], 3, &[Form::Clauses(Replies::Mirrored)], is_true);
    assert!(!spread.contains(&0), "{spread:?}");
}

#[test]
fn the_needs_of_a_mate_can_be_met_exactly_if_there_is_one() {
    let budget = Budget::default();
    let mut mates = [0; 2];
    let positions = [&MIXED, &WINDING, &OPEN].into_iter().flat_map(|family| boards(family, 150));
    for ((position, context), moves) in positions.zip([0, 1, 2, 2, 3].into_iter().cycle()) {
        let board = position.board();
        let frame = Frame::constant(&position);
        let cells = board.cells().collect_vec();
        let mut solver = SatSolver::Varisat.open(&budget);
        let mut builder = Builder::new(&mut *solver);
        let occupied = frame.occupied(&mut builder, board);
        let mate =
            requirements::mate(&mut builder, MovableArea::of(&position, &cells), &frame, &occupied, moves);
        let expected =
            brute::fewest_moves(&position, MoveLimit::AtMost(moves.into()), &budget).unwrap().is_some();
        assert_eq!(solver.solve(&[mate]).unwrap().is_some(), expected, "{moves} moves, {context}");
        assert!(solver.solve(&[!mate]).unwrap().is_some(), "{moves} moves, {context}");
        mates[usize::from(expected)] += 1;
    }
    assert!(mates.iter().all(|&count| count > 50), "{mates:?}");
}

#[test]
fn a_foul_needs_a_broken_clause_in_some_group() {
    let mut solver = SatSolver::Varisat.open(&Budget::default());
    let mut builder = Builder::new(&mut *solver);
    let [first, last] = mirror::any_model(&mut builder, |builder| {
        let chosen = [(); 2].map(|()| builder.fresh(format_args!("chosen")));
        builder.clause([chosen[0]]);
        (0..2 * mirror::GROUP).for_each(|_| builder.clause(chosen));
        builder.clause([chosen[1]]);
        chosen
    });
    builder.clause([]);
    for (choice, is_foul) in [([first, last], false), ([!first, last], true), ([first, !last], true)] {
        assert_eq!(solver.solve(&choice).unwrap().is_some(), is_foul, "{choice:?}");
    }
}

#[test]
fn replies_are_mirrored_where_they_are_many_and_the_formula_stays_within_its_bound() {
    let field =
        |side: usize| format!("OXox{}\n", ".".repeat(side - 4)).repeat(side).parse::<Position>().unwrap();
    for (side, moves, depth, replies) in [
        (5, 1, 2, Replies::Numbers),
        (5, 2, 1, Replies::Numbers),
        (5, 2, 2, Replies::Mirrored),
        (14, 1, 2, Replies::Mirrored),
        (14, 1, 6, Replies::Mirrored),
        (60, 1, 2, Replies::Numbers),
    ] {
        assert_eq!(Replies::suited_to(&field(side), moves, depth), replies, "{side} {moves} {depth}");
        let mut cnf = Cnf::default();
        let Ok(()) = qbf::encode(&field(side), moves, depth, replies, &mut cnf, || Ok::<_, Infallible>(()));
        assert!(
            u64::from(cnf.variables()) <= qbf::size(&field(side), moves, depth, replies),
            "{side} {moves} {depth}"
        );
    }
}
