//! A game's turns beside the best ones.

use std::fmt;
use std::time::Duration;

use itertools::Itertools;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::judge::{Judge, Question, on_deep_stack};
use super::list::{replayed, serialize_value};
use super::query::AnalyseQuery;
use crate::direct::tablebase::turns::{merit, value_of_turn};
use crate::engine::supervise;
use crate::format::Instance;
use crate::game::{Colour, MoveLimit, Position, Turn, Value};
use crate::runtime::{Budget, Error, Halt, Outcome, Stop};

/// With no limit on time, working back from the end gets this long.
const WORKING_BACK: Duration = Duration::from_secs(20);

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
    /// The depth to which the best turn was sought, or `None` if there was no limit.
    pub looked: Option<u32>,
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
    /// If working back ran out of time: the number, from 1, of the last turn that it did not judge. The game may have been
    /// decided there, or earlier.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unjudged: Option<usize>,
}

impl Review {
    /// How far the review looked, in a sentence or two.
    pub fn reach(&self) -> String {
        let turns = |count: u32| format!("{count} turn{}", if count == 1 { "" } else { "s" });
        let reach = match self.turns.iter().filter_map(|turn| turn.looked).minmax().into_option() {
            None => "The values are exact.".into(),
            Some((least, most)) if least == most => format!("It looked {} of each side ahead.", turns(least)),
            Some((least, most)) => format!(
                "It looked {} of each side ahead, and up to {most} while working back from the result.",
                turns(least)
            ),
        };
        let cut = |number| {
            format!(" Time ran out at turn {number}: the game may have been decided there, or earlier.")
        };
        reach + &self.unjudged.map(cut).unwrap_or_default()
    }
}

impl Outcome for Review {
    fn stopped(&self) -> Option<Stop> {
        self.stop
    }
}

/// Values each turn of a game, and the best turn that its player had. An illegal turn is [`Error::Usage`].
///
/// With a depth, it then works back from the end. A turn that leads to a known win or loss has that value, however deep, and
/// its position is searched as deep to see whether the player had better. That takes at most 20 s, or most of the time left.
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

    let reviewed = |(number, (position, turn)): (usize, (&&Position, &Turn))| ReviewedTurn {
        player: position.mover(),
        turn: turn.clone(),
        value: values.get(number).copied().unwrap_or(Some(Value::Loss(0))),
        best_value: best_values[number],
        best_turn: None,
        looked: query.depth,
    };
    let turns = positions.iter().zip(game).enumerate().map(reviewed).collect();
    let mut review = Review { turns, stop: findings.stop, unjudged: None };
    if let Some(depth) = query.depth.filter(|_| review.stop.is_none()) {
        let end = results.last().filter(|last| last.fallen.is_none()).map(|last| &last.position);
        let time = budget.time_left().map_or(WORKING_BACK, |left| left.mul_f64(0.8));
        review.unjudged = work_back(
            &mut review.turns,
            &positions,
            end,
            depth,
            &mut judge,
            &budget.clone().with_timeout(time),
        )?;
    }
    for (reviewed, position) in review.turns.iter_mut().zip(positions) {
        reviewed.best_turn = match reviewed.best_value {
            None => None,
            best if best == reviewed.value => Some(reviewed.turn.clone()),
            Some(best) => {
                match turn_worth(best, position, &mut judge, query.moves, reviewed.looked, budget) {
                    Ok(turn) => Some(turn),
                    Err(halt) => {
                        review.stop = Some(supervise::reason(halt)?.0);
                        None
                    }
                }
            }
        };
    }
    Ok(review)
}

/// Deepens the values from the last turn to the first. `end` is the position after the game, unless a piece has fallen. If
/// time runs out, it returns the number of the turn that it was at, which keeps its values.
fn work_back(
    turns: &mut [ReviewedTurn],
    positions: &[&Position],
    end: Option<&Position>,
    depth: u32,
    judge: &mut Judge,
    budget: &Budget,
) -> Result<Option<usize>, Error> {
    let mut value_within = |position, depth| {
        Ok::<_, Error>(judge.answer(&[Question::Position(position)], Some(depth), budget)?.values[0])
    };
    let mut after = end.map(|end| value_within(end, depth)).transpose()?.flatten();
    for (number, (reviewed, position)) in turns.iter_mut().zip(positions).enumerate().rev() {
        let is_decided = |value: &Value| value.depth().is_some();
        let value = reviewed.value.filter(is_decided).or(after.filter(is_decided).map(value_of_turn));
        if let Some(value) = value {
            // A losing turn may only have hastened the loss, so the search goes one turn further than that turn lasts.
            let needed = value
                .depth()
                .map(|depth| depth + u32::from(matches!(value, Value::Loss(_))))
                .filter(|&needed| needed > depth);
            if let Some(needed) = needed.filter(|_| reviewed.best_value == Some(Value::Undecided)) {
                let Some(best) = value_within(position, needed)? else { return Ok(Some(number + 1)) };
                reviewed.best_value = Some(best);
                reviewed.looked = Some(best.depth().unwrap_or(needed));
            }
            reviewed.value = Some(value);
        }
        after = reviewed.best_value;
    }
    Ok(None)
}

/// A turn that has the position's own value.
fn turn_worth(
    best: Value,
    position: &Position,
    judge: &mut Judge,
    moves: MoveLimit,
    depth: Option<u32>,
    budget: &Budget,
) -> Result<Turn, Halt> {
    let found = match judge {
        Judge::Table(table) => table.turn_worth(best, depth, position, budget)?.map(|(turn, _)| turn),
        Judge::Search(searches) => {
            let search = &mut searches[0];
            on_deep_stack(|| match (best, depth) {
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
    Ok(replayed(position, turn, moves)?)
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
        map.serialize_entry("looked", &self.looked)?;
        map.end()
    }
}
