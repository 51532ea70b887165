use std::ops::ControlFlow;

use rand::RngExt;
use rustc_hash::FxHashSet;

use super::{AnyMoves, Rigour, Tactics, for_word, stuck};
use crate::direct::bits::{Bits, Wide};
use crate::direct::play::game::Game;
use crate::direct::play::samples::{rectangle, seeds, standard};
use crate::direct::state::State;
use crate::game::{MoveLimit, Position, Value, brute};
use crate::runtime::{Budget, Meter};

const BYTES: u64 = 1 << 24;

fn has_mate(position: &Position, moves: MoveLimit) -> bool {
    brute::fewest_moves(position, moves, &Budget::default()).unwrap().is_some()
}

fn safe_results<B: Bits>(game: &Game<B>, tactics: &mut dyn Tactics<B>, state: &State<B>) -> Vec<State<B>> {
    let (budget, mut results) = (Budget::default(), Vec::new());
    let visit = &mut |next: &State<B>, slides: &[_], push| {
        let play = crate::direct::state::Play::new(slides, push);
        assert!(slides.len() as u32 <= game.moves && state.after(&game.layout, &play).as_ref() == Some(next));
        results.push(next.clone());
        ControlFlow::Continue(())
    };
    tactics.each_safe_turn(state, &mut Meter::new(&budget), visit).unwrap();
    results
}

fn keys<B: Bits>(states: &[State<B>]) -> FxHashSet<crate::direct::bits::Key> {
    states.iter().map(State::key).collect()
}

fn assert_safe_turns<B: Bits>(
    game: &Game<B>,
    tactics: &mut dyn Tactics<B>,
    position: &Position,
    safe: &[Position],
) {
    let expected: Vec<_> = safe.iter().map(|next| game.state(next)).collect();
    assert_eq!(keys(&safe_results(game, tactics, &game.state(position))), keys(&expected), "{position:?}");
}

#[test]
fn safe_turns_equal_brute_force() {
    let mut pruned = 0;
    for mut rng in seeds(300) {
        let moves = [0, 1, 2, 2, 2, 3, 5][rng.random_range(0..7)];
        let (position, moves) = (rectangle(&mut rng, 4, 3, "....ooOxxX#", 0.7), MoveLimit::AtMost(moves));
        if has_mate(&position, moves) {
            continue;
        }
        let all = brute::successors(&position, moves, &Budget::default()).unwrap();
        let safe: Vec<_> = all.iter().filter(|next| !has_mate(next, moves)).cloned().collect();
        pruned += usize::from(!safe.is_empty() && safe.len() < all.len());
        let (word, wide) =
            (Game::<u64>::new(position.board(), moves), Game::<Wide>::new(position.board(), moves));
        assert_safe_turns(&word, &mut *for_word(&word, BYTES), &position, &safe);
        assert_safe_turns(&wide, &mut AnyMoves::new(&wide, BYTES), &position, &safe);
    }
    assert!(pruned > 30, "only {pruned} boards had both safe and unsafe turns");
}

#[test]
fn quick_wins_equal_brute_force() {
    let (budget, mut wins) = (Budget::default(), [0; 2]);
    for mut rng in seeds(250) {
        let position = rectangle(&mut rng, 3, 3, "....oOxX", 0.8);
        if has_mate(&position, MoveLimit::STANDARD) {
            continue;
        }
        let game = Game::<u64>::new(position.board(), MoveLimit::STANDARD);
        let value = brute::value(&position, MoveLimit::STANDARD, Some(2), &budget).unwrap();
        for depth in 1..=2 {
            let found = for_word(&game, BYTES).quick_win(
                &game.state(&position),
                depth,
                Rigour::Exact,
                &mut Meter::new(&budget),
            );
            let expected = matches!(value, Value::Win(least) if least <= depth);
            assert_eq!(found.unwrap().is_some(), expected, "{position:?}");
            wins[depth as usize - 1] += u32::from(value == Value::Win(depth));
        }
    }
    assert!(wins.iter().all(|&count| count > 3), "{wins:?}");
}

/// Brute force is too slow here, so the plain generator, which equals it above, stands in.
#[test]
fn two_move_shortcuts_equal_plain_search_on_roomy_boards() {
    let (budget, mut outcomes) = (Budget::default(), [0; 2]);
    let meter = &mut Meter::new(&budget);
    for mut rng in seeds(24) {
        let on_standard = rng.random_bool(0.5);
        let first =
            if on_standard { standard(&mut rng) } else { rectangle(&mut rng, 5, 4, "........ooOxxX#", 0.75) };
        let game = Game::<u64>::new(first.board(), MoveLimit::STANDARD);
        let (mut quick, mut plain) = (for_word(&game, BYTES), AnyMoves::new(&game, BYTES));
        let mut state = game.state(&first);
        while on_standard && plain.mates(&state, meter).unwrap() {
            state = game.state(&standard(&mut rng));
        }
        // A random game, so that what the tactics remember is used again.
        for _ in 0..8 {
            if plain.mates(&state, meter).unwrap() {
                break;
            }
            let results = safe_results(&game, &mut plain, &state);
            assert_eq!(keys(&safe_results(&game, &mut *quick, &state)), keys(&results));
            let mut second = AnyMoves::new(&game, BYTES);
            let mut is_lost = |next: &State<u64>| {
                let meter = &mut Meter::new(&budget);
                let untrapped = &mut |last: &State<u64>| {
                    second.quick_win(last, 1, Rigour::Exact, &mut Meter::new(&budget)).unwrap().is_none()
                };
                stuck::any_turn(&game.layout, next, 2, meter).unwrap().is_none()
                    || plain.safe_turn_to(next, meter, untrapped).unwrap().is_none()
            };
            let found = quick.quick_win(&state, 2, Rigour::Exact, meter).unwrap();
            match &found {
                Some(play) => {
                    let next = state.after(&game.layout, play).expect("a legal turn");
                    assert!(results.contains(&next) && is_lost(&next));
                }
                None => assert!(!results.iter().any(is_lost), "{:?}", game.position(&state)),
            }
            outcomes[usize::from(found.is_some())] += 1;
            let Some(&next) = results.get(rng.random_range(0..results.len().max(1))) else { break };
            state = next;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 5), "{outcomes:?}");
}
