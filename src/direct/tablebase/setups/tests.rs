//! Set-ups against brute force, on tiny boards.

use super::*;
use crate::direct::tablebase::turns::merit;
use crate::game::{Position, Tile, brute};

/// Every way to place a side's pieces on these squares.
fn lineups(position: &Position, colour: Colour, squares: &[Square]) -> Vec<Lineup> {
    let pieces = Lineup::of(position, colour).pieces().iter().map(|entry| entry.1).collect_vec();
    let orders = squares.iter().copied().permutations(pieces.len());
    orders.map(|squares| Lineup::new(squares.into_iter().zip(pieces.iter().copied()))).unique().collect()
}

fn placed(position: &Position, sides: [&Lineup; 2]) -> Position {
    let mut setup = position.setup();
    position.board().squares().for_each(|square| setup.set(square, Tile::Empty));
    sides
        .iter()
        .flat_map(|side| side.pieces())
        .for_each(|&(square, piece)| setup.set(square, Tile::Piece(piece)));
    setup.build().unwrap()
}

#[test]
fn every_pair_has_the_value_that_brute_force_gives() {
    let budget = Budget::default();
    let mut values = Vec::new();
    for text in [
        "moves: 1\n-####-\n#Oo.x#\n-..X.-\n-####-",
        "moves: 0\nOoX\n.x.\narea: white a1 to b2\narea: black b1 to c2",
        "moves: 2\n-###-\n#OO.#\n-.X.-\n#..x#\n-###-\narea: white a1 to c1, a2\narea: black a3 to c3\narea: black c2",
        "moves: unlimited\n#####\n#O.X#\n-.o.-\n#####\narea: white a1 to b2",
        "moves: 3\n-####-\n#Oo.x#\n-....-",
        "moves: 1\n-####-\n#oo.X#\n-....-",
    ] {
        let instance: Instance = text.parse().unwrap();
        let position = &instance.position;
        let table = temporary_table(position, instance.move_limit(), &budget).unwrap();
        let setups = Setups::solve(&instance, Some(&table), &budget).unwrap();
        let whites = lineups(position, Colour::White, &instance.setup_area(Colour::White));
        assert_eq!(setups.setups.len(), whites.len(), "{text}");
        let mut pairs = Vec::new();
        for white in whites {
            let mut area = instance.setup_area(Colour::Black);
            area.retain(|&square| white.pieces().iter().all(|piece| piece.0 != square));
            let replies = Setups::replies(&instance, &white, Some(&table), &budget).unwrap();
            assert_eq!(replies.len(), lineups(position, Colour::Black, &area).len(), "{text}");
            for reply in &replies {
                let start = placed(position, [&white, &reply.black]);
                assert_eq!(
                    brute::value(&start, instance.move_limit(), None, &budget),
                    Ok(reply.value),
                    "{text}\n{start}"
                );
            }
            assert!(
                replies.is_sorted_by_key(|reply| merit(reply.value)) && setups.setups.contains(&replies[0]),
                "{text}"
            );
            pairs.extend(replies.iter().map(|reply| (reply.value, 1)));
        }
        assert_eq!(setups.pairs, ValueCounts::new(pairs).0, "{text}");
        assert_eq!(
            Some(setups.value),
            setups.setups.iter().map(|pair| pair.value).max_by_key(|&value| merit(value))
        );
        values.extend(setups.pairs.iter().map(|entry| entry.0));
    }
    assert!(values.iter().unique().count() >= 5, "{values:?}");
}

#[test]
fn a_set_up_parses_as_it_prints() {
    assert_eq!("od2 Oc2,Ob10".parse::<Lineup>().unwrap().to_string(), "Ob10,Oc2,od2");
    for wrong in ["c2", "Oc2,oc2", "Pc2", "O"] {
        assert!(wrong.parse::<Lineup>().is_err(), "{wrong}");
    }
}
