//! A table that is open for look-ups.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::header::{PAGE_POSITIONS, fault};
use super::numbering::Numbering;
use super::pages::Pages;
use super::pass::Pass;
use super::turns::{merit, value_of_turn, within};
use super::variant::{Roles, Variant};
use crate::game::{MoveLimit, Played, Position, Solution, Turn, Value, distinct_turns};
use crate::runtime::{Budget, Error, Halt};

/// The placements among which [`Table::example`] chooses.
const EXAMPLE_SAMPLE: usize = 1_000;

/// The value of every position of one game, in a file. Clones share the file.
///
/// It serialises as `pushfight table --json` prints it.
#[derive(Clone)]
pub struct Table(Arc<Opened>);

struct Opened {
    pages: Pages,
    numbering: Numbering,
    /// For each block, and then the number of pages.
    first_pages: Vec<u64>,
}

impl Table {
    /// Opens a table. Only its header is read, unless it is compressed or comes from a pipe or from standard
    /// input (`-`). Such a table is first copied to a temporary file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let pages = Pages::open(path.as_ref())?;
        let numbering = Numbering::new(&pages.header.variant);
        let mut first_pages = vec![0];
        for block in 0..numbering.blocks.len() {
            let count = numbering.half_of(block).block_positions().div_ceil(PAGE_POSITIONS);
            first_pages.push(first_pages[block] + count as u64);
        }
        Ok(Self(Arc::new(Opened { pages, numbering, first_pages })))
    }

    pub(super) fn variant(&self) -> &Variant {
        &self.0.pages.header.variant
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
        let decided = &self.0.pages.header.counts;
        let mut counts: Vec<_> =
            decided.iter().zip(0..).map(|(&count, pass)| (Pass(pass).value(), count)).collect();
        counts.push((Value::Draw, self.positions() - decided.iter().sum::<u64>()));
        counts.retain(|&(_, count)| count > 0);
        counts.sort_by_key(|&(value, _)| -merit(value));
        counts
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
        if let Some((block, place)) = self.0.numbering.locate(position) {
            return self.stored(block, place);
        }
        self.covered_value(position, &Budget::default()).map_err(|halt| match halt {
            Halt::Failed(error) => error,
            halt => Error::Limit(format!("the turns of the position cannot be listed: {halt}")),
        })
    }

    /// A position with no anchor is not stored, and is worth what its best turn is.
    pub(crate) fn covered_value(&self, position: &Position, budget: &Budget) -> Result<Value, Halt> {
        match self.0.numbering.locate(position) {
            Some((block, place)) => Ok(self.stored(block, place)?),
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

    /// Reads every value, and confirms that the header counts those with White to move rightly.
    pub(super) fn recount(&self, budget: &Budget) -> Result<(), Halt> {
        let Opened { pages, numbering, first_pages } = &*self.0;
        let mut counts = vec![0; pages.header.counts.len() + 1];
        for (number, block) in numbering.blocks.iter().enumerate() {
            budget.report(format_args!("counting the table: {}%", 100 * number / numbering.blocks.len()));
            let weight = if block.half == 0 { u64::from(block.images) } else { 0 };
            let mut left = numbering.half_of(number).block_positions();
            for page in first_pages[number]..first_pages[number + 1] {
                budget.check()?;
                let length = left.min(PAGE_POSITIONS);
                pages.codes(page, length)?.into_iter().for_each(|code| counts[code as usize] += weight);
                left -= length;
            }
        }
        let mut pairs = (0..).zip(pages.header.counts.iter().zip(&counts[1..]));
        pairs.find(|(_, (stated, found))| stated != found).map_or(Ok(()), |(pass, (stated, found))| {
            let value = Pass(pass).value();
            Err(Error::Rejected(format!(
                "the table counts {stated} positions as a {value}, and holds {found}"
            ))
            .into())
        })
    }

    fn stored(&self, block: usize, place: usize) -> Result<Value, Error> {
        let page = self.0.first_pages[block] + (place / PAGE_POSITIONS) as u64;
        let code = self.0.pages.code(page, place % PAGE_POSITIONS)?;
        Ok(code.checked_sub(1).map_or(Value::Draw, |pass| Pass(pass).value()))
    }

    /// The value, for its player, of a turn from a covered position that keeps their pieces on the board.
    pub(crate) fn turn_value(&self, played: &Played) -> Result<Value, Error> {
        if played.fallen.is_some() {
            return Ok(Value::Win(1));
        }
        let (block, place) = self.0.numbering.locate(&played.position).expect("a push sets the anchor");
        self.stored(block, place).map(value_of_turn)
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
        struct Counts(Vec<(Value, u64)>);
        impl Serialize for Counts {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let key = |value: Value| {
                    value.depth().map_or("draw".into(), |depth| format!("{} {depth}", value.name()))
                };
                serializer.collect_map(self.0.iter().map(|&(value, count)| (key(value), count)))
            }
        }
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("positions", &self.positions())?;
        map.serialize_entry("counts", &Counts(self.counts()))?;
        map.serialize_entry("moves", &self.moves())?;
        map.end()
    }
}
