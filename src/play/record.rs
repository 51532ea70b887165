//! Reads a saved game: a position file whose comments hold its lines. `page/tree.js` writes them, so that a game can be
//! saved with no server. `docs/play.md` has the format.

use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::game::Game;
use super::view;
use crate::engine::analyse::{game_comment, saved_turns, without_saved_game};
use crate::format::{Instance, Source};
use crate::runtime::Error;

#[derive(Clone, Debug)]
pub(super) struct Record {
    /// The first position, without the game. If the game starts with placing, it gives only the board and the pieces.
    pub(super) start: Instance,
    is_placing: bool,
    /// The main line, and then each variation from the start of the game. A line is a list of turns, and a turn of steps.
    lines: Vec<Vec<Vec<String>>>,
    /// Whether the last turn of each line is complete.
    are_complete: Vec<bool>,
    /// The line that was on the board, and how many of its steps.
    shown: Option<(usize, usize)>,
}

impl Record {
    pub(super) fn from_source(source: &Source) -> Result<Self, Error> {
        Self::read(Instance::from_source_with_result(source)?)
    }

    /// A new game, which starts with the placing of this position's pieces.
    pub(super) fn placing(start: Instance) -> Result<Self, Error> {
        let mut start = without_saved_game(start);
        start.comments.push("placing:".into());
        Self::read(start)
    }

    pub(super) fn read(instance: Instance) -> Result<Self, Error> {
        let values = |key| instance.comments.iter().filter_map(move |comment| game_comment(comment, key));
        let steps = |text: &str| {
            text.split([' ', '\t', ',']).filter(|step| !step.is_empty()).map(String::from).collect_vec()
        };
        let turns = saved_turns(&instance)?;
        let is_placing = values("placing").next().is_some();
        if !is_placing {
            instance.play(&turns)?;
        }
        let main = values("placing")
            .flat_map(steps)
            .chain(turns.iter().flat_map(|turn| steps(&turn.to_string())))
            .collect();
        let shown = values("shown")
            .find_map(|text| text.split_whitespace().filter_map(|word| word.parse().ok()).collect_tuple());
        let start = without_saved_game(instance.clone());
        let mut record = Self { start, is_placing, lines: Vec::new(), are_complete: Vec::new(), shown };
        for (number, steps) in [main].into_iter().chain(values("variation").map(steps)).enumerate() {
            let failed = |error| {
                if number == 0 { error } else { Error::Usage(format!("variation {number}: {error}")) }
            };
            record.add_line(steps).map_err(failed)?;
        }
        Ok(record)
    }

    fn add_line(&mut self, steps: Vec<String>) -> Result<(), Error> {
        let mut game = Game::new(self.start.clone(), self.is_placing)?;
        let mut turns: Vec<Vec<String>> = Vec::new();
        for step in steps {
            if game.is_between_turns() {
                turns.push(Vec::new());
            }
            let number = turns.len();
            turns[number - 1].push(
                game.step(&step)
                    .map_err(|cause| Error::Usage(format!("turn {number} is illegal: {cause}")))?,
            );
        }
        self.lines.push(turns);
        self.are_complete.push(game.is_between_turns());
        Ok(())
    }

    fn main_game(&self) -> Option<Game> {
        Game::after(self.start.clone(), self.is_placing, &self.lines[0].concat()).ok()
    }

    /// One line for the list of games.
    pub(super) fn summary(&self) -> String {
        let board = self.start.position.board();
        let board = match self.start.position.standard_letters() {
            Some(_) => "Standard board".into(),
            None => format!("Board of {} by {}", board.width(), board.height()),
        };
        let turns = self.lines[0].len();
        let winner = self.main_game().and_then(|game| game.turn_start.winner());
        let result = winner.map_or(String::new(), |winner| format!(", {winner} won"));
        format!("{board}, {turns} turn{}{result}", if turns == 1 { "" } else { "s" })
    }

    pub(super) fn to_json(&self) -> Result<Json, Error> {
        let lines = self
            .lines
            .iter()
            .zip(&self.are_complete)
            .map(|(turns, is_complete)| json!({"turns": turns, "isComplete": is_complete}));
        let first = Game::new(self.start.clone(), self.is_placing)?.mover();
        Ok(json!({
            "start": self.start.to_string(),
            "placing": self.is_placing,
            "firstMover": view::name(first),
            "placed": self.main_game().map(|game| game.start.to_string()),
            "board": view::board(&self.start),
            "lines": lines.collect_vec(),
            "shown": self.shown,
            "notes": self.start.notes(),
        }))
    }
}
