//! The estimate: a lower bound on the moves that remain, for each square of the king and each stock. It
//! prunes the search as the heuristic of A* does.
//!
//! With m holes, the king gains at most m squares in a round, and each round has some moves that gain
//! nothing. So a journey costs a certain amount for each square: at least 1 + 2/m, and more if it is
//! straight. That cost is a norm of the distance covered, and the *travel lemma* says that a real journey
//! beats it by at most 3 + m moves.
//!
//! The king travels either to a stand, or to a square at which it fetches more holes and goes on with a
//! larger stock. So the table of each stock is built from those of the larger stocks. The proofs are in
//! `docs/methods/evidence-rounds.md#the-travel-lemma`.

use itertools::Itertools;

use super::branches::{Branches, LONG};
use super::field::{Field, Place};
use super::holes::HoleSet;
use crate::runtime::{Meter, Stop};

/// The entries of the tables are capped at this, so that they fit an `i16`. They remain lower bounds.
const MOST_UNITS: i16 = 30_000;

/// A journey may beat its norm by this many moves, and by one more for each hole of the stock.
const HEAD_START: i32 = 3;

/// The memory for each place and each stock: an entry of its table here, and of two tables of [`Branches`].
pub(super) const TABLE_BYTES: u64 = 6;

/// The mates for which the estimates must hold.
#[derive(Clone, Copy)]
pub(super) struct MatesInQuestion<'a> {
    /// One of these kings makes the push.
    pub(super) kings: &'a [Place],
    pub(super) most_moves: i32,
    /// The king fetches no more holes than this.
    pub(super) most_holes: i32,
}

pub(super) struct Estimates {
    /// The tables are in fixed point, and this many units make a move. That makes the norms exact, or nearly
    /// so.
    scale: i32,
    /// The table of each stock, or `None` for a stock that none of the mates in question can have.
    tables: Vec<Option<Box<[i16]>>>,
}

/// The table of one stock.
#[derive(Clone, Copy)]
pub(super) struct Estimate<'a> {
    scale: i32,
    table: &'a [i16],
}

impl Estimate<'_> {
    /// A lower bound on the moves that remain with the king on this place. It may be negative.
    pub(super) fn moves(self, king: Place) -> i32 {
        (i32::from(self.table[king.index()]) + self.scale - 1).div_euclid(self.scale)
    }
}

impl Estimates {
    pub(super) fn new(
        field: &Field,
        branches: &Branches,
        mates: MatesInQuestion,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let all = field.all_holes();
        let span = field.span();
        let mut to_goal = vec![LONG; field.open.len()];
        field.goals.keys().for_each(|goal| to_goal[goal.index()] = 0);
        // No entry is below this second bound. It applies the travel lemma to the whole rest of the turn, as
        // if the king had all the holes, and measures the distance round the walls.
        let holes = all.count().max(1);
        let scale = if all.count() <= 2 { 2 } else { 30 };
        let at_least =
            |steps: i16| scale * (i32::from(steps) - 1 - holes) + 2 * scale * i32::from(steps) / holes;
        let minima: Vec<i16> = branches
            .spread(&to_goal)
            .iter()
            .map(|&steps| at_least(steps).min(MOST_UNITS.into()) as i16)
            .collect();
        let mut tables: Vec<Option<Box<[i16]>>> = vec![None; all.index() + 1];
        for stock in possible_stocks(field, branches, mates, meter)?.into_iter().rev() {
            let mut table: Vec<i16> =
                to_goal.iter().map(|&steps| if steps == 0 { 0 } else { MOST_UNITS }).collect();
            for fetched in all.without(stock).subsets() {
                let Some(after) = &tables[stock.with(fetched).index()] else { continue };
                meter.spend(span.len() as u64 / 128)?;
                // The round empties a tree from the king to the new holes. Each of its squares takes a move,
                // unless it holds a hole.
                let free = stock.with(fetched).count() as i16;
                let pairs = branches.table(fetched)[span.clone()].iter().zip(&after[span.clone()]);
                for (value, (&length, &after)) in table[span.clone()].iter_mut().zip(pairs) {
                    let round =
                        length.wrapping_sub(free).min(MOST_UNITS / scale as i16).wrapping_mul(scale as i16);
                    *value = round.saturating_add(after).min(*value);
                }
            }
            meter.spend(span.len() as u64 / 4)?;
            travel(field, &norm_vectors(stock.count(), scale), &mut table);
            let saved = (scale * (HEAD_START + stock.count())) as i16;
            tables[stock.index()] =
                Some(table.iter().zip(&minima).map(|(value, least)| *least.max(&(value - saved))).collect());
        }
        Ok(Self { scale, tables })
    }

    pub(super) fn of(&self, stock: HoleSet) -> Option<Estimate<'_>> {
        self.tables[stock.index()].as_deref().map(|table| Estimate { scale: self.scale, table })
    }
}

/// The stocks that one of these mates may have, each after its subsets. The squares that a mate empties join
/// its stock to the king and to a stand, so a stock is impossible if either of those trees is too long.
fn possible_stocks(
    field: &Field,
    branches: &Branches,
    mates: MatesInQuestion,
    meter: &mut Meter,
) -> Result<Vec<HoleSet>, Stop> {
    let all = field.all_holes();
    let places = field.open.len() as u64;
    let mut is_possible = vec![true; all.index() + 1];
    for stock in all.subsets() {
        is_possible[stock.index()] = stock.count() <= mates.most_holes
            && stock.singles().all(|hole| is_possible[stock.without(hole).index()])
            && {
                meter.spend(places * (32 + (1 << stock.count())) / 256)?;
                meter.budget().reserve(places * TABLE_BYTES)?;
                let is_in_reach =
                    |place: &Place| branches.length(stock, *place) - all.count() < mates.most_moves;
                mates.kings.iter().any(is_in_reach) && field.goals.keys().any(is_in_reach)
            };
    }
    Ok(all.subsets().filter(|stock| is_possible[stock.index()]).collect())
}

/// Some vectors, as steps to the right and upwards, each with its norm in fixed point. They include the
/// corners of the norm's unit ball, so that any journey upwards is a sum of them whose norms add up to its
/// own.
fn norm_vectors(holes: i32, scale: i32) -> Vec<(i32, usize, i16)> {
    // With m holes a step costs 1 + 2/m. If the journey is straighter than this slope, the cost depends only
    // on its longer side.
    let (along, across) = match holes {
        2 => (4, 1),
        3 => (5, 2),
        4 => (3, 1),
        5 => (11, 2),
        6 => (8, 1),
        _ => (1, 0),
    };
    let norm = |long: i32, short: i32| match holes {
        1 => scale * (5 * long + short),
        _ => scale * (holes + 2) * ((long + short) * along).max(long * (along + across)) / (holes * along),
    };
    let ways =
        [(1, 0), (along, across)].into_iter().chain((1..=along / across.max(1) + 1).map(|long| (long, 1)));
    let turned = |(long, short): (i32, i32)| {
        [(long, short), (-long, short), (short, long), (-short, long)]
            .map(|(x, y)| (x, y as usize, norm(long, short) as i16))
    };
    ways.flat_map(turned).unique().collect()
}

/// A distance transform: lowers each value to the least, over all squares, of their value plus the norm of
/// the journey there. One sweep up the rows and one down try every sum of the vectors that keeps going up, or
/// down.
fn travel(field: &Field, norm_vectors: &[(i32, usize, i16)], table: &mut [i16]) {
    let mut rows = field.rows();
    let mut row = Vec::new();
    for _ in 0..2 {
        for (index, range) in rows.iter().enumerate() {
            row.clear();
            row.extend_from_slice(&table[range.clone()]);
            for &(right, back, cost) in norm_vectors.iter().filter(|vector| (1..=index).contains(&vector.1)) {
                let from = table[rows[index - back].clone()].get(right.max(0) as usize..).unwrap_or_default();
                let to = row.get_mut((-right).max(0) as usize..).unwrap_or_default();
                to.iter_mut().zip(from).for_each(|(to, from)| *to = from.wrapping_add(cost).min(*to));
            }
            let carry = |before: i16, value: &mut i16| {
                *value = (before + norm_vectors[0].2).min(*value);
                *value
            };
            row.iter_mut().fold(MOST_UNITS, carry);
            row.iter_mut().rfold(MOST_UNITS, carry);
            table[range.clone()].copy_from_slice(&row);
        }
        rows.reverse();
    }
}
