//! The mate searches against brute force, and the kernel against them.

use super::*;
use crate::boards::{Family, seeds};
use crate::direct::bits::Wide;
use crate::engine::replay_mate;
use crate::format::standard;
use crate::game::brute;
use crate::runtime::Budget;

fn fewest<B: Bits>(position: &Position, limit: u32, ghost_threshold: u32) -> Option<u32> {
    let budget = Budget::default();
    let layout = Layout::<B>::new(position.board());
    let state = State::new(&layout, position);
    let mut meter = Meter::new(&budget);
    let mut search = MateSearch::new(&layout, &state, limit, &meter);
    search.ghost_threshold = ghost_threshold;
    let turn = search.fewest_among(search.least_moves()?..=limit, &mut meter).unwrap()?.to_turn(&layout);
    replay_mate(position, &turn, MoveLimit::AtMost(limit.into())).unwrap();
    Some(turn.move_count())
}

#[test]
fn ghosts_change_no_answer() {
    let family =
        Family { widths: 3..=5, heights: 2..=4, letters: "ooooooooooOxx#", holes: 2..=7, rails: 0.85 };
    for seed in seeds(300) {
        let position: Position = family.board(seed).parse().unwrap();
        let expected = brute::fewest_moves(&position, MoveLimit::AtMost(4), &Budget::default()).unwrap();
        for threshold in [0, u32::MAX] {
            assert_eq!(fewest::<Wide>(&position, 4, threshold), expected, "seed {seed}\n{position}");
        }
    }
}

#[test]
fn the_kernel_equals_the_general_search() {
    let family =
        Family { widths: 2..=7, heights: 1..=6, letters: ".......ooOxxX#-", holes: 0..=0, rails: 0.7 };
    let random = seeds(4000).map(|seed| family.board(seed).parse::<Position>().unwrap());
    let spread =
        seeds(20_000).filter_map(|seed| standard::from_index(seed * 20_078_357 % standard::POSITIONS));
    for position in random.chain(spread).filter(|x| crate::direct::layout::bits_needed(x.board()) <= 128) {
        let expected = fewest::<Wide>(&position, 2, u32::MAX);
        let layout = Layout::<u128>::new(position.board());
        for moves in 0..=2 {
            let found = crate::direct::kernel::verdict(&layout, &State::new(&layout, &position), moves);
            assert_eq!(
                found,
                Some(expected.is_some_and(|fewest| fewest <= moves)),
                "{moves} moves\n{position}"
            );
        }
    }
}

#[test]
fn the_listing_equals_brute_force() {
    let family = Family { widths: 2..=4, heights: 1..=3, letters: "ooooooOxx#", holes: 0..=4, rails: 0.85 };
    let budget = Budget::default();
    let mut long = 0;
    for seed in seeds(400) {
        let position: Position = family.board(seed).parse().unwrap();
        let limit = if seed % 3 == 0 { MoveLimit::AtMost(3) } else { MoveLimit::Unlimited };
        let progress = MateProgress::new(limit, true);
        let expected = brute::fewest_moves(&position, limit, &budget).unwrap();
        list(&position, &progress, &mut Meter::new(&budget)).unwrap();
        let best = progress.known().best;
        best.iter().for_each(|turn| replay_mate(&position, turn, limit).unwrap());
        assert_eq!((progress.open(), best.map(|turn| turn.move_count())), (None, expected), "{position}");
        long += u32::from(expected > Some(1));
    }
    assert!(long > 1, "{long}");
}
