//! Threats: mates that work in every position in which a few squares hold the same.
//!
//! Those squares are the threat's *support*: the paths of the mate's moves, its king, and the row that it
//! pushes.
//!
//! ```text
//! -#####-
//! #Y..xo-      Black threatens a3-c3,c3-d3, which pushes the white pawn off.
//! #..o..#      The support is the top row. White must move to or from it, or push something into it.
//! #O....#
//! -#####-
//! ```
//!
//! The mate looks at no other square, so a turn that leaves the support alone loses at once. On a large board
//! with forced play that is nearly every turn. A push changes only squares in a straight line from its king,
//! so it can parry only from the support or from a square in a straight line with it. These are the threat's
//! *parry squares*.

use crate::direct::bits::{Bit, Bits};
use crate::direct::layout::Layout;
use crate::direct::search::tuning::THREATS;
use crate::direct::state::{BitTurn, State};
use crate::game::Direction;

#[derive(Clone, PartialEq)]
pub(in crate::direct::search) struct Threat<B> {
    pub(in crate::direct::search) mate: BitTurn,
    /// The holes that the moves cross or end on.
    pub(in crate::direct::search) empty: B,
    /// The attacker's pieces that move, with the king that pushes.
    attackers: B,
    /// Where that king stands before the moves.
    king: Bit,
    /// The pieces of the row that no move brings there. Only the last one's colour matters.
    pushed: B,
    /// The piece that falls.
    victim: Bit,
    /// All the squares above.
    pub(in crate::direct::search) support: B,
    /// The squares from which a push could change the support, or put the anchor on it.
    pub(in crate::direct::search) parry_squares: B,
}

impl<B: Bits> Threat<B> {
    fn new(layout: &Layout<B>, start: &State<B>, mate: &BitTurn) -> Self {
        let mut crossed = start.crossed(layout, &mate.moves);
        crossed.insert(mate.push.king);
        let king =
            mate.moves.iter().rfold(mate.push.king, |at, step| if step.to == at { step.from } else { at });
        let row = || layout.ray(mate.push.king, mate.push.direction);
        let pushed = B::from_bits(row()).minus(&crossed);
        let victim = row().last().expect("a mate pushes a piece");
        let support = crossed.or(&pushed);
        let mut parry_squares = support.clone();
        for bit in support.iter() {
            for direction in Direction::ALL {
                let ray = layout.ray(bit, direction).take_while(|&next| !support.has(next));
                ray.for_each(|next| parry_squares.insert(next));
            }
        }
        let empty = crossed.and(&start.holes);
        let attackers = crossed.and(&start.own);
        Self { mate: mate.clone(), empty, attackers, king, pushed, victim, support, parry_squares }
    }

    /// Whether the mate works for the side with the pieces `attacker`, provided that the anchor is not in its
    /// row.
    fn holds(&self, state: &State<B>, attacker: &B, defender: &B) -> bool {
        defender.has(self.victim)
            && state.kings.has(self.king)
            && self.attackers.within(attacker)
            && self.empty.within(&state.holes)
            && !self.pushed.meets(&state.holes)
    }
}

/// A cache of the mates that were found lately, the most recent first. Testing one is far quicker than a mate
/// search.
#[derive(Default)]
pub(in crate::direct::search) struct Threats<B>(Vec<Threat<B>>);

impl<B: Bits> Threats<B> {
    /// Remembers a mate that the mover has in this position.
    pub(in crate::direct::search) fn learn(&mut self, layout: &Layout<B>, state: &State<B>, mate: &BitTurn) {
        let threat = Threat::new(layout, state, mate);
        debug_assert!(threat.holds(state, &state.own, &state.foe));
        self.0.truncate(THREATS - 1);
        self.0.insert(0, threat);
    }

    /// Whether one of the known mates works for the mover.
    pub(in crate::direct::search) fn one_works(&mut self, state: &State<B>) -> bool {
        let works = |x: &Threat<B>| x.holds(state, &state.own, &state.foe) && !x.pushed.meets(&state.anchor);
        self.0.iter().position(works).inspect(|&index| self.0[..=index].rotate_right(1)).is_some()
    }

    /// The known mates that would work for the opponent if the mover passed.
    pub(in crate::direct::search) fn against<'a>(
        &'a self,
        state: &State<B>,
    ) -> impl Iterator<Item = &'a Threat<B>> {
        self.0.iter().filter(move |threat| threat.holds(state, &state.foe, &state.own))
    }

    /// A known threat against the mover, such that no king of the mover's is on one of its parry squares. If
    /// there is one, no push from this arrangement is safe.
    pub(in crate::direct::search) fn unparried_by_pushes(&self, state: &State<B>) -> Option<&Threat<B>> {
        let pushers = state.pushers();
        self.against(state).find(|threat| !threat.parry_squares.meets(&pushers))
    }
}
