//! A table that is open for look-ups.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::header::fault;
use super::pass::Pass;
use super::store::Store;
use super::turns::{ValueCounts, merit, value_of_turn, within};
use super::variant::{Roles, Variant};
use crate::game::{MoveLimit, Played, Position, Solution, Turn, Value, distinct_turns};
use crate::runtime::{Budget, Error, Halt};

/// The placements among which [`Table::example`] chooses.
const EXAMPLE_SAMPLE: usize = 1_000;

/// The value of every position of one game, in a file. Clones share the file.
///
/// It serialises as `pushfight table --json` prints it.
#[derive(Clone)]
pub struct Table(pub(super) Arc<Store>);

impl Table {
    /// Opens a table. Only its header is read, unless it is compressed or comes from a pipe or from standard
    /// input (`-`). Such a table is first copied to a temporary file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self(Store::open(path.as_ref())?.into()))
    }

    pub(super) fn variant(&self) -> &Variant {
        &self.0.pages.header.variant
    }

    /// It differs between tables.
    #[cfg(feature = "play")]
    pub(crate) fn checksum(&self) -> u64 {
        self.0.pages.checksum
    }

    /// The moves that a turn may have in the table's game.
    pub fn moves(&self) -> MoveLimit {
        self.variant().moves
    }

    /// The number of placements with White to move and an anchored black king, reachable or not.
    pub fn positions(&self) -> u64 {
        self.variant().positions() as u64
    }

    /// How many of [`Self::positions`] have each value that occurs, best value first.
    pub fn counts(&self) -> Vec<(Value, u64)> {
        by_value(&self.0.pages.header.counts, self.positions())
    }

    /// The same counts, among the placements whose anchor a push can have placed: it has a hole on one side, and a piece on
    /// the other. A table of version 1 does not have them.
    pub fn counts_after_push(&self) -> Option<Vec<(Value, u64)>> {
        self.0.pages.header.after_push.as_ref().map(|part| by_value(&part.counts, part.positions))
    }

    /// A position of the table's game to start from: among a fixed sample, one that lasts longest.
    pub fn example(&self) -> Result<Position, Error> {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut longest = (None, self.variant().shuffled(&mut rng));
        for _ in 0..if self.positions() == 0 { 0 } else { EXAMPLE_SAMPLE } {
            let position = self.variant().shuffled(&mut rng);
            let length = Some(self.value(&position)?.depth().unwrap_or(u32::MAX));
            if length > longest.0 {
                longest = (length, position);
            }
        }
        Ok(longest.1)
    }

    /// Reads the whole file, and fails if any of it is damaged. `Ok(false)` if the budget ran out first.
    pub fn check(&self, budget: &Budget) -> Result<bool, Error> {
        let count = self.0.first_pages[self.0.numbering.blocks.len()];
        for page in 0..count {
            if budget.check().is_err() {
                return Ok(false);
            }
            budget.report(format_args!("checking the table: {}%", 100 * page / count));
            self.0.pages.packed(page)?;
        }
        Ok(true)
    }

    /// Fails unless the table is for this board, these pieces and this limit on moves. The colours may be
    /// exchanged.
    pub fn covers(&self, position: &Position, moves: MoveLimit) -> Result<(), Error> {
        let variant = self.variant();
        let roles = Roles::of(position);
        let cause = if position.board() != variant.board() {
            format!("the table is for another board:\n{}", variant.empty.to_string().trim_end())
        } else if !variant.roles().contains(&roles) {
            let (white, black) = (variant.white, variant.black);
            format!(
                "the table is for {white} against {black}, not {} against {}",
                roles.mover, roles.opponent
            )
        } else if moves != variant.moves {
            format!("the table's limit on moves is {}, and the position's is {moves}", variant.moves)
        } else {
            return Ok(());
        };
        Err(fault(&self.0.pages.path, cause))
    }

    /// The value of a position for its mover, at its least depth, with the table's limit on moves.
    pub fn value(&self, position: &Position) -> Result<Value, Error> {
        self.covers(position, self.moves())?;
        self.covered_value(position, &Budget::default()).map_err(|halt| match halt {
            Halt::Failed(error) => error,
            halt => Error::Limit(format!("the turns of the position cannot be listed: {halt}")),
        })
    }

    /// A position that no push leads to is not stored, and is worth what its best turn is.
    pub(crate) fn covered_value(&self, position: &Position, budget: &Budget) -> Result<Value, Halt> {
        match self.0.code(position)? {
            Some(code) => Ok(Pass::value_of_code(code)),
            None => self.best_turn_value(position, budget),
        }
    }

    pub(super) fn best_turn_value(&self, position: &Position, budget: &Budget) -> Result<Value, Halt> {
        let mut best = Value::Loss(0);
        for turn in distinct_turns(position, self.moves(), budget) {
            best = std::cmp::max_by_key(best, self.turn_value(&turn?.1)?, |&value| merit(value));
            if best == Value::Win(1) {
                break;
            }
        }
        Ok(best)
    }

    /// The value, for its player, of a turn from a covered position that keeps their pieces on the board.
    pub(crate) fn turn_value(&self, played: &Played) -> Result<Value, Error> {
        if played.fallen.is_some() {
            return Ok(Value::Win(1));
        }
        let code = self.0.code(&played.position)?.expect("the position follows a push");
        Ok(value_of_turn(Pass::value_of_code(code)))
    }

    /// The value within `depth`, and for a win or loss a line in which both sides play their best.
    pub(crate) fn solve(
        &self,
        position: &Position,
        moves: MoveLimit,
        depth: Option<u32>,
        budget: &Budget,
    ) -> Result<Solution, Halt> {
        self.covers(position, moves)?;
        let value = within(self.covered_value(position, budget)?, depth);
        let mut position = position.clone();
        let mut left = value;
        let mut line = Vec::new();
        while let Some(depth @ 1..) = left.depth() {
            let contradiction =
                || Error::Rejected(format!("no turn achieves the table's {left} of\n{position}"));
            let (turn, played) = self.turn_worth(left, None, &position, budget)?.ok_or_else(contradiction)?;
            line.push(turn);
            if played.fallen.is_some() {
                break;
            }
            position = played.position;
            left = if left == Value::Win(depth) { Value::Loss(depth - 1) } else { Value::Win(depth) };
        }
        Ok(Solution { value, line })
    }

    /// A turn that has this value within `depth`.
    pub(crate) fn turn_worth(
        &self,
        value: Value,
        depth: Option<u32>,
        position: &Position,
        budget: &Budget,
    ) -> Result<Option<(Turn, Played)>, Halt> {
        let turns = || distinct_turns(position, self.moves(), budget);
        // A mate needs no look-up, and is plainer than leaving the opponent with no push.
        if value == Value::Win(1)
            && let Some(mate) = turns().find(|turn| !matches!(turn, Ok((_, Played { fallen: None, .. }))))
        {
            return Ok(Some(mate?));
        }
        for turn in turns() {
            let (turn, played) = turn?;
            if within(self.turn_value(&played)?, depth) == value {
                return Ok(Some((turn, played)));
            }
        }
        Ok(None)
    }
}

/// For work on a table, which uses no solver.
pub(super) fn as_error(halt: Halt) -> Error {
    match halt {
        Halt::Stopped(stop) => stop.into(),
        Halt::Failed(error) => error,
        Halt::GaveUp(cause) | Halt::TooLarge(_, cause) => Error::Limit(cause),
    }
}

/// The values that occur, best first, given how many positions each pass decided and how many there are.
fn by_value(decided: &[u64], positions: u64) -> Vec<(Value, u64)> {
    let draws = (Value::Draw, positions - decided.iter().sum::<u64>());
    ValueCounts::new(decided.iter().zip(0..).map(|(&count, pass)| (Pass(pass).value(), count)).chain([draws]))
        .0
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Table").field(&self.0.pages.path).finish()
    }
}

impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        self.0.pages.checksum == other.0.pages.checksum
    }
}

impl Eq for Table {}

impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("positions", &self.positions())?;
        map.serialize_entry("counts", &ValueCounts(self.counts()))?;
        map.serialize_entry("moves", &self.moves())?;
        if let Some(counts) = self.counts_after_push() {
            map.serialize_entry("counts_after_push", &ValueCounts(counts))?;
        }
        map.end()
    }
}
