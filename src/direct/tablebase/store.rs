//! Finds the values of a tile in a table's file, of either version.

use std::ops::Range;
use std::path::Path;

use super::header::{OLD_PAGE_POSITIONS, page_tiles};
use super::numbering::{Numbering, TileAddress};
use super::pages::Pages;
use super::pass::Pass;
use crate::game::{Direction, Position, Square};
use crate::runtime::Error;

#[derive(Debug)]
pub(super) struct Store {
    pub(super) pages: Pages,
    pub(super) numbering: Numbering,
    /// For each block, and then the number of pages.
    pub(super) first_pages: Vec<u64>,
}

/// Whether a push can have placed the anchor: it has a hole on one side, and a piece on the other.
pub(super) fn follows_a_push(position: &Position) -> bool {
    let beside =
        |anchor: Square, side| anchor.neighbour(side).filter(|&square| position.board().contains(square));
    let fits = |anchor, side: Direction| {
        beside(anchor, side).is_some_and(|ahead| position.piece(ahead).is_some())
            && beside(anchor, side.opposite()).is_some_and(|behind| position.piece(behind).is_none())
    };
    position.anchor().is_some_and(|anchor| Direction::ALL.into_iter().any(|side| fits(anchor, side)))
}

impl Store {
    pub(super) fn open(path: &Path) -> Result<Self, Error> {
        let pages = Pages::open(path)?;
        let numbering = Numbering::new(&pages.header.variant);
        let block_pages: Vec<_> =
            pages.header.variant.roles().into_iter().map(|roles| pages.header.block_pages(roles)).collect();
        let mut first_pages = vec![0];
        for (number, block) in numbering.blocks.iter().enumerate() {
            first_pages.push(first_pages[number] + block_pages[block.half] as u64);
        }
        Ok(Self { pages, numbering, first_pages })
    }

    /// The code of a position with this board and these armies, if the file answers for it. Version 1 does so for any
    /// anchor.
    pub(super) fn code(&self, position: &Position) -> Result<Option<u32>, Error> {
        let is_held = self.pages.header.is_version_1() || follows_a_push(position);
        let Some((address, place)) = is_held.then(|| self.numbering.locate(position)).flatten() else {
            return Ok(None);
        };
        let mut code = Pass::MATES.code();
        self.for_each_code(address, place..place + 1, |stored| code = stored)?;
        Ok(Some(code))
    }

    /// Visits the codes at some places of a tile that a push can lead to. It visits none if they are all mates, and the
    /// tile is left out.
    pub(super) fn for_each_code(
        &self,
        address: TileAddress,
        places: Range<usize>,
        mut visit: impl FnMut(u32),
    ) -> Result<(), Error> {
        let half = self.numbering.half_of(address.block);
        let first_page = self.first_pages[address.block];
        if self.pages.header.is_version_1() {
            // There the mover's king set comes before the opponent's.
            return places.into_iter().try_for_each(|place| {
                let in_tile = place % half.mover.count() * half.opponent.count_containing()
                    + place / half.mover.count();
                let index = address.tile * half.tile_positions() + in_tile;
                let page = self.pages.cached(first_page + (index / OLD_PAGE_POSITIONS) as u64, 0)?;
                self.pages.for_each_code(&page, index % OLD_PAGE_POSITIONS, 1, &mut visit)
            });
        }
        let tiles = page_tiles(half);
        let page = self.pages.cached(first_page + (address.tile / tiles) as u64, tiles.div_ceil(8))?;
        page.rank(address.tile % tiles).map_or(Ok(()), |rank| {
            self.pages.for_each_code(&page, rank * half.tile_positions() + places.start, places.len(), visit)
        })
    }

    /// How often each code is written in a block.
    pub(super) fn count_codes(&self, block: usize) -> Result<Vec<u64>, Error> {
        let half = self.numbering.half_of(block);
        let is_old = self.pages.header.is_version_1();
        let mut counts = vec![0; self.pages.header.counts.len() + 1];
        for (number, first) in
            (self.first_pages[block]..self.first_pages[block + 1]).zip((0..).step_by(OLD_PAGE_POSITIONS))
        {
            let page = self.pages.read(number, if is_old { 0 } else { page_tiles(half).div_ceil(8) })?;
            let length = match is_old {
                true => OLD_PAGE_POSITIONS.min(half.block_positions() - first),
                false => page.stored_tiles() * half.tile_positions(),
            };
            if length > 0 {
                self.pages.for_each_code(&page, 0, length, |code| counts[code as usize] += 1)?;
            }
        }
        Ok(counts)
    }
}
