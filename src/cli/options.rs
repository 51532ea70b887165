//! Options that several commands share.

use std::num::{NonZeroU64, NonZeroUsize};
use std::time::Duration;

use clap::Args;

use crate::{Budget, SatSolver, SolverCommand};

pub(super) const POSITION_HELP: &str =
    "A .pf or JSON file, - for standard input, or the 26 letters or the index of a standard position";

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct Limits {
    /// Give up after this long with "unknown"; in a batch or a sweep, for each case
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// Use at most this many cores [default: all]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Give up with "unknown" above this much memory
    #[arg(long, value_name = "MIB", default_value = "2048")]
    memory: NonZeroU64,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds =
        text.parse().ok().filter(|seconds| *seconds >= 0.0).ok_or("expected seconds, such as 2.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

impl Limits {
    /// The budget of the whole run, with no deadline. Ctrl-C interrupts it, and a second one ends the process.
    pub(super) fn start(&self) -> Budget {
        let budget = Budget::default().with_memory_mib(self.memory.get());
        let threads = self.threads.map_or(budget.threads(), |asked| asked.min(budget.threads()));
        let (budget, watched) = (budget.clone().with_threads(threads), budget);
        // Without the handler, Ctrl-C still ends the process.
        let _ = ctrlc::set_handler(move || {
            if watched.is_interrupted() { std::process::exit(3) } else { watched.interrupt() }
        });
        budget
    }

    /// The budget of one case, whose time starts now.
    pub(super) fn case(&self, run: &Budget) -> Budget {
        self.timeout.into_iter().fold(run.clone(), Budget::with_timeout)
    }
}

#[derive(Clone, Debug, Args)]
pub(super) struct SolverChoice {
    /// Use this DIMACS solver in place of varisat; {} stands for the CNF file and {model} for an output file
    #[arg(long, value_name = "COMMAND")]
    solver: Option<SolverCommand>,
    /// Use the linked CaDiCaL in place of varisat
    #[cfg(feature = "cadical")]
    #[arg(long, conflicts_with = "solver")]
    cadical: bool,
}

impl SolverChoice {
    pub(super) fn solver(&self) -> SatSolver {
        #[cfg(feature = "cadical")]
        if self.cadical {
            return SatSolver::Cadical;
        }
        self.solver.clone().map_or(SatSolver::Varisat, SatSolver::External)
    }
}
