//! Lets the loops over a block's footprints skip the rest of their work when the budget ends. One block can take seconds.

use std::cell::Cell;

use crate::runtime::{Budget, Stop};

const STEPS_BETWEEN_CHECKS: usize = 256;

/// A step is some tens of footprints.
pub(super) struct Watch<'a> {
    budget: &'a Budget,
    result: Cell<Result<(), Stop>>,
}

impl<'a> Watch<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Self { budget, result: Cell::new(Ok(())) }
    }

    /// Whether to do the step of this number. After one no, all are.
    #[inline(always)]
    pub(super) fn goes_on(&self, step: usize) -> bool {
        if step % STEPS_BETWEEN_CHECKS == STEPS_BETWEEN_CHECKS - 1 {
            self.check();
        }
        self.result.get().is_ok()
    }

    #[cold]
    pub(super) fn check(&self) {
        self.result.set(self.result.get().and_then(|()| self.budget.check()));
    }

    /// An error if any step has been skipped. What the loops have worked out is then of no use.
    pub(super) fn result(&self) -> Result<(), Stop> {
        self.result.get()
    }
}
