//! The depth-first search over zones. It gives up on a position where the loser has too many turns to list, or
//! that is already on its path, so it may find no answer. It never finds a wrong one.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::claim::{Claim, Grounds, Lemma, Query};
use super::options::{Cover, OptionLists, Options};
use super::regress::Pusher;
use super::steps::{Steps, arranged};
use super::store::{Store, kings_key};
use super::zone::{Pocket, Zone};
use crate::direct::bits::{Bits, Key, Wide};
use crate::direct::search::game::Game;
use crate::direct::search::tactics::stuck::any_turn;
use crate::direct::search::tuning::{
    FIRST_ZONE_WIDTH, GUESSES_FOR_A_WIDTH, HYPOTHESIS_FAILURES, HYPOTHESIS_POSITIONS, SHORT_MATE_WORK,
    SMALL_FAILURE, ZONE_WIDENING,
};
use crate::direct::state::{Play, Slides, State};
use crate::runtime::{Meter, Stop};

/// The bytes for a position that is given up.
const OPEN_BYTES: u64 = 64;

/// The search recurses for each turn. These are the most turns, and a generous count of the stack for each.
const LONGEST_PATH: u32 = 12_000;
const FRAME_BYTES: u64 = 16_000;

pub(in crate::direct::search) struct ZoneSearch {
    pub(super) game: Arc<Game<Wide>>,
    pub(super) store: Store,
    pub(super) options: OptionLists,
    steps: Steps,
    /// The questions on the path, and those given up at this width.
    open: FxHashSet<(Key, Query)>,
    path_length: u32,
    /// The most arrangements that are listed in a position.
    width: usize,
    most_bytes: u64,
    /// The positions searched whose options were all listed, less the others.
    forcing: i64,
    /// While a hypothesis is tried: the positions that may still be searched for it.
    hypothesis: Option<u64>,
    /// How often hypotheses have failed, by the kings' squares.
    refuted: FxHashMap<Key, u8>,
}

/// What the turns that were tried have shown.
enum Outcome {
    Prevails(Lemma),
    /// All fail throughout the zone, and this much can be claimed if there are no others.
    Fail(Zone, Claim, Grounds),
    Unknown,
}

impl ZoneSearch {
    pub(in crate::direct::search) fn new(
        game: Arc<Game<Wide>>,
        first: &State<Wide>,
        most_bytes: u64,
    ) -> Self {
        let options = OptionLists::new(&game, FIRST_ZONE_WIDTH);
        let steps = Steps::new(&game, first);
        let (store, open, path_length, forcing, hypothesis, refuted) = Default::default();
        Self {
            game,
            store,
            options,
            steps,
            open,
            path_length,
            width: FIRST_ZONE_WIDTH,
            most_bytes,
            forcing,
            hypothesis,
            refuted,
        }
    }

    pub(in crate::direct::search) fn game(&self) -> &Game<Wide> {
        &self.game
    }

    /// Whether most of the play seen so far was forced.
    pub(in crate::direct::search) fn finds_play_forced(&self) -> bool {
        self.forcing >= 0
    }

    pub(in crate::direct::search) fn is_full(&self) -> bool {
        let path_bytes = u64::from(self.path_length) * (4 * self.game.state_bytes() + FRAME_BYTES);
        self.store.bytes + self.open.len() as u64 * OPEN_BYTES + path_bytes > self.most_bytes
    }

    /// Lists more turns from now on, and tries again where it gave up.
    pub(in crate::direct::search) fn widen(&mut self) {
        self.width = self.width.saturating_mul(ZONE_WIDENING).min(1 << 24);
        self.options = OptionLists::new(&self.game, self.width);
        self.open.clear();
    }

    /// What is already proved.
    pub(in crate::direct::search) fn recall(&mut self, state: &State<Wide>, query: Query) -> Option<Lemma> {
        self.store.find(kings_key(state), state, query, &mut 0)
    }

    /// A lemma that covers the position and answers the query, if one is found. An error loses nothing.
    pub(in crate::direct::search) fn search(
        &mut self,
        state: &State<Wide>,
        query: Query,
        meter: &mut Meter,
    ) -> Result<Option<Lemma>, Stop> {
        if query == Query::WinsWithin(0) {
            return Ok(Some(Lemma::new(Claim::NoWin(0), None, Zone::default(), Grounds::default())));
        }
        let key = kings_key(state);
        let mut work = 12 * self.game.layout.weight;
        let known = self.store.find(key, state, query, &mut work);
        meter.spend(work)?;
        if known.is_some() {
            return Ok(known);
        }
        if let Some(left) = &mut self.hypothesis {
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

    /// A wider lemma against the mover, if one is cheap to prove.
    ///
    /// A lemma says nothing of the further pushes that more holes in a row would allow, so it would have to be
    /// proved again for each set of them. So the filled holes of a row that a king is about to enter are opened.
    fn with_more_holes(
        &mut self,
        state: &State<Wide>,
        key: Key,
        lemma: &Lemma,
        query: Query,
        meter: &mut Meter,
    ) -> Result<Option<Lemma>, Stop> {
        if lemma.play.is_some()
            || self.hypothesis.is_some()
            || self.refuted.get(&key) >= Some(&HYPOTHESIS_FAILURES)
        {
            return Ok(None);
        }
        let Some(opened) = self.steps.reopened(state, &lemma.zone) else { return Ok(None) };
        self.hypothesis = Some(HYPOTHESIS_POSITIONS);
        let wider = self.search(&opened, query, meter);
        self.hypothesis = None;
        let wider = if matches!(wider, Err(Stop::SizeLimit)) { None } else { wider? };
        let wider = wider.filter(|wider| wider.play.is_none() && wider.zone.contains(state));
        if wider.is_none() {
            *self.refuted.entry(key).or_default() += 1;
        }
        Ok(wider)
    }

    fn expand(
        &mut self,
        state: &State<Wide>,
        key: Key,
        query: Query,
        meter: &mut Meter,
    ) -> Result<Option<Lemma>, Stop> {
        if query == Query::LosesWithin(0)
            && let Some(play) = any_turn(&self.game.layout, state, self.game.moves, meter)?
        {
            return Ok(Some(self.steps.by_turn(state, play, Claim::NoLoss(0), None)));
        }
        let options = self.options.get(state, meter)?;
        self.forcing += if matches!(options.cover, Cover::Some) { -1 } else { 1 };
        if let Cover::All { pockets } = &options.cover {
            return self.try_all(state, key, &options, pockets, query, meter);
        }
        let work = SHORT_MATE_WORK * (self.width / FIRST_ZONE_WIDTH) as u64;
        let no_mate = match self.steps.without_mate(state, work, meter)? {
            Ok(zone) => zone,
            Err(mate) => return Ok(Some(self.steps.by_mate(state, mate))),
        };
        match (self.try_turns(state, key, &options, query, meter)?, &options.cover, no_mate) {
            (Outcome::Prevails(lemma), _, _) => return Ok(Some(lemma)),
            (
                Outcome::Fail(mut zone, claim, mut grounds),
                Cover::Parries { sights, threats },
                Some(no_mate),
            ) => {
                if let Some(fence) = self.steps.fence(state, sights, meter)? {
                    [&options.zone, &no_mate, &fence].into_iter().for_each(|part| zone.intersect(part));
                    grounds.threats = Some(threats.clone());
                    return Ok(Some(Lemma::new(claim.allowing(Claim::Wins(1)), None, zone, grounds)));
                }
            }
            _ => {}
        }
        match self.options.all(state, usize::MAX, meter)? {
            Some(ref options @ Options { cover: Cover::All { ref pockets }, .. }) => {
                self.try_all(state, key, options, pockets, query, meter)
            }
            _ => Ok(None),
        }
    }

    /// Tries every turn. A pawn in a pocket stays where it is, until a proof looks into that pocket. It is then
    /// tried on each square, as if that took no move, so that the lemma holds wherever it starts.
    fn try_all(
        &mut self,
        state: &State<Wide>,
        key: Key,
        options: &Options,
        pockets: &[Pocket],
        query: Query,
        meter: &mut Meter,
    ) -> Result<Option<Lemma>, Stop> {
        let (mut live, mut still): (Vec<&Pocket>, Vec<&Pocket>) = (Vec::new(), pockets.iter().collect());
        'pockets: loop {
            if live.iter().fold(1, |ways: usize, pocket| ways.saturating_mul(pocket.squares.len()))
                > self.width
            {
                return Ok(None);
            }
            let mut zone = Zone::default();
            let mut claim = Some(Claim::Loses(0));
            let mut grounds =
                Grounds { opened: live.iter().copied().cloned().collect(), ..Grounds::default() };
            let placements = live.iter().map(|pocket| pocket.squares.clone()).collect_vec();
            for ends in placements.into_iter().multi_cartesian_product() {
                let slides: Slides =
                    live.iter().zip(ends).filter_map(|(pocket, to)| pocket.slide_to(to, state)).collect();
                let placed = arranged(state, &slides);
                match self.try_turns(&placed, key, options, query, meter)? {
                    Outcome::Prevails(mut lemma) => {
                        let play = lemma.play.as_mut().expect("a turn prevails");
                        play.slides.insert_from_slice(0, &slides);
                        if play.slides.len() as u64 <= self.game.moves.into() {
                            self.steps.regress().moves(&mut lemma.zone, state, &slides, &placed);
                            return Ok(Some(lemma));
                        }
                        claim = None;
                    }
                    Outcome::Fail(mut part, fate, Grounds { next, .. }) => {
                        let before = live.len();
                        live.extend(still.extract_if(.., |pocket| part.looks_into(pocket)));
                        if live.len() > before {
                            continue 'pockets;
                        }
                        for pocket in &live {
                            part.untie(&Wide::from_bits(pocket.squares.iter().copied()), &placed);
                            part.free(&pocket.squares);
                        }
                        grounds.next.extend(next);
                        part.intersect(&zone);
                        (zone, claim) = (part, claim.map(|claim| claim.or(fate)));
                    }
                    Outcome::Unknown => claim = None,
                }
            }
            zone.intersect(&options.zone);
            return Ok(claim.map(|claim| Lemma::new(claim, None, zone, grounds)));
        }
    }

    /// Tries the pushes from the listed arrangements.
    fn try_turns(
        &mut self,
        state: &State<Wide>,
        key: Key,
        options: &Options,
        query: Query,
        meter: &mut Meter,
    ) -> Result<Outcome, Stop> {
        let game = self.game.clone();
        let whole = !matches!(options.cover, Cover::Some);
        meter.spend(2 * game.layout.weight * options.arrangements.len() as u64)?;
        let (mut plays, mut zone) = match self.steps.turns(state, &options.arrangements, whole) {
            Ok(listed) => listed,
            Err(mate) => return Ok(Outcome::Prevails(self.steps.by_mate(state, mate))),
        };
        self.sort(state, key, options, &mut plays, meter)?;
        let mut claim = whole.then_some(Claim::Loses(0));
        let mut guesses = self.width / GUESSES_FOR_A_WIDTH;
        let is_forced = whole && plays.len() <= FIRST_ZONE_WIDTH;
        let mut grounds = Grounds::default();
        for play in plays {
            let arranged = arranged(state, &play.slides);
            let next = arranged.after_push(&game.layout, play.push).expect("the push is legal");
            let given_up = self.open.len();
            match (self.search(&next, query.next(), meter)?, claim) {
                (into @ Some(Lemma { claim: Claim::Loses(depth), .. }), _) => {
                    return Ok(Outcome::Prevails(self.steps.by_turn(
                        state,
                        play,
                        Claim::Wins(depth + 1),
                        into,
                    )));
                }
                (into @ Some(Lemma { claim: Claim::NoWin(depth), .. }), _) => {
                    return Ok(Outcome::Prevails(self.steps.by_turn(
                        state,
                        play,
                        Claim::NoLoss(depth),
                        into,
                    )));
                }
                (Some(mut lemma), Some(so_far)) => {
                    self.steps.regress().push(&mut lemma.zone, &arranged, play.push, &next, Pusher::Fails);
                    self.steps.regress().moves(&mut lemma.zone, state, &play.slides, &arranged);
                    lemma.zone.intersect(&zone);
                    grounds.next.extend(lemma.id);
                    (zone, claim) = (lemma.zone, Some(so_far.allowing(lemma.claim)));
                }
                (Some(_), None) => {}
                (None, _) if is_forced && self.open.len() <= given_up + SMALL_FAILURE => claim = None,
                (None, _) if guesses == 0 => return Ok(Outcome::Unknown),
                (None, _) => (claim, guesses) = (None, guesses - 1),
            }
        }
        Ok(claim.map_or(Outcome::Unknown, |claim| Outcome::Fail(zone, claim, grounds)))
    }

    /// A free player first tries the turns that leave the other the fewest. Before all comes the turn that last
    /// prevailed with the same kings.
    fn sort(
        &mut self,
        state: &State<Wide>,
        key: Key,
        options: &Options,
        plays: &mut Vec<Play>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        if plays.len() > 1 && matches!(options.cover, Cover::All { .. }) {
            let mut ranked = Vec::new();
            for play in plays.drain(..) {
                let next = state.after_legal(&self.game.layout, &play).expect("the push is legal");
                let replies = self.options.get(&next, meter)?;
                ranked.push((matches!(replies.cover, Cover::Some), replies.arrangements.len(), play));
            }
            ranked.sort_by_key(|entry| (entry.0, entry.1));
            plays.extend(ranked.into_iter().map(|entry| entry.2));
        }
        if let Some(index) =
            self.store.last_play(key).and_then(|last| plays.iter().position(|play| play == last))
        {
            plays[..=index].rotate_right(1);
        }
        Ok(())
    }
}
