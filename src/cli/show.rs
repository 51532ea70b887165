//! `pushfight show`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use pushfight::format::Instance;
use pushfight::game::{MoveLimit, Turn};
use pushfight::render::{Medium, Scene};
use pushfight::{Error, analyse, files};

use super::exit::Exit;
use super::options::{self, POSITION_HELP};
use super::picture::{self, Figure, Picture};

/// Draw a position, and play turns on it
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  pushfight show .OX.....oxY....Oox.....OX. d1-a2,d3-c3,c2-d2
  pushfight show .OX.....oxY....Oox.....OX. -o board.svg")]
pub(super) struct Show {
    #[arg(help = POSITION_HELP, allow_negative_numbers = true)]
    position: PathBuf,
    /// Turns to play in order, each its moves and then its push: d1-a2,d3-c3,c2-d2
    #[arg(value_name = "TURN")]
    turns: Vec<Turn>,
    /// First play the game that `play` saved in the position's file
    #[arg(long)]
    saved: bool,
    /// Moves allowed in a turn: a number, or `unlimited` [default: the file's, or 2]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    moves: Option<MoveLimit>,
    /// Write a picture of the turns (.svg, .tikz, .tex, .html), or the position after them (.pf, .json)
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the position after the turns as JSON
    #[arg(long, conflicts_with = "output")]
    json: bool,
    #[command(flatten)]
    figure: Figure,
}

impl Show {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        self.figure.check(self.output.as_deref())?;
        let instance = options::saved_game(&self.position)?;
        let saved = if self.saved {
            options::saved_turns(&self.position, &instance)?
        } else {
            options::note_saved_game(&instance);
            Vec::new()
        };
        let turns = [saved, self.turns.clone()].concat();
        // The saved game starts from the first position, and not from the one that these turns lead to.
        let instance = if turns.is_empty() { instance } else { analyse::with_saved_turns(instance, &[]) };
        let instance = self.moves.into_iter().fold(instance, Instance::with_moves);
        let line = instance.play(&turns)?;
        let file = self.output.as_deref();
        let title = picture::title(&self.position);
        let after = line.last().map(|played| instance.after(played));
        let last = after.as_ref().unwrap_or(&instance);
        if let Some(picture) = file.and_then(Picture::of) {
            picture.write_scene(Scene::new(&title, &instance, &turns)?, &self.figure)?;
        } else if file.is_none() && !self.json {
            let scene = Scene::new(&title, &instance, &turns)?;
            super::print(|out| scene.write(Medium::Terminal, out).and_then(|()| write_details(last, out)))?;
        } else {
            match file {
                None => super::print(|out| writeln!(out, "{}", last.to_json().trim_end()))?,
                Some(path) if matches!(files::ending(path).as_str(), "pf" | "json" | "txt" | "") => {
                    picture::save_position(file, &title, last, &self.figure)?;
                }
                Some(path) => {
                    let endings = picture::POSITION_ENDINGS.join(", .");
                    return Err(Error::Usage(format!(
                        "{}: the name must end in one of .{endings}",
                        path.display()
                    )));
                }
            }
        }
        Ok(Exit::Answered)
    }
}

/// What the drawing of an unfinished game leaves out. These lines read back with it.
fn write_details(instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    if instance.winner().is_some() {
        return Ok(());
    }
    if instance.move_limit() != MoveLimit::STANDARD {
        writeln!(out, "moves: {}", instance.move_limit())?;
    }
    match instance.position.standard_letters().zip(instance.position.standard_index()) {
        Some((letters, index)) => writeln!(out, "Standard position {letters}, index {index}"),
        None => Ok(()),
    }
}
