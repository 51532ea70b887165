//! The tactics against brute force, and the shortcuts for two moves against the plain listing of turns.

use std::ops::ControlFlow;

use itertools::Itertools;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::cage::{self, Cage};
use super::{AnyMoves, Rigour, Tactics, for_word, stuck};
use crate::boards::Family;
use crate::direct::bits::{Bits, Wide, Word, bits_needed};
use crate::direct::search::game::Game;
use crate::direct::search::test_positions::{mutated, rectangle, rngs, standard};
use crate::direct::state::State;
use crate::game::{MoveLimit, Position, Value, brute};
use crate::runtime::{Budget, Meter};

const BYTES: u64 = 1 << 24;

fn has_mate(position: &Position, moves: MoveLimit) -> bool {
    brute::fewest_moves(position, moves, &Budget::default()).unwrap().is_some()
}

fn safe_results<B: Bits>(game: &Game<B>, tactics: &mut dyn Tactics<B>, state: &State<B>) -> Vec<State<B>> {
    let budget = Budget::default();
    let mut results = Vec::new();
    let visit = &mut |next: &State<B>, moves: &[_], push| {
        let turn = crate::direct::state::BitTurn::new(moves, push);
        assert!(
            moves.len() as u32 <= game.move_limit && state.after(&game.layout, &turn).as_ref() == Some(next)
        );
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
    for mut rng in rngs(300) {
        let moves = [0, 1, 2, 2, 2, 3, 5][rng.random_range(0..7)];
        let position = rectangle(&mut rng, 4, 3, "....ooOxxX#", 0.7);
        let moves = MoveLimit::AtMost(moves);
        if has_mate(&position, moves) {
            continue;
        }
        let all = brute::successors(&position, moves, &Budget::default()).unwrap();
        let safe: Vec<_> = all.iter().filter(|next| !has_mate(next, moves)).cloned().collect();
        pruned += usize::from(!safe.is_empty() && safe.len() < all.len());
        let word = Game::<u64>::new(position.board(), moves);
        let wide = Game::<Wide>::new(position.board(), moves);
        assert_safe_turns(&word, &mut *for_word(&word, BYTES), &position, &safe);
        assert_safe_turns(&wide, &mut AnyMoves::new(&wide, BYTES), &position, &safe);
    }
    assert!(pruned > 30, "only {pruned} boards had both safe and unsafe turns");
}

#[test]
fn quick_wins_equal_brute_force() {
    let budget = Budget::default();
    let mut wins = [0; 2];
    for mut rng in rngs(250) {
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

/// The two kinds of tactics for one game. The plain kind is compared with brute force above, and is far
/// quicker than it.
struct Rivals<W> {
    game: std::sync::Arc<Game<W>>,
    quick: Box<dyn Tactics<W>>,
    plain: [AnyMoves<W>; 2],
}

impl<W: Word> Rivals<W> {
    fn new(position: &Position) -> Self {
        let game = Game::new(position.board(), MoveLimit::STANDARD);
        Self { quick: for_word(&game, BYTES), plain: [(); 2].map(|()| AnyMoves::new(&game, BYTES)), game }
    }

    /// Compares the safe turns and the wins within 2, unless the mover has a mate. Gives the results of the
    /// safe turns, and whether one of them wins.
    fn compare(&mut self, state: &State<W>) -> Option<(Vec<State<W>>, bool)> {
        let Self { game, quick, plain: [plain, second] } = self;
        let budget = Budget::default();
        let meter = &mut Meter::new(&budget);
        if plain.mates(state, meter).unwrap() {
            return None;
        }
        let results = safe_results(game, plain, state);
        assert!(
            keys(&safe_results(game, &mut **quick, state)) == keys(&results),
            "{:?}",
            game.position(state)
        );
        let mut is_lost = |next: &State<W>| {
            let meter = &mut Meter::new(&budget);
            let untrapped = &mut |last: &State<W>| {
                second.quick_win(last, 1, Rigour::Exact, &mut Meter::new(&budget)).unwrap().is_none()
            };
            stuck::any_turn(&game.layout, next, 2, meter).unwrap().is_none()
                || plain.safe_turn_to(next, meter, untrapped).unwrap().is_none()
        };
        let found = quick.quick_win(state, 2, Rigour::Exact, meter).unwrap();
        match &found {
            Some(turn) => {
                let next = state.after(&game.layout, turn).expect("a legal turn");
                assert!(results.contains(&next) && is_lost(&next), "{:?}", game.position(state));
            }
            None => assert!(!results.iter().any(is_lost), "{:?}", game.position(state)),
        }
        Some((results, found.is_some()))
    }
}

#[test]
fn two_move_shortcuts_equal_plain_search_on_roomy_boards() {
    let mut outcomes = [0; 2];
    for mut rng in rngs(24) {
        let on_standard = rng.random_bool(0.5);
        let mut first = rectangle(&mut rng, 5, 4, "........ooOxxX#", 0.75);
        while on_standard && (first.board().area() != 26 || has_mate(&first, MoveLimit::STANDARD)) {
            first = standard(&mut rng);
        }
        let mut rivals = Rivals::<u64>::new(&first);
        let mut state = rivals.game.state(&first);
        // A random game, so that what the tactics remember is used again.
        for _ in 0..8 {
            let Some((results, wins)) = rivals.compare(&state) else { break };
            outcomes[usize::from(wins)] += 1;
            let Some(&next) = results.get(rng.random_range(0..results.len().max(1))) else { break };
            state = next;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 5), "{outcomes:?}");
}

/// Changes a position again and again, and keeps each change that makes or unmakes a win within 2. So it
/// stays where few turns win, and a rule that skips one too many shows. Gives the number of such changes.
fn walk_along_the_edge<W: Word>(rng: &mut ChaCha8Rng, mut position: Position) -> u32 {
    let mut rivals = Rivals::<W>::new(&position);
    let mut last = None;
    let mut flips = 0;
    for _ in 0..30 {
        let other = mutated(rng, &position);
        if other.board() != &*rivals.game.board {
            rivals = Rivals::new(&other);
        }
        let state = rivals.game.state(&other);
        let Some((_, wins)) = rivals.compare(&state) else { continue };
        if last.replace(wins) == Some(!wins) {
            flips += 1;
        } else if flips > 0 {
            continue;
        }
        position = other;
    }
    flips
}

#[test]
fn two_move_shortcuts_equal_plain_search_near_wins_on_odd_shapes() {
    let families = [
        Family { widths: 3..=4, heights: 3..=3, letters: "......oox#-", holes: 0..=0, rails: 0.75 },
        Family { widths: 4..=5, heights: 2..=3, letters: "...ooooxx#", holes: 0..=0, rails: 0.8 },
        Family { widths: 5..=6, heights: 1..=2, letters: ".....oox", holes: 0..=0, rails: 0.9 },
    ];
    let mut flips = [0; 2];
    for (mut rng, family) in rngs(450).zip(families.iter().cycle()) {
        let position: Position = family.board(rng.random()).parse().unwrap();
        match bits_needed(position.board()) {
            ..=64 => flips[0] += walk_along_the_edge::<u64>(&mut rng, position),
            65..=128 => flips[1] += walk_along_the_edge::<u128>(&mut rng, position),
            _ => {}
        }
    }
    assert!(flips.iter().all(|&count| count > 50), "{flips:?}");
}

/// The only win within 2 spends both moves on holes in the row, beyond the first enemy piece or before it.
#[test]
fn two_move_shortcuts_equal_plain_search_near_wins_that_fill_a_row() {
    let boards = [
        "-######- #Ox..x.- -##oo##- -######- #Yx..#-- -####---",
        "-#######- #Ooo..x.- -###oo##- -#######- #Yx..#--- -####----",
    ];
    for (mut rng, board) in rngs(6).zip(boards.iter().cycle()) {
        let position: Position = board.replace(' ', "\n").parse().unwrap();
        let mut rivals = Rivals::<u128>::new(&position);
        let state = rivals.game.state(&position);
        assert!(rivals.compare(&state).is_some_and(|(_, wins)| wins));
        walk_along_the_edge::<u128>(&mut rng, position);
    }
}

#[test]
fn a_cage_that_is_impossible_has_no_placement() {
    let mut tight = 0;
    for mut rng in rngs(200) {
        let (width, height) = [(4, 3), (3, 3), (6, 2)][rng.random_range(0..3)];
        let position = rectangle(&mut rng, width, height, "........ooO#-", 0.6);
        let game = Game::<u64>::new(position.board(), MoveLimit::AtMost(1));
        let layout = &game.layout;
        let start = game.state(&position);
        let own = start.own;
        let kings = start.pushers();
        let free = layout.squares & !start.own;
        for band in cage::bands(layout).into_iter().chain(free.bits().map(u64::single)) {
            let withstands = |&enemies: &u32| Cage::is_impossible(layout, &band, &own, &kings, enemies);
            let Some(most) = (1..=free.count()).take_while(withstands).last() else { continue };
            tight += u32::from(most < free.count());
            for foe in free.bits().combinations(most as usize).map(u64::from_bits) {
                for anchor in (foe & band).bits().map(u64::single) {
                    let state = State { own, foe, holes: free & !foe, kings: kings | anchor, anchor };
                    let position = game.position(&state);
                    let value = brute::value(&position, MoveLimit::AtMost(1), Some(0), &Budget::default());
                    assert_ne!(value, Ok(Value::Loss(0)), "{position:?}");
                }
            }
        }
    }
    assert!(tight > 200, "{tight}");
}

/// The walk keeps each change after which the proof still succeeds, and so comes to boards where it only just does.
#[test]
fn a_sure_reply_is_there_after_every_turn() {
    let budget = Budget::default();
    // For any reply and for a mate: the boards on which it is sure, and those next to one where it is not there.
    let mut counts = [[0; 2]; 2];
    for (mut rng, is_mate) in rngs(600).zip([false, true].into_iter().cycle()) {
        let moves = MoveLimit::AtMost([0, 1, 1, 1, 2][rng.random_range(0..5)]);
        let letters =
            ["........oOxxX#", "......ooooOxX", ".......OxxxxX-", "......ooOX"][rng.random_range(0..4)];
        let rails = if is_mate { 0.3 } else { 0.9 };
        let mut position = rectangle(&mut rng, 5, 4, letters, rails);
        let mut was_sure = false;
        for _ in 0..30 {
            let other = mutated(&mut rng, &position);
            let is_sure =
                super::probe::has_sure_reply(&other, moves, is_mate, &mut Meter::new(&budget)).unwrap();
            if !is_sure && !was_sure {
                position = other;
                continue;
            }
            let has_reply = |next: &Position| match is_mate {
                true => has_mate(next, moves),
                false => brute::value(next, moves, Some(0), &budget) != Ok(Value::Loss(0)),
            };
            let is_there = brute::successors(&other, moves, &budget).unwrap().iter().all(has_reply);
            assert!(is_there || !is_sure, "{other:?} with {moves} moves");
            counts[usize::from(is_mate)][0] += u32::from(is_sure);
            counts[usize::from(is_mate)][1] += u32::from(!is_there);
            if is_sure {
                position = other;
                was_sure = true;
            }
        }
    }
    assert!(counts.as_flattened().iter().all(|&count| count > 30), "{counts:?}");
}
