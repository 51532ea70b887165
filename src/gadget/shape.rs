//! Every connected board of a few squares, with sets of its squares as bits.

use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::game::{Direction, Setup, Square, Symmetry, Tile};
use crate::runtime::{Budget, Error, Shard, Stop};

/// A set of a shape's squares.
pub(crate) type SquareSet = u16;

/// The most squares for which shapes are listed. There are 901,971 of that size.
pub(crate) const MOST_SQUARES: u32 = 14;

/// The squares in a set, by their numbers.
pub(crate) fn members(mut set: SquareSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        first
    })
}

/// A connected board, in the least of its eight turned and mirrored forms.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Shape(SmallVec<[(i8, i8); 16]>);

impl Shape {
    /// The shapes with one square more than these, in a fixed order. After none comes the single square.
    pub(crate) fn grown(smaller: &[Self], budget: &Budget) -> Result<Vec<Self>, Stop> {
        let mut shapes = FxHashSet::from_iter(smaller.is_empty().then(|| Self::least_form(&[(0, 0)])));
        for Self(squares) in smaller {
            budget.check()?;
            let around = squares.iter().flat_map(|&square| Direction::ALL.map(|side| beside(square, side)));
            for added in around.filter(|added| !squares.contains(added)).unique() {
                shapes.insert(Self::least_form(&[squares, &[added][..]].concat()));
            }
        }
        Ok(shapes.into_iter().sorted_unstable().collect())
    }

    fn least_form(squares: &[(i8, i8)]) -> Self {
        let (bottom, top) = squares.iter().map(|at| at.0).minmax().into_option().expect("there is a square");
        let (left, right) = squares.iter().map(|at| at.1).minmax().into_option().expect("there is a square");
        let form = |symmetry: Symmetry| {
            let image = |&(row, column): &(i8, i8)| {
                let square = Square::new((column - left) as u32, (row - bottom) as u32);
                let image = symmetry.square(square, (right - left + 1) as u32, (top - bottom + 1) as u32);
                (image.row() as i8, image.column() as i8)
            };
            let mut form: SmallVec<_> = squares.iter().map(image).collect();
            form.sort_unstable();
            Self(form)
        };
        Symmetry::all().map(form).min().expect("there are eight forms")
    }

    pub(crate) fn square(&self, number: usize) -> Square {
        Square::new(self.0[number].1 as u32, self.0[number].0 as u32)
    }

    /// The board with a tile on each square, and rails all round.
    pub(crate) fn setup(&self, tile: impl Fn(usize) -> Tile) -> Setup {
        let (top, right) = self.0.iter().fold((0, 0), |high, at| (high.0.max(at.0), high.1.max(at.1)));
        let mut setup = Setup::new(right as u32 + 1, top as u32 + 1, Tile::Off);
        (0..self.0.len()).for_each(|number| setup.set(self.square(number), tile(number)));
        setup
    }

    pub(crate) fn adjacency(&self) -> Adjacency {
        let number = |place| self.0.iter().position(|&square| square == place);
        let next = self
            .0
            .iter()
            .map(|&square| Direction::ALL.map(|side| number(beside(square, side))))
            .collect_vec();
        let neighbours =
            next.iter().map(|next| next.iter().flatten().map(|&square| 1 << square).sum()).collect();
        Adjacency { all: (1 << self.0.len()) - 1, next, neighbours }
    }
}

/// Lists a shard's shapes, one size after another. The seed sets their order within a size.
pub(super) struct ShapeList {
    seed: u64,
    shard: Shard,
    /// All the shapes of the latest size, and the number of smaller ones.
    latest: Vec<Shape>,
    earlier: u64,
}

impl ShapeList {
    /// Fails if shapes of this size are too many to list.
    pub(super) fn up_to(squares: u32, seed: u64, shard: Shard) -> Result<Self, Error> {
        if squares > MOST_SQUARES {
            return Err(Error::Limit(format!("{squares} squares are above the limit of {MOST_SQUARES}")));
        }
        Ok(Self { seed, shard, latest: Vec::new(), earlier: 0 })
    }

    pub(super) fn next_size(&mut self, budget: &Budget) -> Result<Vec<&Shape>, Stop> {
        let squares = self.latest.first().map_or(1, |shape| shape.0.len() + 1);
        budget.report(format_args!("listing the boards of {squares} squares"));
        self.earlier += self.latest.len() as u64;
        self.latest = Shape::grown(&self.latest, budget)?;
        let numbered = self.latest.iter().zip(self.earlier..);
        let mut own = numbered.filter(|entry| self.shard.holds(entry.1)).map(|entry| entry.0).collect_vec();
        own.shuffle(&mut ChaCha8Rng::seed_from_u64(self.seed));
        Ok(own)
    }
}

fn beside((row, column): (i8, i8), side: Direction) -> (i8, i8) {
    (row + side.offset().1 as i8, column + side.offset().0 as i8)
}

/// Which of a shape's squares touch.
pub(crate) struct Adjacency {
    pub(crate) all: SquareSet,
    /// For each square and direction, the next square.
    pub(crate) next: Vec<[Option<usize>; 4]>,
    neighbours: Vec<SquareSet>,
}

impl Adjacency {
    /// The squares of `through` that a path within it joins to a square beside `from`.
    pub(crate) fn reach(&self, from: usize, through: SquareSet) -> SquareSet {
        let mut reached = 0;
        let mut fresh = self.neighbours[from] & through;
        while fresh != 0 {
            reached |= fresh;
            fresh = members(fresh).fold(0, |around, square| around | self.neighbours[square])
                & through
                & !reached;
        }
        reached
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shapes_are_as_many_as_the_free_polyominoes() {
        let mut shapes = Vec::new();
        for count in [1, 1, 2, 5, 12, 35, 108, 369] {
            shapes = Shape::grown(&shapes, &Budget::default()).unwrap();
            assert_eq!(shapes.len(), count);
        }
    }
}
