//! Encodes a mate question into the caller's own SAT solver, and reads the turn from its model.

use pushfight::game::{MoveLimit, Position};
use pushfight::{Budget, Error, export};
use varisat::{ExtendFormula, Lit, Solver};

fn main() -> Result<(), Error> {
    let position: Position = "#.O.o.x".parse()?;
    let literal = |number: i32| Lit::from_dimacs(number as isize);
    let mut solver = Solver::new();
    let encoding = export::encode_mate(&position, MoveLimit::AtMost(2), &Budget::default(), |clause| {
        solver.add_clause(&clause.iter().copied().map(literal).collect::<Vec<_>>());
    })?;
    match solver.solve().ok().and_then(|_| solver.model()) {
        Some(model) => println!("mate: {}", encoding.turn(|variable| model.contains(&literal(variable)))?),
        None => println!("the solver has no model"),
    }
    Ok(())
}
