//! Options that several commands share.

use std::fmt::Display;
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use clap::{ArgMatches, Args};
use pushfight::format::Instance;
use pushfight::game::Turn;
use pushfight::{Budget, Error, SatSolver, SolverCommand};

use super::watchdog;

pub(super) const POSITION_HELP: &str =
    "A .pf or JSON file, - for standard input, or the 26 letters or the index of a standard position";

/// Reads a POSITION argument, and tells the user of a probable slip. A finished game is an error.
pub(super) fn position(argument: impl AsRef<Path>) -> Result<Instance, Error> {
    Instance::from_argument(argument.as_ref()).inspect(tell_notes).inspect(note_saved_game)
}

/// Says that a file's saved turns are not played.
pub(super) fn note_saved_game(instance: &Instance) {
    if !pushfight::analyse::saved_turns(instance).is_ok_and(|turns| turns.is_empty()) {
        super::note(
            "this is the first position of a saved game; `pushfight show FILE --saved` plays its turns",
        );
    }
}

/// [`position`], for a command that plays the file's saved turns, and can show a finished game.
pub(super) fn saved_game(argument: &Path) -> Result<Instance, Error> {
    Instance::from_argument_with_result(argument).inspect(tell_notes)
}

/// The turns that `--saved` asks for. A file with none is an error.
pub(super) fn saved_turns(argument: &Path, instance: &Instance) -> Result<Vec<Turn>, Error> {
    let turns = pushfight::analyse::saved_turns(instance)?;
    if turns.is_empty() {
        let name = argument.display();
        return Err(Error::Usage(format!("{name}: no `; turns:` comment above the board holds a game")));
    }
    Ok(turns)
}

pub(super) fn tell_notes(instance: &Instance) {
    instance.notes().iter().for_each(super::note);
}

/// Names the statements of a file that the command does not check.
pub(super) fn note_unchecked(statements: impl IntoIterator<Item = impl Display>) {
    for statement in statements {
        super::note(format_args!("{statement} is not checked here; `pushfight test` checks it"));
    }
}

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct Limits {
    /// Give up after this long with "unknown"; in a batch or a sweep, for each case
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub(super) timeout: Option<Duration>,
    /// Use at most this many cores [default: all]
    #[arg(long, value_name = "N", value_parser = positive::<NonZeroUsize>, allow_negative_numbers = true)]
    threads: Option<NonZeroUsize>,
    /// Give up with "unknown" above this much memory
    #[arg(long, value_name = "MIB", default_value = "2048")]
    #[arg(value_parser = positive::<NonZeroU64>, allow_negative_numbers = true)]
    memory: NonZeroU64,
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds =
        text.parse().ok().filter(|seconds| *seconds >= 0.0).ok_or("expected seconds, such as 2.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn positive<T: FromStr>(text: &str) -> Result<T, &'static str> {
    text.parse().map_err(|_| "expected a whole number from 1, with no unit")
}

/// Holds any command that has `--memory` to it, from before its input is read.
pub(super) fn guard_memory(matches: &ArgMatches) {
    if let Ok(Some(mib)) = matches.try_get_one::<NonZeroU64>("memory") {
        watchdog::limit_memory(mib.get());
    }
}

impl Limits {
    /// The budget of the whole run, with no deadline. Ctrl-C and its like interrupt it.
    pub(super) fn start(&self) -> Budget {
        let budget = watchdog::root_budget().with_memory_mib(self.memory.get());
        let threads = self.threads.map_or(budget.threads(), |asked| asked.min(budget.threads()));
        budget.with_threads(threads)
    }

    /// The budget of a question that is asked by itself, whose time starts now. A pipe cannot hold it up beyond that.
    pub(super) fn question(&self, run: &Budget) -> Budget {
        self.timeout.into_iter().for_each(watchdog::expect_within);
        self.case(run)
    }

    /// The budget of one case among many, whose time starts now.
    pub(super) fn case(&self, run: &Budget) -> Budget {
        self.timeout.into_iter().fold(run.clone(), Budget::with_timeout)
    }
}

#[derive(Clone, Debug, Args)]
pub(super) struct SolverChoice {
    /// Use this SAT solver, or with --engine ilp this ILP solver (cbc, glpsol, highs, scip); {} stands for the problem's file and {model} for an output file
    #[arg(long, value_name = "COMMAND")]
    solver: Option<SolverCommand>,
}

impl SolverChoice {
    pub(super) fn is_given(&self) -> bool {
        self.solver.is_some()
    }

    pub(super) fn solver(&self) -> SatSolver {
        self.solver.clone().map_or(SatSolver::Varisat, SatSolver::External)
    }
}
