//! Counts the standard positions in which White mates in one turn.
//!
//! `cargo run --release --example count [-- --shard I/N]`. Maks Verver's count is 340,787,248,692 of
//! 401,567,166,000, and the counts of the shards add up to it.
//!
//! Three kinds of difference cannot matter, and such positions are counted together:
//! - which of Black's four pieces without the anchor are kings, since Black does not push in this turn;
//! - a half turn of the board;
//! - which black piece has the anchor, among those that are in no line from an open edge to a black piece there.

use clap::Parser;
use itertools::Itertools;
use pushfight::game::{Direction, Edge, Position, Square};
use pushfight::{Kernel, Masks, Shard};
use rayon::prelude::*;

const PUBLISHED: u64 = 340_787_248_692;

/// The ways to choose Black's other two kings.
const KING_CHOICES: u64 = 6;

/// Counts the mates in 1 among all standard positions
#[derive(Parser)]
struct Arguments {
    /// Count only every Nth placement of Black's pieces, from the Ith
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
}

struct Counter {
    kernel: Kernel,
    /// Row by row, so that a half turn reverses the list.
    squares: Vec<u64>,
    /// Each square at an open edge, and its whole row or column towards that edge.
    lines: Vec<(u64, u64)>,
}

impl Counter {
    fn new() -> Self {
        let position: Position = "0".parse().expect("the first standard position");
        let board = position.board();
        let kernel = Kernel::new(board).expect("the standard board fits a word");
        let open = board
            .squares()
            .cartesian_product(Direction::ALL)
            .filter(|&(x, side)| board.edge(x, side) == Some(Edge::Open));
        let lines = open.map(|(edge, side): (Square, Direction)| {
            let ray = std::iter::successors(Some(edge), |square| square.neighbour(side.opposite()));
            (kernel.mask(edge), ray.map(|square| kernel.mask(square)).take_while(|&mask| mask != 0).sum())
        });
        Self {
            lines: lines.collect(),
            squares: board.squares().map(|square| kernel.mask(square)).collect(),
            kernel,
        }
    }

    /// Black's squares, one of each pair that a half turn swaps. Five squares are never their own image.
    fn placements(&self) -> Vec<u64> {
        let mask = |places: [usize; 5]| places.iter().map(|&place| self.squares[place]).sum::<u64>();
        let turned = |places: [usize; 5]| places.map(|place| self.squares.len() - 1 - place);
        (0..self.squares.len())
            .array_combinations()
            .filter(|&places| mask(places) < mask(turned(places)))
            .map(mask)
            .collect()
    }

    /// The mates with Black on these squares, over all anchors and all placements of White.
    fn with_black(&self, enemies: u64) -> u64 {
        let lines = self.lines.iter().filter(|line| line.0 & enemies != 0).fold(0, |all, line| all | line.1);
        let in_lines = self.squares.iter().filter(|&&square| square & enemies & lines != 0);
        let elsewhere = u64::from((enemies & !lines).count_ones());
        let anchors = in_lines.map(|&anchor| (anchor, 1)).chain((elsewhere > 0).then_some((0, elsewhere)));
        anchors.map(|(anchor, times)| times * self.with_anchor(enemies, anchor)).sum()
    }

    fn with_anchor(&self, enemies: u64, anchor: u64) -> u64 {
        let free = self.squares.iter().copied().filter(|square| square & enemies == 0).collect_vec();
        let mut mates = 0;
        for [a, b, c] in free.iter().array_combinations() {
            let kings = a | b | c;
            let rest = free.iter().copied().filter(|square| square & kings == 0).collect_vec();
            for (index, first) in rest.iter().enumerate() {
                let mated = |&second: &&u64| {
                    self.kernel.mates(Masks { kings, pawns: first | second, enemies, anchor })
                };
                mates += rest[..index].iter().filter(mated).count() as u64;
            }
        }
        mates
    }
}

fn main() -> std::process::ExitCode {
    let (shard, counter) = (Arguments::parse().shard, Counter::new());
    let placements =
        counter.placements().into_iter().zip(0..).filter(|entry| shard.holds(entry.1)).collect_vec();
    let progress = indicatif::ProgressBar::new(placements.len() as u64);
    let counts = placements.par_iter().map(|entry| counter.with_black(entry.0)).inspect(|_| progress.inc(1));
    let mates = 2 * KING_CHOICES * counts.sum::<u64>();
    progress.finish_and_clear();
    println!("{mates}");
    if shard == Shard::default() && mates != PUBLISHED {
        eprintln!("error: the published count is {PUBLISHED}");
        return std::process::ExitCode::FAILURE;
    }
    std::process::ExitCode::SUCCESS
}

#[cfg(test)]
mod tests {
    use pushfight::game::MoveLimit;
    use pushfight::{Budget, brute};

    use super::*;

    #[test]
    fn the_groups_cover_every_position_once() {
        let white = (21 * 20 * 19 / 6) * (18 * 17 / 2);
        assert_eq!(Counter::new().placements().len() as u64 * 2 * KING_CHOICES * 5 * white, 401_567_166_000);
    }

    #[test]
    fn anchors_counted_together_give_the_same_total() {
        let counter = Counter::new();
        for enemies in counter.placements().into_iter().step_by(4001) {
            let anchors = counter.squares.iter().filter(|&&square| square & enemies != 0);
            assert_eq!(
                counter.with_black(enemies),
                anchors.map(|&anchor| counter.with_anchor(enemies, anchor)).sum::<u64>()
            );
        }
    }

    /// Each position of the slice is also tried after a half turn.
    #[test]
    fn a_slice_agrees_with_the_plain_rules() {
        let (counter, budget) = (Counter::new(), Budget::default());
        for index in (0..401_567_166_000u64).step_by(133_855_721) {
            let position: Position = index.to_string().parse().unwrap();
            let letters = position.to_string().lines().rev().collect::<String>().replace(['#', '-'], "");
            let expected = brute::fewest_moves(&position, MoveLimit::STANDARD, &budget).unwrap().is_some();
            for squares in [counter.squares.clone(), counter.squares.iter().rev().copied().collect()] {
                let mask = |set: &str| {
                    letters.chars().zip(&squares).filter(|x| set.contains(x.0)).map(|x| x.1).sum::<u64>()
                };
                let masks =
                    Masks { kings: mask("O"), pawns: mask("o"), enemies: mask("xXY"), anchor: mask("Y") };
                assert_eq!(counter.kernel.mates(masks), expected, "{index}");
            }
        }
    }
}
