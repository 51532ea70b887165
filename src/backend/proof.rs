//! The built-in solver's proofs that a formula has no model. They are either written as DRAT for an outside checker,
//! or given to varisat's own checker.
//!
//! Each function solves only the first `clauses` clauses of the formula. If those have no model, the whole formula
//! has none, and the proof is valid for it too.

use std::io::{BufReader, Seek, Write};

use varisat::ProofFormat;
use varisat::checker::{CheckedProofStep, Checker, CheckerData, ProofProcessor};

use super::varisat::{Varisat, WithinBudget, convert};
use crate::backend::Solver;
use crate::encode::cnf::{Cnf, Sink};
use crate::runtime::{Budget, Error, Halt};

/// Solves the clauses while writing a proof, and returns whether they have no model.
fn refute(
    cnf: &Cnf,
    clauses: usize,
    proof: impl Write,
    format: ProofFormat,
    budget: &Budget,
) -> Result<bool, Halt> {
    let mut solver = Varisat::proving(proof, format, budget);
    for _ in 0..cnf.variables() {
        solver.fresh(format_args!(""));
    }
    cnf.clauses().take(clauses).for_each(|clause| solver.clause(clause));
    let model = solver.solve(&[])?;
    solver.close_proof()?;
    Ok(model.is_none())
}

/// Returns whether the clauses have no model. If so, a DRAT refutation has been written to `proof`, as text.
pub(crate) fn write_drat(
    cnf: &Cnf,
    clauses: usize,
    mut proof: impl Write,
    budget: &Budget,
) -> Result<bool, Halt> {
    let refuted = refute(cnf, clauses, &mut proof, ProofFormat::Drat, budget)?;
    // varisat leaves out the empty clause when the formula's own units already conflict.
    proof.write_all(b"0\n").map_err(|source| Error::Io { action: "write the proof".into(), source })?;
    Ok(refuted)
}

/// Returns whether the clauses have no model. If so, the checker has accepted a refutation of the formula.
pub(crate) fn certify(cnf: &Cnf, clauses: usize, budget: &Budget) -> Result<bool, Halt> {
    let failed = || Error::io("keep the proof in", &std::env::temp_dir());
    let mut file = tempfile::tempfile().map_err(failed())?;
    let refuted = refute(cnf, clauses, &file, ProofFormat::Varisat, budget)?;
    if refuted {
        budget.report(format_args!("sat: checking the refutation"));
        file.rewind().map_err(failed())?;
        check(cnf, BufReader::new(WithinBudget(file, budget.clone())), budget)?;
    }
    Ok(refuted)
}

/// Watches the steps that varisat's checker accepts.
///
/// That checker also accepts the log of a satisfiable run, and a proof that brings in clauses of its own. So this
/// counts the clauses that were assumed, and notes whether the empty clause was derived.
#[derive(Default)]
struct ProofWatcher {
    premises: usize,
    refuted: bool,
}

impl ProofProcessor for ProofWatcher {
    fn process_step(&mut self, step: &CheckedProofStep, _: CheckerData) -> anyhow::Result<()> {
        use CheckedProofStep::{AddClause, AtClause, DuplicatedClause, TautologicalClause};
        self.premises += usize::from(matches!(
            step,
            AddClause { .. } | DuplicatedClause { .. } | TautologicalClause { .. }
        ));
        self.refuted |= matches!(step, AddClause { clause: [], .. } | AtClause { clause: [], .. });
        Ok(())
    }
}

fn check(cnf: &Cnf, proof: impl std::io::Read, budget: &Budget) -> Result<(), Halt> {
    let mut watcher = ProofWatcher::default();
    let mut checker = Checker::new();
    checker.add_processor(&mut watcher);
    let loaded = cnf.clauses().try_for_each(|clause| checker.add_clause(&convert(clause)));
    let checked = loaded.and_then(|()| checker.check_proof(proof));
    drop(checker);
    budget.check()?;
    let fault = match checked {
        Err(error) => error.to_string(),
        Ok(()) if watcher.premises > cnf.clauses().len() => {
            "it assumes clauses that the formula lacks".into()
        }
        Ok(()) if !watcher.refuted => "it does not derive the empty clause".into(),
        Ok(()) => return Ok(()),
    };
    Err(Error::Rejected(format!("the refutation was rejected: {fault}")).into())
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    fn pigeons(pigeons: usize, holes: usize, housed: usize) -> Cnf {
        let mut cnf = Cnf::default();
        let places =
            (0..pigeons).map(|_| (0..holes).map(|_| cnf.fresh(format_args!(""))).collect_vec()).collect_vec();
        for [a, b] in places.iter().array_combinations() {
            (0..holes).for_each(|hole| cnf.clause(&[!a[hole], !b[hole]]));
        }
        places[..housed].iter().for_each(|pigeon| cnf.clause(pigeon));
        cnf
    }

    fn log(cnf: &Cnf) -> Vec<u8> {
        let mut proof = Vec::new();
        refute(cnf, usize::MAX, &mut proof, ProofFormat::Varisat, &Budget::default()).unwrap();
        proof
    }

    fn is_rejected(cnf: &Cnf, proof: &[u8]) -> bool {
        matches!(check(cnf, proof, &Budget::default()), Err(Halt::Failed(Error::Rejected(_))))
    }

    #[test]
    fn only_a_whole_refutation_of_the_same_formula_is_accepted() {
        let crowded = pigeons(5, 4, 5);
        let roomy = pigeons(5, 4, 4);
        let proof = log(&crowded);
        check(&crowded, &proof[..], &Budget::default()).unwrap();
        assert!(is_rejected(&roomy, &proof), "a proof for another formula");
        assert!(is_rejected(&roomy, &log(&roomy)), "the log of a satisfiable run");
        assert!(is_rejected(&crowded, &proof[..proof.len() / 2]), "half a proof");
        assert!(is_rejected(&crowded, &[]), "no proof");
    }
}
