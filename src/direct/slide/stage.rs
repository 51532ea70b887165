//! Stages, which describe a turn just after a move of the king, and the table of ceilings that prunes them.
//!
//! A stage *fits* an arrangement if the king, the stock and the trail agree, and each spare hole lies in a
//! patch of its own. It also fits if a spare hole lies elsewhere, provided that the turn has made one more
//! move for each such hole. That is sound because a spare hole can later save at most one move, by lying on a
//! square that would otherwise have to be emptied.
//!
//! The proof is in `docs/methods/evidence-rounds.md#stages`.

use super::field::{Field, Place};
use super::holes::HoleSet;
use super::patch::Patch;
use super::paths::{self, Path};
use super::window::Window;

/// The bound lets holes that are cut off pass the king for this many moves, even where no link does it so
/// cheaply. Any number would be sound. A higher one gains nothing, since two more moves of the king, forth
/// and back, lead to a stage with none cut off.
pub(super) const PASSING: i32 = 2;

/// What two stages must share for one to include the other: the king's square, the stock and the number of
/// spare holes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct StageKey(Place, HoleSet, u8);

/// A set of arrangements that take at least `moves` moves to reach. Its windows are centred on the king.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Stage {
    pub(super) moves: i32,
    pub(super) king: Place,
    /// The holes that have been fetched.
    pub(super) stock: HoleSet,
    /// The holes that the king's last path left behind lie on these squares.
    pub(super) trail: Window,
    /// The stock's other holes are *spare*, and there is one patch here for each. Every patch includes the
    /// later ones.
    pub(super) spares: Box<[Patch]>,
    /// How many of the spare holes are on the far side of the king from the trail. They must pass the king
    /// before a path back over the trail can use them.
    pub(super) cut_off: u8,
}

impl Stage {
    /// The stage before the first move.
    pub(super) fn start(king: Place) -> Self {
        Self {
            moves: 0,
            king,
            stock: HoleSet::NONE,
            trail: Window::EMPTY,
            spares: Box::default(),
            cut_off: 0,
        }
    }

    pub(super) fn key(&self) -> StageKey {
        StageKey(self.king, self.stock, self.spares.len() as u8)
    }

    pub(super) fn spare_count(&self) -> i32 {
        self.spares.len() as i32
    }

    /// The length of the king's last path, which is the number of holes on the trail.
    pub(super) fn steps(&self) -> i32 {
        self.stock.count() - self.spare_count()
    }

    /// How many more moves than this stage's an arrangement must have taken, for the stage to fit it wherever
    /// its spare holes lie.
    pub(super) fn margin(&self) -> i32 {
        self.spare_count() + if self.cut_off > 0 { PASSING } else { 0 }
    }

    /// The squares of the window on which a spare hole may lie.
    pub(super) fn held(&self) -> Window {
        self.spares.first().map_or(Window::EMPTY, |patch| patch.near)
    }

    /// Whether this stage fits every arrangement that the other does. Both must have the same [`StageKey`].
    pub(super) fn includes(&self, other: &Self) -> bool {
        self.moves <= other.moves
            && self.trail.includes(other.trail)
            && (self.cut_off == 0 || self.cut_off <= other.cut_off && self.trail == other.trail)
            && self.spares.iter().zip(&other.spares).all(|(wider, patch)| wider.includes(patch))
    }
}

/// For each square of the king, stock and last path, the *ceiling*: a number of moves from which on a new
/// stage is not needed.
///
/// It is the least, over the known stages with that trail, of their moves plus their [margin](Stage::margin).
/// Such a stage already fits every arrangement that takes so many moves.
pub(super) struct Ceilings {
    /// For each stock and each place, the index in `moves` of its first path. Those with no stage share the
    /// block at 0.
    starts: Vec<Vec<u32>>,
    moves: Vec<i16>,
    places: usize,
}

impl Ceilings {
    pub(super) fn new(field: &Field) -> Self {
        let starts = vec![Vec::new(); field.all_holes().index() + 1];
        let moves = paths::up_to(paths::LONGEST).len();
        Self { starts, moves: vec![i16::MAX; moves], places: field.open.len() }
    }

    pub(super) fn get(&self, king: Place, stock: HoleSet, path: &Path) -> i32 {
        let start = self.starts[stock.index()].get(king.index()).copied().unwrap_or(0);
        self.moves[start as usize + path.index].into()
    }

    /// Lowers a ceiling to `moves`, unless it is lower already.
    pub(super) fn lower(&mut self, king: Place, stock: HoleSet, path: &Path, moves: i32) {
        let starts = &mut self.starts[stock.index()];
        starts.resize(self.places, 0);
        if starts[king.index()] == 0 {
            starts[king.index()] = self.moves.len() as u32;
            self.moves.resize(self.moves.len() + paths::up_to(stock.count()).len(), i16::MAX);
        }
        let ceiling = &mut self.moves[starts[king.index()] as usize + path.index];
        *ceiling = (moves as i16).min(*ceiling);
    }
}
