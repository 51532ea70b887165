//! `pushfight.verify_reduction`.

use std::num::NonZeroU64;
use std::path::PathBuf;
use std::sync::Arc;

use pushfight::format::Instance;
use pushfight::verify::reduction::{Check, Goal, Oracle, Problem, Size, SourceProblem};
use pushfight::verify::{Inputs, Judge, Plan, Settings, Status};
use pushfight::{Error, Stop};
use pyo3::prelude::*;
use pyo3::types::PyBool;

use crate::arguments::{self, Keyword, Object, choice, items, optional_whole, wrong_type};
use crate::errors::{bad_input, warn};
use crate::position::Position;
use crate::results::Fields;
use crate::turn::Turn;
use crate::work::{Caller, Limits};

/// A function of the user's, which any thread can have run on the calling thread.
#[derive(Clone)]
struct Callback(Arc<Py<PyAny>>);

impl Callback {
    fn new(name: &str, function: &Object) -> PyResult<Self> {
        match function.is_callable() {
            true => Ok(Self(Arc::new(function.clone().unbind()))),
            false => Err(wrong_type(name, "a function", function)),
        }
    }

    fn optional(name: &str, function: &Keyword) -> PyResult<Option<Self>> {
        function.as_ref().map(|function| Self::new(name, function)).transpose()
    }

    fn run<T: Send + 'static>(
        &self,
        caller: &Caller,
        call: impl FnOnce(&Object) -> PyResult<T> + Send + 'static,
    ) -> Result<T, Stop> {
        let function = self.0.clone();
        caller.ask(move |py| call(function.bind(py)))
    }
}

fn text_result(name: &str, result: &Object) -> PyResult<String> {
    arguments::text(result).ok_or_else(|| wrong_type(&format!("the result of {name}"), "a str", result))
}

/// Only a real truth value will do, since "no" is true and a forgotten `return` is false.
fn truth_result(name: &str, result: &Object) -> PyResult<bool> {
    result.extract().map_err(|_: PyErr| wrong_type(&format!("the result of {name}"), "a bool", result))
}

/// The problem that a reduction starts from, before its functions have a thread to run on.
enum Source {
    BuiltIn(Problem),
    Own { decide: Callback, draw: Option<Callback>, simpler: Option<Callback>, is_solution: Option<Callback> },
}

impl Source {
    fn new(source: &Object, inputs: &Keyword, simpler: &Keyword, is_solution: &Keyword) -> PyResult<Self> {
        match arguments::text(source) {
            Some(_) if inputs.is_some() || simpler.is_some() || is_solution.is_some() => {
                Err(bad_input("inputs, simpler and is_solution are for a source that is a function"))
            }
            Some(name) => arguments::parsed("source", &name).map(Self::BuiltIn),
            None => Ok(Self::Own {
                decide: Callback::new("source", source)?,
                draw: Callback::optional("inputs", inputs)?,
                simpler: Callback::optional("simpler", simpler)?,
                is_solution: Callback::optional("is_solution", is_solution)?,
            }),
        }
    }

    /// A function that raises has ended the run, so what stands in for its result is never seen.
    fn problem(self, caller: &Caller) -> SourceProblem {
        let (decide, draw, simpler, is_solution) = match self {
            Self::BuiltIn(problem) => return problem.into(),
            Self::Own { decide, draw, simpler, is_solution } => (decide, draw, simpler, is_solution),
        };
        let with_caller = |function: Callback| (function, caller.clone());
        let deciding = with_caller(decide);
        let mut oracle = Oracle::function(move |input| {
            let (input, (decide, caller)) = (input.to_owned(), &deciding);
            Ok(decide.run(caller, |decide| truth_result("source", &decide.call1((input,))?))?)
        });
        if let Some((draw, caller)) = draw.map(with_caller) {
            oracle = oracle.inputs_with(move |seed| {
                draw.run(&caller, move |draw| text_result("inputs", &draw.call1((seed,))?))
                    .unwrap_or_default()
            });
        }
        if let Some((simpler, caller)) = simpler.map(with_caller) {
            oracle = oracle.simpler_with(move |input| {
                let input = input.to_owned();
                let listed = |list: Object| {
                    items("the result of simpler", &list, |_, text| text_result("simpler", &text))
                };
                simpler.run(&caller, move |simpler| listed(simpler.call1((input,))?)).unwrap_or_default()
            });
        }
        if let Some((is_solution, caller)) = is_solution.map(with_caller) {
            oracle = oracle.solutions_with(move |input, solution| {
                let texts = (input.to_owned(), solution.to_owned());
                is_solution
                    .run(&caller, |test| truth_result("is_solution", &test.call1(texts)?))
                    .unwrap_or_default()
            });
        }
        oracle.into()
    }
}

/// A text that is no position fails its case, as a program's output would.
fn board(built: &Object) -> PyResult<Result<Option<Instance>, Error>> {
    Ok(match (built.cast::<Position>(), arguments::text(built)) {
        _ if built.is_none() => Ok(None),
        (Ok(position), _) => {
            let board = &*position.get().0;
            board.position.check_unfinished().map(|()| Some(board.clone()))
        }
        (_, Some(text)) => text.parse().map(Some),
        _ => return Err(wrong_type("the result of build", "a Position, its text or None", built)),
    })
}

fn check(source: Source, goal: Goal, build: Callback, back: Option<Callback>, caller: Caller) -> Check {
    let building = caller.clone();
    let check = Check::of_function(source.problem(&caller), goal, move |input| {
        let input = input.to_string();
        build.run(&building, |build| board(&build.call1((input,))?))?
    });
    let Some(back) = back else { return check };
    check.back_with(move |input, board, line| {
        let (input, board, line) = (input.to_string(), Position::from(board.clone()), line.to_vec());
        Ok(back.run(&caller, |back| {
            let line = Turn::line(back.py(), &board.0, line)?;
            text_result("back", &back.call1((input, board, line))?)
        })?)
    })
}

/// Checks that the boards of a reduction have the answers of their inputs.
///
/// `build(text)` is given an input as the command's programs read it, and returns a `Position`, its text, or None to skip.
/// `source` is "sat", "q3sat", "steiner", "vertex-cover" or "hamiltonian-cycle". `to` is "mate", within the board's own
/// moves, or "win", for White. `back(text, position, line)` maps a winning line to the text of a solution, which is checked.
///
/// The inputs are `random` ones from `seed`, `all` up to a size, or `files`. The size is at most `variables` and `clauses`,
/// `points` on a `grid`, or `vertices`.
///
/// For any other problem, `source(text)` is a function that returns True or False. Then `inputs(number)` makes a random input,
/// `simpler(text)` lists simpler ones for shrinking, and `is_solution(text, solution)` judges what `back` returns.
///
/// `engines` names the engines to ask. `certificates` and `failures` are folders to keep those in. `timeout` is for each case.
/// The functions run on the calling thread, one at a time, and an exception in one ends the run and comes back as itself.
#[pyfunction]
#[pyo3(signature = (
    build, *, source, to, random=None, seed=None, all=false, files=None, back=None, variables=None, clauses=None, points=None,
    grid=None, vertices=None, inputs=None, simpler=None, is_solution=None, engines=None, certificates=None, failures=None,
    timeout=None, threads=None, memory=None
))]
pub fn verify_reduction<'py>(
    build: &Object<'py>,
    source: &Object,
    to: &str,
    random: Keyword,
    seed: Keyword,
    all: bool,
    files: Option<Vec<PathBuf>>,
    back: Keyword,
    variables: Keyword,
    clauses: Keyword,
    points: Keyword,
    grid: Keyword,
    vertices: Keyword,
    inputs: Keyword,
    simpler: Keyword,
    is_solution: Keyword,
    engines: Keyword,
    certificates: Option<PathBuf>,
    failures: Option<PathBuf>,
    timeout: Option<f64>,
    threads: Keyword,
    memory: Keyword,
) -> PyResult<Object<'py>> {
    let py = build.py();
    let (build, back) = (Callback::new("build", build)?, Callback::optional("back", &back)?);
    let source = Source::new(source, &inputs, &simpler, &is_solution)?;
    let goal = choice("to", to, &[Goal::Mate, Goal::Win])?;
    let judge = |name: &str, engine: Object| {
        choice(name, &engine.to_string(), &[Judge::Auto, Judge::Search, Judge::Sat, Judge::Ilp])
    };
    let engines = engines.map(|engines| items("engines", &engines, judge)).transpose()?.unwrap_or_default();
    let cases = cases(&random, &seed, all, files, [variables, clauses, points, grid, vertices])?;
    let limits = Limits::new(timeout, &threads, &memory)?;
    let settings =
        limits.timeout.into_iter().fold(Settings::default().shrink_failures(), Settings::case_time);
    let settings = failures.into_iter().fold(settings, Settings::save_failures);

    let (report, mut notes) = limits.without_timeout().run_with_caller(py, |budget, caller| {
        let check = check(source, goal, build, back, caller).engines(engines);
        let plan = Plan::reduction(certificates.into_iter().try_fold(check, Check::certificates)?, cases)?;
        if let Some(unread) = plan.unread().next() {
            return Err(Error::Usage(unread.to_string()));
        }
        let notes = plan.notes().to_vec();
        Ok((plan.run(&settings, budget)?, notes))
    })?;
    notes.extend(report.unsaved().iter().map(Error::to_string).chain(report.shortfall()));
    warn(py, notes)?;
    let mut text = Vec::new();
    report.write_table(&mut text)?;
    Fields::of(py, &report)?
        .with("passed", PyBool::new(py, report.status() == Status::Passed))?
        .with("warnings", report.warnings())?
        .with("text", String::from_utf8_lossy(&text))?
        .build("Report")
}

fn cases(
    random: &Keyword,
    seed: &Keyword,
    all: bool,
    files: Option<Vec<PathBuf>>,
    sizes: [Keyword; 5],
) -> PyResult<Inputs<Size>> {
    let has_size = sizes.iter().any(Option::is_some);
    let [variables, clauses, points, grid, vertices] = sizes;
    let mut size = Size::default();
    size.variables = optional_whole("variables", &variables)?;
    size.clauses = optional_whole("clauses", &clauses)?;
    size.points = optional_whole("points", &points)?;
    size.grid = optional_whole("grid", &grid)?;
    size.vertices = optional_whole("vertices", &vertices)?;
    match (optional_whole::<NonZeroU64>("random", random)?, all, files) {
        (Some(count), false, None) => {
            Ok(Inputs::Random { size, count: count.get(), seed: optional_whole("seed", seed)?.unwrap_or(0) })
        }
        (None, ..) if seed.is_some() => Err(bad_input("seed: it is for random inputs")),
        (None, true, None) => Ok(Inputs::All(size)),
        (None, false, Some(_)) if has_size => {
            Err(bad_input("a size is for random or all inputs, and files were given"))
        }
        (None, false, Some(files)) => Ok(Inputs::Files(files)),
        _ => Err(bad_input("give exactly one of random, all and files")),
    }
}
