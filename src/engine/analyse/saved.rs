//! The comments in which a position file keeps a game.

use itertools::Itertools;

use crate::format::Instance;
use crate::game::Turn;
use crate::runtime::Error;

/// The main line is in `turns`. Only the page of `play` reads the others.
const KEYS: [&str; 4] = ["turns", "placing", "variation", "shown"];

/// The game that a position file keeps in its `; turns:` comments, which start from its position.
///
/// ```
/// use pushfight::analyse::{saved_turns, with_saved_turns};
///
/// let game = ["a1-b1,b1-c1".parse()?];
/// let text = with_saved_turns("#O.x".parse()?, &game).to_string();
/// assert_eq!(saved_turns(&text.parse()?)?, game);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn saved_turns(instance: &Instance) -> Result<Vec<Turn>, Error> {
    let words = instance
        .comments
        .iter()
        .filter_map(|comment| game_comment(comment, "turns"))
        .flat_map(str::split_whitespace);
    let parse = |(word, number): (&str, u32)| {
        word.parse().map_err(|cause| Error::Usage(format!("turn {number} of the saved game: {cause}")))
    };
    words.zip(1..).map(parse).collect()
}

/// The same position file, keeping this game in place of any other.
pub fn with_saved_turns(instance: Instance, game: &[Turn]) -> Instance {
    const TURNS_ON_A_LINE: usize = 4;
    let mut instance = without_saved_game(instance);
    instance
        .comments
        .extend(game.chunks(TURNS_ON_A_LINE).map(|turns| format!("turns: {}", turns.iter().join(" "))));
    instance
}

pub(crate) fn without_saved_game(mut instance: Instance) -> Instance {
    instance.comments.retain(|comment| KEYS.iter().all(|key| game_comment(comment, key).is_none()));
    instance
}

/// The value of a comment with this key. Only `turns` may hold anything: a comment such as `variation: see the paper`
/// is the user's own.
pub(crate) fn game_comment<'a>(comment: &'a str, key: &str) -> Option<&'a str> {
    let (own, value) = comment.trim_start().split_once(':')?;
    let is_list = value
        .split([' ', ','])
        .all(|word| word.is_empty() || word.ends_with(|last: char| last.is_ascii_digit()));
    (own.eq_ignore_ascii_case(key) && (key == "turns" || is_list)).then_some(value)
}
