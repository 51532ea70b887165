//! A lower bound on the moves that remain, for each square of the king and each pool.
//!
//! The king travels to a stand, or to a square at which it fetches more holes. By the travel lemma, a journey costs
//! nearly a norm of the distance covered. So each pool's table comes from those of the larger pools.

use itertools::Itertools;

use super::branches::{Branches, LONG};
use super::floor::{Floor, Place};
use super::holes::HoleSet;
use crate::runtime::{Meter, Stop};

/// The tables stop here, which keeps them lower bounds.
const MOST_PARTS: i16 = 30_000;

/// The moves by which a journey may fall short of its norm.
const HEAD_START: i32 = 3;

/// The bytes for each place and each pool: its table here, and two of [`Branches`].
pub(super) const TABLE_BYTES: u64 = 6;

/// The turns for which the estimates must hold.
#[derive(Clone, Copy)]
pub(super) struct Turns<'a> {
    /// One of these kings makes the push.
    pub(super) kings: &'a [Place],
    pub(super) most_moves: i32,
    /// The king fetches no more holes than this.
    pub(super) most_holes: i32,
}

pub(super) struct Estimates {
    /// The tables count in these parts of a move, which makes the norms exact or nearly so.
    parts: i32,
    /// `None` for a pool that no turn in question has.
    tables: Vec<Option<Box<[i16]>>>,
}

/// The table of one pool.
#[derive(Clone, Copy)]
pub(super) struct Estimate<'a> {
    parts: i32,
    table: &'a [i16],
}

impl Estimate<'_> {
    pub(super) fn moves(self, king: Place) -> i32 {
        (i32::from(self.table[king.index()]) + self.parts - 1).div_euclid(self.parts)
    }
}

impl Estimates {
    pub(super) fn new(
        floor: &Floor,
        branches: &Branches,
        turns: Turns,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let all = floor.all_holes();
        let span = floor.span();
        let mut to_goal = vec![LONG; floor.open.len()];
        floor.goals.keys().for_each(|goal| to_goal[goal.index()] = 0);
        // The travel lemma for the whole rest of the turn, with all the holes and by distances round the walls.
        let holes = all.count().max(1);
        let parts = if all.count() <= 2 { 2 } else { 30 };
        let at_least =
            |steps: i16| parts * (i32::from(steps) - 1 - holes) + 2 * parts * i32::from(steps) / holes;
        let floors: Vec<i16> = branches
            .spread(&to_goal)
            .iter()
            .map(|&steps| at_least(steps).min(MOST_PARTS.into()) as i16)
            .collect();
        let mut tables: Vec<Option<Box<[i16]>>> = vec![None; all.index() + 1];
        for pool in possible_pools(floor, branches, turns, meter)?.into_iter().rev() {
            let mut table: Vec<i16> =
                to_goal.iter().map(|&steps| if steps == 0 { 0 } else { MOST_PARTS }).collect();
            for fetched in all.without(pool).subsets() {
                let Some(after) = &tables[pool.with(fetched).index()] else { continue };
                meter.spend(span.len() as u64 / 128)?;
                // The round's squares join the new holes to the king, and each hole spares one of them its move.
                let free = pool.with(fetched).count() as i16;
                let pairs = branches.table(fetched)[span.clone()].iter().zip(&after[span.clone()]);
                for (value, (&length, &after)) in table[span.clone()].iter_mut().zip(pairs) {
                    let round =
                        length.wrapping_sub(free).min(MOST_PARTS / parts as i16).wrapping_mul(parts as i16);
                    *value = round.saturating_add(after).min(*value);
                }
            }
            meter.spend(span.len() as u64 / 4)?;
            travel(floor, &strides(pool.count(), parts), &mut table);
            let saved = (parts * (HEAD_START + pool.count())) as i16;
            tables[pool.index()] =
                Some(table.iter().zip(&floors).map(|(value, floor)| *floor.max(&(value - saved))).collect());
        }
        Ok(Self { parts, tables })
    }

    pub(super) fn of(&self, pool: HoleSet) -> Option<Estimate<'_>> {
        self.tables[pool.index()].as_deref().map(|table| Estimate { parts: self.parts, table })
    }
}

/// The pools that a mate among these turns may have, each after its subsets. The squares that a turn ever empties join
/// its pool to the king and to a stand.
fn possible_pools(
    floor: &Floor,
    branches: &Branches,
    turns: Turns,
    meter: &mut Meter,
) -> Result<Vec<HoleSet>, Stop> {
    let all = floor.all_holes();
    let places = floor.open.len() as u64;
    let mut is_possible = vec![true; all.index() + 1];
    for pool in all.subsets() {
        is_possible[pool.index()] = pool.count() <= turns.most_holes
            && pool.singles().all(|hole| is_possible[pool.without(hole).index()])
            && {
                meter.spend(places * (32 + (1 << pool.count())) / 256)?;
                meter.budget().reserve(places * TABLE_BYTES)?;
                let is_in_reach =
                    |place: &Place| branches.length(pool, *place) - all.count() < turns.most_moves;
                turns.kings.iter().any(is_in_reach) && floor.goals.keys().any(is_in_reach)
            };
    }
    Ok(all.subsets().filter(|pool| is_possible[pool.index()]).collect())
}

/// Ways to the right and up, each with its norm in parts of a move. Every journey upwards is a sum of two of them
/// between which the norm is linear.
fn strides(holes: i32, parts: i32) -> Vec<(i32, usize, i16)> {
    // With m holes a step costs 1 + 2/m, unless the journey is straighter than this. Then only its length counts.
    let (along, across) = match holes {
        2 => (4, 1),
        3 => (5, 2),
        4 => (3, 1),
        5 => (11, 2),
        6 => (8, 1),
        _ => (1, 0),
    };
    let norm = |long: i32, short: i32| match holes {
        1 => parts * (5 * long + short),
        _ => parts * (holes + 2) * ((long + short) * along).max(long * (along + across)) / (holes * along),
    };
    let ways =
        [(1, 0), (along, across)].into_iter().chain((1..=along / across.max(1) + 1).map(|long| (long, 1)));
    let turned = |(long, short): (i32, i32)| {
        [(long, short), (-long, short), (short, long), (-short, long)]
            .map(|(x, y)| (x, y as usize, norm(long, short) as i16))
    };
    ways.flat_map(turned).unique().collect()
}

/// Lowers each value to the least over all squares of their value plus the norm of the journey there. A sweep up the
/// rows and one down try every sum of strides that keeps to one direction.
fn travel(floor: &Floor, strides: &[(i32, usize, i16)], table: &mut [i16]) {
    let mut rows = floor.rows();
    let mut row = Vec::new();
    for _ in 0..2 {
        for (index, range) in rows.iter().enumerate() {
            row.clear();
            row.extend_from_slice(&table[range.clone()]);
            for &(right, back, cost) in strides.iter().filter(|stride| (1..=index).contains(&stride.1)) {
                let from = table[rows[index - back].clone()].get(right.max(0) as usize..).unwrap_or_default();
                let to = row.get_mut((-right).max(0) as usize..).unwrap_or_default();
                to.iter_mut().zip(from).for_each(|(to, from)| *to = from.wrapping_add(cost).min(*to));
            }
            let carry = |before: i16, value: &mut i16| {
                *value = (before + strides[0].2).min(*value);
                *value
            };
            row.iter_mut().fold(MOST_PARTS, carry);
            row.iter_mut().rfold(MOST_PARTS, carry);
            table[range.clone()].copy_from_slice(&row);
        }
        rows.reverse();
    }
}
