//! Finds the stages that a king can reach, in the order of their moves, until they are closed under rounds.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::floor::Place;
use super::holes::HoleSet;
use super::journey::{Errand, Journey};
use super::patch::Patch;
use super::paths::Path;
use super::round::Grouping;
use super::stage::{Ceilings, Situation, Stage};
use super::window::Window;
use crate::runtime::{Meter, Stop};

/// The most endings of equal moves that are kept, in case some cannot be played.
const ENDINGS: usize = 16;

/// With at most this many holes left to fetch, trying all their subsets is quicker than looking up a stored list.
const FEW_HOLES: i32 = 2;

/// A patch with no more squares than this is about what one round empties when it fetches nothing.
const NARROW_PATCH: u32 = 16;

type HoleSets = SmallVec<[HoleSet; 8]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Breadth {
    /// Looks for a turn, and proves nothing. It follows only so many stages and errands of each kind at each number of
    /// moves, and until the end only paths that use the whole pool, which can nearly always be played as planned.
    Narrow(usize),
    /// Stages with no spare hole are merged whatever their trails. Now and then that weakens the bound.
    Coarse,
    /// The layouts of a round are kept apart by the patches that they use. Stages are merged only if they have the same
    /// trail, and as many wide patches.
    Fine,
    /// As `Fine`, but the patches of merged stages must be of like size one by one.
    Finest,
}

impl Breadth {
    /// The searches that give a lower bound. Each is slower than the one before, and may give a higher one.
    pub(super) const FULL: [Self; 3] = [Self::Coarse, Self::Fine, Self::Finest];

    pub(super) fn is_fine(self) -> bool {
        matches!(self, Self::Fine | Self::Finest)
    }

    /// What the patches of two stages must share for the stages to be merged.
    fn shape(self, spares: &[Patch]) -> u32 {
        let sizes = spares.iter().map(|patch| patch.near.count() as u32);
        match self {
            Self::Narrow(_) | Self::Coarse => 0,
            Self::Fine => sizes.filter(|&size| size > NARROW_PATCH).count() as u32,
            // A window has fewer than 255 squares, so each logarithm fits three bits.
            Self::Finest => sizes.fold(0, |shape, size| shape << 3 | (size + 1).ilog2()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct StageId(u32);

/// A round that leads to a stage.
#[derive(Clone, Copy, Debug)]
pub(super) struct Way {
    pub(super) from: StageId,
    pub(super) fetched: HoleSet,
    pub(super) path: &'static Path,
    /// The moves so far, after it.
    pub(super) moves: i16,
}

struct Visit {
    stage: Stage,
    ways: SmallVec<[Way; 1]>,
}

/// What the stages that are merged into one have in common, besides their moves.
#[derive(PartialEq, Eq, Hash)]
struct Likeness {
    situation: Situation,
    cut_off: u8,
    trail: Option<Window>,
    shape: u32,
}

/// What is to be done at one number of moves.
#[derive(Default)]
struct Agenda {
    stages: Vec<Visit>,
    by_likeness: FxHashMap<Likeness, usize>,
    /// A round that fetches holes is put off until the search reaches its least number of moves. More ceilings are known
    /// by then, so fewer of its paths need a price.
    errands: Vec<(StageId, Errand)>,
}

pub(super) struct Search<'a> {
    pub(super) journey: &'a Journey<'a>,
    breadth: Breadth,
    /// Longer mates are of no interest. It falls as endings are found.
    limit: i32,
    /// The stages that have been followed.
    visits: Vec<Visit>,
    by_situation: FxHashMap<Situation, SmallVec<[StageId; 4]>>,
    /// For a square of the king and a pool: the fewest moves of a stage there, and the sets that it may fetch.
    fetchable: FxHashMap<(Place, HoleSet), (i32, HoleSets)>,
    /// The agenda for each number of moves.
    agendas: Vec<Agenda>,
    /// No agenda before this one has anything to do.
    next: usize,
    /// No mate with a pool too large to follow is shorter.
    unfollowed: i32,
    /// The last rounds of the shortest mates found, which have one move more than the limit.
    pub(super) endings: Vec<Way>,
}

impl<'a> Search<'a> {
    pub(super) fn run(
        journey: &'a Journey<'a>,
        limit: i32,
        breadth: Breadth,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let limit = journey.finish(&journey.start).map_or(limit, |moves| limit.min(moves - 1));
        let (visits, by_situation, fetchable, agendas, endings) = Default::default();
        let mut search = Self {
            journey,
            breadth,
            limit,
            visits,
            by_situation,
            fetchable,
            agendas,
            next: 0,
            unfollowed: i32::MAX,
            endings,
        };
        let ceilings = &mut Ceilings::new(journey.floor);
        search.expand(Visit { stage: journey.start.clone(), ways: SmallVec::new() }, ceilings, meter)?;
        while let Some(agenda) = search.agendas.get_mut(search.next) {
            let Agenda { mut stages, mut errands, .. } = std::mem::take(agenda);
            search.next += 1;
            stages.retain(|visit| search.is_needed(visit, ceilings));
            if let Breadth::Narrow(width) = breadth {
                keep_best(&mut stages, width, |visit| {
                    (visit.stage.pool.count(), journey.bound(&visit.stage))
                });
                keep_best(&mut errands, width, |&(id, errand)| {
                    ((search.stage(id).pool.count(), errand.fetched.count()), errand.bound)
                });
            }
            if breadth.is_fine() {
                // Stages that were not merged may still include each other, so the widest go first.
                stages.sort_by_key(|visit| {
                    Reverse(visit.stage.spares.iter().map(|patch| patch.near.count()).sum::<i32>())
                });
            }
            for visit in stages {
                if !(breadth.is_fine() && search.has_stage_including(&visit.stage)) {
                    search.expand(visit, ceilings, meter)?;
                }
            }
            errands.into_iter().try_for_each(|(id, errand)| search.follow(id, errand, ceilings, meter))?;
        }
        Ok(search)
    }

    pub(super) fn stage(&self, id: StageId) -> &Stage {
        &self.visits[id.0 as usize].stage
    }

    pub(super) fn ways(&self, id: StageId) -> &[Way] {
        &self.visits[id.0 as usize].ways
    }

    /// The moves of the endings, or else one more than the limit.
    pub(super) fn moves(&self) -> i32 {
        self.limit + 1
    }

    /// After a full search, a lower bound on the moves of a mate by this king with the holes that the floor lists.
    pub(super) fn lower_bound(&self) -> i32 {
        self.moves().min(self.unfollowed)
    }

    /// After a full search, the evidence for the lower bound.
    pub(super) fn closed_stages(self) -> impl Iterator<Item = Stage> {
        let journey = self.journey;
        let lower_bound = self.lower_bound();
        self.visits
            .into_iter()
            .skip(1)
            .map(|visit| visit.stage)
            .filter(move |stage| journey.bound(stage) < lower_bound)
    }

    fn agenda(&mut self, moves: i32) -> &mut Agenda {
        let moves = moves as usize;
        self.agendas.resize_with(self.agendas.len().max(moves + 1), Agenda::default);
        self.next = self.next.min(moves);
        &mut self.agendas[moves]
    }

    /// Cheaper stages may have made one needless since it was found.
    fn is_needed(&self, Visit { stage, ways }: &Visit, ceilings: &Ceilings) -> bool {
        self.journey.bound(stage) <= self.limit
            && ways.iter().any(|way| stage.moves < ceilings.get(stage.king, stage.pool, way.path))
            && !self.has_stage_including(stage)
    }

    fn has_stage_including(&self, stage: &Stage) -> bool {
        let mut alike = self.by_situation.get(&stage.situation()).into_iter().flatten();
        alike.any(|&known| self.stage(known).includes(stage))
    }

    /// Some sets of holes, among which are all that the round after a stage may fetch.
    fn fetchable(&mut self, stage: &Stage, meter: &mut Meter) -> Result<HoleSets, Stop> {
        let others = self.journey.floor.all_holes().without(stage.pool);
        if others.count() <= FEW_HOLES {
            return Ok(others.subsets().collect());
        }
        let (moves, sets) =
            self.fetchable.entry((stage.king, stage.pool)).or_insert((i32::MAX, HoleSets::new()));
        if stage.moves < *moves {
            meter.spend(1 << others.count() >> 3)?;
            *sets = others
                .subsets()
                .filter(|&set| self.journey.errand(stage, set, self.limit).is_some())
                .collect();
            *moves = stage.moves;
        }
        Ok(sets.clone())
    }

    fn expand(&mut self, visit: Visit, ceilings: &mut Ceilings, meter: &mut Meter) -> Result<(), Stop> {
        let id = StageId(self.visits.len() as u32);
        let stage = visit.stage.clone();
        let journey = self.journey;
        if self.visits.len() == self.visits.capacity() {
            meter.budget().reserve(size_of_val(&self.visits[..]) as u64)?;
        }
        self.by_situation.entry(stage.situation()).or_default().push(id);
        self.visits.push(visit);
        for fetched in [HoleSet::NONE].into_iter().chain(self.fetchable(&stage, meter)?) {
            let Some(errand) = journey.errand(&stage, fetched, self.limit) else { continue };
            if errand.paths.is_empty() {
                self.unfollowed = self.unfollowed.min(errand.bound);
            } else if errand.fetched == HoleSet::NONE {
                self.follow(id, errand, ceilings, meter)?;
            } else {
                self.agenda(errand.moves).errands.push((id, errand));
            }
        }
        Ok(())
    }

    fn follow(
        &mut self,
        from: StageId,
        mut errand: Errand,
        ceilings: &mut Ceilings,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        if errand.bound > self.limit {
            return Ok(());
        }
        let stage = self.stage(from).clone();
        let journey = self.journey;
        let is_narrow = matches!(self.breadth, Breadth::Narrow(_));
        if is_narrow && errand.bound >= errand.moves + 2 {
            // The estimate shows that no stand is within one path, so only the longest paths are tried.
            let longest = stage.pool.with(errand.fetched).count();
            errand.paths = &errand.paths[errand.paths.partition_point(|path| path.length() < longest)..];
        }
        if self.breadth.is_fine() {
            errand.grouping = Grouping::ByTier;
        }
        journey.follow(&stage, errand, self.limit, ceilings, meter, |ceilings, path, after| {
            // Ways of equal moves are kept even where they add nothing, as one may be playable and another not.
            let margin = if is_narrow { 1 } else { after.margin().max(1) };
            ceilings.lower(after.king, after.pool, path, after.moves + margin);
            let way = Way { from, fetched: errand.fetched, path, moves: after.moves as i16 };
            self.note_ending(&after, way);
            if !is_narrow || after.spares.is_empty() {
                self.enlist(after, way);
            }
        })
    }

    fn note_ending(&mut self, stage: &Stage, way: Way) {
        match self.journey.finish(stage) {
            Some(moves) if moves <= self.limit => (self.limit, self.endings) = (moves - 1, vec![way]),
            Some(moves) if moves == self.moves() && (1..ENDINGS).contains(&self.endings.len()) => {
                self.endings.push(way)
            }
            _ => {}
        }
    }

    /// Puts a stage on the agenda, or merges it into one that is there.
    fn enlist(&mut self, stage: Stage, way: Way) {
        let keeps_trail = self.breadth != Breadth::Coarse || !stage.spares.is_empty();
        let likeness = Likeness {
            situation: stage.situation(),
            cut_off: stage.cut_off,
            trail: keeps_trail.then_some(stage.trail),
            shape: self.breadth.shape(&stage.spares),
        };
        let Agenda { stages, by_likeness, .. } = self.agenda(stage.moves);
        let index = *by_likeness.entry(likeness).or_insert(stages.len());
        match stages.get_mut(index) {
            Some(Visit { stage: known, ways }) => {
                known.trail |= stage.trail;
                known.spares.iter_mut().zip(stage.spares).for_each(|(known, patch)| known.add(patch));
                ways.push(way);
            }
            None => stages.push(Visit { stage, ways: [way].into() }),
        }
    }
}

/// Keeps the items with the lowest bounds, so many of each kind.
fn keep_best<T, K: Ord>(items: &mut Vec<T>, width: usize, kind_and_bound: impl Fn(&T) -> (K, i32)) {
    items.sort_by_cached_key(&kind_and_bound);
    let mut kind = None;
    let mut kept = 0;
    items.retain(|item| {
        let previous = kind.replace(kind_and_bound(item).0);
        kept = if previous == kind { kept + 1 } else { 1 };
        kept <= width
    });
}
