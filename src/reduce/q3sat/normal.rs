//! The form that the reduction needs: at most three distinct literals in a clause.
//!
//! A clause (a b c d ...) becomes (a b z) and (-z c d ...). The fresh z is existential and innermost, so it is
//! set when all else is known, and can satisfy both parts exactly if one of the old literals is true.

use itertools::Itertools;

use super::{Formula, Quantifier, Variable};

impl Formula {
    /// An equally true formula without long clauses, repeated literals or unused variables. Fresh variables
    /// are numbered after all of this formula's.
    pub(crate) fn normalised(&self) -> Self {
        let mut fresh = self.highest_variable().into_iter().flat_map(Variable::successors);
        let mut prefix = self.used_prefix();
        let mut clauses = Vec::new();
        for clause in &self.clauses {
            let literals = clause.iter().copied().unique().collect_vec();
            let mut part = Vec::new();
            for (place, &literal) in literals.iter().enumerate() {
                if part.len() == 2 && place + 1 < literals.len() {
                    let link = fresh.next().expect("a formula with literals has a highest variable");
                    prefix.push((Quantifier::Exists, link));
                    part.push(link.literal(true));
                    clauses.push(std::mem::replace(&mut part, vec![link.literal(false)]));
                }
                part.push(literal);
            }
            clauses.push(part);
        }
        Self { prefix, clauses }
    }

    /// The paper's p for a normalised formula: one more than the most clauses that any literal is in.
    pub(crate) fn stretch(&self) -> u32 {
        1 + self.clauses.iter().flatten().counts().into_values().max().unwrap_or(0) as u32
    }
}
