//! `pushfight reduce`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::exit::{self, Exit};
use super::gadget::construction::Construction;
use super::options::Limits;
use super::picture;
use super::progress::Progress;
use crate::format::points::{self, Scale};
use crate::format::{Instance, Parsed, Source, qdimacs};
use crate::reduce::q3sat;
use crate::reduce::steiner::{self, PointSet, Tree};
use crate::runtime::{Error, Stop, output};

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

    /// Refuses points whose board would be too large, and names a scale that fits.
    pub(super) fn check_size(&self, points: &PointSet) -> Result<(), Error> {
        steiner::check_size(points).map(drop).map_err(|cause| {
            let (low, high) = points.corners();
            let span = high.x.abs_diff(low.x).max(high.y.abs_diff(low.y));
            let remedy = self.scale.narrowed(span as f64, points.points().len());
            Error::Limit(format!("{cause}; {}", exit::with_flags(&remedy)))
        })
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
    /// Write the board as text (.pf), as JSON (.json) or as a picture (.svg, .tikz, .html)
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the board as JSON
    #[arg(long, conflicts_with = "output")]
    json: bool,
}

impl Reduce {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        match self {
            Self::Steiner(command) => command.run(),
            Self::Q3sat(FromFormula { formula, construction, target }) => {
                target.check()?;
                let gadgets = construction.gadgets()?;
                let source = Source::read(formula)?;
                target
                    .write(&source, q3sat::board_from(&gadgets, &noted(qdimacs::read(&source)?))?.instance())
            }
        }
    }
}

impl FromPoints {
    fn run(&self) -> Result<Exit, Error> {
        self.target.check()?;
        let source = Source::read(&self.points)?;
        let points = noted(points::read(&source, self.problem, self.scaling.scale())?);
        self.scaling.check_size(&points)?;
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
        self.target.write(&source, board.instance())
    }

    fn shortest_tree(&self, points: &PointSet) -> Result<Tree, Stop> {
        let count = points.points().len();
        if count > MANY_POINTS {
            super::note(format_args!("a shortest tree on {count} points may take very long; {REMEDY}"));
        }
        let budget = self.limits.case(&self.limits.start());
        let _progress = Progress::start(None, &budget);
        steiner::shortest_tree(points, &budget)
    }
}

impl Target {
    /// Refuses a misleading name before the work is done.
    fn check(&self) -> Result<(), Error> {
        self.output
            .iter()
            .try_for_each(|file| output::checked_ending(file, &picture::POSITION_ENDINGS).map(drop))
    }

    fn write(&self, source: &Source, board: &Instance) -> Result<Exit, Error> {
        match self.json {
            true => super::print(|out| writeln!(out, "{}", board.to_json().trim_end()))?,
            false => picture::save_position(self.output.as_deref(), &picture::title(source.name()), board)?,
        }
        Ok(Exit::Answered)
    }
}

/// The value, once the reader's notes are on standard error.
pub(super) fn noted<T>(parsed: Parsed<T>) -> T {
    parsed.notes.iter().for_each(super::note);
    parsed.value
}
