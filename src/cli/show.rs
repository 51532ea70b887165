//! `pushfight show`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use super::exit::Exit;
use super::options::POSITION_HELP;
use super::picture::{self, Picture};
use crate::format::{Instance, standard};
use crate::game::{MoveLimit, Played, Position, Turn};
use crate::render::terminal;
use crate::runtime::Error;

/// Draw a position, and play turns on it
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  pushfight show .OX.....oxY....Oox.....OX. d1-a2,d3-c3,c2-d2
  pushfight show .OX.....oxY....Oox.....OX. -o board.svg")]
pub(super) struct Show {
    #[arg(help = POSITION_HELP)]
    position: String,
    /// Turns to play in order, each its moves and then its push: d1-a2,d3-c3,c2-d2
    #[arg(value_name = "TURN")]
    turns: Vec<Turn>,
    /// Moves allowed in a turn: a number, or `unlimited` [default: the file's, or 2]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    moves: Option<MoveLimit>,
    /// Write a picture of the turns (.svg, .html), or the position after them (.pf, .json)
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the position after the turns as JSON
    #[arg(long, conflicts_with = "output")]
    json: bool,
}

impl Show {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let mut instance = Instance::from_argument(&self.position)?;
        if self.moves.is_some_and(|moves| moves != instance.move_limit()) {
            instance.expectations.clear();
        }
        instance.moves = self.moves.or(instance.moves);
        let (played, file, title) =
            (self.play(&instance)?, self.output.as_deref(), picture::title(&self.position));
        if let Some(picture) = file.and_then(Picture::of) {
            picture.write(&title, &instance, &self.turns)?;
        } else if file.is_none() && !self.json {
            super::print(|out| self.draw(&instance.position, &played, out))?;
        } else {
            if let Some(last) = played.last() {
                instance = Instance { position: last.position.clone(), expectations: Vec::new(), ..instance };
            }
            match file {
                None => super::print(|out| writeln!(out, "{}", instance.to_json().trim_end()))?,
                Some(path) if matches!(picture::ending(path).as_str(), "pf" | "json" | "txt" | "") => {
                    picture::save_position(file, &title, &instance)?;
                }
                Some(path) => {
                    return Err(Error::Usage(format!(
                        "{}: the name must end in .svg, .html, .pf or .json",
                        path.display()
                    )));
                }
            }
        }
        Ok(Exit::Answered)
    }

    fn play(&self, instance: &Instance) -> Result<Vec<Played>, Error> {
        let mut line: Vec<Played> = Vec::new();
        for (number, turn) in (1..).zip(&self.turns) {
            let illegal = |cause: String| Error::Usage(format!("turn {number} is illegal: {cause}"));
            if let Some(winner) = line.last().and_then(Played::winner) {
                return Err(illegal(format!("{winner} has already won")));
            }
            let position = line.last().map_or(&instance.position, |played| &played.position);
            line.push(
                position
                    .play_within(turn, instance.move_limit())
                    .map_err(|cause| illegal(cause.to_string()))?,
            );
        }
        Ok(line)
    }

    fn draw(&self, start: &Position, line: &[Played], out: &mut dyn Write) -> io::Result<()> {
        let mut position = start;
        for (turn, played) in self.turns.iter().zip(line) {
            terminal::draw(position, Some(turn), out)?;
            writeln!(out, "{} plays {turn}\n", position.mover())?;
            position = &played.position;
        }
        terminal::draw(position, None, out)?;
        match line.last().and_then(|played| played.fallen) {
            Some(piece) => writeln!(out, "A {piece} falls: {} wins", piece.colour.other())?,
            None => writeln!(out, "{} to move", position.mover())?,
        }
        match standard::letters(position).zip(standard::index(position)) {
            Some((letters, index)) => writeln!(out, "Standard position {letters}, index {index}"),
            None => Ok(()),
        }
    }
}
