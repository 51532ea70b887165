//! A planning graph for a lone king among few holes: what may hold together after each move of a mate.
//!
//! SAT planners add *mutexes*, which are pairs of facts that cannot hold at the same time. Here the facts are holes, and
//! the pairs are worked out for each square of the king. A *layer* lists what may hold after some number of moves. The
//! next layer has whatever one move can make of holes that are pairwise allowed.
//!
//! A move can be taken back, so the same step leads backwards from the positions that mate. The layers go forwards,
//! backwards within those, and forwards once more. `encodings/reachability.md` has the proof.

mod layers;
mod places;
mod tuples;

use itertools::Itertools;
use smallvec::SmallVec;

pub(crate) use self::layers::Layers;
pub(super) use self::layers::Squares;
use self::layers::{Layer, Pairs};
use self::places::{MOST_SQUARES, Place, Places};
use super::scope::{SHORT_TURN, Scope};
use crate::game::Cell;
use crate::runtime::{Budget, Stop};

/// With more holes than this, pairs say too little about them.
const MOST_HOLES: usize = 5;

/// Counts some work, and may stop it.
type Spend<'a, E> = &'a dyn Fn(u64) -> Result<(), E>;

pub(crate) struct Reachability<'a> {
    scope: &'a Scope<'a>,
    holes: usize,
    neighbours: Vec<SmallVec<[Place; 4]>>,
    /// The king and the holes at the start.
    start: (Place, Places),
    /// The positions that mate with no further move.
    mates: Layer,
    /// Whether a move may be left out, so that the layers are for at most their number of moves.
    may_rest: bool,
    /// After each number of moves from the start, as far as they have been needed.
    forward: Vec<Layer>,
}

impl<'a> Reachability<'a> {
    /// `None` unless the mover has just one king, and the scope is small and has few holes.
    pub(crate) fn new(scope: &'a Scope<'a>) -> Option<Self> {
        let cells = &scope.cells;
        let holes = scope.area().holes;
        if scope.moves <= SHORT_TURN || cells.len() > MOST_SQUARES || !(1..=MOST_HOLES).contains(&holes) {
            return None;
        }
        let place = |cell: Cell| cells.binary_search(&cell).ok();
        let king = place(scope.position.pushers().exactly_one().ok()?)?;
        let start = (king, cells.iter().positions(|&cell| scope.position.is_hole(cell)).collect());
        let mut first = Layer::empty(cells.len());
        first.allow(start.0, start.1);
        let mut mates = Layer::empty(cells.len());
        for approach in &scope.approaches {
            let mut elsewhere: Places = (0..cells.len()).collect();
            for stand in approach.cells().filter_map(place) {
                elsewhere = elsewhere.without(stand);
                mates.allow(stand, elsewhere);
            }
        }
        let neighbours =
            cells.iter().map(|&cell| scope.board().neighbours(cell).filter_map(place).collect()).collect();
        Some(Self { scope, holes, neighbours, start, mates, may_rest: false, forward: vec![first] })
    }

    /// What the shortest mates keep to if they have exactly this many moves. It is `None` if they cannot. Layers with more
    /// than `few_pairs` are narrowed further by `tuples.rs`.
    pub(crate) fn layers(
        &mut self,
        moves: u32,
        few_pairs: usize,
        budget: &Budget,
    ) -> Result<Option<Layers<'a>>, Stop> {
        let Some(mut found) = self.pair_layers(moves, &|work| budget.spend(work))? else { return Ok(None) };
        if self.holes > 2 && found.layers.iter().map(Layer::count_pairs).sum::<usize>() > few_pairs {
            self.narrow_by_tuples(&mut found.layers, budget)?;
        }
        Ok((!found.layers.iter().any(Layer::is_empty)).then_some(found))
    }

    /// What the shortest mates keep to if they have at most the scope's moves, and rest after their last.
    pub(super) fn layers_up_to_limit<E>(self, spend: Spend<E>) -> Result<Option<Layers<'a>>, E> {
        let moves = self.scope.moves;
        Self { may_rest: true, ..self }.pair_layers(moves, spend)
    }

    fn pair_layers<E>(&mut self, moves: u32, spend: Spend<E>) -> Result<Option<Layers<'a>>, E> {
        let moves = moves as usize;
        while self.forward.len() <= moves {
            self.forward.push(self.after_a_move(&self.forward[self.forward.len() - 1], spend)?);
        }
        let mut last = self.forward[moves].clone();
        last.restrict(&self.mates, self.holes);
        let backward = self.pass(last, self.forward[..moves].iter().rev(), spend)?;
        let mut backward = backward.iter().rev();
        let first = backward.next().filter(|_| backward.len() == moves).cloned();
        let layers = first.map(|first| self.pass(first, backward, spend)).transpose()?;
        Ok(layers
            .filter(|layers| layers.len() > moves)
            .map(|layers| Layers { cells: &self.scope.cells, layers }))
    }

    /// A layer, and one move after another from it within the bounds. It ends before the first layer that is empty.
    fn pass<'b, E>(
        &self,
        first: Layer,
        bounds: impl Iterator<Item = &'b Layer>,
        spend: Spend<E>,
    ) -> Result<Vec<Layer>, E> {
        let mut layers = Vec::from_iter((!first.is_empty()).then_some(first));
        for bound in bounds {
            let Some(before) = layers.last() else { break };
            let mut layer = self.after_a_move(before, spend)?;
            layer.restrict(bound, self.holes);
            if layer.is_empty() {
                break;
            }
            layers.push(layer);
        }
        Ok(layers)
    }

    fn after_a_move<E>(&self, layer: &Layer, spend: Spend<E>) -> Result<Layer, E> {
        let mut next = if self.may_rest { layer.clone() } else { Layer::empty(layer.0.len()) };
        for (king, pairs) in layer.0.iter().enumerate().filter(|(_, pairs)| !pairs.is_empty()) {
            spend((pairs.len() * self.holes.pow(3)) as u64)?;
            let mut walk = Walk { graph: self, king, pairs, next: &mut next };
            for first in pairs.iter().positions(|partners| !partners.is_empty()) {
                walk.extend(first, first, Places::default(), pairs[first]);
            }
        }
        for pairs in &mut next.0 {
            let holes = pairs.iter().copied().fold(Places::default(), Places::or);
            for hole in holes.iter() {
                pairs[hole].insert(hole);
                for partner in pairs[hole].iter() {
                    pairs[partner].insert(hole);
                }
            }
        }
        Ok(next)
    }
}

/// Tries every path of a move, for one square of the king.
struct Walk<'a> {
    graph: &'a Reachability<'a>,
    king: Place,
    pairs: &'a Pairs,
    next: &'a mut Layer,
}

impl Walk<'_> {
    /// Tries the moves over the holes `crossed` from `first` to `last`, and those that go further. `partners` are the
    /// holes that may go with all of those.
    fn extend(&mut self, first: Place, last: Place, crossed: Places, partners: Places) {
        let Self { graph, king, pairs, .. } = *self;
        let unnamed = graph.holes - crossed.count() - 1;
        let mut others = if unnamed == 0 { Places::default() } else { partners.without(last) };
        if unnamed > 1 {
            others = others.iter().filter(|&hole| pairs[hole].and(others).count() >= unnamed).collect();
        }
        if others.count() < unnamed {
            return;
        }
        // Which pawn moves does not matter to the pairs among the other holes, so they are entered once.
        let mut has_moved_pawn = false;
        for &from in graph.neighbours[first].iter().filter(|&&from| from != last && !crossed.has(from)) {
            let others_now = others.without(from);
            if others_now.count() < unnamed {
                continue;
            }
            let after = self.next.pairs_to_fill(if from == king { last } else { king });
            let known = crossed.with(from);
            known.iter().for_each(|hole| after[hole] = after[hole].or(known).or(others_now));
            if unnamed > 1 && (from == king || !std::mem::replace(&mut has_moved_pawn, true)) {
                others.iter().for_each(|hole| after[hole] = after[hole].or(pairs[hole].and(others)));
            }
        }
        for &onward in graph.neighbours[last].iter().filter(|&&onward| others.has(onward)) {
            self.extend(first, onward, crossed.with(last), others.and(pairs[onward]));
        }
    }
}
