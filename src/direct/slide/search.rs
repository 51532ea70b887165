//! The search over stages. It is Dijkstra's algorithm with a bucket for each number of moves, pruned by the
//! estimate.
//!
//! A stage is dropped if a known one includes it, if it reaches a ceiling, or if the estimate shows that it
//! cannot mate within the limit. Stages that are alike are merged into one that includes them all. None of
//! this loses an arrangement that could mate in time. So when the buckets are empty, the stages are closed
//! under rounds, and no mate is shorter than the cheapest that was met.
//!
//! The proof is in `docs/methods/evidence-rounds.md#the-round-lemma`.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::field::Place;
use super::holes::HoleSet;
use super::patch::Patch;
use super::paths::Path;
use super::round::Grouping;
use super::stage::{Ceilings, Stage, StageKey};
use super::successors::{Fetch, Successors};
use super::window::Window;
use crate::runtime::{Meter, Stop};

/// The most last rounds of equally short mates that are kept. More than one is needed because some cannot be
/// played.
const ENDINGS: usize = 16;

/// With at most this many holes left to fetch, trying all their subsets is quicker than looking up a stored
/// list.
const FEW_HOLES: i32 = 2;

/// A patch counts as wide if it has more squares than this, which is about what one round empties when it
/// fetches nothing.
const NARROW_PATCH: u32 = 16;

type HoleSets = SmallVec<[HoleSet; 8]>;

/// How thorough a search is. Merging more stages makes it quicker, and can make its bound lower.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    /// A beam search, which looks for a turn and proves nothing. At each number of moves it follows only this
    /// many stages and fetches of each kind. Until the end it takes only paths that use the whole stock,
    /// since those can nearly always be played as planned.
    Beam(usize),
    /// Stages with no spare hole are merged whatever their trails. Now and then that weakens the bound.
    Coarse,
    /// The layouts of a round are kept apart by the patches that they use. Stages are merged only if they
    /// have the same trail, and as many wide patches.
    Fine,
    /// As `Fine`, but the patches of merged stages must be of like size one by one.
    Finest,
}

impl Mode {
    /// The searches that give a lower bound. Each is slower than the one before, and may give a higher one.
    pub(super) const FULL: [Self; 3] = [Self::Coarse, Self::Fine, Self::Finest];

    pub(super) fn is_fine(self) -> bool {
        matches!(self, Self::Fine | Self::Finest)
    }

    /// What the patches of two stages must share for the stages to be merged.
    fn shape(self, spares: &[Patch]) -> u32 {
        let sizes = spares.iter().map(|patch| patch.near.count() as u32);
        match self {
            Self::Beam(_) | Self::Coarse => 0,
            Self::Fine => sizes.filter(|&size| size > NARROW_PATCH).count() as u32,
            // A window has fewer than 255 squares, so each logarithm fits three bits.
            Self::Finest => sizes.fold(0, |shape, size| shape << 3 | (size + 1).ilog2()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct StageId(u32);

/// A round that leads from one stage to another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    pub(super) from: StageId,
    pub(super) fetched: HoleSet,
    pub(super) path: &'static Path,
    /// The moves of the turn up to the end of this round.
    pub(super) moves: i16,
}

/// A stage, with the transitions of all the stages that were merged into it.
struct Visit {
    stage: Stage,
    transitions: SmallVec<[Transition; 1]>,
}

/// What the stages that are merged into one have in common, besides their moves.
#[derive(PartialEq, Eq, Hash)]
struct MergeKey {
    key: StageKey,
    cut_off: u8,
    trail: Option<Window>,
    shape: u32,
}

/// What is to be done at one number of moves.
#[derive(Default)]
struct Bucket {
    stages: Vec<Visit>,
    by_merge_key: FxHashMap<MergeKey, usize>,
    /// A round that fetches holes is put off until the search reaches the least number of moves that it can
    /// end with. More ceilings are known by then, so fewer of its paths need to be priced.
    fetches: Vec<(StageId, Fetch)>,
}

pub(super) struct Search<'a> {
    pub(super) successors: &'a Successors<'a>,
    mode: Mode,
    /// Only mates within this many moves are looked for. When one is found, this falls to one less than its
    /// moves.
    limit: i32,
    /// The stages that have been followed.
    visits: Vec<Visit>,
    by_key: FxHashMap<StageKey, SmallVec<[StageId; 4]>>,
    /// For a square of the king and a stock: the fewest moves of a stage there, and the sets that it may
    /// fetch.
    fetchable: FxHashMap<(Place, HoleSet), (i32, HoleSets)>,
    /// The bucket for each number of moves.
    buckets: Vec<Bucket>,
    /// No bucket before this one has anything to do.
    next: usize,
    /// A lower bound on the mates whose stock grows too large to be followed.
    unfollowed: i32,
    /// The last rounds of the shortest mates that were found. Those mates have one move more than the limit.
    pub(super) endings: Vec<Transition>,
}

impl<'a> Search<'a> {
    pub(super) fn run(
        successors: &'a Successors<'a>,
        limit: i32,
        mode: Mode,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let limit = successors.finish(&successors.start).map_or(limit, |moves| limit.min(moves - 1));
        let mut search = Self {
            successors,
            mode,
            limit,
            visits: Vec::new(),
            by_key: FxHashMap::default(),
            fetchable: FxHashMap::default(),
            buckets: Vec::new(),
            next: 0,
            unfollowed: i32::MAX,
            endings: Vec::new(),
        };
        let ceilings = &mut Ceilings::new(successors.field);
        search.expand(
            Visit { stage: successors.start.clone(), transitions: SmallVec::new() },
            ceilings,
            meter,
        )?;
        while let Some(bucket) = search.buckets.get_mut(search.next) {
            let Bucket { mut stages, mut fetches, .. } = std::mem::take(bucket);
            search.next += 1;
            stages.retain(|visit| search.is_needed(visit, ceilings));
            if let Mode::Beam(width) = mode {
                keep_best(&mut stages, width, |visit| {
                    (visit.stage.stock.count(), successors.bound(&visit.stage))
                });
                keep_best(&mut fetches, width, |&(id, fetch)| {
                    ((search.stage(id).stock.count(), fetch.fetched.count()), fetch.bound)
                });
            }
            if mode.is_fine() {
                // Stages that were not merged may still include each other, so the widest go first.
                stages.sort_by_key(|visit| {
                    Reverse(visit.stage.spares.iter().map(|patch| patch.near.count()).sum::<i32>())
                });
            }
            for visit in stages {
                if !(mode.is_fine() && search.has_stage_including(&visit.stage)) {
                    search.expand(visit, ceilings, meter)?;
                }
            }
            fetches.into_iter().try_for_each(|(id, fetch)| search.follow(id, fetch, ceilings, meter))?;
        }
        Ok(search)
    }

    pub(super) fn stage(&self, id: StageId) -> &Stage {
        &self.visits[id.0 as usize].stage
    }

    pub(super) fn transitions(&self, id: StageId) -> &[Transition] {
        &self.visits[id.0 as usize].transitions
    }

    /// The moves of the shortest mate that was found, or one more than the limit if there was none.
    pub(super) fn moves(&self) -> i32 {
        self.limit + 1
    }

    /// After a full search, a lower bound on the moves of any mate by this king that fetches only the holes
    /// which are followed.
    pub(super) fn lower_bound(&self) -> i32 {
        self.moves().min(self.unfollowed)
    }

    /// After a full search, the evidence for the lower bound.
    pub(super) fn closed_stages(self) -> impl Iterator<Item = Stage> {
        let successors = self.successors;
        let lower_bound = self.lower_bound();
        self.visits
            .into_iter()
            .skip(1)
            .map(|visit| visit.stage)
            .filter(move |stage| successors.bound(stage) < lower_bound)
    }

    fn bucket(&mut self, moves: i32) -> &mut Bucket {
        let moves = moves as usize;
        self.buckets.resize_with(self.buckets.len().max(moves + 1), Bucket::default);
        self.next = self.next.min(moves);
        &mut self.buckets[moves]
    }

    /// Whether a stage still has to be followed. Cheaper stages may have made it needless since it was put in
    /// its bucket.
    fn is_needed(&self, Visit { stage, transitions }: &Visit, ceilings: &Ceilings) -> bool {
        self.successors.bound(stage) <= self.limit
            && transitions
                .iter()
                .any(|transition| stage.moves < ceilings.get(stage.king, stage.stock, transition.path))
            && !self.has_stage_including(stage)
    }

    fn has_stage_including(&self, stage: &Stage) -> bool {
        let mut alike = self.by_key.get(&stage.key()).into_iter().flatten();
        alike.any(|&known| self.stage(known).includes(stage))
    }

    /// A list of sets of holes that has every set which the round after this stage may fetch.
    fn fetchable(&mut self, stage: &Stage, meter: &mut Meter) -> Result<HoleSets, Stop> {
        let others = self.successors.field.all_holes().without(stage.stock);
        if others.count() <= FEW_HOLES {
            return Ok(others.subsets().collect());
        }
        let (moves, sets) =
            self.fetchable.entry((stage.king, stage.stock)).or_insert((i32::MAX, HoleSets::new()));
        if stage.moves < *moves {
            meter.spend(1 << others.count() >> 3)?;
            *sets = others
                .subsets()
                .filter(|&set| self.successors.fetch(stage, set, self.limit).is_some())
                .collect();
            *moves = stage.moves;
        }
        Ok(sets.clone())
    }

    /// Records a stage, follows its rounds that fetch nothing, and puts the others in their buckets.
    fn expand(&mut self, visit: Visit, ceilings: &mut Ceilings, meter: &mut Meter) -> Result<(), Stop> {
        let id = StageId(self.visits.len() as u32);
        let stage = visit.stage.clone();
        let successors = self.successors;
        if self.visits.len() == self.visits.capacity() {
            meter.budget().reserve(size_of_val(&self.visits[..]) as u64)?;
        }
        self.by_key.entry(stage.key()).or_default().push(id);
        self.visits.push(visit);
        for fetched in [HoleSet::NONE].into_iter().chain(self.fetchable(&stage, meter)?) {
            let Some(fetch) = successors.fetch(&stage, fetched, self.limit) else { continue };
            if fetch.paths.is_empty() {
                self.unfollowed = self.unfollowed.min(fetch.bound);
            } else if fetch.fetched == HoleSet::NONE {
                self.follow(id, fetch, ceilings, meter)?;
            } else {
                self.bucket(fetch.moves).fetches.push((id, fetch));
            }
        }
        Ok(())
    }

    /// Queues the stages that one fetch leads to.
    fn follow(
        &mut self,
        from: StageId,
        mut fetch: Fetch,
        ceilings: &mut Ceilings,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        if fetch.bound > self.limit {
            return Ok(());
        }
        let stage = self.stage(from).clone();
        let successors = self.successors;
        let is_beam = matches!(self.mode, Mode::Beam(_));
        if is_beam && fetch.bound >= fetch.moves + 2 {
            // The estimate shows that no stand is within one path, so only the longest paths are tried.
            let longest = stage.stock.with(fetch.fetched).count();
            fetch.paths = &fetch.paths[fetch.paths.partition_point(|path| path.length() < longest)..];
        }
        if self.mode.is_fine() {
            fetch.grouping = Grouping::ByTier;
        }
        successors.follow(&stage, fetch, self.limit, ceilings, meter, |ceilings, path, after| {
            // A margin of at least 1 keeps other transitions of equal moves. They add nothing to the bound,
            // but one may be playable where another is not.
            let margin = if is_beam { 1 } else { after.margin().max(1) };
            ceilings.lower(after.king, after.stock, path, after.moves + margin);
            let transition = Transition { from, fetched: fetch.fetched, path, moves: after.moves as i16 };
            self.note_ending(&after, transition);
            if !is_beam || after.spares.is_empty() {
                self.enqueue(after, transition);
            }
        })
    }

    /// Records the transition if the king can mate from this stage as soon as from any so far.
    fn note_ending(&mut self, stage: &Stage, transition: Transition) {
        match self.successors.finish(stage) {
            Some(moves) if moves <= self.limit => {
                self.limit = moves - 1;
                self.endings = vec![transition];
            }
            Some(moves) if moves == self.moves() && (1..ENDINGS).contains(&self.endings.len()) => {
                self.endings.push(transition)
            }
            _ => {}
        }
    }

    /// Puts a stage in its bucket, or merges it into one that is there.
    fn enqueue(&mut self, stage: Stage, transition: Transition) {
        let keeps_trail = self.mode != Mode::Coarse || !stage.spares.is_empty();
        let merge_key = MergeKey {
            key: stage.key(),
            cut_off: stage.cut_off,
            trail: keeps_trail.then_some(stage.trail),
            shape: self.mode.shape(&stage.spares),
        };
        let Bucket { stages, by_merge_key, .. } = self.bucket(stage.moves);
        let index = *by_merge_key.entry(merge_key).or_insert(stages.len());
        match stages.get_mut(index) {
            Some(Visit { stage: known, transitions }) => {
                known.trail |= stage.trail;
                known.spares.iter_mut().zip(stage.spares).for_each(|(known, patch)| known.add(patch));
                transitions.push(transition);
            }
            None => stages.push(Visit { stage, transitions: [transition].into() }),
        }
    }
}

/// Keeps, of each kind of item, the `width` with the lowest bounds.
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
