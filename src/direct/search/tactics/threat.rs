//! Threats: mates that hold as long as a few squares stay as they are.
//!
//! A turn that leaves a threat's squares alone loses at once. On a large board with forced play that is
//! nearly every turn, and the ones that remain all start close to the threat.

use crate::direct::bits::{Bit, Bits};
use crate::direct::layout::Layout;
use crate::direct::search::tuning::THREATS;
use crate::direct::state::{Play, State};
use crate::game::Direction;

#[derive(Clone, PartialEq)]
pub(in crate::direct::search) struct Threat<B> {
    pub(in crate::direct::search) mate: Play,
    /// The squares that the moves cross, by what they hold at first.
    pub(in crate::direct::search) empty: B,
    attackers: B,
    king: Bit,
    /// The pushed pieces that do not move first. Their colours do not matter, but for the last.
    pushed: B,
    victim: Bit,
    /// All of the above.
    pub(in crate::direct::search) support: B,
    /// The squares from which a push could change the support or put the anchor on it.
    pub(in crate::direct::search) sights: B,
}

impl<B: Bits> Threat<B> {
    fn new(layout: &Layout<B>, start: &State<B>, mate: &Play) -> Self {
        let mut crossed = start.crossed(layout, &mate.slides);
        crossed.insert(mate.push.king);
        let king = mate
            .slides
            .iter()
            .rfold(mate.push.king, |at, slide| if slide.to == at { slide.from } else { at });
        let row = || layout.ray(mate.push.king, mate.push.direction);
        let pushed = B::from_bits(row()).minus(&crossed);
        let victim = row().last().expect("a mate pushes a piece");
        let support = crossed.or(&pushed);
        let mut sights = support.clone();
        for bit in support.iter() {
            for direction in Direction::ALL {
                let ray = layout.ray(bit, direction).take_while(|&next| !support.has(next));
                ray.for_each(|next| sights.insert(next));
            }
        }
        let empty = crossed.and(&start.holes);
        let attackers = crossed.and(&start.own);
        Self { mate: mate.clone(), empty, attackers, king, pushed, victim, support, sights }
    }

    /// Whether the mate works for `attacker`, the anchor aside.
    fn holds(&self, state: &State<B>, attacker: &B, defender: &B) -> bool {
        defender.has(self.victim)
            && state.kings.has(self.king)
            && self.attackers.within(attacker)
            && self.empty.within(&state.holes)
            && !self.pushed.meets(&state.holes)
    }
}

/// The threats that were met lately, the most recent first.
#[derive(Default)]
pub(in crate::direct::search) struct Threats<B>(Vec<Threat<B>>);

impl<B: Bits> Threats<B> {
    /// Keeps a mate of the mover's.
    pub(in crate::direct::search) fn learn(&mut self, layout: &Layout<B>, state: &State<B>, mate: &Play) {
        let threat = Threat::new(layout, state, mate);
        debug_assert!(threat.holds(state, &state.own, &state.foe));
        self.0.truncate(THREATS - 1);
        self.0.insert(0, threat);
    }

    /// Whether the mover mates by a known threat.
    pub(in crate::direct::search) fn give_mate(&mut self, state: &State<B>) -> bool {
        let works = |x: &Threat<B>| x.holds(state, &state.own, &state.foe) && !x.pushed.meets(&state.anchor);
        self.0.iter().position(works).inspect(|&index| self.0[..=index].rotate_right(1)).is_some()
    }

    /// The known threats that the mover is under.
    pub(in crate::direct::search) fn against<'a>(
        &'a self,
        state: &State<B>,
    ) -> impl Iterator<Item = &'a Threat<B>> {
        self.0.iter().filter(move |threat| threat.holds(state, &state.foe, &state.own))
    }

    /// A known threat that the mover is under, and that no king could answer by a push from where it stands.
    pub(in crate::direct::search) fn beyond_pushes(&self, state: &State<B>) -> Option<&Threat<B>> {
        let pushers = state.pushers();
        self.against(state).find(|threat| !threat.sights.meets(&pushers))
    }
}
