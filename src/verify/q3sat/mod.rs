//! Checks the Q3SAT reduction: White wins, under the full rules, exactly if the formula is true.
//!
//! The formula is decided by a solver that shares no code with the engines, and the board by `search` and by each
//! other engine that can within its allowance.
//! On the paper's board, the values that a winning line gives the variables must also falsify no clause.

pub(crate) mod inputs;

use itertools::Itertools;
use serde::Serialize;

pub use self::inputs::Size;
use super::boards::Boards;
use super::certify::Certification;
use super::comparison::{Comparison, Goal};
use super::{Checked, Claim, Doubt, Facts, Options, Record, cell, require};
use crate::certificate::Statement;
use crate::format::Instance;
use crate::reduce::q3sat::{self, Formula, Gadgets, Literal};
use crate::runtime::{Budget, Error};

/// Up to this many variables, enumeration checks the formula's solver.
const ENUMERATED_VARIABLES: usize = 16;

/// Up to this many variables, a certificate is tried even if none was asked for. Its size can double with each one.
const CERTIFIED_VARIABLES: usize = 8;

/// The check of the paper's reduction, or of another that should behave like it.
///
/// ```
/// use pushfight::Budget;
/// use pushfight::verify::q3sat::{Q3sat, Size};
/// use pushfight::verify::{Judge, Options};
///
/// let check = Q3sat::new(Options::default().engines([Judge::Search]));
/// for formula in Size::new(2, 2)?.draws(1).take(3) {
///     let record = check.verify(&formula, &Budget::default());
///     assert!(record.passed() && record.facts.game == record.facts.source);
/// }
/// # Ok::<(), pushfight::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Q3sat {
    gadgets: Gadgets,
    options: Options,
    is_sweep: bool,
}

impl Q3sat {
    /// The check with other boards, engines or certificates than the default's.
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    /// Builds the boards from these gadgets, which also set the moves in a turn.
    pub fn gadgets(self, gadgets: Gadgets) -> Self {
        Self { gadgets, ..self }
    }

    /// Gives the second opinions less work, as suits thousands of cases.
    pub(crate) fn in_a_sweep(self, is_sweep: bool) -> Self {
        Self { is_sweep, ..self }
    }

    pub(super) fn options(&self) -> &Options {
        &self.options
    }

    /// Fails if the board that is built for this formula would be above the limits.
    pub(super) fn check_size(&self, formula: &Formula) -> Result<(), Error> {
        match self.options.boards {
            Boards::Papers => q3sat::board_from(&self.gadgets, formula).map(drop),
            _ => Ok(()),
        }
    }

    /// Checks one formula.
    pub fn verify(&self, input: &Formula, budget: &Budget) -> Record<Truths> {
        self.check(input, budget)
    }

    /// If this formula fails, the simplest one found that fails in the same way.
    pub fn smallest_failure(&self, input: &Formula, budget: &Budget) -> Option<Formula> {
        Claim::smallest_failure(self, input, budget)
    }
}

/// What the check of a formula found. A fact that it did not reach is `None`.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Truths {
    /// The formula's variables.
    pub variables: usize,
    /// Its clauses.
    pub clauses: usize,
    /// The board's squares.
    pub squares: Option<usize>,
    /// Whether the formula is true.
    pub source: Option<bool>,
    /// Whether White wins.
    pub game: Option<bool>,
    /// The literals that the first engine's line makes true, as in DIMACS. They can be read only on the paper's board.
    pub values: Option<Vec<i64>>,
    /// Whether a certificate confirms the answer for the board.
    #[serde(flatten)]
    pub certificate: Certification,
}

impl Facts for Truths {
    const COLUMNS: &[&str] =
        &["variables", "clauses", "squares", "formula", "White wins", "values", "certificate"];

    fn cells(&self) -> Vec<String> {
        let values = self.values.as_ref().filter(|values| !values.is_empty());
        vec![
            self.variables.to_string(),
            self.clauses.to_string(),
            cell(self.squares),
            cell(self.source),
            cell(self.game),
            cell(values.map(|values| values.iter().join(" "))),
            self.certificate.to_string(),
        ]
    }
}

impl Claim for Q3sat {
    type Input = Formula;
    type Facts = Truths;

    fn examine(&self, formula: &Formula, record: &mut Record<Truths>, budget: &Budget) -> Checked {
        record.facts.variables = formula.prefix().len();
        record.facts.clauses = formula.clauses().len();
        let own = self.options.boards.own(formula, record, budget)?;
        let papers = q3sat::board_from(&self.gadgets, formula);
        // A line's values can be read only on the paper's board, which a user's may happen to be.
        let (board, papers) = match own {
            Some(own) => {
                let is_same = |papers: &Instance| {
                    own.position == papers.position && own.move_limit() == papers.move_limit()
                };
                let papers = papers.ok().filter(|papers| is_same(papers.instance()));
                (papers.as_ref().map_or(own, |papers| papers.instance().clone()), papers)
            }
            None => papers.map(|papers| (papers.instance().clone(), Some(papers)))?,
        };
        let board = &board;
        record.facts.squares = Some(board.position.board().area());
        record.show(board, None);
        let truth = truth(formula, budget).map_err(|doubt| doubt.at("formula"))?;
        record.facts.source = Some(truth);

        let comparison =
            Comparison { goal: Goal::Win, board, is_yes: truth, source: format!("the formula is {truth}") };
        let judges = Goal::Win.judges(&self.options.engines, self.is_sweep);
        comparison.run(judges, record, budget, |judge, finding, facts| {
            let values = papers.as_ref().map(|papers| papers.assignment(&finding.line));
            let falsified =
                finding.is_yes && values.as_ref().is_some_and(|set| formula.evaluate(set) == Some(false));
            if facts.game.is_none() || finding.is_yes != truth || falsified {
                let literal = |(variable, positive)| Literal { variable, positive }.to_dimacs();
                facts.values = values.map(|values| values.into_iter().map(literal).collect());
                facts.game = Some(finding.is_yes);
            }
            require(!falsified, || format!("White wins on a line of {judge} whose values falsify a clause"))
        })
    }

    fn certify(&self, statement: Statement, facts: &mut Truths, budget: &Budget) -> Checked {
        if !self.options.certifies(facts.variables <= CERTIFIED_VARIABLES) {
            return Ok(());
        }
        facts.certificate.attempt(statement, self.options.certificates.as_deref(), budget)
    }

    fn simpler(&self, formula: &Formula) -> impl Iterator<Item = Formula> {
        self.options.boards.serve_any_input().then(|| inputs::simpler(formula)).into_iter().flatten()
    }
}

/// Whether a formula is true. A small one is decided in two ways.
pub(super) fn truth(formula: &Formula, budget: &Budget) -> Result<bool, Doubt> {
    let truth = formula.truth(budget)?;
    if formula.prefix().len() <= ENUMERATED_VARIABLES {
        let counted = formula.truth_by_enumeration(budget)?;
        require(counted == truth, || format!("its solver says {truth}, but enumeration says {counted}"))?;
    }
    Ok(truth)
}
