//! Whether a player has any turn at all. Nearly always a king can walk to a push, so that is tried first.

use super::turns::Wanted;
use super::worker::Worker;
use crate::direct::bits::Bits;
use crate::direct::layout::Layout;
use crate::direct::state::{Play, Push, Slide, State};
use crate::game::Direction;
use crate::runtime::Stop;

impl<B: Bits> Worker<'_, B> {
    /// A turn that drops no piece.
    pub(super) fn any_turn(&mut self, state: &State<B>) -> Result<Option<Play>, Stop> {
        if self.game.moves > 0
            && let Some(play) = nearest_push(self.layout(), state)
        {
            return Ok(Some(play));
        }
        self.turns(state, Wanted::Any, |_, _, slides, push| Ok(Some(Play::new(slides, push))))
    }

    /// Whether a player with no mate has lost for want of a push.
    pub(super) fn is_stuck(&mut self, state: &State<B>) -> Result<bool, Stop> {
        Ok(self.any_turn(state)?.is_none())
    }
}

/// A push of one piece into a hole, after the shortest king move that allows one, or none.
fn nearest_push<B: Bits>(layout: &Layout<B>, state: &State<B>) -> Option<Play> {
    let loose = state.own.or(&state.foe).minus(&state.anchor);
    let mut best: Option<(u32, Play)> = None;
    for from in state.pushers().iter() {
        let king = B::single(from);
        let stands = Direction::ALL.map(|direction| {
            let back = -layout.offset(direction);
            state.holes.shifted(back).and(&loose).minus(&king).shifted(back)
        });
        let any = stands.iter().fold(B::default(), |any, stands| any.or(stands));
        let (mut reach, room) = (king.clone(), state.holes.or(&king));
        for distance in 0..best.as_ref().map_or(u32::MAX, |best| best.0) {
            if let Some(to) = reach.and(&any).iter().next() {
                let direction = Direction::ALL[stands.iter().position(|stands| stands.has(to))?];
                let slides = [Slide { from, to }];
                best = Some((
                    distance,
                    Play::new(&slides[..usize::from(to != from)], Push { king: to, direction }),
                ));
                break;
            }
            let further = reach.around(layout.stride).and(&room);
            if std::mem::replace(&mut reach, further.clone()) == further {
                break;
            }
        }
    }
    best.map(|best| best.1)
}
