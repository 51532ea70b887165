//! The steps of a proof over zones that look no further than one turn, and so need no search.
//!
//! Each takes a fact about one position, such as "this turn mates" or "there is no mate", and finds a zone
//! around the position in which the same fact holds. `docs/methods/proof-zones.md` proves them, under "Taking
//! a turn back" and "No mate".

use std::borrow::Cow;
use std::sync::Arc;

use itertools::iproduct;

use super::claim::{Claim, Lemma, Premises};
use super::fence::Fences;
use super::regress::{PushRole, Regress};
use super::zone::{Content, Zone};
use crate::direct::bits::{Bit, Bits, Wide};
use crate::direct::search::game::Game;
use crate::direct::search::tactics::mates::mate_within_work;
use crate::direct::state::{BitMove, BitMoves, BitTurn, Push, State};
use crate::game::Direction;
use crate::runtime::{Meter, Stop};

/// A result, unless the mover has this mate.
pub(super) type UnlessMate<T> = Result<T, BitTurn>;

pub(super) struct Inference {
    game: Arc<Game<Wide>>,
    fences: Fences,
    /// The holes of the first position that was searched. They are a guess at where other positions have
    /// holes.
    likely_holes: Wide,
}

/// The position after some moves.
pub(super) fn arranged<'a>(state: &'a State<Wide>, moves: &[BitMove]) -> Cow<'a, State<Wide>> {
    let mut state = Cow::Borrowed(state);
    moves.iter().for_each(|&step| state.to_mut().make_move(step));
    state
}

impl Inference {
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

    /// A zone in which the mover has no mate. It is `None` if this much work finds neither a zone nor a mate.
    ///
    /// Every mate pushes along an *approach*, which is the straight run of squares behind an enemy piece at
    /// an open edge. Either a fence keeps the kings off all the approaches, or the mate search finds nothing,
    /// and the zone fixes every square that could take part in a mate.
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
        let approaches = Wide::from_bits(edges.flat_map(|(bit, side)| layout.ray(bit, side.opposite())));
        let mut zone = match self.fence(state, &approaches, meter)? {
            Some(zone) => zone,
            None => match mate_within_work(&game, state, work, meter)? {
                None => return Ok(Ok(None)),
                Some(Some(mate)) => return Ok(Err(mate)),
                // The moves of any mate would be among these squares.
                Some(None) => {
                    let mut zone = Zone::default();
                    let near = state.near(layout, &approaches, game.move_limit).or(&approaches);
                    zone.fix(layout.around(&near).iter(), state);
                    zone
                }
            },
        };
        // An enemy piece on another square of the rim would bring new approaches with it.
        zone.bar(&layout.rim.minus(&state.foe), Content::Foe);
        Ok(Ok(Some(zone)))
    }

    /// Lists the pushes from these arrangements that drop no piece. If `with_zone` is set, it also returns a
    /// zone in which each of the other pushes is still illegal, or still drops a piece of the mover's.
    pub(super) fn turns(
        &self,
        start: &State<Wide>,
        arrangements: &[BitMoves],
        with_zone: bool,
    ) -> UnlessMate<(Vec<BitTurn>, Zone)> {
        let layout = &self.game.layout;
        let mut zone = Zone::default();
        let mut turns = Vec::new();
        for moves in arrangements {
            let state = arranged(start, moves);
            let mut blocked = Zone::default();
            for (king, direction) in iproduct!(state.pushers().iter(), Direction::ALL) {
                let push = Push { king, direction };
                let row = || layout.ray(king, direction);
                let falls = |end: Bit| state.foe.has(end) && layout.open[direction.index()].has(end);
                match row().position(|bit| state.holes.has(bit) || state.anchor.has(bit)) {
                    Some(pushed @ 1..) if row().nth(pushed).is_some_and(|end| state.holes.has(end)) => {
                        turns.push(BitTurn::new(moves, push))
                    }
                    None if row().last().is_some_and(falls) => return Err(BitTurn::new(moves, push)),
                    _ if with_zone => self.regress().keep_not_quiet(&mut blocked, &state, push),
                    _ => {}
                }
            }
            if with_zone {
                self.regress().through_moves(&mut blocked, start, moves, &state);
                zone.intersect(&blocked);
            }
        }
        Ok((turns, zone))
    }

    /// The lemma that the mover wins within 1 wherever this mate works.
    pub(super) fn by_mate(&self, state: &State<Wide>, mate: BitTurn) -> Lemma {
        let mut zone = Zone::default();
        let arranged = arranged(state, &mate.moves);
        self.regress().keep_not_quiet(&mut zone, &arranged, mate.push);
        self.regress().through_moves(&mut zone, state, &mate.moves, &arranged);
        Lemma::new(Claim::Wins(1), Some(mate), zone, Premises::default())
    }

    /// The lemma that `claim` holds wherever this turn leads into the zone of `into`. With no such lemma, the
    /// turn only has to be legal and to drop nothing.
    pub(super) fn by_turn(
        &self,
        state: &State<Wide>,
        turn: BitTurn,
        claim: Claim,
        into: Option<Lemma>,
    ) -> Lemma {
        let premises =
            Premises { next: into.iter().filter_map(|lemma| lemma.id).collect(), ..Premises::default() };
        let mut zone = into.map(|lemma| lemma.zone).unwrap_or_default();
        let arranged = arranged(state, &turn.moves);
        let next = arranged.after_push(&self.game.layout, turn.push).expect("the turn drops nothing");
        self.regress().through_push(&mut zone, &arranged, turn.push, &next, PushRole::Succeeds);
        self.regress().through_moves(&mut zone, state, &turn.moves, &arranged);
        Lemma::new(claim, Some(turn), zone, premises)
    }

    /// Chooses a position with more holes, for `ZoneSearch::with_more_holes` to try. It looks along the rows
    /// in which a king might push next, and takes off the mover's pawns that stand on likely holes where the
    /// zone wants a piece. Any choice would be sound.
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
            let is_hemmed_in = [direction, direction.opposite()]
                .iter()
                .all(|&side| !state.holes.has(layout.beside(king, side)));
            if is_hemmed_in && layout.ray(king, direction).any(|bit| state.holes.has(bit)) {
                for bit in layout.ray(king, direction).skip(1).filter(is_filled) {
                    opened.get_or_insert_with(|| state.clone()).take(bit);
                }
            }
        }
        opened
    }
}
