//! The work that one comparison may take, and has taken. Work is counted, and not timed, so that a seed gives the same
//! hunt on every machine.

use std::cell::Cell;

use crate::runtime::{Budget, Meter, Stop};
use crate::verify::Checked;

pub(super) struct WorkAccount<'a> {
    /// The work that finding an exact value may take. The allowances of the other steps are derived from it.
    pub(super) allowance: u64,
    pub(super) budget: &'a Budget,
    spent: Cell<u64>,
}

impl<'a> WorkAccount<'a> {
    pub(super) fn new(allowance: u64, budget: &'a Budget) -> Self {
        Self { allowance, budget, spent: Cell::new(0) }
    }

    /// Runs a method with an allowance of work. It is `None` if the method runs out of work or reaches a limit of its
    /// own, and an error if the whole budget has ended.
    pub(super) fn run<T>(
        &self,
        work: u64,
        method: impl FnOnce(&mut Meter) -> Result<T, Stop>,
    ) -> Checked<Option<T>> {
        let mut meter = Meter::new(self.budget);
        meter.allow(work);
        let result = method(&mut meter).ok();
        self.count(meter.work());
        self.budget.check()?;
        Ok(result)
    }

    /// Counts work that was done without a meter.
    pub(super) fn count(&self, work: u64) {
        self.spent.set(self.spent.get() + work);
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent.get()
    }
}
