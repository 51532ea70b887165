//! Generates the turns of one or two moves on a small board, with no hashing.
//!
//! Two moves matter only if two pieces make them. For each ordered pair of pieces and each square for the first,
//! a bitboard holds the squares already tried for the second, so repeats are dropped a whole set at a time.

use smallvec::SmallVec;

use super::turns::{Visitor, Wanted};
use super::worker::Worker;
use crate::direct::bits::{Bit, Bits};
use crate::direct::state::{Slide, State};
use crate::runtime::Stop;

/// With more pieces, clearing the bitboards costs more than hashing.
pub(super) const MOST_PAIRED: u32 = 8;

impl<B: Bits> Worker<'_, B> {
    pub(super) fn pairs<T>(
        &mut self,
        start: &State<B>,
        wanted: Wanted,
        tried: &mut Vec<B>,
        visit: &mut impl Visitor<Self, B, T>,
    ) -> Result<Option<T>, Stop> {
        let layout = self.layout();
        let pieces: SmallVec<[(Bit, B); 8]> =
            start.own.iter().map(|from| (from, start.reach(layout, from))).collect();
        let firsts = || {
            pieces
                .iter()
                .enumerate()
                .flat_map(|(a, (from, reach))| reach.iter().map(move |to| (a, Slide { from: *from, to })))
        };
        for (_, first) in firsts() {
            let mut state = start.clone();
            state.slide(first);
            if let found @ Some(_) = self.pushes(&state, &[first], wanted, visit)? {
                return Ok(found);
            }
        }
        let place =
            |a: usize, b: usize, to: Bit| (a * pieces.len() + b) * layout.behind.len() + to.0 as usize;
        tried.clear();
        tried.resize(place(pieces.len(), 0, Bit(0)), B::default());
        for (a, first) in firsts() {
            let mut moved = start.clone();
            moved.slide(first);
            for (b, (from, alone)) in pieces.iter().enumerate().filter(|entry| entry.0 != a) {
                let alike = start.kings.has(*from) == start.kings.has(first.from);
                let mut reach = moved.reach(layout, *from).minus(&tried[place(a, b, first.to)]);
                if alike && alone.has(first.to) {
                    reach.remove(first.from);
                }
                let mut lifted = moved.clone();
                let kind = lifted.take(*from);
                for to in reach.iter() {
                    tried[place(b, a, to)].insert(first.to);
                    if alike {
                        tried[place(a, b, to)].insert(first.to);
                        tried[place(b, a, first.to)].insert(to);
                    }
                    let mut state = lifted.clone();
                    state.put(to, kind);
                    if let found @ Some(_) =
                        self.pushes(&state, &[first, Slide { from: *from, to }], wanted, visit)?
                    {
                        return Ok(found);
                    }
                }
            }
        }
        Ok(None)
    }
}
