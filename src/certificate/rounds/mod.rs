//! Checks that a king which must pass a few holes round itself needs more moves than the limit.
//!
//! A turn falls into *rounds*, each of which empties one connected set of squares and then moves the king along a path
//! in it. The evidence lists *stages*, which say where a turn may stand between two rounds. If no stage allows a mate,
//! and every round leads from a stage to a stage or beyond the limit, there is no mate. `docs/methods/evidence-rounds.md`
//! has the terms and the proofs.

mod closure;
mod estimate;
mod field;
mod links;
mod patch;
mod round;
mod stage;
#[cfg(test)]
mod tests;
mod trees;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::candidates::MateCandidates;
use super::grid::Ball;
use super::records::{Fields, Records, ensure};
use crate::game::Cell;
use crate::runtime::{Halt, Meter};
use closure::{Closure, name};
use estimate::Estimate;
use field::{Field, Point};
use round::Branches;
use stage::Stage;
use trees::Trees;

/// The tables double with each hole that is listed.
pub(crate) const MOST_HOLES: usize = 12;

/// The highest limit on moves.
pub(crate) const MOST_MOVES: u32 = 8_000;

/// The bytes for each square that the first tables take.
const SQUARE_BYTES: u64 = 48;

/// `fields` are the holes on the section's first line.
pub(super) fn check(
    candidates: &MateCandidates,
    king: Cell,
    fields: Fields,
    moves: u32,
    records: &mut Records,
    meter: &mut Meter,
) -> Result<(), Halt> {
    ensure!(moves <= MOST_MOVES, "`rounds` cannot count beyond {MOST_MOVES} moves");
    let board = candidates.grid.board;
    let listed = read_holes(candidates, king, fields, moves, meter)?;
    let point = |cell: Cell| Point::from(board.square(cell));
    meter.budget().reserve(board.cell_count() as u64 * SQUARE_BYTES)?;
    let field = &Field::new(&candidates.grid);
    let holes = listed.iter().copied().map(point).collect_vec();
    let limit = moves as i32;
    let trees = &Trees::new(field, &holes, None);
    let gaps = gaps(candidates, &listed);
    let stands = gaps.keys().copied().collect_vec();
    let estimate = Estimate::new(field, trees, holes.len() as i32, point(king), &stands, limit, meter)?;
    let mut closure = Closure {
        field,
        trees,
        estimate,
        all_holes: (1 << holes.len()) - 1,
        limit,
        stages: FxHashMap::default(),
    };

    let cannot_mate = |stage: &Stage| {
        let finish =
            |&(count, set): &(i32, usize)| stage.moves + count - (set & stage.stock).count_ones() as i32;
        let may_mate = gaps.get(&stage.king).into_iter().flatten().any(|gaps| finish(gaps) <= limit);
        ensure!(!may_mate, "the king might mate from {}", name(stage.king));
        Ok::<(), Halt>(())
    };
    let start = Stage::start(point(king));
    cannot_mate(&start)?;
    while let Some(fields) = records.take("stage")? {
        let stage = Stage::read(board, holes.len(), fields)?;
        cannot_mate(&stage)?;
        let alike = closure.stages.entry((stage.king, stage.stock)).or_default();
        meter.spend(20 + alike.stages.len() as u64)?;
        ensure!(!alike.stages.contains(&stage), "that stage is listed already");
        alike.add(stage);
    }

    meter.budget().report(format_args!("checking the stages of a sliding king"));
    // The first round has no link to pay for the way round the king, so its branches keep off it.
    closure.confirm(&start, &Trees::new(field, &holes, Some(start.king)), &mut Branches::default(), meter)?;
    let by_king = closure
        .stages
        .values()
        .flat_map(|alike| &alike.stages)
        .sorted_by_key(|stage| stage.king)
        .collect_vec();
    for stages in by_king.chunk_by(|a, b| a.king == b.king) {
        let branches = &mut Branches::default();
        stages.iter().try_for_each(|stage| closure.confirm(stage, trees, branches, meter))?;
    }
    Ok(())
}

/// The listed holes, which must include all that the king could fetch.
fn read_holes(
    candidates: &MateCandidates,
    king: Cell,
    mut fields: Fields,
    moves: u32,
    meter: &mut Meter,
) -> Result<Vec<Cell>, Halt> {
    let grid = &candidates.grid;
    let mut holes = Vec::new();
    let mut reach = Ball::new(candidates.grid.board);
    while !fields.is_empty() && holes.len() < MOST_HOLES {
        holes.push(fields.cell(grid.board)?);
    }
    fields.finish()?;
    ensure!(
        holes.iter().all_unique() && holes.iter().all(|&hole| grid.is_hole(hole)),
        "expected different holes"
    );
    reach.measure(grid, &[king], moves, meter)?;
    let is_whole = reach.members.iter().all(|cell| !grid.is_hole(*cell) || holes.contains(cell));
    ensure!(is_whole, "a hole within {moves} moves of the king is not listed");
    Ok(holes)
}

/// For each stand and each way to mate from it: the number of holes in front of it, and the set of the listed ones.
fn gaps(candidates: &MateCandidates, listed: &[Cell]) -> FxHashMap<Point, Vec<(i32, usize)>> {
    let grid = &candidates.grid;
    let mut gaps = FxHashMap::<Point, Vec<_>>::default();
    for approach in &candidates.approaches {
        let mut count = 0;
        let mut set = 0;
        for &cell in approach.iter().filter(|&&cell| grid.is_free(cell)) {
            gaps.entry(grid.board.square(cell).into()).or_default().push((count, set));
            count += i32::from(grid.is_hole(cell));
            set += listed.iter().position(|&hole| hole == cell).map_or(0, |bit| 1 << bit);
        }
    }
    gaps
}
