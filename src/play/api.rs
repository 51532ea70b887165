//! The questions that the page asks, as JSON. They are private to the page, and may change with it.
//!
//! The server keeps no game. Each request carries the first position and all the steps, which are replayed.

use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::adviser::Adviser;
use super::edit::Edit;
use super::game::{Game, check_size, step_names};
use super::view::view;
use crate::engine::analyse::{saved_turns, with_saved_turns};
use crate::format::Instance;
use crate::game::Step;
use crate::runtime::Error;

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
enum Request {
    /// The game in a text, or with no text the one that the server was started on.
    Load { text: Option<String> },
    /// The first position after a change.
    Edit { start: String, edit: Edit },
    /// What to draw, and the steps that are legal.
    View { line: Line },
    /// The files of the game and of the position.
    Save { line: Line },
    /// The values of the steps and turns that are open to the mover.
    Options { line: Line, depth: u32 },
    /// The engine's turn; with no depth, its best.
    Reply { line: Line, depth: Option<u32>, seed: u64 },
    /// The mistakes in the whole game.
    Review { line: Line, depth: u32 },
}

/// A game, and how many of its steps are on the board.
#[derive(Deserialize)]
struct Line {
    start: String,
    steps: Vec<String>,
    shown: usize,
}

impl Line {
    fn game(&self, steps: usize) -> Result<Game, Error> {
        let mut game = Game::new(self.start.parse()?)?;
        for step in self.steps.iter().take(steps) {
            game.step(step.parse::<Step>().map_err(|error| Error::Usage(error.to_string()))?)?;
        }
        Ok(game)
    }

    fn shown(&self) -> Result<Game, Error> {
        self.game(self.shown)
    }

    fn whole(&self) -> Result<Game, Error> {
        self.game(self.steps.len())
    }
}

pub(super) struct Api {
    pub(super) first: Instance,
    pub(super) adviser: Adviser,
}

impl Api {
    pub(super) fn answer(&self, request: &[u8]) -> Result<Json, Error> {
        let request =
            serde_json::from_slice(request).map_err(|error| Error::Usage(format!("bad request: {error}")))?;
        match request {
            Request::Load { text } => load(text.map_or(Ok(self.first.clone()), |text| text.parse())?),
            Request::Edit { start, edit } => load(edit.apply(start.parse()?)?),
            Request::View { line } => Ok(view(&line.shown()?, &line.whole()?)),
            Request::Save { line } => {
                let whole = line.whole()?;
                let game = with_saved_turns(whole.start, &whole.turns);
                Ok(json!({"game": game.to_string(), "position": line.shown()?.turn_start.to_string()}))
            }
            Request::Options { line, depth } => self.adviser.options(&line.shown()?, depth),
            Request::Reply { line, depth, seed } => self.adviser.reply(&line.shown()?, depth, seed),
            Request::Review { line, depth } => self.adviser.review(&line.whole()?, depth),
        }
    }
}

fn load(instance: Instance) -> Result<Json, Error> {
    check_size(&instance.position)?;
    let turns = saved_turns(&instance)?;
    let notes = instance.notes().to_vec();
    instance.play(&turns)?;
    let steps: Vec<_> = turns.iter().flat_map(step_names).collect();
    Ok(json!({"start": with_saved_turns(instance, &[]).to_string(), "steps": steps, "notes": notes}))
}
