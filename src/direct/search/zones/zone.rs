//! Zones: sets of positions, described by conditions on a few squares.
//!
//! Most conditions *bar* one square from holding a hole, a piece of the mover's, or a piece of the
//! opponent's. Barring two of the three *fixes* the square. Two further kinds of condition, the *ties*, speak
//! of several squares together:
//!
//! - a *gap* says that at least one of its squares is a hole;
//! - a *pocket* says that its squares hold exactly one pawn, of a given side, and are otherwise holes.
//!
//! All the positions of a zone have the same kings, anchor and mover. Those are not stored here, but in the
//! key under which the zone's lemma is filed. A claim about a zone holds for any part of it, so it is always
//! sound to shrink one.

use smallvec::SmallVec;

use crate::direct::bits::{Bit, Bits, Wide};
use crate::direct::state::{BitMove, State};

pub(super) type Squares = SmallVec<[Bit; 4]>;

/// What a square holds, as the mover sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Content {
    Hole,
    Own,
    Foe,
}

impl Content {
    pub(super) const ALL: [Self; 3] = [Self::Hole, Self::Own, Self::Foe];

    pub(super) fn at(state: &State<Wide>, bit: Bit) -> Self {
        if state.own.has(bit) {
            Self::Own
        } else if state.holes.has(bit) {
            Self::Hole
        } else {
            Self::Foe
        }
    }

    pub(super) fn squares(self, state: &State<Wide>) -> &Wide {
        [&state.holes, &state.own, &state.foe][self as usize]
    }
}

/// Squares that hold one pawn of one side, anywhere, and are otherwise empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pocket {
    pub(super) squares: Squares,
    pub(super) pawn: Content,
}

impl Pocket {
    /// The move that takes the mover's pawn to a square, unless it is there.
    pub(super) fn move_to(&self, to: Bit, state: &State<Wide>) -> Option<BitMove> {
        self.squares.iter().find(|&&from| from != to && state.own.has(from)).map(|&from| BitMove { from, to })
    }
}

/// The conditions that tie several squares together.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Ties {
    /// At least one square of each gap is a hole. No gap contains another, since the larger would say nothing
    /// more.
    pub(super) gaps: Vec<Squares>,
    pub(super) pockets: Vec<Pocket>,
}

impl Ties {
    pub(super) fn hold_in(&self, state: &State<Wide>) -> bool {
        let holds_one_pawn = |pocket: &Pocket| {
            let mut pieces = pocket.squares.iter().filter(|&&bit| !state.holes.has(bit));
            pieces.next().is_some_and(|&bit| Content::at(state, bit) == pocket.pawn)
                && pieces.next().is_none()
        };
        self.gaps.iter().all(|gap| gap.iter().any(|&bit| state.holes.has(bit)))
            && self.pockets.iter().all(holds_one_pawn)
    }

    pub(super) fn len(&self) -> usize {
        self.gaps.len() + self.pockets.len()
    }
}

/// A set of positions. The default has no conditions.
#[derive(Clone, Debug, Default)]
pub(super) struct Zone {
    /// For each content, the squares that must not hold it.
    pub(super) barred: [Wide; 3],
    pub(super) ties: Ties,
}

impl Zone {
    pub(super) fn contains(&self, state: &State<Wide>) -> bool {
        Content::ALL.iter().all(|&content| !self.barred[content as usize].meets(content.squares(state)))
            && self.ties.hold_in(state)
    }

    pub(super) fn bars(&self, bit: Bit, content: Content) -> bool {
        self.barred[content as usize].has(bit)
    }

    pub(super) fn set_barred(&mut self, bit: Bit, content: Content, barred: bool) {
        let squares = &mut self.barred[content as usize];
        match (squares.has(bit), barred) {
            (false, true) => squares.insert(bit),
            (true, false) => squares.remove(bit),
            _ => {}
        }
    }

    pub(super) fn bar(&mut self, squares: &Wide, content: Content) {
        self.barred[content as usize].extend(squares);
    }

    /// Requires these squares to be as they are in the position, whatever was required of them before.
    pub(super) fn fix(&mut self, squares: impl IntoIterator<Item = Bit>, state: &State<Wide>) {
        for bit in squares {
            let held = Content::at(state, bit);
            Content::ALL.into_iter().for_each(|content| self.set_barred(bit, content, content != held));
        }
    }

    /// Drops every condition on these squares. They must not be in any tie.
    pub(super) fn free(&mut self, squares: &[Bit]) {
        for (&bit, content) in itertools::iproduct!(squares, Content::ALL) {
            self.set_barred(bit, content, false);
        }
    }

    pub(super) fn require_gap(&mut self, gap: Squares) {
        let within = |a: &Squares, b: &Squares| a.len() <= b.len() && a.iter().all(|bit| b.contains(bit));
        if !self.ties.gaps.iter().any(|known| within(known, &gap)) {
            self.ties.gaps.retain(|known| !within(&gap, known));
            self.ties.gaps.push(gap);
        }
    }

    pub(super) fn require_pocket(&mut self, pocket: &Pocket) {
        if !self.ties.pockets.contains(pocket) {
            self.ties.pockets.push(pocket.clone());
        }
    }

    /// Keeps the positions that are also in the other zone.
    pub(super) fn intersect(&mut self, other: &Self) {
        Content::ALL.into_iter().for_each(|content| self.bar(&other.barred[content as usize], content));
        if self.ties.len() == 0 {
            self.ties = other.ties.clone();
        } else if self.ties != other.ties {
            other.ties.gaps.iter().for_each(|gap| self.require_gap(gap.clone()));
            other.ties.pockets.iter().for_each(|pocket| self.require_pocket(pocket));
        }
    }

    /// Shrinks the zone until no tie has any of these squares, keeping the position `state` in it.
    ///
    /// A gap that has a hole among those squares is replaced by fixing that hole, and any other gap just
    /// loses them. A pocket that has one of them is replaced by fixing all its squares.
    pub(super) fn untie(&mut self, squares: &Wide, state: &State<Wide>) {
        let mut fixed = Squares::new();
        self.ties.gaps.retain_mut(|gap| {
            if !gap.iter().any(|&bit| squares.has(bit)) {
                return true;
            }
            let hole = gap.iter().copied().find(|&bit| squares.has(bit) && state.holes.has(bit));
            gap.retain(|bit| !squares.has(*bit));
            fixed.extend(hole);
            hole.is_none()
        });
        for pocket in
            self.ties.pockets.extract_if(.., |pocket| pocket.squares.iter().any(|&bit| squares.has(bit)))
        {
            fixed.extend(pocket.squares);
        }
        self.fix(fixed, state);
    }

    /// Rewrites the zone in the form that a certificate wants, with the same positions. A tie is dropped if
    /// the conditions on single squares imply it, and what a pocket implies for single squares is written
    /// out.
    pub(super) fn simplify_ties(&mut self) {
        let Ties { gaps, pockets } = std::mem::take(&mut self.ties);
        for pocket in pockets {
            let must_hold_pawn = |bit: &&Bit| self.bars(**bit, Content::Hole);
            let mut places = pocket.squares.iter().filter(|&&bit| !self.bars(bit, pocket.pawn));
            let only = places.next().filter(|_| places.next().is_none());
            let place = pocket.squares.iter().find(must_hold_pawn).or(only).copied();
            for (&bit, content) in itertools::iproduct!(&pocket.squares, Content::ALL) {
                let is_barred = match place {
                    Some(place) => content != if bit == place { pocket.pawn } else { Content::Hole },
                    None => content != pocket.pawn && content != Content::Hole,
                };
                self.set_barred(bit, content, is_barred || self.bars(bit, content));
            }
            self.ties.pockets.extend(place.is_none().then_some(pocket));
        }
        for mut gap in gaps {
            gap.retain(|bit| !self.bars(*bit, Content::Hole));
            if !gap.iter().any(|&bit| self.bars(bit, Content::Own) && self.bars(bit, Content::Foe)) {
                self.ties.gaps.push(gap);
            }
        }
    }

    /// Whether moving the pawn within this pocket might take a position out of the zone.
    pub(super) fn looks_into(&self, pocket: &Pocket) -> bool {
        let overlaps = |squares: &Squares| squares.iter().any(|bit| pocket.squares.contains(bit));
        pocket.squares.iter().any(|&bit| self.bars(bit, Content::Hole) || self.bars(bit, pocket.pawn))
            || self.ties.gaps.iter().any(overlaps)
            || self.ties.pockets.iter().any(|other| other != pocket && overlaps(&other.squares))
    }

    /// Turns this into the same zone as the other player sees it.
    pub(super) fn swap_sides(&mut self) {
        self.barred.swap(Content::Own as usize, Content::Foe as usize);
        for pocket in &mut self.ties.pockets {
            pocket.pawn = if pocket.pawn == Content::Own { Content::Foe } else { Content::Own };
        }
    }
}
