//! Whether a player has any turn at all. Nearly always a king can walk to a push, so that is tried first.

use itertools::{Itertools, iproduct};

use super::moves::{Focus, MoveTree};
use crate::direct::bits::Bits;
use crate::direct::layout::Layout;
use crate::direct::state::{Play, Push, Slide, State};
use crate::game::Direction;
use crate::runtime::{Meter, Stop};

/// A turn that drops no piece. A player with neither that nor a mate is stuck, and has lost.
pub(in crate::direct::search) fn any_turn<B: Bits>(
    layout: &Layout<B>,
    start: &State<B>,
    moves: u32,
    meter: &mut Meter,
) -> Result<Option<Play>, Stop> {
    meter.spend(3 * layout.weight)?;
    let first_push = |state: &State<B>, slides: &[Slide]| {
        state.each_push(layout, |push, _| std::ops::ControlFlow::Break(Play::new(slides, push))).break_value()
    };
    let mut found =
        (moves > 0).then(|| nearest_push(layout, start)).flatten().or_else(|| first_push(start, &[]));
    if found.is_some() {
        return Ok(found);
    }
    let mut tree = MoveTree::new(layout, start, moves);
    while let Some((state, _)) = tree.advance() {
        // No push is possible here, and none will be while the kings and the rows in front of them stay.
        let mut rows = state.pushers();
        for (king, direction) in iproduct!(state.pushers().iter(), Direction::ALL) {
            let row = layout.ray(king, direction).take_while_inclusive(|&bit| !state.holes.has(bit));
            row.for_each(|bit| rows.insert(bit));
        }
        tree.branch(&Focus::Changing(rows), meter, &mut |state, slides, _| {
            found = first_push(state, slides);
            Ok(found.is_some())
        })?;
    }
    Ok(found)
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
        let mut reach = king.clone();
        let room = state.holes.or(&king);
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
