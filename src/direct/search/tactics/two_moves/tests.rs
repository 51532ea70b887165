//! Retreats and escapes, against the worst placements of the enemy's pieces.

use std::ops::ControlFlow;

use itertools::Itertools;
use rand::RngExt;

use super::escape::{Escape, Escapes};
use super::retreat::{Retreats, Side};
use crate::direct::bits::{Bits, Word};
use crate::direct::kernel;
use crate::direct::layout::Layout;
use crate::direct::search::game::Game;
use crate::direct::search::tactics::Rigour;
use crate::direct::search::tactics::move_tree::{Focus, MoveTree};
use crate::direct::search::test_positions::{rectangle, rngs};
use crate::direct::state::State;
use crate::game::MoveLimit;
use crate::runtime::{Budget, Meter};

const BYTES: u64 = 1 << 20;

/// The position with enemy pawns on these squares, and no other enemies but the anchored king.
fn against(layout: &Layout<u64>, state: &State<u64>, pawns: u64) -> State<u64> {
    let foe = pawns | state.anchor;
    State { foe, holes: layout.squares & !state.own & !foe, kings: state.pushers() | state.anchor, ..*state }
}

/// Whether some quiet turn leaves no piece of the mover's at an open edge.
fn can_shelter(layout: &Layout<u64>, start: &State<u64>) -> bool {
    let shelters = |state: &State<u64>| {
        let visit = |_, next: &State<u64>| {
            if next.foe.meets(&layout.rim) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        state.each_push(layout, visit).is_break()
    };
    let budget = Budget::default();
    let mut tree = MoveTree::new(layout, start, 2);
    let mut found = shelters(start);
    while !found && tree.advance().is_some() {
        found = tree
            .branch(&Focus::Everywhere, &mut Meter::new(&budget), &mut |state, _, _| Ok(shelters(state)))
            .unwrap();
    }
    found
}

#[test]
fn an_invulnerable_side_has_a_retreat_wherever_the_enemies_stand() {
    let budget = Budget::default();
    let mut tight = 0;
    for mut rng in rngs(600) {
        let position = rectangle(&mut rng, 4, 4, "..........ooO#", 0.9);
        let game = Game::<u64>::new(position.board(), MoveLimit::STANDARD);
        let layout = &game.layout;
        let start = State { anchor: 0, ..game.state(&position) };
        let mut retreats = Retreats::new(&game, Rigour::MatesOnly, BYTES);
        let mut is_invulnerable = |enemies| {
            let side = Side { pieces: start.own, kings: start.pushers(), enemies };
            retreats.id_if_vulnerable(side, &mut Meter::new(&budget)).unwrap().is_none()
        };
        let Some(most) = (1..=4).take_while(|&enemies| is_invulnerable(enemies)).last() else { continue };
        tight += u32::from(most < 4);
        for pawns in (layout.squares & !start.own).bits().combinations(most as usize).map(u64::from_bits) {
            let state = against(layout, &start, pawns);
            assert!(can_shelter(layout, &state), "{:?}", game.position(&state));
        }
    }
    assert!(tight > 50, "{tight}");
}

#[test]
fn a_reusable_escape_works_with_enemies_on_all_the_squares_that_it_does_not_need() {
    let budget = Budget::default();
    let mut tested = [0; 2];
    for mut rng in rngs(3000) {
        let (width, height) = (rng.random_range(4..=6), rng.random_range(3..=4));
        let position = rectangle(&mut rng, width, height, "..........ooOxx#", 0.8);
        let game = Game::<u64>::new(position.board(), MoveLimit::STANDARD);
        let layout = &game.layout;
        let start = game.state(&position);
        let meter = &mut Meter::new(&budget);
        let mut escapes = Escapes::new(&game, Rigour::MatesOnly, BYTES);
        let side = Side { pieces: start.own, kings: start.pushers(), enemies: start.foe.count() };
        let Some(side) = escapes.retreats.id_if_vulnerable(side, meter).unwrap() else { continue };
        // The second answer may be the turn that was remembered from the first.
        for _ in 0..2 {
            let Escape::Reusable(needs) = escapes.find(side, &start, meter).unwrap() else { continue };
            tested[usize::from(needs.present != 0)] += 1;
            for pawns in [needs.present, layout.squares & !start.own & !needs.absent] {
                let state = against(layout, &start, pawns);
                let has_escape = kernel::mates(layout, &state, 2) || can_shelter(layout, &state);
                assert!(has_escape, "{:?}", game.position(&state));
            }
        }
    }
    assert!(tested.iter().all(|&count| count > 200), "{tested:?}");
}
