//! The depth-first search over zones. It gives up on a position where the loser has too many turns to list, or
//! that is already on its path, so it may find no answer. It never finds a wrong one.

use std::borrow::Cow;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::fence::Fences;
use super::options::{Cover, OptionLists, Options};
use super::regress::{Pusher, Regress};
use super::store::{Claim, Lemma, Query, Store, kings_key};
use super::zone::{Content, Pocket, Zone};
use crate::direct::bits::{Bits, Key, Wide};
use crate::direct::play::game::Game;
use crate::direct::play::tactics::mates::mate_within_work;
use crate::direct::play::tactics::stuck::any_turn;
use crate::direct::play::tuning::{
    FIRST_ZONE_WIDTH, GUESSES_FOR_A_WIDTH, HYPOTHESIS_FAILURES, HYPOTHESIS_POSITIONS, SHORT_MATE_WORK,
    ZONE_WIDENING,
};
use crate::direct::state::{Play, Push, Slide, Slides, State};
use crate::game::Direction;
use crate::runtime::{Meter, Stop, limits};

/// The bytes for a position that is given up.
const OPEN_BYTES: u64 = 64;

pub(in crate::direct::play) struct ZoneSearch {
    pub(super) game: Arc<Game<Wide>>,
    pub(super) store: Store,
    pub(super) options: OptionLists,
    fences: Fences,
    /// The holes of the first position asked about.
    likely_holes: Wide,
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
    Fail(Zone, Claim),
    Unknown,
}

impl ZoneSearch {
    pub(in crate::direct::play) fn new(game: Arc<Game<Wide>>, first: &State<Wide>, most_bytes: u64) -> Self {
        let (options, likely_holes) = (OptionLists::new(&game, FIRST_ZONE_WIDTH), first.holes.clone());
        let (store, fences, open, path_length, forcing, hypothesis, refuted) = Default::default();
        Self {
            game,
            store,
            options,
            fences,
            likely_holes,
            open,
            path_length,
            width: FIRST_ZONE_WIDTH,
            most_bytes,
            forcing,
            hypothesis,
            refuted,
        }
    }

    pub(in crate::direct::play) fn game(&self) -> &Game<Wide> {
        &self.game
    }

    /// Whether most of the play seen so far was forced.
    pub(in crate::direct::play) fn finds_play_forced(&self) -> bool {
        self.forcing >= 0
    }

    pub(in crate::direct::play) fn is_full(&self) -> bool {
        let path_bytes =
            u64::from(self.path_length) * 4 * (self.game.state_bytes() + size_of::<State<Wide>>() as u64);
        self.store.bytes + self.open.len() as u64 * OPEN_BYTES + path_bytes > self.most_bytes
    }

    /// Lists more turns from now on, and tries again where it gave up.
    pub(in crate::direct::play) fn widen(&mut self) {
        self.width = self.width.saturating_mul(ZONE_WIDENING).min(1 << 24);
        self.options = OptionLists::new(&self.game, self.width);
        self.open.clear();
    }

    /// What is already proved.
    pub(in crate::direct::play) fn recall(&mut self, state: &State<Wide>, query: Query) -> Option<Lemma> {
        self.store.find(kings_key(state), state, query, &mut 0)
    }

    /// A lemma that covers the position and answers the query, if one is found. An error loses nothing.
    pub(in crate::direct::play) fn search(
        &mut self,
        state: &State<Wide>,
        query: Query,
        meter: &mut Meter,
    ) -> Result<Option<Lemma>, Stop> {
        if query == Query::WinsWithin(0) {
            return Ok(Some(Lemma { claim: Claim::NoWin(0), play: None, zone: Zone::default() }));
        }
        let (key, mut work) = (kings_key(state), 12 * self.game.layout.weight);
        let known = self.store.find(key, state, query, &mut work);
        meter.spend(work)?;
        if known.is_some() {
            return Ok(known);
        }
        if let Some(left) = &mut self.hypothesis {
            *left = left.checked_sub(1).ok_or(Stop::Memory)?;
        }
        let question = (state.key(), query);
        if self.path_length > 2 * limits::DEPTH || self.is_full() || !self.open.insert(question) {
            return Ok(None);
        }
        self.path_length += 1;
        let found = self
            .expand(state, key, query, meter)
            .map(|found| found.filter(|lemma| lemma.claim.answers(query)));
        self.path_length -= 1;
        if !matches!(found, Ok(None)) {
            self.open.remove(&question);
        }
        if let Ok(Some(lemma)) = &found {
            debug_assert!(lemma.zone.contains(state));

            self.store.add(key, lemma);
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
        let (layout, mut filled) = (&self.game.layout, Vec::new());
        for (king, direction) in itertools::iproduct!(state.pushers().iter(), Direction::ALL) {
            let is_hole = |direction| state.holes.has(layout.beside(king, direction));
            if !is_hole(direction)
                && !is_hole(direction.opposite())
                && layout.ray(king, direction).any(|bit| state.holes.has(bit))
            {
                let row = layout.ray(king, direction).skip(1).filter(|&bit| self.likely_holes.has(bit));
                filled.extend(row.filter(|&bit| {
                    lemma.zone.bars(bit, Content::Hole) && state.own.has(bit) && !state.kings.has(bit)
                }));
            }
        }
        if filled.is_empty() {
            return Ok(None);
        }
        let mut opened = state.clone();
        filled.into_iter().for_each(|bit| _ = opened.take(bit));
        self.hypothesis = Some(HYPOTHESIS_POSITIONS);
        let wider = self.search(&opened, query, meter);
        self.hypothesis = None;
        let wider = if matches!(wider, Err(Stop::Memory)) { None } else { wider? };
        let wider = wider.filter(|wider| wider.play.is_none() && wider.zone.contains(state));
        if wider.is_none() {
            *self.refuted.entry(key).or_default() += 1;
        }
        Ok(wider)
    }

    fn regress(&self) -> Regress<'_> {
        Regress { layout: &self.game.layout, likely_holes: &self.likely_holes }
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
            return Ok(Some(self.lemma_by(state, play, Claim::NoLoss(0), Zone::default())));
        }
        let options = self.options.get(state, meter)?;
        self.forcing += if matches!(options.cover, Cover::Some) { -1 } else { 1 };
        if let Cover::All { pockets } = &options.cover {
            return self.try_all(state, key, &options, pockets, query, meter);
        }
        let no_mate = match self.mate(state, meter)? {
            Outcome::Prevails(lemma) => return Ok(Some(lemma)),
            Outcome::Fail(zone, _) => Some(zone),
            Outcome::Unknown => None,
        };
        match (self.try_turns(state, key, &options, query, meter)?, &options.cover, no_mate) {
            (Outcome::Prevails(lemma), _, _) => return Ok(Some(lemma)),
            (Outcome::Fail(mut zone, claim), Cover::Parries { sights }, Some(no_mate)) => {
                if let Some(fence) =
                    self.fences.keep_out(&self.game, state, sights, &self.likely_holes, meter)?
                {
                    [&options.zone, &no_mate, &fence].into_iter().for_each(|part| zone.intersect(part));
                    return Ok(Some(Lemma { claim: worse(claim, Claim::Wins(1)), play: None, zone }));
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

    /// The mover's mate, or a zone without one.
    fn mate(&mut self, state: &State<Wide>, meter: &mut Meter) -> Result<Outcome, Stop> {
        let layout = &self.game.layout;
        let victims = layout.rim.and(&state.foe).minus(&state.anchor);
        let rays = itertools::iproduct!(victims.iter(), Direction::ALL)
            .filter(|&(bit, side)| layout.open[side.index()].has(bit));
        let stands = Wide::from_bits(rays.flat_map(|(bit, side)| layout.ray(bit, side.opposite())));
        let mut zone = match self.fences.keep_out(&self.game, state, &stands, &self.likely_holes, meter)? {
            Some(zone) => zone,
            None => match mate_within_work(
                &self.game,
                state,
                SHORT_MATE_WORK * (self.width / FIRST_ZONE_WIDTH) as u64,
                meter,
            )? {
                Some(Some(play)) => return Ok(Outcome::Prevails(self.mate_lemma(state, play))),
                Some(None) => {
                    let mut zone = Zone::default();
                    zone.fix(
                        layout.around(&state.near(layout, &stands, self.game.moves).or(&stands)).iter(),
                        state,
                    );
                    zone
                }
                None => return Ok(Outcome::Unknown),
            },
        };
        zone.bar(&layout.rim.minus(&state.foe), Content::Foe);
        Ok(Outcome::Fail(zone, Claim::Loses(0)))
    }

    fn mate_lemma(&self, state: &State<Wide>, play: Play) -> Lemma {
        let (mut zone, arranged) = (Zone::default(), arranged(state, &play.slides));
        self.regress().no_push(&mut zone, &arranged, play.push);
        self.regress().moves(&mut zone, state, &play.slides, &arranged);
        Lemma { claim: Claim::Wins(1), play: Some(play), zone }
    }

    /// The lemma of a turn that leads into a zone.
    fn lemma_by(&self, state: &State<Wide>, play: Play, claim: Claim, mut zone: Zone) -> Lemma {
        let arranged = arranged(state, &play.slides);
        let next = arranged.after_push(&self.game.layout, play.push).expect("the turn drops nothing");
        self.regress().push(&mut zone, &arranged, play.push, &next, Pusher::Prevails);
        self.regress().moves(&mut zone, state, &play.slides, &arranged);
        Lemma { claim, play: Some(play), zone }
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
            if live
                .iter()
                .try_fold(1, |ways: usize, pocket| {
                    Some(ways * pocket.squares.len()).filter(|&ways| ways <= self.width)
                })
                .is_none()
            {
                return Ok(None);
            }
            let (mut zone, mut claim) = (Zone::default(), Some(Claim::Loses(0)));
            for ends in live.iter().map(|pocket| pocket.squares.iter().copied()).multi_cartesian_product() {
                let starts = live
                    .iter()
                    .filter_map(|pocket| pocket.squares.iter().copied().find(|&bit| state.own.has(bit)));
                let slides: Slides = starts
                    .zip(ends)
                    .filter(|(from, to)| from != to)
                    .map(|(from, to)| Slide { from, to })
                    .collect();
                let placed = arranged(state, &slides);
                match self.try_turns(&placed, key, options, query, meter)? {
                    Outcome::Prevails(mut lemma) => {
                        let play = lemma.play.as_mut().expect("a turn prevails");
                        play.slides.insert_from_slice(0, &slides);
                        if play.slides.len() as u64 <= self.game.moves.into() {
                            self.regress().moves(&mut lemma.zone, state, &slides, &placed);
                            return Ok(Some(lemma));
                        }
                        claim = None;
                    }
                    Outcome::Fail(mut part, fate) => {
                        let before = live.len();
                        let seen = still.extract_if(.., |pocket| part.looks_into(pocket)).collect_vec();
                        if !seen.is_empty() {
                            live = live[..before].iter().copied().chain(seen).collect();
                            continue 'pockets;
                        }
                        for pocket in &live {
                            part.untie(&Wide::from_bits(pocket.squares.iter().copied()), &placed);
                            part.free(&pocket.squares);
                        }
                        part.intersect(&zone);
                        (zone, claim) = (part, claim.map(|claim| longer(claim, fate)));
                    }
                    Outcome::Unknown => claim = None,
                }
            }
            zone.intersect(&options.zone);
            return Ok(claim.map(|claim| Lemma { claim, play: None, zone }));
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
        let (layout, whole) = (&game.layout, !matches!(options.cover, Cover::Some));
        let (mut zone, mut plays) = (Zone::default(), Vec::new());
        for slides in &options.arrangements {
            meter.spend(2 * layout.weight)?;
            let (arranged, mut blocked) = (arranged(state, slides), Zone::default());
            for (king, direction) in itertools::iproduct!(arranged.pushers().iter(), Direction::ALL) {
                let (push, row) = (Push { king, direction }, || layout.ray(king, direction));
                match row().find(|&bit| arranged.holes.has(bit) || arranged.anchor.has(bit)) {
                    Some(end) if arranged.holes.has(end) && row().next() != Some(end) => {
                        plays.push(Play::new(slides, push))
                    }
                    None if row().last().is_some_and(|end| {
                        arranged.foe.has(end) && layout.open[direction.index()].has(end)
                    }) =>
                    {
                        return Ok(Outcome::Prevails(self.mate_lemma(state, Play::new(slides, push))));
                    }
                    _ => self.regress().no_push(&mut blocked, &arranged, push),
                }
            }
            if whole {
                self.regress().moves(&mut blocked, state, slides, &arranged);
                zone.intersect(&blocked);
            }
        }
        self.sort(state, key, options, &mut plays, meter)?;
        let (mut claim, mut guesses) = (whole.then_some(Claim::Loses(0)), self.width / GUESSES_FOR_A_WIDTH);
        for play in plays {
            let arranged = arranged(state, &play.slides);
            let next = arranged.after_push(layout, play.push).expect("the push is legal");
            match (self.search(&next, query.next(), meter)?, claim) {
                (Some(Lemma { claim: Claim::Loses(depth), zone, .. }), _) => {
                    return Ok(Outcome::Prevails(self.lemma_by(state, play, Claim::Wins(depth + 1), zone)));
                }
                (Some(Lemma { claim: Claim::NoWin(depth), zone, .. }), _) => {
                    return Ok(Outcome::Prevails(self.lemma_by(state, play, Claim::NoLoss(depth), zone)));
                }
                (Some(mut lemma), Some(so_far)) => {
                    self.regress().push(&mut lemma.zone, &arranged, play.push, &next, Pusher::Fails);
                    self.regress().moves(&mut lemma.zone, state, &play.slides, &arranged);
                    lemma.zone.intersect(&zone);
                    (zone, claim) = (lemma.zone, Some(worse(so_far, lemma.claim)));
                }
                (Some(_), None) => {}
                (None, _) if guesses == 0 => return Ok(Outcome::Unknown),
                (None, _) => (claim, guesses) = (None, guesses - 1),
            }
        }
        Ok(claim.map_or(Outcome::Unknown, |claim| Outcome::Fail(zone, claim)))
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

fn arranged<'a>(state: &'a State<Wide>, slides: &[Slide]) -> Cow<'a, State<Wide>> {
    let mut state = Cow::Borrowed(state);
    slides.iter().for_each(|&slide| state.to_mut().slide(slide));
    state
}

/// What is left of a claim against the mover, given what the other player can claim after one more turn.
fn worse(so_far: Claim, reply: Claim) -> Claim {
    match reply {
        Claim::Wins(depth) => longer(so_far, Claim::Loses(depth)),
        Claim::NoLoss(depth) => longer(so_far, Claim::NoWin(depth + 1)),
        Claim::Loses(_) | Claim::NoWin(_) => unreachable!("that turn prevails"),
    }
}

/// The strongest claim against the mover that follows from either of two.
fn longer(one: Claim, other: Claim) -> Claim {
    match (one, other) {
        (Claim::Loses(a), Claim::Loses(b)) => Claim::Loses(a.max(b)),
        (Claim::NoWin(a), Claim::NoWin(b)) => Claim::NoWin(a.min(b)),
        (Claim::Loses(_), weaker) | (weaker, _) => weaker,
    }
}
