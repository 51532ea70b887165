//! A plan for each kind of check.

use std::path::PathBuf;
use std::time::Duration;

use rand_chacha::ChaCha8Rng;

use super::finder::{Finder, Found};
use super::readers::{self, Problems};
use super::{Inputs, Plan, run};
use crate::format::Scale;
use crate::gadget::shape::MOST_SQUARES;
use crate::reduce::q3sat::Gadgets;
use crate::runtime::{Error, Shard};
use crate::verify::engines::{Answers, Engines, RandomBoards};
use crate::verify::gadgets::{self, Contracts, Examined};
use crate::verify::hunt::{self, Hunt, Rule, Tested};
use crate::verify::paper::{LargestCounts, PapersBounds};
use crate::verify::q3sat::{self, Q3sat, Truths};
use crate::verify::reduction::{self, Compared, SourceProblem};
use crate::verify::statements::{StatedInput, WithStatements};
use crate::verify::steiner::{self, Lengths, Steiner};
use crate::verify::suite::{Findings, PointProblem, StatedFormula, Suite};
use crate::verify::{Case, Claim, Facts, Rerun, Sweep, sweep};

const POSITION_FILE: &str = ".pf or .json position";

/// A sweep of more cases than this gives the second opinions less work.
const FEW_CASES: u64 = 10;

impl<F: Facts> Plan<F> {
    fn of_files<C: Claim<Facts = F> + 'static>(
        claim: C,
        ending: &'static str,
        files: Finder<C::Input>,
    ) -> Self {
        let (cases, found) = files.finish();
        Self::new(claim, ending, found, |shard| Sweep::listed(cases, shard))
    }

    fn of_random<I: Send + 'static, S: Default + 'static>(
        claim: impl Claim<Input = StatedInput<I, S>, Facts = F> + 'static,
        ending: &'static str,
        (count, seed): (u64, u64),
        draw: impl Fn(&mut ChaCha8Rng) -> I + Send + 'static,
    ) -> Self {
        let sweep = move |shard| Ok(Sweep::random(count, seed, shard, draw)?.map(StatedInput::bare));
        Self::new(claim, ending, Found::default(), sweep)
    }
}

impl Plan<Lengths> {
    /// Checks the Steiner reduction on point sets, and the lengths that their files state. `scale` and `problems` say
    /// how a file is read.
    pub fn steiner(check: Steiner, inputs: Inputs<steiner::Size>, scale: Scale, problems: Problems) -> Self {
        let remarks = check.options().remarks.clone();
        let claim = WithStatements::new(check);
        let mut plan = match inputs {
            Inputs::Files(paths) => {
                let read =
                    |file: &_, origin, found: &mut _| readers::points(file, origin, scale, problems, found);
                let is_within_limits = |name: &str, problem: &PointProblem| {
                    crate::reduce::steiner::check_size_at(&problem.input, scale, name)?;
                    crate::reduce::steiner::check_solvable(&problem.input)
                        .map_err(|error| in_file(name, error))
                };
                Self::of_files(
                    claim,
                    "txt",
                    Finder::of("point set").find(&paths, read).admitting(is_within_limits),
                )
            }
            Inputs::Random { size, count, seed } => {
                Self::of_random(claim, "txt", (count, seed), move |rng| size.random(rng))
            }
            Inputs::All(size) => Self::new(claim, "txt", Found::default(), move |shard| {
                Ok(size.all(shard)?.map(PointProblem::bare))
            }),
        };
        plan.found.add_remarks(remarks);
        plan
    }
}

impl Plan<Truths> {
    /// Checks the Q3SAT reduction on formulas, and the answers that their files state.
    pub fn q3sat(check: Q3sat, inputs: Inputs<q3sat::Size>) -> Self {
        const ENDING: &str = "qdimacs";
        let remarks = check.options().remarks.clone();
        let mut plan = match inputs {
            Inputs::Files(paths) => {
                // A board above the limits is the file's fault, and no failure of the reduction.
                let has_board = |name: &str, formula: &StatedFormula| {
                    check.check_size(&formula.input).map_err(|error| in_file(name, error))
                };
                let files = Finder::of("formula").find(&paths, readers::formula).admitting(has_board);
                Self::of_files(WithStatements::new(check), ENDING, files)
            }
            Inputs::Random { size, count, seed } => {
                let claim = WithStatements::<_, Vec<_>>::new(check.in_a_sweep(count > FEW_CASES));
                Self::of_random(claim, ENDING, (count, seed), move |rng| size.random(rng))
            }
            Inputs::All(size) => {
                let sweep = move |shard| Ok(size.all(shard)?.map(StatedFormula::bare));
                Self::new(WithStatements::new(check.in_a_sweep(true)), ENDING, Found::default(), sweep)
            }
        };
        plan.found.add_remarks(remarks);
        plan
    }
}

impl Plan<Compared> {
    /// Checks anyone's reduction. A file that states no bound gives two cases: its least bound, and one less.
    pub fn reduction(mut check: reduction::Check, inputs: Inputs<reduction::Size>) -> Result<Self, Error> {
        let source = check.source.clone();
        let (ending, unit) = match source {
            SourceProblem::BuiltIn(problem) => (problem.ending(), problem.unit()),
            SourceProblem::Own(_) => ("txt", "bytes"),
        };
        let mut plan = match inputs {
            Inputs::Files(paths) => {
                let read =
                    |file: &_, origin, found: &mut _| readers::source_input(&source, file, origin, found);
                let (cases, found) = Finder::of("input").find(&paths, read).finish();
                check.is_sweep = cases.len() as u64 > FEW_CASES;
                Self::new(check, ending, found, |shard| Sweep::listed(cases, shard))
            }
            Inputs::Random { size, count, seed } => {
                let draw = size.random(&source)?;
                check.is_sweep = count > FEW_CASES;
                Self::new(check, ending, Found::default(), move |shard| {
                    Sweep::random(count, seed, shard, draw)
                })
            }
            Inputs::All(size) => {
                check.is_sweep = true;
                Self::new(check, ending, Found::default(), move |shard| size.all(&source, shard))
            }
        };
        plan.found.needs_a_case = true;
        plan.found.size_unit = Some(unit);
        Ok(plan)
    }
}

impl Plan<Answers> {
    /// Checks the engines on positions, and what their files state. In place of a file, a path may be the letters or
    /// the index of a standard position. There are too many positions for [`Inputs::All`].
    pub fn engines(check: Engines, inputs: Inputs<RandomBoards>) -> Result<Self, Error> {
        let claim = WithStatements::new(check);
        match inputs {
            Inputs::Files(paths) => {
                Ok(Self::of_files(claim, "pf", Finder::of(POSITION_FILE).find(&paths, readers::position)))
            }
            Inputs::Random { size, count, seed } => {
                size.check()?;
                Ok(Self::of_random(claim, "pf", (count, seed), move |rng| size.draw(rng)))
            }
            Inputs::All(_) => {
                Err(Error::Usage("the engines are checked on files or on random positions".into()))
            }
        }
    }
}

impl Plan<Tested> {
    /// Hunts for this long. The report has a case for each rule, which bears the rule's name.
    pub fn hunt(hunt: Hunt, time: Duration) -> Self {
        let start = move |settings: &_, budget: &_| Ok(run::hunt(hunt, time, settings, budget));
        Self { found: Found::default(), start: Box::new(start) }
    }

    /// Tries each of these rules by itself on the positions, as a hunt would.
    pub fn rules(rules: Vec<Rule>, paths: &[PathBuf]) -> Self {
        let files = Finder::of(POSITION_FILE).find(paths, readers::position_without_statements);
        Self::of_files(hunt::Trial::thorough(rules), "pf", files)
    }
}

impl Plan<Examined> {
    /// Checks the lemmas of the Q3SAT board, when it is built from these gadgets.
    pub fn lemmas(gadgets: Gadgets) -> Self {
        let case = |input: gadgets::Trial| Case { name: input.to_string(), input, rerun: Some(Rerun::Same) };
        let cases = gadgets::Trial::of(&gadgets).into_iter().map(case).collect();
        Self::new(gadgets, "pf", Found::default(), |shard| Sweep::listed(cases, shard))
    }

    /// Checks the contract of each gadget file, at each of its sizes.
    pub fn contracts(paths: &[PathBuf]) -> Self {
        let files = Finder::of(".pf file").find(paths, readers::gadget);
        Self::of_files(WithStatements::new(Contracts), "pf", files)
    }
}

impl Plan<LargestCounts> {
    /// Checks the paper's bounds on every board of up to this many squares.
    pub fn paper(squares: u32) -> Result<Self, Error> {
        sweep::check_range("squares", squares, 1..=MOST_SQUARES)?;
        let case = |squares: u32| Case {
            name: format!("{squares} square{}", if squares == 1 { "" } else { "s" }),
            input: squares,
            rerun: Some(Rerun::Squares(squares)),
        };
        let sweep = move |shard: Shard| Sweep::listed((1..=squares).map(case).collect(), shard);
        Ok(Self::new(PapersBounds, "txt", Found::default(), sweep))
    }
}

impl Plan<Findings> {
    /// Checks what files of any kind state. The run fails if there is no such file.
    pub fn test(suite: Suite, paths: &[PathBuf]) -> Self {
        let mut plan = Self::of_files(suite, "txt", Finder::each_file_once().find(paths, readers::any_kind));
        plan.found.needs_a_case = true;
        plan
    }
}

fn in_file(name: &str, error: Error) -> Error {
    Error::Limit(format!("{name}: {error}"))
}
