//! A check together with its inputs, as one of the commands `verify` and `test` makes it.
//!
//! Making a [`Plan`] reads the files. Running it checks the cases side by side, shrinks and saves the first failures,
//! and gives a [`Report`].

mod census;
mod finder;
mod junit;
mod kinds;
mod readers;
mod report;
mod run;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use self::finder::Found;
pub use self::readers::Problems;
pub use self::report::{Report, Status};
pub use self::run::Settings;
use super::{Claim, Facts, Sweep};
use crate::runtime::{Budget, Error, Shard};

/// Where the inputs of a check come from. `S` gives the size of those that are made up.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Inputs<S> {
    /// These files, and the suitable files in these folders. `-` is standard input.
    Files(Vec<PathBuf>),
    /// Random inputs.
    Random {
        /// The greatest size of one.
        size: S,
        /// How many there are.
        count: u64,
        /// The same seed gives the same inputs.
        seed: u64,
    },
    /// Every input up to this size.
    All(S),
}

/// A check and its inputs, ready to run. `F` is what the check finds out about each input.
///
/// ```
/// use pushfight::Budget;
/// use pushfight::verify::q3sat::{Q3sat, Size};
/// use pushfight::verify::{Inputs, Plan, Settings, Status};
///
/// let inputs = Inputs::Random { size: Size::new(1, 1)?, count: 3, seed: 1 };
/// let report = Plan::q3sat(Q3sat::default(), inputs).run(&Settings::default(), &Budget::default())?;
/// assert_eq!((report.status(), report.cases().count()), (Status::Passed, 3));
/// # Ok::<(), pushfight::Error>(())
/// ```
pub struct Plan<F> {
    found: Found,
    start: Start<F>,
}

type Start<F> = Box<dyn FnOnce(&Settings, &Budget) -> Result<Report<F>, Error>>;

impl<F: Facts> Plan<F> {
    /// `ending` is that of a file which holds one input.
    fn new<C: Claim<Facts = F> + 'static>(
        claim: C,
        ending: &'static str,
        found: Found,
        sweep: impl FnOnce(Shard) -> Result<Sweep<C::Input>, Error> + 'static,
    ) -> Self {
        let start = move |settings: &Settings, budget: &Budget| {
            run::check(&claim, sweep(settings.shard)?, ending, settings, budget)
        };
        Self { found, start: Box::new(start) }
    }

    /// How many inputs were read from files.
    pub fn inputs_read(&self) -> usize {
        self.found.inputs
    }

    /// What the readers have to tell the user, such as a probable slip.
    pub fn notes(&self) -> &[String] {
        &self.found.notes
    }

    /// The statements of the files that this check passes over, each with its place.
    pub fn unchecked(&self) -> &[String] {
        &self.found.unchecked
    }

    /// Why some files could not be read. The others are still checked, and the report has [`Status::BadInput`].
    pub fn unread(&self) -> impl Iterator<Item = &Error> {
        self.found.unread.iter().map(|(_, error)| error)
    }

    /// Checks the cases. If the budget is interrupted, the report has those that had started.
    pub fn run(self, settings: &Settings, budget: &Budget) -> Result<Report<F>, Error> {
        Ok((self.start)(settings, budget)?.with_files(self.found))
    }
}
