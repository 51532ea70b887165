//! The questions that the page asks, as JSON. They are private to the page, and may change with it.

use std::io::Read;

use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::adviser::Adviser;
use super::edit::Edit;
use super::game::Game;
use super::history::{Entry, History};
use super::record::Record;
use super::view::view;
use crate::format::{Instance, Source};
use crate::runtime::{Budget, Error, compress};

/// The most that a file which the page opens may unpack to.
const MOST_UNPACKED_BYTES: u64 = 4 << 20;

/// The board and the pieces of the boxed game.
const STANDARD: &str = ".OX.....oxX....Oox.....OX.";

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
enum Request {
    /// The game on which a new tab opens.
    First,
    /// The game in a text.
    Load { text: String },
    /// A game that starts with the placing of this position's pieces, or of the boxed game's.
    New { text: Option<String> },
    /// The list of the history.
    Games,
    /// A game of the history.
    Game { id: String },
    /// Stores a game in the history.
    Keep { entry: Option<Entry>, text: String },
    /// The first position after a change.
    Edit { start: String, edit: Edit },
    /// What to draw, and the steps that are legal. For an illegal step, the error says why.
    View { line: Line },
    /// The values of the steps and turns that are open to the mover.
    Options { line: Line, depth: u32 },
    /// The engine's turn; with no depth, its best.
    Reply { line: Line, depth: Option<u32>, seed: u64 },
    /// The mistakes in a line.
    Review { line: Line, depth: u32 },
}

#[derive(Deserialize)]
struct Line {
    start: String,
    #[serde(default)]
    placing: bool,
    steps: Vec<String>,
}

impl Line {
    fn game(&self) -> Result<Game, Error> {
        Game::after(Instance::parse_with_result(&self.start)?, self.placing, &self.steps)
    }
}

pub(super) struct Api {
    pub(super) first: Record,
    pub(super) history: History,
    pub(super) adviser: Adviser,
}

impl Api {
    pub(super) fn answer(&self, request: &[u8], budget: &Budget) -> Result<Json, Error> {
        match serde_json::from_slice(request)
            .map_err(|error| Error::Usage(format!("bad request: {error}")))?
        {
            Request::First => self
                .history
                .latest()
                .and_then(|id| self.stored(&id).ok())
                .map_or_else(|| self.first.to_json(), Ok),
            Request::Load { text } => Record::read(Instance::parse_with_result(&text)?)?.to_json(),
            Request::New { text } => Record::placing(text.as_deref().unwrap_or(STANDARD).parse()?)?.to_json(),
            Request::Games => Ok(self.history.list()),
            Request::Game { id } => self.stored(&id),
            Request::Keep { entry, text } => Ok(json!(self.history.keep(entry, &text)?)),
            Request::Edit { start, edit } => {
                let edited = edit.apply(Instance::parse_with_result(&start)?)?;
                let mut answer = Record::read(edited.instance)?.to_json()?;
                answer["shift"] = json!(edited.shift);
                Ok(answer)
            }
            Request::View { line } => Ok(view(&line.game()?)),
            Request::Options { line, depth } => self.adviser.options(&line.game()?, depth, budget),
            Request::Reply { line, depth, seed } => self.adviser.reply(&line.game()?, depth, seed, budget),
            Request::Review { line, depth } => self.adviser.review(&line.game()?, depth, budget),
        }
    }

    /// The game in the bytes of a file, which are read as the command reads them.
    pub(super) fn open(&self, packed: &[u8]) -> Result<Json, Error> {
        let mut bytes = Vec::new();
        let unpacked =
            compress::unpack(packed, MOST_UNPACKED_BYTES).and_then(|mut file| file.read_to_end(&mut bytes));
        unpacked.map_err(|source| Error::Io { action: "read the file".into(), source })?;
        Record::from_source(&Source::from_bytes("the file", bytes))?.to_json()
    }

    fn stored(&self, id: &str) -> Result<Json, Error> {
        let (record, entry) = self.history.read(id)?;
        let mut answer = record.to_json()?;
        answer["entry"] = json!(entry);
        Ok(answer)
    }
}
