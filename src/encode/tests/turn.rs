use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::boards;
use crate::backend::{SatSolver, Solver};
use crate::boards::Family;
use crate::encode::cnf::Lit;
use crate::encode::focus::Focus;
use crate::encode::movable::movable;
use crate::encode::pattern::Pattern;
use crate::encode::turn::{TurnCnf, Turns};
use crate::game::{Arrangements, MoveLimit, Position, Turn, brute};
use crate::runtime::Budget;

const SMALL: Family =
    Family { widths: 2..=4, heights: 2..=3, letters: ".....ooOxX#", holes: 0..=2, rails: 0.6 };

fn open() -> Box<dyn Solver> {
    SatSolver::Varisat.open(&Budget::default())
}

fn assumptions(encoding: &TurnCnf, position: &Position) -> Vec<Lit> {
    encoding.starting_in(position).into_iter().map(|fact| fact.0).collect()
}

/// The results of all the formula's turns.
fn results(
    encoding: &TurnCnf,
    solver: &mut dyn Solver,
    position: &Position,
    moves: u32,
) -> FxHashSet<Position> {
    let mut results = FxHashSet::default();
    while let Some(model) = solver.solve(&assumptions(encoding, position)).unwrap() {
        let turn = encoding.turn(&model).unwrap();
        let next = position.play_within(&turn, MoveLimit::AtMost(moves.into())).unwrap().position;
        encoding.avoid(&Pattern::exactly(&next), Lit::FALSE, solver);
        assert!(results.insert(next), "the formula's result of {turn} is not the rules'\n{position}");
    }
    results
}

/// Every legal turn of up to this many moves, with whether a piece falls.
fn turns(position: &Position, moves: u32) -> Vec<(Turn, bool)> {
    let arrangements = Arrangements::new(position, MoveLimit::AtMost(moves.into()));
    let turns = arrangements.flat_map(|(arrangement, moves)| {
        let pushes: Vec<_> = arrangement.legal_pushes().collect();
        pushes
            .into_iter()
            .map(move |(push, played)| (Turn::new(moves.clone(), push), played.fallen.is_some()))
    });
    turns.collect()
}

#[test]
fn the_turn_formulas_have_the_successors_of_the_plain_rules() {
    let budget = Budget::default();
    let mut total = 0;
    for ((position, context), moves) in boards(&SMALL, 250).zip([0, 0, 1, 1, 2, 2, 3].into_iter().cycle()) {
        let successors = brute::successors(&position, MoveLimit::AtMost(moves.into()), &budget).unwrap();
        let mut shared = open();
        let mut local = open();
        let anywhere = TurnCnf::anywhere(&position, moves, Turns::Quiet, &mut *shared);
        assert_eq!(results(&anywhere, &mut *shared, &position, moves), successors, "{context}");
        let here = TurnCnf::at(&position, moves, &movable(&position, moves), &mut *local);
        assert_eq!(results(&here, &mut *local, &position, moves), successors, "{context}");
        total += successors.len();
    }
    assert!(total > 900, "{total}");
}

#[test]
fn the_core_of_a_refuted_mate_fits_only_positions_without_one() {
    let budget = Budget::default();
    let limit = MoveLimit::AtMost(1);
    let mut others = 0;
    let mates = |position: &Position| brute::fewest_moves(position, limit, &budget).unwrap().is_some();
    for (position, context) in boards(&SMALL, 150) {
        let mut solver = open();
        let encoding = TurnCnf::anywhere(&position, 1, Turns::Mating, &mut *solver);
        let model = solver.solve(&assumptions(&encoding, &position)).unwrap();
        assert_eq!(model.is_some(), mates(&position), "{context}");
        let Some(core) = solver.core().filter(|_| model.is_none()) else { continue };
        let facts = encoding.starting_in(&position).into_iter().filter(|fact| core.contains(&fact.0));
        let pattern: Pattern = facts.map(|fact| fact.1).collect();
        for (other, _) in Arrangements::new(&position, MoveLimit::AtMost(2)).filter(|x| pattern.matches(&x.0))
        {
            assert!(!mates(&other), "{other}, {context}");
            others += 1;
        }
    }
    assert!(others > 500, "{others}");
}

#[test]
fn a_turn_works_in_every_position_of_its_regression() {
    let budget = Budget::default();
    let mut others = 0;
    for (start, context) in boards(&SMALL, 120) {
        let siblings = brute::successors(&start, MoveLimit::AtMost(1), &budget).unwrap();
        for position in siblings.iter().take(3) {
            for (place, (turn, falls)) in turns(position, 2).into_iter().enumerate().step_by(5).take(8) {
                let played = position.play(&turn).unwrap();
                let facts = Pattern::exactly(&played.position).0.into_iter().skip(place % 4).step_by(4);
                let result: Pattern = facts.filter(|_| !falls).collect();
                let pattern = Pattern::before(position, &turn, &result).unwrap();
                assert!(pattern.matches(position), "{turn}, {context}");
                for other in siblings.iter().filter(|&other| other != position && pattern.matches(other)) {
                    let there = other.play(&turn).expect(&context);
                    assert!(
                        there.winner() == played.winner() && result.matches(&there.position),
                        "{context}"
                    );
                    others += 1;
                }
            }
        }
    }
    assert!(others > 100, "{others}");
}

#[test]
fn a_focus_keeps_every_turn_that_avoids_the_threats() {
    let family = Family { widths: 6..=8, heights: 4..=5, letters: "..ooooooxxXX#", holes: 0..=0, rails: 0.7 };
    let budget = Budget::default();
    let mut narrowed = 0;
    for ((position, context), moves) in boards(&family, 300).zip([1, 1, 2].into_iter().cycle()) {
        let mut successors = brute::successors(&position, MoveLimit::AtMost(moves.into()), &budget).unwrap();
        let threats = successors.iter().take(2).flat_map(|next| {
            let replies = turns(next, 0).into_iter().map(|reply| reply.0);
            replies.filter_map(|reply| Pattern::before(next, &reply, &Pattern::default()))
        });
        let threats = threats.take(2).collect_vec();
        let anywhere = movable(&position, moves);
        let focus = Focus::new(&position, moves, &threats);
        if focus.spare_move_situation().is_none() {
            continue;
        }
        let mut spare = open();
        let mut solver = open();
        focus.state_spare_move(&mut *spare);
        if spare.solve(&[]).unwrap().is_none() {
            let encoding = TurnCnf::at(&position, moves, &focus.cells, &mut *solver);
            threats.iter().for_each(|threat| encoding.avoid(threat, Lit::FALSE, &mut *solver));
            successors.retain(|next| !threats.iter().any(|threat| threat.matches(next)));
            assert_eq!(results(&encoding, &mut *solver, &position, moves), successors, "{context}");
            narrowed += u32::from(focus.cells.len() < anywhere.len() && !successors.is_empty());
        }
    }
    assert!(narrowed >= 3, "{narrowed}");
}
