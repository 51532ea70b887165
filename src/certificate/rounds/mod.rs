//! Checks that a king which must pass a few holes round itself needs more moves than the limit.
//!
//! A turn falls into *rounds*, each of which empties one connected set of squares and then moves the king along a path
//! in it. The evidence lists *stages*, which say where a turn may stand between two rounds. If no stage allows a mate,
//! and every round leads from a stage to a stage or beyond the limit, there is no mate. `docs/certificates/rounds.md`
//! has the terms and the proofs.

pub(crate) mod branches;
pub(crate) mod estimate;
pub(crate) mod floor;
pub(crate) mod holes;
pub(crate) mod journey;
mod links;
pub(crate) mod patch;
pub(crate) mod paths;
pub(crate) mod round;
pub(crate) mod stage;
pub(crate) mod window;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::danger::Danger;
use super::grid::Ball;
use super::records::{Fields, Records, ensure};
use crate::game::Cell;
use crate::runtime::{Halt, Meter};
use branches::Branches;
use estimate::Estimates;
use floor::Floor;
use holes::HoleSet;
use journey::{Journey, MOST_MOVES};
use patch::Patch;
use stage::{Ceilings, Situation, Stage};

/// The tables double with each hole that is listed.
pub(crate) const MOST_HOLES: usize = 12;

/// `fields` are the holes on the section's first line.
pub(super) fn check(
    danger: &Danger,
    king: Cell,
    mut fields: Fields,
    moves: u32,
    records: &mut Records,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let (grid, board, mut holes) = (&danger.grid, danger.grid.board, Vec::new());
    ensure!(moves <= MOST_MOVES as u32, "`rounds` cannot count beyond {MOST_MOVES} moves");
    while !fields.is_empty() && holes.len() < MOST_HOLES {
        holes.push(fields.cell(board)?);
    }
    fields.finish()?;
    ensure!(
        holes.iter().all_unique() && holes.iter().all(|&hole| grid.is_hole(hole)),
        "expected different holes"
    );
    let mut reach = Ball::new(board);
    reach.measure(grid, &[king], moves, meter)?;
    let is_whole = reach.members.iter().all(|cell| !grid.is_hole(*cell) || holes.contains(cell));
    ensure!(is_whole, "a hole within {moves} moves of the king is not listed");

    meter.budget().reserve(Floor::size(board) as u64 * 2 * estimate::TABLE_BYTES)?;
    let (floor, limit) = (&Floor::new(danger, &holes), moves as i32);
    let branches = &Branches::new(floor, None);
    let estimates = &Estimates::new(floor, branches, &[floor.place(king)], limit, i32::MAX, meter)?;
    let journey = Journey::new(floor, branches, estimates, floor.place(king));
    let mut ceilings = Ceilings::new(floor);
    let mut stages: FxHashMap<Situation, Vec<Stage>> = FxHashMap::default();
    while let Some(fields) = records.take("stage")? {
        let stage = read_stage(floor, fields)?;
        for path in paths::up_to(stage.steps()) {
            if path.length() == stage.steps() && stage.trail.includes(path.trail) {
                ceilings.lower(stage.king, stage.pool, path, stage.moves + stage.margin());
            }
        }
        let alike = stages.entry(stage.situation()).or_default();
        meter.spend(20 + alike.len() as u64)?;
        ensure!(!alike.contains(&stage), "that stage is listed already");
        alike.push(stage);
    }

    meter.budget().report(format_args!("checking the stages of a sliding king"));
    for stage in [&journey.start].into_iter().chain(stages.values().flatten()) {
        let square = floor.square(stage.king);
        ensure!(journey.finish(stage).is_none_or(|mate| mate > limit), "the king might mate from {square}");
        meter.spend(1 << floor.all_holes().without(stage.pool).count() >> 3)?;
        for errand in journey.errands(stage, limit) {
            ensure!(!errand.paths.is_empty(), "the king on {square} might gather too many holes");
            journey.follow::<Halt>(stage, errand, limit, &mut ceilings, meter, |_, _, after, meter| {
                let alike = stages.get(&after.situation()).map_or(&[][..], Vec::as_slice);
                meter.spend(alike.len() as u64 / 4)?;
                let end = floor.square(after.king);
                ensure!(
                    alike.iter().any(|known| known.includes(&after)),
                    "no stage has the king on {end} after {} moves, by a round from {square}",
                    after.moves
                );
                Ok(())
            })?;
        }
    }
    Ok(())
}

fn read_stage(floor: &Floor, mut fields: Fields) -> Result<Stage, Halt> {
    let (king, pool, moves) =
        (floor.place(fields.cell(floor.board)?), HoleSet(fields.next()?), fields.next()?);
    let (trail, cut_off, mut spares) = (fields.next()?, fields.next()?, Vec::<Patch>::new());
    while !fields.is_empty() && spares.len() < paths::LONGEST as usize {
        spares.push(fields.next()?);
    }
    fields.finish()?;
    let stage = Stage { moves, king, pool, trail, spares: spares.into(), cut_off };
    let is_stage = (0..=MOST_MOVES).contains(&moves)
        && pool.without(floor.all_holes()) == HoleSet::NONE
        && pool.count() <= paths::LONGEST
        && stage.steps() > 0
        && i32::from(cut_off) <= stage.spare_count();
    ensure!(is_stage, "no stage has these numbers");
    ensure!(stage.spares.is_sorted_by(Patch::includes), "a patch does not include the next");
    Ok(stage)
}
