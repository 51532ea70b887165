//! `pushfight setups`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use pushfight::Error;
use pushfight::format::Instance;
use pushfight::game::{Colour, MoveLimit};
use pushfight::table::{Lineup, SetupPair, Setups as Solution};
use serde::Serialize;
use serde_json::json;

use super::exit::Exit;
use super::options::{self, Limits, POSITION_HELP};
use super::progress::Progress;
use super::table_choice::TableChoice;

/// Solve the game from its start: White places his pieces, Black replies, and White moves
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  pushfight setups instances/games/win-in-3.pf
  pushfight setups instances/games/win-in-3.pf --list --json

POSITION gives the board and the numbers of pieces. Each side places in its half, White on the left, or where lines such as
`area: white a1 to d4` say. All values are for White.")]
pub(super) struct Setups {
    #[arg(help = POSITION_HELP, allow_negative_numbers = true)]
    position: PathBuf,
    /// The game's table, from `pushfight table` [default: $PUSHFIGHT_TABLE if it suits, or one that is built now]
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// Moves allowed in a turn: a number, or `unlimited` [default: the file's, or 2]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    moves: Option<MoveLimit>,
    /// List White's set-ups, the best first, each with a best reply
    #[arg(long)]
    list: bool,
    /// Rank Black's replies to this set-up, such as Oc2,Od1,Od4,od2,od3 [default: White's pieces in POSITION]
    #[arg(long, value_name = "SETUP", num_args = 0..=1, conflicts_with = "list")]
    replies: Option<Option<Lineup>>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Serialize)]
struct Summary<'a> {
    #[serde(flatten)]
    solution: &'a Solution,
    #[serde(skip_serializing_if = "Option::is_none")]
    setups: Option<&'a [SetupPair]>,
}

/// A best reply, and all of them.
#[derive(Serialize)]
struct Ranking<'a> {
    #[serde(flatten)]
    best: &'a SetupPair,
    replies: &'a [SetupPair],
}

impl Setups {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        match self.solve_and_print() {
            Err(Error::Stopped(stop)) => super::print(|out| match self.json {
                true => writeln!(out, "{}", json!({"answer": "unknown", "depth": null, "reason": stop})),
                false => writeln!(out, "unknown: {stop}"),
            })
            .map(|()| Exit::Unknown),
            result => result.map(|()| Exit::Answered),
        }
    }

    fn solve_and_print(&self) -> Result<(), Error> {
        let instance = options::position(&self.position)?;
        options::note_unchecked(instance.statements());
        let instance = self.moves.into_iter().fold(instance, Instance::with_moves);
        let table =
            TableChoice::open(self.table.as_deref())?.for_game(&instance.position, instance.move_limit());
        let budget = self.limits.question(&self.limits.start());
        let progress = Progress::start(None, &budget);
        if let Some(white) = &self.replies {
            let white = white.clone().unwrap_or_else(|| Lineup::of(&instance.position, Colour::White));
            let replies = Solution::replies(&instance, &white, table.as_ref(), &budget)?;
            drop(progress);
            return super::print(|out| match self.json {
                true => writeln!(out, "{}", super::json(&Ranking { best: &replies[0], replies: &replies })),
                false => {
                    writeln!(
                        out,
                        "{}: White's value after {white}, against the best reply\n",
                        replies[0].value
                    )?;
                    replies
                        .iter()
                        .try_for_each(|pair| writeln!(out, "{:<11} {}", pair.value.to_string(), pair.black))
                }
            });
        }
        let solution = Solution::solve(&instance, table.as_ref(), &budget)?;
        drop(progress);
        let setups = self.list.then_some(&solution.setups[..]);
        super::print(|out| match self.json {
            true => writeln!(out, "{}", super::json(&Summary { solution: &solution, setups })),
            false => write_summary(&solution, setups, out),
        })
    }
}

fn write_summary(solution: &Solution, setups: Option<&[SetupPair]>, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}: White's value, if both sides place and play their best\n", solution.value)?;
    writeln!(out, "value       set-ups        pairs")?;
    let first = solution.first();
    for &(value, pairs) in &solution.pairs {
        let setups = first.iter().find(|entry| entry.0 == value).map_or(0, |entry| entry.1);
        writeln!(out, "{:<11} {setups:>7} {pairs:>12}", value.to_string())?;
    }
    if let Some(setups) = setups {
        writeln!(out, "\nWhite's set-ups, each with a best reply:")?;
        setups.iter().try_for_each(|pair| {
            writeln!(out, "{:<11} {}  {}", pair.value.to_string(), pair.white, pair.black)
        })?;
    }
    Ok(())
}
