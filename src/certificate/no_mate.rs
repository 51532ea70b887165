//! Checks that the mover has no mate, king by king.
//!
//! A king is harmless if every path from it to a square to mate from crosses too many pieces. Each section of the
//! evidence then clears some of the others, until none is left.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::classes::{ClassGraph, holds};
use super::grid::{Ball, Grid};
use super::listing::{Exits, Lister};
use super::premise::Premise;
use super::records::{Records, ensure};
use super::trees;
use crate::game::{Cell, MoveLimit, Position};
use crate::runtime::{Halt, Meter, Stop};

/// Bytes for each cell in the arrays of [`Danger`].
const CELL_BYTES: u64 = 24;

/// What might lead to a mate within a limit, before any evidence.
pub(crate) struct Danger<'a> {
    pub(crate) grid: Grid<'a>,
    pub(crate) exits: Exits,
    pub(crate) approaches: Vec<Vec<Cell>>,
    /// The free squares of the approaches.
    pub(crate) stands: FxHashSet<Cell>,
    /// The kings that are not known to be harmless.
    pub(crate) kings: Vec<Cell>,
}

impl<'a> Danger<'a> {
    pub(crate) fn new(position: &'a Position, limit: MoveLimit, meter: &mut Meter) -> Result<Self, Stop> {
        meter.budget().reserve(position.board().cell_count() as u64 * CELL_BYTES)?;
        let (grid, exits) = (Grid::new(position), Exits::new(position.board()));
        let approaches = exits.approaches(&grid, limit.cap());
        let stands: Vec<Cell> =
            approaches.iter().flatten().copied().filter(|&cell| grid.is_free(cell)).collect();
        let mut near = Ball::new(position.board());
        near.measure(&grid, &stands, limit.cap(), meter)?;
        let stands: FxHashSet<Cell> = stands.into_iter().collect();
        let kings = position.pushers().filter(|&king| near.has(king) || stands.contains(&king)).collect();
        Ok(Self { grid, exits, approaches, stands, kings })
    }
}

pub(super) fn check(
    position: &Position,
    limit: MoveLimit,
    records: &mut Records,
    trusts: &mut BTreeSet<Premise>,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let Danger { grid, exits, approaches, stands, mut kings } = Danger::new(position, limit, meter)?;
    let board = position.board();
    trusts.insert(Premise::Components);
    while let Some(&first) = kings.first() {
        let before = kings.len();
        if let Some(fields) = records.take("turns")? {
            fields.finish()?;
            trusts.insert(Premise::Zones);
            meter.budget().report(format_args!("checking that no turn mates"));
            return Lister::new(board).rule_out_mates(position, &exits, limit, meter);
        } else if let Some(fields) = records.take("classes")? {
            fields.finish()?;
            trusts.insert(Premise::Classes);
            meter.budget().report(format_args!("checking the classes"));
            let graph = ClassGraph::new(&grid, &approaches, meter)?;
            let set = graph.read_closed(records, &|cell| graph.total(cell), meter, &mut |placement| {
                ensure!(
                    !graph.may_mate(placement),
                    "a king might mate from {}",
                    board.square(placement.king)
                );
                Ok(())
            })?;
            let start = |king| graph.start(king, graph.total(king));
            kings.retain(|&king| graph.may_mate(&start(king)) || !holds(&set, start(king)));
        } else if let Some(mut fields) = records.take("trees")? {
            let king = fields.cell(board)?;
            fields.finish()?;
            ensure!(kings.contains(&king), "no king on {} is left to clear", board.square(king));
            trusts.extend([Premise::Classes, Premise::HananGrid, Premise::SubsetCosts]);
            let graph = ClassGraph::new(&grid, &[], meter)?;
            trees::check((&grid, &graph), king, &stands, limit.cap(), records, meter)?;
            kings.retain(|&other| other != king);
        } else {
            return Err(records.lacks(format_args!("evidence about the king on {}", board.square(first))));
        }
        ensure!(kings.len() < before, "the section clears no king");
    }
    Ok(())
}
