//! The `ilp` engine for mate: the flow bound for long turns, and the step model for what that leaves open.

use super::diameter::Diameter;
use crate::backend::microlp;
use crate::direct::bound::{self, Network, Tree};
use crate::encode::flow::Flow;
use crate::encode::linear::Program;
use crate::encode::mate_ilp::{self, MateIlp};
use crate::encode::scope::Scope;
use crate::game::{MateProgress, Position};
use crate::runtime::{Budget, Halt, Meter};

/// Up to this many moves, the step model works alone.
const SHORT: u32 = 3;

/// microlp does not finish larger flows.
const MOST_FLOW_VARIABLES: usize = 40_000;

/// The memory of a program before it is solved, for each row and column.
const NAME_BYTES: u64 = 200;

pub(in crate::engine) fn settle(
    position: &Position,
    progress: &MateProgress,
    budget: &Budget,
) -> Result<(), Halt> {
    if progress.limit().cap() > SHORT {
        match bound::tighten(position, progress, &mut Meter::new(budget), cheapest_tree) {
            // The step model is exact without the bound.
            Ok(()) | Err(Halt::GaveUp(_)) => {}
            Err(other) => return Err(other),
        }
    }
    let mut diameter = Diameter::new(position);
    while let Some(open) = progress.open() {
        let horizon = (*open.start()).max(1).min(*open.end());
        budget.report(format_args!("ilp: trying {horizon} moves"));
        let (scope, mut program) = (Scope::new(position, horizon), Program::default());
        if scope.is_empty() {
            progress.require(horizon.saturating_add(1));
        } else {
            budget.reserve(scope.size().saturating_mul(mate_ilp::NAMES_PER_SQUARE * NAME_BYTES))?;
            let model = MateIlp::new(&scope, &mut program, || budget.check())?;
            match microlp::minimise(&program, budget)? {
                Some(solution) => {
                    let turn = model.turn(&solution)?;
                    progress.require(turn.move_count());
                    progress.offer(turn);
                }
                None => progress.require(horizon + 1),
            }
        }
        diameter.close(progress, budget)?;
    }
    Ok(())
}

fn cheapest_tree(network: &Network, meter: &mut Meter) -> Result<Option<Tree>, Halt> {
    if network.goals.is_empty() || network.regions.is_empty() {
        return Ok(None);
    }
    if Flow::size(network) > MOST_FLOW_VARIABLES {
        return Err(Halt::GaveUp("the flow is too large".into()));
    }
    let mut program = Program::default();
    let flow = Flow::new(network, &mut program);
    let Some(solution) = microlp::minimise(&program, meter.budget())? else { return Ok(None) };
    let tree = flow.tree(network, &solution).ok_or_else(|| Halt::GaveUp("the flow is no tree".into()))?;
    Ok(Some(tree).filter(|tree| network.cost(tree) <= network.cutoff()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::boards::{Family, seeds};
    use crate::game::MoveLimit;

    /// Corridors make the king need many holes, and most boards have some to spare.
    #[test]
    fn the_flow_and_the_subsets_find_equally_cheap_trees() {
        let family = Family { widths: 6..=9, heights: 5..=8, letters: "ooooox", holes: 4..=10, rails: 0.97 };
        let (budget, mut demanding) = (Budget::default(), 0);
        for seed in seeds(400) {
            let position: Position = family.board(seed).parse().unwrap();
            let both = |network: &Network, meter: &mut Meter| {
                let trees = [bound::cheapest_tree(network, meter)?, cheapest_tree(network, meter)?];
                let [subsets, flow] = trees.map(|tree| tree.map(|tree| network.cost(&tree)));
                assert_eq!(subsets, flow, "seed {seed}\n{position}");
                demanding += u32::from(flow.is_some() && network.holes > 1 && network.regions.len() > 3);
                Ok::<_, Halt>(bound::cheapest_tree(network, meter)?)
            };
            bound::tighten(
                &position,
                &MateProgress::new(MoveLimit::Unlimited, true),
                &mut Meter::new(&budget),
                both,
            )
            .unwrap();
        }
        assert!(demanding > 15, "{demanding}");
    }
}
