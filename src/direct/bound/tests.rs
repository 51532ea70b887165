//! The bound from trees against brute force, and against the mate search.

use super::*;
use crate::boards::{Family, seeds};
use crate::engine::replay_mate;
use crate::game::brute;
use crate::runtime::Budget;

const FAMILIES: [Family; 3] = [
    Family { widths: 3..=6, heights: 3..=4, letters: "oooooooooooox#", holes: 1..=3, rails: 0.95 },
    Family { widths: 4..=8, heights: 2..=3, letters: "oooooooooooooOx###", holes: 2..=3, rails: 0.95 },
    Family { widths: 3..=4, heights: 2..=3, letters: "ooooooxx#", holes: 3..=7, rails: 0.9 },
];

#[test]
fn the_bounds_enclose_the_fewest_moves_and_often_meet() {
    let budget = Budget::default();
    let mut met = 0;
    for (family, seed) in FAMILIES.iter().cartesian_product(seeds(200)) {
        let text = family.board(seed);
        let position: Position = text.parse().unwrap();
        let fewest = brute::fewest_moves(&position, MoveLimit::Unlimited, &budget).unwrap();
        let tight = fewest.into_iter().flat_map(|moves| [moves.saturating_sub(1), moves]);
        for limit in tight.map(|moves| MoveLimit::AtMost(moves.into())).chain([MoveLimit::Unlimited]) {
            let progress = MateProgress::new(limit, true);
            tighten(&position, &progress, &Handover::default(), &mut Meter::new(&budget)).unwrap();
            let known = progress.known();
            let too_high = fewest.zip(known.ruled_out).is_some_and(|(moves, limit)| limit.allows(moves));
            assert!(!too_high, "{known:?} at {limit}, but truly {fewest:?}, seed {seed}\n{text}");
            known
                .best
                .iter()
                .for_each(|turn| replay_mate(&position, turn, MoveLimit::Unlimited).expect(&text));
            met += u32::from(progress.open().is_none() && fewest > Some(3));
        }
    }
    assert!(met > 20, "{met}");
}

/// The general search has been compared with brute force, and reaches boards on which rows are left out.
#[test]
fn the_bounds_agree_with_search_on_plain_boards() {
    let family = Family {
        widths: 5..=9,
        heights: 4..=8,
        letters: "oooooooooooooooooooooooooooooox",
        holes: 4..=8,
        rails: 0.97,
    };
    let budget = Budget::default();
    let limit = MoveLimit::AtMost(6);
    let mut met = 0;
    for seed in seeds(600) {
        let position: Position = family.board(seed).parse().unwrap();
        let [searched, bounded] = [(); 2].map(|()| MateProgress::new(limit, true));
        crate::direct::mate::search(&position, &searched, &mut Meter::new(&budget)).unwrap();
        tighten(&position, &bounded, &Handover::default(), &mut Meter::new(&budget)).unwrap();
        if let Some(turn) = searched.known().best {
            assert!(
                bounded.known().ruled_out < Some(MoveLimit::AtMost(turn.move_count().into())),
                "{turn}\n{position}"
            );
            met += u32::from(bounded.open().is_none() && turn.move_count() > 3);
        }
    }
    assert!(met > 10, "{met}");
}
