//! The innermost question of the game search: has the defender a turn that does not lose at once?
//!
//! It is asked millions of times and the answer is nearly always yes, so the likely turns come first.

use super::turns::Wanted;
use super::worker::Worker;
use crate::direct::bits::Bits;
use crate::direct::state::{Play, Push, Slide, Slides, State};
use crate::runtime::Stop;

impl<B: Bits> Worker<'_, B> {
    /// Whether some turn leaves the opponent with no win in one.
    #[inline]
    pub(super) fn escapes(&mut self, state: &State<B>) -> Result<bool, Stop> {
        let layout = self.layout();
        let mut index = 0;
        while let Some(killer) = self.escapes.get(index) {
            if let Some(next) = state.after(layout, killer)
                && !self.mates(&next)?
                && !self.may_trap(&next)?
            {
                self.escapes.promote(index);
                return Ok(true);
            }
            index += 1;
        }
        let mut found = self.retreat(&mut state.clone(), &mut Slides::new(), self.game.moves.min(2))?;
        // Ruling out a trap by trying every turn is slow, so those replies wait until no other is left.
        let mut doubtful = Vec::new();
        if found.is_none() {
            found = self.turns(state, Wanted::Safe, |worker, next, slides, push| {
                let play = worker.beyond_traps(next, slides, push)?;
                doubtful.extend(play.is_none().then(|| next.clone()));
                Ok(play)
            })?;
        }
        if let Some(play) = found {
            self.escapes.add(play);
            return Ok(true);
        }
        for next in &doubtful {
            if self.trapping_turn(next)?.is_none() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn beyond_traps(&mut self, next: &State<B>, slides: &[Slide], push: Push) -> Result<Option<Play>, Stop> {
        Ok((!self.may_trap(next)?).then(|| Play::new(slides, push)))
    }

    /// Tries only turns that take pieces off the rim, and then move within the interior. It gives up
    /// when a piece cannot leave, since that position is most likely lost.
    fn retreat(
        &mut self,
        state: &mut State<B>,
        slides: &mut Slides,
        moves: u32,
    ) -> Result<Option<Play>, Stop> {
        let layout = self.layout();
        let exposed = state.own.and(&layout.rim);
        let mobile = state.holes.around(layout.stride).and(&state.own);
        let urgent = exposed
            .and(&state.holes.minus(&layout.rim).fill(&state.holes, layout.stride).around(layout.stride));
        if urgent.is_empty() || moves == 0 {
            let found = self.pushes(state, slides, Wanted::Safe, &mut Self::beyond_traps)?;
            if found.is_some() || moves == 0 || !exposed.is_empty() {
                return Ok(found);
            }
        }
        for from in if urgent.is_empty() { &mobile } else { &urgent }.iter() {
            for to in state.reach(layout, from).minus(&layout.rim).iter() {
                let slide = Slide { from, to };
                state.slide(slide);
                slides.push(slide);
                let found = self.retreat(state, slides, moves - 1)?;
                if found.is_some() {
                    return Ok(found);
                }
                slides.pop();
                state.slide(slide.reversed());
            }
        }
        Ok(None)
    }
}
