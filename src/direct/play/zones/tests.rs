use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::zone::{Content, Zone};
use super::{Claim, Query, ZoneSearch};
use crate::direct::bits::{Bits, Wide};
use crate::direct::play::game::Game;
use crate::direct::play::samples::{rectangle, seeds};
use crate::direct::state::State;
use crate::game::{MoveLimit, Position, Value, brute};
use crate::runtime::{Budget, Meter};

/// Another position of the zone, by random changes to one or two squares at a time.
fn wander(rng: &mut ChaCha8Rng, zone: &Zone, start: &State<Wide>, squares: &Wide) -> State<Wide> {
    let (mut state, squares) = (start.clone(), squares.minus(&start.kings).iter().collect::<Vec<_>>());
    for _ in 0..rng.random_range(1..8 * squares.len().max(1)) {
        let (mut changed, count) = (state.clone(), rng.random_range(1..=2));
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
    let (budget, mut others, mut deep, mut tied) = (Budget::default(), 0, 0, 0);
    for mut rng in seeds(500) {
        let (width, height) = *[(4, 3), (7, 2), (5, 4), (9, 3)].choose(&mut rng).unwrap();
        let letters = *["..ooooox#", "..oxxxxx#", "...ooooxxxx", "....ooxxOX##"].choose(&mut rng).unwrap();
        let (position, moves) =
            (rectangle(&mut rng, width, height, letters, 0.85), MoveLimit::AtMost(rng.random_range(0..=2)));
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
                        .play
                        .iter()
                        .all(|play| position.play_within(&play.turn(&game.layout), moves).is_ok())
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
