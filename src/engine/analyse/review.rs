//! A game's turns beside the best ones.

use std::fmt;

use itertools::Itertools;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::judge::{Judge, Question, on_deep_stack};
use super::list::{replayed, serialize_value};
use super::query::AnalyseQuery;
use crate::direct::tablebase::turns::merit;
use crate::engine::supervise;
use crate::format::Instance;
use crate::game::{Colour, Position, Turn, Value};
use crate::runtime::{Budget, Error, Halt, Outcome, Stop};

/// Starts the comment in which a position file keeps a game.
const SAVED_TURNS: &str = "turns:";

/// A turn that changed the result for the worse. A slower win or a quicker loss is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mistake {
    /// There was a win, and the turn draws or loses.
    ThrewAwayWin,
    /// There was a draw, and the turn loses.
    ThrewAwayDraw,
    /// There was a win within the depth, and the turn has none. It may win later.
    MissedWin,
    /// The turn loses within the depth, and another does not. That one may lose later.
    AllowedLoss,
}

/// One turn of a game. Values are for its player, and `None` if the budget ran out first.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReviewedTurn {
    /// Who played it.
    pub player: Colour,
    /// The turn.
    pub turn: Turn,
    /// Its value. Dropping one's own piece is a loss in 0.
    pub value: Option<Value>,
    /// The value of the best turn.
    pub best_value: Option<Value>,
    /// A turn with that value: the one played, if it has.
    pub best_turn: Option<Turn>,
}

/// The result of [`review`]. It serialises as `pushfight analyse --json` prints it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Review {
    /// In the order of play.
    pub turns: Vec<ReviewedTurn>,
    /// Why values or best turns are missing.
    #[serde(rename = "reason", skip_serializing_if = "Option::is_none")]
    pub stop: Option<Stop>,
}

impl Outcome for Review {
    fn stopped(&self) -> Option<Stop> {
        self.stop
    }
}

/// Values each turn of a game, and the best turn that its player had. An illegal turn is [`Error::Usage`].
///
/// ```
/// use pushfight::analyse::{AnalyseQuery, Mistake, review};
/// use pushfight::game::MoveLimit;
///
/// let query = AnalyseQuery::new(MoveLimit::STANDARD);
/// let game = review(&"oO.x".parse()?, &["b1-a1".parse()?], &query, &Default::default())?;
/// assert_eq!(game.turns[0].mistake(), Some(Mistake::ThrewAwayWin));
/// assert_eq!(game.turns[0].best_turn, Some("b1-c1,c1-d1".parse()?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn review(
    start: &Position,
    game: &[Turn],
    query: &AnalyseQuery,
    budget: &Budget,
) -> Result<Review, Error> {
    let results = Instance { moves: Some(query.moves), ..start.clone().into() }.play(game)?;
    let positions = [start].into_iter().chain(results.iter().map(|played| &played.position)).take(game.len());
    let positions = positions.collect_vec();
    // Only the last turn can drop its player's own piece, and it needs no question.
    let resigns = results
        .last()
        .zip(positions.last())
        .is_some_and(|(last, at)| last.winner() == Some(at.mover().other()));
    let turn_questions = positions.iter().zip(&game[..game.len() - usize::from(resigns)]);
    let turn_questions = turn_questions.map(|(position, turn)| Question::Turn(position, turn));
    let questions =
        positions.iter().map(|position| Question::Position(position)).chain(turn_questions).collect_vec();
    let mut judge = Judge::new(start, query, budget)?;
    let findings = judge.answer(&questions, query.depth, budget)?;
    let (best_values, values) = findings.values.split_at(game.len());

    let mut review = Review { turns: Vec::new(), stop: findings.stop };
    for (number, (position, turn)) in positions.into_iter().zip(game).enumerate() {
        let value = values.get(number).copied().unwrap_or(Some(Value::Loss(0)));
        let best_value = best_values[number];
        let best_turn = match best_value.map(|best| (best, value == Some(best))) {
            None => None,
            Some((_, true)) => Some(turn.clone()),
            Some((best, false)) => match turn_worth(best, position, &mut judge, query, budget) {
                Ok(turn) => Some(turn),
                Err(halt) => {
                    review.stop = Some(supervise::reason(halt)?.0);
                    None
                }
            },
        };
        review.turns.push(ReviewedTurn {
            player: position.mover(),
            turn: turn.clone(),
            value,
            best_value,
            best_turn,
        });
    }
    Ok(review)
}

/// A turn that has the position's own value.
fn turn_worth(
    best: Value,
    position: &Position,
    judge: &mut Judge,
    query: &AnalyseQuery,
    budget: &Budget,
) -> Result<Turn, Halt> {
    let found = match judge {
        Judge::Table(table) => table.turn_worth(best, query.depth, position, budget)?.map(|(turn, _)| turn),
        Judge::Search(searches) => {
            let search = &mut searches[0];
            on_deep_stack(|| match (best, query.depth) {
                (Value::Win(depth), _) => {
                    Ok(search.winning_turn(position, Some(depth), budget)?.map(|winning| winning.turn))
                }
                (Value::Loss(depth), _) => search.holding_turn(position, depth.saturating_sub(1), budget),
                (_, Some(depth)) => search.holding_turn(position, depth, budget),
                (_, None) => search.lasting_turn(position, budget),
            })?
        }
    };
    let turn = found.ok_or_else(|| Error::Rejected(format!("no turn achieves the {best} of\n{position}")))?;
    Ok(replayed(position, turn, query.moves)?)
}

impl ReviewedTurn {
    /// How the turn changed the result, if both values are known.
    pub fn mistake(&self) -> Option<Mistake> {
        let (best, played) = self.best_value.zip(self.value)?;
        (merit(played).signum() < merit(best).signum()).then_some(match (best, played) {
            (Value::Win(_), Value::Undecided) => Mistake::MissedWin,
            (Value::Win(_), _) => Mistake::ThrewAwayWin,
            (Value::Undecided, _) => Mistake::AllowedLoss,
            _ => Mistake::ThrewAwayDraw,
        })
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ThrewAwayWin => "threw away a win",
            Self::ThrewAwayDraw => "threw away a draw",
            Self::MissedWin => "missed a win",
            Self::AllowedLoss => "allowed a loss",
        })
    }
}

impl Serialize for ReviewedTurn {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        struct Best<'a>(&'a ReviewedTurn);
        impl Serialize for Best<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let mut map = serializer.serialize_map(None)?;
                map.serialize_entry("turn", &self.0.best_turn)?;
                serialize_value(&mut map, self.0.best_value)?;
                map.end()
            }
        }
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("player", &self.player.to_string().to_lowercase())?;
        map.serialize_entry("turn", &self.turn)?;
        serialize_value(&mut map, self.value)?;
        map.serialize_entry("best", &Best(self))?;
        map.serialize_entry("mistake", &self.mistake())?;
        map.end()
    }
}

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
    let words =
        instance.comments.iter().filter_map(|comment| saved_list(comment)).flat_map(str::split_whitespace);
    let parse = |(word, number): (&str, u32)| {
        word.parse().map_err(|cause| Error::Usage(format!("turn {number} of the saved game: {cause}")))
    };
    words.zip(1..).map(parse).collect()
}

/// The same position file, keeping this game in place of any other.
pub fn with_saved_turns(mut instance: Instance, game: &[Turn]) -> Instance {
    const TURNS_ON_A_LINE: usize = 4;
    instance.comments.retain(|comment| saved_list(comment).is_none());
    instance.comments.extend(
        game.chunks(TURNS_ON_A_LINE).map(|turns| format!("{SAVED_TURNS} {}", turns.iter().join(" "))),
    );
    instance
}

fn saved_list(comment: &str) -> Option<&str> {
    let (key, list) = comment.trim_start().split_at_checked(SAVED_TURNS.len())?;
    key.eq_ignore_ascii_case(SAVED_TURNS).then_some(list)
}
