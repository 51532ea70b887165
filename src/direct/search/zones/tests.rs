//! The lemmas of the search over zones, tested on other positions of their zones than the one that was
//! searched.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::zone::{Content, Pocket, Zone};
use super::{Claim, Query, ZoneSearch};
use crate::boards::Family;
use crate::direct::bits::{Bit, Bits, Wide};
use crate::direct::search::GameSearch;
use crate::direct::search::game::Game;
use crate::direct::search::test_positions::{forced, mutated, rectangle, rngs};
use crate::direct::state::State;
use crate::game::{MoveLimit, Position, Value, brute};
use crate::runtime::{Budget, Meter};

/// Another position of the zone, by random changes to one or two squares at a time.
fn wander(rng: &mut ChaCha8Rng, zone: &Zone, start: &State<Wide>, squares: &Wide) -> State<Wide> {
    let mut state = start.clone();
    let squares = squares.minus(&start.kings).iter().collect::<Vec<_>>();
    for _ in 0..rng.random_range(1..8 * squares.len().max(1)) {
        let mut changed = state.clone();
        let count = rng.random_range(1..=2);
        for &bit in squares.sample(rng, count) {
            let sets = [&mut changed.holes, &mut changed.own, &mut changed.foe];
            let content = rng.random_range(0..Content::ALL.len());
            for (index, set) in sets.into_iter().enumerate() {
                if index == content { set.insert(bit) } else { set.remove(bit) }
            }
        }
        if zone.contains(&changed) {
            state = changed;
        }
    }
    state
}

fn is_true(claim: Claim, position: &Position, moves: MoveLimit) -> bool {
    let value = |depth| brute::value(position, moves, Some(depth), &Budget::default()).unwrap();
    match claim {
        Claim::Wins(depth) => matches!(value(depth), Value::Win(_)),
        Claim::Loses(depth) => matches!(value(depth), Value::Loss(_)),
        Claim::NoWin(depth) => !matches!(value(depth), Value::Win(_)),
        Claim::NoLoss(depth) => !matches!(value(depth), Value::Loss(_)),
    }
}

#[test]
fn lemmas_hold_throughout_their_zones() {
    let budget = Budget::default();
    let mut others = 0;
    let mut deep = 0;
    let mut tied = 0;
    for mut rng in rngs(500) {
        let (width, height) = *[(4, 3), (7, 2), (5, 4), (9, 3)].choose(&mut rng).unwrap();
        let letters = *["..ooooox#", "..oxxxxx#", "...ooooxxxx", "....ooxxOX##"].choose(&mut rng).unwrap();
        let position = rectangle(&mut rng, width, height, letters, 0.85);
        let moves = MoveLimit::AtMost(rng.random_range(0..=2));
        let game = Game::<Wide>::new(position.board(), moves);
        let mut state = game.state(&position);
        let mut zones = ZoneSearch::new(game.clone(), &state, 1 << 26);
        for _ in 0..4 {
            let depth = rng.random_range(1..=if moves == MoveLimit::AtMost(0) { 6 } else { 2 });
            let query = if rng.random() { Query::WinsWithin(depth) } else { Query::LosesWithin(depth - 1) };
            let Some(lemma) = zones.search(&state, query, &mut Meter::new(&budget)).unwrap() else { break };
            assert!(lemma.claim.answers(query) && lemma.zone.contains(&state));
            let other = wander(&mut rng, &lemma.zone, &state, &game.layout.squares);
            for member in [&state, &other] {
                let position = game.position(member);
                assert!(is_true(lemma.claim, &position, moves), "{:?}, {moves}: {position:?}", lemma.claim);
                assert!(
                    lemma
                        .turn
                        .iter()
                        .all(|turn| position.play_within(&turn.to_turn(&game.layout), moves).is_ok())
                );
            }
            others += u32::from(other != state);
            deep += u32::from(matches!(lemma.claim, Claim::Wins(2..) | Claim::Loses(1..)));
            tied += u32::from(lemma.zone.ties.len() > 0);
            // The next question is about a position that shares some of the lemmas.
            state = other;
        }
    }
    assert!(others > 500 && deep > 50 && tied > 50, "{others} {deep} {tied}");
}

/// Whether deepening, which uses no zones, agrees with a claim.
fn is_confirmed(claim: Claim, position: &Position, search: &mut GameSearch) -> bool {
    let budget = &Budget::default();
    match claim {
        Claim::Wins(depth) => search.wins(position, depth, budget).unwrap(),
        Claim::Loses(depth) => search.loses(position, depth, budget).unwrap(),
        Claim::NoWin(depth) => !search.wins(position, depth, budget).unwrap(),
        Claim::NoLoss(depth) => !search.loses(position, depth, budget).unwrap(),
    }
}

/// The position with one of the squares changed, in each way that the zone allows.
fn neighbours(zone: &Zone, state: &State<Wide>, squares: &Wide) -> Vec<State<Wide>> {
    let changed = |(bit, content): (Bit, Content)| {
        let mut other = state.clone();
        for (set, held) in [&mut other.holes, &mut other.own, &mut other.foe].into_iter().zip(Content::ALL) {
            if held == content { set.insert(bit) } else { set.remove(bit) }
        }
        other
    };
    let changes = squares
        .minus(&state.kings)
        .iter()
        .flat_map(|bit| Content::ALL.map(|content| (bit, content)))
        .collect::<Vec<_>>();
    changes.into_iter().map(changed).filter(|other| other != state && zone.contains(other)).collect()
}

/// Proves a lemma about a position, and tests it where a zone that is too large by one square would show.
fn lemma_is_tested(rng: &mut ChaCha8Rng, position: &Position, moves: u64) -> bool {
    let budget = Budget::default();
    let limit = MoveLimit::AtMost(moves);
    let game = Game::<Wide>::new(position.board(), limit);
    let state = game.state(position);
    let depth = rng.random_range(1..=if moves == 0 { 6 } else { 2 });
    let query = if rng.random() { Query::WinsWithin(depth) } else { Query::LosesWithin(depth - 1) };
    let mut zones = ZoneSearch::new(game.clone(), &state, 1 << 26);
    let Some(lemma) = zones.search(&state, query, &mut Meter::new(&budget)).unwrap() else { return false };
    let mut search = GameSearch::new(position.board(), limit, &Budget::default().with_memory_mib(8));
    let mut members = neighbours(&lemma.zone, &state, &game.layout.squares);
    for _ in 0..8 {
        members.push(wander(rng, &lemma.zone, &state, &game.layout.squares));
    }
    for member in members.iter().chain([&state]) {
        let position = game.position(member);
        assert!(
            is_confirmed(lemma.claim, &position, &mut search),
            "{:?}, {moves}: {position:?}",
            lemma.claim
        );
    }
    true
}

#[test]
fn lemmas_hold_at_the_edges_of_their_zones_with_up_to_four_moves() {
    let mut tested = [0; 5];
    for mut rng in rngs(400) {
        let mut position = forced(&mut rng);
        let moves = rng.random_range(0..tested.len());
        for _ in 0..3 {
            tested[moves] += u32::from(lemma_is_tested(&mut rng, &position, moves as u64));
            position = mutated(&mut rng, &position);
        }
    }
    assert!(tested.iter().all(|&count| count > 100), "{tested:?}");
}

#[test]
fn lemmas_hold_on_wide_boards_of_odd_shapes() {
    let family =
        Family { widths: 5..=9, heights: 2..=4, letters: "...ooooooxxxX##-", holes: 0..=0, rails: 0.85 };
    let mut tested = [0; 3];
    for mut rng in rngs(400) {
        let position = family.board(rng.random()).parse::<Position>().unwrap();
        let moves = rng.random_range(0..=3);
        let words = crate::direct::bits::bits_needed(position.board()).div_ceil(64).clamp(1, 3) as usize;
        tested[words - 1] += u32::from(lemma_is_tested(&mut rng, &position, moves));
    }
    assert!(tested.iter().all(|&count| count > 30), "{tested:?}");
}

#[test]
fn a_zone_looks_into_a_pocket_that_another_of_its_pockets_overlaps() {
    let pocket =
        |bits: &[u32]| Pocket { squares: bits.iter().copied().map(Bit).collect(), pawn: Content::Own };
    let whole = pocket(&[1, 2, 3]);
    let mut zone = Zone::default();
    zone.require_pocket(&whole);
    zone.require_pocket(&pocket(&[7, 8]));
    assert!(!zone.looks_into(&whole));
    // Moving the pawn to square 3 would now leave the zone.
    zone.require_pocket(&pocket(&[1, 2]));
    assert!(zone.looks_into(&whole));
}
