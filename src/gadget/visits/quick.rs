//! Visits to a small passage that holds only white pawns, which are the bits of a number.
//!
//! It states the rules again, for speed. The tests compare it with [`plain`](super::plain), which also confirms every
//! contract.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::gadget::PositionCounter;
use crate::gadget::harness::{Harness, PAWN};
use crate::gadget::machine::Machine;
use crate::gadget::way::{Ending, Label};
use crate::game::{Direction, Position, Square, Tile};
use crate::runtime::Stop;

/// The squares that hold pawns.
pub(in crate::gadget) type Pawns = u64;

/// What lies beside a square.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Beside {
    Square(u8),
    Door(u8),
    Rail,
}

/// The door of each pawn that has gone out, in ascending order.
pub(in crate::gadget) type Spilled = SmallVec<[u8; 16]>;

/// A moment in a visit.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Walk {
    king: u8,
    pawns: Pawns,
    spilled: Spilled,
}

pub(in crate::gadget) struct PawnPassage {
    /// For each square and direction.
    beside: Vec<[Beside; 4]>,
    /// Each door's square, and its side of that.
    doors: Vec<(u8, Direction)>,
    seen: FxHashSet<Walk>,
    pending: Vec<Walk>,
}

impl PawnPassage {
    /// `next` gives the square beside a square, if there is one.
    pub(in crate::gadget) fn new(
        squares: usize,
        next: impl Fn(usize, Direction) -> Option<usize>,
        doors: Vec<(u8, Direction)>,
    ) -> Self {
        let beside = |square: usize, side| match doors.iter().position(|&door| door == (square as u8, side)) {
            Some(door) => Beside::Door(door as u8),
            None => next(square, side).map_or(Beside::Rail, |next| Beside::Square(next as u8)),
        };
        let beside = (0..squares).map(|square| Direction::ALL.map(|side| beside(square, side))).collect();
        Self { beside, doors, seen: FxHashSet::default(), pending: Vec::new() }
    }

    /// The king pushes the row that starts on `first`, unless that is a hole or the row ends at a rail.
    fn pushed(&self, walk: &Walk, first: u8, direction: Direction) -> Option<Walk> {
        if walk.pawns >> first & 1 == 0 {
            return None;
        }
        let mut pawns = walk.pawns & !(1 << first);
        let mut last = first;
        let door = loop {
            match self.beside[usize::from(last)][direction.index()] {
                Beside::Rail => return None,
                Beside::Door(door) => break Some(door),
                Beside::Square(next) if pawns >> next & 1 == 1 => last = next,
                Beside::Square(hole) => {
                    pawns |= 1 << hole;
                    break None;
                }
            }
        };
        let mut spilled = walk.spilled.clone();
        door.into_iter()
            .for_each(|door| spilled.insert(spilled.partition_point(|&other| other < door), door));
        Some(Walk { king: first, pawns, spilled })
    }

    /// The king's own pawn lands on the door's square, and pushes on what is there. Then the king follows it.
    fn entered(&self, pawns: Pawns, door: usize) -> Option<Walk> {
        let (square, side) = self.doors[door];
        let mut walk = Walk { king: square, pawns, spilled: Spilled::new() };
        if pawns >> square & 1 == 1 {
            walk = self.pushed(&walk, square, side.opposite())?;
        }
        walk.pawns |= 1 << square;
        self.pushed(&walk, square, side.opposite())
    }

    /// Follows every visit from a door in which at most `most_out` pawns go out. For each way to leave, `leave` is given
    /// the door, all the pawns that have gone out, and those that remain. It may be told the same twice.
    pub(in crate::gadget) fn visit<E>(
        &mut self,
        pawns: Pawns,
        door: usize,
        most_out: usize,
        mut count: impl FnMut() -> Result<(), E>,
        mut leave: impl FnMut(u8, &Spilled, Pawns),
    ) -> Result<(), E> {
        self.seen.clear();
        self.pending.clear();
        self.pending.extend(self.entered(pawns, door));
        while let Some(walk) = self.pending.pop() {
            count()?;
            if walk.spilled.len() > most_out {
                continue;
            }
            for side in Direction::ALL {
                match self.beside[usize::from(walk.king)][side.index()] {
                    Beside::Door(door) if walk.spilled.contains(&door) => {
                        leave(door, &walk.spilled, walk.pawns)
                    }
                    Beside::Square(first) => {
                        let Some(next) = self.pushed(&walk, first, side) else { continue };
                        if self.seen.insert(next.clone()) {
                            self.pending.push(next);
                        }
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }
}

/// The unmerged machine and a position for each of its states, or `None` if the drawing does not suit this method.
pub(super) fn unfold<'a>(
    harness: &'a Harness<'_>,
    counter: &mut PositionCounter<'_>,
) -> Result<Option<(Machine, impl Fn(usize) -> Position + use<'a>)>, Stop> {
    let doors = &harness.drawing.gadget.doors;
    let position = &harness.position;
    let is_outside =
        |square: &Square| harness.corridors.iter().any(|corridor| corridor[1..].contains(square));
    let squares = position.board().squares().filter(|square| !is_outside(square)).collect_vec();
    // With only white pawns, an open edge is as good as a rail: White would lose by a push over it.
    if squares.len() > Pawns::BITS as usize
        || doors.iter().any(|door| door.holes.is_some())
        || squares.iter().any(|&square| ![PAWN, Tile::Empty].contains(&position.tile(square)))
    {
        return Ok(None);
    }
    let number = |square: Square| squares.iter().position(|&other| other == square);
    let edges = doors.iter().zip(&harness.corridors);
    let edges = edges.filter_map(|(door, corridor)| Some((number(corridor[0])? as u8, door.side))).collect();
    let mut passage = PawnPassage::new(squares.len(), |at, side| number(squares[at].neighbour(side)?), edges);
    let start =
        squares.iter().positions(|&square| position.tile(square) == PAWN).map(|place| 1 << place).sum();

    let mut labels: FxHashMap<(usize, u8, Spilled), Arc<Label>> = FxHashMap::default();
    let label = |&(from, to, ref spilled): &(usize, u8, Spilled)| {
        let counts =
            spilled.iter().dedup_with_count().map(|(count, &door)| (door, count - usize::from(door == to)));
        let name = |door: u8| doors[usize::from(door)].name.clone();
        let pushed_out =
            counts.filter(|entry| entry.1 > 0).map(|(door, count)| (name(door), count as u32)).collect();
        Arc::new(Label { from: doors[from].name.clone(), ending: Ending { to: name(to), pushed_out } })
    };
    let (machine, contents) = Machine::unfold(start, |&pawns: &Pawns| {
        let mut choices = Vec::new();
        for from in 0..doors.len() {
            let leave = |to, spilled: &Spilled, left| {
                choices.push(vec![(
                    labels.entry((from, to, spilled.clone())).or_insert_with_key(label).clone(),
                    left,
                )]);
            };
            passage.visit(pawns, from, usize::MAX, || counter.count(), leave)?;
        }
        Ok(choices)
    })?;
    let in_state = move |state: usize| {
        let has_pawn = |place: usize| contents[state] >> place & 1 == 1;
        let pieces = squares
            .iter()
            .enumerate()
            .map(|(place, &square)| (square, PAWN.piece().filter(|_| has_pawn(place))));
        position.with_pieces(pieces, None)
    };
    Ok(Some((machine, in_state)))
}
