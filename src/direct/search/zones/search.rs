//! The depth-first search over zones.
//!
//! For a position that no stored lemma covers, it lists the mover's turns and searches the position after
//! each. A turn *succeeds* if the opponent then loses, or does not win within the depth in question.
//! Otherwise it *fails*.
//!
//! - If a turn succeeds, the zone of the next position is taken back through that turn, and is the new
//!   lemma's zone.
//! - If all turns fail, each of their zones is taken back. The new zone is the intersection of these with the
//!   zone in which the list of turns is complete.
//!
//! The search gives up on a position that has too many turns to list, or that is already on its path. It
//! makes no lemma then, and a lemma rests only on earlier ones. So it may find no answer, but it never finds
//! a wrong one.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::claim::{Claim, Lemma, Premises, Query};
use super::inference::{Inference, arranged};
use super::move_lists::{Coverage, MoveList, MoveLists};
use super::regress::PushRole;
use super::store::{Store, kings_key};
use super::zone::{Pocket, Zone};
use crate::direct::bits::{Bits, Key, Wide};
use crate::direct::search::game::Game;
use crate::direct::search::tactics::stuck::any_turn;
use crate::direct::search::tuning::{
    FIRST_ZONE_WIDTH, GENERALISING_FAILURES, GENERALISING_POSITIONS, SHORT_MATE_WORK, SMALL_FAILURE,
    WIDTH_FOR_AN_UNSETTLED_TURN, ZONE_WIDENING,
};
use crate::direct::state::{BitMoves, BitTurn, State};
use crate::runtime::{Meter, Stop};

/// The memory for one entry of [`ZoneSearch::open`].
const OPEN_BYTES: u64 = 64;

/// The search recurses for each turn, and gives up on a path of more turns than this.
const LONGEST_PATH: u32 = 12_000;
/// A generous estimate of the stack that each turn takes.
const FRAME_BYTES: u64 = 16_000;

pub(in crate::direct::search) struct ZoneSearch {
    pub(super) game: Arc<Game<Wide>>,
    pub(super) store: Store,
    pub(super) move_lists: MoveLists,
    inference: Inference,
    /// The questions that are on the path, or that were given up at this width. They are not searched again.
    open: FxHashSet<(Key, Query)>,
    path_length: u32,
    /// The most arrangements that are listed in a position.
    width: usize,
    most_bytes: u64,
    /// The number of searched positions whose list of turns was complete, minus the number of the others.
    forced_balance: i64,
    /// While [`Self::with_more_holes`] runs, the number of positions that it may still search.
    generalising: Option<u64>,
    /// How often that function has failed, for each placement of the kings.
    generalising_failures: FxHashMap<Key, u8>,
}

/// What the turns that were tried have shown.
enum Outcome {
    /// One turn succeeds, and this is its lemma.
    Succeeds(Lemma),
    /// They all fail throughout the zone. The claim holds if the mover has no other turns.
    AllFail(Zone, Claim, Premises),
    /// None succeeds, but the list was partial or the search gave up on some turn.
    Unknown,
}

impl ZoneSearch {
    pub(in crate::direct::search) fn new(
        game: Arc<Game<Wide>>,
        first: &State<Wide>,
        most_bytes: u64,
    ) -> Self {
        Self {
            move_lists: MoveLists::new(&game, FIRST_ZONE_WIDTH),
            inference: Inference::new(&game, first),
            game,
            store: Store::default(),
            open: FxHashSet::default(),
            path_length: 0,
            width: FIRST_ZONE_WIDTH,
            most_bytes,
            forced_balance: 0,
            generalising: None,
            generalising_failures: FxHashMap::default(),
        }
    }

    pub(in crate::direct::search) fn game(&self) -> &Game<Wide> {
        &self.game
    }

    /// Whether most of the play seen so far was forced.
    pub(in crate::direct::search) fn finds_play_forced(&self) -> bool {
        self.forced_balance >= 0
    }

    pub(in crate::direct::search) fn is_full(&self) -> bool {
        let path_bytes = u64::from(self.path_length) * (4 * self.game.state_bytes() + FRAME_BYTES);
        self.store.bytes + self.open.len() as u64 * OPEN_BYTES + path_bytes > self.most_bytes
    }

    /// Lists more turns from now on, and tries again where it gave up.
    pub(in crate::direct::search) fn widen(&mut self) {
        self.width = self.width.saturating_mul(ZONE_WIDENING).min(1 << 24);
        self.move_lists = MoveLists::new(&self.game, self.width);
        self.open.clear();
    }

    /// A stored lemma that covers the position and answers the query. This does not search.
    pub(in crate::direct::search) fn recall(&mut self, state: &State<Wide>, query: Query) -> Option<Lemma> {
        self.store.find(kings_key(state), state, query, &mut 0)
    }

    /// Searches for a lemma that covers the position and answers the query. After a stop, the lemmas so far
    /// are kept.
    pub(in crate::direct::search) fn search(
        &mut self,
        state: &State<Wide>,
        query: Query,
        meter: &mut Meter,
    ) -> Result<Option<Lemma>, Stop> {
        if query == Query::WinsWithin(0) {
            return Ok(Some(Lemma::new(Claim::NoWin(0), None, Zone::default(), Premises::default())));
        }
        let key = kings_key(state);
        let mut work = 12 * self.game.layout.unit_work;
        let known = self.store.find(key, state, query, &mut work);
        meter.spend(work)?;
        if known.is_some() {
            return Ok(known);
        }
        if let Some(left) = &mut self.generalising {
            *left = left.checked_sub(1).ok_or(Stop::SizeLimit)?;
        }
        let question = (state.key(), query);
        if self.path_length > LONGEST_PATH || self.is_full() || !self.open.insert(question) {
            return Ok(None);
        }
        self.path_length += 1;
        let mut found = self
            .expand(state, key, query, meter)
            .map(|found| found.filter(|lemma| lemma.claim.answers(query)));
        self.path_length -= 1;
        if !matches!(found, Ok(None)) {
            self.open.remove(&question);
        }
        if let Ok(Some(lemma)) = &mut found {
            debug_assert!(lemma.zone.contains(state));
            self.store.add(key, state, lemma);
            if let Some(wider) = self.with_more_holes(state, key, lemma, query, meter)? {
                return Ok(Some(wider));
            }
        }
        found
    }

    /// Tries to generalise a lemma in which all the mover's turns fail, to positions with more holes.
    ///
    /// Such a lemma needs the rows in front of the kings to be as full as they are, because more holes would
    /// allow more pushes. It would then have to be proved again for each set of holes. So this takes the
    /// pawns off the likely holes of those rows, and searches that position briefly. The new lemma is used
    /// only if its zone holds the real position.
    fn with_more_holes(
        &mut self,
        state: &State<Wide>,
        key: Key,
        lemma: &Lemma,
        query: Query,
        meter: &mut Meter,
    ) -> Result<Option<Lemma>, Stop> {
        if lemma.turn.is_some()
            || self.generalising.is_some()
            || self.generalising_failures.get(&key) >= Some(&GENERALISING_FAILURES)
        {
            return Ok(None);
        }
        let Some(opened) = self.inference.reopened(state, &lemma.zone) else { return Ok(None) };
        self.generalising = Some(GENERALISING_POSITIONS);
        let wider = self.search(&opened, query, meter);
        self.generalising = None;
        let wider = if matches!(wider, Err(Stop::SizeLimit)) { None } else { wider? };
        let wider = wider.filter(|wider| wider.turn.is_none() && wider.zone.contains(state));
        if wider.is_none() {
            *self.generalising_failures.entry(key).or_default() += 1;
        }
        Ok(wider)
    }

    /// Proves a new lemma about a position from the lemmas after its turns.
    fn expand(
        &mut self,
        state: &State<Wide>,
        key: Key,
        query: Query,
        meter: &mut Meter,
    ) -> Result<Option<Lemma>, Stop> {
        if query == Query::LosesWithin(0)
            && let Some(turn) = any_turn(&self.game.layout, state, self.game.move_limit, meter)?
        {
            return Ok(Some(self.inference.by_turn(state, turn, Claim::NoLoss(0), None)));
        }
        let list = self.move_lists.get(state, meter)?;
        self.forced_balance += if matches!(list.coverage, Coverage::Partial) { -1 } else { 1 };
        if let Coverage::All { pockets } = &list.coverage {
            return self.try_all(state, key, &list, pockets, query, meter);
        }
        // The list leaves turns out, and one of those might be a mate.
        let work = SHORT_MATE_WORK * (self.width / FIRST_ZONE_WIDTH) as u64;
        let no_mate = match self.inference.without_mate(state, work, meter)? {
            Ok(zone) => zone,
            Err(mate) => return Ok(Some(self.inference.by_mate(state, mate))),
        };
        match (self.try_turns(state, key, &list, query, meter)?, &list.coverage, no_mate) {
            (Outcome::Succeeds(lemma), _, _) => return Ok(Some(lemma)),
            (
                Outcome::AllFail(mut zone, claim, mut premises),
                Coverage::Parries { parry_squares, threats },
                Some(no_mate),
            ) => {
                // The turns that were left out lose to a threat, provided that no king can get to where it
                // could push at one.
                if let Some(fence) = self.inference.fence(state, parry_squares, meter)? {
                    [&list.zone, &no_mate, &fence].into_iter().for_each(|part| zone.intersect(part));
                    premises.threats = Some(threats.clone());
                    return Ok(Some(Lemma::new(claim.allowing(Claim::Wins(1)), None, zone, premises)));
                }
            }
            _ => {}
        }
        // The parries have not settled the position, so try to list all the moves after all.
        match self.move_lists.all(state, usize::MAX, meter)? {
            Some(ref list @ MoveList { coverage: Coverage::All { ref pockets }, .. }) => {
                self.try_all(state, key, list, pockets, query, meter)
            }
            _ => Ok(None),
        }
    }

    /// Tries every turn of a complete list.
    ///
    /// A pawn in a pocket is left where it is, until the zone of a proof turns out to depend on its square.
    /// That pocket then becomes *live*, and the work starts again. The pawns of the live pockets are tried on
    /// each of their squares, as if that took no move, so that the lemma holds wherever they start.
    fn try_all(
        &mut self,
        state: &State<Wide>,
        key: Key,
        list: &MoveList,
        pockets: &[Pocket],
        query: Query,
        meter: &mut Meter,
    ) -> Result<Option<Lemma>, Stop> {
        let mut live: Vec<&Pocket> = Vec::new();
        let mut still: Vec<&Pocket> = pockets.iter().collect();
        'pockets: loop {
            if live.iter().fold(1, |ways: usize, pocket| ways.saturating_mul(pocket.squares.len()))
                > self.width
            {
                return Ok(None);
            }
            let mut zone = Zone::default();
            let mut claim = Some(Claim::Loses(0));
            let mut premises =
                Premises { opened: live.iter().copied().cloned().collect(), ..Premises::default() };
            let placements = live.iter().map(|pocket| pocket.squares.clone()).collect_vec();
            for ends in placements.into_iter().multi_cartesian_product() {
                let moves: BitMoves =
                    live.iter().zip(ends).filter_map(|(pocket, to)| pocket.move_to(to, state)).collect();
                let placed = arranged(state, &moves);
                match self.try_turns(&placed, key, list, query, meter)? {
                    Outcome::Succeeds(mut lemma) => {
                        let turn = lemma.turn.as_mut().expect("a turn succeeds");
                        turn.moves.insert_from_slice(0, &moves);
                        if turn.moves.len() as u64 <= self.game.move_limit.into() {
                            self.inference.regress().through_moves(&mut lemma.zone, state, &moves, &placed);
                            return Ok(Some(lemma));
                        }
                        // With the moves in the pockets the turn is too long, so it neither succeeds nor is
                        // known to fail.
                        claim = None;
                    }
                    Outcome::AllFail(mut part, shown, Premises { next, .. }) => {
                        let before = live.len();
                        live.extend(still.extract_if(.., |pocket| part.looks_into(pocket)));
                        if live.len() > before {
                            continue 'pockets;
                        }
                        // Every placement is tried, so the final zone need not say where the live pawns
                        // stand.
                        for pocket in &live {
                            part.untie(&Wide::from_bits(pocket.squares.iter().copied()), &placed);
                            part.free(&pocket.squares);
                        }
                        premises.next.extend(next);
                        part.intersect(&zone);
                        zone = part;
                        claim = claim.map(|claim| claim.or(shown));
                    }
                    Outcome::Unknown => claim = None,
                }
            }
            zone.intersect(&list.zone);
            return Ok(claim.map(|claim| Lemma::new(claim, None, zone, premises)));
        }
    }

    /// Tries the pushes from the listed arrangements.
    fn try_turns(
        &mut self,
        state: &State<Wide>,
        key: Key,
        list: &MoveList,
        query: Query,
        meter: &mut Meter,
    ) -> Result<Outcome, Stop> {
        let game = self.game.clone();
        let is_complete = !matches!(list.coverage, Coverage::Partial);
        meter.spend(2 * game.layout.unit_work * list.arrangements.len() as u64)?;
        let (mut turns, mut zone) = match self.inference.turns(state, &list.arrangements, is_complete) {
            Ok(listed) => listed,
            Err(mate) => return Ok(Outcome::Succeeds(self.inference.by_mate(state, mate))),
        };
        self.sort(state, key, list, &mut turns, meter)?;
        // This is what can be claimed if no turn succeeds. It becomes `None` once a turn is left unsettled.
        let mut claim = is_complete.then_some(Claim::Loses(0));
        let mut unsettled_left = self.width / WIDTH_FOR_AN_UNSETTLED_TURN;
        let is_forced = is_complete && turns.len() <= FIRST_ZONE_WIDTH;
        let mut premises = Premises::default();
        for turn in turns {
            let arranged = arranged(state, &turn.moves);
            let next = arranged.after_push(&game.layout, turn.push).expect("the push is legal");
            let given_up = self.open.len();
            match (self.search(&next, query.next(), meter)?, claim) {
                (into @ Some(Lemma { claim: Claim::Loses(depth), .. }), _) => {
                    return Ok(Outcome::Succeeds(self.inference.by_turn(
                        state,
                        turn,
                        Claim::Wins(depth + 1),
                        into,
                    )));
                }
                (into @ Some(Lemma { claim: Claim::NoWin(depth), .. }), _) => {
                    return Ok(Outcome::Succeeds(self.inference.by_turn(
                        state,
                        turn,
                        Claim::NoLoss(depth),
                        into,
                    )));
                }
                (Some(mut lemma), Some(so_far)) => {
                    self.inference.regress().through_push(
                        &mut lemma.zone,
                        &arranged,
                        turn.push,
                        &next,
                        PushRole::Fails,
                    );
                    self.inference.regress().through_moves(&mut lemma.zone, state, &turn.moves, &arranged);
                    lemma.zone.intersect(&zone);
                    premises.next.extend(lemma.id);
                    zone = lemma.zone;
                    claim = Some(so_far.allowing(lemma.claim));
                }
                (Some(_), None) => {}
                // The search gave up on this turn. Another may still succeed, but only so many such turns are
                // put up with.
                (None, _) if is_forced && self.open.len() <= given_up + SMALL_FAILURE => claim = None,
                (None, _) if unsettled_left == 0 => return Ok(Outcome::Unknown),
                (None, _) => {
                    claim = None;
                    unsettled_left -= 1;
                }
            }
        }
        Ok(claim.map_or(Outcome::Unknown, |claim| Outcome::AllFail(zone, claim, premises)))
    }

    /// Puts the turns in order. If all are listed, those that leave the opponent the fewest choices come
    /// first. Ahead of everything goes the turn that last succeeded with the kings on the same squares.
    fn sort(
        &mut self,
        state: &State<Wide>,
        key: Key,
        list: &MoveList,
        turns: &mut Vec<BitTurn>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        if turns.len() > 1 && matches!(list.coverage, Coverage::All { .. }) {
            let mut ranked = Vec::new();
            for turn in turns.drain(..) {
                let next = state.after_legal(&self.game.layout, &turn).expect("the push is legal");
                let replies = self.move_lists.get(&next, meter)?;
                ranked.push((
                    matches!(replies.coverage, Coverage::Partial),
                    replies.arrangements.len(),
                    turn,
                ));
            }
            ranked.sort_by_key(|entry| (entry.0, entry.1));
            turns.extend(ranked.into_iter().map(|entry| entry.2));
        }
        if let Some(index) =
            self.store.last_turn(key).and_then(|last| turns.iter().position(|turn| turn == last))
        {
            turns[..=index].rotate_right(1);
        }
        Ok(())
    }
}
