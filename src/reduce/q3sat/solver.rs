//! Decides a formula by clausal abstraction, with one SAT solver for each block of like quantifiers.
//!
//! Think of the formula as a game, in which the blocks choose their values from the outside in. The existential
//! player wins if all clauses end up satisfied. All that a block needs to know about the blocks outside it is which
//! clauses they have satisfied.
//!
//! Every result therefore comes with a set of clauses as its *reason*. Either the formula is true whenever the outer
//! blocks satisfy all of them, or it is false whenever they satisfy none. The innermost block of the side that lost
//! is then *refined*: it gets a clause that makes it avoid this reason, and chooses again. If it has no choice left,
//! its solver's unsatisfiable core is a reason for the blocks further out.
//!
//! Take "for all x there is a y with (x or y) and (x or not y)". If x is true, both clauses are satisfied and the
//! universal player loses, so he must next leave one of them unsatisfied. He sets x false. The solver for y then
//! fails, with both clauses as its core. No block further out is existential, so the formula is false.

use std::collections::BTreeMap;
use std::io;

use rustc_hash::FxHashMap;
use varisat::{ExtendFormula, Lit, ProofFormat, Solver};

use super::{Formula, Literal, Quantifier, Variable};
use crate::runtime::{Budget, Stop};

impl Formula {
    /// Whether the formula is true.
    pub fn truth(&self, budget: &Budget) -> Result<bool, Stop> {
        budget.check()?;
        let mut blocks = self.blocks(budget)?;
        // For each clause, the outermost block whose present choice satisfies it.
        let mut satisfier: Vec<Option<usize>> = vec![None; self.clauses.len()];
        let mut depth = 0;
        loop {
            budget.check()?;
            satisfier.iter_mut().for_each(|block| *block = block.filter(|&block| block < depth));
            let (winner, mut reason) = match blocks.get_mut(depth) {
                None => match satisfier.iter().position(Option::is_none) {
                    Some(clause) => (Quantifier::Forall, vec![clause]),
                    None => (Quantifier::Exists, (0..satisfier.len()).collect()),
                },
                Some(block) => match block.choose(|clause| satisfier[clause].is_some()) {
                    Ok(Choice::Satisfies(clauses)) => {
                        for clause in clauses {
                            satisfier[clause].get_or_insert(depth);
                        }
                        depth += 1;
                        continue;
                    }
                    Ok(Choice::Loses(reason)) if block.owner == Quantifier::Exists => {
                        (Quantifier::Forall, reason)
                    }
                    Ok(Choice::Loses(reason)) => (Quantifier::Exists, reason),
                    Err(_) => return Err(budget.check().err().unwrap_or(Stop::SolverGaveUp)),
                },
            };
            let Some(loser) = blocks[..depth].iter().rposition(|block| block.owner != winner) else {
                return Ok(winner == Quantifier::Exists);
            };
            // The winner's blocks in between can repeat their choices.
            reason.retain(|&clause| satisfier[clause].is_none_or(|block| block <= loser));
            blocks[loser].refine(&reason);
            depth = loser;
        }
    }

    fn blocks<'a>(&self, budget: &'a Budget) -> Result<Vec<Block<'a>>, Stop> {
        let mut blocks = Vec::new();
        let mut homes: FxHashMap<Variable, (usize, Lit)> = FxHashMap::default();
        for run in self.used_prefix().chunk_by(|a, b| a.0 == b.0) {
            budget.check()?;
            let mut block = Block::new(run[0].0, budget);
            homes.extend(run.iter().map(|&(_, variable)| (variable, (blocks.len(), block.solver.new_lit()))));
            blocks.push(block);
        }
        for (clause, literals) in self.clauses.iter().enumerate() {
            budget.check()?;
            let mut last = None;
            for &Literal { variable, positive } in literals {
                let (depth, lit) = homes[&variable];
                blocks[depth].literals.entry(clause).or_default().push(if positive { lit } else { !lit });
                last = last.max(Some(depth));
            }
            if let Some(depth) = last.filter(|&depth| blocks[depth].owner == Quantifier::Exists) {
                blocks[depth].refine(&[clause]);
            }
        }
        Ok(blocks)
    }
}

/// A maximal run of variables with the same quantifier, and the solver that chooses their values.
struct Block<'a> {
    owner: Quantifier,
    solver: Solver<'a>,
    /// The block's own literals in each clause that has some.
    literals: BTreeMap<usize, Vec<Lit>>,
    clause_states: BTreeMap<usize, ClauseState>,
}

/// A clause as a block sees it. An existential block wants it satisfied, and a universal one wants it not.
#[derive(Clone, Copy)]
struct ClauseState {
    /// Whether the clause is as the owner wants it after the outer blocks have chosen.
    before: Lit,
    /// Whether it is so after this block has chosen too.
    after: Lit,
}

enum Choice {
    /// The block has chosen values, which satisfy these clauses.
    Satisfies(Vec<usize>),
    /// It has no choice left, and these clauses are the reason.
    Loses(Vec<usize>),
}

impl<'a> Block<'a> {
    fn new(owner: Quantifier, budget: &'a Budget) -> Self {
        let mut solver = Solver::new();
        solver.write_proof(BudgetWriter(budget), ProofFormat::Varisat);
        Self { owner, solver, literals: BTreeMap::new(), clause_states: BTreeMap::new() }
    }

    /// Demands of every later choice that it leaves one of these clauses as the owner wants it.
    fn refine(&mut self, reason: &[usize]) {
        let wishes: Vec<Lit> = reason.iter().map(|&clause| self.clause_state(clause).after).collect();
        self.solver.add_clause(&wishes);
    }

    fn clause_state(&mut self, clause: usize) -> ClauseState {
        *self.clause_states.entry(clause).or_insert_with(|| {
            let before = self.solver.new_lit();
            let after = self.solver.new_lit();
            let own = self.literals.get(&clause).map_or(&[][..], Vec::as_slice);
            match self.owner {
                Quantifier::Exists => self.solver.add_clause(&[&[!after, before], own].concat()),
                Quantifier::Forall => {
                    self.solver.add_clause(&[!after, before]);
                    own.iter().for_each(|&lit| self.solver.add_clause(&[!after, !lit]));
                }
            }
            ClauseState { before, after }
        })
    }

    /// Chooses values for the block, given which clauses the outer blocks have satisfied.
    fn choose(&mut self, satisfied: impl Fn(usize) -> bool) -> Result<Choice, varisat::solver::SolverError> {
        let unwanted = self
            .clause_states
            .iter()
            .filter(|clause_state| satisfied(*clause_state.0) == (self.owner == Quantifier::Forall));
        let assumed: BTreeMap<Lit, usize> =
            unwanted.map(|(&clause, clause_state)| (!clause_state.before, clause)).collect();
        self.solver.assume(&assumed.keys().copied().collect::<Vec<_>>());
        if !self.solver.solve()? {
            // varisat 0.2.2 can leave literals out of a core once variables have been added between calls.
            let core = self.solver.failed_core().unwrap_or_default();
            let core: Vec<Lit> = core.iter().copied().filter(|lit| assumed.contains_key(lit)).collect();
            self.solver.assume(&core);
            return Ok(Choice::Loses(match self.solver.solve()? {
                false => core.iter().map(|lit| assumed[lit]).collect(),
                true => assumed.into_values().collect(),
            }));
        }
        let model = self.solver.model().expect("a satisfiable call leaves a model");
        let values: FxHashMap<_, _> = model.iter().map(|lit| (lit.var(), lit.is_positive())).collect();
        // The model may leave out a variable that nothing constrains.
        let holds = |lit: &Lit| values.get(&lit.var()).is_some_and(|&value| value) == lit.is_positive();
        let clauses = self.literals.iter().filter(|(_, own)| own.iter().any(holds));
        Ok(Choice::Satisfies(clauses.map(|(&clause, _)| clause).collect()))
    }
}

/// A sink for the proof that fails once the budget is spent, which is the one way to stop varisat.
struct BudgetWriter<'a>(&'a Budget);

impl io::Write for BudgetWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.check().map(|()| bytes.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
