//! The estimate: a lower bound on the moves that remain, for each stock and each square of the king.

use itertools::Itertools;

use super::field::{Field, Point};
use super::trees::{NO_TREE, Trees, spread, subsets};
use crate::runtime::{Meter, Stop};

/// The tables count in these parts of a move.
const PARTS: i32 = 30;

/// The bytes for each square and stock: its table here, and two of [`Trees`].
const TABLE_BYTES: u64 = 12;

/// A table for each stock, but for the impossible ones.
pub(super) struct Estimate(Vec<Option<Vec<i32>>>);

/// The travel lemma's N for a journey with so many holes, rounded down.
fn norm(holes: i32, Point(x, y): Point) -> i32 {
    let long = x.abs().max(y.abs());
    let short = x.abs().min(y.abs());
    let straight = match holes {
        1 => PARTS * (5 * long + short),
        2 => PARTS * long * 5 / 2,
        3 => PARTS * long * 7 / 3,
        4 => PARTS * long * 2,
        5 => PARTS * long * 91 / 55,
        6 => PARTS * long * 3 / 2,
        _ => 0,
    };
    straight.max(PARTS * (holes + 2) * (long + short) / holes)
}

/// Journeys that do not go down, such that N is linear between neighbours, and each journey between them is their sum.
fn strides(holes: i32) -> Vec<(Point, i32)> {
    // The direction in which the two parts of N agree.
    let (long, short) =
        [(1, 1), (4, 1), (5, 2), (3, 1), (11, 2), (8, 1)].get(holes as usize - 1).copied().unwrap_or((1, 1));
    let flat = (1..=long / short + 1).map(|x| (x, 1)).chain([(1, 0), (long, short)]);
    let turned = flat.flat_map(|(x, y)| [Point(x, y), Point(-x, y), Point(y, x), Point(-y, x)]);
    turned.unique().map(|stride| (stride, norm(holes, stride))).collect()
}

/// Lowers each number of a table to the least of any number plus N of the journey there.
fn travel(field: &Field, holes: i32, table: &mut [i32]) {
    // The first pass tries the strides that point back in the order of the squares, and the second their opposites. A
    // journey that needs both kinds can be made with all of one kind first.
    let strides = strides(holes).into_iter().filter(|&(stride, _)| stride != Point(-1, 0)).collect_vec();
    let mut relax = |(index, point): (usize, Point), sign: i32| {
        for &(Point(x, y), cost) in &strides {
            if let Some(other) = field.index(point + Point(sign * x, sign * y)) {
                table[index] = table[index].min(table[other] + cost);
            }
        }
    };
    field.points().enumerate().for_each(|square| relax(square, -1));
    (0..field.len()).rev().zip(field.points().rev()).for_each(|square| relax(square, 1));
}

impl Estimate {
    pub(super) fn new(
        field: &Field,
        trees: &Trees,
        holes: i32,
        king: Point,
        stands: &[Point],
        limit: i32,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let all = (1 << holes) - 1;
        let mut is_possible = vec![true];
        for stock in 1..=all {
            let is_in_reach = |&point: &Point| trees.steps(stock, point) - holes < limit;
            let may_be = (0..holes).all(|hole| stock >> hole & 1 == 0 || is_possible[stock - (1 << hole)]);
            if may_be {
                meter.budget().reserve(field.len() as u64 * TABLE_BYTES)?;
            }
            is_possible.push(may_be && is_in_reach(&king) && stands.iter().any(is_in_reach));
        }
        let mut on_stand = vec![NO_TREE; field.len()];
        stands.iter().filter_map(|&stand| field.index(stand)).for_each(|index| on_stand[index] = 0);
        let distances = spread(field, &on_stand, |point| field.is_free(point));
        let mut tables: Vec<Option<Vec<i32>>> = vec![None; all + 1];
        for stock in (1..=all).rev().filter(|&stock| is_possible[stock]) {
            let mut table = on_stand.clone();
            let size = stock.count_ones() as i32;
            for (fetched, after) in
                subsets(all - stock).filter_map(|set| Some((set, tables[stock + set].as_ref()?)))
            {
                meter.spend(field.len() as u64 / 64)?;
                let free = size + fetched.count_ones() as i32;
                for (least, (steps, after)) in table.iter_mut().zip(trees.table(fetched).iter().zip(after)) {
                    *least = (PARTS * (steps - free) + after).min(*least);
                }
            }
            meter.spend(field.len() as u64)?;
            travel(field, size, &mut table);
            for (least, &steps) in table.iter_mut().zip(&distances) {
                let by_distance = PARTS * (steps - 1 - holes) + 2 * PARTS * steps / holes;
                *least = (*least - PARTS * (3 + size)).max(by_distance).min(NO_TREE);
            }
            tables[stock] = Some(table);
        }
        Ok(Self(tables))
    }

    /// In whole moves. There is none for an impossible stock, or off the board.
    pub(super) fn moves(&self, field: &Field, stock: usize, king: Point) -> Option<i32> {
        Some((self.0[stock].as_ref()?[field.index(king)?] + PARTS - 1).div_euclid(PARTS))
    }
}
