//! `pushfight verify steiner`.

use std::path::PathBuf;

use clap::{ArgGroup, Args, value_parser};
use pushfight::Error;
use pushfight::format::Remedy;
use pushfight::verify::steiner::{Size, Steiner as Check};
use pushfight::verify::{Plan, Problems};

use super::inputs::{Checking, Sweeps};
use super::repeat::Repeat;
use super::run::{Run, Written};
use crate::cli::exit::Exit;
use crate::cli::reduce::Scaling;

/// Check that a point set's board takes the length of a shortest tree, and 3, in moves
#[derive(Debug, Args)]
#[command(group = ArgGroup::new("inputs").args(["files", "random", "all"]).required(true))]
#[command(group = ArgGroup::new("scaled").args(["scale", "round"]).multiple(true).conflicts_with_all(["random", "all"]))]
#[command(after_help = "\
Examples:
  pushfight verify steiner points.txt
  pushfight verify steiner --all --points 3 --grid 3")]
pub(in crate::cli) struct Steiner {
    /// Files of points (plain, CSV, OR-Library, STP or TSPLIB), folders of them, or - for standard input
    #[arg(value_name = "POINTS")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    scaling: Scaling,
    /// Which of a file's problems to take, from 1, or `all`
    #[arg(long, value_name = "N", conflicts_with_all = ["random", "all"], value_parser = problems)]
    problem: Option<Problems>,
    #[command(flatten)]
    checking: Checking,
    /// The moves that a board should take beyond the tree's length [default: 3]
    #[arg(long, value_name = "N")]
    extra_moves: Option<u32>,
    #[command(flatten)]
    sweeps: Sweeps,
    /// The most points in a set
    #[arg(long, value_name = "N", default_value_t = 4, conflicts_with = "files", value_parser = value_parser!(u32).range(1..=64))]
    points: u32,
    /// The points lie on an N by N grid [default: 3 for --all, 5 for --random]
    #[arg(long, value_name = "N", conflicts_with = "files")]
    grid: Option<u32>,
    #[command(flatten)]
    written: Written,
    #[command(flatten)]
    run: Run,
}

fn problems(text: &str) -> Result<Problems, &'static str> {
    match text.eq_ignore_ascii_case("all") {
        true => Ok(Problems::All),
        false => text.parse().map(Problems::Number).map_err(|_| "expected a number from 1, or `all`"),
    }
}

impl Steiner {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let size = Size::new(self.points, self.grid.unwrap_or(if self.sweeps.all { 3 } else { 5 }))?;
        let check =
            self.extra_moves.into_iter().fold(Check::new(self.checking.options()?), Check::extra_moves);
        let inputs = self.sweeps.or_files(size, &self.files);
        let plan = Plan::steiner(check, inputs, self.scaling.scale(), self.problem.unwrap_or_default());
        self.checking.check_inputs(&plan)?;
        if plan.unread().any(|error| matches!(error.remedy(), Some(Remedy::ChooseProblem(_)))) {
            crate::cli::note("--problem all checks every problem of a file");
        }
        let repeat = Repeat::new("verify steiner").with_options_for_original(self.scaling.arguments());
        let repeat = self.checking.add_to(repeat).with("--extra-moves", self.extra_moves);
        self.run.verify(plan, &repeat, Some(&self.written))
    }
}
