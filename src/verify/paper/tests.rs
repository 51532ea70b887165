use std::collections::BTreeSet;

use itertools::Itertools;

use super::*;
use crate::game::{Arrangements, Direction, Square, Tile};

/// Every position of a size with one white king and at most one anchor, behind rails.
fn positions(squares: u32) -> Vec<Position> {
    let budget = Budget::default();
    let shapes = (0..squares).fold(Vec::new(), |smaller, _| Shape::grown(&smaller, &budget).unwrap());
    let letters = (0..squares).map(|_| ".oOxY".chars()).multi_cartesian_product();
    let letters = letters.filter(|letters| letters.iter().filter(|&&letter| letter == 'O').count() == 1);
    let setups = letters
        .cartesian_product(&shapes)
        .map(|(letters, shape)| shape.setup(|square| Tile::from_letter(letters[square]).unwrap()));
    setups.filter_map(|setup| setup.build().ok()).collect()
}

/// The king's square, and for each pawn the squares that it could reach if there were no other white pawn.
fn class(position: &Position) -> (Vec<Square>, Vec<BTreeSet<Square>>) {
    let with = |letter| position.board().squares().filter(move |&at| position.tile(at).letter() == letter);
    let range = |pawn: Square| {
        let mut setup = position.setup();
        with('o').filter(|&other| other != pawn).for_each(|other| setup.set(other, Tile::Empty));
        let moves: Vec<_> = setup.build().unwrap().legal_moves().collect();
        moves.iter().filter(|step| step.from == pawn).map(|step| step.to).chain([pawn]).collect()
    };
    (with('O').collect(), with('o').map(range).sorted().collect())
}

#[test]
fn the_plain_rules_give_the_same_counts() {
    let budget = Budget::default();
    for squares in 1..=5 {
        let mut classes = 0;
        let mut class_moves = 0;
        let mut mate_moves = 0;
        for position in positions(squares) {
            for (square, side) in
                position.board().squares().collect_vec().into_iter().cartesian_product(Direction::ALL)
            {
                let mut setup = position.setup();
                if setup.is_boundary(square, side) && setup.get(square).letter() == 'x' {
                    setup.open(square, side);
                    let fewest = brute::fewest_moves(&setup.build().unwrap(), MoveLimit::Unlimited, &budget);
                    mate_moves = mate_moves.max(fewest.unwrap().unwrap_or(0).into());
                }
            }
            if position.anchor().is_none() {
                let reached = Arrangements::new(&position, MoveLimit::Unlimited);
                classes = classes.max(reached.map(|(arranged, _)| class(&arranged)).unique().count() as u64);
                // With a black pawn for the king, only pawns move.
                let mut setup = position.setup();
                setup.set(class(&position).0[0], Tile::from_letter('x').unwrap());
                let within = Arrangements::new(&setup.build().unwrap(), MoveLimit::Unlimited);
                class_moves = class_moves.max(within.last().unwrap().1.len() as u64);
            }
        }
        let largest = largest_counts(squares, &budget).unwrap();
        assert_eq!(
            (largest.classes, largest.class_moves, largest.mate_moves),
            (classes, class_moves, mate_moves)
        );
        assert_eq!(largest.configurations, largest.boards * u64::from(squares) * 3u64.pow(squares - 1));
    }
}

#[test]
fn a_count_above_its_bound_is_reported() {
    let at_the_bounds =
        LargestCounts { squares: 2, classes: 16, class_moves: 3, mate_moves: 64, ..Default::default() };
    assert_eq!(at_the_bounds.excess(), None);
    for above in [
        LargestCounts { classes: 17, ..at_the_bounds.clone() },
        LargestCounts { class_moves: 4, ..at_the_bounds.clone() },
        LargestCounts { mate_moves: 65, ..at_the_bounds.clone() },
    ] {
        assert!(above.excess().is_some());
    }
}
