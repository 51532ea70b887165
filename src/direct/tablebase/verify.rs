//! Confirms the values of a table by the plain rules.
//!
//! A position is worth what its best turn is. If that holds for every position, the table is right: by induction on
//! the depth, each stored win or loss is the true value, and each true win or loss is stored.
//!
//! This file uses nothing of the solver. It reads values as any look-up does, so a fault in the numbering would show too.

use std::iter::once;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use itertools::Itertools;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::lookup::{Table, as_error};
use super::pass::Pass;
use super::turns::{ValueCounts, merit};
use super::variant::Variant;
use crate::game::{Arrangements, Colour, MoveLimit, Position, Square, Tile, Value};
use crate::runtime::{Budget, Error, Halt};

/// Most placements are mates. Every other position of a sample is drawn up to this often, to find a stored one that is not.
const DRAWS: usize = 100;

/// Which positions [`Table::verify`] sets against their successors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extent {
    /// Every placement, with either side to move.
    Whole,
    /// Random placements.
    Sample {
        /// How many are drawn.
        positions: u64,
        /// The same seed draws the same ones.
        seed: u64,
    },
}

impl Table {
    /// Confirms values from those of their successors, after reading the whole file and counting its values again.
    ///
    /// A wrong value is [`Error::Rejected`]. If the budget runs out first, that is [`Error::Stopped`].
    pub fn verify(&self, extent: Extent, budget: &Budget) -> Result<(), Error> {
        let verified = budget.pool()?.install(|| {
            self.recount(budget)?;
            match extent {
                Extent::Whole => self.verify_whole(budget),
                Extent::Sample { positions, seed } => self.verify_sample(positions, seed, budget),
            }
        });
        verified.map_err(as_error)
    }

    /// Reads every stored value, and confirms that the header counts those with White to move rightly.
    fn recount(&self, budget: &Budget) -> Result<(), Halt> {
        let header = &self.0.pages.header;
        let blocks = &self.0.numbering.blocks;
        let done = AtomicU64::new(0);
        let count = |block: usize| -> Result<_, Halt> {
            budget.check()?;
            budget.report(format_args!(
                "counting the table: {}%",
                100 * done.fetch_add(1, Relaxed) / blocks.len() as u64
            ));
            let weight = if blocks[block].half == 0 { u64::from(blocks[block].images) } else { 0 };
            Ok(self.0.count_codes(block)?.into_iter().map(|count| weight * count).collect_vec())
        };
        let add = |a: Vec<u64>, b: Vec<u64>| Ok(a.into_iter().zip(b).map(|(a, b)| a + b).collect());
        let found = (0..blocks.len())
            .into_par_iter()
            .map(count)
            .try_reduce(|| vec![0; header.counts.len() + 1], add)?;
        // A tile of mates is left out, so the wins in 1 cannot be counted. A change to one shows in another count.
        let is_counted = |&(value, _): &(Value, u64)| header.is_version_1() || value != Value::Win(1);
        let found = ValueCounts::new((0..).map(Pass::value_of_code).zip(found).filter(is_counted));
        let stated = self.counts_after_push().unwrap_or_else(|| self.counts()).into_iter().filter(is_counted);
        compare_counts(&stated.collect_vec(), &found.0)
    }

    fn verify_sample(&self, positions: u64, seed: u64, budget: &Budget) -> Result<(), Halt> {
        let groups =
            anchors(self.variant()).filter_map(|anchored| self.variant().tiles(anchored)).collect_vec();
        let done = AtomicU64::new(0);
        let verify = |number: u64| {
            budget.check()?;
            budget.report(format_args!("verifying the table: position {}", done.fetch_add(1, Relaxed) + 1));
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            rng.set_stream(number);
            let mut draw = || self.variant().scattered(&groups[number as usize / 2 % groups.len()], &mut rng);
            let mut position = draw();
            for _ in 0..if number.is_multiple_of(2) { DRAWS } else { 0 } {
                if self.0.code(&position)?.is_some_and(|code| code != Pass::MATES.code()) {
                    break;
                }
                position = draw();
            }
            self.confirm(&position, self.best_turn_value(&position, budget)?)
        };
        (0..if groups.is_empty() { 0 } else { positions }).into_par_iter().try_for_each(verify)
    }

    fn confirm(&self, position: &Position, best: Value) -> Result<(), Halt> {
        let Some(stored) = self.0.code(position)?.map(Pass::value_of_code).filter(|&stored| stored != best)
        else {
            return Ok(());
        };
        Err(Error::Rejected(format!(
            "the table has {stored} where its successors give {best}, for\n{position}"
        ))
        .into())
    }

    /// Confirms every value, and the counts of all placements.
    fn verify_whole(&self, budget: &Budget) -> Result<(), Halt> {
        let variant = self.variant();
        for anchored in anchors(variant) {
            let Some(tiles) = variant.tiles(anchored) else { continue };
            let is_anchored_side = |tile: &Tile| tile.piece().is_some_and(|piece| piece.colour == anchored);
            let (opponent, mover): (Vec<Tile>, Vec<Tile>) = tiles.into_iter().partition(is_anchored_side);
            let done = AtomicU64::new(0);
            let verify = |squares: Vec<Square>| {
                let counts = self.verify_opponent_on(&squares, &opponent, &mover, budget)?;
                let placements: u64 = counts.0.iter().map(|entry| entry.1).sum();
                budget.report(format_args!(
                    "verifying the table: position {}",
                    done.fetch_add(placements, Relaxed)
                ));
                Ok(counts)
            };
            let add =
                |a: ValueCounts, b: ValueCounts| Ok::<_, Halt>(ValueCounts::new(a.0.into_iter().chain(b.0)));
            let sets = variant.board().squares().collect_vec().into_iter().combinations(opponent.len());
            let found = sets.par_bridge().map(verify).try_reduce(|| ValueCounts(Vec::new()), add)?;
            if anchored == Colour::Black {
                compare_counts(&self.counts(), &found.0)?;
            }
        }
        Ok(())
    }

    /// Confirms the positions in which the anchored side has these squares. A turn with up to k moves is a push, or a move
    /// and then a turn with up to k - 1. So the turns of all these positions are valued together, and none is listed.
    fn verify_opponent_on(
        &self,
        squares: &[Square],
        opponent: &[Tile],
        mover: &[Tile],
        budget: &Budget,
    ) -> Result<ValueCounts, Halt> {
        let variant = self.variant();
        let tiles = [opponent, mover].concat();
        let free = variant.board().squares().filter(|square| !squares.contains(square)).collect_vec();
        let movers: Vec<Vec<Square>> =
            placements(mover, &free).map(|own| budget.check().map(|()| own)).try_collect()?;
        let positions = |opponents: &[Square]| -> Result<Vec<Position>, Halt> {
            movers
                .iter()
                .map(|own| Ok(budget.check().map(|()| variant.placed(&tiles, &[opponents, own].concat()))?))
                .collect()
        };
        // Moves do not depend on which of the opponent's pieces is which.
        let any = positions(squares)?;
        let numbers: FxHashMap<&Position, u32> = any.iter().zip(0..).collect();
        let after_a_move = |position| {
            let arrangements = Arrangements::new(position, MoveLimit::AtMost(1));
            budget.check().map(|()| arrangements.map(|(after, _)| numbers[&*after]).collect_vec())
        };
        let moves: Vec<Vec<u32>> = any.iter().map(after_a_move).try_collect()?;
        let better = |a, b| std::cmp::max_by_key(a, b, |&value| merit(value));
        let mut counts = FxHashMap::default();
        for opponents in placements(opponent, squares) {
            let positions = positions(&opponents)?;
            let best_push = |position: &Position| {
                budget.check()?;
                let pushes = position
                    .turns(MoveLimit::AtMost(0))
                    .filter(|(_, played)| played.winner() != Some(position.mover().other()));
                pushes.into_iter().try_fold(Value::Loss(0), |best, (_, played)| {
                    Ok::<_, Halt>(better(best, self.turn_value(&played)?))
                })
            };
            let mut best: Vec<Value> = positions.iter().map(best_push).try_collect()?;
            for _ in 0..self.moves().cap() {
                budget.check()?;
                let next = moves.iter().map(|after| {
                    after.iter().map(|&after| best[after as usize]).fold(Value::Loss(0), better)
                });
                let next = next.collect_vec();
                if std::mem::replace(&mut best, next) == best {
                    break;
                }
            }
            for (position, value) in positions.iter().zip(best) {
                self.confirm(position, value)?;
                *counts.entry(value).or_default() += 1;
            }
        }
        Ok(ValueCounts::new(counts))
    }
}

fn compare_counts(stated: &[(Value, u64)], found: &[(Value, u64)]) -> Result<(), Halt> {
    let count = |counts: &[(Value, u64)], value| {
        counts.iter().find(|entry| entry.0 == value).map_or(0, |entry| entry.1)
    };
    let mut all =
        stated.iter().chain(found).map(|&(value, _)| (value, count(stated, value), count(found, value)));
    all.find(|(_, stated, found)| stated != found).map_or(Ok(()), |(value, stated, found)| {
        Err(Error::Rejected(format!("the table counts {stated} positions as a {value}, and holds {found}"))
            .into())
    })
}

/// With like armies, Black's positions are White's with the colours exchanged.
fn anchors(variant: &Variant) -> impl Iterator<Item = Colour> {
    [Colour::Black, Colour::White].into_iter().take(variant.roles().len())
}

/// Every way to put the tiles on some of these squares, as the square of each. Like tiles follow each other in the list.
fn placements<'a>(tiles: &[Tile], squares: &'a [Square]) -> Box<dyn Iterator<Item = Vec<Square>> + 'a> {
    let mut choices: Box<dyn Iterator<Item = Vec<Square>>> = Box::new(once(Vec::new()));
    for (count, _) in tiles.iter().dedup_with_count() {
        choices = Box::new(choices.flat_map(move |taken| {
            let free = squares.iter().copied().filter(|square| !taken.contains(square)).collect_vec();
            free.into_iter().combinations(count).map(move |more| [&taken[..], &more].concat())
        }));
    }
    choices
}
