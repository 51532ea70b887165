//! A mate question as clauses, for a SAT solver in the caller's own process.

use std::fmt;

use super::question::MateFormat;
use super::write::Export;
use crate::encode::cnf::{Lit, Sink};
use crate::encode::mate_cnf;
use crate::encode::names::{self, Choice};
use crate::engine::replay_mate;
use crate::game::{MoveLimit, Position, Turn};
use crate::runtime::{Budget, Error};

/// What is needed to read a turn from a model of the clauses that [`encode_mate`] gave.
#[derive(Clone, Debug)]
pub struct MateEncoding {
    position: Position,
    moves: MoveLimit,
    variables: u32,
    /// The variables that spell a turn.
    choices: Vec<(i32, Choice)>,
}

/// Gives `add_clause` the clauses of a formula that has a model exactly if the mover mates within this many moves.
///
/// Literals are numbered as in DIMACS. It is the formula of a CNF [`Export`], and none of it is kept in memory.
/// `examples/own_solver.rs` shows it with a solver.
pub fn encode_mate(
    position: &Position,
    moves: MoveLimit,
    budget: &Budget,
    add_clause: impl FnMut(&[i32]),
) -> Result<MateEncoding, Error> {
    let export = Export::mate(position, moves, MateFormat::Cnf)?;
    let encoding = MateEncoding { position: position.clone(), moves, variables: 0, choices: Vec::new() };
    let mut sink = CallersSink { encoding, add_clause, clause: Vec::new() };
    budget.check()?;
    mate_cnf::write(position, export.0.moves, &mut sink, || budget.check())?;
    Ok(sink.encoding)
}

impl MateEncoding {
    /// The number of variables, which are numbered from 1.
    pub fn variables(&self) -> u32 {
        self.variables
    }

    /// The mate that a model spells, after it has been replayed by the plain rules. `is_true` gives the value of a
    /// variable. Values that spell no mate are [`Error::Rejected`].
    pub fn turn(&self, is_true: impl Fn(i32) -> bool) -> Result<Turn, Error> {
        let turn = names::turn_on(&self.position, &self.choices, is_true)?;
        replay_mate(&self.position, &turn, self.moves)?;
        Ok(turn)
    }
}

struct CallersSink<F> {
    encoding: MateEncoding,
    add_clause: F,
    clause: Vec<i32>,
}

impl<F: FnMut(&[i32])> Sink for CallersSink<F> {
    fn fresh(&mut self, name: fmt::Arguments<'_>) -> Lit {
        let variable = Lit::next(&mut self.encoding.variables);
        self.encoding
            .choices
            .extend(Choice::parse(&name.to_string()).map(|choice| (variable.dimacs(), choice)));
        variable
    }

    fn clause(&mut self, literals: &[Lit]) {
        self.clause.clear();
        self.clause.extend(literals.iter().map(|literal| literal.dimacs()));
        (self.add_clause)(&self.clause);
    }
}
