use rustc_hash::FxHashSet;

use super::turn::TurnCnf;
use crate::backend::SatSolver;
use crate::boards::{Family, seeds};
use crate::game::{MoveLimit, Position, brute};
use crate::runtime::Budget;

#[test]
fn the_turn_encoding_has_the_successors_of_the_plain_rules() {
    let family = Family { widths: 2..=4, heights: 2..=3, letters: ".....ooOxX#", holes: 0..=2, rails: 0.6 };
    let (budget, mut total) = (Budget::default(), 0);
    for (seed, moves) in seeds(400).zip([0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3].into_iter().cycle()) {
        let (position, limit): (Position, _) =
            (family.board(seed).parse().unwrap(), MoveLimit::AtMost(moves.into()));
        let mut solver = SatSolver::Varisat.open(&budget);
        let encoding = TurnCnf::new(position.board(), moves, &mut *solver);
        let assuming =
            |wins: bool| [encoding.starting_in(&position), vec![encoding.wins().is(wins)]].concat();
        let mates = brute::fewest_moves(&position, limit, &budget).unwrap().is_some();
        assert_eq!(solver.solve(&assuming(true)).unwrap().is_some(), mates, "seed {seed}\n{position}");
        let mut successors = FxHashSet::default();
        while let Some(model) = solver.solve(&assuming(false)).unwrap() {
            let next = position.play_within(&encoding.turn(&model).unwrap(), limit).unwrap().position;
            solver.clause(&encoding.avoiding(&next));
            assert!(
                successors.insert(next),
                "the formula's result is not the rules', seed {seed}\n{position}"
            );
        }
        assert_eq!(
            successors,
            brute::successors(&position, limit, &budget).unwrap(),
            "seed {seed}\n{position}"
        );
        total += successors.len();
    }
    assert!(total > 1000, "{total}");
}
