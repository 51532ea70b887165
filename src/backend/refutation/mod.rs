//! Checks an outside solver's proof that a formula has no model: DRAT or LRAT, as text or binary.
//!
//! A proof is a list of steps that add and delete clauses. Deleting a clause loses no model. A clause may be added if
//! it has one of two properties, either of which leaves a satisfiable formula satisfiable:
//!
//! - **Reverse unit propagation (RUP).** If all its literals are made false, unit propagation finds a conflict.
//! - **Resolution asymmetric tautology (RAT).** Each of its resolvents on its first literal, the *pivot*, has RUP. A
//!   model that breaks the clause can then be mended by making the pivot true.
//!
//! So a formula has no model if a proof adds the empty clause. DRAT leaves the checker to find the propagations, and
//! LRAT lists them as *hints*. Every step is checked as it is read, so only the clauses in use are held in memory.

mod clauses;
mod drat;
mod form;
mod lrat;
mod reader;
#[cfg(test)]
mod tests;

use std::io::BufRead;

use self::drat::Drat;
use self::form::Calculus;
use self::lrat::Lrat;
use self::reader::{Reader, Step};
use crate::encode::cnf::Cnf;
use crate::runtime::{Budget, Meter, Stop};

/// Why a proof was not accepted.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    /// The proof is garbled, incomplete or wrong, for this reason.
    #[error("{0}")]
    Invalid(String),
    #[error(transparent)]
    Unreadable(#[from] std::io::Error),
    #[error(transparent)]
    Stopped(#[from] Stop),
}

/// Succeeds only if the proof shows that the formula has no model.
pub(crate) fn check(formula: &Cnf, proof: impl BufRead, budget: &Budget) -> Result<(), Fault> {
    let (form, proof) = form::detect(proof, formula.clauses().len() as u64)?;
    let reader = Reader::new(proof, form, budget);
    let meter = &mut Meter::new(budget);
    match form.calculus {
        Calculus::Drat => {
            let mut checker = Drat::new(formula, meter)?;
            follow(reader, |step| checker.apply(step, meter))
        }
        Calculus::Lrat => {
            let mut checker = Lrat::new(formula, meter)?;
            follow(reader, |step| checker.apply(step, meter))
        }
    }
}

/// Applies the steps up to the empty clause. The rest is only read, so that a damaged file is noticed.
fn follow(
    mut reader: Reader<impl BufRead>,
    mut apply: impl FnMut(&Step) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut step = Step::default();
    let mut is_refuted = false;
    while reader.read(&mut step).map_err(|fault| reader.with_place(fault))? {
        if !is_refuted {
            apply(&step).map_err(|fault| reader.with_place(fault))?;
            is_refuted = step.adds_empty_clause();
        }
    }
    if !is_refuted {
        return Err(Fault::Invalid("it ends without the empty clause; was it cut off?".into()));
    }
    Ok(())
}
