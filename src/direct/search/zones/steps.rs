//! The steps of a proof over zones that look no further than one turn.

use std::borrow::Cow;
use std::sync::Arc;

use itertools::iproduct;

use super::claim::{Claim, Grounds, Lemma};
use super::fence::Fences;
use super::regress::{Pusher, Regress};
use super::zone::{Content, Zone};
use crate::direct::bits::{Bit, Bits, Wide};
use crate::direct::search::game::Game;
use crate::direct::search::tactics::mates::mate_within_work;
use crate::direct::state::{Play, Push, Slide, Slides, State};
use crate::game::Direction;
use crate::runtime::{Meter, Stop};

/// A result, unless the mover has this mate.
pub(super) type UnlessMate<T> = Result<T, Play>;

pub(super) struct Steps {
    game: Arc<Game<Wide>>,
    fences: Fences,
    /// The holes of the first position asked about.
    likely_holes: Wide,
}

/// The position after some moves.
pub(super) fn arranged<'a>(state: &'a State<Wide>, slides: &[Slide]) -> Cow<'a, State<Wide>> {
    let mut state = Cow::Borrowed(state);
    slides.iter().for_each(|&slide| state.to_mut().slide(slide));
    state
}

impl Steps {
    pub(super) fn new(game: &Arc<Game<Wide>>, first: &State<Wide>) -> Self {
        Self { game: game.clone(), fences: Fences::default(), likely_holes: first.holes.clone() }
    }

    pub(super) fn regress(&self) -> Regress<'_> {
        Regress { layout: &self.game.layout, likely_holes: &self.likely_holes }
    }

    /// A zone in which none of the mover's kings can reach these squares, if one is found.
    pub(super) fn fence(
        &mut self,
        state: &State<Wide>,
        squares: &Wide,
        meter: &mut Meter,
    ) -> Result<Option<Zone>, Stop> {
        self.fences.keep_out(&self.game, state, squares, &self.likely_holes, meter)
    }

    /// A zone in which the mover has no mate, if one is found with this much work.
    pub(super) fn without_mate(
        &mut self,
        state: &State<Wide>,
        work: u64,
        meter: &mut Meter,
    ) -> Result<UnlessMate<Option<Zone>>, Stop> {
        let game = self.game.clone();
        let layout = &game.layout;
        let victims = layout.rim.and(&state.foe).minus(&state.anchor);
        let edges = iproduct!(victims.iter(), Direction::ALL)
            .filter(|&(bit, side)| layout.open[side.index()].has(bit));
        let stands = Wide::from_bits(edges.flat_map(|(bit, side)| layout.ray(bit, side.opposite())));
        let mut zone = match self.fence(state, &stands, meter)? {
            Some(zone) => zone,
            None => match mate_within_work(&game, state, work, meter)? {
                None => return Ok(Ok(None)),
                Some(Some(mate)) => return Ok(Err(mate)),
                // The moves of any mate would be among these squares.
                Some(None) => {
                    let mut zone = Zone::default();
                    let near = state.near(layout, &stands, game.moves).or(&stands);
                    zone.fix(layout.around(&near).iter(), state);
                    zone
                }
            },
        };
        zone.bar(&layout.rim.minus(&state.foe), Content::Foe);
        Ok(Ok(Some(zone)))
    }

    /// The turns from these arrangements that drop no piece and, if it is wanted, a zone with no others.
    pub(super) fn turns(
        &self,
        start: &State<Wide>,
        arrangements: &[Slides],
        with_zone: bool,
    ) -> UnlessMate<(Vec<Play>, Zone)> {
        let layout = &self.game.layout;
        let mut zone = Zone::default();
        let mut plays = Vec::new();
        for slides in arrangements {
            let state = arranged(start, slides);
            let mut blocked = Zone::default();
            for (king, direction) in iproduct!(state.pushers().iter(), Direction::ALL) {
                let push = Push { king, direction };
                let row = || layout.ray(king, direction);
                let falls = |end: Bit| state.foe.has(end) && layout.open[direction.index()].has(end);
                match row().position(|bit| state.holes.has(bit) || state.anchor.has(bit)) {
                    Some(pushed @ 1..) if row().nth(pushed).is_some_and(|end| state.holes.has(end)) => {
                        plays.push(Play::new(slides, push))
                    }
                    None if row().last().is_some_and(falls) => return Err(Play::new(slides, push)),
                    _ if with_zone => self.regress().no_push(&mut blocked, &state, push),
                    _ => {}
                }
            }
            if with_zone {
                self.regress().moves(&mut blocked, start, slides, &state);
                zone.intersect(&blocked);
            }
        }
        Ok((plays, zone))
    }

    pub(super) fn by_mate(&self, state: &State<Wide>, mate: Play) -> Lemma {
        let mut zone = Zone::default();
        let arranged = arranged(state, &mate.slides);
        self.regress().no_push(&mut zone, &arranged, mate.push);
        self.regress().moves(&mut zone, state, &mate.slides, &arranged);
        Lemma::new(Claim::Wins(1), Some(mate), zone, Grounds::default())
    }

    /// The lemma of a turn that leads into the zone of another, or anywhere.
    pub(super) fn by_turn(
        &self,
        state: &State<Wide>,
        play: Play,
        claim: Claim,
        into: Option<Lemma>,
    ) -> Lemma {
        let grounds =
            Grounds { next: into.iter().filter_map(|lemma| lemma.id).collect(), ..Grounds::default() };
        let mut zone = into.map(|lemma| lemma.zone).unwrap_or_default();
        let arranged = arranged(state, &play.slides);
        let next = arranged.after_push(&self.game.layout, play.push).expect("the turn drops nothing");
        self.regress().push(&mut zone, &arranged, play.push, &next, Pusher::Prevails);
        self.regress().moves(&mut zone, state, &play.slides, &arranged);
        Lemma::new(claim, Some(play), zone, grounds)
    }

    /// The position with the holes restored that the zone needs filled, in the rows that a king may turn into.
    pub(super) fn reopened(&self, state: &State<Wide>, zone: &Zone) -> Option<State<Wide>> {
        let layout = &self.game.layout;
        let mut opened = None;
        let is_filled = |&bit: &Bit| {
            self.likely_holes.has(bit)
                && zone.bars(bit, Content::Hole)
                && state.own.has(bit)
                && !state.kings.has(bit)
        };
        for (king, direction) in iproduct!(state.pushers().iter(), Direction::ALL) {
            let turns = [direction, direction.opposite()]
                .iter()
                .all(|&side| !state.holes.has(layout.beside(king, side)));
            if turns && layout.ray(king, direction).any(|bit| state.holes.has(bit)) {
                for bit in layout.ray(king, direction).skip(1).filter(is_filled) {
                    opened.get_or_insert_with(|| state.clone()).take(bit);
                }
            }
        }
        opened
    }
}
