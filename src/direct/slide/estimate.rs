//! A lower bound on the moves that remain, for each square of the king and each set of holes that it has fetched.
//!
//! The king travels at its [`Pace`] to a goal, or to a square where a branch brings more holes. So the tables come
//! from those of larger sets, and one distance transform for each.

use super::branches::{Branches, LONG};
use super::floor::{Floor, HoleSet, Place};
use super::pace::Pace;
use super::window::Window;
use crate::runtime::{Meter, Stop};

/// A move has at most this many parts. Thirds and quarters are then exact.
const MOST_PARTS: i32 = 12;

/// Keeps rounding from tipping an exact fraction the wrong way.
const TOLERANCE: f64 = 1e-6;

/// Parts of a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Parts(pub(super) i32);

pub(super) struct Estimates {
    parts: i32,
    /// `None` for a set that no turn in question fetches.
    tables: Vec<Option<Box<[i16]>>>,
    /// By the number of holes.
    rates: Vec<Rates>,
}

/// The estimates for one set of holes.
#[derive(Clone, Copy)]
pub(super) struct Estimate<'a> {
    table: &'a [i16],
    rates: &'a Rates,
}

/// A [`Pace`] in parts of a move, rounded up.
struct Rates {
    parts: i32,
    step: i32,
    head_start: i32,
    head_start_with_spares: i32,
}

impl Estimate<'_> {
    pub(super) fn at(&self, place: Place) -> Parts {
        Parts(self.table[place.index()].into())
    }

    /// The least on the king's square and some around it.
    pub(super) fn least(&self, floor: &Floor, king: Place, squares: Window) -> Parts {
        squares.iter().map(|square| self.at(floor.at(king, square))).fold(self.at(king), Ord::min)
    }

    /// The least that it can be some steps away.
    pub(super) fn within(&self, place: Place, steps: i32) -> Parts {
        Parts(self.at(place).0 - self.rates.step * steps)
    }

    /// The moves after a round, given the least estimate on the king's square and the holes beside it.
    pub(super) fn moves(&self, least: Parts) -> i32 {
        (least.0 - self.rates.head_start + self.rates.parts - 1).div_euclid(self.rates.parts)
    }

    /// The moves in the middle of a round, while the king waits on a square.
    pub(super) fn moves_from(&self, king: Place) -> i32 {
        self.moves(Parts(self.at(king).0 + self.rates.head_start - self.rates.head_start_with_spares))
    }
}

impl Estimates {
    /// Tables for the turns of at most `most_moves` moves that only ever hold sets of holes that are `possible`. A
    /// subset of a possible set must be possible.
    pub(super) fn new(
        floor: &Floor,
        branches: &Branches,
        most_moves: i32,
        mut possible: impl FnMut(HoleSet) -> bool,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let (all, span) = (floor.all_holes(), floor.span());
        let parts = (i32::from(LONG) / most_moves.max(1)).clamp(1, MOST_PARTS);
        let mut estimates = Self { parts, tables: vec![None; all.index() + 1], rates: Vec::new() };
        let rates = |pace: Pace| Rates {
            parts,
            step: estimates.above(pace.step()),
            head_start: estimates.above(pace.head_start()),
            head_start_with_spares: estimates.above(pace.head_start_with_spares()),
        };
        estimates.rates = (0..=all.count()).map(Pace::new).map(rates).collect();
        let mut sets = Vec::new();
        let mut is_possible = vec![true; all.index() + 1];
        for set in all.subsets() {
            is_possible[set.index()] = set.singles().all(|x| is_possible[set.without(x).index()]) && {
                meter.spend((span.len() as u64 * (32 + (1 << set.count()))) / 256)?;
                possible(set)
            };
            sets.extend(is_possible[set.index()].then_some(set));
        }
        let (longest, scale) = (LONG / parts as i16, parts as i16);
        for &set in sets.iter().rev() {
            let (mut table, pace) = (vec![LONG; floor.open.len()], Pace::new(set.count()));
            floor.goals.keys().for_each(|goal| table[goal.index()] = 0);
            for more in all.without(set).subsets() {
                let Some(after) = &estimates.tables[set.with(more).index()] else { continue };
                meter.spend(span.len() as u64 / 128)?;
                // A branch's length counts its holes, which need no move to empty.
                let saving = pace.saving(Pace::new(set.with(more).count())) + f64::from(more.count());
                let saving = estimates.above(saving) as i16;
                let pairs = branches.table(more)[span.clone()].iter().zip(&after[span.clone()]);
                for (value, (&length, &after)) in table[span.clone()].iter_mut().zip(pairs) {
                    let branch = length.min(longest).wrapping_mul(scale).wrapping_sub(saving);
                    *value = branch.saturating_add(after).min(*value);
                }
            }
            meter.spend(span.len() as u64 / 4)?;
            estimates.spread(floor, set.count(), &mut table);
            // Where many holes lie close, the savings overstate. The pieces in the king's way must still move.
            let base = estimates.rates[set.count() as usize].head_start as i16 - set.count() as i16 * scale;
            for (value, &pieces) in table[span.clone()].iter_mut().zip(&floor.pieces_ahead[span.clone()]) {
                *value = pieces.min(longest).wrapping_mul(scale).wrapping_add(base).min(LONG).max(*value);
            }
            estimates.tables[set.index()] = Some(table.into());
        }
        Ok(estimates)
    }

    pub(super) fn of(&self, pool: HoleSet) -> Option<Estimate<'_>> {
        Some(Estimate {
            table: self.tables[pool.index()].as_deref()?,
            rates: &self.rates[pool.count() as usize],
        })
    }

    fn above(&self, moves: f64) -> i32 {
        (moves * f64::from(self.parts) - TOLERANCE) as i32 + 1
    }

    fn below(&self, moves: f64) -> i16 {
        (moves * f64::from(self.parts) + TOLERANCE) as i16
    }

    /// Lowers each value to the least over all squares of their value plus the norm of the journey.
    ///
    /// The norm is linear between neighbouring strides of the form (n, 1), (1, n) and (1, 0), and every journey is a
    /// sum of two such neighbours, so a sweep up the rows and one down are exact.
    fn spread(&self, floor: &Floor, holes: i32, table: &mut [i16]) {
        let (pace, mut rows) = (Pace::new(holes), floor.rows());
        let mut strides = vec![(0, 1, self.below(pace.step()))];
        for long in 1..holes.max(2) {
            let cost = self.below(pace.journey(long, 1));
            strides
                .extend([(long, 1), (-long, 1), (1, long), (-1, long)].map(|(x, y)| (x, y as usize, cost)));
        }
        let (step, mut row) = (strides[0].2, Vec::new());
        for _ in 0..2 {
            for (index, range) in rows.iter().enumerate() {
                row.clear();
                row.extend_from_slice(&table[range.clone()]);
                for &(right, back, cost) in strides.iter().filter(|stride| stride.1 <= index) {
                    let from =
                        table[rows[index - back].clone()].get(right.max(0) as usize..).unwrap_or_default();
                    let to = row.get_mut((-right).max(0) as usize..).unwrap_or_default();
                    to.iter_mut().zip(from).for_each(|(to, from)| *to = from.wrapping_add(cost).min(*to));
                }
                let carry = |before: i16, value: &mut i16| {
                    *value = (before + step).min(*value);
                    *value
                };
                row.iter_mut().fold(LONG, carry);
                row.iter_mut().rfold(LONG, carry);
                table[range.clone()].copy_from_slice(&row);
            }
            rows.reverse();
        }
    }
}
