//! A source problem that the user decides.

use std::sync::Arc;
use std::time::Instant;

use super::{Input, Supplied};
use crate::runtime::{Budget, Error};
use crate::verify::Program;
use crate::verify::claim::Failure;
use crate::verify::program::{Call, Job};

type Decide = dyn Fn(&str) -> Result<bool, Error> + Send + Sync;
pub(super) type Draw = dyn Fn(u64) -> String + Send + Sync;
type Simplify = dyn Fn(&str) -> Vec<String> + Send + Sync;
type IsSolution = dyn Fn(&str, &str) -> bool + Send + Sync;

/// A problem whose inputs are texts in a form of the user's own. Only the way to decide them is required.
///
/// ```
/// use pushfight::Budget;
/// use pushfight::verify::reduction::{Check, Goal, Input, Oracle};
///
/// // Is a word shorter than three letters? The board has a hole for each letter, and forgets to allow the moves.
/// let oracle = Oracle::function(|word| Ok(word.len() < 3))
///     .simpler_with(|word| word.get(1..).map(str::to_owned).into_iter().collect());
/// let check = Check::of_function(oracle, Goal::Mate, |word| {
///     Ok(Some(format!("#O{}x", ".".repeat(word.to_string().len())).parse()?))
/// });
/// let smallest = check.smallest_failure(&Input::Other("puzzle".into()), &Budget::default());
/// assert_eq!(smallest, Some(Input::Other("zle".into())));
/// ```
#[derive(Clone)]
pub struct Oracle {
    decide: Supplied<Decide>,
    pub(super) draw: Option<Arc<Draw>>,
    simplify: Option<Arc<Simplify>>,
    is_solution: Option<Arc<IsSolution>>,
}

impl Oracle {
    /// The program reads an input, and prints `yes` or `no`.
    pub fn program(program: Program) -> Self {
        Self::new(Supplied::Program(program))
    }

    /// The function says whether an input's answer is yes.
    pub fn function(decide: impl Fn(&str) -> Result<bool, Error> + Send + Sync + 'static) -> Self {
        Self::new(Supplied::Function(Arc::new(decide)))
    }

    fn new(decide: Supplied<Decide>) -> Self {
        Self { decide, draw: None, simplify: None, is_solution: None }
    }

    /// Allows random sweeps. The function makes an input from a random number.
    pub fn inputs_with(self, draw: impl Fn(u64) -> String + Send + Sync + 'static) -> Self {
        Self { draw: Some(Arc::new(draw)), ..self }
    }

    /// Allows shrinking. The function lists the inputs that are one step simpler. Every chain of such steps must end.
    pub fn simpler_with(self, simplify: impl Fn(&str) -> Vec<String> + Send + Sync + 'static) -> Self {
        Self { simplify: Some(Arc::new(simplify)), ..self }
    }

    /// Allows a map of solutions. The function is given an input and a text, and says whether that is a solution.
    pub fn solutions_with(self, is_solution: impl Fn(&str, &str) -> bool + Send + Sync + 'static) -> Self {
        Self { is_solution: Some(Arc::new(is_solution)), ..self }
    }

    /// The input's answer, and that in words.
    pub(super) fn answer(
        &self,
        input: &Input,
        case_start: Instant,
        budget: &Budget,
    ) -> Result<(bool, String), Failure> {
        let is_yes = match &self.decide {
            Supplied::Function(decide) => {
                decide(&input.to_string()).map_err(|error| Job::Oracle.raised(error))?
            }
            Supplied::Program(program) => {
                let call = Call { program, job: Job::Oracle, case_start, budget };
                let output = call.run(&input.to_bytes())?.nonempty(Job::Oracle)?;
                let word = output.text().trim();
                let is = |answer: &str| word.eq_ignore_ascii_case(answer);
                if !is("yes") && !is("no") {
                    let start = crate::format::printable(&word.chars().take(40).collect::<String>());
                    return Err(Job::Oracle.failed(format_args!("printed `{start}`, and not yes or no")));
                }
                is("yes")
            }
        };
        Ok((is_yes, format!("the oracle says {}", if is_yes { "yes" } else { "no" })))
    }

    pub(super) fn simpler(&self, input: &Input) -> Vec<Input> {
        let texts = self.simplify.iter().flat_map(|simplify| simplify(&input.to_string()));
        texts.map(|text| Input::Other(text.into())).collect()
    }

    pub(super) fn check_solution(&self, input: &Input, solution: &str) -> Result<(), Error> {
        let missing = || Error::Usage("the oracle has no function that checks a solution".into());
        match self.is_solution.as_ref().ok_or_else(missing)?(&input.to_string(), solution) {
            true => Ok(()),
            false => Err(Error::Rejected("the oracle rejects it".into())),
        }
    }
}
