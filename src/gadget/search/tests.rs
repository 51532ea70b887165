use std::num::NonZeroUsize;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

fn search(space: GadgetSpace, seed: u64, shard: &str) -> Hunt {
    find(space, seed, shard.parse().unwrap(), &Budget::default()).unwrap()
}

/// Whether some choice of rails makes a gadget of the placement, by the plain rules. Only an edge at the end of a
/// row of two squares or more can matter.
fn wastes_with_any_rails(shape: &Shape, placement: Placement, wastes: u32) -> bool {
    let board = shape.adjacency();
    let edges = members(board.all).cartesian_product(Direction::ALL).filter(|&(square, side)| {
        board.next[square][side.index()].is_none() && board.next[square][side.opposite().index()].is_some()
    });
    edges.map(|(square, side)| 1 << (4 * square + side.index())).powerset().any(|open: Vec<EdgeSet>| {
        let drawing = Instance::from(placement.position(shape, None, open.iter().sum()));
        let gadget = Gadget { contract: Some(Contract::Wastes(Count::fixed(wastes))), ..drawing.into() };
        matches!(gadget.check(1, &Budget::default()).unwrap().ruling, Ruling::Holds)
    })
}

#[test]
fn rails_are_found_exactly_where_trying_all_of_them_finds_some() {
    let budget = Budget::default();
    let mut shapes = Vec::new();
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    (0..6).for_each(|_| shapes = Shape::grown(&shapes, &budget).unwrap());
    let mut gadgets = 0;
    let mut near_misses = 0;
    while gadgets < 3 || near_misses < 12 {
        let shape = shapes.choose(&mut rng).unwrap();
        let wastes = rng.random_range(1..=2);
        let mut sets = [1 << rng.random_range(0..6), 0, 0, 0];
        for square in members(63 & !sets[0]) {
            sets[*[0, 1, 2, 2, 2, 2, 2, 3, 3, 3].choose(&mut rng).unwrap()] |= 1 << square;
        }
        let placement = Placement { black_kings: sets[0], black_pawns: sets[1], white_pawns: sets[2] };
        let board = shape.adjacency();
        let mut rails = RailSearch::new(SmallGame::new(&board, wastes), false, &budget);
        let root = rails.game.id(placement);
        let mut turns = Vec::new();
        let found = rails.open_edges(root).unwrap().is_some();
        // A near miss has a turn that parries all the threats on the first.
        let full = rails.game.white_turns(root, Some(EdgeSet::MAX), &mut turns);
        let is_near = full.is_some_and(|full| turns[full..].iter().any(|turn| turns[0].1 & !turn.1 != 0));
        if found && gadgets < 3 || !found && is_near && near_misses < 12 {
            assert_eq!(wastes_with_any_rails(shape, placement, wastes), found, "{shape:?} {placement:?}");
            *(if found { &mut gadgets } else { &mut near_misses }) += 1;
        }
    }
}

#[test]
fn a_found_gadget_depends_on_the_seed_alone() {
    let text = |hunt: Hunt| hunt.gadget.unwrap().to_string();
    let one_thread = Budget::default().with_threads(NonZeroUsize::MIN);
    let found = text(search(GadgetSpace::new(3), 5, "1/1"));
    assert_eq!(text(find(GadgetSpace::new(3), 5, Shard::default(), &one_thread).unwrap()), found);
    let gadget: Gadget = found.parse().unwrap();
    assert!(gadget.has_door() && matches!(gadget.check(1, &one_thread).unwrap().ruling, Ruling::Holds));
}

#[test]
fn one_move_is_wasted_on_six_squares_and_a_spare_move_takes_two_kings() {
    let spare = |space| {
        let gadget = search(GadgetSpace { squares: 6, ..space }, 0, "1/1").gadget?;
        assert_eq!(gadget.instance.position.board().area(), 6);
        gadget.describe(1, &Budget::default()).unwrap().unwrap().wasting?.black_spare_moves
    };
    let one_king = GadgetSpace { black_kings: 1, ..GadgetSpace::new(1) };
    assert_eq!(spare(one_king), Some(0));
    assert_eq!(spare(GadgetSpace { spare_move: true, ..one_king }), None);
    assert_eq!(spare(GadgetSpace { spare_move: true, ..GadgetSpace::new(1) }), Some(1));
}

#[test]
fn shards_cover_the_space_between_them() {
    let space = GadgetSpace { squares: 5, ..GadgetSpace::new(4) };
    let hunts = ["1/1", "1/2", "2/2"].map(|shard| search(space, 0, shard));
    assert!(hunts.iter().all(|hunt| hunt.gadget.is_none() && hunt.stop.is_none()));
    let [whole, first, second] = hunts.map(|hunt| (hunt.covered.boards, hunt.covered.placements));
    // A king on one of n squares, and holes on 1 to 3 of the rest but not on all.
    assert_eq!(whole, (1 + 1 + 2 + 5 + 12, 2 * 3 * 2 + 5 * 4 * 6 + 12 * 5 * 14));
    assert_eq!((first.0 + second.0, first.1 + second.1), whole);
}

#[test]
fn a_stopped_search_does_not_say_none() {
    let budget = Budget::default();
    budget.interrupt();
    let hunt = find(GadgetSpace::new(1), 0, Shard::default(), &budget).unwrap();
    assert_eq!((hunt.stop, hunt.covered.placements), (Some(Stop::Interrupted), 0));
}
