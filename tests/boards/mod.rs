//! Seeded random boards as text, for the property tests.

use std::ops::RangeInclusive;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A family of boards. Each square is drawn from `letters`. Then each side gets a king, and most boards an enemy
/// pawn at an open edge. Half the boards have their colours swapped.
pub struct Family {
    pub widths: RangeInclusive<usize>,
    pub heights: RangeInclusive<usize>,
    pub letters: &'static str,
    /// Holes besides those among the letters.
    pub holes: RangeInclusive<usize>,
    /// How often a place around the grid is railed.
    pub rails: f64,
}

/// The seeds of a test. Set `PUSHFIGHT_SOAK=50` to run fifty times as many.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("PUSHFIGHT_SOAK").map_or(1, |factor| factor.parse().expect("a whole number"))
}

impl Family {
    /// One board. A spare square far from the others often widens it to just within or beyond one or two words.
    pub fn board(&self, seed: u64) -> String {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (width, height) = (rng.random_range(self.widths.clone()), rng.random_range(self.heights.clone()));
        let mut rows = vec![vec![b'-'; width + 2]; height + 2];
        for (y, row) in rows.iter_mut().enumerate() {
            for (x, place) in row.iter_mut().enumerate() {
                if (1..=width).contains(&x) && (1..=height).contains(&y) {
                    *place = self.letters.as_bytes()[rng.random_range(0..self.letters.len())];
                } else if rng.random_bool(self.rails) {
                    *place = b'#';
                }
            }
        }
        let holes = vec![b'.'; rng.random_range(self.holes.clone())];
        for letter in holes.into_iter().chain([if seed.is_multiple_of(4) { b'X' } else { b'Y' }]) {
            rows[rng.random_range(1..=height)][rng.random_range(1..=width)] = letter;
        }
        let (x, y) = (rng.random_range(1..=width), rng.random_range(1..=height));
        let sides = [
            ((x, 1), (x, 0)),
            ((x, height), (x, height + 1)),
            ((1, y), (0, y)),
            ((width, y), (width + 1, y)),
        ];
        if let Some(&(edge, beyond)) =
            sides.get(rng.random_range(0..5)).filter(|side| rows[side.0.1][side.0.0] != b'Y')
        {
            (rows[edge.1][edge.0], rows[beyond.1][beyond.0]) = (b'x', b'-');
        }
        let mut places =
            std::iter::repeat_with(|| (rng.random_range(1..=width), rng.random_range(1..=height)));
        let (x, y) = places.by_ref().take(5).find(|&(x, y)| rows[y][x] != b'Y').unwrap_or((1, 1));
        rows[y][x] = b'O';
        if seed % 2 == 1 {
            let swap = |letter: &mut u8| {
                *letter = b"oOPxXY".iter().position(|x| x == letter).map_or(*letter, |x| b"xXYoOP"[x])
            };
            rows.iter_mut().flatten().for_each(swap);
        }
        let bits = [0, 0, 65, 129, 200][rng.random_range(0..5)];
        let wanted = bits / height.max(2) + rng.random_range(0..2);
        if wanted > width + 3 {
            let row = &mut rows[rng.random_range(1..=height)];
            row.resize(wanted - 1, b'-');
            row.push(b'.');
        }
        if rng.random_bool(0.5) {
            let length = rows.iter().map(Vec::len).max().unwrap_or_default();
            for row in &mut rows {
                row.resize(length, b'-');
                row.reverse();
            }
        }
        rows.iter().map(|row| format!("{}\n", String::from_utf8_lossy(row))).collect()
    }
}
