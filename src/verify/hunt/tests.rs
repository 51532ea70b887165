use std::num::NonZeroUsize;

use super::plain_trees::PlainTrees;
use super::*;
use crate::game::{Position, Square};

/// Hunts one rule on a fixed number of boards. `PUSHFIGHT_SOAK=50` gives fifty times as many.
fn hunt(rule: Rule, boards: u64, least_tight: u64) {
    let budget = Budget::default().with_memory_mib(1 << 20).with_threads(NonZeroUsize::MIN);
    let boards = crate::boards::seeds(boards).count() as u64;
    let hunt = Hunt::new(1).rules([rule]).boards(boards).board_time(Duration::from_secs(1));
    let [Hunted { record, failure, .. }] = &hunt.run(&budget)[..] else { panic!("one rule has one result") };
    assert!(record.passed(), "{:?}\n{}", record.doubt, failure.iter().join(""));
    assert!(record.facts.tight >= least_tight, "{:?}", record.facts);
}

#[test]
fn the_sliding_bound_holds_near_boards_where_it_is_tight() {
    hunt(Rule::Sliding, 300, 20);
}

#[test]
fn the_bound_from_trees_holds_near_boards_where_it_is_tight() {
    hunt(Rule::Trees, 500, 100);
}

#[test]
fn the_scope_keeps_the_shortest_mates() {
    hunt(Rule::Scope, 1000, 200);
}

#[test]
fn the_checker_accepts_what_the_bounds_hand_over() {
    hunt(Rule::Evidence, 100, 10);
}

#[test]
fn the_tactics_hold_near_forced_play() {
    hunt(Rule::Tactics, 200, 10);
}

#[test]
fn no_stuck_player_is_said_to_be_free() {
    hunt(Rule::Cage, 2000, 200);
}

#[test]
fn zones_hold_near_positions_that_they_settle() {
    hunt(Rule::Zones, 200, 20);
}

#[test]
fn a_seed_decides_the_boards() {
    let boards = |seed| {
        let mut corpus = Corpus::new(Rule::Sliding, sweep::stream(seed, 0));
        [(); 5].map(|()| corpus.next_board())
    };
    assert_eq!(boards(1), boards(1));
    assert_ne!(boards(1), boards(2));
}

#[test]
fn the_plain_table_shares_the_way_to_two_holes() {
    let position: Position = "#####\n#.o.#\n##o##\n#oOo#\n#####".parse().unwrap();
    let king = position.pushers().next().unwrap();
    let table = PlainTrees::new(&position, king).unwrap();
    let goal = position.board().cell(Square::new(0, 0)).unwrap();
    assert_eq!([0, 1, 2, 3].map(|holes| table.cheapest(&[goal], holes)), [Some(2), Some(4), Some(4), None]);
}
