//! The bulk kernel against the scalar one.

use fearless_simd::Level;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::boards::{Family, seeds};
use crate::game::Position;

/// The scalar kernel equals the general search, which equals brute force.
#[test]
fn the_bulk_kernel_equals_the_scalar_one() {
    let family = Family { widths: 1..=7, heights: 1..=8, letters: "..........#-", holes: 0..=0, rails: 0.7 };
    let boards = seeds(60).map(|seed| family.board(seed)).chain(["0".to_owned()]);
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut answers = [0; 2];
    for text in boards {
        let position: Position = text.parse().unwrap();
        let Some(kernel) = Kernel::new(position.board()) else { continue };
        let random = |_| {
            let mut masks = Masks { kings: 0, pawns: 0, enemies: 0, anchor: 0 };
            let crowding = rng.random_range(7..25);
            for bit in position.board().squares().map(|square| kernel.mask(square)) {
                match rng.random_range(0..crowding) {
                    0 => masks.kings |= bit,
                    1..=3 => masks.pawns |= bit,
                    4 | 5 => masks.enemies |= bit,
                    6 => (masks.enemies, masks.anchor) = (masks.enemies | bit, bit),
                    _ => {}
                }
            }
            masks
        };
        let positions: Vec<Masks> = (0..if text == "0" { 40_000 } else { 2_345 }).map(random).collect();
        let expected: Vec<bool> = positions.iter().map(|&masks| kernel.mates(masks)).collect();
        for level in [Level::new(), Level::baseline()] {
            assert!(kernel.mates_each_at(level, &positions) == expected, "{level:?}\n{text}");
        }
        for length in [0, 1, 17, 512, 513] {
            assert_eq!(kernel.mates_each(&positions[..length]), expected[..length]);
        }
        expected.iter().for_each(|&mate| answers[usize::from(mate)] += 1);
    }
    assert!(answers.iter().all(|&count| count > 10_000), "{answers:?}");
}
