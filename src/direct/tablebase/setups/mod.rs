//! The game as it is really played: White places his pieces, Black replies, and White moves with no anchor in play.

mod first_turn;
mod lineup;
#[cfg(test)]
mod tests;

use std::collections::hash_map::Entry;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use self::first_turn::{FirstTurn, Score};
pub use self::lineup::Lineup;
use super::army::{Army, KingSets};
use super::footprints::Footprints;
use super::job::temporary_table;
use super::lookup::{Table, as_error};
use super::subsets::for_each_subset;
use super::turns::ValueCounts;
use super::variant::Roles;
use super::watch::Watch;
use crate::format::Instance;
use crate::game::{Colour, Piece, Square, Value};
use crate::runtime::{Budget, Error, Halt};

/// The most placements of Black's pieces that one thread takes at once.
const LARGEST_BATCH: usize = 128;

/// A set-up of White's and a reply of Black's, with the value of the game that follows, for White.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SetupPair {
    /// White's set-up.
    pub white: Lineup,
    /// Black's reply.
    pub black: Lineup,
    /// The value for White, who is to move.
    pub value: Value,
}

/// The solution of a game from its set-up. All values are for White. It serialises as `pushfight setups --json` prints it.
///
/// ```
/// use pushfight::table::Setups;
/// use pushfight::{Budget, Value};
///
/// // Wherever the two pieces start, White's king pushes the pawn, and Black has no king to push with.
/// let setups = Setups::solve(&"-####-\n#O.x.-\n-####-".parse()?, None, &Budget::default())?;
/// assert_eq!((setups.value, setups.setups.len()), (Value::Win(1), 2));
/// # Ok::<(), pushfight::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setups {
    /// The value of the whole game.
    pub value: Value,
    /// Each of White's set-ups with a best reply, the best set-up first.
    pub setups: Vec<SetupPair>,
    /// How many pairs of a set-up and a reply have each value, best value first.
    pub pairs: Vec<(Value, u64)>,
}

/// A set-up's squares, and the number of its king set.
type Placed = (Vec<u32>, u32);

/// What some of Black's placements have shown.
#[derive(Default)]
struct Findings {
    /// For each set of White's squares and each king set: the least score, with the place in the list of Black's squares
    /// that gives it, and Black's king set.
    worst: FxHashMap<Vec<u32>, Vec<(Score, usize, u32)>>,
    pairs: FxHashMap<Score, u64>,
}

impl Findings {
    fn add_worst(&mut self, white: Vec<u32>, found: Vec<(Score, usize, u32)>) {
        match self.worst.entry(white) {
            Entry::Occupied(known) => {
                known.into_mut().iter_mut().zip(found).for_each(|(known, found)| *known = found.min(*known))
            }
            Entry::Vacant(unknown) => _ = unknown.insert(found),
        }
    }

    fn joined(mut self, other: Self) -> Self {
        other.worst.into_iter().for_each(|(white, found)| self.add_worst(white, found));
        other.pairs.into_iter().for_each(|(score, count)| *self.pairs.entry(score).or_default() += count);
        self
    }
}

impl Setups {
    /// Solves the game of an instance's board, numbers of pieces, limit on moves and [areas](Instance::setup_area). With no
    /// table, it first builds one. If the budget runs out, that is [`Error::Stopped`].
    pub fn solve(instance: &Instance, table: Option<&Table>, budget: &Budget) -> Result<Self, Error> {
        let game = SetupGame::new(instance, table, budget)?;
        let black_sets = game.king_sets(Colour::Black).count();
        let note = |findings: &mut Findings, black: usize, white: &[u32], scores: &[Score]| {
            let worst =
                |row: &[Score]| row.iter().zip(0..).map(|(&score, king_set)| (score, black, king_set)).min();
            findings.add_worst(white.into(), scores.chunks(black_sets).filter_map(worst).collect());
            scores
                .iter()
                .dedup_with_count()
                .for_each(|(count, &score)| *findings.pairs.entry(score).or_default() += count as u64);
        };
        let found = game
            .evaluate(&instance.setup_area(Colour::White), budget, note)?
            .into_iter()
            .fold(Findings::default(), Findings::joined);
        let all = found.worst.into_iter().flat_map(|(white, worst)| {
            worst.into_iter().zip(0..).map(move |(worst, set)| (worst, (white.clone(), set)))
        });
        let all = all.sorted_by(|(a, a_white), (b, b_white)| (b.0, a_white).cmp(&(a.0, b_white)));
        let setups = all
            .map(|((score, black, king_set), white)| game.pair(&white, (black, king_set), score))
            .collect_vec();
        let pairs = ValueCounts::new(found.pairs.into_iter().map(|(score, count)| (score.value(), count))).0;
        Ok(Self { value: setups[0].value, setups, pairs })
    }

    /// Each reply to one of White's set-ups, the best for Black first.
    pub fn replies(
        instance: &Instance,
        white: &Lineup,
        table: Option<&Table>,
        budget: &Budget,
    ) -> Result<Vec<SetupPair>, Error> {
        let area = instance.setup_area(Colour::White);
        let own = Lineup::of(&instance.position, Colour::White);
        if !white.pieces().iter().map(|entry| entry.1).eq(own.pieces().iter().map(|entry| entry.1)) {
            return Err(Error::Usage(format!(
                "{white} is no set-up of White's {}",
                Army::of(&instance.position, Colour::White)
            )));
        }
        if let Some((square, _)) = white.pieces().iter().find(|(square, _)| !area.contains(square)) {
            return Err(Error::Usage(format!("{square} is not in White's area")));
        }
        let game = SetupGame::new(instance, table, budget)?;
        let squares = white.pieces().iter().map(|entry| entry.0).collect_vec();
        let numbers = squares.iter().map(|&square| game.number(square)).sorted().collect_vec();
        let king_sets = 0..game.king_sets(Colour::White).count() as u32;
        let placed = king_sets
            .map(|set| (numbers.clone(), set))
            .find(|placed| game.lineup(Colour::White, placed) == *white);
        let placed = placed.expect("some king set has these kings");
        let black_sets = game.king_sets(Colour::Black).count();
        let note = |found: &mut Vec<_>, black: usize, _: &[u32], scores: &[Score]| {
            let row = &scores[placed.1 as usize * black_sets..][..black_sets];
            found.extend(row.iter().zip(0..).map(|(&score, king_set)| (score, black, king_set)));
        };
        let found = game.evaluate(&squares, budget, note)?.into_iter().flatten().sorted();
        Ok(found.map(|(score, black, king_set)| game.pair(&placed, (black, king_set), score)).collect())
    }

    /// Fails unless each side has room for its pieces, wherever the other puts its own.
    pub(crate) fn check_room(instance: &Instance) -> Result<(), Error> {
        let [white, black] =
            [Colour::White, Colour::Black].map(|colour| Army::of(&instance.position, colour));
        let [whites, blacks] = [Colour::White, Colour::Black].map(|colour| instance.setup_area(colour));
        let shared = blacks.iter().filter(|square| whites.contains(square)).count();
        let rooms = [
            (Colour::White, white, whites.len()),
            (Colour::Black, black, blacks.len() - shared.min(white.pieces())),
        ];
        if let Some((colour, army, room)) = rooms.into_iter().find(|(_, army, room)| *room < army.pieces()) {
            return Err(Error::Usage(format!(
                "{colour} has {army}, and can count on only {room} square{} for them; name more in a line such as `area: {} a1 to d4`",
                if room == 1 { "" } else { "s" },
                colour.to_string().to_lowercase()
            )));
        }
        Ok(())
    }

    /// How many of White's set-ups have each value against the best reply, best value first.
    pub fn first(&self) -> Vec<(Value, u64)> {
        ValueCounts::new(self.setups.iter().map(|pair| (pair.value, 1))).0
    }
}

struct SetupGame {
    table: Table,
    /// The half in which White's pieces are to move.
    half: usize,
    squares: Vec<Square>,
    /// Every set of squares that Black can take. Neighbours in this list lead to the same pages of the table.
    blacks: Vec<Vec<u32>>,
}

impl SetupGame {
    fn new(instance: &Instance, table: Option<&Table>, budget: &Budget) -> Result<Self, Error> {
        let position = &instance.position;
        let [white, black] = [Colour::White, Colour::Black].map(|colour| Army::of(position, colour));
        Setups::check_room(instance)?;
        let table =
            table.cloned().map_or_else(|| temporary_table(position, instance.move_limit(), budget), Ok)?;
        table.covers(position, instance.move_limit())?;
        if table.0.pages.header.counts.len() > Score::MOST_PASSES {
            return Err(Error::Limit(format!("the table has more than {} passes", Score::MOST_PASSES)));
        }
        let half = table
            .0
            .numbering
            .half_with(Roles { mover: white, opponent: black })
            .expect("the table covers the game");
        let mut game =
            Self { table, half, squares: position.board().squares().collect(), blacks: Vec::new() };
        let area =
            instance.setup_area(Colour::Black).into_iter().map(|square| game.number(square)).collect_vec();
        for_each_subset(area.len(), black.pieces(), |_, set| {
            game.blacks.push(set.iter().map(|&at| area[at as usize]).collect())
        });
        Ok(game)
    }

    fn number(&self, square: Square) -> u32 {
        self.squares.partition_point(|&other| other < square) as u32
    }

    fn king_sets(&self, colour: Colour) -> &KingSets {
        let half = &self.table.0.numbering.halves[self.half];
        if colour == Colour::White { &half.mover } else { &half.opponent }
    }

    fn lineup(&self, colour: Colour, (squares, king_set): &Placed) -> Lineup {
        let kings = self.king_sets(colour).kings(*king_set);
        let piece = |number| if kings.contains(&number) { Piece::king(colour) } else { Piece::pawn(colour) };
        Lineup::new(
            squares.iter().zip(0..).map(|(&square, number)| (self.squares[square as usize], piece(number))),
        )
    }

    fn pair(&self, white: &Placed, (black, king_set): (usize, u32), score: Score) -> SetupPair {
        let black = self.lineup(Colour::Black, &(self.blacks[black].clone(), king_set));
        SetupPair { white: self.lineup(Colour::White, white), black, value: score.value() }
    }

    /// Gives `note` the scores of each pair of sets of squares, with White's in this area. Each batch has its own notes.
    fn evaluate<T: Default + Send>(
        &self,
        area: &[Square],
        budget: &Budget,
        note: impl Fn(&mut T, usize, &[u32], &[Score]) + Sync,
    ) -> Result<Vec<T>, Error> {
        let store = &*self.table.0;
        let halves = [self.half, store.numbering.halves.len() - 1 - self.half]
            .map(|half| &store.numbering.halves[half]);
        let watch = &Watch::new(budget);
        budget.reserve(
            (halves[0].footprints * (8 * halves[0].mover.army.pieces() + self.squares.len() / 8)) as u64,
        )?;
        let footprints = &Footprints::new(&store.numbering, halves[0], watch);
        watch.result()?;
        let is_whites = &self.squares.iter().map(|square| area.contains(square)).collect_vec();
        let turn = FirstTurn { store, halves, footprints, moves: self.table.moves().cap(), is_whites };
        let threads = budget.threads().get();
        let batch = (budget.memory_bytes() as usize / 2 / threads / turn.field_bytes())
            .min(self.blacks.len().div_ceil(threads));
        let batch = batch.clamp(1, LARGEST_BATCH);
        let done = AtomicUsize::new(0);
        let evaluate = |(number, blacks): (usize, &[Vec<u32>])| {
            budget.report(format_args!("set-ups: {}%", 100 * done.load(Relaxed) / self.blacks.len()));
            budget.reserve(((blacks.len() + 1) * turn.field_bytes()) as u64)?;
            let mut notes = T::default();
            turn.evaluate(blacks, &Watch::new(budget), |black, white, scores| {
                note(&mut notes, number * batch + black, white, scores)
            })?;
            done.fetch_add(blacks.len(), Relaxed);
            Ok(notes)
        };
        let batches = self.blacks.par_chunks(batch).enumerate().with_max_len(1);
        budget.pool()?.install(|| batches.map(evaluate).collect::<Result<_, Halt>>()).map_err(as_error)
    }
}

fn serialize_value<M: SerializeMap>(map: &mut M, value: Value) -> Result<(), M::Error> {
    map.serialize_entry("answer", value.name())?;
    map.serialize_entry("depth", &value.depth())
}

impl Serialize for Setups {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        serialize_value(&mut map, self.value)?;
        map.serialize_entry("first", &ValueCounts(self.first()))?;
        map.serialize_entry("pairs", &ValueCounts(self.pairs.clone()))?;
        map.end()
    }
}

impl Serialize for SetupPair {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("white", &self.white)?;
        map.serialize_entry("black", &self.black)?;
        serialize_value(&mut map, self.value)?;
        map.end()
    }
}
