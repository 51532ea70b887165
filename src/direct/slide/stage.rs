//! Where a turn may stand after a move of the king.

use super::floor::{Floor, Place};
use super::holes::HoleSet;
use super::patch::Patch;
use super::paths::{self, Path};
use super::window::Window;

/// Holes that are cut off may always pass the king for this many moves. Any number would be sound, but a higher one
/// gains nothing: two more moves of the king, forth and back, lead to a stage that has forgotten them.
pub(super) const PASSING: i32 = 2;

/// What two stages must share for one to include the other: the king's square, the pool and the number of spare holes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Situation(Place, HoleSet, u8);

/// Stands for all arrangements that fit it, after at least `moves` moves. Its windows lie around the king.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Stage {
    pub(super) moves: i32,
    pub(super) king: Place,
    /// The holes that have been fetched.
    pub(super) pool: HoleSet,
    /// The holes that the king's last path left behind lie on these squares.
    pub(super) trail: Window,
    /// The pool's other holes are *spare*, and each lies in one of these patches. A patch includes the later ones.
    pub(super) spares: Box<[Patch]>,
    /// So many spare holes are not beside the trail, and must pass the king to be of use on a path back over it.
    pub(super) cut_off: u8,
}

impl Stage {
    /// Before the first move.
    pub(super) fn start(king: Place) -> Self {
        Self { moves: 0, king, pool: HoleSet::NONE, trail: Window::EMPTY, spares: Box::default(), cut_off: 0 }
    }

    pub(super) fn situation(&self) -> Situation {
        Situation(self.king, self.pool, self.spares.len() as u8)
    }

    pub(super) fn spare_count(&self) -> i32 {
        self.spares.len() as i32
    }

    /// The length of the king's last path, which is the number of holes on the trail.
    pub(super) fn steps(&self) -> i32 {
        self.pool.count() - self.spare_count()
    }

    /// The most moves that another arrangement with the same trail can save, by where its spare holes lie.
    pub(super) fn margin(&self) -> i32 {
        self.spare_count() + if self.cut_off > 0 { PASSING } else { 0 }
    }

    /// The squares of the window on which a spare hole may lie.
    pub(super) fn held(&self) -> Window {
        self.spares.first().map_or(Window::EMPTY, |patch| patch.near)
    }

    /// Whether this stands for all that another stage in the same [`Situation`] does.
    pub(super) fn includes(&self, other: &Self) -> bool {
        self.moves <= other.moves
            && self.trail.includes(other.trail)
            && (self.cut_off == 0 || self.cut_off <= other.cut_off && self.trail == other.trail)
            && self.spares.iter().zip(&other.spares).all(|(wider, patch)| wider.includes(patch))
    }
}

/// For each square of the king, pool and last path, the moves from which a stage adds nothing to the known ones.
///
/// That is the moves of a known stage with the same trail, plus its [margin](Stage::margin).
pub(super) struct Ceilings {
    /// For each pool and place, where its paths start in `moves`, or 0 if it has no stage.
    starts: Vec<Vec<u32>>,
    moves: Vec<i16>,
    places: usize,
}

impl Ceilings {
    pub(super) fn new(floor: &Floor) -> Self {
        let starts = vec![Vec::new(); floor.all_holes().index() + 1];
        let moves = paths::up_to(paths::LONGEST).len();
        Self { starts, moves: vec![i16::MAX; moves], places: floor.open.len() }
    }

    pub(super) fn get(&self, king: Place, pool: HoleSet, path: &Path) -> i32 {
        let start = self.starts[pool.index()].get(king.index()).copied().unwrap_or(0);
        self.moves[start as usize + path.index].into()
    }

    pub(super) fn lower(&mut self, king: Place, pool: HoleSet, path: &Path, moves: i32) {
        let starts = &mut self.starts[pool.index()];
        starts.resize(self.places, 0);
        if starts[king.index()] == 0 {
            starts[king.index()] = self.moves.len() as u32;
            self.moves.resize(self.moves.len() + paths::up_to(pool.count()).len(), i16::MAX);
        }
        let ceiling = &mut self.moves[starts[king.index()] as usize + path.index];
        *ceiling = (moves as i16).min(*ceiling);
    }
}
