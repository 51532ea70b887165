//! An input that is made only when its case runs. Giving it a wanted answer means solving it, which must happen
//! within the case's budget.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::Input;
use crate::runtime::Budget;
use crate::verify::Checked;

type Recipe = dyn Fn(&Budget) -> Checked<Input> + Send + Sync;

/// It displays as its input, once that is made.
#[derive(Clone)]
pub(crate) struct Pending {
    recipe: Option<Arc<Recipe>>,
    made: OnceLock<Input>,
}

impl From<Input> for Pending {
    fn from(input: Input) -> Self {
        Self { recipe: None, made: input.into() }
    }
}

impl Pending {
    pub(super) fn new(recipe: impl Fn(&Budget) -> Checked<Input> + Send + Sync + 'static) -> Self {
        Self { recipe: Some(Arc::new(recipe)), made: OnceLock::new() }
    }

    /// The input with its least bound for a yes, and then with one less if there is such a bound.
    pub(in crate::verify) fn at_threshold(input: Input) -> impl Iterator<Item = Self> + Send {
        (0..=u64::from(input.can_exceed_a_bound())).map(move |less| {
            let input = input.clone();
            Self::new(move |budget| Ok(input.clone().with_bound(input.least_bound(budget)? - less)))
        })
    }

    pub(super) fn made(&self) -> Option<&Input> {
        self.made.get()
    }

    pub(super) fn make(&self, budget: &Budget) -> Checked<&Input> {
        if let (None, Some(recipe)) = (self.made(), &self.recipe) {
            let _ = self.made.set(recipe(budget)?);
        }
        Ok(self.made().expect("an input that has no recipe is made already"))
    }
}

impl fmt::Display for Pending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.made().map_or(Ok(()), |input| input.fmt(f))
    }
}
