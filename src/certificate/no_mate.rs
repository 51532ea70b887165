//! Checks that the mover has no mate. Each section of the evidence clears some kings, until none is left.

use std::collections::BTreeSet;

use super::candidates::MateCandidates;
use super::classes::{ClassGraph, holds};
use super::listing::Lister;
use super::premise::Premise;
use super::records::{Records, ensure};
use super::statement::Version;
use super::{labels, rounds, steiner, trees};
use crate::game::{MoveLimit, Position};
use crate::runtime::{Halt, Meter};

pub(super) fn check(
    position: &Position,
    limit: MoveLimit,
    records: &mut Records,
    trusts: &mut BTreeSet<Premise>,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let candidates = MateCandidates::new(position, limit, meter)?;
    let board = position.board();
    let mut kings = candidates.kings.clone();
    trusts.insert(Premise::Components);
    if let Some(fields) = records.take("classes")? {
        fields.finish()?;
        trusts.insert(Premise::Classes);
        meter.budget().report(format_args!("checking the classes"));
        let graph = ClassGraph::new(&candidates.grid, &candidates.approaches, meter)?;
        let set = graph.read_closed(records, &|cell| graph.total(cell), meter, &mut |placement| {
            ensure!(!graph.may_mate(placement), "a king might mate from {}", board.square(placement.king));
            Ok(())
        })?;
        let start = |king| graph.start(king, graph.total(king));
        kings.retain(|&king| graph.may_mate(&start(king)) || !holds(&set, start(king)));
    }
    for king in kings {
        let square = board.square(king);
        if let Some(fields) = records.take("turns")? {
            fields.finish()?;
            trusts.insert(Premise::Zones);
            meter.budget().report(format_args!("checking that no turn mates"));
            return Lister::new(board).rule_out_mates(position, &candidates.open_edges, limit, meter);
        } else if let Some(fields) = records.take("trees")? {
            ensure!(square == fields.last()?, "expected `trees {square}`");
            trusts.extend([Premise::Classes, Premise::HananGrid, Premise::SubsetCosts]);
            trees::check(&candidates, king, limit.cap(), records, meter)?;
        } else if let Some(fields) = records.take_since(Version::Two, "steiner")? {
            ensure!(square == fields.last()?, "expected `steiner {square}`");
            trusts.extend([Premise::Classes, Premise::HananGrid]);
            trusts.extend([Premise::Moats, Premise::Exchanges, Premise::PrunedTable]);
            steiner::check(&candidates, king, limit.cap(), records, meter)?;
        } else if let Some(mut fields) = records.take("labels")? {
            ensure!(square == fields.next()?, "expected `labels {square}`");
            trusts.insert(Premise::Labels);
            labels::check(&candidates, king, fields.last()?, limit.cap(), records, meter)?;
        } else if let Some(mut fields) = records.take_since(Version::Two, "rounds")? {
            ensure!(square == fields.next()?, "expected `rounds {square}`");
            trusts.extend([Premise::Rounds, Premise::Travel]);
            rounds::check(&candidates, king, fields, limit.cap(), records, meter)?;
        } else {
            return Err(records.lacks(format_args!("evidence about the king on {square}")));
        }
    }
    Ok(())
}
