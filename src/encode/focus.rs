//! Finds the few squares on which a safe turn can move, when parrying threats takes all of its moves.
//!
//! ```text
//! 2  o o o o o o o o o o      Black threatens to drop the pawn on j1, and White needs four moves to get it away.
//! 1              . . Y o      With four moves a turn, none is left for the rest of the board, beyond a2.
//!    a b c d e f g h i j
//! ```
//!
//! Take the threats whose squares no push of the mover's can touch, so that only moves can parry them. A move whose
//! path is not joined to those squares can be dropped from a turn without changing them. Every other move lies on a
//! path from those squares that has at most k of the mover's pieces, and such squares are the *focus*.
//!
//! So if k − 1 moves within the focus cannot parry all these threats, then every move of a safe turn is within the
//! focus.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::frame::{Frame, Plane};
use super::movable::{KingRange, movable_near};
use super::pattern::Pattern;
use super::situation::Situation;
use super::step::MovableArea;
use super::turn::{FactLiterals, legal_moves};
use crate::encode::cnf::{Lit, Sink};
use crate::game::{Cell, Position};

pub(crate) struct Focus<'a> {
    position: &'a Position,
    moves: u32,
    range: KingRange,
    /// The threats that some turn might leave or make, each with its place in the list of all.
    live: Vec<(usize, &'a Pattern)>,
    /// Those of them that only moves can parry.
    unpushable: Vec<(usize, &'a Pattern)>,
    /// The movable squares near those.
    pub(crate) cells: Vec<Cell>,
}

impl<'a> Focus<'a> {
    /// `threats` are patterns of the position after the turn.
    pub(crate) fn new(position: &'a Position, moves: u32, threats: &'a [Pattern]) -> Self {
        let range = KingRange::new(position, moves);
        let mut pushable = FxHashMap::default();
        let mut is_pushable =
            |cell| *pushable.entry(cell).or_insert_with(|| range.can_push_at(position, cell));
        let mut live = Vec::new();
        let mut unpushable = Vec::new();
        for (place, threat) in threats.iter().enumerate() {
            let unmet = threat.unmet_after_pass(position).map(|(_, cell)| cell).dedup();
            // A move changes two squares.
            if unmet.filter(|&cell| !is_pushable(cell)).nth(2 * moves as usize).is_none() {
                live.push((place, threat));
                unpushable.extend((!threat.cells().any(&mut is_pushable)).then_some((place, threat)));
            }
        }
        let cells =
            movable_near(position, unpushable.iter().flat_map(|threat| threat.1.cells()), moves).to_vec();
        Self { position, moves, range, live, unpushable, cells }
    }

    /// All that the formula of [`Self::state_spare_move`] depends on. It is `None` if that has a model anyway, or if a
    /// turn has no move that could be spared.
    pub(crate) fn spare_move_situation(&self) -> Option<Situation> {
        let is_threatened =
            self.unpushable.iter().any(|threat| threat.1.unmet_after_pass(self.position).next().is_none());
        (self.moves > 0 && is_threatened).then(|| {
            Situation::of_moves(self.position, &self.cells).with_threats(self.position, &self.unpushable)
        })
    }

    /// All that decides which turns avoid the threats, among those whose moves keep to these squares.
    pub(crate) fn situation(&self, cells: &[Cell]) -> Situation {
        let Self { position, range, live, .. } = self;
        Situation::of_moves(position, cells).with_pushes(position, range, cells).with_threats(position, live)
    }

    /// Writes a formula that says that the threats can be parried with a move to spare. If it has no model, all safe
    /// turns stay within [`Self::cells`].
    pub(crate) fn state_spare_move(&self, sink: &mut dyn Sink) {
        let board = self.position.board();
        let mut builder = Builder::new(sink);
        let mut frame = Frame::constant(self.position);
        legal_moves(&mut builder, MovableArea::of(self.position, &self.cells), &mut frame, self.moves - 1);
        let next = Frame { own: frame.foe, foe: frame.own, king: frame.king, anchor: Plane::empty(board) };
        let next = FactLiterals::new(&mut builder, board, next);
        self.unpushable.iter().for_each(|threat| next.avoid(threat.1, Lit::FALSE, sink));
    }
}
