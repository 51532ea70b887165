//! Counts the standard positions in which White mates in one turn.
//!
//! `cargo run --release --example count [-- --shard I/N] [--kernel]`. Maks Verver's count is 340,787,248,692 of
//! 401,567,166,000, and the counts of the shards add up to it.
//!
//! Three kinds of difference cannot matter, and such positions are counted together:
//! - which of Black's four pieces without the anchor are kings, since Black does not push in this turn;
//! - a half turn of the board;
//! - which black piece has the anchor, among those that are in no ray from an open edge with a black piece at it.

mod geometry;
mod shared;

use clap::Parser;
use itertools::Itertools;
use pushfight::game::{Direction, Edge, Position, Square};
use pushfight::{Kernel, Masks, Shard};
use rayon::prelude::*;

use geometry::{Black, Geometry};

const PUBLISHED: u64 = 340_787_248_692;

/// The ways to choose Black's other two kings.
const KING_CHOICES: u64 = 6;

/// Counts the mates in 1 among all standard positions
#[derive(Parser)]
struct Arguments {
    /// Count only every Nth placement of Black's pieces, from the Ith
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// Run the library's kernel on each position, which checks it but takes minutes
    #[arg(long)]
    kernel: bool,
}

struct Counter {
    geometry: Geometry,
    kernel: Kernel,
    /// The kernel's bit for each square.
    bits: Vec<u64>,
}

impl Counter {
    fn new() -> Self {
        let position: Position = "0".parse().expect("the first standard position");
        let board = position.board();
        let squares = position.board().squares().collect_vec();
        let number = |square: Square| squares.iter().position(|&other| other == square);
        let beside = |square: &Square| {
            Direction::ALL.iter().filter_map(|&side| number(square.neighbour(side)?)).collect()
        };
        let ray = |(&edge, side): (&Square, Direction)| {
            let ray = std::iter::successors(Some(edge), |square| square.neighbour(side.opposite()));
            (board.edge(edge, side) == Some(Edge::Open)).then(|| ray.map_while(number).collect())
        };
        let rays = squares.iter().cartesian_product(Direction::ALL).filter_map(ray).collect();
        let kernel = Kernel::new(board).expect("the standard board fits a word");
        let bits = squares.iter().map(|&square| kernel.mask(square)).collect();
        Self { geometry: Geometry { neighbours: squares.iter().map(beside).collect(), rays }, kernel, bits }
    }

    /// The mates with Black so placed, over all placements of White.
    fn by_kernel(&self, black: &Black) -> u64 {
        let bits = |set: u32| {
            self.bits.iter().enumerate().filter(move |(square, _)| set >> square & 1 != 0).map(|x| *x.1)
        };
        let enemies = bits(black.pieces).sum();
        let anchor = bits(black.anchor).sum();
        let free = bits(!black.pieces).collect_vec();
        let pairs = free.iter().array_combinations::<2>().map(|[a, b]| a | b).collect_vec();
        let mut positions = Vec::new();
        for kings in free.iter().array_combinations::<3>().map(|[a, b, c]| a | b | c) {
            let pawns = pairs.iter().filter(|&pawns| pawns & kings == 0);
            positions.extend(pawns.map(|&pawns| Masks { kings, pawns, enemies, anchor }));
        }
        self.kernel.mates_each(&positions).into_iter().filter(|&mates| mates).count() as u64
    }
}

fn main() -> std::process::ExitCode {
    let Arguments { shard, kernel } = Arguments::parse();
    let counter = Counter::new();
    let placements = counter.geometry.placements().into_iter().zip(0..).filter(|entry| shard.holds(entry.1));
    let by_weight = placements.flat_map(|entry| counter.geometry.anchors(entry.0)).into_group_map();
    let batches =
        by_weight.iter().flat_map(|(weight, all)| all.chunks(shared::LANES).map(move |x| (weight, x)));
    let batches = batches.collect_vec();
    let progress = indicatif::ProgressBar::new(batches.len() as u64);
    let count = |&(weight, blacks): &(&u64, &[Black])| match kernel {
        true => weight * blacks.iter().map(|black| counter.by_kernel(black)).sum::<u64>(),
        false => weight * shared::count(&counter.geometry, blacks),
    };
    let mates = 2 * KING_CHOICES * batches.par_iter().map(count).inspect(|_| progress.inc(1)).sum::<u64>();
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
        let geometry = Counter::new().geometry;
        let white = (21 * 20 * 19 / 6) * (18 * 17 / 2);
        let blacks: u64 =
            geometry.placements().into_iter().flat_map(|x| geometry.anchors(x)).map(|x| x.0).sum();
        assert_eq!(blacks * 2 * KING_CHOICES * white, 401_567_166_000);
    }

    /// The kernel is asked about each anchor by itself, so this checks their grouping too.
    #[test]
    fn sharing_the_work_gives_the_kernel_s_count() {
        let counter = Counter::new();
        for pieces in counter.geometry.placements().into_iter().skip(3000).step_by(9001) {
            let anchors = (0..32).map(|square| pieces & 1 << square).filter(|&anchor| anchor != 0);
            let groups = counter.geometry.anchors(pieces).into_iter().into_group_map();
            assert_eq!(
                groups
                    .iter()
                    .map(|(weight, blacks)| weight * shared::count(&counter.geometry, blacks))
                    .sum::<u64>(),
                anchors.map(|anchor| counter.by_kernel(&Black { pieces, anchor })).sum::<u64>()
            );
        }
    }

    /// Each position of the slice is also tried after a half turn.
    #[test]
    fn a_slice_agrees_with_the_plain_rules() {
        let counter = Counter::new();
        let budget = Budget::default();
        for index in (0..401_567_166_000u64).step_by(133_855_721) {
            let position: Position = index.to_string().parse().unwrap();
            let letters = position.to_string().lines().rev().collect::<String>().replace(['#', '-'], "");
            let expected = brute::fewest_moves(&position, MoveLimit::STANDARD, &budget).unwrap().is_some();
            for squares in [counter.bits.clone(), counter.bits.iter().rev().copied().collect()] {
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
