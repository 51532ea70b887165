//! The `ilp` engine for mate.
//!
//! For a long turn it first solves a flow problem (`encodings/flow.md`), which says which pieces must move. That gives a
//! lower bound, and often a turn that meets it. What is left open goes to the exact program of
//! `encodings/mate-ilp.md`, which spells out each move.

use super::exhaustion::Exhaustion;
use crate::backend::{SatSolver, microlp, outside_ilp};
use crate::encode::flow::{Flow, Sets};
use crate::encode::linear::{Assignment, Program};
use crate::encode::mate_ilp::MateIlp;
use crate::encode::network::Network;
use crate::encode::scope::{SHORT_TURN, Scope};
use crate::game::{MateProgress, Position};
use crate::runtime::{Budget, Halt, limits};

/// The memory of a program before it is solved, for each row and column.
const NAME_BYTES: u64 = 200;

/// An optimal solution, or `None` if there is no solution.
pub(in crate::engine) fn minimise(
    solver: &SatSolver,
    program: &Program,
    budget: &Budget,
) -> Result<Option<Assignment>, Halt> {
    match solver {
        SatSolver::Varisat => microlp::minimise(program, budget),
        SatSolver::External(command) => outside_ilp::minimise(command, program, budget),
    }
}

pub(in crate::engine) fn settle(
    position: &Position,
    progress: &MateProgress,
    solver: &SatSolver,
    budget: &Budget,
) -> Result<(), Halt> {
    if progress.limit().cap() > SHORT_TURN {
        match connect(position, progress, solver, budget) {
            // If the solver gives up on the flow, the exact program can do without its bound.
            Ok(()) | Err(Halt::GaveUp(_) | Halt::TooLarge(..)) => {}
            Err(other) => return Err(other),
        }
    }
    let mut exhaustion = Exhaustion::new(position, budget);
    while let Some(open) = progress.open() {
        let horizon = (*open.start()).max(1).min(*open.end());
        budget.report(format_args!("ilp: trying {horizon} moves"));
        budget.spend(Scope::work(position))?;
        let scope = Scope::new(position, horizon);
        let mut program = Program::default();
        if scope.is_empty() {
            progress.require(horizon.saturating_add(1));
        } else {
            limits::reserve_encoding(MateIlp::size(&scope), "columns", NAME_BYTES, budget)?;
            let model = MateIlp::new(&scope, &mut program, || budget.check())?;
            match minimise(solver, &program, budget)? {
                Some(solution) => {
                    let turn = model.turn(&solution)?;
                    progress.require(turn.move_count());
                    progress.offer(turn);
                }
                None => progress.require(horizon + 1),
            }
        }
        exhaustion.rule_out_all(progress, budget)?;
    }
    Ok(())
}

/// Finds the cheapest connected set, which is a lower bound, and if that gives no turn the cheapest that does.
fn connect(
    position: &Position,
    progress: &MateProgress,
    solver: &SatSolver,
    budget: &Budget,
) -> Result<(), Halt> {
    let scope = Scope::new(position, progress.limit().cap());
    if scope.is_empty() {
        progress.rule_out(progress.limit());
    }
    let Some(network) = Network::new(&scope) else { return Ok(()) };
    budget.report(format_args!("ilp: connected sets"));
    for sets in [Sets::Necessary, Sets::Sufficient] {
        if progress.open().is_none() || (sets == Sets::Sufficient && !network.has_route()) {
            break;
        }
        let mut program = Program::default();
        let flow = Flow::new(&network, sets, &mut program);
        let solution = minimise(solver, &program, budget)?;
        if sets == Sets::Necessary {
            // The scope leaves out only what a turn within the limit cannot use.
            match solution.as_ref().map(|solution| flow.pieces(solution)) {
                Some(pieces) if progress.limit().allows(pieces) => progress.require(pieces),
                _ => progress.rule_out(progress.limit()),
            }
        }
        solution.and_then(|solution| flow.turn(&solution)).into_iter().for_each(|turn| progress.offer(turn));
    }
    Ok(())
}
