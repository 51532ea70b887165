//! The Q3SAT reduction: White wins, under the full rules, exactly if the formula is true.

pub(crate) mod inputs;

use std::num::NonZeroUsize;

use itertools::Itertools;
use serde::Serialize;

use super::{Checked, Claim, Doubt, Facts, Judge, Record, cell, require};
use crate::format::Instance;
use crate::game::{Colour, Position, Value};
use crate::reduce::q3sat::{self, Formula, Gadgets, Literal};
use crate::runtime::Budget;

/// Up to this many variables, enumeration checks the formula's solver.
const ENUMERATED_VARIABLES: usize = 16;

/// The squares up to which `sat` joins in. It takes far longer than `search`, so sweeps use it less.
pub(crate) const SAT_SQUARES: usize = 600;
pub(crate) const SAT_SQUARES_IN_A_SWEEP: usize = 350;

pub(crate) struct Q3sat {
    pub(crate) gadgets: Gadgets,
    /// A board to check in place of the reduction's.
    pub(crate) board: Option<Instance>,
    /// If there are none, the size decides.
    pub(crate) engines: Vec<Judge>,
    pub(crate) sat_squares: usize,
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct Truths {
    variables: usize,
    clauses: usize,
    squares: Option<usize>,
    source: Option<bool>,
    game: Option<bool>,
    /// The literals that the first engine's line makes true, as in DIMACS. They take the paper's board.
    values: Option<Vec<i64>>,
}

impl Facts for Truths {
    const COLUMNS: &[&str] = &["variables", "clauses", "squares", "formula", "White wins", "values"];

    fn cells(&self) -> Vec<String> {
        let values = self.values.as_ref().filter(|values| !values.is_empty());
        vec![
            self.variables.to_string(),
            self.clauses.to_string(),
            cell(self.squares),
            cell(self.source),
            cell(self.game),
            cell(values.map(|values| values.iter().join(" "))),
        ]
    }
}

impl Claim for Q3sat {
    type Input = Formula;
    type Facts = Truths;

    fn examine(&self, formula: &Formula, record: &mut Record<Truths>, budget: &Budget) -> Checked {
        (record.facts.variables, record.facts.clauses) = (formula.prefix().len(), formula.clauses().len());
        let papers = q3sat::board_from(&self.gadgets, formula)?;
        let is_papers = self.board.as_ref().is_none_or(|own| {
            own.position == papers.instance().position && own.move_limit() == papers.instance().move_limit()
        });
        let board = self.board.as_ref().filter(|_| !is_papers).unwrap_or(papers.instance());
        record.facts.squares = Some(board.position.board().area());
        record.show(board, None);
        let truth = truth(formula, budget).map_err(|doubt| doubt.at("formula"))?;
        record.facts.source = Some(truth);

        // With more threads, the line and so the values could differ from run to run.
        let budget = budget.clone().with_threads(NonZeroUsize::MIN);
        for judge in self.judges(&board.position) {
            let (value, line) = judge.solve(&board.position, board.move_limit(), None, &budget)?;
            let (wins, values) =
                (white_wins(&board.position, value), is_papers.then(|| papers.assignment(&line)));
            let falsified = wins && values.as_ref().is_some_and(|set| formula.evaluate(set) == Some(false));
            if record.engines.is_empty() || wins != truth || falsified {
                let literal = |(variable, positive)| Literal { variable, positive }.to_dimacs();
                record.facts.values = values.map(|values| values.into_iter().map(literal).collect());
                record.facts.game = Some(wins);
                record.show(board, line);
            }
            require(wins == truth, || {
                format!("the formula is {truth}, but {judge} finds a {value} for {}", board.position.mover())
            })?;
            require(!falsified, || format!("White wins on a line of {judge} whose values falsify a clause"))?;
            record.engines.push(judge);
        }
        Ok(())
    }

    fn simpler(&self, formula: &Formula) -> impl Iterator<Item = Formula> {
        // A given board belongs to its formula.
        self.board.is_none().then(|| inputs::simpler(formula)).into_iter().flatten()
    }
}

impl Q3sat {
    fn judges(&self, position: &Position) -> Vec<Judge> {
        match self.engines.is_empty() {
            false => self.engines.clone(),
            true if position.board().area() <= self.sat_squares => vec![Judge::Search, Judge::Sat],
            true => vec![Judge::Search],
        }
    }
}

fn white_wins(position: &Position, value: Value) -> bool {
    matches!((position.mover(), value), (Colour::White, Value::Win(_)) | (Colour::Black, Value::Loss(_)))
}

fn truth(formula: &Formula, budget: &Budget) -> Result<bool, Doubt> {
    let truth = formula.truth(budget)?;
    if formula.prefix().len() <= ENUMERATED_VARIABLES {
        let counted = formula.truth_by_enumeration(budget)?;
        require(counted == truth, || format!("its solver says {truth}, but enumeration says {counted}"))?;
    }
    Ok(truth)
}
