//! The forms of a standard position that fit in one word, as an argument or a field of a list does.

use super::{Instance, Source, shared_game, slips, standard};
use crate::runtime::InputError;

/// Whether a word seems meant as letters, an index or a shared game, and not as a file's name.
pub(super) fn resembles(word: &str) -> bool {
    standard::resembles(word) || shared_game::resembles(word)
}

/// Reads `word`, a slice of the source. The game may be over.
pub(super) fn read(source: &Source, word: &str) -> Result<Instance, InputError> {
    if shared_game::resembles(word) {
        return shared_game::read(source, word);
    }
    let position = standard::read(source, word)?;
    // Only a word with too many holes can lack a piece. Counting them spares a long list the slower test.
    let may_lack_piece = word.matches('.').count() > standard::HOLES;
    let slip = may_lack_piece.then(|| slips::finished_game(&position)).flatten();
    let notes = slip.map(|slip| source.error_at(word, slip).headline());
    Ok(Instance { notes: notes.into_iter().collect(), ..position.into() })
}
