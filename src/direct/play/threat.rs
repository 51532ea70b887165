//! Threats: mates that hold as long as a few squares stay as they are.
//!
//! A turn that leaves a threat's squares alone loses at once. On a large board with forced play that is
//! nearly every turn, and the ones that remain all start close to the threat.

use super::worker::Worker;
use crate::direct::bits::{Bit, Bits};
use crate::direct::layout::Layout;
use crate::direct::state::{Play, State};
use crate::game::Direction;
use crate::runtime::Stop;

const KEPT: usize = 12;

pub(super) struct Threat<B> {
    /// The squares that the moves cross, by what they hold at first.
    empty: B,
    attackers: B,
    king: Bit,
    /// The pushed pieces that do not move first. Their colours do not matter, but for the last.
    pushed: B,
    victim: Bit,
    /// All of the above.
    support: B,
    /// The squares from which a push could change the support or put the anchor on it.
    sights: B,
}

impl<B: Bits> Threat<B> {
    fn new(layout: &Layout<B>, start: &State<B>, play: &Play) -> Option<Self> {
        let mut state = start.clone();
        let mut crossed = B::single(play.push.king);
        for &slide in &play.slides {
            crossed.insert(slide.from);
            let way = layout.way(slide.from, &B::single(slide.to), &state.holes)?;
            way.into_iter().for_each(|bit| crossed.insert(bit));
            state.slide(slide);
        }
        let king = play
            .slides
            .iter()
            .rfold(play.push.king, |at, slide| if slide.to == at { slide.from } else { at });
        let line = || layout.ray(play.push.king, play.push.direction);
        let pushed = B::from_bits(line()).minus(&crossed);
        let support = crossed.or(&pushed);
        let mut sights = support.clone();
        for bit in support.iter() {
            for direction in Direction::ALL {
                let ray = layout.ray(bit, direction).take_while(|&next| !support.has(next));
                ray.for_each(|next| sights.insert(next));
            }
        }
        let (empty, attackers) = (crossed.and(&start.holes), crossed.and(&start.own));
        Some(Self { empty, attackers, king, pushed, victim: line().last()?, support, sights })
    }

    /// Whether the mate works for `attacker`, the anchor aside.
    fn holds(&self, state: &State<B>, attacker: &B, defender: &B) -> bool {
        defender.has(self.victim)
            && state.kings.has(self.king)
            && self.attackers.within(attacker)
            && self.empty.within(&state.holes)
            && !self.pushed.meets(&state.holes)
    }

    /// Whether the mover is under this threat, and no king stands where its push could answer it.
    fn binds(&self, state: &State<B>, pushers: &B) -> bool {
        self.holds(state, &state.foe, &state.own) && !self.sights.meets(pushers)
    }
}

impl<B: Bits> Worker<'_, B> {
    /// Whether the mover mates, by a known threat or a new one, which then comes first in the list.
    pub(super) fn mates_by_threat(&mut self, state: &State<B>) -> Result<bool, Stop> {
        let works = |x: &Threat<B>| x.holds(state, &state.own, &state.foe) && !x.pushed.meets(&state.anchor);
        if let Some(index) = self.threats.iter().position(works) {
            self.threats[..=index].rotate_right(1);
            return Ok(true);
        }
        let Some(play) = self.mate(state)? else { return Ok(false) };
        if let Some(threat) = Threat::new(self.layout(), state, &play) {
            self.threats.truncate(KEPT - 1);
            self.threats.insert(0, threat);
        }
        Ok(true)
    }

    /// Whether a known threat shows that every push from here loses at once.
    pub(super) fn pushes_lose(&self, state: &State<B>) -> bool {
        let pushers = state.pushers();
        self.threats.iter().any(|threat| threat.binds(state, &pushers))
    }

    /// Squares of which the next `moves` moves must change one, if the turn is not to lose at once: those of
    /// a threat, and those that a king could get to and push at it from.
    pub(super) fn defences(&mut self, state: &State<B>, moves: u32) -> Result<Option<B>, Stop> {
        if !self.pushes_lose(state) {
            let (own, foe) = (state.foe.clone(), state.own.clone());
            let passed = State {
                own,
                foe,
                holes: state.holes.clone(),
                kings: state.kings.clone(),
                anchor: B::default(),
            };
            self.mates_by_threat(&passed)?;
        }
        let pushers = state.pushers();
        let threat = self.threats.iter().find(|threat| threat.binds(state, &pushers));
        Ok(threat
            .map(|threat| state.near(self.layout(), &pushers, moves).and(&threat.sights).or(&threat.support)))
    }
}
