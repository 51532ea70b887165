//! Retrograde analysis: one pass over one block.
//!
//! Each pass marks the positions with a certain kind of push, and spreads the marks over the moves:
//!
//! - A pass for wins marks the pushes that mate or lead to a lost position. The marked positions are all that are won so
//!   far.
//! - A pass for losses marks the pushes that mate or lead to a position that is not won. The positions that stay unmarked
//!   are all that are lost so far.
//!
//! That holds for every position of the block, stored or not, so the marks also give the counts of all placements. Nothing
//! can change in a block that has no push to a tile that the last pass changed.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};

use super::bitmap::{FootprintSet, low_bits};
use super::decided::Decided;
use super::footprints::Footprints;
use super::frontier::Frontier;
use super::links::LinkFinder;
use super::mappings::Mappings;
use super::marks::Marks;
use super::numbering::{Half, Numbering};
use super::pass::Pass;
use super::pushes::{Field, Push};
use super::rows::RowLayout;
use super::tiles::Tiles;
use super::watch::Watch;
use crate::game::MoveLimit;
use crate::runtime::{Budget, Halt, Stop};

/// The lists that all the blocks of a half share.
#[derive(Debug)]
pub(super) struct HalfPlan {
    footprints: Footprints,
    layout: RowLayout,
    mappings: RwLock<Mappings>,
}

impl HalfPlan {
    /// A half in which the opponent has no king has no positions, and gets no plan.
    pub(super) fn all(numbering: &Numbering, budget: &Budget) -> Result<Vec<Option<Self>>, Stop> {
        let watch = &Watch::new(budget);
        let plan = |half: &Half| {
            (half.opponent.army.kings > 0).then(|| Self {
                footprints: Footprints::new(numbering, half, watch),
                layout: RowLayout::new(half, &numbering.binomials),
                mappings: RwLock::default(),
            })
        };
        let plans = numbering.halves.iter().map(plan).collect();
        watch.result().map(|()| plans)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct Solver<'a> {
    numbering: &'a Numbering,
    plans: &'a [Option<HalfPlan>],
    moves: u32,
    /// The memory of the threads that are not at work, each with its half.
    idle: Mutex<Vec<(usize, Marks<'a>)>>,
    frontiers: Vec<Mutex<Option<Frontier>>>,
    /// The bytes that further frontiers may take.
    pub(super) spare_bytes: AtomicU64,
}

impl<'a> Solver<'a> {
    pub(super) fn new(numbering: &'a Numbering, plans: &'a [Option<HalfPlan>], moves: MoveLimit) -> Self {
        let frontiers = numbering.blocks.iter().map(|_| Mutex::default()).collect();
        Self {
            numbering,
            plans,
            moves: moves.cap(),
            idle: Mutex::default(),
            frontiers,
            spare_bytes: 0.into(),
        }
    }

    fn plan(&self, block: usize) -> &'a HalfPlan {
        self.plans[self.numbering.blocks[block].half].as_ref().expect("a half with a block has a plan")
    }

    /// Runs `work` with a block's field, and with empty marks that have its pools.
    fn in_block<T>(
        &self,
        block: usize,
        budget: &Budget,
        work: impl FnOnce(&Field<'_>, &mut Marks<'a>, &Watch) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        budget.check()?;
        let watch = &Watch::new(budget);
        let half = self.numbering.blocks[block].half;
        let HalfPlan { footprints, layout, .. } = self.plan(block);
        let idle = lock(&self.idle).pop().filter(|idle| idle.0 == half);
        let mut marks =
            idle.map_or_else(|| Marks::new(&self.numbering.halves[half], footprints, layout), |idle| idle.1);
        let field = Field::new(self.numbering, footprints, self.numbering.opponent_squares(block));
        marks.pools.find(&field, self.moves, watch);
        watch.result()?;
        let result = work(&field, &mut marks, watch)?;
        watch.result()?;
        lock(&self.idle).push((half, marks));
        Ok(result)
    }

    /// Marks every position that has a turn whose push `is_suitable`. It returns the set of all footprints.
    fn mark_turns(
        &self,
        field: &Field<'_>,
        marks: &mut Marks<'_>,
        is_suitable: fn(&Push) -> bool,
        watch: &Watch,
    ) -> FootprintSet {
        let all = FootprintSet::full(marks.footprints.count);
        marks.mark_pushes(field, &all, is_suitable, watch);
        marks.spread(&all, self.moves, watch);
        all
    }

    /// The first pass: the mates of a block, and its positions with no turn.
    pub(super) fn survey(&self, block: usize, budget: &Budget) -> Result<Decided, Halt> {
        self.in_block(block, budget, |field, marks, watch| {
            let Marks { half, layout, .. } = *marks;
            let [positions, words] = [half.tile_positions(), half.tile_words()];
            let anchors = half.opponent.army.pieces();
            let after_push: Vec<_> = (0..anchors).map(|anchor| field.after_push(anchor)).collect();
            let mut decided = Decided::default();
            decided.survey.after_push = after_push.iter().map(|set| (set.len() * positions) as u64).sum();
            let mut stored = Vec::new();
            let mut open = FootprintSet::empty(half.footprints);
            let mut tile = vec![0; words];
            let unmarked =
                |tile: &[u64], word: usize| !tile[word] & low_bits((positions - 64 * word).min(64));

            let all = self.mark_turns(field, marks, Push::mates, watch);
            marks.read(
                &all,
                watch,
                #[inline(always)]
                |footprint, row, count| {
                    decided.survey.mates += u64::from(count);
                    if count as usize == half.footprint_positions() {
                        return;
                    }
                    open.insert_if(footprint, true);
                    for (anchor, after_push) in after_push.iter().enumerate() {
                        if after_push.contains(footprint)
                            && (layout.count_in_tile(row, anchor) as usize) < positions
                        {
                            let number = footprint * anchors + anchor;
                            stored.push(number);
                            layout.copy_tile(row, anchor, &mut tile);
                            (0..words).for_each(|word| {
                                decided.survey.without_mate.push(number * words + word, unmarked(&tile, word))
                            });
                        }
                    }
                },
            );

            self.mark_turns(field, marks, |_| true, watch);
            marks.read(
                &open,
                watch,
                #[inline(always)]
                |footprint, row, count| {
                    let stuck = half.footprint_positions() - count as usize;
                    decided.count += stuck as u64;
                    for anchor in 0..if stuck > 0 { anchors } else { 0 } {
                        if let Ok(rank) = stored.binary_search(&(footprint * anchors + anchor)) {
                            layout.copy_tile(row, anchor, &mut tile);
                            (0..words).for_each(|word| {
                                decided.stored.push(rank * words + word, unmarked(&tile, word))
                            });
                        }
                    }
                },
            );
            Ok(decided)
        })
    }

    /// What a later pass decides in a block, given that all the passes before it are recorded.
    pub(super) fn decide(
        &self,
        pass: Pass,
        block: usize,
        tiles: &Tiles<'_>,
        budget: &Budget,
    ) -> Result<Decided, Halt> {
        let next = &tiles.halves[self.numbering.half_after(block)];
        // The mates are news to the first usual pass, though no tile is fresh.
        let can_change = |frontier: &Frontier| {
            !frontier.is_finished() && (pass == Pass::FIRST_USUAL || frontier.links.reach(&next.is_fresh))
        };
        let mut kept = lock(&self.frontiers[block]);
        if kept.as_ref().is_some_and(|frontier| frontier.pass < pass && !can_change(frontier)) {
            return Ok(budget.check().map(|()| Decided::default())?);
        }
        let old_bytes = kept.as_ref().map_or(0, Frontier::bytes);
        self.spare_bytes.fetch_add(old_bytes, Relaxed);
        // A pass is done twice if its results were deleted. Its frontier has by then dropped what the pass settled.
        let old = kept.take().filter(|frontier| frontier.pass < pass);
        let (decided, frontier) = self.in_block(block, budget, |field, marks, watch| {
            let mut frontier = old.map_or_else(|| self.frontier(block, tiles, field, marks, watch), Ok)?;
            if !can_change(&frontier) {
                return Ok((Decided::default(), frontier));
            }
            let mappings = self.plan(block).mappings.read().unwrap_or_else(PoisonError::into_inner);
            let targets = if pass.finds_wins() { &next.lost } else { &next.not_won };
            frontier.links.mark(targets, !pass.finds_wins(), &mappings, marks, watch);
            drop(mappings);
            marks.mark_pushes(field, &frontier.in_reach, Push::mates, watch);
            marks.spread(&frontier.near, self.moves, watch);
            watch.result()?;
            let decided = self.compare(pass, block, tiles, marks, &mut frontier, watch);
            frontier.narrow(marks, self.moves, watch);
            Ok((decided, frontier))
        })?;
        // Freed lists leave gaps, so a frontier that is new must also fit in the memory as it is measured.
        let bytes = frontier.bytes();
        let has_room = bytes <= self.spare_bytes.load(Relaxed)
            && (old_bytes > 0 || budget.reserve(bytes + budget.memory_bytes() / 32).is_ok());
        if has_room
            && self.spare_bytes.fetch_update(Relaxed, Relaxed, |spare| spare.checked_sub(bytes)).is_ok()
        {
            *kept = Some(frontier);
        }
        Ok(decided)
    }

    fn frontier(
        &self,
        block: usize,
        tiles: &Tiles<'_>,
        field: &Field<'_>,
        marks: &mut Marks<'_>,
        watch: &Watch,
    ) -> Result<Frontier, Halt> {
        let all = self.mark_turns(field, marks, Push::mates, watch);
        let mut open = FootprintSet::empty(marks.footprints.count);
        let positions = marks.half.footprint_positions();
        marks.read(
            &all,
            watch,
            #[inline(always)]
            |footprint, _, count| open.insert_if(footprint, (count as usize) < positions),
        );
        let mut frontier = Frontier::new(open, marks, self.moves, watch);
        let finder = LinkFinder {
            numbering: self.numbering,
            directory: &tiles.directory,
            mappings: &self.plan(block).mappings,
            field,
            marks,
            next: &self.numbering.halves[self.numbering.half_after(block)],
        };
        frontier.links = finder.find(&frontier.in_reach, watch)?;
        Ok(frontier)
    }

    /// Sets the marks of the open footprints against what is known, and settles the footprints that it can.
    fn compare(
        &self,
        pass: Pass,
        block: usize,
        tiles: &Tiles<'_>,
        marks: &Marks<'_>,
        frontier: &mut Frontier,
        watch: &Watch,
    ) -> Decided {
        let Marks { half, layout, .. } = *marks;
        let directory = &tiles.directory;
        let own = &tiles.halves[self.numbering.blocks[block].half];
        // In either kind of pass, the stored bit is set where the marks were not, when they were last compared.
        let bits = if pass.finds_wins() { &own.not_won } else { &own.lost };
        let [positions, words] = [half.tile_positions(), half.tile_words()];
        let anchors = half.opponent.army.pieces();
        let all = half.footprint_positions() as u32;
        let first_tile = directory.first_tile(block);
        let mut total = frontier.settled[usize::from(pass.finds_wins())];
        let mut settled = FootprintSet::empty(half.footprints);
        let mut decided = Decided::default();
        let mut tile = vec![0; words];
        marks.read(
            &frontier.open,
            watch,
            #[inline(always)]
            |footprint, row, marked| {
                let count = if pass.finds_wins() { marked } else { all - marked };
                total += u64::from(count);
                settled.insert_if(footprint, count == all);
                if count == 0 {
                    return;
                }
                let first = directory.entry(block, footprint * anchors);
                for anchor in 0..anchors {
                    if !directory.is_stored(first + anchor) {
                        continue;
                    }
                    let rank = directory.rank(first + anchor);
                    let start = (first_tile + rank) * positions;
                    // Marks only come in passes for wins, and only go in those for losses. So the counts show any change.
                    if (layout.count_in_tile(row, anchor) + bits.count(start, positions)) as usize
                        != positions
                    {
                        layout.copy_tile(row, anchor, &mut tile);
                        for (word, marks) in tile.iter().enumerate() {
                            let length = (positions - 64 * word).min(64);
                            let agreeing = !(marks ^ bits.read(start + 64 * word, length)) & low_bits(length);
                            decided.stored.push(rank * words + word, agreeing);
                        }
                    }
                }
            },
        );
        frontier.open.combine(&settled, |open, settled| open & !settled);
        frontier.settled[usize::from(pass.finds_wins())] += settled.len() as u64 * u64::from(all);
        frontier.pass = pass;
        Decided { count: total.saturating_sub(tiles.count(pass, block)), ..decided }
    }
}
