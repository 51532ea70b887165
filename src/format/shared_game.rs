//! A game as Maks Verver's Push Fight Analyzer shares it: 26 letters, and then each turn after a `;`. The page keeps
//! that text in its address, after `#history=`.

use itertools::Itertools;

use super::{Instance, Source, slips, standard};
use crate::game::{Square, Turn};
use crate::runtime::InputError;

const KEY: &str = "history=";

/// Whether a word is a shared game, or an address that holds one.
pub(super) fn resembles(word: &str) -> bool {
    let starts_with_step =
        |text: &str| text.split_once('-').is_some_and(|(from, _)| from.parse::<Square>().is_ok());
    let has_turns = word.split_once(';').is_some_and(|(letters, turns)| {
        letters.len() == standard::SQUARES && standard::resembles(letters) && starts_with_step(turns)
    });
    has_turns || in_address(word).is_some()
}

/// The game in a whole address, or in the part of one from `#history=` or `history=`.
fn in_address(word: &str) -> Option<&str> {
    let (before, after) = word.split_once(KEY)?;
    // An address after a comment mark has been commented out.
    let is_whole = !before.starts_with(['#', ';']) && before.ends_with(['#', '&']);
    let game = after.split('&').next()?;
    (is_whole || matches!(before, "" | "#")).then_some(game)
}

/// Reads `text`, a slice of the source, as the position after the game's last turn.
pub(super) fn read(source: &Source, text: &str) -> Result<Instance, InputError> {
    // Mail and chat programs write the `;` and the `,` of an address as `%3B` and `%2C`.
    let game = in_address(text).unwrap_or(text);
    let parts = game.split(';').flat_map(|part| part.split("%3B")).flat_map(|part| part.split("%3b"));
    let mut parts = parts.map(str::trim);
    let letters = parts.next().unwrap_or(game);
    let mut start = Instance::from(standard::read(source, letters)?);
    start.winner = slips::implied_winner(&start.position);

    let parse = |part: &str| {
        let turn = part.replace("%2C", ",").replace("%2c", ",").parse::<Turn>();
        turn.map_err(|cause| source.error_at(part, cause))
    };
    let turns: Vec<Turn> = parts.filter(|part| !part.is_empty()).map(parse).try_collect()?;
    let line = start.play(&turns).map_err(|cause| source.error_at(game, cause))?;
    Ok(line.last().map(|played| start.after(played)).unwrap_or(start))
}
