//! Turns the ways of a search into a plan: the squares that each round empties, and those that spare holes must hold.
//!
//! A stage stands for many arrangements. Going backwards from a mate picks one that suits the rounds after it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::branches::Branches;
use super::floor::{Floor, Place};
use super::holes::HoleSet;
use super::journey::Journey;
use super::paths::LONGEST;
use super::round::Layouts;
use super::search::{Search, StageId, Way};
use super::stage::Stage;
use super::window::Window;
use crate::game::Cell;
use crate::runtime::{Meter, Stop};

pub(super) struct Round {
    /// The way of the search that it follows.
    pub(super) way: Way,
    pub(super) path: Vec<Cell>,
    /// The link and the branches.
    pub(super) squares: FxHashSet<Cell>,
    /// Where spare holes must be afterwards.
    pub(super) held: Vec<Cell>,
}

/// Steers the plans of one search away from the ways at which earlier ones fell behind.
pub(super) struct Blame {
    /// The stages from which an ending is reached, by rising moves.
    stages: Vec<StageId>,
    of_way: FxHashMap<(StageId, HoleSet, usize), u32>,
    /// The least blame of the ways from the start to each stage.
    up_to: FxHashMap<StageId, u32>,
}

impl Blame {
    pub(super) fn new(search: &Search) -> Self {
        let mut stages = FxHashSet::default();
        let mut open = search.endings.iter().collect_vec();
        while let Some(way) = open.pop() {
            if stages.insert(way.from) {
                open.extend(search.ways(way.from));
            }
        }
        let stages = stages.into_iter().sorted_by_key(|&id| search.stage(id).moves).collect();
        Self { stages, of_way: FxHashMap::default(), up_to: FxHashMap::default() }
    }

    /// The least blame of a plan that ends in this way.
    pub(super) fn through(&self, way: Way) -> u32 {
        let own = self.of_way.get(&(way.from, way.fetched, way.path.index));
        own.unwrap_or(&0) + self.up_to.get(&way.from).unwrap_or(&0)
    }

    pub(super) fn add(
        &mut self,
        ways: impl IntoIterator<Item = Way>,
        search: &Search,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        for way in ways {
            *self.of_way.entry((way.from, way.fetched, way.path.index)).or_default() += 1;
        }
        for &stage in &self.stages {
            meter.spend(search.ways(stage).len() as u64)?;
            let least = search.ways(stage).iter().map(|&way| self.through(way)).min();
            self.up_to.insert(stage, least.unwrap_or(0));
        }
        Ok(())
    }
}

/// The rounds of a mate that ends in this way. Among ways that are as good, it takes those with the least blame.
pub(super) fn rounds(
    search: &Search,
    ending: Way,
    blame: &Blame,
    meter: &mut Meter,
) -> Result<Vec<Round>, Stop> {
    let journey = search.journey;
    let mut rounds = Vec::new();
    let mut wanted = Vec::new();
    let mut next = Some(ending);
    while let Some(way) = next {
        let ways = search.ways(way.from);
        meter.spend(100 + 20 * ways.len() as u64)?;
        // Each earlier way leads to a part of the stage. The best part allows this round, and holds the wanted squares.
        let shortfall = |part: &Stage| {
            let has = |stage: &Stage, place| {
                journey.floor.offset(stage.king, place).is_none_or(|x| stage.held().has(x))
            };
            let after = outcome(journey, part, way);
            after
                .map_or(LONGEST as usize, |after| wanted.iter().filter(|&&place| !has(&after, place)).count())
        };
        let parts = ways
            .iter()
            .filter_map(|&earlier| Some((earlier, outcome(journey, search.stage(earlier.from), earlier)?)));
        let best = parts.min_by_key(|(earlier, part)| 2 * shortfall(part) + blame.through(*earlier) as usize);
        rounds.push(lay_out(
            journey,
            best.as_ref().map_or(&journey.start, |(_, part)| part),
            way,
            &mut wanted,
        ));
        next = best.map(|(earlier, _)| earlier);
    }
    rounds.reverse();
    Ok(rounds)
}

/// The widest stage that a way leads to from this one, if it does within the way's moves.
fn outcome(journey: &Journey, before: &Stage, way: Way) -> Option<Stage> {
    let mut round = journey.round(before, way.fetched);
    let paid = i32::from(way.moves) - before.moves - 1;
    let price = round.price(way.path, paid + round.far_holes())?;
    let extras = (0..=paid + round.far_holes() - price.paid).rev();
    extras
        .filter_map(|extra| round.outcome(way.path, &price, extra, Layouts::All))
        .filter(|after| after.moves <= way.moves.into())
        .reduce(|mut all, after| {
            all.spares.iter_mut().zip(after.spares).for_each(|(all, patch)| all.add(patch));
            all
        })
}

/// The squares of one round. `wanted` holds the squares that later rounds expect to find empty, and afterwards those
/// that this round or a later one does.
fn lay_out(journey: &Journey, before: &Stage, way: Way, wanted: &mut Vec<Place>) -> Round {
    let floor = journey.floor;
    let king = before.king;
    let branches = journey.branches(before);
    let places = |squares: Window| squares.iter().map(|square| floor.at(king, square)).collect_vec();
    let cell = |&place: &Place| floor.cell(place);
    let path = way.path.steps.iter().map(|&step| floor.at(king, step)).collect_vec();
    let trail = places(before.trail);
    let held = places(before.held());
    wanted.retain(|place| *place != king && !path.contains(place));
    let held_after = wanted.iter().map(cell).collect();
    let fresh =
        wanted.iter().copied().filter(|place| !trail.contains(place) && !held.contains(place)).collect_vec();
    let on_path = path
        .iter()
        .copied()
        .filter(|place| held.contains(place))
        .take(before.spare_count() as usize)
        .collect_vec();
    let spares = before.spare_count() as usize - on_path.len();

    // A link may go out of its way to meet a branch.
    let mut round = journey.round(before, way.fetched);
    let price =
        round.price(way.path, i32::from(way.moves) + LONGEST).filter(|_| way.fetched != HoleSet::NONE);
    let junctions =
        price.map_or(Window::EMPTY, |price| round.squares(way.path, &price, price.paid, Layouts::All).0);
    let direct = link(floor, king, &trail, &path, (&held, spares), &fresh);
    let detours = places(junctions).into_iter().map(|junction| {
        let out = link(floor, king, &trail, &[junction], (&held, spares), &fresh);
        let spares = spares - out.iter().filter(|square| square.1).count();
        [link(floor, king, &[junction], &path, (&held, spares), &fresh), out].concat()
    });
    let layouts =
        [direct].into_iter().chain(detours).cartesian_product([&[][..], &held]).map(|(link, holes)| {
            let mut squares = link.iter().map(|square| square.0).collect_vec();
            let roots = [&path[..], &squares, &trail, holes].concat();
            squares.extend(forest(floor, branches, way.fetched, &roots, &fresh));
            let mut reused = link
                .iter()
                .filter(|square| square.1)
                .map(|square| square.0)
                .chain(on_path.clone())
                .collect_vec();
            let squares = squares
                .into_iter()
                .unique()
                .filter(|x| !path.contains(x) && !trail.contains(x))
                .collect_vec();
            let left = before.spare_count() as usize - reused.len();
            reused.extend(
                squares.iter().filter(|x| holes.contains(x) && !reused.contains(x)).take(left).collect_vec(),
            );
            (squares, reused)
        });
    let cost = |(squares, reused): &(Vec<Place>, Vec<Place>)| {
        squares.len() + fresh.iter().filter(|x| !squares.contains(x)).count() + LONGEST as usize
            - reused.len()
    };
    let (squares, reused) = layouts.min_by_key(cost).unwrap_or_default();
    wanted.retain(|place| !squares.contains(place) && !trail.contains(place));
    *wanted = wanted.iter().copied().chain(reused).unique().collect();
    Round {
        way,
        path: path.iter().map(cell).collect(),
        squares: squares.iter().chain(&trail).map(cell).collect(),
        held: held_after,
    }
}

/// The squares of the cheapest link, each with whether a spare hole holds it. Some of the `held` squares are free, and
/// so are all that are `wanted` anyway.
fn link(
    floor: &Floor,
    king: Place,
    from: &[Place],
    to: &[Place],
    (held, spares): (&[Place], usize),
    wanted: &[Place],
) -> Vec<(Place, bool)> {
    type Node = (Place, usize);
    let mut before: FxHashMap<Node, Option<Node>> = FxHashMap::default();
    // The order is by moves, then by the wanted squares that are passed, then by spare holes.
    let mut heap: BinaryHeap<_> = from.iter().map(|&square| Reverse((0, 0i32, 0, square, None))).collect();
    while let Some(Reverse((moves, passed, used, square, previous))) = heap.pop() {
        if before.contains_key(&(square, used)) {
            continue;
        }
        before.insert((square, used), previous);
        if to.contains(&square) {
            let nodes = std::iter::successors(Some((square, used)), |node| before[node]);
            return nodes.tuple_windows().map(|(node, earlier)| (node.0, node.1 > earlier.1)).collect();
        }
        for next in floor.neighbours(square).filter(|&next| next != king) {
            let is_wanted = wanted.contains(&next);
            let previous = Some((square, used));
            let cost = u32::from(!is_wanted && !to.contains(&next));
            heap.push(Reverse((moves + cost, passed - i32::from(is_wanted), used, next, previous)));
            if cost > 0 && used < spares && held.contains(&next) {
                heap.push(Reverse((moves, passed, used + 1, next, previous)));
            }
        }
    }
    Vec::new()
}

/// The squares of a shortest forest that joins the holes to any of `roots`. Where it has a choice, it makes for
/// the nearest square that is `wanted`.
fn forest(
    floor: &Floor,
    branches: &Branches,
    holes: HoleSet,
    roots: &[Place],
    wanted: &[Place],
) -> Vec<Place> {
    let root = |holes| {
        roots.iter().map(|&root| (branches.length(holes, root), detour(floor, root, wanted), root)).min()
    };
    let mut best = vec![(0, None); holes.index() + 1];
    for set in holes.subsets() {
        let splits = set.splits().map(|(a, b)| (best[a.index()].0 + best[b.index()].0, Some((a, b))));
        let whole = root(set).map(|root| (root.0, None));
        best[set.index()] = splits.chain(whole).min().unwrap_or_default();
    }
    let mut squares = Vec::new();
    let mut sets = vec![holes];
    while let Some(set) = sets.pop() {
        match (best[set.index()].1, root(set).filter(|_| set != HoleSet::NONE)) {
            (Some(halves), _) => sets.extend(<[HoleSet; 2]>::from(halves)),
            (None, Some((.., root))) => trace(floor, branches, set, root, wanted, &mut squares),
            (None, None) => {}
        }
    }
    squares
}

fn detour(floor: &Floor, place: Place, wanted: &[Place]) -> Option<u64> {
    wanted.iter().map(|&other| floor.square(place).distance(floor.square(other))).min()
}

fn trace(
    floor: &Floor,
    branches: &Branches,
    holes: HoleSet,
    mut place: Place,
    wanted: &[Place],
    squares: &mut Vec<Place>,
) {
    let mut wanted = wanted.to_vec();
    loop {
        squares.push(place);
        wanted.retain(|&other| other != place);
        let nearer = |&next: &Place| branches.length(holes, next) < branches.length(holes, place);
        match floor.neighbours(place).filter(nearer).min_by_key(|&next| detour(floor, next, &wanted)) {
            Some(next) => place = next,
            None => break,
        }
    }
    let meet =
        |&(a, b): &_| branches.length(a, place) + branches.length(b, place) == branches.length(holes, place);
    for half in holes.splits().find(meet).into_iter().flat_map(<[HoleSet; 2]>::from) {
        trace(floor, branches, half, place, &wanted, squares);
    }
}
