//! Confirms the values of a table by the plain rules.
//!
//! A position is worth what its best turn is. If that holds for every position, the table is right: by induction on
//! the depth, each stored win or loss is the true value, and each true win or loss is stored.

use std::iter::once;

use itertools::Itertools;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::lookup::Table;
use super::variant::Variant;
use crate::game::{Colour, Position, Square, Tile};
use crate::runtime::{Budget, Error, Halt};

/// Which positions [`Table::verify`] sets against their successors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extent {
    /// Every placement, with either side to move.
    Whole,
    /// Random placements.
    Sample {
        /// How many are drawn.
        positions: u64,
        /// The same seed draws the same ones.
        seed: u64,
    },
}

impl Table {
    /// Confirms values from those of their successors, after reading the whole file and counting its values again.
    ///
    /// A wrong value is [`Error::Rejected`]. If the budget runs out first, that is [`Error::Stopped`].
    pub fn verify(&self, extent: Extent, budget: &Budget) -> Result<(), Error> {
        let verified = self.recount(budget).and_then(|()| {
            let mut positions = positions(self.variant(), extent).zip(1u64..);
            positions.try_for_each(|(position, number)| {
                budget.report(format_args!("verifying the table: position {number}"));
                self.verify_value(&position, budget)
            })
        });
        match verified {
            Ok(()) => Ok(()),
            Err(Halt::Stopped(stop)) => Err(stop.into()),
            Err(Halt::Failed(error)) => Err(error),
            Err(Halt::GaveUp(cause) | Halt::TooLarge(_, cause)) => Err(Error::Rejected(cause)),
        }
    }

    fn verify_value(&self, position: &Position, budget: &Budget) -> Result<(), Halt> {
        let stored = self.covered_value(position, budget)?;
        let best = self.best_turn_value(position, budget)?;
        if stored == best {
            return Ok(());
        }
        let cause = format!("the table has {stored} where its successors give {best}, for\n{position}");
        Err(Error::Rejected(cause).into())
    }
}

fn positions(variant: &Variant, extent: Extent) -> Box<dyn Iterator<Item = Position> + '_> {
    // With like armies, Black's positions are White's with the colours exchanged.
    let anchors = [Colour::Black, Colour::White].into_iter().take(variant.roles().len());
    let groups = anchors.filter_map(|anchored| variant.tiles(anchored)).collect_vec();
    match extent {
        Extent::Whole => Box::new(groups.into_iter().flat_map(|tiles| placements(variant, tiles))),
        Extent::Sample { positions, seed } => {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let draws = (0..positions).zip(groups.into_iter().cycle());
            Box::new(draws.map(move |(_, tiles)| variant.scattered(&tiles, &mut rng)))
        }
    }
}

/// Every way to put the tiles on the board. Like tiles follow each other in the list.
fn placements(variant: &Variant, tiles: Vec<Tile>) -> impl Iterator<Item = Position> {
    let mut choices: Box<dyn Iterator<Item = Vec<Square>>> = Box::new(once(Vec::new()));
    for (count, _) in tiles.iter().dedup_with_count() {
        choices = Box::new(choices.flat_map(move |taken| {
            let free = variant.board().squares().filter(|square| !taken.contains(square)).collect_vec();
            free.into_iter().combinations(count).map(move |more| [&taken[..], &more].concat())
        }));
    }
    choices.map(move |squares| variant.placed(&tiles, &squares))
}
