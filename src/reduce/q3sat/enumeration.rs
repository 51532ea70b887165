//! A formula's truth by trying assignments, which is slow and hard to get wrong.

use rustc_hash::FxHashMap;

use super::{Formula, Literal, Quantifier};
use crate::runtime::{Budget, Meter, Stop};

impl Formula {
    /// Whether the formula is true, by counting through the assignments and skipping only the second value
    /// of a variable whose first value suits its quantifier.
    pub(crate) fn truth_by_enumeration(&self, budget: &Budget) -> Result<bool, Stop> {
        budget.check()?;
        let prefix = self.used_prefix();
        let places: FxHashMap<_, _> =
            prefix.iter().enumerate().map(|(place, entry)| (entry.1, place)).collect();
        let work = self.clauses.iter().map(Vec::len).sum::<usize>() as u64;
        let mut meter = Meter::new(budget);
        let mut values = vec![false; prefix.len()];
        loop {
            meter.spend(work)?;
            let holds = |literal: &Literal| values[places[&literal.variable]] == literal.positive;
            let truth = self.clauses.iter().all(|clause| clause.iter().any(holds));
            let loser = if truth { Quantifier::Forall } else { Quantifier::Exists };
            let Some(place) = (0..prefix.len()).rfind(|&place| prefix[place].0 == loser && !values[place])
            else {
                return Ok(truth);
            };
            values[place] = true;
            values[place + 1..].fill(false);
        }
    }
}
