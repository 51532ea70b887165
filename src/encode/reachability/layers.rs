//! What may hold together after each move, and how an encoding reads that.

use itertools::Itertools;

use super::places::{Place, Places};
use crate::game::{Cell, Position};

/// For one square of the king and each place: the holes that may go with a hole there, itself included. It is empty if the
/// king cannot be on that square.
pub(super) type Pairs = Vec<Places>;

/// The pairs for each square of the king.
#[derive(Clone, PartialEq)]
pub(super) struct Layer(pub(super) Vec<Pairs>);

impl Layer {
    pub(super) fn empty(places: usize) -> Self {
        Self(vec![Vec::new(); places])
    }

    /// Allows these holes, all together, with the king on this square.
    pub(super) fn allow(&mut self, king: Place, holes: Places) {
        let pairs = self.pairs_to_fill(king);
        holes.iter().for_each(|hole| pairs[hole] = pairs[hole].or(holes));
    }

    pub(super) fn allows(&self, king: Place, holes: Places) -> bool {
        holes.iter().all(|hole| self.0[king].get(hole).is_some_and(|&partners| partners.and(holes) == holes))
    }

    pub(super) fn count_pairs(&self) -> usize {
        self.0.iter().flatten().map(|partners| partners.count()).sum()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.iter().all(Vec::is_empty)
    }

    pub(super) fn pairs_to_fill(&mut self, king: Place) -> &mut Pairs {
        let places = self.0.len();
        self.0[king].resize(places, Places::default());
        &mut self.0[king]
    }

    /// Keeps what the other layer has too, and then drops each hole that has too few others to go with.
    pub(super) fn restrict(&mut self, other: &Self, holes: usize) {
        for (pairs, allowed) in self.0.iter_mut().zip(&other.0) {
            pairs.truncate(allowed.len());
            pairs.iter_mut().zip(allowed).for_each(|(partners, &allowed)| *partners = partners.and(allowed));
            let viable: Places = pairs.iter().positions(|partners| partners.count() >= holes).collect();
            for (hole, partners) in pairs.iter_mut().enumerate() {
                *partners = if viable.has(hole) { partners.and(viable) } else { Places::default() };
            }
            if viable.is_empty() {
                *pairs = Vec::new();
            }
        }
    }
}

/// The layers of the mates with some number of moves, from the start on. None is empty.
pub(crate) struct Layers<'a> {
    pub(super) cells: &'a [Cell],
    pub(super) layers: Vec<Layer>,
}

/// The squares that may hold the king, and those that may be holes, each in order.
pub(in crate::encode) struct Squares {
    pub(in crate::encode) kings: Vec<Cell>,
    pub(in crate::encode) holes: Vec<Cell>,
}

impl Layers<'_> {
    fn holes(pairs: &Pairs) -> Places {
        pairs.iter().positions(|partners| !partners.is_empty()).collect()
    }

    /// What the squares may hold after this many moves.
    pub(in crate::encode) fn squares(&self, moves: u32) -> Squares {
        let layer = &self.layers[moves as usize].0;
        let kings: Places = layer.iter().positions(|pairs| !pairs.is_empty()).collect();
        let holes = layer.iter().map(Self::holes).fold(Places::default(), Places::or);
        let [kings, holes] =
            [kings, holes].map(|places| places.iter().map(|place| self.cells[place]).collect());
        Squares { kings, holes }
    }

    /// Visits each square of the king with the one or two holes that cannot go with it after this many moves, among
    /// those of [`Self::squares`].
    pub(in crate::encode) fn each_mutex(&self, moves: u32, visit: &mut dyn FnMut(Cell, &[Cell])) {
        let layer = &self.layers[moves as usize].0;
        let anywhere = layer.iter().map(Self::holes).fold(Places::default(), Places::or);
        for (pairs, &king) in layer.iter().zip(self.cells).filter(|(pairs, _)| !pairs.is_empty()) {
            let holes = Self::holes(pairs);
            anywhere
                .iter()
                .filter(|&hole| !holes.has(hole))
                .for_each(|hole| visit(king, &[self.cells[hole]]));
            for hole in holes.iter() {
                for other in
                    holes.iter().take_while(|&other| other < hole).filter(|&other| !pairs[hole].has(other))
                {
                    visit(king, &[self.cells[hole], self.cells[other]]);
                }
            }
        }
    }

    /// Whether the layer after this many moves allows a position.
    pub(in crate::encode) fn allows(&self, moves: u32, position: &Position) -> bool {
        let holes: Places = self.cells.iter().positions(|&cell| position.is_hole(cell)).collect();
        let king = position.pushers().find_map(|king| self.cells.binary_search(&king).ok());
        king.is_some_and(|king| self.layers[moves as usize].allows(king, holes))
    }
}
