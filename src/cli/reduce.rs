//! `pushfight reduce`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use pushfight::format::{Formula, Instance, Parsed, Scale};
use pushfight::reduce::q3sat;
use pushfight::reduce::steiner::{self, PointSet, Tree};
use pushfight::{Error, Stop, files};

use super::exit::Exit;
use super::gadget::construction::Construction;
use super::options::Limits;
use super::picture::{self, Figure};
use super::progress::Progress;

/// Above this many points, the search for a shortest tree may not end in practice.
const MANY_POINTS: usize = 30;

const REMEDY: &str = "give --length L to build the board without a shortest tree";

/// Build the board of one of the paper's reductions
#[derive(Debug, Subcommand)]
#[command(after_help = "\
Examples:
  pushfight reduce steiner points.txt -o board.pf
  pushfight reduce q3sat formula.qdimacs -o board.svg")]
pub(super) enum Reduce {
    Steiner(FromPoints),
    Q3sat(FromFormula),
}

/// From points: White mates in L + 3 moves exactly if they have a rectilinear tree of length L
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  pushfight reduce steiner points.txt -o board.pf
  pushfight reduce steiner estein1.stp --problem 2 --scale 100 -o board.html")]
pub(super) struct FromPoints {
    /// A file of points (plain, CSV, nets, OR-Library, STP or TSPLIB), or - for standard input
    points: PathBuf,
    /// The length that the board asks about [default: the shortest tree's]
    #[arg(long, value_name = "L", allow_negative_numbers = true)]
    length: Option<u32>,
    #[command(flatten)]
    scaling: Scaling,
    /// Which of the file's problems to take, from 1
    #[arg(long, value_name = "N")]
    problem: Option<NonZeroUsize>,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    limits: Limits,
}

/// How the numbers of a point file become coordinates.
#[derive(Debug, Args)]
pub(super) struct Scaling {
    /// Multiply the coordinates by this, to make them whole or the board smaller
    #[arg(long, value_name = "S", default_value_t, allow_negative_numbers = true)]
    scale: Scale,
    /// Round the scaled coordinates to the nearest whole numbers
    #[arg(long)]
    round: bool,
}

impl Scaling {
    pub(super) fn scale(&self) -> Scale {
        if self.round { self.scale.rounding() } else { self.scale }
    }

    /// The flags that ask for this again.
    pub(super) fn arguments(&self) -> Vec<String> {
        let scale = (self.scale != Scale::default()).then(|| ["--scale".into(), self.scale.to_string()]);
        scale.into_iter().flatten().chain(self.round.then(|| "--round".into())).collect()
    }
}

/// From a quantified formula: White wins exactly if it is true
#[derive(Debug, Args)]
#[command(after_help = "\
Example:
  pushfight reduce q3sat formula.qdimacs -o board.pf")]
pub(super) struct FromFormula {
    /// A QDIMACS file, or - for standard input
    formula: PathBuf,
    #[command(flatten)]
    construction: Construction,
    #[command(flatten)]
    target: Target,
}

#[derive(Debug, Args)]
struct Target {
    /// Write the board as text (.pf), as JSON (.json) or as a picture (.svg, .tikz, .tex, .html)
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the board as JSON
    #[arg(long, conflicts_with = "output")]
    json: bool,
    #[command(flatten)]
    figure: Figure,
}

impl Reduce {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        match self {
            Self::Steiner(command) => command.run(),
            Self::Q3sat(FromFormula { formula, construction, target }) => {
                target.check()?;
                let gadgets = construction.gadgets()?;
                target
                    .write(formula, q3sat::board_from(&gadgets, &noted(Formula::read(formula)?))?.instance())
            }
        }
    }
}

impl FromPoints {
    fn run(&self) -> Result<Exit, Error> {
        self.target.check()?;
        let points = noted(PointSet::read(&self.points, self.problem, self.scaling.scale())?);
        steiner::check_size_at(&points, self.scaling.scale(), &files::input_name(&self.points))?;
        let board = match self.length {
            Some(length) => steiner::board(&points, length.into())?,
            None => {
                steiner::check_solvable(&points)
                    .map_err(|cause| Error::Limit(format!("{cause}; {REMEDY}")))?;
                match self.shortest_tree(&points) {
                    Ok(tree) => steiner::board(&points, tree.length())?.with_tree(&tree),
                    Err(stop) => {
                        super::note(format_args!("no shortest tree was found: {stop}; {REMEDY}"));
                        return Ok(Exit::Unknown);
                    }
                }
            }
        };
        self.target.write(&self.points, board.instance())
    }

    fn shortest_tree(&self, points: &PointSet) -> Result<Tree, Stop> {
        let count = points.points().len();
        if count > MANY_POINTS {
            super::note(format_args!("a shortest tree on {count} points may take very long; {REMEDY}"));
        }
        let budget = self.limits.question(&self.limits.start());
        let _progress = Progress::start(None, &budget);
        steiner::shortest_tree(points, &budget)
    }
}

impl Target {
    /// Refuses a misleading name before the work is done.
    fn check(&self) -> Result<(), Error> {
        self.figure.check(self.output.as_deref())?;
        self.output
            .iter()
            .try_for_each(|file| files::checked_ending(file, &picture::POSITION_ENDINGS).map(drop))
    }

    fn write(&self, input: &Path, board: &Instance) -> Result<Exit, Error> {
        super::watchdog::leave_budget();
        match self.json {
            true => super::print(|out| writeln!(out, "{}", board.to_json().trim_end()))?,
            false => picture::save_position(
                self.output.as_deref(),
                &picture::title(files::input_name(input)),
                board,
                &self.figure,
            )?,
        }
        Ok(Exit::Answered)
    }
}

/// The value, once the reader's notes are on standard error.
fn noted<T>(parsed: Parsed<T>) -> T {
    parsed.notes.iter().for_each(super::note);
    parsed.value
}
