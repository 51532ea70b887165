//! `pushfight analyse`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use pushfight::Error;
use pushfight::analyse::{self, AnalyseQuery, Analysis, Review};
use pushfight::game::{Colour, MoveLimit, Turn, Value};

use super::exit::Exit;
use super::options::{self, Limits, POSITION_HELP};
use super::progress::Progress;
use super::table_choice::TableChoice;

/// List every turn with its value, or review a game
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  pushfight analyse .OX.....oxY....Oox.....OX. --depth 2
  pushfight analyse .OX.....oxY....Oox.....OX. d1-a2,d3-c3,c2-d2 --depth 2

With no depth and no table it goes on, as solve does, until every value is known or it is stopped.")]
pub(super) struct Analyse {
    #[arg(help = POSITION_HELP, allow_negative_numbers = true)]
    position: PathBuf,
    /// The turns of a game to review, in order: d1-a2,d3-c3,c2-d2
    #[arg(value_name = "TURN")]
    turns: Vec<Turn>,
    /// Review the game that `play` saved in the position's file
    #[arg(long, conflicts_with = "turns")]
    saved: bool,
    /// Ask only about wins within this many of the winner's turns
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    depth: Option<u32>,
    /// Look the values up in this table, from `pushfight table` [default: $PUSHFIGHT_TABLE, if it suits]
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// Moves allowed in a turn: a number, or `unlimited` [default: the file's, or 2]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    moves: Option<MoveLimit>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

impl Analyse {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let instance = if self.saved {
            options::saved_game(&self.position)?
        } else {
            options::position(&self.position)?
        };
        let moves = self.moves.unwrap_or(instance.move_limit());
        let query = AnalyseQuery::new(moves);
        let query = self.depth.into_iter().fold(query, AnalyseQuery::depth);
        let table = TableChoice::open(self.table.as_deref())?.for_game(&instance.position, moves);
        let query = table.into_iter().fold(query, AnalyseQuery::table);
        let game =
            if self.saved { options::saved_turns(&self.position, &instance)? } else { self.turns.clone() };
        let budget = self.limits.question(&self.limits.start());
        let progress = Progress::start(None, &budget);
        let stop = if game.is_empty() {
            let analysis = analyse::turns(&instance.position, &query, &budget)?;
            drop(progress);
            self.print(&analysis, |out| list(&analysis, instance.position.mover(), out))?;
            analysis.stop
        } else {
            let review = analyse::review(&instance.position, &game, &query, &budget)?;
            drop(progress);
            self.print(&review, |out| compare(&review, out))?;
            review.stop
        };
        Ok(stop.map_or(Exit::Answered, |_| Exit::Unknown))
    }

    fn print(
        &self,
        result: &impl serde::Serialize,
        text: impl Fn(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        super::print(|out| if self.json { writeln!(out, "{}", super::json(result)) } else { text(out) })
    }
}

fn words(value: Option<Value>) -> String {
    value.map_or("unknown".into(), |value| value.to_string())
}

fn list(analysis: &Analysis, mover: Colour, out: &mut dyn Write) -> io::Result<()> {
    match (analysis.turns.len(), analysis.stop) {
        (0, None) => writeln!(out, "loss in 0: {mover} has no push that keeps their pieces on the board")?,
        (0, Some(stop)) => writeln!(out, "unknown: {stop} before {mover}'s turns were listed")?,
        (count, stop) => {
            write!(out, "{mover} has {}", super::count(count as u64, "turn"))?;
            stop.iter().try_for_each(|stop| write!(out, "; {stop}"))?;

            analysis
                .ruled_out
                .iter()
                .try_for_each(|depth| write!(out, ", and none that is unknown ends within depth {depth}"))?;
            writeln!(out)?;
        }
    }
    analysis.turns.iter().try_for_each(|rated| writeln!(out, "{:<11} {}", words(rated.value), rated.turn))
}

fn compare(review: &Review, out: &mut dyn Write) -> io::Result<()> {
    let width = review.turns.iter().map(|reviewed| reviewed.turn.to_string().len()).max().unwrap_or(0);
    let digits = review.turns.len().to_string().len();
    for (reviewed, number) in review.turns.iter().zip(1..) {
        let turn = reviewed.turn.to_string();
        let value = words(reviewed.value);
        write!(
            out,
            "{number:>digits$}. {} {turn:<width$}  {value:<11} best: {}",
            reviewed.player,
            words(reviewed.best_value)
        )?;
        let mut other = reviewed.best_turn.iter().filter(|&best| *best != reviewed.turn);
        other.try_for_each(|best| write!(out, " by {best}"))?;
        reviewed.mistake().iter().try_for_each(|mistake| write!(out, "  ?? {mistake}"))?;
        writeln!(out)?;
    }
    writeln!(out, "{}", review.reach())?;
    review.stop.iter().try_for_each(|stop| writeln!(out, "unknown: {stop}"))
}
